/* The way of the operator's requests to the primary, wherever that is by now. */

#include <errno.h>
#include <time.h>
#include <unistd.h>

#include "core/text.h"
#include "operate/link/admin.h"

#define DEFAULT_PORT 6379
#define SENTINEL_PORT 26379
#define MAX_REDIRECTIONS 3

/* Milliseconds. */
#define PATIENCE 5000 /* for a fail-over, for a slot to move, for replicas */
#define PAUSE 100
#define FIRST_WINDOW 1000 /* in which a commit must reach Redis */
#define LATER_WINDOW 9000 /* once it has been turned away, as for coming late */

static const struct timeval reply_timeout = {.tv_sec = 10}, search_timeout = {.tv_sec = 1};

epp_result_t
epp_admin_fail(epp_admin_t *admin, epp_result_t code, const char *format, ...)
{
    va_list args;

    va_start(args, format);
    vsnprintf(admin->error, sizeof(admin->error), format, args);
    va_end(args);

    return code;
}

static int64_t
milliseconds(void)
{
    struct timespec now;

    clock_gettime(CLOCK_MONOTONIC, &now);

    return (int64_t) now.tv_sec * 1000 + now.tv_nsec / 1000000;
}

/* The addresses are parted by commas; the path of a socket takes all the rest. */
static size_t
address_length(const char *list)
{
    return strncmp(list, "unix:", 5) == 0 ? strlen(list) : strcspn(list, ",");
}

static bool
has_choice(const epp_admin_t *admin)
{
    const epp_redis_options_t *options = &admin->options;

    return options->sentinel != NULL || options->cluster
           || options->address[address_length(options->address)] != '\0';
}

/* False when it has come round to the first again. */
static bool
next_seed(epp_admin_t *admin)
{
    const char *end = admin->seed + address_length(admin->seed);

    admin->seed = *end != '\0' ? end + 1 + strspn(end + 1, " ") : admin->options.address;

    return *end != '\0';
}

static redisContext *
dial(const char *address, int64_t port, struct timeval timeout)
{
    char host[EPP_ADDRESS_SIZE];
    const char *colon = strrchr(address, ':');
    size_t len = strlen(address);
    int64_t given;

    if (strncmp(address, "unix:", 5) == 0) {
        return redisConnectUnixWithTimeout(address + 5, timeout);
    }

    if (colon != NULL && epp_digits_parse(colon + 1, strlen(colon + 1), &given)) {
        len = (size_t) (colon - address);
        port = given;
    }

    bool bracketed = len >= 2 && address[0] == '[';

    snprintf(host, sizeof(host), "%.*s", (int) len - 2 * bracketed, address + bracketed);

    return redisConnectWithTimeout(host, (int) port, timeout);
}

static const char *
failure_of(const redisContext *redis)
{
    if (redis == NULL) {
        return "out of memory";
    }

    return redis->err == REDIS_ERR_IO && errno == EAGAIN ? "it did not answer in time"
                                                         : redis->errstr;
}

/*
 * Runs a probe. The connection is left in *kept if the probe is done, which a Sentinel's never is.
 */
static epp_probe_step_t
visit(epp_admin_t *admin, const char *address, epp_probe_t *probe, redisContext **kept)
{
    struct timeval timeout = has_choice(admin) ? search_timeout : reply_timeout;
    redisContext *redis = dial(address, probe->sentinel ? SENTINEL_PORT : DEFAULT_PORT, timeout);
    bool connected =
        redis != NULL && redis->err == 0 && redisSetTimeout(redis, timeout) == REDIS_OK;
    epp_probe_step_t step = EPP_PROBE_MORE;

    while (connected && step == EPP_PROBE_MORE) {
        const char *argv[EPP_PROBE_ARGS];
        int argc = epp_probe_request(probe, argv);
        redisReply *reply = redisCommandArgv(redis, argc, argv, NULL);

        if ((connected = reply != NULL)) {
            step = epp_probe_reply(probe, reply);
            freeReplyObject(reply);
        }
    }

    /* A replica that is named alone may be read. */
    if (step == EPP_PROBE_DONE && !(probe->replica && has_choice(admin))
        && redisSetTimeout(redis, reply_timeout) == REDIS_OK) {
        *kept = redis;
        return step;
    }

    if (step != EPP_PROBE_ELSEWHERE) {
        epp_admin_fail(admin, EPP_COMMAND_FAILED, "cannot %s %s at %s: %s%s",
                       connected ? "use" : "reach", probe->sentinel ? "Sentinel" : "Redis", address,
                       connected ? probe->error : failure_of(redis),
                       connected ? "" : "; start it, or give its address with --redis");
        step = EPP_PROBE_FAILED;
    }

    redisFree(redis);

    return step;
}

