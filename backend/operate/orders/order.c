/* What every order goes through. */

#include "core/text.h"
#include "operate/orders/order.h"
#include "operate/review.h"
#include "registry/object/status.h"
#include "registry/object/transfer.h"
#include "registry/object/transform.h"
#include "registry/registrar/registrar.h"

#define MAX_CASE 64

typedef struct {
    const epp_order_t *order;
    epp_handler_pt handler;
    void *data;
} ordered_t;

static epp_result_t
check_order(epp_txn_t *txn, const epp_order_t *order)
{
    bool has_case = *order->case_type != '\0' || *order->case_id != '\0';

    if (has_case
        && (!epp_text_is_token(order->case_id, 1, MAX_CASE) || !epp_text_is_ascii(order->case_type)
            || !epp_text_is_token(order->case_type, 1, MAX_CASE))) {
        return epp_refuse(txn, EPP_VALUE_SYNTAX_ERROR, NULL, NULL,
                          "A case is TYPE:ID, such as urs:FA1234 or court:24-117, each part of at "
                          "most %d characters",
                          MAX_CASE);
    }

    return epp_require_reason(txn, order->reason);
}

static const char *
joined(epp_txn_t *txn, const char *text, const char *more)
{
    return *text == '\0' ? more : epp_format(txn->pool, "%s; %s", text, more);
}

/* Each line of the journal says why, but for what time did. */
static void
note_reason(epp_txn_t *txn, const epp_order_t *order)
{
    for (size_t i = 0; txn->run.journal != NULL && i < txn->run.journal->n_changes; i++) {
        Epp__Change *change = txn->run.journal->changes[i];
        size_t len = strlen(change->detail), reason = strlen(order->reason);

        if (change->due_at != 0) {
            continue;
        }

        if (len < reason || !epp_streq(change->detail + len - reason, order->reason)) {
            change->detail = joined(txn, change->detail, order->reason);
        }

        if (*order->case_id != '\0') {
            change->detail =
                joined(txn, change->detail,
                       epp_format(txn->pool, "case %s:%s", order->case_type, order->case_id));
        }
    }
}

static epp_result_t
run_order(epp_txn_t *txn, void *data)
{
    const ordered_t *ordered = data;

    txn->order = ordered->order;
    txn->client = NULL; /* an earlier run's is gone with its pool */
    txn->read_only = ordered->order->dry_run;

    EPP_TRY(check_order(txn, ordered->order));
    EPP_TRY(ordered->handler(txn, ordered->data));
    note_reason(txn, ordered->order);

    return EPP_OK;
}

epp_result_t
epp_order_run(epp_admin_t *admin, const epp_order_t *order, epp_handler_pt handler, void *data)
{
    return epp_admin_run(admin, run_order, &(ordered_t){order, handler, data});
}

epp_result_t
epp_order_act_for(epp_txn_t *txn, const char *registrar)
{
    epp_client_t *client = epp_alloc(txn->pool, sizeof(*client));
    epp_registrar_t *record;

    EPP_TRY(epp_registrar_load(txn, registrar, &record));
    EPP_TRY(epp_registrar_client(txn, record, client));
    txn->client = client;

    return EPP_OK;
}

epp_result_t
epp_order_clear_way(epp_txn_t *txn, epp_object_t *object, uint32_t pending)
{
    uint32_t statuses;

    EPP_TRY(epp_statuses_of(txn, object, &statuses));

    if ((statuses & pending) == 0) {
        return EPP_OK;
    }

    if (epp_is_held_for(object, EPP_CREATE)) {
        return epp_refuse(txn, EPP_STATUS_PROHIBITS, NULL, NULL,
                          "The create of %s is under review; approve or reject that first",
                          object->name);
    }

    if (object->review != NULL) {
        return epp_review_settle(txn, object, false, "an order of the registry came first");
    }

    if (epp_transfer_is_pending(object)) {
        EPP_TRY(epp_transfer_settle(txn, object, "serverCancelled", false, txn->now));
        EPP_TRY(epp_object_save(txn, object));
        epp_transfer_journal(txn, object, 0);
    }

    return EPP_OK;
}

static epp_notice_t
notice_of(epp_txn_t *txn, const epp_request_t *request, const epp_object_t *object)
{
    static const char *const done[EPP_VERBS] = {
        [EPP_CREATE] = "created", [EPP_UPDATE] = "updated",   [EPP_RENEW] = "renewed",
        [EPP_DELETE] = "deleted", [EPP_RESTORE] = "restored",
    };
    epp_verb_t verb = epp_verb_named(request->verb);
    bool says_how = verb == EPP_UPDATE && *request->op != '\0';
    epp_notice_t notice = epp_order_notice(
        txn, request->verb,
        epp_format(txn->pool, "The registry has %s the %s %s%s", done[verb], request->kind,
                   verb == EPP_CREATE ? object->name : request->name,
                   says_how ? epp_format(txn->pool, " (%s)", request->op) : ""));

    if (verb == EPP_RESTORE) {
        notice.op = *request->op != '\0' ? request->op : "report";
    }

    return notice;
}

epp_result_t
epp_order_transform(epp_txn_t *txn, const epp_request_t *request)
{
    epp_verb_t verb = epp_verb_named(request->verb);
    epp_object_t *object = NULL;

    if (verb != EPP_CREATE) {
        EPP_TRY(epp_object_load(txn, epp_kind_named(request->kind), request->name, &object));
        EPP_TRY(epp_order_act_for(txn, object->sponsor));
    }

    if (verb == EPP_DELETE) {
        EPP_TRY(epp_order_clear_way(txn, object, EPP_PENDING));
        epp_statuses_clear(object, EPP_DELETE_PROHIBITED);
    }

    epp_result_t result = epp_transform(txn, request, &object);

    EPP_TRY(result);

    epp_notice_t notice = notice_of(txn, request, object);

    /* RFC 8590 2.1 and 2.2: of what is gone there is only the state before. */
    if (verb == EPP_DELETE && result == EPP_OK) {
        notice.op = "purge";
        notice.shown = EPP_SHOWS_BEFORE;
    }

    return epp_notify_change(txn, object, &notice);
}
