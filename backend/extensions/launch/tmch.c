/* Claims notices (RFC 9361 5.3.2), and the allocations that are to be reported (5.2.3.3, 5.3.3.2).
 */

#include <inttypes.h>
#include <strings.h>

#include <zlib.h>

#include "core/calendar.h"
#include "core/text.h"
#include "extensions/launch/launch.h"
#include "mappings/domain/domain.h"
#include "registry/list.h"

#define CHECKSUM_DIGITS 8
#define SERIAL_DIGITS 19
#define CLOCK_SKEW 300 /* seconds by which a registrar's clock may be ahead */

epp_result_t
epp_claim_find(epp_txn_t *txn, const char *name, const epp_listing_t **claim)
{
    if (epp_tmch_list(txn->config->record, EPP_DNL) == NULL) {
        return epp_refuse(txn, EPP_POLICY_ERROR, NULL, name,
                          "The registry has yet to load the list of labels that have claims");
    }

    return epp_listing_find(txn, EPP_DNL, name, claim);
}

/* 6.5 */
static const char *
id_fault(epp_txn_t *txn, const char *name, const epp_launch_t *launch)
{
    const char *id = launch->notice;

    if (strlen(id) != CHECKSUM_DIGITS + SERIAL_DIGITS
        || strspn(id + CHECKSUM_DIGITS, EPP_DIGITS) != SERIAL_DIGITS) {
        return "A noticeID has 8 hexadecimal digits and then 19 decimal ones";
    }

    const char *summed = epp_format(txn->pool, "%.*s%" PRId64 "%s", (int) strcspn(name, "."), name,
                                    launch->notice_expires_at, id + CHECKSUM_DIGITS);
    const char *sum =
        epp_format(txn->pool, "%08lx", crc32(0, (const Bytef *) summed, (uInt) strlen(summed)));

    return strncasecmp(id, sum, CHECKSUM_DIGITS) != 0
               ? "The notice's checksum is not that of this label and this notAfter"
               : NULL;
}

static epp_result_t
judge_notice(epp_txn_t *txn, const char *name, const epp_launch_t *launch)
{
    int64_t oldest = txn->now - epp_zone_of(txn->config, name)->policy.claims_acceptance;
    const char *fault = id_fault(txn, name, launch);
    char time[EPP_TIME_SIZE];

    if (fault != NULL) {
        return epp_refuse(txn, EPP_POLICY_ERROR, "launch:noticeID", launch->notice, "%s", fault);
    }

    if (launch->notice_expires_at < txn->now) {
        return epp_refuse(txn, EPP_POLICY_ERROR, "launch:notAfter", NULL,
                          "The notice has expired; fetch a new one");
    }

    if (launch->accepted_at < oldest || launch->accepted_at > txn->now + CLOCK_SKEW) {
        return epp_refuse(txn, EPP_POLICY_ERROR, "launch:acceptedDate", NULL,
                          "The notice must have been accepted between %s and now",
                          epp_time_format(oldest, time));
    }

    return EPP_OK;
}

epp_result_t
epp_claim_require_notice(epp_txn_t *txn, const char *name, epp_launch_t *launch)
{
    const epp_listing_t *claim = NULL;

    EPP_TRY(*launch->notice != '\0' ? judge_notice(txn, name, launch) : EPP_OK);
    EPP_TRY(epp_schedule_of(txn, name).needs_notices ? epp_claim_find(txn, name, &claim) : EPP_OK);

    /* A label may have left the list since the check. Then there is nothing to keep or report. */
    if (claim == NULL) {
        launch->notice = "";
        launch->notice_expires_at = launch->accepted_at = 0;

    } else if (*launch->notice == '\0' && txn->now < claim->inserted_at + EPP_DAY) {
        launch->notice = EPP_RECENT_INSERTION;

    } else if (*launch->notice == '\0') {
        return epp_refuse(txn, EPP_PARAMETER_MISSING, "launch:notice", NULL,
                          "%s matches a trademark; send the claims notice that was accepted", name);
    }

    return EPP_OK;
}

const char *
epp_allocation_key(epp_txn_t *txn, const char *list, const char *roid)
{
    return epp_format(txn->pool, EPP_KEY_ALLOCATION "%s:%s", list, roid);
}

static Epp__Allocation *
allocation_of(epp_txn_t *txn, const epp_object_t *domain, epp_phase_t list)
{
    const epp_launch_t *launch = domain->domain->launch;
    Epp__Allocation *allocation = epp_new(txn, allocation);

    allocation->list = epp_phase_names[list];
    allocation->roid = epp_object_roid(txn, domain);
    allocation->name = domain->name;
    allocation->registrar = domain->sponsor;
    allocation->registered_at = domain->created_at;

    if (list == EPP_CLAIMS) {
        allocation->proof = launch->notice;
        allocation->accepted_at = launch->accepted_at;
    } else if (epp_phase_named(launch->phase) == EPP_SUNRISE) {
        allocation->proof = launch->mark_id;
    }

    return *allocation->proof != '\0' ? allocation : NULL;
}

/* It is a record of its own, since a domain that is deleted at once must be reported too. */
static void
set_allocations(epp_txn_t *txn, const epp_object_t *domain, int64_t applied_at, bool present)
{
    static const epp_phase_t lists[] = {EPP_SUNRISE, EPP_CLAIMS};

    for (size_t i = 0; domain->domain->launch != NULL && i < epp_countof(lists); i++) {
        Epp__Allocation *allocation = allocation_of(txn, domain, lists[i]);

        if (allocation != NULL) {
            allocation->applied_at = applied_at;
            epp_txn_put(txn, epp_allocation_key(txn, allocation->list, allocation->roid),
                        present ? allocation : NULL);
        }
    }
}

void
epp_allocation_note(epp_txn_t *txn, const epp_object_t *domain, int64_t applied_at)
{
    set_allocations(txn, domain, applied_at, true);
}

void
epp_allocation_forget(epp_txn_t *txn, const epp_object_t *domain)
{
    set_allocations(txn, domain, 0, false);
}
