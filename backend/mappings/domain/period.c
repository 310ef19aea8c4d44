/* Validity periods (RFC 5731 2.5), and what they cost. */

#include <inttypes.h>

#include "core/calendar.h"
#include "mappings/domain/domain.h"
#include "registry/list.h"

static const char *
in_words(epp_txn_t *txn, int64_t months)
{
    bool years = months % EPP_YEAR_MONTHS == 0;
    int64_t count = years ? months / EPP_YEAR_MONTHS : months;

    return epp_format(txn->pool, "%" PRId64 " %s%s", count, years ? "year" : "month",
                      count == 1 ? "" : "s");
}

epp_result_t
epp_domain_period(epp_txn_t *txn, const epp_zone_policy_t *policy, int64_t from, uint32_t *months)
{
    if (*months == 0) {
        *months = (uint32_t) policy->period_default;
    }

    if (*months < policy->period_min) {
        return epp_refuse(txn, EPP_POLICY_ERROR, "period", in_words(txn, *months),
                          "The shortest period is %s", in_words(txn, policy->period_min));
    }

    if (epp_time_add_months(from, *months) > epp_time_add_months(txn->now, policy->period_max)) {
        return epp_refuse(txn, EPP_POLICY_ERROR, "period", in_words(txn, *months),
                          "A registration cannot end more than %s from now",
                          in_words(txn, policy->period_max));
    }

    return EPP_OK;
}

epp_result_t
epp_domain_price(epp_txn_t *txn, const char *name, epp_verb_t verb, uint32_t months, int64_t *price)
{
    const epp_zone_t *zone = epp_zone_of(txn->config, name);
    const epp_listing_t *premium;

    if (zone == NULL) {
        return epp_fault(txn, "no zone serves the domain %s", name);
    }

    EPP_TRY(epp_listing_find(txn, EPP_PREMIUM, name, &premium));

    const int64_t prices[EPP_VERBS] = {
        [EPP_CREATE] = premium != NULL ? premium->create : zone->policy.price_create,
        [EPP_RENEW] = premium != NULL ? premium->renew : zone->policy.price_renew,
        [EPP_TRANSFER] = premium != NULL ? premium->transfer : zone->policy.price_transfer,
        [EPP_RESTORE] = zone->policy.price_restore,
    };

    /* A part of a year costs its share, to the nearest minor unit. */
    *price = verb == EPP_RESTORE ? prices[verb]
                                 : (prices[verb] * months + EPP_YEAR_MONTHS / 2) / EPP_YEAR_MONTHS;

    return EPP_OK;
}
