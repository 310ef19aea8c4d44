/* The call of commit.lua, which describes its arguments and its reply. */

#include "store/exchange.h"

#define NO_DEADLINE "0000000000000000" /* as wide as any, so that one can take its place */

extern const char epp_commit_lua[];

static epp_script_t script = {.text = epp_commit_lua};
static epp_script_t transient_script = {.text = epp_commit_lua, .flags = "allow-oom"};

static bool
is_sent(const epp_counter_t *counter)
{
    return counter->delta != 0 || counter->watched;
}

static void
add_query_checks(epp_txn_t *txn)
{
    for (uint32_t i = 0; i < txn->queries.n; i++) {
        const epp_query_slot_t *slot = txn->queries.items[i].value;
        epp_buffer_t joined = {.arena = txn->pool};

        if (slot->read.relied != txn->generation) {
            continue;
        }

        for (size_t j = 0; j < slot->reply.n; j++) {
            epp_buffer_add(&joined, "", j > 0);
            epp_buffer_add(&joined, slot->reply.items[j].data, slot->reply.items[j].len);
        }

        epp_part_command(txn, &txn->run.checks, slot->args, NULL);
        epp_part_arg(&txn->run.checks, (epp_bytes_t){joined.data, joined.len});
    }
}

bool
epp_commit_prepare(epp_txn_t *txn)
{
    bool counts = false;

    for (uint32_t i = 0; i < txn->records.n; i++) {
        const epp_record_slot_t *slot = txn->records.items[i].value;
        const char *key = txn->records.items[i].key;

        if (slot->generation != txn->generation || !slot->written) {
            continue;
        }

        if (slot->current.data != NULL) {
            epp_txn_write_bytes(txn, EPP_ARGS("SET", key), slot->current);
        } else {
            epp_txn_write(txn, EPP_ARGS("DEL", key));
        }
    }

    if (txn->run.journal != NULL) {
        epp_txn_append(txn, EPP_KEY_JOURNAL, txn->run.journal);
    }

    for (uint32_t i = 0; i < txn->run.counters.n; i++) {
        counts |= is_sent(txn->run.counters.items[i].value);
    }

    add_query_checks(txn);

    return counts || txn->run.writes.n > 0;
}

/* A tally of refusals is not: a wrong password must get its 2200 whenever a right one gets in. */
bool
epp_commit_is_durable(const epp_txn_t *txn)
{
    return !txn->run.commits_refusal
           && (txn->run.counters.n > 0 || txn->run.writes.n > txn->run.transient);
}

/* A counter has crossed the level if it ends below it, by no more than it has fallen. */
static void
add_alarm(epp_txn_t *txn, epp_script_part_t *part, const epp_counter_t *counter, int64_t place)
{
    const epp_alarm_t *alarm = &counter->alarm;

    epp_part_key(txn, part, alarm->queue);
    epp_part_key(txn, part, EPP_KEY_SERIAL);
    epp_part_arg(part, epp_bytes("ENQUEUE"));
    epp_part_number(part, 4);
    epp_part_arg(part, epp_record_pack(txn->pool, alarm->record, 0));
    epp_part_number(part, place);
    epp_part_number(part, alarm->level + counter->delta);
    epp_part_number(part, alarm->level - 1);
    part->n++;
}

static epp_script_part_t
counters_part(epp_txn_t *txn, epp_script_part_t *alarms)
{
    epp_script_part_t part = epp_part_new(txn->pool);

    for (uint32_t i = 0; i < txn->run.counters.n; i++) {
        const epp_counter_t *counter = txn->run.counters.items[i].value;

        if (!is_sent(counter)) {
            continue;
        }

        epp_part_key(txn, &part, counter->key);
        epp_part_arg(&part, epp_bytes(counter->field));
        epp_part_number(&part, counter->delta);

        if (counter->reason != NULL) {
            epp_part_number(&part, counter->floor);
        } else {
            epp_part_arg(&part, epp_bytes(""));
        }

        part.n++;

        if (counter->alarm.queue != NULL && counter->delta < 0) {
            add_alarm(txn, alarms, counter, part.n);
        }
    }

    return part;
}

