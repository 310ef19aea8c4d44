/* RFC 5732 3.2.1: <create>, and 3.2.5: <update>. */

#include "core/address.h"
#include "core/text.h"
#include "domain/domain.h"
#include "host/host.h"
#include "object/footprint.h"
#include "object/status.h"

#define MAX_ADDRESSES 16
#define ZONE_NAME "This is the name of a zone"
#define MAX_SUBORDINATES 500 /* a domain's info lists them all */

static epp_result_t
require_parent(epp_txn_t *txn, const epp_object_t *object, const char *name, epp_object_t **parent)
{
    epp_names_t *siblings;
    uint32_t statuses;

    EPP_TRY(epp_object_find(txn, &epp_domain_kind, name, parent));

    if (*parent == NULL) {
        return epp_refuse(txn, EPP_OBJECT_MISSING, NULL, object->name,
                          "Its superordinate domain %s does not exist", name);
    }

    EPP_TRY(epp_require_sponsor(txn, *parent));
    EPP_TRY(epp_statuses_of(txn, *parent, &statuses));

    if (statuses & (EPP_STATUS_PENDING_DELETE | EPP_STATUS_PENDING_CREATE)) {
        return epp_refuse(txn, EPP_STATUS_PROHIBITS, NULL, object->name,
                          "Its superordinate domain %s is being deleted, or is not approved yet",
                          name);
    }

    EPP_TRY(epp_names_get(txn, EPP_KEY_SUBORDINATES, name, &siblings));

    if (siblings->n_names >= MAX_SUBORDINATES) {
        return epp_refuse(txn, EPP_POLICY_ERROR, NULL, object->name,
                          "A domain has at most %d subordinate hosts", MAX_SUBORDINATES);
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
        epp_txn_want(txn, epp_object_key(txn, &epp_domain_kind, superordinate));
        epp_txn_want(txn, epp_key(txn, EPP_KEY_SUBORDINATES, superordinate));
    }

    EPP_TRY(epp_require_absent(txn, &epp_host_kind, name));
    object->name = name;

    if (superordinate != NULL) {
        EPP_TRY(require_parent(txn, object, superordinate, &parent));
    }

    object->host->parent = parent != NULL ? parent->name : "";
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

/* Domains refer to a host by its id, so none of them is touched. */
static epp_result_t
rename_host(epp_txn_t *txn, epp_object_t *object, const char *name)
{
    const char *superordinate = epp_superordinate(txn->config, name);
    epp_object_t *parent;
    epp_items_t users = {0};

    if (*object->host->parent == '\0') {
        EPP_TRY(epp_object_users(txn, object, &users));
    }

    for (size_t i = 0; i < users.n; i++) {
        if (!epp_streq(users.items[i].data, object->sponsor)) {
            return epp_refuse(
                txn, EPP_ASSOCIATION_PROHIBITS, NULL, NULL,
                "Another registrar's domain uses this external host; create a new host instead");
        }
    }

    /* While the host still has a name: a message of what time did to the domain may show it. */
    if (superordinate != NULL) {
        EPP_TRY(epp_object_find(txn, &epp_domain_kind, superordinate, &parent));
    }

    EPP_TRY(epp_object_remove(txn, object));
    epp_object_journal(txn, object, "rename", 0)->detail = name;

    return take_name(txn, object, name);
}

/* Whether the host was made before its zone was served, and so still counts as external. */
static bool
is_older_than_zone(const epp_txn_t *txn, const epp_object_t *object)
{
    return *object->host->parent == '\0' && epp_superordinate(txn->config, object->name) != NULL;
}

epp_result_t
epp_host_update(epp_txn_t *txn, const epp_request_t *request, epp_object_t *object)
{
    epp_items_t users = {0};

    if (request->new_name != NULL && !epp_streq(request->new_name->value, object->name)) {
        EPP_TRY(rename_host(txn, object, request->new_name->value));
    } else if (request->add->host->n_addresses > 0 && is_older_than_zone(txn, object)) {
        EPP_TRY(epp_object_remove(txn, object));
        EPP_TRY(take_name(txn, object, object->name));
    }

    EPP_TRY(change_addresses(txn, request, object->host));

    if (*object->host->parent != '\0' && object->host->n_addresses == 0) {
        EPP_TRY(epp_object_users(txn, object, &users));
    }

    if (users.n > 0) {
        return epp_refuse(txn, EPP_POLICY_ERROR, "addr", NULL,
                          "A host in a served zone needs an address while a domain uses it");
    }

    return EPP_OK;
}
