/*
 * A tool and Redis otherwise take turns, each idle while the other works. A request that is known
 * to come goes out behind the next reply, so Redis works on it while that reply is dealt with.
 */

#include "operate/link/admin.h"

void
epp_ahead_collect(epp_admin_t *admin)
{
    epp_ahead_t *ahead = &admin->ahead;

    /* A failure stays in the connection, where the next request meets it. */
    if (ahead->is_due && admin->redis != NULL) {
        (void) redisGetReply(admin->redis, (void **) &ahead->reply);
    }

    ahead->is_due = false;
}

void
epp_ahead_forget(epp_admin_t *admin)
{
    epp_ahead_collect(admin);
    freeReplyObject(admin->ahead.reply);
    redisFreeCommand(admin->ahead.request);
    admin->ahead = (epp_ahead_t){0};
}

void
epp_admin_expect(epp_admin_t *admin, const char *format, ...)
{
    va_list args;

    epp_ahead_forget(admin);

    va_start(args, format);
    int len = redisvFormatCommand(&admin->ahead.request, format, args);
    va_end(args);

    admin->ahead.len = len > 0 ? (size_t) len : 0;
}

void
epp_ahead_send(epp_admin_t *admin)
{
    epp_ahead_t *ahead = &admin->ahead;

    if (ahead->len == 0 || ahead->is_sent || admin->redis == NULL
        || redisAppendFormattedCommand(admin->redis, ahead->request, ahead->len) != REDIS_OK) {
        return;
    }

    ahead->is_sent = ahead->is_due = true;
    ahead->detours = admin->detours;
    (void) redisBufferWrite(admin->redis, NULL);
}

redisReply *
epp_ahead_take(epp_admin_t *admin, epp_bytes_t request)
{
    epp_ahead_t *ahead = &admin->ahead;
    redisReply *reply = NULL;

    if (ahead->len != request.len || memcmp(ahead->request, request.data, request.len) != 0) {
        return NULL;
    }

    epp_ahead_collect(admin);

    if (ahead->reply != NULL && ahead->reply->type != REDIS_REPLY_ERROR
        && ahead->detours == admin->detours) {
        reply = ahead->reply;
        ahead->reply = NULL;
    }

    epp_ahead_forget(admin);

    return reply;
}