static epp_probe_step_t
visit_seed(epp_admin_t *admin, epp_probe_t *probe, char *address)
{
    snprintf(address, EPP_ADDRESS_SIZE, "%.*s", (int) address_length(admin->seed), admin->seed);
    epp_probe_begin(probe, admin->repository, &admin->options, admin->options.sentinel != NULL);
    admin->asked_at = milliseconds();

    return visit(admin, address, probe, &admin->redis);
}

static bool
follow_seed(epp_admin_t *admin)
{
    epp_probe_t *probe = &admin->probe;
    epp_probe_step_t step = visit_seed(admin, probe, admin->address);

    for (int i = 0; step == EPP_PROBE_ELSEWHERE && i < MAX_REDIRECTIONS; i++) {
        memcpy(admin->address, probe->elsewhere, sizeof(admin->address));
        epp_probe_begin(probe, admin->repository, &admin->options, false);
        step = visit(admin, admin->address, probe, &admin->redis);
    }

    if (step == EPP_PROBE_ELSEWHERE) {
        epp_admin_fail(admin, EPP_COMMAND_FAILED, "the nodes do not agree on which is the primary");
    }

    return step == EPP_PROBE_DONE;
}

bool
epp_admin_connect(epp_admin_t *admin)
{
    int64_t deadline = milliseconds() + PATIENCE;

    while (admin->redis == NULL && !follow_seed(admin)) {
        if (next_seed(admin)) {
            continue;
        }

        if (!has_choice(admin) || milliseconds() > deadline) {
            return false;
        }

        usleep(PAUSE * 1000);
    }

    return true;
}

static void
disconnect(epp_admin_t *admin)
{
    redisFree(admin->redis);
    admin->redis = NULL;
    epp_ahead_forget(admin);
    admin->timed_at = 0;
    admin->detours++;
    admin->disconnections++;
}

/* A deposed primary goes on taking writes for some seconds, which a long run must not give it. */
static void
leave_if_deposed(epp_admin_t *admin)
{
    epp_probe_t probe;
    char sentinel[EPP_ADDRESS_SIZE];

    if (admin->options.sentinel == NULL
        || milliseconds() - admin->asked_at < EPP_SENTINEL_INTERVAL) {
        return;
    }

    if (visit_seed(admin, &probe, sentinel) != EPP_PROBE_ELSEWHERE) {
        next_seed(admin);
        admin->asked_at = milliseconds();
    } else if (!epp_streq(probe.elsewhere, admin->address)) {
        disconnect(admin);
    }
}

static bool
may_write(epp_admin_t *admin)
{
    if (admin->probe.error[0] != '\0') {
        epp_admin_fail(admin, EPP_COMMAND_FAILED, "cannot write to Redis at %s: %s", admin->address,
                       admin->probe.error);
        return false;
    }

    return true;
}

/*
 * A primary may have been made a replica since it was probed. Then a read gets the error that says
 * so, unless that Redis was named alone.
 */
static redisReply *
ask(epp_admin_t *admin, epp_bytes_t request, bool reads)
{
    epp_bytes_t check = reads && has_choice(admin) ? epp_redis_role_check : (epp_bytes_t){"", 0};
    redisContext *redis = admin->redis;
    void *role = NULL, *reply = NULL;

    epp_ahead_collect(admin);

    if (redisAppendFormattedCommand(redis, check.data, check.len) != REDIS_OK
        || redisAppendFormattedCommand(redis, request.data, request.len) != REDIS_OK
        || (check.len > 0 && redisGetReply(redis, &role) != REDIS_OK)
        || redisGetReply(redis, &reply) != REDIS_OK) {
        epp_admin_fail(admin, EPP_COMMAND_FAILED, "Redis did not answer");
        disconnect(admin);
    } else if (reads) {
        epp_ahead_send(admin);
    }

    bool stale = reply != NULL && role != NULL && epp_redis_is_replica(role);

    freeReplyObject(stale ? reply : role);

    return stale ? role : reply;
}

