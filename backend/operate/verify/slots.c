/* Open addressing, over items in chunks. */

#include "operate/verify/slots.h"

#include "store/records.h"

#define CHUNK 1024 /* items */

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
    return table->chunks[number / CHUNK] + number % CHUNK * table->item_size;
}

static uint64_t *
hash_of(const epp_slots_t *table, uint32_t number)
{
    return epp_slots_item(table, number);
}

static void
grow(epp_slots_t *table)
{
    epp_arena_free(&table->index);
    table->n_slots = table->n_slots > 0 ? 2 * table->n_slots : 1024;
    table->slots = epp_calloc(&table->index, table->n_slots * sizeof(*table->slots));

    for (uint32_t number = 0; number < table->n; number++) {
        uint64_t at = *hash_of(table, number);

        while (table->slots[at & (table->n_slots - 1)] != 0) {
            at++;
        }

        table->slots[at & (table->n_slots - 1)] = number + 1;
    }
}

static uint32_t
add(epp_slots_t *table, uint64_t hash)
{
    if (table->n % CHUNK == 0) {
        EPP_PUSH(&table->items, table, chunks, epp_calloc(&table->items, CHUNK * table->item_size));
    }

    *hash_of(table, table->n) = hash;

    return table->n++;
}

uint32_t
epp_slots_number(epp_slots_t *table, const char *first, const char *second)
{
    uint64_t hash = hash_on(hash_on(table->seed, first), second);

    if (table->n >= table->n_slots / 3 * 2) {
        grow(table);
    }

    for (uint64_t at = hash;; at++) {
        uint32_t *slot = &table->slots[at & (table->n_slots - 1)];

        if (*slot == 0) {
            *slot = add(table, hash) + 1;
        }

        if (*hash_of(table, *slot - 1) == hash) {
            return *slot - 1;
        }
    }
}

void
epp_slots_free(epp_slots_t *table)
{
    epp_arena_free(&table->items);
    epp_arena_free(&table->index);
}
