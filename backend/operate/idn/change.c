/*
 * Changing a zone's tables while it serves. A new table is first pending: creates index their
 * names for it, and one pass does so for the rest. Then one commit puts it in force, so no variant
 * slips through. A last pass drops what was there for an old table, and makes the report.
 *
 * The zone names the change that is under way. One that finds another there gives up.
 */

#include "core/text.h"
#include "extensions/idn/idn.h"
#include "mappings/domain/domain.h"
#include "operate/configure.h"
#include "operate/idn/draft.h"
#include "operate/idn/public.h"
#include "operate/idn/stored.h"
#include "operate/link/admin.h"
#include "registry/object/transform.h"

#define BATCH 100 /* domains; a change to any of them makes the commit start again */

typedef struct {
    epp_idn_change_t *change;
    epp_arena_t arena;
    const char *zone, *mark;

    const epp_idn_source_t *source; /* to add */
    epp_idn_rules_t *rules;
    uint32_t size;
    const char *doomed; /* the tag to remove */

    bool reports;
    size_t n;
    const char *names[BATCH];
    epp_obstacle_t obstacles[BATCH];
} job_t;

typedef epp_result_t (*edit_pt)(epp_txn_t *txn, job_t *job, Epp__Zone *zone);

static epp_result_t
require_own(epp_txn_t *txn, const job_t *job)
{
    const Epp__Zone *zone;

    EPP_TRY(epp_zone_get(txn, job->zone, &zone));

    return epp_streq(zone->idn_change, job->mark)
               ? EPP_OK
               : epp_refuse(txn, EPP_USE_ERROR, NULL, NULL,
                            "Another change of this zone's IDN tables has taken over");
}

static void
drop_if_unused(epp_txn_t *txn, const epp_config_t *config, const epp_idn_table_t *table)
{
    if (table != NULL && !epp_idn_cache.is_in_use(config, table->rules)) {
        epp_txn_put(txn, epp_key(txn, EPP_KEY_IDN_RULES, table->rules), NULL);
    }
}

static epp_result_t
edit_zone(epp_txn_t *txn, job_t *job, edit_pt edit)
{
    Epp__Config *record = epp_config_edit(txn);
    char error[EPP_ERROR_SIZE];
    const Epp__Zone *old;
    epp_config_t config;

    EPP_TRY(epp_zone_get(txn, job->zone, &old));

    for (size_t i = 0; i < record->n_zones; i++) {
        if (epp_streq(record->zones[i]->name, old->name)) {
            EPP_TRY(edit(txn, job, record->zones[i]));
        }
    }

    if (!epp_config_parse(&config, record, txn->pool, error)) {
        return epp_fault(txn, "%s", error);
    }

    for (size_t i = 0; i < old->n_idn_tables; i++) {
        drop_if_unused(txn, &config, old->idn_tables[i]);
    }

    drop_if_unused(txn, &config, old->idn_pending);

    return epp_config_save(txn, record);
}

static epp_result_t
propose(epp_txn_t *txn, const job_t *job, Epp__Zone *zone)
{
    const epp_idn_source_t *source = job->source;
    const epp_idn_table_t *old = epp_idn_table_named(zone, source->tag);
    epp_idn_table_t *table =
        old != NULL ? epp_record_copy(txn->pool, old) : epp_new(txn, idn_table);

    table->tag = old != NULL ? old->tag : source->tag;
    table->url = source->url != NULL ? source->url : table->url;
    table->policy_url = source->policy_url != NULL ? source->policy_url : table->policy_url;
    table->rules = job->rules->id;
    table->size = job->size;
    table->added_at = txn->now;
    zone->idn_pending = table;
    epp_txn_put(txn, epp_key(txn, EPP_KEY_IDN_RULES, table->rules), job->rules);

    return epp_idn_check_table(txn, table, zone->n_idn_tables + (old == NULL));
}

static epp_result_t
take_out(epp_txn_t *txn, const job_t *job, Epp__Zone *zone)
{
    const epp_idn_table_t *table = epp_idn_table_named(zone, job->doomed);

    for (size_t i = 0; i < zone->n_idn_tables; i++) {
        if (zone->idn_tables[i] == table) {
            epp_txn_journal(txn, "idn-remove", "zone", zone->name)->detail = table->tag;
            EPP_REMOVE(zone, idn_tables, i);
            return EPP_OK;
        }
    }

    return epp_refuse(txn, EPP_OBJECT_MISSING, NULL, NULL,
                      "The zone %s has no IDN table %s; \"eppctl idn list\" shows them", zone->name,
                      job->doomed);
}

static epp_result_t
open_change(epp_txn_t *txn, job_t *job, Epp__Zone *zone)
{
    job->zone = epp_strdup(&job->arena, zone->name);
    job->mark = zone->idn_change = epp_strdup(&job->arena, txn->svtrid);
    zone->idn_pending = NULL;

    return job->source != NULL   ? propose(txn, job, zone)
           : job->doomed != NULL ? take_out(txn, job, zone)
                                 : EPP_OK;
}

static epp_result_t
begin(epp_txn_t *txn, void *data)
{
    if (!epp_config_is_indexed(txn->config)) {
        return epp_refuse(txn, EPP_USE_ERROR, NULL, NULL,
                          "IDN tables need the format of this release; run \"eppctl migrate\"");
    }

    return edit_zone(txn, data, open_change);
}

