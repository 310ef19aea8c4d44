/*
 * A trip to Redis for a snapshot. It reads again what is in hand already, so that a handler never
 * sees two moments at once.
 *
 * MGET is the cheapest way, but it shows a key of the wrong type as absent. So an absence is
 * believed only if an EXISTS of the same keys, the census, agrees. Otherwise the script is asked.
 */

#include "store/exchange.h"

extern const char epp_fetch_lua[];

static epp_script_t script = {.text = epp_fetch_lua};

static bool
request(const epp_txn_t *txn, epp_read_t *read)
{
    read->requested = read->wanted == txn->generation;
    read->in_hand = false;

    return read->requested;
}

static void
command_on_keys(epp_buffer_t *out, const char *name, const epp_script_part_t *part)
{
    epp_resp_array(out, 1 + part->n_keys);
    epp_resp_bytes(out, epp_bytes(name));
    epp_buffer_add(out, part->keys.data, part->keys.len);
}

void
epp_fetch_request(epp_txn_t *txn)
{
    epp_script_part_t part = epp_part_new(txn->pool);

    for (uint32_t i = 0; i < txn->records.n; i++) {
        epp_record_slot_t *slot = txn->records.items[i].value;

        if (request(txn, &slot->read)) {
            epp_part_key(txn, &part, txn->records.items[i].key);
        }
    }

    int64_t n_records = part.n_keys;

    for (uint32_t i = 0; i < txn->queries.n; i++) {
        epp_query_slot_t *slot = txn->queries.items[i].value;

        if (request(txn, &slot->read)) {
            epp_part_command(txn, &part, slot->args, NULL);
        }
    }

    if (part.n == 0 && !txn->doubts_absence && !txn->repository->census_denied) {
        command_on_keys(&txn->request, "MGET", &part);
        command_on_keys(&txn->census, "EXISTS", &part);
        txn->counted = n_records;
        return;
    }

    epp_resp_script(txn, &script, part.n_keys, 1 + part.n_args);
    epp_buffer_add(&txn->request, part.keys.data, part.keys.len);
    epp_resp_number(&txn->request, n_records);
    epp_buffer_add(&txn->request, part.args.data, part.args.len);
}

epp_bytes_t
epp_txn_census(const epp_txn_t *txn)
{
    return (epp_bytes_t){txn->census.data, txn->census.len};
}

void
epp_txn_census_reply(epp_txn_t *txn, const redisReply *reply)
{
    if (reply->type == REDIS_REPLY_INTEGER) {
        txn->counted = reply->integer;
    } else if (reply->type == REDIS_REPLY_ERROR && strncmp(reply->str, "NOPERM", 6) == 0) {
        txn->repository->census_denied = true;
    }
}

bool
epp_fetch_is_doubtful(const epp_txn_t *txn, const redisReply *reply)
{
    int64_t found = 0;

    if (txn->census.len == 0 || reply->type != REDIS_REPLY_ARRAY) {
        return false;
    }

    for (size_t i = 0; i < reply->elements; i++) {
        found += reply->element[i]->type != REDIS_REPLY_NIL;
    }

    return found < txn->counted;
}

static epp_bytes_t
copy_value(epp_txn_t *txn, const redisReply *reply)
{
    /* A key of the wrong type is a record without a stamp, and so a damaged one. */
    if (reply->type == REDIS_REPLY_ERROR) {
        return epp_bytes("");
    }

    /* An entry of a stream stands for its id. */
    if (reply->type == REDIS_REPLY_ARRAY && reply->elements > 0) {
        reply = reply->element[0];
    }

    if (reply->type == REDIS_REPLY_INTEGER) {
        return epp_bytes(epp_format(txn->lasting, "%lld", reply->integer));
    }

    if (reply->type != REDIS_REPLY_STRING) {
        return (epp_bytes_t){NULL, 0};
    }

    return (epp_bytes_t){epp_memdup(txn->lasting, reply->str, reply->len), reply->len};
}

static epp_items_t
copy_items(epp_txn_t *txn, const redisReply *reply)
{
    bool is_array = reply->type == REDIS_REPLY_ARRAY;
    epp_items_t copy = {.n = is_array ? reply->elements : reply->type != REDIS_REPLY_NIL};

    copy.items = epp_alloc(txn->lasting, copy.n * sizeof(*copy.items));

    for (size_t i = 0; i < copy.n; i++) {
        copy.items[i] = copy_value(txn, is_array ? reply->element[i] : reply);
    }

    return copy;
}

bool
epp_fetch_reply(epp_txn_t *txn, const redisReply *reply)
{
    size_t n = reply->type == REDIS_REPLY_ARRAY ? reply->elements : 0, next = 0;

    for (uint32_t i = 0; i < txn->records.n; i++) {
        epp_record_slot_t *slot = txn->records.items[i].value;

        if (slot->read.requested && next++ < n) {
            slot->fetched = copy_value(txn, reply->element[next - 1]);
            slot->read.in_hand = true;
        }
    }

    for (uint32_t i = 0; i < txn->queries.n; i++) {
        epp_query_slot_t *slot = txn->queries.items[i].value;

        if (slot->read.requested && next++ < n) {
            slot->reply = copy_items(txn, reply->element[next - 1]);
            slot->damaged = reply->element[next - 1]->type == REDIS_REPLY_ERROR;
            slot->read.in_hand = true;
        }
    }

    return next == n;
}
