/*
 * A deposit says which state an object is in, but not since when, nor what was paid. A period runs
 * from the date that probably began it, or from the watermark if it would be over by then.
 */

#include "core/calendar.h"
#include "mappings/domain/domain.h"
#include "operate/escrow/import.h"
#include "registry/object/transform.h"
#include "store/keyring.h"

static int64_t
end_of(const epp_importer_t *importer, const epp_grace_t *period, int64_t start, int64_t length)
{
    int64_t watermark = importer->public.manifest.watermark;

    if (period != NULL && period->ends_at > watermark) {
        return period->ends_at;
    }

    return (start <= watermark && start + length > watermark ? start : watermark) + length;
}

static const epp_grace_t *
period_of(const epp_domain_t *domain, const char *type)
{
    for (size_t i = 0; i < domain->n_grace; i++) {
        if (epp_streq(domain->grace[i]->type, type)) {
            return domain->grace[i];
        }
    }

    return NULL;
}

/* RFC 3915 section 2 */
static void
resume_deletion(epp_importer_t *importer, const epp_zone_policy_t *policy, epp_object_t *object)
{
    epp_domain_t *domain = object->domain;
    epp_deletion_t *deletion = domain->deletion;
    const epp_grace_t *redemption = period_of(domain, EPP_REDEMPTION_PERIOD),
                      *restore = period_of(domain, EPP_PENDING_RESTORE);
    int64_t watermark = importer->public.manifest.watermark, changed = object->updated_at;

    if (redemption != NULL || restore != NULL) {
        int64_t end = end_of(importer, redemption, changed, policy->redemption);

        deletion->redemption_ends_at = end;
        deletion->report_due_at =
            restore != NULL ? end_of(importer, restore, changed, policy->restore_report) : 0;
        deletion->purge_at = (deletion->report_due_at > end ? deletion->report_due_at : end)
                             + policy->pending_delete;

    } else {
        deletion->purge_at = end_of(importer, period_of(domain, "pendingDelete"),
                                    changed + policy->redemption, policy->pending_delete);
        deletion->redemption_ends_at = deletion->purge_at - policy->pending_delete;

        if (deletion->redemption_ends_at > watermark) {
            deletion->redemption_ends_at = watermark;
        }
    }

    int64_t deleted_at = deletion->redemption_ends_at - policy->redemption;

    deletion->deleted_at = deleted_at > 0 && deleted_at < watermark ? deleted_at : watermark;
    deletion->trid = epp_txn_trid(importer->txn);
    domain->n_grace = 0;
    object->review = NULL;
}

/* Each but that of the create stands for a year, which is the least that it can have added. */
static void
resume_grace(const epp_importer_t *importer, const epp_zone_policy_t *policy, epp_object_t *object)
{
    int64_t expiry = object->expires_at;

    for (size_t i = object->domain->n_grace; i-- > 0;) {
        epp_grace_t *grace = object->domain->grace[i];
        int64_t year_before = epp_time_add_months(expiry, -EPP_YEAR_MONTHS);
        bool is_add = epp_streq(grace->type, EPP_ADD_PERIOD);

        grace->ends_at =
            is_add ? end_of(importer, grace, object->created_at, policy->add_grace)
            : epp_streq(grace->type, EPP_RENEW_PERIOD)
                ? end_of(importer, grace, object->updated_at, policy->renew_grace)
            : epp_streq(grace->type, EPP_TRANSFER_PERIOD)
                ? end_of(importer, grace, object->transferred_at, policy->transfer_grace)
                : end_of(importer, grace, year_before, policy->auto_renew_grace);

        if (!is_add && year_before > object->created_at) {
            grace->months = EPP_YEAR_MONTHS;
            expiry = year_before;
        }

        grace->old_expires_at = expiry;
    }
}

static void
resume_domain(epp_importer_t *importer, epp_object_t *object)
{
    const epp_zone_t *zone = epp_zone_of(importer->txn->config, object->name);
    const epp_domain_t *domain = object->domain;

    if (object->expires_at == 0 && epp_is_held_for(object, EPP_CREATE)) {
        object->expires_at = epp_time_add_months(object->created_at, EPP_YEAR_MONTHS);
    }

    if (importer->needs_registrant
        && (domain->n_contacts == 0 || !epp_streq(domain->contacts[0]->role, EPP_REGISTRANT))) {
        epp_import_skip(importer, "the policy, for a domain that has no registrant");
    }

    if (zone == NULL) { /* the load refuses it for that */
        object->domain->n_grace = 0;
        object->domain->deletion = NULL;
    } else if (domain->deletion != NULL) {
        resume_deletion(importer, &zone->policy, object);
    } else {
        resume_grace(importer, &zone->policy, object);
    }
}

static void
resume_host(epp_importer_t *importer, const epp_object_t *object)
{
    const char *parent = epp_superordinate(importer->txn->config, object->name);

    if (object->host->n_addresses > 0
        && (parent == NULL || epp_map_get(&importer->glueless, parent) != NULL)) {
        epp_import_skip(importer,
                        parent == NULL
                            ? "the addresses of a host outside the zone"
                            : "the addresses of a host whose domain is deleted or pendingCreate");
        object->host->n_addresses = 0;
    }
}

static epp_result_t
resume_review(epp_importer_t *importer, epp_object_t *object)
{
    epp_txn_t *txn = importer->txn;
    epp_review_t *review = object->review;
    epp_request_t *request = epp_request_new(txn, epp_kind_of(object), EPP_DELETE);
    bool is_create = epp_is_held_for(object, EPP_CREATE);

    epp_import_skip(importer,
                    "the outcome of a pending create or delete; see \"eppctl review list\"");
    request->name = object->name;
    review->registrar = object->sponsor;
    review->requested_at = is_create ? object->created_at : importer->public.manifest.watermark;
    review->trid = request->trid;

    return is_create ? EPP_OK
                     : epp_seal(txn, object->id, epp_record_pack(txn->pool, request, 0),
                                &review->request);
}

epp_result_t
epp_import_resume(epp_importer_t *importer, epp_object_t *object)
{
    if (object->created_at == 0) {
        epp_import_skip(importer, "a missing crDate, for which the watermark stands");
        object->created_at = importer->public.manifest.watermark;
    }

    if (object->domain != NULL) {
        resume_domain(importer, object);
    } else if (object->host != NULL) {
        resume_host(importer, object);
    }

    return object->review != NULL ? resume_review(importer, object) : EPP_OK;
}
