/*
 * A delegation is cut into the largest blocks that have names in a reverse zone. What is left of a
 * /24 gets a name by RFC 2317.
 */

#ifndef EPP_CUT_H
#define EPP_CUT_H

#include "mappings/ipnetwork/range.h"

#define EPP_CLASS_C 24
#define EPP_CLASSLESS 0

typedef struct {
    epp_range_t range;
    unsigned bits; /* or EPP_CLASSLESS */
} epp_cut_t;

/* The cut that starts a range, in a zone whose own name has so many bits. */
epp_cut_t epp_cut_first(const epp_range_t *range, unsigned zone_bits);
/* Moves on to the cut that follows; false after the last. */
bool epp_cut_next(const epp_range_t *range, unsigned zone_bits, epp_cut_t *cut);
/*
 * The one cut of a delegation that lies in the range of a DS record. False if there is none or
 * more, since a digest covers one owner's name (RFC 4034 5.1.4).
 */
bool epp_cut_of_ds(const epp_range_t *delegation, const epp_range_t *ds, epp_cut_t *cut);

#endif
