/* Transfers. The gaining registrar pays when it asks, and is refunded unless it gains. */

#include "registry/object/transfer.h"

#include "registry/extension.h"
#include "registry/object/auth_info.h"
#include "registry/object/notice.h"
#include "registry/object/object.h"
#include "registry/object/status.h"

#define MAX_REQUESTS 5 /* in a row, without authInfo */

static epp_result_t
query(epp_txn_t *txn, const epp_request_t *request, const epp_object_t *object)
{
    const epp_transfer_t *transfer = object->transfer;
    const char *client = txn->client->id;

    bool is_party =
        epp_is_sponsor(txn, object)
        || (transfer != NULL
            && (epp_streq(client, transfer->gaining) || epp_streq(client, transfer->losing)));

    if (!is_party && request->auth == NULL) {
        return epp_refuse(txn, EPP_AUTHORIZATION_ERROR, NULL, NULL,
                          "Only the two sides can query a transfer without authInfo");
    }

    if (!is_party) {
        EPP_TRY(epp_auth_verify(txn, request, object));
    }

    if (transfer == NULL) {
        return epp_refuse(txn, EPP_NOT_PENDING_TRANSFER, NULL, NULL,
                          "No transfer of %s was ever requested", object->name);
    }

    return EPP_OK;
}

/*
 * A pending transfer stops the sponsor's changes. Where anyone may ask, a registrar that keeps
 * asking must therefore pause, for as long as a request lasts. Others can still ask.
 */
static epp_result_t
count_repeats(epp_txn_t *txn, const epp_object_t *object, uint32_t *repeats)
{
    const epp_transfer_t *last = object->transfer;
    int64_t pause_ends = last != NULL ? last->action_at + txn->config->policy.transfer_timeout : 0;
    char time[EPP_TIME_SIZE];

    if (last == NULL || !epp_streq(last->gaining, txn->client->id) || txn->now >= pause_ends) {
        return EPP_OK;
    }

    if (last->repeats >= MAX_REQUESTS - 1) {
        return epp_refuse(txn, EPP_NOT_TRANSFERABLE, NULL, NULL,
                          "You have asked for %s %d times in a row; ask again after %s",
                          object->name, MAX_REQUESTS, epp_time_format(pause_ends, time));
    }

    *repeats = last->repeats + 1;

    return EPP_OK;
}

static epp_result_t
start(epp_txn_t *txn, const epp_request_t *request, epp_object_t *object)
{
    const epp_transfer_rules_t *rules = epp_kind_of(object)->transfer;

    if (epp_is_sponsor(txn, object)) {
        return epp_refuse(txn, EPP_NOT_TRANSFERABLE, NULL, NULL, "You sponsor %s already",
                          object->name);
    }

    bool needs_auth = rules->needs_auth && txn->order == NULL;

    if (needs_auth && request->auth == NULL) {
        return epp_refuse(txn, EPP_PARAMETER_MISSING, "authInfo", NULL,
                          "A transfer request needs the authInfo");
    }

    if (needs_auth) {
        EPP_TRY(epp_auth_verify(txn, request, object));
    }

    if (epp_transfer_is_pending(object)) {
        return epp_refuse(txn, EPP_PENDING_TRANSFER, NULL, NULL,
                          "A transfer of %s is pending already", object->name);
    }

    EPP_TRY(epp_status_permits(txn, object, EPP_TRANSFER, 0));

    uint32_t repeats = 0;

    if (!rules->needs_auth && txn->order == NULL) {
        EPP_TRY(count_repeats(txn, object, &repeats));
    }

    epp_transfer_t *transfer = object->transfer = epp_new(txn, transfer);

    transfer->state = "pending";
    transfer->gaining = txn->client->id;
    transfer->losing = object->sponsor;
    transfer->requested_at = txn->now;
    transfer->action_at = txn->now + txn->config->policy.transfer_timeout;
    transfer->trid = request->trid;
    transfer->repeats = repeats;

    if (rules->request != NULL) {
        EPP_TRY(rules->request(txn, request, object));
    }

    EPP_TRY(epp_notify_transfer(txn, object, transfer->losing, txn->now));

    return EPP_ACTION_PENDING;
}

static epp_result_t
answer(epp_txn_t *txn, const epp_request_t *request, epp_object_t *object)
{
    bool approves = epp_streq(request->op, "approve");

    if (!epp_transfer_is_pending(object)) {
        return epp_refuse(txn, EPP_NOT_PENDING_TRANSFER, NULL, NULL, "No transfer of %s is pending",
                          object->name);
    }

    if (!epp_streq(request->op, "cancel")) {
        EPP_TRY(epp_require_sponsor(txn, object));
        return epp_transfer_settle(txn, object, approves ? "clientApproved" : "clientRejected",
                                   approves, txn->now);
    }

    if (!epp_streq(txn->client->id, object->transfer->gaining)) {
        return epp_refuse(txn, EPP_AUTHORIZATION_ERROR, NULL, NULL,
                          "Only the registrar that asked for a transfer can cancel it");
    }

    return epp_transfer_settle(txn, object, "clientCancelled", false, txn->now);
}

epp_result_t
epp_transfer(epp_txn_t *txn, const epp_request_t *request, epp_object_t **object)
{
    EPP_TRY(epp_object_load(txn, epp_kind_named(request->kind), request->name, object));

    if (epp_streq(request->op, "query")) {
        return query(txn, request, *object);
    }

    epp_result_t result =
        (epp_streq(request->op, "request") ? start : answer)(txn, request, *object);

    EPP_TRY(result);
    EPP_TRY(epp_extensions_apply(txn, request, *object));
    EPP_TRY(epp_object_save(txn, *object));
    epp_transfer_journal(txn, *object, 0);

    return result;
}
