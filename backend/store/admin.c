/* The operator's connection to Redis. */

#include "store/admin.h"

#include <stdlib.h>

#include "core/text.h"

#define DEFAULT_PORT 6379
#define SCAN_BATCH 500

static const struct timeval timeout = {.tv_sec = 10};

static redisContext *
connect_to(const char *address)
{
    char host[256];
    const char *colon = strrchr(address, ':');
    int64_t port = DEFAULT_PORT;
    size_t len = strlen(address);

    if (strncmp(address, "unix:", 5) == 0) {
        return redisConnectUnixWithTimeout(address + 5, timeout);
    }

    if (colon != NULL && epp_digits_parse(colon + 1, strlen(colon + 1), &port)) {
        len = (size_t) (colon - address);
    } else {
        port = DEFAULT_PORT;
    }

    bool bracketed = len >= 2 && address[0] == '[';

    snprintf(host, sizeof(host), "%.*s", (int) len - 2 * bracketed, address + bracketed);

    return redisConnectWithTimeout(host, (int) port, timeout);
}

epp_admin_t *
epp_admin_open(epp_repository_t *repository, const epp_redis_options_t *redis, const char *actor,
               char *error)
{
    epp_admin_t *admin = calloc(1, sizeof(*admin));

    if (admin == NULL || (admin->redis = connect_to(redis->address)) == NULL
        || admin->redis->err != 0 || redisSetTimeout(admin->redis, timeout) != REDIS_OK) {
        snprintf(error, EPP_ERROR_SIZE, "cannot reach Redis at %s: %s", redis->address,
                 admin != NULL && admin->redis != NULL ? admin->redis->errstr : "out of memory");
        epp_admin_close(admin);
        return NULL;
    }

    admin->repository = repository;
    admin->actor = actor;

    return admin;
}

void
epp_admin_close(epp_admin_t *admin)
{
    if (admin != NULL) {
        epp_txn_free(admin->last);
        redisFree(admin->redis);
        free(admin);
    }
}

const char *
epp_admin_error(const epp_admin_t *admin)
{
    return admin->error;
}

epp_result_t
epp_admin_fail(epp_admin_t *admin, epp_result_t code, const char *format, ...)
{
    va_list args;

    va_start(args, format);
    vsnprintf(admin->error, sizeof(admin->error), format, args);
    va_end(args);

    return code;
}

/* Every request to Redis passes here. NULL if no reply came. */
static redisReply *
exchange(epp_admin_t *admin, epp_bytes_t request)
{
    void *reply = NULL;

    if (redisAppendFormattedCommand(admin->redis, request.data, request.len) != REDIS_OK
        || redisGetReply(admin->redis, &reply) != REDIS_OK) {
        return NULL;
    }

    return reply;
}

static void
run_to_end(epp_admin_t *admin, epp_txn_t *txn)
{
    for (epp_step_t step; (step = epp_txn_step(txn)) != EPP_STEP_DONE;) {
        if (step == EPP_STEP_WORK) {
            epp_txn_work(txn);
            continue;
        }

        redisReply *reply = exchange(admin, epp_txn_request(txn));

        if (reply == NULL) {
            epp_txn_fail(txn, true, "Redis did not answer");
        } else {
            epp_txn_reply(txn, reply);
            freeReplyObject(reply);
        }
    }
}

epp_result_t
epp_admin_drive(epp_admin_t *admin, epp_txn_t *txn)
{
    if (txn == NULL) {
        return epp_admin_fail(admin, EPP_COMMAND_FAILED, "out of memory");
    }

    run_to_end(admin, txn);
    epp_txn_free(admin->last);
    admin->last = txn;

    if (epp_succeeded(txn->result)) {
        return txn->result;
    }

    const char *why = txn->run.diagnosis != NULL ? txn->run.diagnosis : txn->run.refusal.reason;

    return epp_admin_fail(
        admin, txn->result, "%s%s", why != NULL ? why : "refused",
        txn->result == EPP_FATE_UNKNOWN ? "; the change may or may not have been made" : "");
}

static epp_result_t
run_as_operator(epp_admin_t *admin, epp_handler_pt handler, void *data, bool read_only)
{
    epp_txn_t *txn = epp_txn_create(admin->repository, handler, data);

    if (txn != NULL) {
        txn->actor = admin->actor;
        txn->read_only = read_only;
    }

    return epp_admin_drive(admin, txn);
}

epp_result_t
epp_admin_run(epp_admin_t *admin, epp_handler_pt handler, void *data)
{
    return run_as_operator(admin, handler, data, false);
}

epp_result_t
epp_admin_query(epp_admin_t *admin, epp_handler_pt handler, void *data)
{
    return run_as_operator(admin, handler, data, true);
}

redisReply *
epp_admin_command(epp_admin_t *admin, const char *format, ...)
{
    va_list args;
    char *request = NULL;

    va_start(args, format);
    int len = redisvFormatCommand(&request, format, args);
    va_end(args);

    redisReply *reply = len < 0 ? NULL : exchange(admin, (epp_bytes_t){request, (size_t) len});

    redisFreeCommand(request);

    if (reply == NULL) {
        epp_admin_fail(admin, EPP_COMMAND_FAILED, "Redis did not answer");

    } else if (reply->type == REDIS_REPLY_ERROR) {
        epp_admin_fail(admin, EPP_COMMAND_FAILED, "Redis answered: %s", reply->str);
        freeReplyObject(reply);
        reply = NULL;
    }

    return reply;
}

/* SCAN may give a key twice. */
static size_t
keep_unseen(epp_map_t *seen, const redisReply *found, size_t tag_len, const char **keys)
{
    size_t n = 0;

    for (size_t i = 0; i < found->elements; i++) {
        const char *key = found->element[i]->str + tag_len;

        if (epp_map_get(seen, key) == NULL) {
            keys[n] = epp_strdup(seen->arena, key);
            epp_map_add(seen, keys[n++], seen);
        }
    }

    return n;
}

epp_result_t
epp_admin_scan(epp_admin_t *admin, const char *prefix, epp_batch_pt batch, void *data)
{
    const char *tag = admin->repository->tag, *cursor = "0";
    epp_arena_t arena = {0};
    epp_map_t seen = {.arena = &arena};
    epp_result_t result = EPP_OK;

    do {
        redisReply *reply = epp_admin_command(admin, "SCAN %s MATCH %s%s* COUNT %d", cursor, tag,
                                              prefix, SCAN_BATCH);

        if (reply == NULL) {
            result = EPP_COMMAND_FAILED;
            break;
        }

        const char **keys = epp_alloc(&arena, reply->element[1]->elements * sizeof(*keys));
        size_t n = keep_unseen(&seen, reply->element[1], strlen(tag), keys);

        cursor = epp_strdup(&arena, reply->element[0]->str);
        freeReplyObject(reply);

        if (n > 0) {
            result = batch(admin, keys, n, data);
        }

    } while (epp_succeeded(result) && !epp_streq(cursor, "0"));

    epp_arena_free(&arena);

    return result;
}
