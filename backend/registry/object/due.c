/*
 * Draining the due set. Loading an object is what brings it up to now, so that is all there is to
 * do. Of workers that take the same slice only one commits it. That one goes on, and the others
 * stand back until their next turn. When nothing is due, what is unused is drained in the same way.
 */

#include <inttypes.h>
#include <stdlib.h>

#include "core/calendar.h"
#include "registry/object/object.h"
#include "registry/object/unused.h"

#define SLICE 32 /* objects; commands wait behind its commit */

/* A sorted set of work. A member is due at its score and the delay. */
typedef struct {
    const char *set;
    int64_t delay;
    epp_result_t (*visit)(epp_txn_t *txn, const char *key);
} agenda_t;

static void
reschedule(epp_txn_t *txn, const char *set, const char *key, int64_t when)
{
    if (when == 0) {
        epp_txn_write(txn, EPP_ARGS("ZREM", set, key));
    } else {
        epp_txn_write(txn, EPP_ARGS("ZADD", set, epp_format(txn->pool, "%" PRId64, when), key));
    }
}

static epp_result_t
bring_up_to_now(epp_txn_t *txn, const char *key)
{
    const char *name;
    const epp_kind_t *kind = epp_kind_of_key(key, &name);
    epp_object_t *object = NULL;

    if (kind == NULL) {
        return epp_fault(txn, "this release does not know its kind");
    }

    EPP_TRY(epp_object_get(txn, kind, name, &object));

    int64_t due = object != NULL ? epp_object_due(object) : 0;

    if (due == 0 || due > txn->now) {
        reschedule(txn, EPP_KEY_DUE, key, due);
        return EPP_OK;
    }

    return epp_object_find(txn, kind, name, &object);
}

/* Nothing may stay at the head of the set, or it would hold up all that is behind it. */
static epp_result_t
set_aside(epp_txn_t *txn, const agenda_t *agenda, const char *key)
{
    const char *why = txn->run.diagnosis != NULL ? txn->run.diagnosis : "refused";

    epp_txn_rollback(txn);
    reschedule(txn, agenda->set, key, txn->now + EPP_HOUR - agenda->delay);
    epp_txn_diagnose(txn, "%s is due, but must wait another hour: %s", key, why);

    return EPP_OK;
}

static epp_result_t
drain_slice(epp_txn_t *txn, const agenda_t *agenda, epp_due_t *due, bool *idle)
{
    epp_items_t head; /* key, time, key, time, … */
    epp_result_t result = EPP_OK;
    size_t n = 0, slice = txn->damages == 0 ? SLICE : 1;

    *due = (epp_due_t){.first = due->first};
    EPP_TRY(epp_txn_query(
        txn, EPP_PEEK,
        EPP_ARGS("ZRANGE", agenda->set, "0", epp_format(txn->pool, "%d", SLICE - 1), "WITHSCORES"),
        &head));

    for (; n < slice && 2 * n + 1 < head.n; n++) {
        int64_t late = txn->now - agenda->delay - strtoll(head.items[2 * n + 1].data, NULL, 10);

        if (late < 0) {
            break;
        }

        const char *key = head.items[2 * n].data;

        if (n == 0) {
            due->lag = late;
            due->outrun = due->first != NULL && !epp_streq(due->first, key);
            due->first = key;
        }

        if (due->outrun) {
            return EPP_OK;
        }

        epp_result_t brought =
            txn->damages < 2 ? agenda->visit(txn, key) : epp_fault(txn, "%s", txn->damage);

        if (brought == EPP_AGAIN) {
            result = brought;
        } else if (!epp_succeeded(brought)) {
            due->more = true;
            return set_aside(txn, agenda, key);
        }
    }

    due->more = n == slice;
    *idle = n == 0;

    return result;
}

static epp_result_t
drain(epp_txn_t *txn, void *data)
{
    const agenda_t timed = {EPP_KEY_DUE, 0, bring_up_to_now};
    const agenda_t unused = {EPP_KEY_IDLE, txn->config->policy.delete_unused, epp_unused_delete};
    epp_due_t *due = data;
    bool idle = false;
    epp_result_t result = drain_slice(txn, &timed, due, &idle);

    /* Until a reset has reached all objects, the set may have times from long ago. */
    if (result != EPP_OK || unused.delay == 0 || *txn->config->record->idle_reset != '\0') {
        return result;
    }

    if (!idle) {
        due->more = !due->outrun;
        return EPP_OK;
    }

    result = drain_slice(txn, &unused, due, &idle);
    due->lag = 0; /* nobody waits for this */

    return result;
}

epp_txn_t *
epp_due_begin(epp_repository_t *repository, epp_due_t *due)
{
    *due = (epp_due_t){0};

    epp_txn_t *txn = epp_txn_create(repository, drain, due);

    /* If the slice meets a damaged key, its head is tried alone, and then set aside. */
    if (txn != NULL) {
        txn->spare_commits = 2;
    }

    return txn;
}
