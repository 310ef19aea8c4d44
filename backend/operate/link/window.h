/*
 * Sorting more texts than fit in memory, without a file. All of them are offered, in any order, and
 * the window keeps the lowest that fit. Then it moves on, and all are offered again.
 */

#ifndef EPP_WINDOW_H
#define EPP_WINDOW_H

#include "core/arena.h"

/* Zeroed but for its size, it is before the first text. The size must hold some of the longest. */
typedef struct {
    size_t size; /* bytes, with those that sorting takes */

    epp_arena_t arena;
    char *texts;
    size_t len, n;
    const char *floor, *ceiling; /* it takes the floor but not the ceiling; NULL for none */
} epp_window_t;

void epp_window_offer(epp_window_t *window, const char *text);
/* Gives those that it has kept, in order and each once. The list lasts as long as "arena". */
const char **epp_window_sort(const epp_window_t *window, epp_arena_t *arena, size_t *n);
/* Empties it for the texts above those that it has kept. False if there were none. */
bool epp_window_advance(epp_window_t *window);
void epp_window_free(epp_window_t *window);

#endif
