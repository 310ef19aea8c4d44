/* The lowest texts that fit in a given memory. */

#include "operate/link/window.h"

#include <stdlib.h>

#define SAMPLE 1024
#define OVERHEAD (2 * sizeof(char *)) /* a text's place in the list, and in qsort()'s copy */

static const char *
after(const char *text)
{
    return text + strlen(text) + 1;
}

static int
compare(const void *a, const void *b)
{
    return strcmp(*(const char *const *) a, *(const char *const *) b);
}

/* Of every "step"-th text. */
static const char **
sort(const epp_window_t *window, epp_arena_t *arena, size_t step, size_t *n)
{
    const char **list = epp_alloc(arena, (window->n / step + 1) * sizeof(*list));
    const char *text = window->texts;
    size_t taken = 0;

    for (size_t i = 0; i < window->n; i++, text = after(text)) {
        if (i % step == 0) {
            list[taken++] = text;
        }
    }

    qsort(list, taken, sizeof(*list), compare);
    *n = 0;

    for (size_t i = 0; i < taken; i++) {
        if (i == 0 || !epp_streq(list[i], list[*n - 1])) {
            list[(*n)++] = list[i];
        }
    }

    return list;
}

const char **
epp_window_sort(const epp_window_t *window, epp_arena_t *arena, size_t *n)
{
    return sort(window, arena, 1, n);
}

/* Drops about the highest fifth, and the repeats of the lowest text, which must stay. */
static void
make_room(epp_window_t *window)
{
    epp_arena_t arena = {0};
    size_t n, all = window->n;
    const char **sample = sort(window, &arena, all / SAMPLE + 1, &n);
    const char *lowest = epp_strdup(&arena, sample[0]), *text = window->texts;
    bool has_lowest = false;

    if (n > 1) {
        window->ceiling = epp_strdup(&window->arena, sample[n * 4 / 5]);
    }

    window->len = window->n = 0;

    for (size_t size; all-- > 0; text += size) {
        bool is_lowest = epp_streq(text, lowest);

        size = strlen(text) + 1;

        if (is_lowest ? !has_lowest : n == 1 || strcmp(text, window->ceiling) < 0) {
            memmove(window->texts + window->len, text, size);
            window->len += size;
            window->n++;
            has_lowest |= is_lowest;
        }
    }

    epp_arena_free(&arena);
}

void
epp_window_offer(epp_window_t *window, const char *text)
{
    size_t size = strlen(text) + 1;

    if (window->texts == NULL) {
        window->texts = epp_alloc(&window->arena, window->size);
    }

    while (window->len + size + (window->n + 1) * OVERHEAD > window->size) {
        make_room(window);
    }

    if ((window->floor == NULL || strcmp(text, window->floor) >= 0)
        && (window->ceiling == NULL || strcmp(text, window->ceiling) < 0)) {
        memcpy(window->texts + window->len, text, size);
        window->len += size;
        window->n++;
    }
}

bool
epp_window_advance(epp_window_t *window)
{
    window->floor = window->ceiling;
    window->ceiling = NULL;
    window->len = window->n = 0;

    return window->floor != NULL;
}

void
epp_window_free(epp_window_t *window)
{
    epp_arena_free(&window->arena);
}
