/* Erasing the personal data that is kept about the past. */

#include <inttypes.h>

#include "mappings/contact/contact.h"
#include "operate/link/admin.h"

typedef struct {
    epp_erasure_t *erasure;
    const char *const *keys;
    size_t n, erased; /* of one batch */
    size_t seen;
} sweep_t;

static epp_result_t
erase_one(epp_txn_t *txn, sweep_t *sweep, const char *key)
{
    const epp_erasure_t *erasure = sweep->erasure;
    Epp__FormerData *former;

    EPP_TRY(epp_txn_get(txn, key, EPP_TYPE(former_data), &former));

    if (former != NULL && former->replaced_at <= erasure->until
        && (erasure->contact == NULL || epp_streq(former->name, erasure->contact))) {
        epp_txn_put(txn, key, NULL);
        sweep->erased++;
    }

    return EPP_OK;
}

static epp_result_t
erase_some(epp_txn_t *txn, void *data)
{
    sweep_t *sweep = data;
    epp_result_t result = EPP_OK;

    sweep->erased = 0;

    for (size_t i = 0; i < sweep->n; i++) {
        EPP_GATHER(result, erase_one(txn, sweep, sweep->keys[i]));
    }

    return result;
}

static epp_result_t
erase_batch(epp_admin_t *admin, const char *const *keys, size_t n, void *data)
{
    sweep_t *sweep = data;

    sweep->keys = keys;
    sweep->n = n;
    EPP_TRY(epp_admin_run(admin, erase_some, sweep));
    sweep->erasure->erased += sweep->erased;
    sweep->erasure->progress("records", sweep->seen += n);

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
    EPP_TRY(epp_admin_scan(admin, EPP_KEY_FORMER, erase_batch, &(sweep_t){.erasure = erasure}));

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
