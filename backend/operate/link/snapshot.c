/* Holding a snapshot, and the calls of snapshot.lua, which describes how it is kept. */

#include "operate/link/snapshot.h"

#include <time.h>

#include "core/text.h"
#include "operate/link/window.h"
#include "store/exchange.h"

#define LEASE "60"    /* seconds that it outlives its reader */
#define RENEWAL 2     /* seconds */
#define MOST_HELD "8" /* each adds to the work of every commit */
#define CHANGED "the repository changed while it was read, "

extern const char epp_snapshot_lua[];

struct epp_snapshot_s {
    epp_arena_t arena, scratch;
    const char *key;
    int64_t taken_at, renewed_at;
    epp_bytes_t mark;     /* at that instant */
    const char *obstacle; /* why it could not be held, or NULL */
};

/* ---- The script ---- */

/* Empties the scratch arena of the call before. */
static epp_script_part_t
begin_call(epp_admin_t *admin, const char *function)
{
    epp_snapshot_t *snapshot = admin->snapshot;

    epp_arena_reset(&snapshot->scratch);

    epp_script_part_t call = epp_part_new(&snapshot->scratch);
    const char *keys[] = {EPP_KEY_ABSENT, EPP_KEY_SNAPSHOTS, snapshot->key};

    for (; call.n_keys < (int64_t) epp_countof(keys); call.n_keys++) {
        epp_resp_key(&call.keys, admin->repository, keys[call.n_keys]);
    }

    epp_part_arg(&call, epp_bytes(function));
    epp_part_arg(&call, snapshot->mark);

    return call;
}

static void
explain(epp_admin_t *admin, const char *error)
{
    const char *obstacle = admin->snapshot->obstacle;

    if (epp_streq(error, "SNAPSHOT changed")) {
        epp_admin_fail(admin, EPP_COMMAND_FAILED,
                       CHANGED "by a writer that does not keep snapshots; upgrade every nginx and "
                               "eppctl");

    } else if (epp_streq(error, "SNAPSHOT lost") && obstacle != NULL) {
        epp_admin_fail(admin, EPP_COMMAND_FAILED, CHANGED "and no snapshot could be held: %s",
                       obstacle);

    } else if (epp_streq(error, "SNAPSHOT lost")) {
        epp_admin_fail(admin, EPP_COMMAND_FAILED,
                       CHANGED "and the snapshot is lost: it went unread for " LEASE
                               " seconds, Redis failed over, or a load replaced it; try again");

    } else if (strncmp(error, "SNAPSHOT ", 9) == 0) {
        epp_admin_fail(admin, EPP_COMMAND_FAILED, "%s", error + 9);

    } else {
        epp_admin_fail(admin, EPP_COMMAND_FAILED, "Redis answered: %s", error);
    }
}

/* NULL on any error. With either flag, a Redis that is full runs it. */
static redisReply *
send_call(epp_admin_t *admin, const epp_script_part_t *call, bool writes)
{
    epp_buffer_t request = {.arena = &admin->snapshot->scratch};
    bool sent;

    epp_resp_array(&request, 3 + call->n_keys + call->n_args);
    epp_resp_bytes(&request, epp_bytes("EVAL"));
    epp_resp_bytes(&request,
                   epp_bytes(epp_format(request.arena, "#!lua flags=%s\n%s",
                                        writes ? "allow-oom" : "no-writes", epp_snapshot_lua)));
    epp_resp_number(&request, call->n_keys);
    epp_buffer_add(&request, call->keys.data, call->keys.len);
    epp_buffer_add(&request, call->args.data, call->args.len);

    redisReply *reply =
        epp_admin_exchange(admin, (epp_bytes_t){request.data, request.len}, writes, &sent);

    if (reply != NULL && reply->type == REDIS_REPLY_ERROR) {
        explain(admin, reply->str);
        freeReplyObject(reply);
        return NULL;
    }

    return reply;
}

/* ---- Holding it ---- */

