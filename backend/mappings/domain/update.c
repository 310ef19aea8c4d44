/* RFC 5731 3.2.5: <update>, and 3.2.3: <renew>. */

#include "core/calendar.h"
#include "mappings/domain/domain.h"
#include "registry/registrar/account.h"

epp_result_t
epp_domain_update(epp_txn_t *txn, const epp_request_t *request, epp_object_t *object)
{
    epp_domain_want_hosts(txn, request);
    epp_domain_want_contacts(txn, request);

    EPP_TRY(epp_domain_change_servers(txn, request, object));
    EPP_TRY(epp_domain_change_contacts(txn, request, object));

    /* A domain from before the rule can still be updated in other ways. */
    if (request->registrant != NULL || request->remove->domain->n_contacts > 0) {
        return epp_domain_require_contacts(txn, object, EPP_POLICY_ERROR);
    }

    return EPP_OK;
}

/* It gives the months that were paid for, in place of an automatic year that came in between. */
static void
renew_as_held(epp_txn_t *txn, const epp_review_t *review, epp_object_t *object, uint32_t *months)
{
    epp_grace_undo_since(txn, object, review->requested_at);

    if (review->expires_at > object->expires_at) {
        *months = epp_months_between(object->expires_at, review->expires_at);
    }
}

epp_result_t
epp_domain_renew(epp_txn_t *txn, const epp_request_t *request, epp_object_t *object)
{
    const epp_zone_policy_t *policy = epp_domain_policy(txn, object);
    uint32_t months = request->months;
    char date[EPP_TIME_SIZE];
    int64_t price;

    if (txn->run.approved != NULL) {
        renew_as_held(txn, txn->run.approved, object, &months);

    } else if (request->current_expires_at / EPP_DAY != object->expires_at / EPP_DAY) {
        return epp_refuse(txn, EPP_POLICY_ERROR, "curExpDate", NULL, "%s expires on %.10s",
                          object->name, epp_time_format(object->expires_at, date));
    }

    EPP_TRY(epp_domain_period(txn, policy, object->expires_at, &months));
    EPP_TRY(epp_domain_price(txn, object->name, EPP_RENEW, months, &price));

    epp_grace_begin(txn, object, EPP_RENEW_PERIOD, txn->now + policy->renew_grace, months,
                    epp_charge(txn, price, request->verb, object->name));

    return EPP_OK;
}
