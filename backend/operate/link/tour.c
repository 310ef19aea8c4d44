/* The same work on each of many keys. */

#include "operate/link/tour.h"

#include <sys/param.h>

typedef struct {
    const epp_tour_t *tour;
    const char *const *keys;
    size_t n;
    void **found;
} batch_t;

static epp_result_t
step_all(epp_txn_t *txn, void *data)
{
    batch_t *batch = data;
    const epp_tour_t *tour = batch->tour;
    epp_result_t result = EPP_OK;

    batch->found = epp_calloc(txn->pool, batch->n * sizeof(*batch->found));

    for (size_t i = 0; i < batch->n; i++) {
        EPP_GATHER(result, tour->step(txn, batch->keys[i], tour->data, &batch->found[i]));
    }

    return result;
}

static epp_result_t
run_batch(epp_admin_t *admin, epp_tour_t *tour, const char *const *keys, size_t n)
{
    batch_t batch = {.tour = tour, .keys = keys, .n = n};

    EPP_TRY((tour->per_commit > 0 ? epp_admin_run : epp_admin_query)(admin, step_all, &batch));

    for (size_t i = 0; i < n; i++) {
        tour->found += batch.found[i] != NULL;

        if (batch.found[i] != NULL && tour->visit != NULL) {
            tour->visit(admin->last, batch.found[i], tour->data);
        }
    }

    return EPP_OK;
}

epp_result_t
epp_tour(epp_admin_t *admin, const char *const *keys, size_t n, void *data)
{
    epp_tour_t *tour = data;
    size_t size = tour->per_commit > 0 ? tour->per_commit : n;

    for (size_t first = 0; first < n; first += size) {
        EPP_TRY(run_batch(admin, tour, keys + first, MIN(n - first, size)));
    }

    tour->seen += n;

    if (tour->progress != NULL) {
        tour->progress(tour->what, tour->seen);
    }

    return EPP_OK;
}
