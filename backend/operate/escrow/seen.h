/*
 * A set of millions of texts, in eight bytes for each: it keeps only their hashes. Among four
 * million, two are mistaken for each other about once in two million sets.
 */

#ifndef EPP_SEEN_H
#define EPP_SEEN_H

#include "core/arena.h"

/* Zeroed, it is empty. */
typedef struct {
    epp_arena_t arena;
    uint64_t *slots;
    size_t n, size;
} epp_seen_t;

/* False if it was there already. */
bool epp_seen_add(epp_seen_t *seen, const char *text);
bool epp_seen_has(const epp_seen_t *seen, const char *text);
void epp_seen_free(epp_seen_t *seen);

#endif
