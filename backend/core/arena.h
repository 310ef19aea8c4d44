/* Memory that is freed all at once, and strings and buffers that live in it. */

#ifndef EPP_ARENA_H
#define EPP_ARENA_H

#include <setjmp.h>
#include <stdarg.h>
#include <string.h>

#include "core/public.h"

#define EPP_PRINTF(at) __attribute__((format(printf, at, (at) + 1)))

#define epp_countof(array) (sizeof(array) / sizeof((array)[0]))
#define epp_streq(a, b) (strcmp(a, b) == 0)

typedef struct epp_block_s epp_block_t;

/*
 * No allocation returns NULL. When memory is short, control leaves through "escape", which the
 * owner sets on entry; nothing leaks, because all is in the arena. Without an escape, as in a
 * tool, the process ends with a message. A zeroed arena is empty.
 */
typedef struct {
    epp_block_t *blocks;
    char *next, *end;
    jmp_buf *escape;
} epp_arena_t;

void *epp_alloc(epp_arena_t *arena, size_t size) __attribute__((returns_nonnull));
void *epp_calloc(epp_arena_t *arena, size_t size) __attribute__((returns_nonnull));
/* Forgets everything, but keeps the first block for the next use. */
void epp_arena_reset(epp_arena_t *arena);
void epp_arena_free(epp_arena_t *arena);

/* The copy ends with a NUL, whatever it holds. */
char *epp_memdup(epp_arena_t *arena, const void *data, size_t len);
char *epp_strdup(epp_arena_t *arena, const char *text);
char *epp_concat(epp_arena_t *arena, const char *first, const char *second);
char *epp_format(epp_arena_t *arena, const char *format, ...) EPP_PRINTF(2);
char *epp_vformat(epp_arena_t *arena, const char *format, va_list args);

static inline epp_bytes_t
epp_bytes(const char *text)
{
    return (epp_bytes_t){text, strlen(text)};
}

typedef struct {
    epp_arena_t *arena;
    char *data;
    size_t len, size;
} epp_buffer_t;

/* Makes room for "len" more bytes and a NUL. */
void epp_buffer_reserve(epp_buffer_t *buffer, size_t len);
void epp_buffer_add_number(epp_buffer_t *buffer, int64_t number);
const char *epp_buffer_text(epp_buffer_t *buffer);

static inline void
epp_buffer_add(epp_buffer_t *buffer, const void *data, size_t len)
{
    if (len >= buffer->size - buffer->len) {
        epp_buffer_reserve(buffer, len);
    }

    if (len > 0) {
        memcpy(buffer->data + buffer->len, data, len);
        buffer->len += len;
    }
}

static inline void
epp_buffer_add_text(epp_buffer_t *buffer, const char *text)
{
    epp_buffer_add(buffer, text, strlen(text));
}

#endif
