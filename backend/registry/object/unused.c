/* Deleting contacts and hosts that nothing has used for a time. */

#include "registry/object/unused.h"

#include "registry/object/notice.h"
#include "registry/object/object.h"
#include "registry/object/status.h"
#include "registry/object/transform.h"

static epp_result_t
find_member(epp_txn_t *txn, const char *member, epp_object_t **object)
{
    const char *name;
    const epp_kind_t *kind = epp_kind_of_key(member, &name);
    epp_names_t *names;

    if (kind != NULL && kind->renamable) {
        EPP_TRY(epp_names_get(txn, EPP_KEY_HOST_NAME, name, &names));
        name = names->n_names > 0 ? names->names[0] : NULL;
    }

    return kind != NULL && name != NULL ? epp_object_find(txn, kind, name, object) : EPP_OK;
}

static epp_result_t
try_delete(epp_txn_t *txn, epp_object_t *object)
{
    const epp_kind_t *kind = epp_kind_of(object);
    const char *text =
        epp_format(txn->pool, "The unused %s %s was deleted", kind->name, object->name);

    EPP_TRY(epp_status_permits(txn, object, EPP_DELETE, 0));
    EPP_TRY(kind->rules[EPP_DELETE](txn, epp_request_new(txn, kind, EPP_DELETE), object));
    EPP_TRY(epp_notify_change(txn, object,
                              &(epp_notice_t){.operation = "autoPurge",
                                              .who = "server",
                                              .reason = "Unused",
                                              .when = txn->now,
                                              .text = text,
                                              .shown = EPP_SHOWS_BEFORE}));
    epp_object_journal(txn, object, "purge", txn->now)->detail = "unused";

    return epp_object_remove(txn, object);
}

epp_result_t
epp_unused_delete(epp_txn_t *txn, const char *member)
{
    epp_object_t *object = NULL;
    epp_items_t since, users = {0};

    /* A link that comes and goes before the commit shows only here. */
    epp_result_t result =
        epp_txn_query(txn, EPP_RELY, EPP_ARGS("ZSCORE", EPP_KEY_IDLE, member), &since);

    EPP_GATHER(result, find_member(txn, member, &object));
    EPP_TRY(result);
    EPP_TRY(object != NULL ? epp_object_users(txn, object, &users) : EPP_OK);

    /* The loss of a link will bring it back. */
    if (object == NULL || users.n > 0) {
        epp_idle_set(txn, member, false);
        return EPP_OK;
    }

    result = try_delete(txn, object);

    /* What stands in the way may be another object's status, whose end would go unnoticed. */
    if (result == EPP_STATUS_PROHIBITS || result == EPP_PENDING_TRANSFER) {
        epp_idle_set(txn, member, true);
        return EPP_OK;
    }

    return result;
}
