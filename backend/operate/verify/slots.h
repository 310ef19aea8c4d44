/*
 * Small items by the million. Each is known by a hash of 64 bits, and its name is not kept. The
 * hash is seeded anew for each run, so nobody can arrange a collision. By chance one comes about
 * once in 40,000 runs over 30 million items, and shows as a problem that the next run lacks.
 */

#ifndef EPP_VERIFY_SLOTS_H
#define EPP_VERIFY_SLOTS_H

#include "core/arena.h"

/* Zeroed but for "item_size" and "seed", a table is empty. An item starts with its uint64_t hash.
 */
typedef struct {
    size_t item_size;
    uint64_t seed;
    uint32_t n;

    epp_arena_t items, index;
    epp_buffer_t chunks; /* of char * */
    struct epp_slot_s *slots;
    uint32_t n_slots;
} epp_slots_t;

/* The number of the item with that name in two parts. A new one is zeroed. */
uint32_t epp_slots_number(epp_slots_t *table, const char *first, const char *second);
/* It stays where it is. */
void *epp_slots_item(const epp_slots_t *table, uint32_t number);
void epp_slots_free(epp_slots_t *table);

#endif
