/* Orders that give an object to another registrar, or stop that. */

#include "mappings/domain/domain.h"
#include "operate/orders/order.h"
#include "registry/object/auth_info.h"
#include "registry/object/status.h"
#include "registry/object/transfer.h"

/* No grace period is left in which the new sponsor would get back what the former one paid. */
static void
hand_over_domain(epp_txn_t *txn, epp_object_t *object)
{
    epp_deletion_t *deletion = object->domain->deletion;

    object->domain->n_grace = 0;
    object->domain->restored_at = 0;

    if (deletion == NULL || !epp_streq(deletion->cause, EPP_DELETED_BY_COMMAND)) {
        return;
    }

    /* For the one who asked for the delete, this is how it ends. */
    if (deletion->trid != NULL) {
        epp_notify_outcome(
            txn, object,
            &(epp_outcome_t){object->sponsor, true, deletion->trid, txn->now,
                             epp_format(txn->pool, "Domain %s is no longer yours", object->name)});
    }

    deletion->cause = EPP_DELETED_BY_ORDER;
    deletion->trid = epp_txn_trid(txn);
}

epp_result_t
epp_order_hand_over(epp_txn_t *txn, epp_object_t *object, const char *registrar)
{
    epp_transfer_t *transfer = epp_new(txn, transfer);

    EPP_TRY(epp_order_clear_way(txn, object, EPP_PENDING));

    transfer->state = "serverApproved";
    transfer->gaining = registrar;
    transfer->losing = object->sponsor;
    transfer->requested_at = transfer->action_at = txn->now;
    transfer->by_order = true;

    if (object->domain != NULL) {
        hand_over_domain(txn, object);
    }

    object->sponsor = registrar;
    object->transferred_at = txn->now;
    object->transferred_by = epp_txn_trid(txn);
    object->transfer = epp_kind_of(object)->transfer != NULL ? transfer : NULL;
    epp_auth_unset(object);

    Epp__Change *change = epp_object_journal(txn, object, "transfer", 0);

    change->other_registrar = transfer->losing;
    change->detail = "by order";

    return epp_object_save(txn, object);
}

epp_result_t
epp_order_transfer_domain(epp_txn_t *txn, const char *name, const char *registrar)
{
    epp_object_t *object;

    EPP_TRY(epp_object_lookup(txn, epp_domain_kind.name, name, &object));
    EPP_TRY(epp_order_act_for(txn, registrar));

    if (epp_is_sponsor(txn, object)) {
        return epp_refuse(txn, EPP_NOT_TRANSFERABLE, NULL, NULL, "%s sponsors %s already",
                          registrar, object->name);
    }

    EPP_TRY(epp_order_hand_over(txn, object, registrar));

    if (epp_domain_policy(txn, object)->copies_contacts) {
        EPP_TRY(epp_domain_copy_contacts(txn, object, txn->now));
        EPP_TRY(epp_object_save(txn, object));
    }

    EPP_TRY(epp_notify_transfer(txn, object, object->transfer->losing, txn->now));

    /* The gaining registrar has never seen it, so it gets all of it. */
    epp_notice_t notice = epp_order_notice(
        txn, "transfer",
        epp_format(txn->pool, "The registry has transferred the domain %s to you from %s",
                   object->name, object->transfer->losing));

    notice.op = "approve";

    return epp_notify_change(txn, object, &notice);
}

epp_result_t
epp_order_settle_transfer(epp_txn_t *txn, const char *kind, const char *name, bool approved)
{
    epp_object_t *object;

    EPP_TRY(epp_object_lookup(txn, kind, name, &object));

    if (!epp_transfer_is_pending(object)) {
        return epp_refuse(txn, EPP_NOT_PENDING_TRANSFER, NULL, NULL,
                          "No transfer of %s is pending%s", object->name,
                          object->host != NULL ? "; a host moves with its domain" : "");
    }

    EPP_TRY(epp_transfer_settle(txn, object, approved ? "serverApproved" : "serverCancelled",
                                approved, txn->now));
    epp_transfer_journal(txn, object, 0);

    return epp_object_save(txn, object);
}
