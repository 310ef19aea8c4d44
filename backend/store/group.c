/*
 * Group commit. Transactions that cannot affect each other go to Redis as one, so what they share
 * is checked once, and a counter that they all change is changed once. If that commit is turned
 * down or runs out of time, nothing has happened, and each is sent alone to learn its own fate.
 */

#include "store/exchange.h"

#define MAX_MEMBER_SIZE 8192 /* bytes of its own request; a large one gains nothing */

typedef struct {
    size_t n;
    epp_txn_t *members[EPP_GROUP_SIZE];
} group_t;

static bool
is_written(const epp_txn_t *txn, const epp_record_slot_t *slot)
{
    return slot->generation == txn->generation && slot->written;
}

static bool
is_touched(const epp_txn_t *txn, const epp_record_slot_t *slot)
{
    return slot->read.relied == txn->generation || is_written(txn, slot);
}

static bool
records_agree(const epp_txn_t *group, const epp_txn_t *txn)
{
    for (uint32_t i = 0; i < txn->records.n; i++) {
        const epp_record_slot_t *own = txn->records.items[i].value;
        const epp_record_slot_t *other =
            is_touched(txn, own) ? epp_map_get(&group->records, txn->records.items[i].key) : NULL;

        if (other != NULL
            && (other->written || is_written(txn, own)
                || epp_stamp_of(other->fetched) != epp_stamp_of(own->fetched))) {
            return false;
        }
    }

    return true;
}

/* While a counter moves one way only, its end says whether a step passed its floor or its alarm. */
static bool
counters_agree(const epp_txn_t *group, const epp_txn_t *txn)
{
    for (uint32_t i = 0; i < txn->run.counters.n; i++) {
        const epp_counter_t *own = txn->run.counters.items[i].value;
        const epp_counter_t *other =
            epp_map_get(&group->run.counters, txn->run.counters.items[i].key);

        if (own->reason != NULL && own->delta >= 0) {
            return false;
        }

        if (other != NULL
            && ((own->delta > 0 && other->delta < 0) || (own->delta < 0 && other->delta > 0))) {
            return false;
        }
    }

    return true;
}

/* A query's check might see another member's writes, so a transaction with one goes alone. */
static bool
can_join(const epp_txn_t *group, const epp_txn_t *txn)
{
    return txn->state == EPP_TXN_COMMIT && txn->durable && txn->run.checks.n == 0
           && txn->request.len <= MAX_MEMBER_SIZE && records_agree(group, txn)
           && counters_agree(group, txn);
}

static void
join_records(epp_txn_t *group, const epp_txn_t *txn)
{
    for (uint32_t i = 0; i < txn->records.n; i++) {
        const epp_record_slot_t *own = txn->records.items[i].value;

        if (is_touched(txn, own)) {
            epp_record_slot_t *slot = epp_record_slot(group, txn->records.items[i].key);

            slot->fetched = own->fetched;
            slot->written = is_written(txn, own);
            slot->read.relied = own->read.relied == txn->generation ? group->generation : 0;
        }
    }
}

static void
join_counters(epp_txn_t *group, const epp_txn_t *txn)
{
    for (uint32_t i = 0; i < txn->run.counters.n; i++) {
        const epp_counter_t *own = txn->run.counters.items[i].value;
        epp_counter_t *sum = epp_map_get(&group->run.counters, txn->run.counters.items[i].key);

        if (sum == NULL) {
            sum = memcpy(epp_alloc(group->pool, sizeof(*sum)), own, sizeof(*sum));
            epp_map_add(&group->run.counters, txn->run.counters.items[i].key, sum);
            continue;
        }

        sum->delta += own->delta;
        sum->watched |= own->watched;
        sum->alarm = own->alarm.queue != NULL ? own->alarm : sum->alarm;

        if (own->reason != NULL && (sum->reason == NULL || own->floor > sum->floor)) {
            sum->floor = own->floor;
            sum->code = own->code;
            sum->reason = own->reason;
        }
    }
}

static void
join_writes(epp_script_part_t *all, const epp_script_part_t *own)
{
    epp_buffer_add(&all->keys, own->keys.data, own->keys.len);
    epp_buffer_add(&all->args, own->args.data, own->args.len);
    all->n += own->n;
    all->n_keys += own->n_keys;
    all->n_args += own->n_args;
}

static void
open_group(epp_txn_t *txn, const void *unused)
{
    (void) unused;
    txn->data = epp_calloc(txn->lasting, sizeof(group_t));
    txn->result = EPP_AGAIN;
}

/* It has no handler: it is sent as it has been gathered, once. */
epp_txn_t *
epp_group_begin(epp_repository_t *repository)
{
    epp_txn_t *txn = epp_txn_create(repository, NULL, NULL);

    if (txn != NULL && !epp_txn_guard(txn, open_group, NULL)) {
        epp_txn_free(txn);
        return NULL;
    }

    return txn;
}

static void
join(epp_txn_t *txn, const void *member)
{
    join_records(txn, member);
    join_counters(txn, member);
    join_writes(&txn->run.writes, &((const epp_txn_t *) member)->run.writes);
}

bool
epp_group_join(epp_txn_t *txn, epp_txn_t *member)
{
    group_t *group = txn->data;

    if (txn->state != EPP_TXN_RUN || group->n == EPP_GROUP_SIZE || !can_join(txn, member)) {
        return false;
    }

    group->members[group->n++] = member;

    /* Half joined, it must not be sent. */
    if (!epp_txn_guard(txn, join, member)) {
        epp_txn_conclude(txn, EPP_AGAIN);
    }

    return true;
}

/* The members leave from the last, each taking its change off the counters' final values. */
static void
succeed(epp_txn_t *member, const void *arg)
{
    const epp_txn_t *txn = arg;

    for (uint32_t i = 0; i < member->run.counters.n; i++) {
        epp_counter_t *own = member->run.counters.items[i].value;
        epp_counter_t *sum = epp_map_get(&txn->run.counters, member->run.counters.items[i].key);

        own->value = sum->value;
        sum->value -= own->delta;
    }

    epp_txn_end_commit(member, member->result);
}

void
epp_group_end(epp_txn_t *txn)
{
    const group_t *group = txn->data;

    for (size_t i = group->n; i-- > 0;) {
        epp_txn_t *member = group->members[i];

        if (txn->result == EPP_FATE_UNKNOWN) {
            epp_txn_fail(member, true, txn->run.diagnosis);
        } else if (epp_succeeded(txn->result) && !epp_txn_guard(member, succeed, txn)) {
            epp_txn_fail(member, true, "out of memory");
        }
    }
}
