/* Lists of registered domain names (RFC 9361 6.3), and the logs that answer them (6.3.1). */

#include "operate/launch/lordn.h"

#include <stdlib.h>

#include "core/text.h"
#include "extensions/launch/launch.h"
#include "mappings/domain/domain.h"
#include "operate/link/tour.h"
#include "registry/registrar/registrar.h"

#define BATCH 200 /* allocations in one commit */

#define SUNRISE_HEADER \
    "roid,domain-name,SMD-id,registrar-id,registration-datetime,application-datetime"
#define CLAIMS_HEADER \
    "roid,domain-name,notice-id,registrar-id,registration-datetime,ack-datetime," \
    "application-datetime"
#define LOG_HEADER "roid,result-code"

static bool
is_in_zone(const Epp__Allocation *allocation, const char *zone)
{
    const char *dot = strchr(allocation->name, '.');

    return zone == NULL || (dot != NULL && epp_streq(dot + 1, zone));
}

static epp_result_t
read_allocation(epp_txn_t *txn, const char *key, void *data, void **found)
{
    const epp_backlog_t *backlog = data;
    Epp__Allocation *allocation;
    epp_object_t *domain;

    EPP_TRY(epp_txn_get(txn, key, EPP_TYPE(allocation), &allocation));

    if (allocation == NULL || !is_in_zone(allocation, backlog->zone)) {
        return EPP_OK;
    }

    EPP_TRY(epp_object_get(txn, &epp_domain_kind, allocation->name, &domain));

    if (domain == NULL || !epp_is_held_for(domain, EPP_CREATE)
        || !epp_streq(epp_object_roid(txn, domain), allocation->roid)) {
        *found = allocation;
    }

    return EPP_OK;
}

static void
keep_allocation(const epp_txn_t *txn, const void *allocation, void *data)
{
    epp_backlog_t *backlog = data;
    void *copy = epp_record_copy(backlog->arena, allocation);

    (void) txn;
    epp_buffer_add(&backlog->found, &copy, sizeof(copy));
}

static int
compare_allocations(const void *a, const void *b)
{
    const Epp__Allocation *first = *(Epp__Allocation *const *) a;
    const Epp__Allocation *second = *(Epp__Allocation *const *) b;

    if (first->registered_at != second->registered_at) {
        return first->registered_at < second->registered_at ? -1 : 1;
    }

    return strcmp(first->roid, second->roid);
}

epp_result_t
epp_backlog_find(epp_admin_t *admin, epp_backlog_t *backlog,
                 const Epp__Allocation *const **allocations, size_t *n)
{
    const char *prefix =
        epp_concat(backlog->arena, EPP_KEY_ALLOCATION, backlog->list != NULL ? backlog->list : "");

    backlog->found.arena = backlog->arena;
    epp_buffer_reserve(&backlog->found, sizeof(void *));
    EPP_TRY(epp_admin_scan(
        admin, prefix, epp_tour,
        &(epp_tour_t){.step = read_allocation, .visit = keep_allocation, .data = backlog}));

    *n = backlog->found.len / sizeof(void *);
    *allocations = (const void *) backlog->found.data;
    qsort(backlog->found.data, *n, sizeof(void *), compare_allocations);

    return EPP_OK;
}

static epp_result_t
check_subject(epp_txn_t *txn, void *data)
{
    const epp_backlog_t *backlog = data;
    epp_phase_t list = epp_phase_named(backlog->list);
    const Epp__Zone *zone;

    if (list != EPP_SUNRISE && list != EPP_CLAIMS) {
        return epp_refuse(txn, EPP_VALUE_SYNTAX_ERROR, NULL, NULL,
                          "\"%s\" is no LORDN list; there are sunrise and claims", backlog->list);
    }

    return epp_zone_get(txn, backlog->zone, &zone);
}

static const char *
header_of(const char *list)
{
    return epp_phase_named(list) == EPP_SUNRISE ? SUNRISE_HEADER : CLAIMS_HEADER;
}

/* ---- Printing ---- */

typedef struct {
    const char *list;
    const Epp__Allocation *const *allocations;
    size_t n;
    epp_buffer_t text;
} lordn_t;

static const char *
time_text(epp_txn_t *txn, int64_t time)
{
    char text[EPP_TIME_SIZE];

    return epp_format(txn->pool, "%.19s.0Z", epp_time_format(time, text));
}

static epp_result_t
render_line(epp_txn_t *txn, const Epp__Allocation *allocation, epp_buffer_t *text)
{
    epp_registrar_t *registrar;

    EPP_TRY(epp_registrar_recall(txn, allocation->registrar, &registrar));

    const char *iana_id = epp_settings_text(EPP_SCOPE_REGISTRAR, registrar->settings, "iana-id");

    if (*iana_id == '\0') {
        return epp_refuse(
            txn, EPP_PARAMETER_MISSING, NULL, NULL,
            "%s has no IANA id; give it one with \"eppctl registrar set %s iana-id=N\"",
            registrar->id, registrar->id);
    }

    epp_buffer_add_text(text, epp_format(txn->pool, "%s,%s,%s,%s,%s", allocation->roid,
                                         allocation->name, allocation->proof, iana_id,
                                         time_text(txn, allocation->registered_at)));

    if (epp_phase_named(allocation->list) == EPP_CLAIMS) {
        epp_buffer_add_text(text, ",");
        epp_buffer_add_text(text, epp_streq(allocation->proof, EPP_RECENT_INSERTION)
                                      ? EPP_RECENT_INSERTION
                                      : time_text(txn, allocation->accepted_at));
    }

    if (allocation->applied_at != 0) {
        epp_buffer_add_text(text,
                            epp_concat(txn->pool, ",", time_text(txn, allocation->applied_at)));
    }

    epp_buffer_add_text(text, "\n");

    return EPP_OK;
}

