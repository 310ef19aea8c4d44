/* What every change of the configuration goes through. */

#include "operate/configure.h"

#include "extensions/launch/launch.h"
#include "operate/zone/settings.h"

Epp__Config *
epp_config_edit(epp_txn_t *txn)
{
    return epp_record_copy(txn->pool, txn->config->record);
}

void
epp_config_touch(epp_txn_t *txn)
{
    epp_txn_put(txn, EPP_KEY_VERSION, epp_new(txn, text));
}

epp_result_t
epp_config_check(epp_txn_t *txn, const Epp__Config *config)
{
    char error[EPP_ERROR_SIZE];
    epp_config_t parsed;

    if (!epp_config_parse(&parsed, config, txn->pool, error)) {
        return epp_refuse(txn, EPP_POLICY_ERROR, NULL, NULL, "%s", error);
    }

    for (size_t i = 0; i < parsed.n_zones; i++) {
        const epp_zone_policy_t *policy = &parsed.zones[i].policy;
        const char *fault = epp_zone_settings_fault(txn->pool, &parsed, &parsed.zones[i]);

        if (fault != NULL) {
            return epp_refuse(txn, EPP_POLICY_ERROR, NULL, NULL, "%s", fault);
        }

        if ((fault = epp_phases_fault(txn->pool, policy->phases)) != NULL) {
            return epp_refuse(txn, EPP_POLICY_ERROR, NULL, NULL, "phases: %s", fault);
        }

        if (policy->period_default < policy->period_min
            || policy->period_default > policy->period_max) {
            return epp_refuse(txn, EPP_POLICY_ERROR, NULL, NULL,
                              "period-default must lie between period-min and period-max");
        }

        if (policy->ttl_min >= policy->ttl_max || policy->ttl_max > INT32_MAX) {
            return epp_refuse(txn, EPP_POLICY_ERROR, NULL, NULL,
                              "ttl-max must be above ttl-min, and at most %ds", INT32_MAX);
        }
    }

    return EPP_OK;
}

epp_result_t
epp_config_save(epp_txn_t *txn, Epp__Config *config)
{
    EPP_TRY(epp_config_check(txn, config));
    epp_txn_put(txn, EPP_KEY_CONFIG, config);
    epp_config_touch(txn);

    return EPP_OK;
}

epp_result_t
epp_require_migrated(epp_txn_t *txn, const char *what)
{
    return epp_config_is_indexed(txn->config)
               ? EPP_OK
               : epp_refuse(txn, EPP_USE_ERROR, NULL, NULL,
                            "%s needs this release's format; run \"eppctl migrate\" first", what);
}

epp_result_t
epp_settings_apply(epp_txn_t *txn, epp_scope_t scope, Epp__Settings **stored,
                   const char *const *words, Epp__Change *change)
{
    char error[EPP_ERROR_SIZE];

    if (!epp_settings_change(txn->pool, scope, stored, words, error)) {
        return epp_refuse(txn, EPP_POLICY_ERROR, NULL, NULL, "%s", error);
    }

    for (; *words != NULL; words++) {
        change->detail = epp_format(txn->pool, "%s%s%s", change->detail,
                                    *change->detail != '\0' ? " " : "", *words);
    }

    return EPP_OK;
}
