/*
 * Draining the due set. Loading an object is what brings it up to now, so that is all there is to
 * do. Workers that take the same slice conflict, and only one of them commits it.
 */

#include <inttypes.h>
#include <stdlib.h>

#include "core/calendar.h"
#include "object/object.h"

#define SLICE 32 /* objects; commands wait behind its commit */

static void
reschedule(epp_txn_t *txn, const char *key, int64_t when)
{
    if (when == 0) {
        epp_txn_write(txn, EPP_ARGS("ZREM", EPP_KEY_DUE, key));
    } else {
        epp_txn_write(txn,
                      EPP_ARGS("ZADD", EPP_KEY_DUE, epp_format(txn->pool, "%" PRId64, when), key));
    }
}

/* Nothing may stay at the head of the set, or it would hold up all that is behind it. */
static epp_result_t
bring_up_to_now(epp_txn_t *txn, const char *key)
{
    const char *name;
    const epp_kind_t *kind = epp_kind_of_key(key, &name);
    epp_object_t *object = NULL;
    epp_result_t result =
        kind != NULL ? epp_object_get(txn, kind, name, &object) : EPP_COMMAND_FAILED;

    if (result == EPP_COMMAND_FAILED) { /* damaged, or of a newer release */
        reschedule(txn, key, txn->now + EPP_HOUR);
        return EPP_OK;
    }

    EPP_TRY(result);

    int64_t due = object != NULL ? epp_object_due(object) : 0;

    if (due == 0 || due > txn->now) {
        reschedule(txn, key, due);
        return EPP_OK;
    }

    return epp_object_find(txn, kind, name, &object);
}

static epp_result_t
drain(epp_txn_t *txn, void *data)
{
    epp_due_t *due = data;
    epp_items_t head; /* key, time, key, time, … */
    epp_result_t result = EPP_OK;
    size_t n = 0;

    *due = (epp_due_t){0};
    EPP_TRY(epp_txn_query(
        txn, EPP_PEEK,
        EPP_ARGS("ZRANGE", EPP_KEY_DUE, "0", epp_format(txn->pool, "%d", SLICE - 1), "WITHSCORES"),
        &head));

    for (; 2 * n + 1 < head.n; n++) {
        int64_t late = txn->now - strtoll(head.items[2 * n + 1].data, NULL, 10);

        if (late < 0) {
            break;
        }

        due->lag = n == 0 ? late : due->lag;
        EPP_GATHER(result, bring_up_to_now(txn, head.items[2 * n].data));
    }

    due->more = n == SLICE;

    return result;
}

epp_txn_t *
epp_due_begin(epp_repository_t *repository, epp_due_t *due)
{
    *due = (epp_due_t){0};

    return epp_txn_create(repository, drain, due);
}
