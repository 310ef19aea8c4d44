/* The table of dialects. */

#include "serve/std69/std69.h"

/* Its folder may be removed. */
#if __has_include("serve/dialect2001/dialect.h")
#include "serve/dialect2001/dialect.h"
#endif

static const epp_dialect_t *const dialects[] = {
    &epp_std69_dialect,
#ifdef EPP_2001_DIALECT_H
    &epp_2001_dialect,
#endif
};

const epp_dialect_t *
epp_dialect_named(const char *name)
{
    for (size_t i = 0; i < epp_countof(dialects); i++) {
        if (epp_streq(dialects[i]->name, name)) {
            return dialects[i];
        }
    }

    return NULL;
}

const char *
epp_dialect_schema(const epp_dialect_t *dialect)
{
    return dialect->schema;
}
