/* Whether a Redis is fit to hold a registry. INFO tells most of it, as CONFIG is often denied. */

#include "store/health.h"

#include <inttypes.h>
#include <stdlib.h>

#include "core/text.h"

#define MEGABYTE ((int64_t) 1024 * 1024)

void
epp_health_note(epp_probe_t *probe, const char *check, epp_severity_t severity, const char *format,
                ...)
{
    epp_finding_t *finding = &probe->findings[probe->n_findings++];
    va_list args;

    finding->check = check;
    finding->severity = severity;

    va_start(args, format);
    vsnprintf(finding->text, sizeof(finding->text), format, args);
    va_end(args);

    if (severity == EPP_FINDING_ERROR && probe->error[0] == '\0') {
        snprintf(probe->error, sizeof(probe->error), "%s", finding->text);
    }
}

/* The value runs to the end of its line. */
static const char *
field(const char *info, const char *name)
{
    char start[40];
    int len = snprintf(start, sizeof(start), "\n%s:", name);
    const char *line = strstr(info, start);

    return line != NULL ? line + len : "";
}

static int64_t
number(const char *info, const char *name)
{
    return strtoll(field(info, name), NULL, 10);
}

static void
check_role(epp_probe_t *probe, const char *info)
{
    int64_t replicas = number(info, "connected_slaves"), wanted = probe->options->replicas;

    probe->replica = strncmp(field(info, "role"), "master", 6) != 0;

    if (probe->replica) {
        epp_health_note(probe, "role", EPP_FINDING_ERROR, "it is a replica, not the primary");

    } else if (replicas < wanted) {
        epp_health_note(probe, "role", EPP_FINDING_WARNING,
                        "it has %" PRId64 " of the %" PRId64 " replicas that each change waits for",
                        replicas, wanted);

    } else if (replicas > 0 && wanted == 0) {
        epp_health_note(
            probe, "role", EPP_FINDING_WARNING,
            "no change waits for its replicas, so a fail-over can lose the latest ones");

    } else {
        epp_health_note(probe, "role", EPP_FINDING_OK, "primary, with replicas: %" PRId64,
                        replicas);
    }
}

static void
check_memory(epp_probe_t *probe, const char *info)
{
    const char *policy = field(info, "maxmemory_policy");
    int len = (int) strcspn(policy, "\r\n");
    int64_t used = number(info, "used_memory"), max = number(info, "maxmemory");

    if (strncmp(policy, "noeviction", 10) != 0) {
        epp_health_note(probe, "eviction", EPP_FINDING_ERROR,
                        "maxmemory-policy is %.*s, and must be noeviction", len, policy);
    } else {
        epp_health_note(probe, "eviction", EPP_FINDING_OK, "maxmemory-policy is noeviction");
    }

    if (max > 0 && used > max - max / 10) {
        epp_health_note(probe, "memory", EPP_FINDING_WARNING,
                        "%" PRId64 " MB are used and maxmemory is %" PRId64
                        " MB, at which changes are refused",
                        used / MEGABYTE, max / MEGABYTE);
    } else {
        epp_health_note(probe, "memory", EPP_FINDING_OK, "%" PRId64 " MB are used",
                        used / MEGABYTE);
    }
}

/* INFO does not tell a rewrite from the writing of a first log, except by an empty base. */
static void
check_aof(epp_probe_t *probe, const char *info)
{
    probe->aof = number(info, "aof_enabled") != 0;

    if (!probe->aof) {
        epp_health_note(
            probe, "aof", EPP_FINDING_WARNING,
            "appendonly is off, so a crash of Redis loses every change since its last snapshot");

    } else if (strncmp(field(info, "aof_last_bgrewrite_status"), "err", 3) == 0) {
        epp_health_note(
            probe, "aof", EPP_FINDING_WARNING,
            "Redis failed to write its log anew, and may have none; its own log file says why");

    } else if (number(info, "aof_rewrite_in_progress") || number(info, "aof_rewrite_scheduled")) {
        epp_health_note(
            probe, "aof",
            number(info, "aof_base_size") == 0 ? EPP_FINDING_WARNING : EPP_FINDING_UNKNOWN,
            "the log is still being written; if it is the first since appendonly was turned on, "
            "a crash before that is done loses the changes");

    } else {
        epp_health_note(probe, "aof", EPP_FINDING_OK, "appendonly is on");
    }
}

void
epp_health_info(epp_probe_t *probe, const char *info)
{
    check_role(probe, info);
    check_memory(probe, info);
    check_aof(probe, info);
}

void
epp_health_permits(epp_probe_t *probe, const char *denied)
{
    if (*denied != '\0') {
        epp_health_note(probe, "acl", EPP_FINDING_ERROR, "the user's ACL lacks %s", denied);
    } else {
        epp_health_note(probe, "acl", EPP_FINDING_OK, "the user may commit");
    }
}

/* Many releases of Redis replay a commit with the rights of "default" (redis/redis#14541). */
void
epp_health_replay(epp_probe_t *probe, const char *command, const redisReply *reply)
{
    if (reply->type == REDIS_REPLY_STATUS) {
        epp_health_note(probe, "replay", EPP_FINDING_OK, "the user \"default\" may replay the log");

    } else if (reply->type == REDIS_REPLY_ERROR) {
        epp_health_note(
            probe, "replay", EPP_FINDING_UNKNOWN,
            "ACL DRYRUN is denied; see to it that the user \"default\" has ~* &* +@all, even "
            "if it is off, or a restart of Redis can drop every commit in its log");

    } else {
        epp_health_note(probe, "replay", probe->aof ? EPP_FINDING_ERROR : EPP_FINDING_WARNING,
                        "the user \"default\" may not run \"%s\", so a restart of Redis can drop "
                        "the commits in its "
                        "log; give it ~* &* +@all, and keep it off or behind a password",
                        command);
    }
}

/* Redis gives the pairs in any order. NULL if there is none of that name. */
static const char *
parameter(const redisReply *reply, const char *name)
{
    for (size_t i = 0; reply->type == REDIS_REPLY_ARRAY && i + 1 < reply->elements; i += 2) {
        if (reply->element[i]->type == REDIS_REPLY_STRING
            && epp_streq(reply->element[i]->str, name)) {
            return reply->element[i + 1]->str;
        }
    }

    return NULL;
}

void
epp_health_fsync(epp_probe_t *probe, const redisReply *reply)
{
    const char *fsync = parameter(reply, "appendfsync");
    const char *pauses = parameter(reply, "no-appendfsync-on-rewrite");

    if (fsync == NULL || pauses == NULL) {
        epp_health_note(probe, "fsync", EPP_FINDING_UNKNOWN,
                        "CONFIG GET is denied; see to it that appendfsync is always, and "
                        "no-appendfsync-on-rewrite is no");

    } else if (!epp_streq(fsync, "always")) {
        epp_health_note(probe, "fsync", EPP_FINDING_WARNING,
                        "appendfsync is %s, not always, so a power cut can lose the latest changes",
                        fsync);

    } else if (!epp_streq(pauses, "no")) {
        epp_health_note(
            probe, "fsync", EPP_FINDING_WARNING,
            "no-appendfsync-on-rewrite is yes, so a power cut during a rewrite or a snapshot can "
            "lose the latest changes");

    } else {
        epp_health_note(probe, "fsync", EPP_FINDING_OK, "appendfsync is always");
    }
}