/* A table that replaces another takes its place in the order. */
static epp_result_t
promote(epp_txn_t *txn, job_t *job, Epp__Zone *zone)
{
    EPP_TRY(require_own(txn, job));

    epp_idn_table_t *table = zone->idn_pending, *old = epp_idn_table_named(zone, table->tag);

    if (old != NULL) {
        *old = *table;
    } else {
        EPP_PUSH(txn->pool, zone, idn_tables, table);
    }

    zone->idn_pending = NULL;
    epp_txn_journal(txn, old != NULL ? "idn-replace" : "idn-add", "zone", zone->name)->detail =
        table->tag;

    return EPP_OK;
}

static epp_result_t
enforce(epp_txn_t *txn, void *data)
{
    return edit_zone(txn, data, promote);
}

static epp_result_t
close_change(epp_txn_t *txn, job_t *job, Epp__Zone *zone)
{
    zone->idn_change = "";

    return require_own(txn, job);
}

static epp_result_t
finish(epp_txn_t *txn, void *data)
{
    return edit_zone(txn, data, close_change);
}

/* ---- A pass over the zone ---- */

static epp_result_t
index_domain(epp_txn_t *txn, const char *name)
{
    epp_object_t *object;
    bool stale = false;

    EPP_TRY(epp_object_get(txn, &epp_domain_kind, name, &object));
    EPP_TRY(object != NULL ? epp_idn_reassign(txn, object, &stale) : EPP_OK);

    if (!stale) {
        return EPP_OK;
    }

    epp_object_journal(txn, object, "idn-index", 0)->detail = object->domain->idn_table;

    return epp_object_save(txn, object);
}

static epp_result_t
index_domains(epp_txn_t *txn, void *data)
{
    const job_t *job = data;
    epp_result_t result = EPP_OK;

    EPP_TRY(require_own(txn, job));

    for (size_t i = 0; i < job->n; i++) {
        EPP_GATHER(result, index_domain(txn, job->names[i]));
    }

    return result;
}

static epp_result_t
judge_domains(epp_txn_t *txn, void *data)
{
    const epp_request_t *request = epp_request_new(txn, &epp_domain_kind, EPP_CHECK);
    epp_result_t result = EPP_OK;
    job_t *job = data;

    for (size_t i = 0; i < job->n; i++) {
        EPP_GATHER(result,
                   epp_idn_extension.admit(txn, request, job->names[i], &job->obstacles[i]));
    }

    return result;
}

static epp_result_t
run_batch(epp_admin_t *admin, job_t *job)
{
    epp_idn_change_t *change = job->change;

    EPP_TRY(epp_admin_run(admin, index_domains, job));
    EPP_TRY(job->reports ? epp_admin_query(admin, judge_domains, job) : EPP_OK);

    for (size_t i = 0; job->reports && i < job->n; i++) {
        if (job->obstacles[i].code != 0) {
            change->report(job->names[i], job->obstacles[i].reason, change->data);
        }
    }

    change->domains += job->n;
    change->progress(job->reports ? "domains checked" : "domains indexed", change->domains);
    job->n = 0;

    return EPP_OK;
}

static epp_result_t
take_keys(epp_admin_t *admin, const char *const *keys, size_t n, void *data)
{
    job_t *job = data;

    for (size_t i = 0; i < n; i++) {
        const char *name = strchr(keys[i], ':') + 1, *dot = strchr(name, '.');

        if (dot != NULL && epp_streq(dot + 1, job->zone)) {
            job->names[job->n++] = name;
        }

        if (job->n == BATCH || (job->n > 0 && i + 1 == n)) {
            EPP_TRY(run_batch(admin, job));
        }
    }

    return EPP_OK;
}

static epp_result_t
pass(epp_admin_t *admin, job_t *job, bool reports)
{
    job->reports = reports;
    job->change->domains = 0;

    return epp_admin_scan(admin, epp_concat(&job->arena, epp_domain_kind.name, ":"), take_keys,
                          job);
}

static epp_result_t
change_tables(epp_admin_t *admin, job_t *job)
{
    const epp_idn_source_t *source = job->source;

    if (source != NULL
        && (job->rules = epp_idn_read(&job->arena, source->file, &source->observer, &job->size))
               == NULL) {
        return epp_admin_fail(admin, EPP_VALUE_SYNTAX_ERROR, "the table was not added");
    }

    EPP_TRY(epp_admin_run(admin, begin, job));

    if (source != NULL) {
        EPP_TRY(pass(admin, job, false));
        EPP_TRY(epp_admin_run(admin, enforce, job));
    }

    job->change->decided = true;
    EPP_TRY(pass(admin, job, true));

    return epp_admin_run(admin, finish, job);
}

static epp_result_t
run(epp_admin_t *admin, epp_idn_change_t *change, const epp_idn_source_t *source,
    const char *doomed)
{
    job_t job = {.change = change, .zone = change->zone, .source = source, .doomed = doomed};
    epp_result_t result = change_tables(admin, &job);

    epp_arena_free(&job.arena);

    return result;
}

epp_result_t
epp_admin_add_idn_table(epp_admin_t *admin, epp_idn_change_t *change,
                        const epp_idn_source_t *source)
{
    return run(admin, change, source, NULL);
}

epp_result_t
epp_admin_remove_idn_table(epp_admin_t *admin, epp_idn_change_t *change, const char *tag)
{
    return run(admin, change, NULL, tag);
}

epp_result_t
epp_admin_index_idns(epp_admin_t *admin, epp_idn_change_t *change)
{
    return run(admin, change, NULL, NULL);
}