static redisReply *
hold(epp_admin_t *admin, const char *function)
{
    epp_script_part_t call = begin_call(admin, function);

    epp_part_arg(&call, epp_bytes(LEASE));
    epp_part_arg(&call, epp_bytes(MOST_HELD));
    admin->snapshot->renewed_at = time(NULL);

    return send_call(admin, &call, true);
}

/* If that fails for long enough, a read says so. */
static void
renew(epp_admin_t *admin)
{
    const epp_snapshot_t *snapshot = admin->snapshot;
    int64_t age = time(NULL) - snapshot->renewed_at;

    if (snapshot->obstacle == NULL && (age >= RENEWAL || age < 0)) {
        freeReplyObject(hold(admin, "renew"));
    }
}

static epp_result_t
take(epp_admin_t *admin)
{
    epp_snapshot_t *snapshot = admin->snapshot;
    redisReply *reply = admin->probe.replica ? NULL : hold(admin, "open");

    if (reply == NULL) {
        epp_script_part_t call = begin_call(admin, "mark");

        snapshot->obstacle = admin->probe.replica ? "this Redis is a replica"
                                                  : epp_strdup(&snapshot->arena, admin->error);

        if ((reply = send_call(admin, &call, false)) == NULL) {
            return EPP_COMMAND_FAILED;
        }
    }

    snapshot->mark =
        (epp_bytes_t){epp_memdup(&snapshot->arena, reply->str, reply->len), reply->len};
    freeReplyObject(reply);

    return EPP_OK;
}

epp_result_t
epp_admin_snapshot(epp_admin_t *admin, epp_result_t (*body)(epp_admin_t *admin, void *data),
                   void *data)
{
    epp_snapshot_t snapshot = {.mark = epp_bytes("")};
    char why[EPP_ERROR_SIZE];

    snapshot.key = epp_concat(&snapshot.arena, EPP_KEY_SNAPSHOT,
                              epp_unique_id(admin->repository, &snapshot.arena, 'S'));
    admin->snapshot = &snapshot;

    epp_result_t result = take(admin);

    snapshot.taken_at = time(NULL);
    result = epp_succeeded(result) ? body(admin, data) : result;

    if (snapshot.obstacle == NULL) {
        memcpy(why, admin->error, sizeof(why));
        freeReplyObject(hold(admin, "close"));
        memcpy(admin->error, why, sizeof(why));
    }

    admin->snapshot = NULL;
    epp_arena_free(&snapshot.arena);
    epp_arena_free(&snapshot.scratch);

    return result;
}

int64_t
epp_snapshot_time(const epp_snapshot_t *snapshot)
{
    return snapshot->taken_at;
}

/* ---- Reading it ---- */

redisReply *
epp_snapshot_fetch(epp_admin_t *admin, epp_txn_t *txn)
{
    renew(admin);

    epp_script_part_t call = begin_call(admin, "fetch");
    int64_t records = 0;

    txn->census.len = 0; /* the script tells an absent record from a damaged one */

    for (uint32_t i = 0; i < txn->records.n; i++) {
        epp_record_slot_t *slot = txn->records.items[i].value;

        if (slot->fetched.data != NULL) { /* and here it cannot have changed */
            slot->read.requested = false;
            slot->read.in_hand = true;

        } else if (slot->read.requested) {
            epp_part_key(txn, &call, txn->records.items[i].key);
            records++;
        }
    }

    epp_part_number(&call, records);

    for (uint32_t i = 0; i < txn->queries.n; i++) {
        const epp_query_slot_t *slot = txn->queries.items[i].value;

        if (slot->read.requested) {
            epp_part_command(txn, &call, slot->args, NULL);
        }
    }

    return send_call(admin, &call, false);
}

