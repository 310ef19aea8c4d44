/* The checks of Redis that a worker does not make, as they can wait or cost the connection. */

#include <libgen.h>
#include <limits.h>
#include <stdlib.h>
#include <sys/stat.h>

#include "operate/link/admin.h"
#include "store/health.h"

/* Redis turns a script that may write away for all that would stop a commit, such as MISCONF. */
static void
check_writes(epp_admin_t *admin, epp_probe_t *report)
{
    redisReply *reply = epp_admin_command(admin, "EVAL %s 1 %s", "#!lua\nreturn 1", report->key);

    if (reply == NULL) {
        epp_health_note(report, "writes", EPP_FINDING_ERROR, "%s", admin->error);
    } else {
        epp_health_note(report, "writes", EPP_FINDING_OK, "Redis takes changes");
    }

    freeReplyObject(reply);
}

/* Whether its mode, or that of a folder above it, keeps out all but an owner and a group. */
static bool
is_private(const char *socket)
{
    char buffer[PATH_MAX], *path = realpath(socket, buffer);
    struct stat status;

    for (mode_t needed = S_IWOTH; path != NULL && !epp_streq(path, "/"); needed = S_IXOTH) {
        if (stat(path, &status) == 0 && (status.st_mode & needed) == 0) {
            return true;
        }

        path = dirname(path);
    }

    return false;
}

/* 0 if it listens on none, and -1 if it does not tell. */
static long
tcp_port(epp_admin_t *admin)
{
    static const char name[] = "\ntcp_port:";
    redisReply *reply = epp_admin_command(admin, "INFO server");
    const char *line = reply != NULL && reply->str != NULL ? strstr(reply->str, name) : NULL;
    long port = line != NULL ? strtol(line + strlen(name), NULL, 10) : -1;

    freeReplyObject(reply);

    return port;
}

/* What a client without a password is told. RESET makes the connection one, so it is given up. */
static redisReply *
read_as_stranger(epp_admin_t *admin, const char *key)
{
    redisReply *reset = epp_admin_connect(admin) ? redisCommand(admin->redis, "RESET") : NULL;
    redisReply *reply = reset != NULL && reset->type == REDIS_REPLY_STATUS
                            ? redisCommand(admin->redis, "GET %s", key)
                            : NULL;

    freeReplyObject(reset);
    redisFree(admin->redis);
    admin->redis = NULL;

    return reply;
}

static void
check_access(epp_admin_t *admin, epp_probe_t *report)
{
    bool on_socket = strncmp(admin->address, "unix:", 5) == 0;

    if (on_socket && is_private(admin->address + 5) && tcp_port(admin) == 0) {
        epp_health_note(report, "access", EPP_FINDING_OK,
                        "Redis listens only on a socket that others cannot open");
        return;
    }

    redisReply *reply = read_as_stranger(admin, report->key);

    if (reply != NULL && reply->type != REDIS_REPLY_ERROR) {
        epp_health_note(report, "access", EPP_FINDING_WARNING,
                        "Redis asks for no password, so whoever can reach its %s can read and "
                        "change the registry; set requirepass, or use an ACL user",
                        on_socket && !is_private(admin->address + 5) ? "socket" : "port");

    } else if (reply != NULL && strncmp(reply->str, "NOAUTH", 6) == 0) {
        epp_health_note(report, "access", EPP_FINDING_OK, "Redis asks for a password");

    } else {
        epp_health_note(report, "access", EPP_FINDING_UNKNOWN,
                        "see to it that Redis asks for a password; without one, a read got: %s",
                        reply != NULL ? reply->str : "no answer");
    }

    freeReplyObject(reply);
}

void
epp_admin_examine(epp_admin_t *admin, epp_probe_t *report)
{
    *report = admin->probe;

    check_writes(admin, report);
    check_access(admin, report);
}
