/* Erasing the personal data that is kept about the past. */

#include <inttypes.h>

#include "mappings/contact/contact.h"
#include "operate/link/tour.h"

#define BATCH 500 /* records in a commit */

static epp_result_t
erase_one(epp_txn_t *txn, const char *key, void *data, void **erased)
{
    const epp_erasure_t *erasure = data;
    Epp__FormerData *former;

    EPP_TRY(epp_txn_get(txn, key, EPP_TYPE(former_data), &former));

    if (former != NULL && former->replaced_at <= erasure->until
        && (erasure->contact == NULL || epp_streq(former->name, erasure->contact))) {
        epp_txn_put(txn, key, NULL);
        *erased = former;
    }

    return EPP_OK;
}

static epp_result_t
finish(epp_txn_t *txn, void *data)
{
    epp_erasure_t *erasure = data;
    const char *id = erasure->contact;
    epp_object_t *contact = NULL;

    EPP_TRY(id != NULL ? epp_object_get(txn, &epp_contact_kind, id, &contact) : EPP_OK);
    erasure->exists = contact != NULL;

    if (erasure->erased > 0) {
        epp_txn_journal(txn, "erase", "journal", id != NULL ? id : txn->repository->id)->detail =
            epp_format(txn->pool, "%zu records of contacts' former data", erasure->erased);

    } else if (id != NULL && contact == NULL) {
        return epp_refuse(txn, EPP_OBJECT_MISSING, NULL, NULL,
                          "There is no contact %s, and no data of one is kept", id);
    }

    return EPP_OK;
}

epp_result_t
epp_admin_erase_former_data(epp_admin_t *admin, epp_erasure_t *erasure)
{
    epp_tour_t tour = {.step = erase_one,
                       .data = erasure,
                       .per_commit = BATCH,
                       .progress = erasure->progress,
                       .what = "records"};

    EPP_TRY(epp_admin_scan(admin, EPP_KEY_FORMER, epp_tour, &tour));
    erasure->erased = tour.found;

    return epp_admin_run(admin, finish, erasure);
}

epp_result_t
epp_restore_reports_erase(epp_txn_t *txn, const char *domain, int64_t *erased)
{
    const char *key = epp_key(txn, EPP_KEY_REPORTS, domain);

    EPP_TRY(epp_txn_query_number(txn, EPP_RELY, EPP_ARGS("XLEN", key), erased));

    if (*erased == 0) {
        return epp_refuse(txn, EPP_OBJECT_MISSING, NULL, NULL, "No restore report of %s is kept",
                          domain);
    }

    epp_txn_write(txn, EPP_ARGS("DEL", key));
    epp_txn_journal(txn, "erase", "journal", domain)->detail =
        epp_format(txn->pool, "%" PRId64 " restore reports", *erased);

    return EPP_OK;
}
