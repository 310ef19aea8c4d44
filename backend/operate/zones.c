/* Adding zones, and changing their settings. */

#include "core/dns_name.h"
#include "core/text.h"
#include "mappings/domain/domain.h"
#include "operate/configure.h"

epp_result_t
epp_zone_get(epp_txn_t *txn, const char *name, const Epp__Zone **zone)
{
    const epp_zone_t *served = epp_zone_named(txn->config, epp_text_lower(txn->pool, name));

    if (served == NULL) {
        return epp_refuse(txn, EPP_OBJECT_MISSING, NULL, NULL,
                          "There is no zone %s; \"eppctl zone list\" shows them", name);
    }

    *zone = served->record;

    return EPP_OK;
}

epp_result_t
epp_zone_add(epp_txn_t *txn, const char *name, const char *const *settings)
{
    Epp__Config *config = epp_config_edit(txn);
    Epp__Zone *zone = epp_new(txn, zone);
    epp_object_t *domain = NULL;

    zone->name = epp_text_lower(txn->pool, name);

    const char *fault = epp_dns_name_fault(zone->name);

    if (fault != NULL) {
        return epp_refuse(txn, EPP_VALUE_SYNTAX_ERROR, NULL, NULL, "\"%s\" cannot be a zone: %s",
                          name, fault);
    }

    if (epp_zone_named(txn->config, zone->name) != NULL) {
        return epp_refuse(txn, EPP_OBJECT_EXISTS, NULL, NULL, "The zone %s exists already",
                          zone->name);
    }

    const char *superordinate = epp_superordinate(txn->config, zone->name);

    if (superordinate != NULL) {
        EPP_TRY(epp_object_find(txn, &epp_domain_kind, superordinate, &domain));
    }

    if (domain != NULL) {
        return epp_refuse(txn, EPP_ASSOCIATION_PROHIBITS, NULL, NULL,
                          "The zone would take names from the registered domain %s", domain->name);
    }

    /* An older release must not meet a host that is listed under a missing domain. */
    zone->adopting = config->format == EPP_FORMAT;

    EPP_PUSH(txn->pool, config, zones, zone);
    EPP_TRY(epp_settings_apply(txn, EPP_SCOPE_ZONE, &zone->settings, settings,
                               epp_txn_journal(txn, "add", "zone", zone->name)));

    return epp_config_save(txn, config);
}

epp_result_t
epp_zone_set(epp_txn_t *txn, const char *name, const char *const *settings)
{
    Epp__Config *config = epp_config_edit(txn);
    const Epp__Zone *zone;

    EPP_TRY(epp_zone_get(txn, name, &zone));

    for (size_t i = 0; i < config->n_zones; i++) {
        if (epp_streq(config->zones[i]->name, zone->name)) {
            EPP_TRY(epp_settings_apply(txn, EPP_SCOPE_ZONE, &config->zones[i]->settings, settings,
                                       epp_txn_journal(txn, "set", "zone", zone->name)));
        }
    }

    return epp_config_save(txn, config);
}
