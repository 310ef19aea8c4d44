/* RFC 5732 3.2.1: <create>, 3.2.2: <delete>, and 3.2.5: <update>. */

#include "core/address.h"
#include "core/text.h"
#include "mappings/host/host.h"
#include "registry/object/footprint.h"
#include "registry/object/notice.h"
#include "registry/object/status.h"
#include "store/memo.h"

#define MAX_ADDRESSES 16
#define ZONE_NAME "This is the name of a zone"

/* The hosts under a domain are as safe as its delegation. "parent" may be NULL. */
static epp_result_t
require_unlocked(epp_txn_t *txn, const epp_object_t *object, const epp_object_t *parent)
{
    if (parent != NULL && epp_lock_binds(txn, parent)) {
        return epp_refuse(txn, EPP_STATUS_PROHIBITS, NULL, object->name,
                          "Its superordinate domain %s has the status serverUpdateProhibited",
                          parent->name);
    }

    return EPP_OK;
}

/* Whether the client may put a host under that domain, or give addresses to one that is there. */
static epp_result_t
require_parent(epp_txn_t *txn, const epp_object_t *object, const char *name, epp_object_t **parent)
{
    uint32_t statuses;

    EPP_TRY(epp_object_find(txn, EPP_PARENT_KIND, name, parent));

    if (*parent == NULL) {
        return epp_refuse(txn, EPP_OBJECT_MISSING, NULL, object->name,
                          "Its superordinate domain %s does not exist", name);
    }

    EPP_TRY(epp_require_sponsor(txn, *parent));
    EPP_TRY(epp_statuses_of(txn, *parent, &statuses));

    if (statuses
        & (EPP_STATUS_PENDING_DELETE | EPP_STATUS_PENDING_CREATE | EPP_STATUS_PENDING_TRANSFER)) {
        return epp_refuse(
            txn, EPP_STATUS_PROHIBITS, NULL, object->name,
            "Its superordinate domain %s is being deleted or transferred, or is not approved yet",
            name);
    }

    return require_unlocked(txn, object, *parent);
}

static epp_result_t
join_parent(epp_txn_t *txn, epp_object_t *object, const char *name, epp_object_t **parent)
{
    EPP_TRY(require_parent(txn, object, name, parent));
    EPP_TRY(epp_host_adopt(txn, object));

    if (*object->host->parent == '\0') {
        return epp_refuse(txn, EPP_POLICY_ERROR, NULL, object->name,
                          "A domain has at most %d subordinate hosts", EPP_MAX_SUBORDINATES);
    }

    return EPP_OK;
}

epp_result_t
epp_host_availability(epp_txn_t *txn, const epp_request_t *request, const char *name,
                      const char **reason)
{
    (void) request;

    epp_object_t *object;

    EPP_TRY(epp_object_get(txn, &epp_host_kind, name, &object));
    *reason = object != NULL                              ? "In use"
              : epp_zone_named(txn->config, name) != NULL ? ZONE_NAME
                                                          : NULL;

    return EPP_OK;
}

/* Gives the host a name that is free, under its superordinate domain if it has one. */
static epp_result_t
take_name(epp_txn_t *txn, epp_object_t *object, const char *name)
{
    epp_object_t *parent = NULL;

    EPP_TRY(epp_require_name(txn, &epp_host_kind, NULL, name));

    if (epp_zone_named(txn->config, name) != NULL) {
        return epp_refuse(txn, EPP_POLICY_ERROR, NULL, name, ZONE_NAME);
    }

    const char *superordinate = epp_superordinate(txn->config, name);

    epp_txn_want(txn, epp_key(txn, EPP_KEY_HOST_NAME, object->id));

    if (superordinate != NULL) {
        epp_txn_want(txn, epp_object_key(txn, EPP_PARENT_KIND, superordinate));
        epp_txn_want(txn, epp_key(txn, EPP_KEY_SUBORDINATES, superordinate));
    }

    EPP_TRY(epp_require_absent(txn, &epp_host_kind, name));
    object->name = name;
    object->host->parent = "";

    if (superordinate != NULL) {
        EPP_TRY(join_parent(txn, object, superordinate, &parent));
    }

    object->host->attached_after =
        parent != NULL && parent->transferred_by != NULL ? parent->transferred_by->server : "";

    return EPP_OK;
}

epp_result_t
epp_address_admit(epp_txn_t *txn, const char *element, const char *const *present, size_t n,
                  const char *address)
{
    epp_ip_t ip;
    const char *use = epp_ip_parse(address, &ip) ? epp_ip_special_use(&ip) : "malformed";

    if (use != NULL) {
        return epp_refuse(txn, EPP_POLICY_ERROR, element, address,
                          "A name server needs a public address, and this one is %s", use);
    }

    if (epp_text_find(present, n, address) >= 0) {
        return epp_refuse(txn, EPP_POLICY_ERROR, element, address,
                          "The host has this address already");
    }

    if (n >= MAX_ADDRESSES) {
        return epp_refuse(txn, EPP_POLICY_ERROR, element, address,
                          "A host has at most %d addresses", MAX_ADDRESSES);
    }

    return EPP_OK;
}

static epp_result_t
change_addresses(epp_txn_t *txn, const epp_request_t *request, epp_host_t *host)
{
    const epp_host_t *removed = request->remove->host, *added = request->add->host;

    for (size_t i = 0; i < removed->n_addresses; i++) {
        int place = epp_text_find(host->addresses, host->n_addresses, removed->addresses[i]);

        if (place < 0) {
            return epp_refuse(txn, EPP_POLICY_ERROR, "addr", removed->addresses[i],
                              "The host does not have this address");
        }

        EPP_REMOVE(host, addresses, place);
    }

    for (size_t i = 0; i < added->n_addresses; i++) {
        EPP_TRY(epp_address_admit(txn, "addr", host->addresses, host->n_addresses,
                                  added->addresses[i]));
        EPP_PUSH(txn->pool, host, addresses, added->addresses[i]);
    }

    if (*host->parent == '\0' && host->n_addresses > 0) {
        return epp_refuse(txn, EPP_POLICY_ERROR, "addr", host->addresses[0],
                          "A host outside the served zones has no addresses here");
    }

    return EPP_OK;
}

