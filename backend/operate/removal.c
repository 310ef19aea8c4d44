/*
 * Removing a registrar or a zone. Only a pass over the objects shows that it is empty, and that is
 * no snapshot. So it is closed first to all that could fill it, and opened again if it is not empty
 * after all. The mark names the removal that set it, which alone may act on it.
 */

#include "core/text.h"
#include "operate/census.h"
#include "operate/configure.h"
#include "registry/object/object.h"
#include "registry/registrar/registrar.h"

#define LAST_OF_BATCH "199" /* messages */

typedef struct removal_s removal_t;

/* What is removed, as one run of a handler has it. */
typedef struct {
    const char **mark;
    epp_registrar_t *registrar;
    Epp__Config *config;
    size_t zone; /* its place in that */
} subject_t;

typedef struct {
    epp_result_t (*open)(epp_txn_t *txn, const char *name, subject_t *subject);
    /* Refuses for any cause but its objects. */
    epp_result_t (*check)(epp_txn_t *txn, const char *name);
    epp_result_t (*drop)(epp_txn_t *txn, removal_t *removal, subject_t *subject);
    const char *advice; /* if it has objects */
} way_t;

struct removal_s {
    const way_t *way;
    epp_census_t census; /* its owner is what is removed */
    epp_arena_t arena;
    epp_buffer_t found; /* as "3 domains, 1 host" */
    const char *mark;
    bool was_closed, done;
};

static epp_result_t
save(epp_txn_t *txn, const subject_t *subject)
{
    if (subject->config != NULL) {
        return epp_config_save(txn, subject->config);
    }

    epp_registrar_enrol(txn, subject->registrar);
    epp_config_touch(txn);

    return EPP_OK;
}

static epp_result_t
look(epp_txn_t *txn, void *data)
{
    removal_t *removal = data;
    subject_t subject;

    EPP_TRY(removal->way->open(txn, removal->census.owner, &subject));
    EPP_TRY(epp_require_migrated(txn, "A removal"));

    /* What a killed removal has closed must come to one of the two ends. */
    removal->was_closed = **subject.mark != '\0';

    return removal->was_closed ? EPP_OK : removal->way->check(txn, removal->census.owner);
}

static epp_result_t
close_off(epp_txn_t *txn, void *data)
{
    const removal_t *removal = data;
    subject_t subject;

    EPP_TRY(removal->way->open(txn, removal->census.owner, &subject));
    *subject.mark = removal->mark;

    return save(txn, &subject);
}

static epp_result_t
open_own(epp_txn_t *txn, const removal_t *removal, subject_t *subject)
{
    EPP_TRY(removal->way->open(txn, removal->census.owner, subject));

    return epp_streq(*subject->mark, removal->mark)
               ? EPP_OK
               : epp_refuse(txn, EPP_USE_ERROR, NULL, NULL, "Another removal of %s has taken over",
                            removal->census.owner);
}

static epp_result_t
reopen(epp_txn_t *txn, void *removal)
{
    subject_t subject;

    EPP_TRY(open_own(txn, removal, &subject));
    *subject.mark = "";

    return save(txn, &subject);
}

static epp_result_t
drop(epp_txn_t *txn, void *data)
{
    removal_t *removal = data;
    subject_t subject;

    EPP_TRY(open_own(txn, removal, &subject));
    EPP_TRY(removal->way->check(txn, removal->census.owner));
    EPP_TRY(removal->way->drop(txn, removal, &subject));

    return removal->done ? save(txn, &subject) : EPP_OK;
}

static void
note_found(const char *kind, size_t count, void *data)
{
    epp_buffer_t *found = data;

    if (count > 0) {
        epp_buffer_add_text(found,
                            epp_format(found->arena, "%s%zu %s%s", found->len > 0 ? ", " : "",
                                       count, kind, count > 1 ? "s" : ""));
    }
}

