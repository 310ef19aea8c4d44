/* Telling how a zone has changed. operate.h includes this. */

#ifndef EPP_ZONE_PUBLIC_H
#define EPP_ZONE_PUBLIC_H

#include <stdio.h>

#include "registry/public.h"

/* A change is too large if it removes more delegations than both of these allow. */
typedef struct {
    size_t count, percent;
} epp_removal_limit_t;

bool epp_removal_is_excessive(epp_removal_limit_t limit, size_t removed, size_t delegations);

typedef struct {
    bool same;                   /* but for the serial and the order */
    size_t delegations, removed; /* of the older file */
} epp_zone_difference_t;

/* Of two exports. Gives why they cannot be compared, or NULL. */
const char *epp_zone_files_compare(FILE *older, FILE *newer, epp_zone_difference_t *difference);

#endif
