/* Statuses: which an object has, what they forbid, and who may change them. */

#include "registry/object/status.h"

#include <strings.h>

#include "core/text.h"
#include "registry/object/object.h"

#define MAX_TEXT 255
#define MAX_LANG 35

/* In the order of their bits. */
static const char *const names[] = {
    "clientDeleteProhibited",
    "clientHold",
    "clientRenewProhibited",
    "clientTransferProhibited",
    "clientUpdateProhibited",
    "serverDeleteProhibited",
    "serverHold",
    "serverRenewProhibited",
    "serverTransferProhibited",
    "serverUpdateProhibited",
    "pendingCreate",
    "pendingDelete",
    "pendingRenew",
    "pendingTransfer",
    "pendingUpdate",
    "inactive",
    "ok",
    "linked",
};

/* A verb's pending status and its prohibitions are the pairs that must never meet. */
static const struct {
    uint32_t pending, prohibited;
} by_verb[EPP_VERBS + 1] = {
    [EPP_CREATE] = {EPP_STATUS_PENDING_CREATE, 0},
    [EPP_UPDATE] = {EPP_STATUS_PENDING_UPDATE, EPP_UPDATE_PROHIBITED},
    [EPP_RENEW] = {EPP_STATUS_PENDING_RENEW, EPP_RENEW_PROHIBITED},
    [EPP_DELETE] = {EPP_STATUS_PENDING_DELETE, EPP_DELETE_PROHIBITED},
    [EPP_TRANSFER] = {EPP_STATUS_PENDING_TRANSFER, EPP_TRANSFER_PROHIBITED},
    [EPP_RESTORE] = {0, EPP_UPDATE_PROHIBITED},
};

uint32_t
epp_status_named(const char *name)
{
    int i = epp_text_find(names, epp_countof(names), name);

    return i < 0 ? 0 : 1U << i;
}

static const char *
first_name(uint32_t statuses)
{
    return names[ffs((int) statuses) - 1];
}

static int
find_stored(const epp_object_t *object, const char *name)
{
    for (size_t i = 0; i < object->n_statuses; i++) {
        if (epp_streq(object->statuses[i]->value, name)) {
            return (int) i;
        }
    }

    return -1;
}

uint32_t
epp_statuses_stored(const epp_object_t *object)
{
    uint32_t statuses = 0;

    for (size_t i = 0; i < object->n_statuses; i++) {
        statuses |= epp_status_named(object->statuses[i]->value);
    }

    return statuses;
}

bool
epp_is_locked(const epp_object_t *object)
{
    return epp_statuses_stored(object) & EPP_SERVER_UPDATE_PROHIBITED;
}

bool
epp_lock_binds(const epp_txn_t *txn, const epp_object_t *object)
{
    return txn->order == NULL && epp_is_locked(object);
}

void
epp_statuses_clear(epp_object_t *object, uint32_t statuses)
{
    for (size_t i = object->n_statuses; i-- > 0;) {
        if (epp_status_named(object->statuses[i]->value) & statuses) {
            EPP_REMOVE(object, statuses, i);
        }
    }
}

epp_result_t
epp_statuses_of(epp_txn_t *txn, const epp_object_t *object, uint32_t *statuses)
{
    const epp_kind_t *kind = epp_kind_of(object);

    *statuses = epp_statuses_stored(object);
    *statuses |= epp_transfer_is_pending(object) ? EPP_STATUS_PENDING_TRANSFER : 0;

    if (object->review != NULL) {
        *statuses |= by_verb[epp_verb_named(object->review->verb)].pending;
    }

    return kind->imply_statuses != NULL ? kind->imply_statuses(txn, object, statuses) : EPP_OK;
}

epp_result_t
epp_status_list(epp_txn_t *txn, const epp_object_t *object, const epp_status_t ***list)
{
    epp_items_t users = {0};

    if (epp_kind_of(object)->linkable) {
        EPP_TRY(epp_object_users(txn, object, &users));
    }

    return epp_status_list_as(txn, object, users.n > 0, list);
}

epp_result_t
epp_status_list_as(epp_txn_t *txn, const epp_object_t *object, bool linked,
                   const epp_status_t ***list)
{
    uint32_t statuses;

    EPP_TRY(epp_statuses_of(txn, object, &statuses));
    statuses |= (statuses == 0 ? EPP_STATUS_OK : 0) | (linked ? EPP_STATUS_LINKED : 0);

    const epp_status_t **next = *list =
        epp_calloc(txn->pool, (epp_countof(names) + 1) * sizeof(epp_status_t *));

    for (; statuses != 0; statuses &= statuses - 1) {
        int i = find_stored(object, first_name(statuses));
        epp_status_t *status = i >= 0 ? object->statuses[i] : epp_new(txn, status);

        status->value = first_name(statuses);
        *next++ = status;
    }

    return EPP_OK;
}