static epp_result_t
require_empty(epp_admin_t *admin, removal_t *removal)
{
    EPP_TRY(epp_census_take(admin, &removal->census));

    return removal->found.len == 0
               ? EPP_OK
               : epp_admin_fail(admin, EPP_ASSOCIATION_PROHIBITS, "%s still has %s%s",
                                removal->census.owner, epp_buffer_text(&removal->found),
                                removal->way->advice);
}

static epp_result_t
remove_closed(epp_admin_t *admin, removal_t *removal)
{
    EPP_TRY(require_empty(admin, removal));

    do {
        EPP_TRY(epp_admin_run(admin, drop, removal));
    } while (!removal->done);

    return EPP_OK;
}

static epp_result_t
take_steps(epp_admin_t *admin, removal_t *removal)
{
    char why[EPP_ERROR_SIZE];

    /* A slip of the operator's must not stop anybody, even for the length of a pass. */
    EPP_TRY(epp_admin_query(admin, look, removal));
    EPP_TRY(removal->was_closed ? EPP_OK : require_empty(admin, removal));
    EPP_TRY(epp_admin_run(admin, close_off, removal));

    epp_result_t result = remove_closed(admin, removal);

    if (result != EPP_OK) {
        memcpy(why, admin->error, sizeof(why));
        epp_admin_run(admin, reopen, removal);
        memcpy(admin->error, why, sizeof(why));
    }

    return result;
}

static epp_result_t
run_removal(epp_admin_t *admin, const way_t *way, epp_census_t census)
{
    removal_t removal = {.way = way, .census = census, .found.arena = &removal.arena};

    removal.mark = epp_unique_id(admin->repository, &removal.arena, 'T');
    removal.census.report = note_found;
    removal.census.data = &removal.found;

    epp_result_t result = take_steps(admin, &removal);

    epp_arena_free(&removal.arena);

    return result;
}

/* ---- A registrar ---- */

static epp_result_t
open_registrar(epp_txn_t *txn, const char *id, subject_t *subject)
{
    epp_registrar_t *registrar;

    EPP_TRY(epp_registrar_require(txn, id, &registrar));
    *subject = (subject_t){.mark = &registrar->closed_by, .registrar = registrar};

    return EPP_OK;
}

static epp_result_t
check_registrar(epp_txn_t *txn, const char *id)
{
    int64_t balance;

    EPP_TRY(epp_txn_query_number(txn, EPP_RELY, EPP_ARGS("HGET", EPP_KEY_BALANCES, id), &balance));

    return balance == 0
               ? EPP_OK
               : epp_refuse(txn, EPP_ASSOCIATION_PROHIBITS, NULL, NULL,
                            "%s has a balance of %s; bring it to zero with \"registrar deposit\"",
                            id, epp_amount_text(txn, balance));
}

/* Its messages go one by one, which a snapshot can follow. Its ledger and its details stay. */
static epp_result_t
drop_registrar(epp_txn_t *txn, removal_t *removal, subject_t *subject)
{
    epp_registrar_t *registrar = subject->registrar;
    const char *queue = epp_key(txn, EPP_KEY_QUEUE, registrar->id);
    epp_items_t messages;

    EPP_TRY(epp_txn_query(txn, EPP_RELY, EPP_ARGS("ZRANGE", queue, "0", LAST_OF_BATCH), &messages));

    for (size_t i = 0; i < messages.n; i++) {
        epp_txn_write_bytes(txn, EPP_ARGS("ZREM", queue), messages.items[i]);
    }

    if ((removal->done = messages.n == 0)) {
        registrar->password = NULL;
        registrar->n_certificates = registrar->n_expiries = 0;
        registrar->closed_by = "";
        registrar->removed_at = txn->now;
        epp_txn_journal(txn, "remove", "registrar", registrar->id)->registrar = registrar->id;
    }

    return EPP_OK;
}

static bool
involves(const epp_config_t *config, const epp_object_t *object, const char *id)
{
    (void) config;

    return epp_streq(object->sponsor, id)
           || (epp_transfer_is_pending(object) && epp_streq(object->transfer->gaining, id))
           || (object->review != NULL && epp_streq(object->review->registrar, id));
}

