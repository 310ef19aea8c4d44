/* RFC 5731 3.2.2: <delete>, and the way back from it (RFC 3915 section 2). */

#include "core/calendar.h"
#include "mappings/domain/domain.h"
#include "registry/object/footprint.h"
#include "registry/object/notice.h"
#include "registry/object/transform.h"
#include "registry/registrar/account.h"

#define MAX_REPORT 65536 /* bytes */

void
epp_domain_enter_redemption(epp_txn_t *txn, epp_object_t *object, int64_t when, epp_trid_t *trid,
                            const char *cause)
{
    const epp_zone_policy_t *policy = epp_domain_policy(txn, object);
    epp_deletion_t *deletion = object->domain->deletion = epp_new(txn, deletion);

    deletion->deleted_at = when;
    deletion->redemption_ends_at = when + policy->redemption;
    deletion->purge_at = deletion->redemption_ends_at + policy->pending_delete;
    deletion->trid = trid;
    deletion->cause = cause;
    object->domain->restored_at = 0;
}

void
epp_domain_notify_purge(epp_txn_t *txn, const epp_object_t *object, int64_t when)
{
    const epp_deletion_t *deletion = object->domain->deletion;
    const epp_outcome_t purged = {
        .registrar = object->sponsor,
        .done = true,
        .trid = deletion->trid != NULL ? deletion->trid : epp_txn_trid(txn),
        .when = when,
        .text = epp_format(txn->pool, "Domain %s was purged", object->name),
    };

    /* The approval was that command's outcome. */
    if (!epp_streq(deletion->cause, EPP_DELETED_BY_REVIEW)) {
        epp_notify_outcome(txn, object, &purged);
    }
}

static const char *
cause_of(const epp_txn_t *txn)
{
    return txn->order != NULL          ? EPP_DELETED_BY_ORDER
           : txn->run.approved != NULL ? EPP_DELETED_BY_REVIEW
                                       : EPP_DELETED_BY_COMMAND;
}

/* Only an order comes to a domain that is deleted already. */
static epp_result_t
purge_early(epp_txn_t *txn, const epp_request_t *request, const epp_object_t *object)
{
    if (!epp_streq(request->op, EPP_PURGE)) {
        return epp_refuse(txn, EPP_STATUS_PROHIBITS, NULL, NULL,
                          "%s is deleted already; --purge frees the name at once", object->name);
    }

    epp_domain_notify_purge(txn, object, txn->now);

    return EPP_OK;
}

epp_result_t
epp_domain_delete(epp_txn_t *txn, const epp_request_t *request, epp_object_t *object)
{
    bool is_new = epp_grace_has(object->domain, EPP_ADD_PERIOD);
    epp_names_t *hosts;

    if (object->domain->deletion != NULL) {
        return purge_early(txn, request, object);
    }

    EPP_TRY(epp_names_get(txn, EPP_KEY_SUBORDINATES, object->name, &hosts));

    if (hosts->n_names > 0) {
        return epp_refuse(txn, EPP_ASSOCIATION_PROHIBITS, NULL, NULL,
                          "Delete or rename its subordinate hosts first, such as %s",
                          hosts->names[0]);
    }

    txn->run.credited += epp_grace_undo(txn, object, NULL);

    if (epp_streq(request->op, EPP_PURGE)
        || (is_new && !epp_streq(request->op, EPP_TO_REDEMPTION))) {
        return EPP_OK;
    }

    epp_domain_enter_redemption(txn, object, txn->now, request->trid, cause_of(txn));

    return EPP_ACTION_PENDING;
}

/* The years that take it past a time, each at today's price. */
static epp_result_t
renewal_past(epp_txn_t *txn, const epp_object_t *object, int64_t time, Epp__Renewal **made)
{
    Epp__Renewal *renewal = *made = epp_new(txn, renewal);
    uint32_t months = epp_months_between(object->expires_at, time + 1);

    renewal->months = (months + EPP_YEAR_MONTHS - 1) / EPP_YEAR_MONTHS * EPP_YEAR_MONTHS;

    return epp_domain_price(txn, object->name, EPP_RENEW, renewal->months, &renewal->amount);
}

/* One that would expire before the report is due gains its year too: the price must be known now.
 */
