/* Moving the old entries of all ledgers out. It can be killed at any moment, and run again. */

#include "operate/ledger/ledger.h"
#include "registry/registrar/registrar.h"
#include "registry/tally.h"

#define TRIM_BATCH "1000"

/* What one registrar's archived entries come to. */
typedef struct {
    epp_ledger_t ledger;
    epp_position_t through;
    int64_t balance, booked_at;
    size_t n;
    epp_map_t revenue; /* a key of the reports' counters -> int64_t */
    bool is_whole;
} part_t;

typedef struct {
    epp_ledger_archive_t *archive;
    epp_arena_t arena, scratch;
    int decimals;
    size_t n_parts;
    part_t *parts, *part;
    bool trimmed;
} job_t;

static epp_result_t
list_registrars(epp_txn_t *txn, void *data)
{
    job_t *job = data;
    const char **ids;

    if (!epp_tally_is_kept(txn->config)) {
        return epp_refuse(txn, EPP_USE_ERROR, NULL, NULL,
                          "An older release could not read an archived ledger; run \"eppctl "
                          "migrate\" first");
    }

    EPP_TRY(epp_registrar_ids_ever(txn, &ids));

    for (job->n_parts = 0; ids[job->n_parts] != NULL; job->n_parts++) {
    }

    job->parts = epp_alloc(&job->arena, job->n_parts * sizeof(*job->parts));

    for (size_t i = 0; i < job->n_parts; i++) {
        job->parts[i] = (part_t){.ledger.registrar = epp_strdup(&job->arena, ids[i]),
                                 .revenue.arena = &job->arena};
    }

    job->decimals = txn->config->decimals;
    snprintf(job->archive->statement.currency, sizeof(job->archive->statement.currency), "%s",
             txn->config->policy.currency);

    return EPP_OK;
}

/* The summary reads revenue from the ledgers, and from these counters for what is archived. */
static void
note_revenue(job_t *job, const Epp__LedgerEntry *entry, const char *zone)
{
    char month[EPP_MONTH_SIZE];
    const char *key =
        epp_tally_key(&job->scratch, EPP_KEY_TALLY, epp_month_format(entry->booked_at, month), zone,
                      job->part->ledger.registrar);
    int64_t *revenue = epp_map_entry(&job->part->revenue, key, sizeof(*revenue));

    *revenue -= entry->amount;
}

static epp_result_t
take_entry(epp_admin_t *admin, const char *id, const void *record, void *data)
{
    const Epp__LedgerEntry *entry = record;
    job_t *job = data;
    part_t *part = job->part;

    if (entry == NULL) {
        return epp_booking_damaged(admin, part->ledger.registrar, id);
    }

    part->is_whole |= entry->booked_at > job->archive->statement.until;

    if (part->is_whole) {
        return EPP_OK;
    }

    part->balance += entry->amount;
    part->booked_at = entry->booked_at > part->booked_at ? entry->booked_at : part->booked_at;
    snprintf(part->through.id, sizeof(part->through.id), "%s", id);

    if (epp_booking_is_carried(entry)) {
        return EPP_OK;
    }

    const char *zone = epp_booking_zone(entry);
    epp_statement_line_t line =
        epp_booking_line(&job->scratch, entry, part->balance, job->decimals);

    if (zone != NULL) {
        note_revenue(job, entry, zone);
    }

    job->archive->take(id, &line, job->archive->data);
    epp_arena_reset(&job->scratch);
    part->n++;

    return EPP_OK;
}

