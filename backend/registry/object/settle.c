/* The end of a transfer, whoever or whatever brings it about. */

#include "registry/object/auth_info.h"
#include "registry/object/notice.h"
#include "registry/object/object.h"
#include "registry/object/transfer.h"
#include "registry/registrar/account.h"

epp_result_t
epp_transfer_settle(epp_txn_t *txn, epp_object_t *object, const char *state, bool approved,
                    int64_t when)
{
    const epp_transfer_rules_t *rules = epp_kind_of(object)->transfer;
    epp_transfer_t *transfer = object->transfer;

    if (approved) {
        EPP_TRY(rules->complete != NULL ? rules->complete(txn, object, when) : EPP_OK);

        object->sponsor = transfer->gaining;
        object->transferred_at = when;
        object->transferred_by = transfer->trid;
        epp_auth_unset(object);

    } else {
        transfer->expires_at = 0;
        epp_book(txn, transfer->gaining, transfer->amount, "transfer-refund", object->name);
    }

    transfer->state = state;
    transfer->action_at = when;
    EPP_TRY(epp_notify_transfer(txn, object, transfer->losing, when));

    return epp_notify_transfer(txn, object, transfer->gaining, when);
}

/* The journal's line names each side that did not act. */
void
epp_transfer_journal(epp_txn_t *txn, const epp_object_t *object, int64_t due_at)
{
    const epp_transfer_t *transfer = object->transfer;
    Epp__Change *change = epp_object_journal(txn, object, "transfer", due_at);

    change->registrar = due_at == 0 && epp_streq(txn->actor, transfer->gaining) ? transfer->losing
                                                                                : transfer->gaining;
    change->other_registrar = due_at != 0 || txn->order != NULL ? transfer->losing : "";
    change->detail = epp_format(txn->pool, "%s, from %s to %s", transfer->state, transfer->losing,
                                transfer->gaining);
}

epp_result_t
epp_transfer_time_out(epp_txn_t *txn, epp_object_t *object)
{
    bool consented = epp_kind_of(object)->transfer->needs_auth;
    int64_t when = object->transfer->action_at;

    EPP_TRY(epp_transfer_settle(txn, object, consented ? "serverApproved" : "serverCancelled",
                                consented, when));
    epp_transfer_journal(txn, object, when);

    return EPP_OK;
}
