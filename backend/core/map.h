/* A hash table from strings to pointers, in an arena, that remembers the order of insertion. */

#ifndef EPP_MAP_H
#define EPP_MAP_H

#include "core/arena.h"

typedef struct {
    const char *key;
    void *value;
    uint32_t hash, next;
} epp_map_item_t;

/* Zeroed but for its arena, a map is empty. */
typedef struct {
    epp_arena_t *arena;
    epp_map_item_t *items;
    uint32_t *buckets;
    uint32_t n, size;
} epp_map_t;

void *epp_map_get(const epp_map_t *map, const char *key);
/* The key must be new, and must live as long as the map. */
void epp_map_add(epp_map_t *map, const char *key, void *value);
/* What it has under a key. If that is nothing, it copies the key, and gets so many bytes of zeros.
 */
void *epp_map_entry(epp_map_t *map, const char *key, size_t size);

#endif
