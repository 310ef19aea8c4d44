/* The operator's look at objects. */

#include "core/text.h"
#include "operate/link/tour.h"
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
} viewer_t;

static epp_result_t
read_view(epp_txn_t *txn, const char *key, void *data, void **view)
{
    const char *name;
    const epp_kind_t *kind = epp_kind_of_key(key, &name);
    epp_object_t *object = NULL;

    (void) data;

    if (kind != NULL) {
        EPP_TRY(epp_object_find(txn, kind, name, &object));
    }

    if (object == NULL) {
        return EPP_OK;
    }

    *view = epp_alloc(txn->pool, sizeof(epp_view_t));

    return epp_view_of(txn, object, *view);
}

static void
show_view(const epp_txn_t *txn, const void *view, void *data)
{
    const viewer_t *viewer = data;

    (void) txn;
    viewer->visit(view, viewer->data);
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
    epp_tour_t tour = {.step = read_view, .visit = show_view, .data = &(viewer_t){visit, data}};
    char prefix[32];

    EPP_TRY(epp_admin_query(admin, check_kind, (void *) kind));
    snprintf(prefix, sizeof(prefix), "%s:", kind);

    return epp_admin_scan(admin, prefix, epp_tour, &tour);
}

epp_result_t
epp_admin_each_review(epp_admin_t *admin, epp_view_pt visit, void *data)
{
    epp_tour_t tour = {.step = read_view, .visit = show_view, .data = &(viewer_t){visit, data}};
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

        result = epp_tour(admin, keys, n, &tour);
        freeReplyObject(reply);
    }

    return result;
}
