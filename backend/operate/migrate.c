/*
 * Bringing what is stored in line with a newer format, or with a new zone, while the registry
 * serves. The configuration says that there is work first, and that it is done last. In between,
 * every save keeps its own object right, so one pass is enough, and a killed one can be repeated.
 */

#include "core/text.h"
#include "mappings/host/host.h"
#include "operate/configure.h"
#include "operate/link/tour.h"
#include "registry/object/unused.h"

#define BATCH 100 /* objects in a commit */

typedef struct {
    epp_tour_t tour;
    bool raises; /* the format, if that is older */

    /* The work, as the configuration had it at the start. */
    bool indexes;
    const char *idle_reset;
    epp_arena_t arena;
    epp_names_t zones;
} migration_t;

static bool
is_adopting(const Epp__Config *config)
{
    for (size_t i = 0; i < config->n_zones; i++) {
        if (config->zones[i]->adopting) {
            return true;
        }
    }

    return false;
}

const char *
epp_migration_waiting(const epp_txn_t *txn)
{
    const Epp__Config *config = txn->config->record;

    return config->format < EPP_FORMAT   ? "the repository has an older format, without its indexes"
           : config->migrating           ? "a migration has not finished"
           : *config->idle_reset != '\0' ? "a change of delete-unused has not reached all objects"
           : is_adopting(config) ? "the hosts of a new zone are not all under its domains yet"
                                 : NULL;
}

static epp_result_t
begin(epp_txn_t *txn, void *data)
{
    migration_t *migration = data;
    Epp__Config *config = epp_config_edit(txn);
    bool raises = migration->raises && config->format < EPP_FORMAT;

    migration->indexes = migration->raises && (raises || config->migrating);
    migration->idle_reset = epp_strdup(&migration->arena, config->idle_reset);
    migration->zones.n_names = 0;

    for (size_t i = 0; i < config->n_zones; i++) {
        config->zones[i]->adopting |= raises;

        if (config->zones[i]->adopting) {
            EPP_PUSH(&migration->arena, &migration->zones, names,
                     epp_strdup(&migration->arena, config->zones[i]->name));
        }
    }

    if (!raises) {
        return EPP_OK;
    }

    /* From this commit on, an older release refuses the repository. */
    epp_txn_journal(txn, "migrate", "repository", txn->repository->id)->detail =
        epp_format(txn->pool, "from format %u to %d", config->format, EPP_FORMAT);
    config->format = EPP_FORMAT;
    config->migrating = true;
    config->counted_from_at = txn->now;

    return epp_config_save(txn, config);
}

static epp_result_t
adopt(epp_txn_t *txn, epp_object_t *host)
{
    const char *before = host->host->parent;

    EPP_TRY(epp_host_adopt(txn, host));

    if (epp_streq(before, host->host->parent)) {
        return EPP_OK;
    }

    epp_object_journal(txn, host, "adopt", 0)->detail = host->host->parent;

    return epp_object_save(txn, host);
}

static epp_result_t
migrate_object(epp_txn_t *txn, const char *key, void *data, void **found)
{
    const migration_t *migration = data;
    const char *name;
    const epp_kind_t *kind = epp_kind_of_key(key, &name);
    epp_object_t *object;

    (void) found;
    EPP_TRY(epp_object_get(txn, kind, name, &object));

    if (object != NULL && migration->indexes) {
        epp_footprint_catch_up(txn, object);
    }

    if (object != NULL && *migration->idle_reset != '\0') {
        epp_idle_reset(txn, object);
    }

    return object != NULL && object->host != NULL ? adopt(txn, object) : EPP_OK;
}

/* A zone that was added meanwhile is left to the one who added it. */
static epp_result_t
finish(epp_txn_t *txn, void *data)
{
    const migration_t *migration = data;
    Epp__Config *config = epp_config_edit(txn);

    config->migrating &= !migration->indexes;

    if (epp_streq(config->idle_reset, migration->idle_reset)) {
        config->idle_reset = "";
    }

    for (size_t i = 0; i < config->n_zones; i++) {
        config->zones[i]->adopting &=
            epp_text_find(migration->zones.names, migration->zones.n_names, config->zones[i]->name)
            < 0;
    }

    return epp_config_save(txn, config);
}

static epp_result_t
migrate(epp_admin_t *admin, migration_t *migration)
{
    EPP_TRY(epp_admin_run(admin, begin, migration));

    bool resets = *migration->idle_reset != '\0';

    if (!migration->indexes && !resets && migration->zones.n_names == 0) {
        return EPP_OK;
    }

    for (const epp_kind_t *const *kind = epp_kinds; *kind != NULL; kind++) {
        if (migration->indexes || (resets && (*kind)->linkable) || *kind == &epp_host_kind) {
            EPP_TRY(epp_admin_scan(admin, epp_concat(&migration->arena, (*kind)->name, ":"),
                                   epp_tour, &migration->tour));
        }
    }

    return epp_admin_run(admin, finish, migration);
}

static epp_result_t
run(epp_admin_t *admin, migration_t *migration, epp_progress_pt progress)
{
    migration->tour = (epp_tour_t){.step = migrate_object,
                                   .data = migration,
                                   .per_commit = BATCH,
                                   .progress = progress,
                                   .what = "objects"};

    epp_result_t result = migrate(admin, migration);

    epp_arena_free(&migration->arena);

    return result;
}

epp_result_t
epp_admin_migrate(epp_admin_t *admin, epp_progress_pt progress, size_t *objects)
{
    migration_t migration = {.raises = true};
    epp_result_t result = run(admin, &migration, progress);

    *objects = migration.tour.seen;

    return result;
}

epp_result_t
epp_admin_adopt_hosts(epp_admin_t *admin, epp_progress_pt progress)
{
    return run(admin, &(migration_t){0}, progress);
}
