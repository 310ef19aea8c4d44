/*
 * Random bytes seldom get past a parser, so most mutations keep the markup whole: they change one
 * text, number or quoted value, or drop or copy a line. Seeds have one element, or one record, to a
 * line.
 */

#include <ctype.h>

#include "fuzz.h"

#define MAX_GROWTH 300 /* of a value in one step: past the longest that a schema allows */

size_t LLVMFuzzerMutate(uint8_t *data, size_t size, size_t max);
size_t LLVMFuzzerCustomMutator(uint8_t *data, size_t size, size_t max, unsigned seed);

typedef struct {
    size_t start, len;
} span_t;

static span_t
random_line(const uint8_t *data, size_t size, unsigned *seed)
{
    size_t start = (size_t) rand_r(seed) % size, end = start;

    while (start > 0 && data[start - 1] != '\n') {
        start--;
    }

    while (end < size && data[end++] != '\n') {
    }

    return (span_t){start, end - start};
}

/* The first after a random place; empty if there is none. */
static span_t
random_value(const uint8_t *data, size_t size, unsigned *seed)
{
    for (size_t i = 1 + (size_t) rand_r(seed) % size; i + 1 < size; i++) {
        bool quoted = data[i] == '"' && strchr("=:[", data[i - 1]) != NULL;

        if (data[i - 1] == '"' && data[i] == ':' && isdigit(data[i + 1])) {
            size_t end = i + 1;

            while (end < size && isdigit(data[end])) {
                end++;
            }

            return (span_t){i + 1, end - i - 1};
        }

        if (quoted || (data[i] == '>' && data[i + 1] != '<' && data[i + 1] != '\n')) {
            const uint8_t *end = memchr(data + i + 1, quoted ? '"' : '<', size - i - 1);

            return (span_t){i + 1, end != NULL ? (size_t) (end - data) - i - 1 : 0};
        }
    }

    return (span_t){0};
}

static size_t
replace(uint8_t *data, size_t size, size_t max, span_t old, const uint8_t *with, size_t len)
{
    if (size - old.len + len > max) {
        return size;
    }

    memmove(data + old.start + len, data + old.start + old.len, size - old.start - old.len);
    memcpy(data + old.start, with, len);

    return size - old.len + len;
}

size_t
LLVMFuzzerCustomMutator(uint8_t *data, size_t size, size_t max, unsigned seed)
{
    enum {
        BYTES,
        DROP_LINE,
        REPEAT_LINE,
        COPY_LINE,
        COPY_VALUE,
        CHANGE_VALUE
    };
    static const int ways[] = {BYTES,      BYTES,        DROP_LINE,    REPEAT_LINE,  COPY_LINE,
                               COPY_VALUE, CHANGE_VALUE, CHANGE_VALUE, CHANGE_VALUE, CHANGE_VALUE};
    int way = ways[(size_t) rand_r(&seed) % epp_countof(ways)];
    span_t (*pick)(const uint8_t *, size_t, unsigned *) =
        way >= COPY_VALUE ? random_value : random_line;
    span_t old = size > 0 && way != BYTES ? pick(data, size, &seed) : (span_t){0};

    if (old.len == 0) {
        return LLVMFuzzerMutate(data, size, max);
    }

    span_t source = way == COPY_LINE || way == COPY_VALUE ? pick(data, size, &seed) : old;
    uint8_t *text = malloc(source.len + MAX_GROWTH);
    size_t len = way == DROP_LINE ? 0 : source.len;

    fuzz_require(text != NULL, "out of memory");
    memcpy(text, data + source.start, len);

    if (way == CHANGE_VALUE) {
        len = LLVMFuzzerMutate(text, len, len + MAX_GROWTH);
    } else if (way == REPEAT_LINE || way == COPY_LINE) {
        old.len = 0;
    }

    size = replace(data, size, max, old, text, len);
    free(text);

    return size;
}
