/*
 * One pass over a snapshot. What the records show is counted in a transaction that is never
 * committed, beside what is overdue for them, and its counters are handed on like the stored ones.
 */

#include "mappings/domain/domain.h"
#include "mappings/domain/tally.h"
#include "operate/link/snapshot.h"
#include "operate/ledger/ledger.h"
#include "operate/report/report.h"

enum {
    DOMAINS,
    COUNTERS,
    LEDGERS
};

typedef struct {
    epp_report_t *report;
    const epp_census_t *census;
    size_t domains;

    const char *const *keys;
    size_t n;
    epp_object_t *objects[EPP_SNAPSHOT_BATCH];
    epp_figures_t *figures[EPP_SNAPSHOT_BATCH];
    epp_ledger_t ledger;
} pass_t;

/* Whether a name, which ends at a colon or at the end, is that of a zone of the report. */
static bool
is_wanted(const pass_t *pass, const char *zone)
{
    const char *wanted = pass->report->options.zone;
    size_t len = strcspn(zone, ":");

    return wanted == NULL || (len == strlen(wanted) && strncmp(zone, wanted, len) == 0);
}

static epp_result_t
rank_key(epp_admin_t *admin, const char *key, int *rank, void *data)
{
    const pass_t *pass = data;
    const char *rest = strchr(key, ':'), *name;

    (void) admin;
    *rank = EPP_RANK_NONE;

    if (rest == NULL) {
        return EPP_OK;
    }

    if (epp_kind_of_key(key, &name) == &epp_domain_kind) {
        rest = strchr(name, '.');
        *rank = rest != NULL && is_wanted(pass, rest + 1) ? DOMAINS : *rank;

    } else if (epp_figures_is_key(key)) {
        rest = strchr(rest + 1, ':');
        *rank = rest != NULL && is_wanted(pass, rest + 1) ? COUNTERS : *rank;

    } else if (strncmp(key, EPP_KEY_LEDGER, strlen(EPP_KEY_LEDGER)) == 0) {
        *rank = pass->census->booking != NULL ? LEDGERS : *rank;
    }

    return EPP_OK;
}

static epp_result_t
read_domain(epp_txn_t *txn, const char *name, epp_object_t **object)
{
    EPP_TRY(epp_object_get(txn, &epp_domain_kind, name, object));

    /* Unless it is saved, a record that is found loses periods that no counter has. */
    if (*object != NULL && epp_object_due(*object) != 0 && epp_object_due(*object) <= txn->now) {
        EPP_TRY(epp_object_find(txn, &epp_domain_kind, name, object));
    }

    epp_domain_tally_shown(txn, *object, 1);

    return EPP_OK;
}

static epp_result_t
read_domains(epp_txn_t *txn, void *data)
{
    pass_t *pass = data;
    epp_result_t result = EPP_OK;

    for (size_t i = 0; i < pass->n; i++) {
        EPP_GATHER(result, read_domain(txn, strchr(pass->keys[i], ':') + 1, &pass->objects[i]));
    }

    return result;
}

static epp_result_t
take_domains(pass_t *pass)
{
    const epp_census_t *census = pass->census;

    EPP_TRY(epp_admin_query(pass->report->admin, read_domains, pass));

    epp_txn_t *txn = pass->report->admin->last;

    for (size_t i = 0; i < pass->n; i++) {
        if (pass->objects[i] != NULL && !epp_is_held_for(pass->objects[i], EPP_CREATE)) {
            census->domain(pass->objects[i], census->data);
        }
    }

    for (uint32_t i = 0; i < txn->run.counters.n; i++) {
        const epp_counter_t *counter = txn->run.counters.items[i].value;
        const epp_figures_t *place =
            epp_figures_is_key(counter->key) ? epp_figures_of_key(txn->pool, counter->key) : NULL;

        if (place != NULL && counter->delta != 0) {
            census->count(place, counter->field, counter->delta, census->data);
        }
    }

    pass->report->options.progress("domains", pass->domains += pass->n);

    return EPP_OK;
}

static epp_result_t
read_counters(epp_txn_t *txn, void *data)
{
    pass_t *pass = data;
    epp_result_t result = EPP_OK;

    for (size_t i = 0; i < pass->n; i++) {
        EPP_GATHER(result, epp_figures_get(txn, pass->keys[i], &pass->figures[i]));
    }

    return result;
}

static epp_result_t
take_counters(pass_t *pass)
{
    EPP_TRY(epp_admin_query(pass->report->admin, read_counters, pass));

    for (size_t i = 0; i < pass->n; i++) {
        const epp_figures_t *figures = pass->figures[i];

        for (size_t j = 0; j < figures->n_counts; j++) {
            pass->census->count(figures, figures->counts[j]->name, figures->counts[j]->value,
                                pass->census->data);
        }
    }

    return EPP_OK;
}

static epp_result_t
take_booking(epp_admin_t *admin, const char *id, const void *entry, void *data)
{
    const pass_t *pass = data;

    if (entry == NULL) {
        return epp_booking_damaged(admin, pass->ledger.registrar, id);
    }

    pass->census->booking(pass->ledger.registrar, entry, pass->census->data);

    return EPP_OK;
}

static epp_result_t
take_ledgers(pass_t *pass)
{
    for (; pass->n > 0; pass->n--, pass->keys++) {
        pass->ledger.registrar = *pass->keys + strlen(EPP_KEY_LEDGER);
        EPP_TRY(epp_admin_query(pass->report->admin, epp_ledger_open, &pass->ledger));
        EPP_TRY(epp_ledger_read(pass->report->admin, &pass->ledger, take_booking, pass));
    }

    return EPP_OK;
}

static epp_result_t
take_keys(int rank, const char *const *keys, size_t n, void *data)
{
    pass_t *pass = data;

    pass->keys = keys;
    pass->n = n;

    return (rank == DOMAINS ? take_domains : rank == COUNTERS ? take_counters : take_ledgers)(pass);
}

static epp_result_t
note_time(epp_txn_t *txn, void *report)
{
    ((epp_report_t *) report)->now = txn->now;

    return EPP_OK;
}

static epp_result_t
walk(epp_admin_t *admin, void *pass)
{
    EPP_TRY(epp_admin_query(admin, note_time, ((pass_t *) pass)->report));

    return epp_snapshot_walk(admin, &(epp_walk_t){rank_key, take_keys, pass, EPP_WALK_MEMORY});
}

epp_result_t
epp_report_census(epp_report_t *report, const epp_census_t *census)
{
    return epp_admin_snapshot(report->admin, walk, &(pass_t){.report = report, .census = census});
}
