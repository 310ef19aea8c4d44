/* A digest of 64 bits, whose sums tell sets of records apart whatever their order. */

#ifndef EPP_ZONE_DIGEST_H
#define EPP_ZONE_DIGEST_H

#include "core/arena.h"

/* FNV-1a, and then the finaliser of SplitMix64, without which like records would cancel out. */
static inline uint64_t
epp_digest(uint64_t seed, const char *data, size_t len)
{
    uint64_t hash = 0xcbf29ce484222325U ^ seed * 0x9e3779b97f4a7c15U;

    for (size_t i = 0; i < len; i++) {
        hash = (hash ^ (unsigned char) data[i]) * 0x100000001b3U;
    }

    hash = (hash ^ hash >> 30) * 0xbf58476d1ce4e5b9U;
    hash = (hash ^ hash >> 27) * 0x94d049bb133111ebU;

    return hash ^ hash >> 31;
}

#endif