/* The reply is the commit's, or else the error or the NULL that TIME got. */
static redisReply *
ask_to_commit(epp_admin_t *admin, epp_txn_t *txn, int64_t window, bool *sent)
{
    redisReply *reply;
    int64_t time;

    if (milliseconds() - admin->timed_at > EPP_CLOCK_INTERVAL) {
        reply = ask(admin, epp_redis_clock_check, false);

        if (reply == NULL || !epp_redis_time(reply, &time)) {
            *sent = false;
            return reply;
        }

        freeReplyObject(reply);
        admin->timed_at = milliseconds();
        admin->clock_offset = time - admin->timed_at;
    }

    int64_t deadline = milliseconds() + window;

    epp_txn_set_deadline(txn, deadline + admin->clock_offset);
    reply = ask(admin, epp_txn_request(txn), false);

    /* It may still be on its way, and nobody is to look for its effect before it has expired. */
    while (reply == NULL && milliseconds() < deadline + PAUSE) {
        usleep(PAUSE * 1000);
    }

    return reply;
}

/* "commit" is the transaction, if the request is its commit. */
static redisReply *
exchange(epp_admin_t *admin, epp_bytes_t request, epp_txn_t *commit, bool writes, bool *sent)
{
    int64_t deadline = milliseconds() + PATIENCE, window = FIRST_WINDOW;

    leave_if_deposed(admin);

    while ((*sent = epp_admin_connect(admin) && (!writes || may_write(admin)))) {
        redisReply *reply = commit != NULL ? ask_to_commit(admin, commit, window, sent)
                                           : ask(admin, request, !writes);

        if (reply == NULL) {
            return NULL;
        }

        epp_detour_t detour =
            epp_redis_is_replica(reply) ? EPP_DETOUR_LEAVE : epp_redis_detour(reply);

        if (detour == EPP_DETOUR_NONE || milliseconds() > deadline
            || (detour == EPP_DETOUR_LEAVE && !has_choice(admin))) {
            return reply;
        }

        freeReplyObject(reply);
        admin->detours++;
        admin->timed_at = 0;
        window = LATER_WINDOW;
        usleep(PAUSE * 1000);

        if (detour == EPP_DETOUR_LEAVE) {
            disconnect(admin);
        }
    }

    return NULL;
}

redisReply *
epp_admin_exchange(epp_admin_t *admin, epp_bytes_t request, bool writes, bool *sent)
{
    return exchange(admin, request, NULL, writes, sent);
}

redisReply *
epp_admin_exchange_txn(epp_admin_t *admin, epp_txn_t *txn, bool *sent)
{
    return exchange(admin, epp_txn_request(txn), txn->state == EPP_TXN_COMMIT ? txn : NULL,
                    txn->durable, sent);
}

/* WAIT speaks only of the connection that it is sent on, so it takes no detour. */
bool
epp_admin_replicated(epp_admin_t *admin)
{
    if (admin->options.replicas == 0) {
        return true;
    }

    redisReply *reply =
        redisCommand(admin->redis, "WAIT %d %d", (int) admin->options.replicas, PATIENCE);

    if (reply == NULL) {
        disconnect(admin);
        return false;
    }

    bool confirmed = epp_redis_confirmed(&admin->options, reply);

    freeReplyObject(reply);

    return confirmed;
}

redisReply *
epp_admin_command(epp_admin_t *admin, const char *format, ...)
{
    va_list args;
    char *request = NULL;

    va_start(args, format);
    int len = redisvFormatCommand(&request, format, args);
    va_end(args);

    if (len < 0) {
        epp_admin_fail(admin, EPP_COMMAND_FAILED, "out of memory");
        return NULL;
    }

    bool sent;
    epp_bytes_t bytes = {request, (size_t) len};
    redisReply *reply = epp_ahead_take(admin, bytes);

    reply = reply != NULL ? reply : epp_admin_exchange(admin, bytes, false, &sent);

    redisFreeCommand(request);

    if (reply != NULL && reply->type == REDIS_REPLY_ERROR) {
        epp_admin_fail(admin, EPP_COMMAND_FAILED, "Redis answered: %s", reply->str);
        freeReplyObject(reply);
        reply = NULL;
    }

    return reply;
}
