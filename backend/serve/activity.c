/* A worker's counts of commands and look-ups, until they are written. */

#include "serve/activity.h"

#include <stdlib.h>

#include "core/calendar.h"
#include "core/text.h"
#include "registry/kind.h"
#include "registry/tally.h"

#define TRANSFER_WORDS "approve|cancel|query|reject|request"
#define RESTORE_WORDS "report|request"
#define COLUMN_SIZE 32

typedef struct {
    const char *key, *column;
    int64_t n;
} count_t;

typedef struct {
    epp_arena_t arena;
    epp_map_t counts; /* of count_t: a few for each zone, and one for each of its registrars */
} sheet_t;

struct epp_activity_s {
    epp_repository_t *repository;
    sheet_t sheets[2], *counting, *writing;
    int64_t day;
    char month[EPP_MONTH_SIZE]; /* of that day */
};

static void
clear(sheet_t *sheet)
{
    epp_arena_free(&sheet->arena);
    *sheet = (sheet_t){.counts.arena = &sheet->arena};
}

epp_activity_t *
epp_activity_create(epp_repository_t *repository)
{
    epp_activity_t *activity = calloc(1, sizeof(*activity));

    if (activity != NULL) {
        activity->repository = repository;
        clear(activity->counting = &activity->sheets[0]);
        clear(activity->writing = &activity->sheets[1]);
    }

    return activity;
}

void
epp_activity_free(epp_activity_t *activity)
{
    if (activity != NULL) {
        clear(activity->counting);
        clear(activity->writing);
        free(activity);
    }
}

/* When memory is short, this one goes uncounted. */
static void
count_first(epp_activity_t *activity, const char *name, const char *zone, const char *registrar,
            const char *column)
{
    epp_arena_t *arena = &activity->counting->arena;
    jmp_buf escape;

    arena->escape = &escape;

    if (setjmp(escape) == 0) {
        count_t *count = epp_alloc(arena, sizeof(*count));

        *count = (count_t){epp_tally_key(arena, EPP_KEY_ACTIVITY, activity->month, zone, registrar),
                           epp_strdup(arena, column), 1};
        epp_map_add(&activity->counting->counts, epp_strdup(arena, name), count);
    }

    arena->escape = NULL;
}

static void
count(epp_activity_t *activity, const char *zone, const char *registrar, const char *column)
{
    char name[EPP_MONTH_SIZE + COLUMN_SIZE + EPP_NAME_SIZE + sizeof(epp_client_t)];
    int64_t now = epp_config_now(activity->repository->config);

    if (now / EPP_DAY != activity->day) {
        activity->day = now / EPP_DAY;
        epp_month_format(now, activity->month);
    }

    char *end = stpcpy(stpcpy(stpcpy(name, activity->month), column), ":");

    stpcpy(stpcpy(stpcpy(end, zone), ":"), registrar);

    count_t *known = epp_map_get(&activity->counting->counts, name);

    if (known != NULL) {
        known->n++;
    } else {
        count_first(activity, name, zone, registrar, column);
    }
}

void
epp_activity_lookup(epp_activity_t *activity, epp_lookup_service_t service, const char *name)
{
    const epp_config_t *config = activity->repository->config;

    if (epp_tally_is_kept(config)) {
        const epp_zone_t *zone = epp_zone_of(config, name);

        count(activity, zone != NULL ? zone->name : "", "",
              service == EPP_LOOKUP_RDAP ? "rdap-queries" : "whois-43-queries");
    }
}

/* False if ICANN has no column for such a command. */
static bool
name_column(const epp_command_t *cmd, char *column)
{
    const epp_request_t *request = cmd->request;
    bool restores = request != NULL && epp_streq(request->verb, epp_verb_names[EPP_RESTORE]);
    const char *kind = cmd->kind->name;
    const char *start = epp_streq(kind, "domain")    ? "srs-dom-"
                        : epp_streq(kind, "host")    ? "srs-host-"
                        : epp_streq(kind, "contact") ? "srs-cont-"
                                                     : NULL;

    if (start == NULL) {
        return false;
    }

    char *end = stpcpy(stpcpy(column, start), restores ? "rgp-restore" : cmd->name);

    if (!restores && cmd->verb != EPP_TRANSFER) {
        return true;
    }

    const char *op = restores ? request->op : epp_attribute(cmd->txn, cmd->verb_element, "op");

    if (epp_word_index(restores ? RESTORE_WORDS : TRANSFER_WORDS, op, strlen(op)) < 0) {
        return false;
    }

    stpcpy(stpcpy(end, "-"), op);

    return true;
}

/* Once for each zone that it names. It may have been refused before it was read. */
static void
count_in_zones(epp_activity_t *activity, const epp_command_t *cmd, const char *column)
{
    const epp_config_t *config = activity->repository->config;
    const char *zones[EPP_MAX_CHILDREN];
    size_t n = 0, seen = 0;

    for (const xmlNode *element = epp_child(cmd->element, "name");
         element != NULL && n < config->n_zones && seen++ < EPP_MAX_CHILDREN;
         element = cmd->verb == EPP_CHECK ? epp_sibling(element, "name") : NULL) {
        const char *name = seen == 1 && cmd->request != NULL && *cmd->request->name != '\0'
                               ? cmd->request->name
                               : epp_text_lower(cmd->txn->pool, epp_token(cmd->txn, element));
        const epp_zone_t *zone = epp_zone_of(config, name);

        if (zone != NULL && epp_text_find(zones, n, zone->name) < 0) {
            zones[n++] = zone->name;
            count(activity, zone->name, "", column);
        }
    }

    if (n > 0 && cmd->verb == EPP_CREATE) {
        count(activity, zones[0], cmd->session->client.id, "attempted-adds");
    }
}

static void
count_command(epp_txn_t *txn, const void *activity)
{
    const epp_command_t *cmd = txn->data;
    char column[COLUMN_SIZE];

    if (!name_column(cmd, column)) {
        return;
    }

    if (epp_streq(cmd->kind->name, "domain")) {
        count_in_zones((epp_activity_t *) activity, cmd, column);
    } else {
        count((epp_activity_t *) activity, "", "", column);
    }
}

void
epp_activity_command(epp_activity_t *activity, epp_txn_t *txn)
{
    const epp_command_t *cmd = txn->data;

    if (cmd->kind != NULL && epp_tally_is_kept(activity->repository->config)) {
        epp_txn_guard(txn, count_command, activity);
    }
}

bool
epp_activity_is_written(const epp_activity_t *activity)
{
    return activity->counting->counts.n + activity->writing->counts.n == 0;
}

static epp_result_t
write_sheet(epp_txn_t *txn, void *data)
{
    const sheet_t *sheet = data;

    for (uint32_t i = 0; i < sheet->counts.n && epp_tally_is_kept(txn->config); i++) {
        const count_t *count = sheet->counts.items[i].value;

        epp_txn_count(txn, count->key, count->column, count->n);
    }

    return EPP_OK;
}

epp_txn_t *
epp_activity_begin(epp_activity_t *activity)
{
    sheet_t *writing = activity->writing;

    if (writing->counts.n == 0) {
        activity->writing = activity->counting;
        activity->counting = writing;
    }

    return epp_txn_create(activity->repository, write_sheet, activity->writing);
}

/* A count is lost rather than doubled, and a damaged key must not hold up later months. */
void
epp_activity_end(epp_activity_t *activity, const epp_txn_t *txn)
{
    if (txn->result != EPP_COMMAND_FAILED || txn->damages > 0) {
        clear(activity->writing);
    }
}
