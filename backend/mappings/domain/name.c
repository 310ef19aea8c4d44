/* Which names can be registered, and under which zone's rules. */

#include "core/dns_name.h"
#include "mappings/domain/domain.h"
#include "mappings/ipnetwork/reverse.h"
#include "registry/extension.h"
#include "registry/list.h"
#include "registry/registrar/registrar.h"

/* Why no zone has a place for the name, in at most 32 characters; or NULL. */
static const char *
place_fault(const epp_config_t *config, const char *name)
{
    if (epp_superordinate(config, name) != name) {
        return "Not directly under a served zone";
    }

    const epp_zone_t *zone = epp_zone_of(config, name);

    if (*zone->record->closed_by != '\0') {
        return "The zone is being removed";
    }

    if (epp_zone_is_reverse(config, zone->name)) {
        return "Networks delegate this zone";
    }

    size_t n = zone->has_zones_below ? config->n_zones : 0;

    /* Its registrant could delegate that zone away. */
    for (size_t i = 0; i < n; i++) {
        if (epp_dns_name_within(config->zones[i].name, name)) {
            return "A served zone lies below it";
        }
    }

    return NULL;
}

epp_result_t
epp_domain_registrable(epp_txn_t *txn, const char *name, const epp_zone_t **zone)
{
    EPP_TRY(epp_require_name(txn, &epp_domain_kind, NULL, name));

    const char *fault = epp_first_label_fault(name);

    if (fault != NULL) {
        return epp_refuse(txn, EPP_VALUE_SYNTAX_ERROR, NULL, name, "%s", fault);
    }

    if ((fault = place_fault(txn->config, name)) != NULL) {
        return epp_refuse(txn, EPP_POLICY_ERROR, NULL, name, "%s", fault);
    }

    *zone = epp_zone_of(txn->config, name);

    return EPP_OK;
}

/* Which of its zone's lists stand between the request and the name. */
static epp_result_t
find_listed(epp_txn_t *txn, const epp_request_t *request, const char *name, bool *listed)
{
    for (epp_list_type_t type = 0; type < EPP_LISTS; type++) {
        const epp_listing_t *listing;

        EPP_TRY(epp_listing_find(txn, type, name, &listing));
        listed[type] = listing != NULL;
    }

    listed[EPP_RESERVED] |= epp_map_get(&txn->config->own_domains, name) != NULL;

    return epp_extensions_release(txn, request, name, listed);
}

epp_result_t
epp_domain_availability(epp_txn_t *txn, const epp_request_t *request, const char *name,
                        const char **reason)
{
    bool listed[EPP_LISTS];
    epp_obstacle_t obstacle;
    epp_object_t *object;

    *reason = place_fault(txn->config, name);
    *reason = *reason != NULL ? *reason : epp_first_label_fault(name);

    if (*reason != NULL) {
        return EPP_OK;
    }

    epp_listings_want(txn, name);
    epp_extensions_want(txn, name);

    bool accredited;
    epp_result_t result = epp_is_accredited(txn, epp_zone_of(txn->config, name), &accredited);

    EPP_GATHER(result, epp_object_find(txn, &epp_domain_kind, name, &object));
    EPP_TRY(result);

    if (object != NULL || !accredited) {
        *reason = object != NULL ? "In use" : "Not accredited for this zone";
        return EPP_OK;
    }

    EPP_TRY(find_listed(txn, request, name, listed));
    EPP_TRY(epp_extensions_admit(txn, request, name, &obstacle));

    *reason = obstacle.code != 0     ? obstacle.brief
              : listed[EPP_RESERVED] ? "Reserved"
              : listed[EPP_PREMIUM]  ? "Premium name: ask for its fee"
                                     : NULL;

    return EPP_OK;
}

epp_result_t
epp_domain_require_released(epp_txn_t *txn, const epp_request_t *request, const char *name)
{
    bool listed[EPP_LISTS];
    epp_obstacle_t obstacle;

    EPP_TRY(epp_extensions_admit(txn, request, name, &obstacle));

    if (obstacle.code != 0) {
        return epp_refuse(txn, obstacle.code, NULL, name, "%s", obstacle.reason);
    }

    if (txn->order != NULL) {
        return EPP_OK;
    }

    EPP_TRY(find_listed(txn, request, name, listed));

    if (listed[EPP_RESERVED]) {
        return epp_refuse(txn, EPP_POLICY_ERROR, NULL, name, "%s is reserved", name);
    }

    /* A held create keeps the price that it was charged. */
    if (listed[EPP_PREMIUM] && txn->run.approved == NULL) {
        return epp_refuse(txn, EPP_PARAMETER_MISSING, NULL, name,
                          "%s is a premium name; accept its fee in <fee:create>", name);
    }

    return EPP_OK;
}

const epp_zone_policy_t *
epp_domain_policy(const epp_txn_t *txn, const epp_object_t *object)
{
    static const epp_zone_policy_t none; /* only an empty zone goes, so only damage comes to this */
    const epp_zone_t *zone = epp_zone_of(txn->config, object->name);

    return zone != NULL ? &zone->policy : &none;
}
