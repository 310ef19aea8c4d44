/* Finding keys by their prefix, without stalling Redis. */

#include "operate/link/admin.h"

#define SCAN_BATCH 500
#define SWEEP_BATCH 2000 /* a few milliseconds of Redis */
#define SCAN_TRIES 5

/*
 * SCAN is never redirected: it shows what the node happens to hold. So each step is followed by a
 * request that is, and after any detour the scan begins again.
 */
static redisReply *
scan_step(epp_admin_t *admin, const char *prefix, const char *cursor, int count, unsigned *detours)
{
    const char *tag = admin->repository->tag;

    for (int tries = 0; tries < SCAN_TRIES; tries++) {
        if (*detours != admin->detours) {
            *detours = admin->detours;
            cursor = "0";
        }

        redisReply *found =
            epp_admin_command(admin, "SCAN %s MATCH %s%s* COUNT %d", cursor, tag, prefix, count);
        redisReply *here =
            found != NULL ? epp_admin_command(admin, "MGET %s" EPP_KEY_ABSENT, tag) : NULL;
        bool failed = here == NULL;

        freeReplyObject(here);

        if (!failed && *detours == admin->detours) {
            return found;
        }

        freeReplyObject(found);

        if (failed) {
            return NULL;
        }
    }

    epp_admin_fail(admin, EPP_COMMAND_FAILED, "the repository keeps moving between nodes");

    return NULL;
}

/* SCAN may give a key twice. "seen", unless it is NULL, holds those that it has given. */
static epp_result_t
scan(epp_admin_t *admin, const char *prefix, epp_map_t *seen, epp_batch_pt batch, void *data)
{
    char cursor[24] = "0";
    epp_arena_t arena = {0};
    epp_result_t result = EPP_OK;
    unsigned detours = admin->detours;

    do {
        redisReply *reply =
            scan_step(admin, prefix, cursor, seen != NULL ? SCAN_BATCH : SWEEP_BATCH, &detours);

        if (reply == NULL) {
            result = EPP_COMMAND_FAILED;
            break;
        }

        const redisReply *found = reply->element[1];
        const char **keys = epp_alloc(&arena, found->elements * sizeof(*keys));
        size_t n = 0;

        for (size_t i = 0; i < found->elements; i++) {
            const char *key = found->element[i]->str + strlen(admin->repository->tag);

            if (seen == NULL) {
                keys[n++] = key;

            } else if (epp_map_get(seen, key) == NULL) {
                keys[n] = epp_strdup(seen->arena, key);
                epp_map_add(seen, keys[n++], seen);
            }
        }

        snprintf(cursor, sizeof(cursor), "%s", reply->element[0]->str);
        result = n > 0 ? batch(admin, keys, n, data) : EPP_OK;
        freeReplyObject(reply);
        epp_arena_reset(&arena);

    } while (epp_succeeded(result) && !epp_streq(cursor, "0"));

    epp_arena_free(&arena);

    return result;
}

epp_result_t
epp_admin_scan(epp_admin_t *admin, const char *prefix, epp_batch_pt batch, void *data)
{
    epp_arena_t arena = {0};
    epp_result_t result = scan(admin, prefix, &(epp_map_t){.arena = &arena}, batch, data);

    epp_arena_free(&arena);

    return result;
}

epp_result_t
epp_admin_sweep(epp_admin_t *admin, const char *prefix, epp_batch_pt batch, void *data)
{
    return scan(admin, prefix, NULL, batch, data);
}