const char *
epp_status_text(const epp_status_t *status, const epp_sight_t *sight)
{
    return sight->reasons || strncmp(status->value, "server", strlen("server")) != 0 ? status->text
                                                                                     : "";
}

uint32_t
epp_statuses_against(uint32_t statuses, epp_verb_t verb)
{
    return statuses & (by_verb[verb].prohibited | EPP_PENDING);
}

const char *
epp_statuses_clash(epp_arena_t *arena, uint32_t statuses)
{
    for (epp_verb_t verb = EPP_CREATE; verb < EPP_VERBS; verb++) {
        uint32_t pending = statuses & by_verb[verb].pending;
        uint32_t against = epp_statuses_against(statuses, verb) & ~pending;

        if (pending != 0 && against != 0) {
            return epp_format(arena, "%s and %s", first_name(pending), first_name(against));
        }
    }

    return NULL;
}

epp_result_t
epp_status_permits(epp_txn_t *txn, const epp_object_t *object, epp_verb_t verb, uint32_t excused)
{
    uint32_t statuses;

    EPP_TRY(epp_statuses_of(txn, object, &statuses));
    statuses = epp_statuses_against(statuses, verb) & ~excused;

    if (statuses != 0) {
        return epp_refuse(txn, EPP_STATUS_PROHIBITS, NULL, NULL,
                          "%s has the status %s, which forbids this %s", object->name,
                          first_name(statuses), epp_verb_names[verb]);
    }

    return EPP_OK;
}

static epp_result_t
require_owner(epp_txn_t *txn, const epp_object_t *object, const char *name, const char *owner)
{
    const epp_kind_t *kind = epp_kind_of(object);

    if (strncmp(name, owner, strlen(owner)) != 0) {
        return epp_refuse(txn, EPP_POLICY_ERROR, "status", name,
                          "Only statuses that start with \"%s\" can be added or removed", owner);
    }

    if ((epp_status_named(name) & kind->statuses) == 0) {
        return epp_refuse(txn, EPP_POLICY_ERROR, "status", name, "A %s has no status %s",
                          kind->name, name);
    }

    return EPP_OK;
}

static epp_result_t
add_status(epp_txn_t *txn, epp_object_t *object, epp_status_t *status)
{
    uint32_t statuses;

    if (find_stored(object, status->value) >= 0) {
        return epp_refuse(txn, EPP_POLICY_ERROR, "status", status->value, "%s has %s already",
                          object->name, status->value);
    }

    if (!epp_text_is_line(status->text, 0, MAX_TEXT) || strlen(status->lang) > MAX_LANG) {
        return epp_refuse(
            txn, EPP_POLICY_ERROR, "status", status->value,
            "A status's text is one line of at most %d characters, and its lang has at most %d",
            MAX_TEXT, MAX_LANG);
    }

    EPP_TRY(epp_statuses_of(txn, object, &statuses));

    for (epp_verb_t verb = EPP_CREATE; verb < EPP_VERBS; verb++) {
        if ((statuses & by_verb[verb].pending)
            && (epp_status_named(status->value) & by_verb[verb].prohibited)) {
            return epp_refuse(txn, EPP_STATUS_PROHIBITS, "status", status->value,
                              "%s has the status %s, which cannot be combined with %s",
                              object->name, first_name(by_verb[verb].pending), status->value);
        }
    }

    EPP_PUSH(txn->pool, object, statuses, status);

    return EPP_OK;
}

epp_result_t
epp_status_change(epp_txn_t *txn, const epp_request_t *request, const char *owner,
                  epp_object_t *object)
{
    for (size_t i = 0; i < request->remove->n_statuses; i++) {
        const char *name = request->remove->statuses[i]->value;
        int stored = find_stored(object, name);

        EPP_TRY(require_owner(txn, object, name, owner));

        if (stored < 0) {
            return epp_refuse(txn, EPP_POLICY_ERROR, "status", name, "%s does not have %s",
                              object->name, name);
        }

        EPP_REMOVE(object, statuses, stored);
    }

    for (size_t i = 0; i < request->add->n_statuses; i++) {
        EPP_TRY(require_owner(txn, object, request->add->statuses[i]->value, owner));
        EPP_TRY(add_status(txn, object, request->add->statuses[i]));
    }

    return EPP_OK;
}
