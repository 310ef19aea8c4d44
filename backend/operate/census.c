/* Counting objects. No counter is kept: every create would pay, and a host follows its domain. */

#include "operate/census.h"

#include "registry/object/object.h"

typedef struct {
    const epp_census_t *census;
    size_t seen, *counts; /* in the order of the kinds */

    /* One batch. */
    const char *const *keys;
    size_t n;
    epp_object_t **objects;
} pass_t;

static epp_result_t
read_batch(epp_txn_t *txn, void *data)
{
    pass_t *pass = data;
    epp_result_t result = EPP_OK;

    pass->objects = epp_calloc(txn->pool, pass->n * sizeof(epp_object_t *));

    for (size_t i = 0; i < pass->n; i++) {
        const char *name;
        const epp_kind_t *kind =
            strchr(pass->keys[i], ':') != NULL ? epp_kind_of_key(pass->keys[i], &name) : NULL;

        if (kind != NULL) {
            EPP_GATHER(result, epp_object_find(txn, kind, name, &pass->objects[i]));
        }
    }

    return result;
}

static size_t
place_of(const epp_kind_t *kind)
{
    size_t place = 0;

    while (epp_kinds[place] != kind) {
        place++;
    }

    return place;
}

static epp_result_t
count_batch(epp_admin_t *admin, const char *const *keys, size_t n, void *data)
{
    pass_t *pass = data;
    const epp_census_t *census = pass->census;

    pass->keys = keys;
    pass->n = n;
    EPP_TRY(epp_admin_query(admin, read_batch, pass));

    for (size_t i = 0; i < n; i++) {
        const epp_object_t *object = pass->objects[i];

        pass->seen += object != NULL;

        if (object != NULL && census->belongs(admin->last->config, object, census->owner)) {
            pass->counts[place_of(epp_kind_of(object))]++;
        }
    }

    if (census->progress != NULL) {
        census->progress("objects", pass->seen);
    }

    return EPP_OK;
}

epp_result_t
epp_census_take(epp_admin_t *admin, const epp_census_t *census)
{
    epp_arena_t arena = {0};
    size_t kinds = place_of(NULL);
    pass_t pass = {.census = census, .counts = epp_calloc(&arena, kinds * sizeof(size_t))};
    epp_result_t result = epp_admin_scan(admin, "", count_batch, &pass);

    for (size_t i = 0; i < kinds && result == EPP_OK; i++) {
        census->report(epp_kinds[i]->name, pass.counts[i], census->data);
    }

    epp_arena_free(&arena);

    return result;
}

static bool
is_sponsored(const epp_config_t *config, const epp_object_t *object, const char *registrar)
{
    (void) config;

    return epp_streq(object->sponsor, registrar);
}

static epp_result_t
check_registrar(epp_txn_t *txn, void *id)
{
    epp_registrar_view_t view;

    return epp_registrar_view(txn, id, &view);
}

epp_result_t
epp_admin_count_objects(epp_admin_t *admin, const char *registrar, epp_progress_pt progress,
                        epp_count_pt report, void *data)
{
    EPP_TRY(epp_admin_query(admin, check_registrar, (void *) registrar));

    return epp_census_take(admin, &(epp_census_t){registrar, is_sponsored, progress, report, data});
}
