/* The yardstick of the zone export: scans for keys, and fetches their values. Prints how many. */

#include <stdio.h>
#include <stdlib.h>

#include <hiredis/hiredis.h>

#define BATCH 500 /* as the export's */

static redisReply *
checked(redisReply *reply)
{
    if (reply == NULL || reply->type != REDIS_REPLY_ARRAY) {
        fputs("scan: Redis failed\n", stderr);
        exit(EXIT_FAILURE);
    }

    return reply;
}

static size_t
fetch(redisContext *redis, const redisReply *keys)
{
    const char *args[1 + keys->elements];

    args[0] = "MGET";

    for (size_t i = 0; i < keys->elements; i++) {
        args[1 + i] = keys->element[i]->str;
    }

    if (keys->elements > 0) {
        freeReplyObject(checked(redisCommandArgv(redis, 1 + (int) keys->elements, args, NULL)));
    }

    return keys->elements;
}

int
main(int argc, char **argv)
{
    redisContext *redis = argc == 3 ? redisConnectUnix(argv[1]) : NULL;
    unsigned long long cursor = 0;
    size_t n = 0;

    if (redis == NULL || redis->err != 0) {
        fputs("usage: scan SOCKET PATTERN\n", stderr);
        return EXIT_FAILURE;
    }

    do {
        redisReply *page =
            checked(redisCommand(redis, "SCAN %llu MATCH %s COUNT %d", cursor, argv[2], BATCH));

        cursor = strtoull(page->element[0]->str, NULL, 10);
        n += fetch(redis, page->element[1]);
        freeReplyObject(page);
    } while (cursor != 0);

    redisFree(redis);
    printf("%zu\n", n);

    return EXIT_SUCCESS;
}
