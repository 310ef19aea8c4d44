/* Ranges of addresses. */

#include "mappings/ipnetwork/range.h"

#include <netinet/in.h>

int
epp_ip_compare(const epp_ip_t *a, const epp_ip_t *b)
{
    return a->size != b->size ? (int) a->size - (int) b->size : memcmp(a->bytes, b->bytes, a->size);
}

epp_ip_t
epp_ip_next(const epp_ip_t *ip)
{
    epp_ip_t next = *ip;
    unsigned i = next.size;

    while (i > 0 && ++next.bytes[i - 1] == 0) {
        i--;
    }

    return next;
}

epp_range_t
epp_range_block(const epp_ip_t *ip, unsigned bits)
{
    epp_range_t block = {*ip, *ip};

    for (unsigned i = bits / 8; i < ip->size; i++) {
        unsigned char host = i == bits / 8 ? 0xff >> bits % 8 : 0xff;

        block.first.bytes[i] &= (unsigned char) ~host;
        block.last.bytes[i] |= host;
    }

    return block;
}

const char *
epp_range_between(const char *first, const char *last, epp_range_t *range)
{
    if (!epp_ip_parse(first, &range->first)) {
        return "Malformed start address";
    }
    if (!epp_ip_parse(last, &range->last)) {
        return "Malformed end address";
    }
    if (range->first.size != range->last.size) {
        return "The range mixes IPv4 and IPv6";
    }

    return epp_ip_compare(&range->first, &range->last) > 0 ? "The range ends before it starts"
                                                           : NULL;
}

bool
epp_range_parse(const char *text, epp_range_t *range)
{
    char first[INET6_ADDRSTRLEN] = "";
    size_t len = strcspn(text, "-");
    epp_ip_t ip;
    unsigned bits;

    if (text[len] == '-') {
        return len < sizeof(first)
               && epp_range_between(memcpy(first, text, len), text + len + 1, range) == NULL;
    }

    if (!epp_prefix_parse(text, &ip, &bits)) {
        return false;
    }

    *range = epp_range_block(&ip, bits);

    return epp_ip_compare(&range->first, &ip) == 0;
}

epp_range_t
epp_range_of(const char *stored)
{
    epp_range_t range;

    return epp_range_parse(stored, &range) ? range : (epp_range_t){{.size = 4}, {.size = 4}};
}

const char *
epp_range_format(epp_arena_t *arena, const epp_range_t *range)
{
    const char *first = epp_ip_format(arena, &range->first);
    unsigned bits = range->first.size * 8;

    while (!epp_prefix_contains(&range->first, bits, &range->last)) {
        bits--;
    }

    epp_range_t block = epp_range_block(&range->first, bits);

    return epp_range_equals(&block, range)
               ? epp_format(arena, "%s/%u", first, bits)
               : epp_format(arena, "%s-%s", first, epp_ip_format(arena, &range->last));
}

const char *
epp_range_version(const epp_range_t *range)
{
    return range->first.size == 4 ? "v4" : "v6";
}

bool
epp_range_contains(const epp_range_t *outer, const epp_range_t *inner)
{
    return epp_ip_compare(&outer->first, &inner->first) <= 0
           && epp_ip_compare(&inner->last, &outer->last) <= 0;
}

bool
epp_range_overlaps(const epp_range_t *a, const epp_range_t *b)
{
    return epp_ip_compare(&a->first, &b->last) <= 0 && epp_ip_compare(&b->first, &a->last) <= 0;
}

bool
epp_range_equals(const epp_range_t *a, const epp_range_t *b)
{
    return epp_ip_compare(&a->first, &b->first) == 0 && epp_ip_compare(&a->last, &b->last) == 0;
}

epp_range_t
epp_range_shared(const epp_range_t *a, const epp_range_t *b)
{
    return (epp_range_t){epp_ip_compare(&a->first, &b->first) > 0 ? a->first : b->first,
                         epp_ip_compare(&a->last, &b->last) < 0 ? a->last : b->last};
}

double
epp_range_size(const epp_range_t *range)
{
    double difference = 0;

    for (unsigned i = 0; i < range->first.size; i++) {
        difference = difference * 256 + range->last.bytes[i] - range->first.bytes[i];
    }

    return difference + 1;
}
