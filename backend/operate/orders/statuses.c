/* The operator's statuses, and the three that lock a domain. */

#include "mappings/domain/domain.h"
#include "operate/orders/order.h"
#include "registry/object/status.h"
#include "registry/object/transform.h"

epp_result_t
epp_object_set_status(epp_txn_t *txn, const char *kind, const char *name, const char *status,
                      bool present, const char *reason)
{
    epp_status_t *named = epp_new(txn, status);
    epp_object_t *object;

    EPP_TRY(epp_require_reason(txn, reason));
    EPP_TRY(epp_object_lookup(txn, kind, name, &object));

    epp_request_t *request = epp_request_new(txn, epp_kind_of(object), EPP_UPDATE);
    epp_object_t *list = present ? request->add : request->remove;

    named->value = status;
    named->text = reason;
    EPP_PUSH(txn->pool, list, statuses, named);
    EPP_TRY(epp_status_change(txn, request, "server", object));

    object->updated_at = txn->now;
    EPP_TRY(epp_object_save(txn, object));

    const epp_notice_t notice = {
        .operation = "update",
        .who = "operator",
        .reason = reason,
        .when = txn->now,
        .text = epp_format(txn->pool, "%s was %s %s %s%s%s", status,
                           present ? "added to" : "removed from", kind, object->name,
                           *reason != '\0' ? ": " : "", reason),
        .order = txn->order,
    };

    epp_object_journal(txn, object, "status", 0)->detail = notice.text;

    return epp_notify_change(txn, object, &notice);
}

epp_result_t
epp_order_lock_domain(epp_txn_t *txn, const char *name, bool locked)
{
    static const char *const locks[] = {"serverDeleteProhibited", "serverTransferProhibited",
                                        "serverUpdateProhibited"};
    const uint32_t against =
        EPP_STATUS_PENDING_DELETE | EPP_STATUS_PENDING_TRANSFER | EPP_STATUS_PENDING_UPDATE;
    epp_request_t *request = epp_request_new(txn, &epp_domain_kind, EPP_UPDATE);
    epp_object_t *object, *list = locked ? request->add : request->remove;

    EPP_TRY(epp_object_lookup(txn, request->kind, name, &object));

    if (locked && object->domain->deletion != NULL) {
        return epp_refuse(txn, EPP_STATUS_PROHIBITS, NULL, NULL,
                          "%s is deleted, and will be purged; run \"eppctl domain restore\" first",
                          object->name);
    }

    for (size_t i = 0; i < epp_countof(locks); i++) {
        if (((epp_statuses_stored(object) & epp_status_named(locks[i])) != 0) != locked) {
            epp_status_t *status = epp_new(txn, status);

            status->value = locks[i];
            status->text = txn->order->reason;
            EPP_PUSH(txn->pool, list, statuses, status);
        }
    }

    if (list->n_statuses == 0) {
        return EPP_OK;
    }

    request->name = object->name;
    request->op = locked ? "lock" : "unlock";
    EPP_TRY(epp_order_clear_way(txn, object, locked ? against : 0));

    return epp_order_transform(txn, request);
}
