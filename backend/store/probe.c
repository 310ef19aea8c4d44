/*
 * What is said first on a connection. A Sentinel is asked where the primary is; a Redis whether it
 * is that primary, and fit for the job. The caller does the waiting.
 */

#include "core/text.h"
#include "store/exchange.h"
#include "store/health.h"

extern const char epp_permits_lua[];

/* In the order in which they are asked. */
enum {
    AUTH,
    SLOT,
    INFO,
    PERMITS,
    REPLAY, /* once for each call that writes */
    FSYNC,
    SENTINEL
};

/* What a commit may call once it has begun to write, and as what Redis's log holds that. */
static const struct {
    const char *name, *arguments, *logged;
} calls[] = {
    {"set", "2", "set"},
    {"del", "1", "del"},
    {"unlink", "1", "unlink"},
    {"expire", "2", "pexpireat"},
    {"hset", "3", "hset"},
    {"hdel", "2", "hdel"},
    {"hincrby", "3", "hincrby"},
    {"zadd", "3", "zadd"},
    {"zrem", "2", "zrem"},
    {"xadd", "4", "xadd"},
    {"xdel", "2", "xdel"},
    {"xtrim", "3", "xtrim"},
    /* The reads come last. */
    {"get", "1", NULL},
    {"hget", "2", NULL},
    {"time", "0", NULL},
};

#define N_CALLS (sizeof(calls) / sizeof(calls[0]))
#define QUESTION_WORDS 4

_Static_assert(QUESTION_WORDS + 2 * N_CALLS <= EPP_PROBE_ARGS, "permits.lua is given every call");

static bool
is_error(const redisReply *reply, const char *codes)
{
    return reply->type == REDIS_REPLY_ERROR
           && epp_word_index(codes, reply->str, strcspn(reply->str, " ")) >= 0
           && strstr(reply->str, "user_script") == NULL; /* which has begun to run */
}

bool
epp_redis_refused(const redisReply *reply)
{
    return epp_redis_detour(reply) != EPP_DETOUR_NONE
           || is_error(reply, "OOM|MISCONF|NOREPLICAS|NOPERM");
}

/* An ASK is not followed, since no commit runs on either node until the slot has moved. */
epp_detour_t
epp_redis_detour(const redisReply *reply)
{
    if (is_error(reply, "ASK|TRYAGAIN|LOADING|BUSY")) {
        return EPP_DETOUR_LATER;
    }

    return is_error(reply, "MOVED|READONLY|MASTERDOWN|CLUSTERDOWN|NOAUTH") ? EPP_DETOUR_LEAVE
                                                                           : EPP_DETOUR_NONE;
}

static const epp_redis_login_t *
login_of(const epp_probe_t *probe)
{
    return probe->sentinel ? &probe->options->sentinel_login : &probe->options->login;
}

static unsigned
first_question(const epp_probe_t *probe)
{
    return probe->sentinel ? SENTINEL : SLOT;
}

void
epp_probe_begin(epp_probe_t *probe, const epp_repository_t *repository,
                const epp_redis_options_t *options, bool sentinel)
{
    *probe = (epp_probe_t){.options = options, .sentinel = sentinel};
    probe->question = login_of(probe)->password[0] != '\0' ? AUTH : first_question(probe);
    snprintf(probe->key, sizeof(probe->key), "%s" EPP_KEY_ABSENT, repository->tag);
}

int
epp_probe_request(const epp_probe_t *probe, const char *argv[EPP_PROBE_ARGS])
{
    const epp_redis_login_t *login = login_of(probe);
    const char *questions[][QUESTION_WORDS] = {
        [AUTH] = {"AUTH", login->user != NULL ? login->user : "default", login->password},
        [SLOT] = {"MGET", probe->key},
        [INFO] = {"INFO", "memory", "persistence", "replication"},
        [PERMITS] = {"EVAL", epp_permits_lua, "0", probe->key},
        [REPLAY] = {"ACL", "DRYRUN", "default", calls[probe->call].logged},
        [FSYNC] = {"CONFIG", "GET", "appendfsync", "no-appendfsync-on-rewrite"},
        [SENTINEL] = {"SENTINEL", "GET-MASTER-ADDR-BY-NAME", probe->options->sentinel},
    };
    int argc = 0;

    for (; argc < QUESTION_WORDS && questions[probe->question][argc] != NULL; argc++) {
        argv[argc] = questions[probe->question][argc];
    }

    for (size_t i = 0; probe->question == PERMITS && i < N_CALLS; i++) {
        argv[argc++] = calls[i].name;
        argv[argc++] = calls[i].arguments;
    }

    for (int i = 0; probe->question == REPLAY && i < *calls[probe->call].arguments - '0'; i++) {
        argv[argc++] = probe->key;
    }

    return argc;
}

