/* Counting objects. No counter is kept: every create would pay, and a host follows its domain. */

#include "operate/census.h"

#include "operate/link/tour.h"
#include "registry/object/object.h"

typedef struct {
    const epp_census_t *census;
    size_t *counts; /* in the order of the kinds */
} pass_t;

static epp_result_t
read_object(epp_txn_t *txn, const char *key, void *data, void **found)
{
    const char *name;
    const epp_kind_t *kind = strchr(key, ':') != NULL ? epp_kind_of_key(key, &name) : NULL;
    epp_object_t *object = NULL;

    (void) data;
    EPP_TRY(kind != NULL ? epp_object_find(txn, kind, name, &object) : EPP_OK);
    *found = object;

    return EPP_OK;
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

static void
count_object(const epp_txn_t *txn, const void *object, void *data)
{
    const pass_t *pass = data;

    if (pass->census->belongs(txn->config, object, pass->census->owner)) {
        pass->counts[place_of(epp_kind_of(object))]++;
    }
}

/* The tour's own progress would count the keys of indexes too. */
static epp_result_t
count_batch(epp_admin_t *admin, const char *const *keys, size_t n, void *data)
{
    epp_tour_t *tour = data;
    const pass_t *pass = tour->data;

    EPP_TRY(epp_tour(admin, keys, n, tour));

    if (pass->census->progress != NULL) {
        pass->census->progress("objects", tour->found);
    }

    return EPP_OK;
}

epp_result_t
epp_census_take(epp_admin_t *admin, const epp_census_t *census)
{
    epp_arena_t arena = {0};
    size_t kinds = place_of(NULL);
    pass_t pass = {.census = census, .counts = epp_calloc(&arena, kinds * sizeof(size_t))};
    epp_tour_t tour = {.step = read_object, .visit = count_object, .data = &pass};
    epp_result_t result = epp_admin_scan(admin, "", count_batch, &tour);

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