epp_result_t
epp_admin_remove_registrar(epp_admin_t *admin, const char *id, epp_progress_pt progress)
{
    static const way_t way = {
        open_registrar, check_registrar, drop_registrar,
        ", counting those that it has asked for; see \"registrar move\" and \"transfer cancel\""};

    return run_removal(admin, &way,
                       (epp_census_t){.owner = id, .belongs = involves, .progress = progress});
}

/* ---- A zone ---- */

static epp_result_t
open_zone(epp_txn_t *txn, const char *name, subject_t *subject)
{
    const Epp__Zone *zone;

    EPP_TRY(epp_zone_get(txn, name, &zone));
    *subject = (subject_t){.config = epp_config_edit(txn)};

    while (!epp_streq(subject->config->zones[subject->zone]->name, zone->name)) {
        subject->zone++;
    }

    subject->mark = &subject->config->zones[subject->zone]->closed_by;

    return EPP_OK;
}

/* To strike it from a registrar's zones could leave none, and that stands for all. */
static epp_result_t
require_unnamed(epp_txn_t *txn, const char *id, const char *zone)
{
    epp_registrar_t *registrar;

    EPP_TRY(epp_registrar_require(txn, id, &registrar));

    for (const char **name = epp_registrar_zones(txn, registrar); *name != NULL; name++) {
        if (epp_streq(*name, zone)) {
            return epp_refuse(txn, EPP_ASSOCIATION_PROHIBITS, NULL, NULL,
                              "%s is among the zones of %s; change them with \"registrar set\"",
                              zone, id);
        }
    }

    return EPP_OK;
}

static epp_result_t
check_zone(epp_txn_t *txn, const char *name)
{
    epp_result_t result = EPP_OK;
    const Epp__Zone *zone;
    const char **ids;

    EPP_TRY(epp_zone_get(txn, name, &zone));

    if (zone->reserved != NULL || zone->premium != NULL) {
        const char *list = zone->reserved != NULL ? "reserved" : "premium";

        return epp_refuse(txn, EPP_ASSOCIATION_PROHIBITS, NULL, NULL,
                          "%s has %s names; remove them with \"%s clear\"", zone->name, list, list);
    }

    if (zone->n_idn_tables > 0 || zone->idn_pending != NULL) {
        return epp_refuse(txn, EPP_ASSOCIATION_PROHIBITS, NULL, NULL,
                          "%s has IDN tables; remove them with \"idn remove\"", zone->name);
    }

    EPP_TRY(epp_registrar_ids(txn, &ids));

    for (; *ids != NULL; ids++) {
        EPP_GATHER(result, require_unnamed(txn, *ids, zone->name));
    }

    return result;
}

/* Hosts that were older than the zone now lie under the zone above it, or under none. */
static epp_result_t
drop_zone(epp_txn_t *txn, removal_t *removal, subject_t *subject)
{
    Epp__Config *config = subject->config;

    epp_txn_journal(txn, "remove", "zone", config->zones[subject->zone]->name);
    EPP_REMOVE(config, zones, subject->zone);

    for (size_t i = 0; i < config->n_zones; i++) {
        config->zones[i]->adopting = true;
    }

    removal->done = true;

    return EPP_OK;
}

static bool
lies_in(const epp_config_t *config, const epp_object_t *object, const char *name)
{
    const char *domain = object->application != NULL ? object->application->name
                         : object->domain != NULL    ? object->name
                                                     : NULL;
    const epp_zone_t *zone = domain != NULL ? epp_zone_of(config, domain) : NULL;

    return zone != NULL && strcasecmp(zone->name, name) == 0;
}

epp_result_t
epp_admin_remove_zone(epp_admin_t *admin, const char *name, epp_progress_pt progress)
{
    static const way_t way = {open_zone, check_zone, drop_zone, "; see \"domain list --zone\""};

    return run_removal(admin, &way,
                       (epp_census_t){.owner = name, .belongs = lies_in, .progress = progress});
}
