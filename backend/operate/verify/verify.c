/*
 * Checking a repository that may be in use. One scan reads the records and adds up their marks; a
 * second reads what is stored about them. Only what disagrees is looked at again.
 */

#include "operate/verify/verify.h"

#include "operate/report/stored.h"

/* Whether it is damaged, which is no failure here, is left in the diagnosis. */
static epp_result_t
read_figures(epp_txn_t *txn, void *key)
{
    epp_figures_t *figures;

    return epp_figures_get(txn, key, &figures) == EPP_AGAIN ? EPP_AGAIN : EPP_OK;
}

/* Nothing is left to count them again from, so only their form can be checked. */
static epp_result_t
check_figures(epp_audit_t *audit, const char *key)
{
    EPP_TRY(epp_admin_query(audit->admin, read_figures, (void *) key));

    if (epp_txn_diagnosis(audit->admin->last) != NULL) {
        epp_audit_report(audit, key, "%s", epp_txn_diagnosis(audit->admin->last));
    }

    return EPP_OK;
}

static epp_result_t
check_others(epp_admin_t *admin, const char *const *keys, size_t n, void *data)
{
    epp_audit_t *audit = data;

    (void) admin;

    for (size_t i = 0; i < n; i++) {
        EPP_TRY(epp_audit_account_key(audit, keys[i]));
        EPP_TRY(epp_figures_is_key(keys[i]) ? check_figures(audit, keys[i]) : EPP_OK);
    }

    return epp_tally_indexes(audit, keys, n);
}

static epp_result_t
note_start(epp_txn_t *txn, void *data)
{
    epp_audit_t *audit = data;

    audit->indexed = epp_config_is_indexed(txn->config);

    return epp_stream_end(txn, EPP_KEY_JOURNAL, &audit->journal.at);
}

static epp_result_t
verify(epp_audit_t *audit)
{
    epp_tally_begin(audit);

    EPP_TRY(epp_admin_query(audit->admin, note_start, audit));
    EPP_TRY(epp_audit_idn_tables(audit));
    EPP_TRY(epp_audit_records(audit));
    EPP_TRY(epp_admin_sweep(audit->admin, "", check_others, audit));

    return epp_audit_suspects(audit);
}

epp_result_t
epp_admin_verify(epp_admin_t *admin, epp_verifier_t *verifier)
{
    epp_audit_t audit = {.admin = admin, .verifier = verifier, .registrars.arena = &audit.arena};
    epp_result_t result = verify(&audit);

    epp_slots_free(&audit.tallies);
    epp_slots_free(&audit.owners);
    epp_arena_free(&audit.arena);

    return result;
}
