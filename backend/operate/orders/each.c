/* An order on many objects. Only those that it concerns are in a commit, so few others conflict. */

#include <sys/param.h>

#include "operate/orders/order.h"

#define BATCH 100 /* objects in a commit; commands wait behind it */
#define LOOK 1000 /* objects in a query */

/* The names that a transaction works on, and those that the query has picked. */
typedef struct {
    epp_each_t *each;
    const char *const *names;
    size_t n, n_picked;
    const char *picked[LOOK];
} look_t;

static epp_result_t
pick_one(epp_txn_t *txn, look_t *look, const char *name)
{
    const epp_each_t *each = look->each;
    epp_object_t *object = NULL;

    if (each->may_concern == NULL || each->may_concern(name, each->data)) {
        EPP_TRY(epp_object_get(txn, each->kind, name, &object));
    }

    if (object != NULL && each->concerns(object, each->data)) {
        look->picked[look->n_picked++] = name;
    }

    return EPP_OK;
}

static epp_result_t
pick(epp_txn_t *txn, void *data)
{
    look_t *look = data;
    epp_result_t result = EPP_OK;

    look->n_picked = 0;

    for (size_t i = 0; i < look->n; i++) {
        EPP_GATHER(result, pick_one(txn, look, look->names[i]));
    }

    return result;
}

static epp_result_t
change_one(epp_txn_t *txn, const epp_each_t *each, const char *name)
{
    epp_object_t *object;

    EPP_TRY(epp_object_find(txn, each->kind, name, &object));

    return object != NULL ? each->change(txn, object, each->data) : EPP_OK;
}

static epp_result_t
change(epp_txn_t *txn, void *data)
{
    const look_t *look = data;
    epp_result_t result = EPP_OK;

    for (size_t i = 0; i < look->n; i++) {
        EPP_GATHER(result, change_one(txn, look->each, look->names[i]));
    }

    return result;
}

static epp_result_t
change_picked(epp_admin_t *admin, look_t *look)
{
    const epp_each_t *each = look->each;

    for (size_t first = 0; first < look->n_picked; first += BATCH) {
        look->names = look->picked + first;
        look->n = MIN(look->n_picked - first, BATCH);
        EPP_TRY(epp_order_run(admin, each->order, change, look));

        if (each->changed != NULL) {
            each->changed(admin->last, each->data);
        }
    }

    return EPP_OK;
}

epp_result_t
epp_order_each_of(epp_admin_t *admin, epp_each_t *each, const char *const *names, size_t n)
{
    for (size_t first = 0; first < n; first += LOOK) {
        look_t look = {.each = each, .names = names + first, .n = MIN(n - first, LOOK)};
        char what[32];

        each->seen += look.n;
        EPP_TRY(epp_admin_query(admin, pick, &look));
        EPP_TRY(change_picked(admin, &look));

        snprintf(what, sizeof(what), "%ss looked at", each->kind->name);
        each->progress(what, each->seen);
    }

    return EPP_OK;
}

static epp_result_t
take_keys(epp_admin_t *admin, const char *const *keys, size_t n, void *data)
{
    epp_each_t *each = data;
    epp_arena_t arena = {0};
    const char **names = epp_alloc(&arena, n * sizeof(*names));

    for (size_t i = 0; i < n; i++) {
        names[i] = keys[i] + strlen(each->kind->name) + 1;
    }

    epp_result_t result = epp_order_each_of(admin, each, names, n);

    epp_arena_free(&arena);

    return result;
}

epp_result_t
epp_order_each(epp_admin_t *admin, epp_each_t *each)
{
    char prefix[32];

    snprintf(prefix, sizeof(prefix), "%s:", each->kind->name);

    return epp_admin_sweep(admin, prefix, take_keys, each);
}
