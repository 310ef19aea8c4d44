/* Whether a Redis is fit to hold a registry. INFO tells most of it, as CONFIG is often denied. */

#include "store/health.h"

#include <inttypes.h>
#include <stdlib.h>

#include "core/text.h"

#define MEGABYTE ((int64_t) 1024 * 1024)

EPP_PRINTF(4)
static void
note(epp_probe_t *probe, const char *check, epp_severity_t severity, const char *format, ...)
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
        note(probe, "role", EPP_FINDING_ERROR, "it is a replica, not the primary");

    } else if (replicas < wanted) {
        note(probe, "role", EPP_FINDING_WARNING,
             "it has %" PRId64 " of the %" PRId64 " replicas that each change waits for", replicas,
             wanted);

    } else if (replicas > 0 && wanted == 0) {
        note(probe, "role", EPP_FINDING_WARNING,
             "no change waits for its replicas, so a fail-over can lose the latest ones");

    } else {
        note(probe, "role", EPP_FINDING_OK, "primary, with replicas: %" PRId64, replicas);
    }
}

static void
check_memory(epp_probe_t *probe, const char *info)
{
    const char *policy = field(info, "maxmemory_policy");
    int len = (int) strcspn(policy, "\r\n");
    int64_t used = number(info, "used_memory"), max = number(info, "maxmemory");

    if (strncmp(policy, "noeviction", 10) != 0) {
        note(probe, "eviction", EPP_FINDING_ERROR,
             "maxmemory-policy is %.*s, and must be noeviction", len, policy);
    } else {
        note(probe, "eviction", EPP_FINDING_OK, "maxmemory-policy is noeviction");
    }

    if (max > 0 && used > max - max / 10) {
        note(probe, "memory", EPP_FINDING_WARNING,
             "%" PRId64 " MB are used and maxmemory is %" PRId64
             " MB, at which changes are refused",
             used / MEGABYTE, max / MEGABYTE);
    } else {
        note(probe, "memory", EPP_FINDING_OK, "%" PRId64 " MB are used", used / MEGABYTE);
    }
}

void
epp_health_info(epp_probe_t *probe, const char *info)
{
    check_role(probe, info);
    check_memory(probe, info);

    if (number(info, "aof_enabled") == 0) {
        note(probe, "aof", EPP_FINDING_WARNING,
             "appendonly is off, so a crash of Redis loses every change since its last snapshot");
    } else {
        note(probe, "aof", EPP_FINDING_OK, "appendonly is on");
    }
}

void
epp_health_permits(epp_probe_t *probe, const char *denied)
{
    if (*denied != '\0') {
        note(probe, "acl", EPP_FINDING_ERROR, "the user's ACL lacks %s", denied);
    } else {
        note(probe, "acl", EPP_FINDING_OK, "the user may commit");
    }
}

void
epp_health_fsync(epp_probe_t *probe, const redisReply *reply)
{
    if (reply->type != REDIS_REPLY_ARRAY || reply->elements != 2
        || reply->element[1]->type != REDIS_REPLY_STRING) {
        note(probe, "fsync", EPP_FINDING_UNKNOWN,
             "CONFIG GET is denied; see to it that appendfsync is always");

    } else if (!epp_streq(reply->element[1]->str, "always")) {
        note(probe, "fsync", EPP_FINDING_WARNING,
             "appendfsync is %s, not always, so a power cut can lose the latest changes",
             reply->element[1]->str);

    } else {
        note(probe, "fsync", EPP_FINDING_OK, "appendfsync is always");
    }
}
