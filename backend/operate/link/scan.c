/* Finding keys by their prefix, without stalling Redis. */

#include "operate/link/admin.h"

#define SCAN_BATCH 500
#define SWEEP_BATCH 2000 /* a few milliseconds of Redis */
#define SCAN_FORMAT "SCAN %s MATCH %s%s* COUNT %d"
#define SCAN_TRIES 5
#define GENERATION 500000 /* keys; about 50 MB */

/*
 * SCAN may give a key twice. While it stays on one node, that happens only when Redis's table has
 * shrunk, and only to keys that it has given just before. So the last two generations of keys are
 * enough to remember.
 */
typedef struct {
    epp_arena_t arenas[2];
    epp_map_t newer, older;
    bool has_forgotten;
} memory_t;

static bool
is_new(memory_t *memory, const char *key)
{
    if (epp_map_get(&memory->newer, key) != NULL || epp_map_get(&memory->older, key) != NULL) {
        return false;
    }

    if (memory->newer.n == GENERATION) {
        epp_arena_t *arena = memory->older.arena;

        memory->has_forgotten = memory->older.n > 0;
        memory->older = memory->newer;
        memory->newer = (epp_map_t){.arena = arena};
        epp_arena_free(arena);
    }

    epp_map_add(&memory->newer, epp_strdup(memory->newer.arena, key), memory);

    return true;
}

static int
count_of(const memory_t *memory)
{
    return memory != NULL ? SCAN_BATCH : SWEEP_BATCH;
}

/*
 * SCAN is never redirected: it shows what the node happens to hold. So each step is followed by a
 * request that is, and is repeated after a detour. On a new connection the scan begins again.
 */
static redisReply *
scan_step(epp_admin_t *admin, const char *prefix, const char *cursor, const memory_t *memory,
          unsigned *disconnections)
{
    const char *tag = admin->repository->tag;

    for (int tries = 0; tries < SCAN_TRIES; tries++) {
        unsigned detours = admin->detours;

        if (*disconnections != admin->disconnections) {
            *disconnections = admin->disconnections;
            cursor = "0";

            if (memory != NULL && memory->has_forgotten) {
                epp_admin_fail(admin, EPP_COMMAND_FAILED,
                               "the repository has moved to another node; try again");
                return NULL;
            }
        }

        redisReply *found =
            epp_admin_command(admin, SCAN_FORMAT, cursor, tag, prefix, count_of(memory));
        redisReply *here =
            found != NULL ? epp_admin_command(admin, "MGET %s" EPP_KEY_ABSENT, tag) : NULL;
        bool failed = here == NULL;

        freeReplyObject(here);

        if (!failed && detours == admin->detours) {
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

/* Without a memory, a key may come twice. */
static epp_result_t
scan(epp_admin_t *admin, const char *prefix, memory_t *memory, epp_batch_pt batch, void *data)
{
    char cursor[24] = "0";
    epp_arena_t arena = {0};
    epp_result_t result = EPP_OK;
    unsigned disconnections = admin->disconnections;

    do {
        redisReply *reply = scan_step(admin, prefix, cursor, memory, &disconnections);

        if (reply == NULL) {
            result = EPP_COMMAND_FAILED;
            break;
        }

        const redisReply *found = reply->element[1];
        const char **keys = epp_alloc(&arena, found->elements * sizeof(*keys));
        size_t n = 0;

        for (size_t i = 0; i < found->elements; i++) {
            const char *key = found->element[i]->str + strlen(admin->repository->tag);

            if (memory == NULL || is_new(memory, key)) {
                keys[n++] = key;
            }
        }

        snprintf(cursor, sizeof(cursor), "%s", reply->element[0]->str);

        if (!epp_streq(cursor, "0")) {
            epp_admin_expect(admin, SCAN_FORMAT, cursor, admin->repository->tag, prefix,
                             count_of(memory));
        }

        result = n > 0 ? batch(admin, keys, n, data) : EPP_OK;
        freeReplyObject(reply);
        epp_arena_reset(&arena);

    } while (epp_succeeded(result) && !epp_streq(cursor, "0"));

    epp_ahead_forget(admin);
    epp_arena_free(&arena);

    return result;
}

epp_result_t
epp_admin_scan(epp_admin_t *admin, const char *prefix, epp_batch_pt batch, void *data)
{
    memory_t memory = {.newer.arena = &memory.arenas[0], .older.arena = &memory.arenas[1]};
    epp_result_t result = scan(admin, prefix, &memory, batch, data);

    epp_arena_free(&memory.arenas[0]);
    epp_arena_free(&memory.arenas[1]);

    return result;
}

epp_result_t
epp_admin_sweep(epp_admin_t *admin, const char *prefix, epp_batch_pt batch, void *data)
{
    return scan(admin, prefix, NULL, batch, data);
}