/* Visits all that a function of the script gives, each time after the last that it gave. */
static epp_result_t
read_pages(epp_admin_t *admin, const char *function, const char *key,
           epp_result_t (*visit)(epp_bytes_t item, void *data), void *data)
{
    epp_result_t result = EPP_OK;
    epp_bytes_t last = epp_bytes("");
    redisReply *page = NULL;

    do {
        renew(admin);

        epp_script_part_t call = begin_call(admin, function);

        epp_resp_key(&call.keys, admin->repository, key);
        call.n_keys++;
        epp_part_arg(&call, last);
        epp_part_number(&call, EPP_SNAPSHOT_BATCH);
        freeReplyObject(page);

        if ((page = send_call(admin, &call, false)) == NULL) {
            return EPP_COMMAND_FAILED;
        }

        for (size_t i = 0; i < page->elements && epp_succeeded(result); i++) {
            last = (epp_bytes_t){page->element[i]->str, page->element[i]->len};
            result = visit(last, data);
        }

    } while (page->elements == EPP_SNAPSHOT_BATCH && epp_succeeded(result));

    freeReplyObject(page);

    return result;
}

epp_result_t
epp_snapshot_queue(epp_admin_t *admin, const char *key,
                   epp_result_t (*visit)(epp_bytes_t entry, void *data), void *data)
{
    return read_pages(admin, "queue", key, visit, data);
}

/* ---- Its keys. In the window, each comes after a byte that is its rank plus one. ---- */

typedef struct {
    epp_admin_t *admin;
    const epp_walk_t *walk;
    epp_window_t window;
    epp_buffer_t text;
} walker_t;

static epp_result_t
offer(walker_t *walker, const char *key)
{
    int rank = EPP_RANK_NONE;

    EPP_TRY(walker->walk->rank(walker->admin, key, &rank, walker->walk->data));

    if (rank != EPP_RANK_NONE) {
        walker->text.len = 0;
        epp_buffer_add(&walker->text, &(unsigned char){(unsigned char) (rank + 1)}, 1);
        epp_buffer_add_text(&walker->text, key);
        epp_window_offer(&walker->window, epp_buffer_text(&walker->text));
    }

    return EPP_OK;
}

static epp_result_t
offer_found(epp_admin_t *admin, const char *const *keys, size_t n, void *walker)
{
    renew(admin);

    for (size_t i = 0; i < n; i++) {
        EPP_TRY(offer(walker, keys[i]));
    }

    return EPP_OK;
}

static epp_result_t
offer_changed(epp_bytes_t key, void *data)
{
    walker_t *walker = data;

    return offer(walker, key.data + strlen(walker->admin->repository->tag));
}

static epp_result_t
hand_over(const walker_t *walker)
{
    epp_arena_t arena = {0};
    epp_result_t result = EPP_OK;
    size_t n;
    const char **keys = epp_window_sort(&walker->window, &arena, &n);

    for (size_t first = 0, i = 0; first < n && epp_succeeded(result); first = i) {
        char lead = keys[first][0];

        for (; i < n && i < first + EPP_SNAPSHOT_BATCH && keys[i][0] == lead; i++) {
            keys[i]++;
        }

        result = walker->walk->batch((unsigned char) lead - 1, keys + first, i - first,
                                     walker->walk->data);
    }

    epp_arena_free(&arena);

    return result;
}

/* A key that the scan has missed was removed before it ended, so the index has it by then. */
static epp_result_t
walk_windows(walker_t *walker)
{
    do {
        EPP_TRY(epp_admin_sweep(walker->admin, "", offer_found, walker));
        EPP_TRY(read_pages(walker->admin, "changed", EPP_KEY_ABSENT, offer_changed, walker));
        EPP_TRY(hand_over(walker));
    } while (epp_window_advance(&walker->window));

    return EPP_OK;
}

epp_result_t
epp_snapshot_walk(epp_admin_t *admin, const epp_walk_t *walk)
{
    walker_t walker = {admin, walk, {.size = walk->memory}, {.arena = &admin->snapshot->arena}};
    epp_result_t result = walk_windows(&walker);

    epp_window_free(&walker.window);

    return result;
}
