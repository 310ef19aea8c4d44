/* Reading a stream in batches. */

#include "operate/link/stream.h"

#define BATCH 200

static void
set_position(epp_position_t *position, const char *id)
{
    snprintf(position->id, sizeof(position->id), "%s", id);
}

epp_result_t
epp_stream_end(epp_txn_t *txn, const char *key, epp_position_t *end)
{
    epp_items_t newest;

    EPP_TRY(
        epp_txn_query(txn, EPP_PEEK, EPP_ARGS("XREVRANGE", key, "+", "-", "COUNT", "1"), &newest));
    set_position(end, newest.n > 0 ? newest.items[0].data : "");

    return EPP_OK;
}

static epp_result_t
visit_entries(epp_admin_t *admin, epp_stream_t *stream, const redisReply *entries)
{
    epp_arena_t arena = {0};
    epp_result_t result = EPP_OK;

    for (size_t i = 0; i < entries->elements && epp_succeeded(result); i++) {
        const char *id = entries->element[i]->element[0]->str;
        const redisReply *value = entries->element[i]->element[1]->element[1];

        result = stream->visit(
            admin, id,
            epp_record_unpack(&arena, stream->type, (epp_bytes_t){value->str, value->len}),
            stream->data);

        if (epp_succeeded(result)) {
            set_position(&stream->at, id);
        }
    }

    epp_arena_free(&arena);

    return result;
}

typedef struct {
    const char *key;
    epp_position_t position;
} end_t;

static epp_result_t
find_end(epp_txn_t *txn, void *data)
{
    end_t *end = data;

    return epp_stream_end(txn, end->key, &end->position);
}

epp_result_t
epp_stream_read(epp_admin_t *admin, epp_stream_t *stream, const epp_position_t *end)
{
    end_t now = {.key = stream->key};
    epp_result_t result = EPP_OK;

    if (end == NULL) {
        EPP_TRY(epp_admin_query(admin, find_end, &now));
        end = &now.position;
    }

    for (size_t n = BATCH; n == BATCH && *end->id != '\0' && epp_succeeded(result);) {
        redisReply *entries = epp_admin_command(
            admin, "XRANGE %s%s (%s %s COUNT %d", admin->repository->tag, stream->key,
            *stream->at.id != '\0' ? stream->at.id : "0-0", end->id, BATCH);

        if (entries == NULL) {
            return EPP_COMMAND_FAILED;
        }

        n = entries->elements;
        result = visit_entries(admin, stream, entries);
        freeReplyObject(entries);
    }

    return result;
}
