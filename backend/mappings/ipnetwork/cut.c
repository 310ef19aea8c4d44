/* Cutting delegations into the blocks that have names. */

#include "mappings/ipnetwork/cut.h"

#include "mappings/ipnetwork/reverse.h"

epp_cut_t
epp_cut_first(const epp_range_t *range, unsigned zone_bits)
{
    const epp_ip_t *start = &range->first;
    unsigned step = epp_reverse_label_bits(start),
             longest = start->size == 4 ? EPP_CLASS_C : start->size * 8;

    for (unsigned bits = zone_bits + step; bits <= longest; bits += step) {
        epp_range_t block = epp_range_block(start, bits);

        if (epp_range_contains(range, &block)) {
            return (epp_cut_t){block, bits};
        }
    }

    epp_range_t class_c = epp_range_block(start, EPP_CLASS_C);

    return (epp_cut_t){epp_range_shared(range, &class_c), EPP_CLASSLESS};
}

bool
epp_cut_next(const epp_range_t *range, unsigned zone_bits, epp_cut_t *cut)
{
    if (epp_ip_compare(&cut->range.last, &range->last) >= 0) {
        return false;
    }

    *cut = epp_cut_first(&(epp_range_t){epp_ip_next(&cut->range.last), range->last}, zone_bits);

    return true;
}

bool
epp_cut_of_ds(const epp_range_t *delegation, const epp_range_t *ds, epp_cut_t *cut)
{
    epp_cut_t each = epp_cut_first(delegation, 0);
    size_t n = 0;

    do {
        if (epp_range_contains(ds, &each.range)) {
            *cut = each;
            n++;
        }
    } while (n < 2 && epp_cut_next(delegation, 0, &each));

    return n == 1;
}