static epp_result_t
carry(epp_txn_t *txn, void *data)
{
    const job_t *job = data;
    const part_t *part = job->part;
    epp_ledger_t now = {.registrar = part->ledger.registrar};
    Epp__Carried *carried = epp_new(txn, carried);

    EPP_TRY(epp_ledger_open(txn, &now));

    if (!epp_streq(now.through.id, part->ledger.through.id)) {
        return epp_refuse(txn, EPP_USE_ERROR, NULL, NULL,
                          "Another archive of the ledger of %s was made meanwhile", now.registrar);
    }

    /* After a fail-over, the sum may be of entries that the new primary never had. */
    epp_items_t last;

    EPP_TRY(epp_txn_query(txn, EPP_PEEK,
                          EPP_ARGS("XRANGE", epp_key(txn, EPP_KEY_LEDGER, now.registrar),
                                   part->through.id, part->through.id),
                          &last));

    if (last.n == 0) {
        return epp_refuse(txn, EPP_USE_ERROR, NULL, NULL,
                          "The ledger of %s has been rolled back meanwhile", now.registrar);
    }

    carried->through = part->through.id;
    carried->booked_at = part->booked_at;
    carried->balance = part->balance;
    epp_txn_put(txn, epp_key(txn, EPP_KEY_CARRIED, now.registrar), carried);

    for (uint32_t i = 0; i < part->revenue.n; i++) {
        epp_txn_count(txn, part->revenue.items[i].key, EPP_TALLY_REVENUE,
                      *(const int64_t *) part->revenue.items[i].value);
    }

    Epp__Change *change = epp_txn_journal(txn, "archive", "ledger", now.registrar);

    change->registrar = now.registrar;
    change->detail =
        epp_format(txn->pool, "%zu" EPP_ARCHIVE_NOTE "%s", part->n, job->archive->note);

    return EPP_OK;
}

/* Each batch relies on the record, so that no entry goes unless that stands for it. */
static epp_result_t
trim(epp_txn_t *txn, void *data)
{
    job_t *job = data;
    epp_ledger_t ledger = {.registrar = job->part->ledger.registrar};
    const char *key = epp_key(txn, EPP_KEY_LEDGER, ledger.registrar);
    epp_items_t ids = {0};

    EPP_TRY(epp_ledger_open(txn, &ledger));

    if (*ledger.through.id != '\0') {
        EPP_TRY(epp_txn_query(txn, EPP_PEEK,
                              EPP_ARGS("XRANGE", key, "-", ledger.through.id, "COUNT", TRIM_BATCH),
                              &ids));
    }

    job->trimmed = ids.n == 0;

    if (ids.n > 0) {
        epp_txn_write(txn, EPP_ARGS("XTRIM", key, "MINID", ids.items[ids.n - 1].data));
        epp_txn_write(txn, EPP_ARGS("XDEL", key, ids.items[ids.n - 1].data));
    }

    return EPP_OK;
}

static epp_result_t
run(epp_admin_t *admin, job_t *job)
{
    EPP_TRY(epp_admin_query(admin, list_registrars, job));

    for (size_t i = 0; i < job->n_parts; i++) {
        job->part = &job->parts[i];
        job->archive->statement.registrar = job->part->ledger.registrar;
        EPP_TRY(epp_admin_query(admin, epp_ledger_open, &job->part->ledger));
        EPP_TRY(epp_ledger_read(admin, &job->part->ledger, take_entry, job));
    }

    if (!job->archive->keep(job->archive->data)) {
        return epp_admin_fail(admin, EPP_COMMAND_FAILED, "the ledgers are as they were");
    }

    for (size_t i = 0; i < job->n_parts; i++) {
        job->part = &job->parts[i];
        EPP_TRY(job->part->n > 0 ? epp_admin_run(admin, carry, job) : EPP_OK);

        for (job->trimmed = false; !job->trimmed;) {
            EPP_TRY(epp_admin_run(admin, trim, job));
        }
    }

    return EPP_OK;
}

epp_result_t
epp_admin_archive_ledgers(epp_admin_t *admin, epp_ledger_archive_t *archive)
{
    job_t job = {.archive = archive};
    epp_result_t result = run(admin, &job);

    epp_arena_free(&job.scratch);
    epp_arena_free(&job.arena);

    return result;
}
