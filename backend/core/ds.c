/* The digests of DS records. */

#include "core/ds.h"

#include "core/arena.h"

size_t
epp_digest_size(uint32_t type)
{
    static const size_t sizes[] = {[1] = 20, [2] = 32, [3] = 32, [4] = 48, [5] = 32, [6] = 32};

    return type < epp_countof(sizes) ? sizes[type] : 0;
}

bool
epp_digest_fits(uint32_t type, size_t size)
{
    return epp_digest_size(type) != 0 ? size == epp_digest_size(type)
                                      : type > 0 && size > 0 && size <= EPP_MAX_DIGEST;
}
