/* What a link keeps asking the Redis that it uses: whether it is the primary, and its time. */

#include "core/text.h"
#include "store/exchange.h"

#define REQUEST(text) \
    { \
        text, sizeof(text) - 1 \
    }

/* Cheaper than INFO, and unlike ROLE in every ACL. A primary answers it at once. */
const epp_bytes_t epp_redis_role_check = REQUEST("*3\r\n$4\r\nWAIT\r\n$1\r\n0\r\n$1\r\n0\r\n");
const epp_bytes_t epp_redis_clock_check = REQUEST("*1\r\n$4\r\nTIME\r\n");

/* Any other error is left to the request that follows. */
bool
epp_redis_is_replica(const redisReply *reply)
{
    return reply->type == REDIS_REPLY_ERROR
           && strstr(reply->str, "WAIT cannot be used with replica") != NULL;
}

static bool
read_number(const redisReply *reply, int64_t *number)
{
    return reply->type == REDIS_REPLY_STRING && epp_digits_parse(reply->str, reply->len, number);
}

bool
epp_redis_time(const redisReply *reply, int64_t *milliseconds)
{
    int64_t seconds, microseconds;

    if (reply->type != REDIS_REPLY_ARRAY || reply->elements != 2
        || !read_number(reply->element[0], &seconds)
        || !read_number(reply->element[1], &microseconds) || seconds > INT64_MAX / 2000) {
        return false;
    }

    *milliseconds = seconds * 1000 + microseconds / 1000;

    return true;
}
