/* Memory that is freed all at once, and strings and buffers that live in it. */

#include "core/arena.h"

#include <stdalign.h>
#include <stdlib.h>

#define BLOCK_SIZE 8192
#define ALIGNMENT alignof(max_align_t)

#ifdef EPP_SANITIZE
#define MAX_SPARE 0
#else
#define MAX_SPARE 256
#endif

struct epp_block_s {
    epp_block_t *older;
    size_t size;
    alignas(max_align_t) char data[];
};

/* Blocks of the usual size wait here for the next command: malloc() is slow at this size. Only one
 * thread uses arenas. */
static struct {
    epp_block_t *blocks;
    size_t n;
} spare;

static epp_block_t *
take_block(size_t size)
{
    epp_block_t *block = spare.blocks;

    if (size != BLOCK_SIZE || block == NULL) {
        return size < SIZE_MAX / 2 ? malloc(sizeof(*block) + size) : NULL;
    }

    spare.blocks = block->older;
    spare.n--;

    return block;
}

static void
give_back(epp_block_t *block)
{
    if (block == NULL || block->size != BLOCK_SIZE || spare.n == MAX_SPARE) {
        free(block);
        return;
    }

    block->older = spare.blocks;
    spare.blocks = block;
    spare.n++;
}

static _Noreturn void
out_of_memory(epp_arena_t *arena)
{
    if (arena->escape != NULL) {
        longjmp(*arena->escape, 1);
    }

    fputs("out of memory\n", stderr);
    exit(EXIT_FAILURE);
}

static void
add_block(epp_arena_t *arena, size_t size)
{
    epp_block_t *block = take_block(size);

    if (block == NULL) {
        out_of_memory(arena);
    }

    block->older = arena->blocks;
    block->size = size;
    arena->blocks = block;
    arena->next = block->data;
    arena->end = block->data + size;
}

void *
epp_alloc(epp_arena_t *arena, size_t size)
{
#ifdef EPP_SANITIZE
    /* A block for each allocation, so that the sanitizer sees every overrun. */
    add_block(arena, size);
#else
    size = (size + ALIGNMENT - 1) & ~(ALIGNMENT - 1);

    if (arena->next == NULL || size > (size_t) (arena->end - arena->next)) {
        add_block(arena, size > BLOCK_SIZE ? size : BLOCK_SIZE);
    }
#endif

    arena->next += size;

    return arena->next - size;
}

void *
epp_calloc(epp_arena_t *arena, size_t size)
{
    return memset(epp_alloc(arena, size), 0, size);
}

void
epp_arena_reset(epp_arena_t *arena)
{
    epp_block_t *block = arena->blocks;

    if (block == NULL) {
        return;
    }

    while (block->older != NULL) {
        arena->blocks = block->older;
        give_back(block);
        block = arena->blocks;
    }

    arena->next = block->data;
    arena->end = block->data + block->size;
}

void
epp_arena_free(epp_arena_t *arena)
{
    epp_arena_reset(arena);
    give_back(arena->blocks);
    arena->blocks = NULL;
    arena->next = arena->end = NULL;
}

char *
epp_memdup(epp_arena_t *arena, const void *data, size_t len)
{
    char *copy = epp_alloc(arena, len + 1);

    if (len > 0) {
        memcpy(copy, data, len);
    }

    copy[len] = '\0';

    return copy;
}

char *
epp_strdup(epp_arena_t *arena, const char *text)
{
    return epp_memdup(arena, text, strlen(text));
}

char *
epp_concat(epp_arena_t *arena, const char *first, const char *second)
{
    size_t size = strlen(second) + 1;
    char *both = epp_alloc(arena, strlen(first) + size);

    memcpy(stpcpy(both, first), second, size);

    return both;
}

char *
epp_vformat(epp_arena_t *arena, const char *format, va_list args)
{
    va_list measured;

    va_copy(measured, args);
    int len = vsnprintf(NULL, 0, format, measured);
    va_end(measured);

    if (len < 0) {
        out_of_memory(arena);
    }

    char *text = epp_alloc(arena, (size_t) len + 1);
    vsnprintf(text, (size_t) len + 1, format, args);

    return text;
}

char *
epp_format(epp_arena_t *arena, const char *format, ...)
{
    va_list args;

    va_start(args, format);
    char *text = epp_vformat(arena, format, args);
    va_end(args);

    return text;
}

void
epp_buffer_reserve(epp_buffer_t *buffer, size_t len)
{
    if (len < buffer->size - buffer->len) {
        return;
    }

    size_t size = 2 * buffer->size + len + 512;
    char *data = epp_alloc(buffer->arena, size);

    if (buffer->len > 0) {
        memcpy(data, buffer->data, buffer->len);
    }

    buffer->data = data;
    buffer->size = size;
}

void
epp_buffer_add_number(epp_buffer_t *buffer, int64_t number)
{
    char digits[20], *end = digits + sizeof(digits), *p = end;
    uint64_t rest = number < 0 ? -(uint64_t) number : (uint64_t) number;

    do {
        *--p = (char) ('0' + rest % 10);
        rest /= 10;
    } while (rest > 0);

    if (number < 0) {
        *--p = '-';
    }

    epp_buffer_add(buffer, p, (size_t) (end - p));
}

const char *
epp_buffer_text(epp_buffer_t *buffer)
{
    epp_buffer_reserve(buffer, 0);
    buffer->data[buffer->len] = '\0';

    return buffer->data;
}
