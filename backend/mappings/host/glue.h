/* The index that leads from an address to the name servers that have it, in both host models. */

#ifndef EPP_GLUE_H
#define EPP_GLUE_H

#include "registry/object/footprint.h"

static inline void
epp_glue_mark(epp_footprint_t *marks, const char *name, const char *const *addresses, size_t n)
{
    for (size_t i = 0; i < n; i++) {
        epp_footprint_indexed(marks, EPP_INDEX_GLUE, "",
                              epp_format(marks->txn->pool, "%s %s", addresses[i], name));
    }
}

#endif