epp_result_t
epp_domain_restore_renewal(epp_txn_t *txn, const epp_object_t *object, Epp__Renewal **renewal)
{
    return renewal_past(txn, object, txn->now + epp_domain_policy(txn, object)->restore_report,
                        renewal);
}

static epp_result_t
request_restore(epp_txn_t *txn, epp_object_t *object)
{
    const epp_zone_policy_t *policy = epp_domain_policy(txn, object);
    epp_deletion_t *deletion = object->domain->deletion;
    int64_t price;

    EPP_TRY(epp_domain_price(txn, object->name, EPP_RESTORE, 0, &price));
    EPP_TRY(epp_domain_restore_renewal(txn, object, &deletion->renewal));
    epp_charge(txn, price, "restore", object->name);
    epp_charge_later(txn, deletion->renewal->amount);

    deletion->report_due_at = txn->now + policy->restore_report;

    /* The wait for a report may outlast redemption, but does not lengthen it. */
    if (deletion->report_due_at > deletion->redemption_ends_at) {
        deletion->purge_at = deletion->report_due_at + policy->pending_delete;
    }

    return EPP_OK;
}

static epp_result_t
complete_restore(epp_txn_t *txn, epp_object_t *object)
{
    const epp_deletion_t *deletion = object->domain->deletion;
    Epp__Renewal *renewal = deletion->renewal;

    /* Nothing was promised to an order, or to a request from a dump or an earlier release. */
    if (renewal == NULL) {
        EPP_TRY(renewal_past(txn, object, txn->now, &renewal));
    }

    epp_charge_as_agreed(txn, renewal->amount, "renew", object->name);
    object->expires_at = epp_time_add_months(object->expires_at, renewal->months);

    /* RFC 5731 3.3: the delete that was pending has now come to nothing. */
    if (epp_streq(deletion->cause, EPP_DELETED_BY_COMMAND) && deletion->trid != NULL) {
        epp_notify_outcome(
            txn, object,
            &(epp_outcome_t){object->sponsor, false, deletion->trid, txn->now,
                             epp_format(txn->pool, "Domain %s was restored", object->name)});
    }

    object->domain->deletion = NULL;
    object->domain->restored_at = txn->now;

    return EPP_OK;
}

static epp_result_t
keep_report(epp_txn_t *txn, const epp_request_t *request)
{
    Epp__RestoreReport *report = epp_new(txn, restore_report);

    if (strlen(request->report) > MAX_REPORT) {
        return epp_refuse(txn, EPP_POLICY_ERROR, "rgp:report", NULL,
                          "A report has at most %d bytes", MAX_REPORT);
    }

    report->domain = request->name;
    report->registrar = txn->client->id;
    report->received_at = txn->now;
    report->xml = request->report;
    epp_txn_append(txn, epp_key(txn, EPP_KEY_REPORTS, request->name), report);

    return EPP_OK;
}

epp_result_t
epp_domain_restore(epp_txn_t *txn, const epp_request_t *request, epp_object_t *object)
{
    const char *state =
        object->domain->deletion != NULL ? epp_domain_grace_statuses(txn, object)[0] : "";

    if (!epp_request_is_empty(request)) {
        return epp_refuse(txn, EPP_POLICY_ERROR, "rgp:restore", NULL,
                          "A restore cannot change anything else");
    }

    /* An order's: it needs no report, and works until the purge. */
    if (*request->op == '\0') {
        if (object->domain->deletion == NULL) {
            return epp_refuse(txn, EPP_STATUS_PROHIBITS, NULL, NULL, "%s is not deleted",
                              object->name);
        }

        object->domain->deletion->renewal = NULL;

        return complete_restore(txn, object);
    }

    if (epp_streq(request->op, "request")) {
        if (!epp_streq(state, EPP_REDEMPTION_PERIOD)) {
            return epp_refuse(txn, EPP_STATUS_PROHIBITS, NULL, NULL,
                              "Only a domain in redemptionPeriod can be restored");
        }

        return request_restore(txn, object);
    }

    if (epp_streq(state, EPP_PENDING_RESTORE)) {
        EPP_TRY(complete_restore(txn, object));

    } else if (object->domain->restored_at == 0) {
        return epp_refuse(txn, EPP_STATUS_PROHIBITS, NULL, NULL,
                          "A report follows a restore request, or corrects an earlier report");
    }

    return keep_report(txn, request);
}