static epp_result_t
render_file(epp_txn_t *txn, void *data)
{
    lordn_t *lordn = data;
    epp_result_t result = EPP_OK;

    lordn->text = (epp_buffer_t){.arena = txn->pool};
    epp_buffer_add_text(&lordn->text,
                        epp_format(txn->pool, "1,%s,%zu\n%s\n", time_text(txn, txn->now), lordn->n,
                                   header_of(lordn->list)));

    for (size_t i = 0; i < lordn->n; i++) {
        EPP_GATHER(result, render_line(txn, lordn->allocations[i], &lordn->text));
    }

    return result;
}

static epp_result_t
print(epp_admin_t *admin, epp_backlog_t *backlog, FILE *out)
{
    lordn_t lordn = {.list = backlog->list};

    EPP_TRY(epp_admin_query(admin, check_subject, backlog));
    EPP_TRY(epp_backlog_find(admin, backlog, &lordn.allocations, &lordn.n));
    EPP_TRY(epp_admin_query(admin, render_file, &lordn));

    return fputs(epp_buffer_text(&lordn.text), out) >= 0 && fflush(out) == 0
               ? EPP_OK
               : epp_admin_fail(admin, EPP_COMMAND_FAILED, "the list could not be printed whole");
}

epp_result_t
epp_admin_lordn(epp_admin_t *admin, const char *zone, const char *list, FILE *out)
{
    epp_arena_t arena = {0};
    epp_result_t result =
        print(admin, &(epp_backlog_t){.arena = &arena, .zone = zone, .list = list}, out);

    epp_arena_free(&arena);

    return result;
}

/* ---- Confirming ---- */

typedef struct {
    const epp_backlog_t *backlog;
    const char *const *roids;
    size_t n, n_found;
} batch_t;

static epp_result_t
forget(epp_txn_t *txn, batch_t *batch, const char *roid)
{
    const char *key = epp_allocation_key(txn, batch->backlog->list, roid);
    Epp__Allocation *allocation;

    EPP_TRY(epp_txn_get(txn, key, EPP_TYPE(allocation), &allocation));

    if (allocation != NULL && is_in_zone(allocation, batch->backlog->zone)) {
        epp_txn_put(txn, key, NULL);
        batch->n_found++;
    }

    return EPP_OK;
}

static epp_result_t
forget_batch(epp_txn_t *txn, void *data)
{
    batch_t *batch = data;
    epp_result_t result = EPP_OK;

    batch->n_found = 0;

    for (size_t i = 0; i < batch->n; i++) {
        EPP_GATHER(result, forget(txn, batch, batch->roids[i]));
    }

    if (batch->n_found > 0) {
        epp_txn_journal(txn, "confirm", "tmch", batch->backlog->list)->detail =
            epp_format(txn->pool, "%zu in %s", batch->n_found, batch->backlog->zone);
    }

    return result;
}

/* Gives the first field of each line after the header. One error rejects a whole file. */
static const char *
read_roids(epp_arena_t *arena, const char *list, epp_bytes_t file, epp_buffer_t *roids)
{
    char *rest = epp_alloc(arena, EPP_DECODED_SIZE(file.len));

    if (epp_file_decode(file, rest) != 0) {
        return "the file is not text";
    }

    const char *first = strsep(&rest, "\n"), *header = rest != NULL ? strsep(&rest, "\n") : "";
    bool is_log = epp_streq(header, LOG_HEADER);

    if (!is_log && !epp_streq(header, header_of(list))) {
        return epp_format(arena, "the file is neither a LORDN file for %s nor the log of one",
                          list);
    }

    if (is_log && strstr(first, ",accepted,") == NULL) {
        return "the log does not say \"accepted\"; mend what it names, and send a new LORDN file";
    }

    while (rest != NULL && *rest != '\0') {
        char *line = strsep(&rest, "\n");
        const char *roid = strsep(&line, ",");

        epp_buffer_add(roids, &roid, sizeof(roid));
    }

    return NULL;
}

static epp_result_t
confirm(epp_admin_t *admin, epp_backlog_t *backlog, epp_bytes_t file, size_t *confirmed)
{
    epp_buffer_t roids = {.arena = backlog->arena};

    EPP_TRY(epp_admin_query(admin, check_subject, backlog));

    const char *fault = read_roids(backlog->arena, backlog->list, file, &roids);
    size_t n = roids.len / sizeof(char *);

    if (fault != NULL) {
        return epp_admin_fail(admin, EPP_VALUE_SYNTAX_ERROR, "%s", fault);
    }

    for (size_t first = 0; first < n; first += BATCH) {
        batch_t batch = {.backlog = backlog,
                         .roids = (const char *const *) roids.data + first,
                         .n = n - first < BATCH ? n - first : BATCH};

        EPP_TRY(epp_admin_run(admin, forget_batch, &batch));
        *confirmed += batch.n_found;
    }

    return EPP_OK;
}

epp_result_t
epp_admin_confirm_lordn(epp_admin_t *admin, const char *zone, const char *list, epp_bytes_t file,
                        size_t *confirmed)
{
    epp_arena_t arena = {0};

    *confirmed = 0;

    epp_result_t result = confirm(
        admin, &(epp_backlog_t){.arena = &arena, .zone = zone, .list = list}, file, confirmed);

    epp_arena_free(&arena);

    return result;
}
