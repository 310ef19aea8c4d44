/* The operator's look at objects. */

#include "core/text.h"
#include "operate/link/admin.h"
#include "operate/objects.h"
#include "registry/object/object.h"
#include "registry/object/status.h"

#define REVIEW_BATCH 200

epp_result_t
epp_brief_view_of(epp_txn_t *txn, const epp_object_t *object, epp_view_t *view)
{
    const epp_status_t **statuses;
    size_t n = 0;

    EPP_TRY(epp_status_list(txn, object, &statuses));

    while (statuses[n] != NULL) {
        n++;
    }

    *view = (epp_view_t){
        .kind = epp_kind_of(object)->name,
        .roid = epp_object_roid(txn, object),
        .record = object,
        .statuses = epp_calloc(txn->pool, (n + 1) * sizeof(*view->statuses)),
        .grace = epp_calloc(txn->pool, sizeof(*view->grace)),
    };

    for (size_t i = 0; i < n; i++) {
        view->statuses[i] = statuses[i]->value;
    }

    return EPP_OK;
}

epp_result_t
epp_view_of(epp_txn_t *txn, const epp_object_t *object, epp_view_t *view)
{
    const epp_kind_t *kind = epp_kind_of(object);
    epp_object_t *copy = epp_record_copy(txn->pool, object);

    EPP_TRY(epp_brief_view_of(txn, copy, view));

    return kind->present != NULL ? kind->present(txn, copy, view) : EPP_OK;
}

epp_result_t
epp_object_view(epp_txn_t *txn, const char *kind, const char *name, epp_view_t *view)
{
    epp_object_t *object;

    txn->read_only = true;
    EPP_TRY(epp_object_lookup(txn, kind, name, &object));

    return epp_view_of(txn, object, view);
}

typedef struct {
    epp_view_pt visit;
    void *data;
    const char *const *keys;
    size_t n_keys, n_views;
    epp_view_t *views;
} tour_t;

static epp_result_t
add_view(epp_txn_t *txn, tour_t *tour, const char *key)
{
    const char *name;
    const epp_kind_t *kind = epp_kind_of_key(key, &name);
    epp_object_t *object = NULL;

    if (kind != NULL) {
        EPP_TRY(epp_object_find(txn, kind, name, &object));
    }

    return object != NULL ? epp_view_of(txn, object, &tour->views[tour->n_views++]) : EPP_OK;
}

static epp_result_t
view_batch(epp_txn_t *txn, void *data)
{
    tour_t *tour = data;
    epp_result_t result = EPP_OK;

    tour->views = epp_alloc(txn->pool, tour->n_keys * sizeof(*tour->views));
    tour->n_views = 0;

    for (size_t i = 0; i < tour->n_keys; i++) {
        EPP_GATHER(result, add_view(txn, tour, tour->keys[i]));
    }

    return result;
}

static epp_result_t
visit_batch(epp_admin_t *admin, const char *const *keys, size_t n, void *data)
{
    tour_t *tour = data;

    tour->keys = keys;
    tour->n_keys = n;
    EPP_TRY(epp_admin_query(admin, view_batch, tour));

    for (size_t i = 0; i < tour->n_views; i++) {
        tour->visit(&tour->views[i], tour->data);
    }

    return EPP_OK;
}

static epp_result_t
check_kind(epp_txn_t *txn, void *name)
{
    const epp_kind_t *kind;

    return epp_require_kind(txn, name, &kind);
}

epp_result_t
epp_admin_each(epp_admin_t *admin, const char *kind, epp_view_pt visit, void *data)
{
    char prefix[32];

    EPP_TRY(epp_admin_query(admin, check_kind, (void *) kind));
    snprintf(prefix, sizeof(prefix), "%s:", kind);

    return epp_admin_scan(admin, prefix, visit_batch, &(tour_t){.visit = visit, .data = data});
}

epp_result_t
epp_admin_each_review(epp_admin_t *admin, epp_view_pt visit, void *data)
{
    tour_t tour = {.visit = visit, .data = data};
    const char *keys[REVIEW_BATCH];
    epp_result_t result = EPP_OK;
    size_t n = REVIEW_BATCH;

    for (long long first = 0; n == REVIEW_BATCH && epp_succeeded(result); first += REVIEW_BATCH) {
        redisReply *reply =
            epp_admin_command(admin, "ZRANGE %s" EPP_KEY_REVIEWS " %lld %lld",
                              admin->repository->tag, first, first + REVIEW_BATCH - 1);

        if (reply == NULL) {
            return EPP_COMMAND_FAILED;
        }

        for (n = 0; n < reply->elements; n++) {
            keys[n] = reply->element[n]->str;
        }

        result = visit_batch(admin, keys, n, &tour);
        freeReplyObject(reply);
    }

    return result;
}
