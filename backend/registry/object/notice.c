/* Service messages about objects. */

#include "core/text.h"
#include "registry/object/notice.h"

#include "registry/extension.h"
#include "registry/object/xml.h"
#include "registry/registrar/queue.h"
#include "registry/object/object.h"

#define MAX_REASON 255

epp_result_t
epp_require_reason(epp_txn_t *txn, const char *reason)
{
    if (!epp_text_is_line(reason, 0, MAX_REASON)) {
        return epp_refuse(txn, EPP_POLICY_ERROR, NULL, NULL,
                          "A reason is one line of at most %d characters", MAX_REASON);
    }

    return EPP_OK;
}

static void
send_with_data(epp_txn_t *txn, const epp_object_t *object, const char *registrar,
               epp_message_t *message, epp_xml_t *data)
{
    epp_message_attach(txn, message, epp_kind_of(object)->uri, data, false);
    epp_message_send(txn, registrar, message);
}

epp_notice_t
epp_order_notice(epp_txn_t *txn, const char *operation, const char *text)
{
    const char *reason = txn->order->reason;

    return (epp_notice_t){
        .operation = operation,
        .who = "operator",
        .reason = reason,
        .when = txn->now,
        .text = epp_format(txn->pool, "%s%s%s", text, *reason != '\0' ? ": " : "", reason),
        .order = txn->order,
    };
}

epp_result_t
epp_notify_transfer(epp_txn_t *txn, const epp_object_t *object, const char *registrar, int64_t when)
{
    const epp_transfer_t *transfer = object->transfer;
    const char *text = epp_format(txn->pool, "Transfer of %s %s: %s", epp_kind_of(object)->name,
                                  object->name, transfer->state);
    epp_message_t *message = epp_message_new(txn, when, text);
    epp_xml_t data;

    /* Not for a time-out that the order only came upon. */
    if (txn->order != NULL && when == txn->now) {
        epp_notice_t notice = epp_order_notice(txn, "transfer", text);

        notice.shown = EPP_SHOWS_TRANSFER;
        notice.op = epp_transfer_is_pending(object)                ? "request"
                    : epp_streq(transfer->state, "serverApproved") ? "approve"
                                                                   : "cancel";

        /* The reason is for those who have or had the object. */
        if (epp_streq(registrar, object->sponsor) || epp_streq(registrar, transfer->losing)) {
            message->text = notice.text;
        } else {
            notice.reason = "";
        }

        EPP_TRY(epp_extensions_describe(txn, object, &notice, message));
    }

    epp_xml_init(&data, txn->pool);
    epp_render_transfer(object, &data);
    send_with_data(txn, object, registrar, message, &data);

    return EPP_OK;
}

void
epp_notify_outcome(epp_txn_t *txn, const epp_object_t *object, const epp_outcome_t *outcome)
{
    epp_xml_t data;

    epp_xml_init(&data, txn->pool);
    epp_render_outcome(object, outcome, &data);
    send_with_data(txn, object, outcome->registrar,
                   epp_message_new(txn, outcome->when, outcome->text), &data);
}

epp_result_t
epp_notify_change(epp_txn_t *txn, const epp_object_t *object, const epp_notice_t *notice)
{
    /* A query's writes are dropped, and an extension might fetch more for them. */
    if (txn->read_only) {
        return EPP_OK;
    }

    epp_message_t *message = epp_message_new(txn, notice->when, notice->text);

    EPP_TRY(epp_extensions_describe(txn, object, notice, message));
    epp_message_send(txn, notice->registrar != NULL ? notice->registrar : object->sponsor, message);

    return EPP_OK;
}
