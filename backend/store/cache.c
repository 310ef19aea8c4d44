/* The records that a process keeps. They are few, so they are in a list. */

#include "store/cache.h"

#include <stdlib.h>

#include "store/exchange.h"

struct epp_cached_s {
    epp_cached_t *next;
    const epp_cache_class_t *class;
    const void *record; /* NULL while it is on its way */
    epp_arena_t arena;
    char id[];
};

static epp_cached_t *
find(const epp_repository_t *repository, const epp_cache_class_t *class, const char *id)
{
    epp_cached_t *cached = repository->cache;

    while (cached != NULL
           && (cached->class != class || *cached->id != *id || !epp_streq(cached->id, id))) {
        cached = cached->next;
    }

    return cached;
}

/* NULL when memory is short. */
static epp_cached_t *
find_or_add(epp_repository_t *repository, const epp_cache_class_t *class, const char *id)
{
    epp_cached_t *cached = find(repository, class, id);
    size_t size = strlen(id) + 1;

    if (cached == NULL && (cached = calloc(1, sizeof(*cached) + size)) != NULL) {
        memcpy(cached->id, id, size);
        cached->class = class;
        cached->next = repository->cache;
        repository->cache = cached;
    }

    return cached;
}

epp_result_t
epp_cache_put(epp_txn_t *txn, const epp_cache_class_t *class, const char *id, epp_bytes_t packed)
{
    epp_cached_t *cached = find_or_add(txn->repository, class, id);

    if (cached == NULL) {
        return epp_fault(txn, "out of memory");
    }

    if (cached->record == NULL) {
        epp_arena_free(&cached->arena);
        cached->arena = (epp_arena_t){.escape = txn->pool->escape};

        const void *record = epp_record_unpack(&cached->arena, class->type, packed);

        cached->record = record != NULL && class->is_sound(record) ? record : NULL;
    }

    return cached->record != NULL
               ? EPP_OK
               : epp_fault(txn, "the record \"%s%s\" is missing or damaged", class->prefix, id);
}

/*
 * Only the first transaction asks Redis. The others' trips are behind its own, so they find the
 * record here when they are back, and a thousand sessions do not fetch a thousand copies.
 */
static epp_result_t
fetch(epp_txn_t *txn, const epp_cache_class_t *class, const char *id, bool on_its_way)
{
    const char *key = epp_key(txn, class->prefix, id);
    const epp_record_slot_t *slot = epp_record_slot(txn, key);
    epp_bytes_t stored = slot->fetched;

    if (slot->read.in_hand) {
        size_t stamp = stored.len >= EPP_STAMP_SIZE ? EPP_STAMP_SIZE : stored.len;

        return epp_cache_put(
            txn, class, id,
            (epp_bytes_t){stamp > 0 ? stored.data + stamp : "", stored.len - stamp});
    }

    txn->queued = txn->queued != 0 ? txn->queued : txn->generation;

    if (!on_its_way || txn->queued != txn->generation) {
        epp_txn_want(txn, key);
        find_or_add(txn->repository, class, id);
    }

    return EPP_AGAIN;
}

epp_result_t
epp_cache_get(epp_txn_t *txn, const epp_cache_class_t *class, const char *id, void *record)
{
    const epp_cached_t *cached = find(txn->repository, class, id);

    if (cached == NULL || cached->record == NULL) {
        EPP_TRY(fetch(txn, class, id, cached != NULL));
        cached = find(txn->repository, class, id);
    }

    memcpy(record, &cached->record, sizeof(cached->record));

    return EPP_OK;
}

void
epp_cache_prune(epp_repository_t *repository, const epp_config_t *config)
{
    for (epp_cached_t **link = &repository->cache, *cached; (cached = *link) != NULL;) {
        if (config != NULL && cached->class->is_in_use(config, cached->id)) {
            link = &cached->next;
        } else {
            *link = cached->next;
            epp_arena_free(&cached->arena);
            free(cached);
        }
    }
}
