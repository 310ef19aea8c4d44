/* RFC 5731 3.2.4: what a domain adds to a transfer. Its hosts follow it by themselves. */

#include "core/calendar.h"
#include "mappings/domain/domain.h"
#include "registry/registrar/account.h"
#include "registry/registrar/registrar.h"

/* As many of the months asked for, or of a year, as fit under the zone's horizon. */
static uint32_t
months_that_fit(const epp_zone_policy_t *policy, const epp_transfer_t *transfer, int64_t from,
                int64_t when)
{
    uint32_t months = transfer->months != 0 ? transfer->months : EPP_YEAR_MONTHS;
    int64_t horizon = epp_time_add_months(when, policy->period_max);

    while (months > 0 && epp_time_add_months(from, months) > horizon) {
        months--;
    }

    return months;
}

static epp_result_t
request_transfer(epp_txn_t *txn, const epp_request_t *request, epp_object_t *object)
{
    const epp_zone_policy_t *policy = epp_domain_policy(txn, object);
    epp_transfer_t *transfer = object->transfer;
    int64_t unlocked_at =
        (object->transferred_at != 0 ? object->transferred_at : object->created_at)
        + policy->transfer_lock;
    int64_t from = epp_grace_expiry_without(object, EPP_AUTO_RENEW_PERIOD), price;
    char date[EPP_TIME_SIZE];

    EPP_TRY(epp_require_accredited(txn, object->name));

    if (policy->transfer_lock > 0 && txn->order == NULL && txn->now < unlocked_at) {
        return epp_refuse(txn, EPP_NOT_TRANSFERABLE, NULL, NULL,
                          "%s cannot be transferred before %s", object->name,
                          epp_time_format(unlocked_at, date));
    }

    transfer->months = request->months;

    if (transfer->months != 0) {
        EPP_TRY(epp_domain_period(txn, policy, from, &transfer->months));
    }

    transfer->action_at = txn->now + policy->transfer_timeout;

    /* It would expire before it arrives, and renew at a price that nobody was told. */
    if (transfer->months != 0
        && epp_time_add_months(from, transfer->months) <= transfer->action_at) {
        return epp_refuse(txn, EPP_POLICY_ERROR, "period", NULL,
                          "The period counts from %.10s, and must outlast the transfer",
                          epp_time_format(from, date));
    }

    EPP_TRY(epp_domain_price(txn, object->name, EPP_TRANSFER,
                             transfer->months != 0 ? transfer->months : EPP_YEAR_MONTHS, &price));

    transfer->amount = epp_charge(txn, price, request->verb, object->name);
    transfer->expires_at =
        epp_time_add_months(from, months_that_fit(policy, transfer, from, txn->now));

    return EPP_OK;
}

/*
 * The domain gets the expiry that the request announced. So the transfer's months take the place of
 * an automatic year that was in grace then, or has come since.
 */
static epp_result_t
complete_transfer(epp_txn_t *txn, epp_object_t *object, int64_t when)
{
    const epp_zone_policy_t *policy = epp_domain_policy(txn, object);
    epp_transfer_t *transfer = object->transfer;

    EPP_TRY(policy->copies_contacts ? epp_domain_copy_contacts(txn, object, when) : EPP_OK);

    epp_grace_prune(txn, object, when);
    epp_grace_undo(txn, object, EPP_AUTO_RENEW_PERIOD);

    /* One from a dump may have announced nothing. */
    uint32_t months = transfer->expires_at != 0
                          ? epp_months_between(object->expires_at, transfer->expires_at)
                          : months_that_fit(policy, transfer, object->expires_at, when);

    epp_grace_begin(txn, object, EPP_TRANSFER_PERIOD, when + policy->transfer_grace, months,
                    transfer->amount);

    transfer->expires_at = object->expires_at;
    object->domain->restored_at = 0;

    return EPP_OK;
}

const epp_transfer_rules_t epp_domain_transfer = {
    .needs_auth = true,
    .request = request_transfer,
    .complete = complete_transfer,
};