static epp_script_part_t
stamps_part(epp_txn_t *txn)
{
    epp_script_part_t part = epp_part_new(txn->pool);
    epp_buffer_t stamps = {.arena = txn->pool};

    for (uint32_t i = 0; i < txn->records.n; i++) {
        const epp_record_slot_t *slot = txn->records.items[i].value;
        uint64_t stamp = epp_stamp_of(slot->fetched);

        /* What is too damaged to have a stamp would conflict for ever. */
        if (slot->read.relied == txn->generation && (stamp != 0 || slot->fetched.data == NULL)) {
            epp_part_key(txn, &part, txn->records.items[i].key);
            epp_buffer_add(&stamps, &stamp, EPP_STAMP_SIZE);
        }
    }

    epp_part_arg(&part, (epp_bytes_t){stamps.data, stamps.len});

    return part;
}

void
epp_commit_request(epp_txn_t *txn)
{
    epp_script_part_t alarms = epp_part_new(txn->pool), counters = counters_part(txn, &alarms);
    epp_script_part_t parts[] = {stamps_part(txn), txn->run.checks, counters, txn->run.writes,
                                 alarms};
    int64_t n_keys = 0, n_args = 0;
    size_t len = 0;

    epp_part_number(&parts[0], txn->run.checks.n);
    epp_part_number(&parts[0], counters.n);
    epp_part_number(&parts[0], txn->run.writes.n + alarms.n);

    for (size_t i = 0; i < epp_countof(parts); i++) {
        n_keys += parts[i].n_keys;
        n_args += parts[i].n_args;
        len += parts[i].keys.len + parts[i].args.len;
    }

    epp_buffer_reserve(&txn->request, len);
    epp_resp_script(txn, txn->durable ? &script : &transient_script, n_keys + 1, n_args + 1);

    for (size_t i = 0; i < epp_countof(parts); i++) {
        epp_buffer_add(&txn->request, parts[i].keys.data, parts[i].keys.len);
    }

    epp_resp_key(&txn->request, txn->repository, EPP_KEY_ABSENT);

    for (size_t i = 0; i < epp_countof(parts); i++) {
        epp_buffer_add(&txn->request, parts[i].args.data, parts[i].args.len);
    }

    epp_resp_bytes(&txn->request, epp_bytes(NO_DEADLINE));
}

void
epp_txn_set_deadline(epp_txn_t *txn, int64_t deadline)
{
    if (txn->state != EPP_TXN_COMMIT) {
        return;
    }

    char *digits = txn->request.data + txn->request.len - strlen(NO_DEADLINE "\r\n");

    for (size_t i = strlen(NO_DEADLINE); i-- > 0; deadline /= 10) {
        digits[i] = (char) ('0' + deadline % 10);
    }
}

epp_result_t
epp_commit_reply(epp_txn_t *txn, const redisReply *reply)
{
    bool refused = reply->type == REDIS_REPLY_INTEGER;
    size_t place = 0;

    if (refused && reply->integer == 0) {
        return EPP_AGAIN;
    }

    for (uint32_t i = 0; i < txn->run.counters.n; i++) {
        epp_counter_t *counter = txn->run.counters.items[i].value;

        if (!is_sent(counter)) {
            continue;
        }

        place++;

        if (refused && (size_t) reply->integer == place) {
            return epp_refuse(txn, counter->code, NULL, NULL, "%s", counter->reason);
        }

        if (reply->type == REDIS_REPLY_ARRAY && place <= reply->elements) {
            counter->value = reply->element[place - 1]->integer;
        }
    }

    return reply->type == REDIS_REPLY_ARRAY ? txn->result : EPP_FATE_UNKNOWN;
}
