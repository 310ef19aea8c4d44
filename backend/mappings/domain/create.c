/* RFC 5731 3.2.1: <create>. */

#include "mappings/domain/domain.h"
#include "registry/extension.h"
#include "registry/list.h"
#include "registry/object/transform.h"
#include "registry/registrar/account.h"
#include "registry/registrar/registrar.h"

epp_result_t
epp_domain_create(epp_txn_t *txn, const epp_request_t *request, epp_object_t *object)
{
    const epp_zone_t *zone;
    uint32_t months = request->months;
    int64_t price;

    epp_txn_want(txn, epp_object_key(txn, &epp_domain_kind, object->name));
    epp_listings_want(txn, object->name);
    epp_extensions_want(txn, object->name);
    epp_domain_want_hosts(txn, request);
    epp_domain_want_contacts(txn, request);

    EPP_TRY(epp_domain_registrable(txn, object->name, &zone));
    EPP_TRY(epp_require_accredited(txn, object->name));
    EPP_TRY(epp_domain_period(txn, &zone->policy, txn->now, &months));
    EPP_TRY(epp_require_absent(txn, &epp_domain_kind, object->name));
    EPP_TRY(epp_domain_require_released(txn, request, object->name));
    EPP_TRY(epp_domain_change_servers(txn, request, object));
    EPP_TRY(epp_domain_change_contacts(txn, request, object));
    EPP_TRY(epp_domain_require_contacts(txn, object, EPP_PARAMETER_MISSING));
    EPP_TRY(epp_domain_price(txn, object->name, EPP_CREATE, months, &price));

    object->expires_at = txn->now;
    epp_grace_begin(txn, object, EPP_ADD_PERIOD, txn->now + zone->policy.add_grace, months,
                    epp_charge(txn, price, request->verb, object->name));

    return EPP_OK;
}

/* The dates stay as the response gave them, but the add grace period starts only now. */
epp_result_t
epp_domain_confirm(epp_txn_t *txn, epp_object_t *object, const epp_review_t *review)
{
    const epp_zone_t *zone;

    EPP_TRY(epp_domain_registrable(txn, object->name, &zone));
    EPP_TRY(epp_require_accredited(txn, object->name));
    EPP_TRY(epp_domain_require_released(txn, epp_request_new(txn, &epp_domain_kind, EPP_CREATE),
                                        object->name));
    EPP_TRY(epp_domain_require_contacts(txn, object, EPP_PARAMETER_MISSING));

    object->domain->n_grace = 0;
    epp_grace_begin(txn, object, EPP_ADD_PERIOD, txn->now + zone->policy.add_grace, 0,
                    review->amount);

    return EPP_OK;
}