static epp_probe_step_t
fail(epp_probe_t *probe, const char *what, const char *detail)
{
    snprintf(probe->error, sizeof(probe->error), "%s%s", what, detail);

    return EPP_PROBE_FAILED;
}

static epp_probe_step_t
point_to(epp_probe_t *probe, const char *host, size_t len, const char *port)
{
    bool ipv6 = memchr(host, ':', len) != NULL;

    snprintf(probe->elsewhere, sizeof(probe->elsewhere), "%s%.*s%s:%s", ipv6 ? "[" : "", (int) len,
             host, ipv6 ? "]" : "", port);

    return EPP_PROBE_ELSEWHERE;
}

/* "MOVED 3999 2001:db8::1:6381" */
static epp_probe_step_t
read_redirection(epp_probe_t *probe, const char *text)
{
    const char *space = strrchr(text, ' '), *colon = strrchr(text, ':');

    if (!probe->options->cluster) {
        return fail(probe, "it is a node of a cluster, and \"cluster\" is not on: ", text);
    }

    if (space == NULL || colon == NULL || colon <= space + 1) {
        return fail(probe, "its redirection names no host: ", text);
    }

    return point_to(probe, space + 1, (size_t) (colon - space - 1), colon + 1);
}

static epp_probe_step_t
read_primary(epp_probe_t *probe, const redisReply *reply)
{
    if (reply->type != REDIS_REPLY_ARRAY || reply->elements != 2
        || reply->element[0]->type != REDIS_REPLY_STRING
        || reply->element[1]->type != REDIS_REPLY_STRING) {
        return fail(probe, "it knows no primary named ", probe->options->sentinel);
    }

    return point_to(probe, reply->element[0]->str, reply->element[0]->len, reply->element[1]->str);
}

/* No script may call ACL DRYRUN, so each call takes a trip of its own. */
static epp_probe_step_t
read_dry_run(epp_probe_t *probe, const redisReply *reply)
{
    const char *command = calls[probe->call++].logged;

    if (reply->type != REDIS_REPLY_STATUS || calls[probe->call].logged == NULL) {
        epp_health_replay(probe, command, reply);
        probe->question++;
    }

    return EPP_PROBE_MORE;
}

epp_probe_step_t
epp_probe_reply(epp_probe_t *probe, const redisReply *reply)
{
    if (probe->question == FSYNC) {
        epp_health_fsync(probe, reply);
        return EPP_PROBE_DONE;
    }

    if (probe->question == REPLAY && epp_redis_detour(reply) == EPP_DETOUR_NONE) {
        return read_dry_run(probe, reply);
    }

    if (is_error(reply, "MOVED")) {
        return read_redirection(probe, reply->str);
    }

    /* An error such as "unknown command" quotes the arguments. */
    if (reply->type == REDIS_REPLY_ERROR && probe->question == AUTH && !is_error(reply, "DENIED")) {
        return fail(probe, "it refused the user or the password", login_of(probe)->doubt);
    }

    /* A slot that is leaving is still here. */
    if (reply->type == REDIS_REPLY_ERROR && !is_error(reply, "ASK")) {
        return fail(probe, "it answered: ", reply->str);
    }

    if (probe->question == SENTINEL) {
        return read_primary(probe, reply);
    }

    if (probe->question == SLOT && probe->only_reads) {
        return EPP_PROBE_DONE;
    }

    if (probe->question == INFO || probe->question == PERMITS) {
        if (reply->type != REDIS_REPLY_STRING) {
            return fail(probe, "it does not answer as Redis 7 does", "");
        }

        (probe->question == INFO ? epp_health_info : epp_health_permits)(probe, reply->str);
    }

    probe->question = probe->question == AUTH ? first_question(probe) : probe->question + 1;

    return EPP_PROBE_MORE;
}

bool
epp_redis_confirmed(const epp_redis_options_t *options, const redisReply *reply)
{
    return reply->type == REDIS_REPLY_INTEGER && reply->integer >= options->replicas;
}