epp_result_t
epp_host_create(epp_txn_t *txn, const epp_request_t *request, epp_object_t *object)
{
    EPP_TRY(take_name(txn, object, request->name));
    object->host->created_by = request->trid;

    return change_addresses(txn, request, object->host);
}

/* The domain may have been locked or transferred meanwhile. */
epp_result_t
epp_host_confirm(epp_txn_t *txn, epp_object_t *object, const epp_review_t *review)
{
    const char *superordinate = epp_superordinate(txn->config, object->name);
    epp_object_t *parent;

    (void) review;

    return superordinate != NULL ? join_parent(txn, object, superordinate, &parent) : EPP_OK;
}

/* A new name changes the NS records of every domain that uses the host. */
static epp_result_t
require_renamable(epp_txn_t *txn, const epp_object_t *object, bool external, epp_items_t *users)
{
    const char *index = epp_index_key(txn, EPP_INDEX_LOCKED_USERS, object->id);
    epp_result_t result = EPP_OK;
    epp_items_t locked = {0};

    EPP_GATHER(result, epp_object_users(txn, object, users));
    EPP_GATHER(result, epp_txn_query(txn, EPP_RELY, EPP_ARGS("ZRANGE", index, "0", "0"), &locked));
    EPP_TRY(result);

    if (txn->order != NULL) {
        return EPP_OK;
    }

    for (size_t i = 0; external && i < users->n; i++) {
        if (!epp_streq(users->items[i].data, object->sponsor)) {
            return epp_refuse(
                txn, EPP_ASSOCIATION_PROHIBITS, NULL, NULL,
                "Another registrar's domain uses this external host; create a new host instead");
        }
    }

    if (locked.n > 0) {
        return epp_refuse(txn, EPP_ASSOCIATION_PROHIBITS, NULL, NULL,
                          "A domain with the status serverUpdateProhibited uses this host; create "
                          "a new host instead");
    }

    return EPP_OK;
}

/* Domains refer to a host by its id, so none of them is touched. */
static epp_result_t
rename_host(epp_txn_t *txn, epp_object_t *object, const char *name)
{
    const char *superordinate = epp_superordinate(txn->config, name);
    epp_object_t *parent;

    /* While the host still has a name: a message of what time did to the domain may show it. */
    if (superordinate != NULL) {
        EPP_TRY(epp_object_find(txn, EPP_PARENT_KIND, superordinate, &parent));
    }

    EPP_TRY(epp_object_remove(txn, object));
    epp_object_journal(txn, object, "rename", 0)->detail = name;

    return take_name(txn, object, name);
}

/* Whoever holds the new name now answers for their domains (RFC 9874). */
static epp_result_t
tell_users(epp_txn_t *txn, const epp_object_t *object, const char *old_name,
           const epp_items_t *users)
{
    epp_notice_t notice = {
        .operation = "update",
        .who = txn->order != NULL ? "operator" : object->sponsor,
        .reason = "Renamed",
        .when = txn->now,
        .text = epp_format(txn->pool, "Host %s was renamed to %s, and your domains use it",
                           old_name, object->name),
    };

    for (size_t i = 0; i < users->n; i++) {
        notice.registrar = users->items[i].data;

        if (!epp_streq(notice.registrar, object->sponsor)) {
            EPP_TRY(epp_notify_change(txn, object, &notice));
        }
    }

    return EPP_OK;
}

epp_result_t
epp_host_update(epp_txn_t *txn, const epp_request_t *request, epp_object_t *object)
{
    const char *superordinate = epp_superordinate(txn->config, object->name);
    bool renames = request->new_name != NULL && !epp_streq(request->new_name->value, object->name);
    bool adds = request->add->host->n_addresses > 0;
    bool removes = request->remove->host->n_addresses > 0;
    epp_items_t users = {0};
    epp_object_t *parent;

    EPP_TRY(epp_host_parent(txn, object, &parent));

    if (renames || adds || removes || request->extended) {
        EPP_TRY(require_unlocked(txn, object, parent));
    }

    if (renames) {
        EPP_TRY(require_renamable(txn, object, parent == NULL, &users));
        EPP_TRY(rename_host(txn, object, request->new_name->value));
        epp_memo_outdate(txn);
    } else if (adds && superordinate != NULL && object->host->n_addresses == 0) {
        EPP_TRY(join_parent(txn, object, superordinate, &parent));
    }

    EPP_TRY(change_addresses(txn, request, object->host));

    if ((renames || removes) && *object->host->parent != '\0' && object->host->n_addresses == 0) {
        EPP_TRY(epp_object_users(txn, object, &users));

        if (users.n > 0) {
            return epp_refuse(txn, EPP_POLICY_ERROR, "addr", NULL,
                              "A host in a served zone needs an address while a domain uses it");
        }
    }

    return tell_users(txn, object, request->name, &users);
}

epp_result_t
epp_host_delete(epp_txn_t *txn, const epp_request_t *request, epp_object_t *object)
{
    epp_object_t *parent;

    EPP_TRY(epp_host_parent(txn, object, &parent));
    EPP_TRY(require_unlocked(txn, object, parent));

    return epp_require_unlinked(txn, request, object);
}
