/* A hash table from strings to pointers. Buckets and chains hold an item's index plus one. */

#include "core/map.h"

static uint32_t
hash_of(const char *key)
{
    uint32_t hash = 2166136261U; /* FNV-1a */

    for (; *key != '\0'; key++) {
        hash = (hash ^ (unsigned char) *key) * 16777619U;
    }

    return hash;
}

static void
chain(epp_map_t *map, uint32_t i)
{
    uint32_t *bucket = &map->buckets[map->items[i].hash & (map->size - 1)];

    map->items[i].next = *bucket;
    *bucket = i + 1;
}

static void
grow(epp_map_t *map)
{
    uint32_t size = map->size > 0 ? 2 * map->size : 16;
    epp_map_item_t *items = epp_alloc(map->arena, size * sizeof(*items));
    const epp_map_item_t *old = map->items;

    map->buckets = epp_calloc(map->arena, size * sizeof(*map->buckets));
    map->items = items;
    map->size = size;

    for (uint32_t i = 0; i < map->n; i++) {
        items[i] = old[i];
        chain(map, i);
    }
}

void *
epp_map_get(const epp_map_t *map, const char *key)
{
    if (map->n == 0) {
        return NULL;
    }

    uint32_t hash = hash_of(key);

    for (uint32_t i = map->buckets[hash & (map->size - 1)]; i > 0; i = map->items[i - 1].next) {
        if (map->items[i - 1].hash == hash && epp_streq(map->items[i - 1].key, key)) {
            return map->items[i - 1].value;
        }
    }

    return NULL;
}

void
epp_map_add(epp_map_t *map, const char *key, void *value)
{
    if (map->n == map->size) {
        grow(map);
    }

    map->items[map->n] = (epp_map_item_t){.key = key, .value = value, .hash = hash_of(key)};
    chain(map, map->n++);
}

void *
epp_map_entry(epp_map_t *map, const char *key, size_t size)
{
    void *entry = epp_map_get(map, key);

    if (entry == NULL) {
        entry = epp_calloc(map->arena, size);
        epp_map_add(map, epp_strdup(map->arena, key), entry);
    }

    return entry;
}
