/* A table of hashes with open addressing, in which 0 is a free slot. */

#include "operate/escrow/seen.h"

static uint64_t
hash_of(const char *text)
{
    uint64_t hash = UINT64_C(14695981039346656037); /* FNV-1a */

    for (; *text != '\0'; text++) {
        hash = (hash ^ (unsigned char) *text) * UINT64_C(1099511628211);
    }

    return hash != 0 ? hash ^ hash >> 32 : 1;
}

static uint64_t *
slot_for(const epp_seen_t *seen, uint64_t hash)
{
    size_t i = hash & (seen->size - 1);

    while (seen->slots[i] != 0 && seen->slots[i] != hash) {
        i = (i + 1) & (seen->size - 1);
    }

    return &seen->slots[i];
}

static void
grow(epp_seen_t *seen)
{
    epp_seen_t old = *seen;

    *seen = (epp_seen_t){.n = old.n, .size = old.size > 0 ? 2 * old.size : 64};
    seen->slots = epp_calloc(&seen->arena, seen->size * sizeof(*seen->slots));

    for (size_t i = 0; i < old.size; i++) {
        if (old.slots[i] != 0) {
            *slot_for(seen, old.slots[i]) = old.slots[i];
        }
    }

    epp_seen_free(&old);
}

bool
epp_seen_add(epp_seen_t *seen, const char *text)
{
    if (seen->n >= seen->size / 8 * 7) {
        grow(seen);
    }

    uint64_t hash = hash_of(text), *slot = slot_for(seen, hash);
    bool is_new = *slot == 0;

    *slot = hash;
    seen->n += is_new;

    return is_new;
}

bool
epp_seen_has(const epp_seen_t *seen, const char *text)
{
    return seen->n > 0 && *slot_for(seen, hash_of(text)) != 0;
}

void
epp_seen_free(epp_seen_t *seen)
{
    epp_arena_free(&seen->arena);
}
