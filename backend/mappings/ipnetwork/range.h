/* Ranges of addresses, which need not be CIDR blocks. */

#ifndef EPP_RANGE_H
#define EPP_RANGE_H

#include "core/address.h"

typedef struct {
    epp_ip_t first, last;
} epp_range_t;

/* All of IPv4 comes before IPv6. */
int epp_ip_compare(const epp_ip_t *a, const epp_ip_t *b);
/* After the last address comes the first. */
epp_ip_t epp_ip_next(const epp_ip_t *ip);
/* The addresses that share the first "bits" with this one. */
epp_range_t epp_range_block(const epp_ip_t *ip, unsigned bits);

/* Reads two addresses. Gives what is wrong, in at most 32 characters; or NULL. */
const char *epp_range_between(const char *first, const char *last, epp_range_t *range);
/* "10.1.0.0/16", "10.1.2.0-10.1.2.99" or one address. */
bool epp_range_parse(const char *text, epp_range_t *range);
/* From the text in a record, which was checked when it was stored. */
epp_range_t epp_range_of(const char *stored);
/* As a block if it is one, so that equal ranges are equal strings. */
const char *epp_range_format(epp_arena_t *arena, const epp_range_t *range);
/* "v4" or "v6". */
const char *epp_range_version(const epp_range_t *range);

bool epp_range_contains(const epp_range_t *outer, const epp_range_t *inner);
bool epp_range_overlaps(const epp_range_t *a, const epp_range_t *b);
bool epp_range_equals(const epp_range_t *a, const epp_range_t *b);
/* The common part of two that overlap. */
epp_range_t epp_range_shared(const epp_range_t *a, const epp_range_t *b);
/* How many addresses it has, to a double's precision. */
double epp_range_size(const epp_range_t *range);

#endif
