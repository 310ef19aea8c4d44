/* Open addressing, over items in chunks. */

#include "operate/verify/slots.h"

#include <sys/mman.h>

#define CHUNK 1024 /* items */
#define HUGE_PAGE ((size_t) 2 << 20)

/* With half of the hash at hand, a search seldom looks at an item that it is not after. */
typedef struct epp_slot_s {
    uint32_t half;
    uint32_t item; /* its number and 1 */
} slot_t;

/* The finalizer of SplitMix64, in which each bit changes about half of all. */
static uint64_t
mix(uint64_t value)
{
    value = (value ^ value >> 30) * UINT64_C(0xbf58476d1ce4e5b9);
    value = (value ^ value >> 27) * UINT64_C(0x94d049bb133111eb);

    return value ^ value >> 31;
}

static uint64_t
hash_on(uint64_t hash, const char *text)
{
    size_t len = strlen(text);

    for (size_t at = 0; at < len; at += sizeof(hash)) {
        uint64_t word = 0;

        memcpy(&word, text + at, len - at < sizeof(word) ? len - at : sizeof(word));
        hash = mix(hash ^ word);
    }

    return mix(hash + len + 1);
}

void *
epp_slots_item(const epp_slots_t *table, uint32_t number)
{
    return ((char **) table->chunks.data)[number / CHUNK] + number % CHUNK * table->item_size;
}

static uint64_t *
hash_of(const epp_slots_t *table, uint32_t number)
{
    return epp_slots_item(table, number);
}

/* Zeroed. Slots are read at random, and in small pages each read would miss the TLB too. */
static slot_t *
new_slots(epp_arena_t *arena, size_t size)
{
    char *memory = epp_alloc(arena, size);
    size_t skip = -(uintptr_t) memory % HUGE_PAGE;

    if (size > skip + HUGE_PAGE) {
        (void) madvise(memory + skip, size - skip, MADV_HUGEPAGE);
    }

    return memset(memory, 0, size);
}

static void
grow(epp_slots_t *table)
{
    epp_arena_free(&table->index);
    table->n_slots = table->n_slots > 0 ? 2 * table->n_slots : 1024;
    table->slots = new_slots(&table->index, table->n_slots * sizeof(*table->slots));

    for (uint32_t number = 0; number < table->n; number++) {
        uint32_t half = (uint32_t) *hash_of(table, number), at = half;

        while (table->slots[at & (table->n_slots - 1)].item != 0) {
            at++;
        }

        table->slots[at & (table->n_slots - 1)] = (slot_t){half, number + 1};
    }
}

static uint32_t
add(epp_slots_t *table, uint64_t hash)
{
    if (table->n % CHUNK == 0) {
        char *chunk = epp_calloc(&table->items, CHUNK * table->item_size);

        table->chunks.arena = &table->items;
        epp_buffer_add(&table->chunks, &chunk, sizeof(chunk));
    }

    *hash_of(table, table->n) = hash;

    return table->n++;
}

uint32_t
epp_slots_number(epp_slots_t *table, const char *first, const char *second)
{
    uint64_t hash = hash_on(hash_on(table->seed, first), second);

    if (table->n >= table->n_slots / 5 * 4) {
        grow(table);
    }

    for (uint64_t at = hash;; at++) {
        slot_t *slot = &table->slots[at & (table->n_slots - 1)];

        if (slot->item == 0) {
            *slot = (slot_t){(uint32_t) hash, add(table, hash) + 1};
        }

        if (slot->half == (uint32_t) hash && *hash_of(table, slot->item - 1) == hash) {
            return slot->item - 1;
        }
    }
}

void
epp_slots_free(epp_slots_t *table)
{
    epp_arena_free(&table->items);
    epp_arena_free(&table->index);
}
