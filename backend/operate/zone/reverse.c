/* The records of a reverse zone. Of two delegations at one name, the inner network's wins. */

#include "operate/zone/reverse.h"

#include <stdlib.h>

#include "mappings/ipnetwork/cut.h"
#include "mappings/ipnetwork/network.h"
#include "mappings/ipnetwork/reverse.h"

#define CLASS_C_SIZE 256

typedef struct {
    epp_range_t range;
    unsigned bits; /* or EPP_CLASSLESS */
    const epp_network_t *network;
    const epp_reverse_delegation_t *delegation;
} cut_t;

typedef struct {
    epp_range_t range;
    unsigned bits;
    bool served; /* the operator has added it */
    epp_arena_t arena;
    epp_buffer_t cuts;  /* of cut_t */
    epp_buffer_t holds; /* of epp_range_t */
} zone_t;

static void
add_cuts(zone_t *zone, const epp_network_t *network, const epp_reverse_delegation_t *delegation)
{
    epp_range_t whole = epp_range_of(delegation->range);

    /* One that has all of a zone belongs above it, unless the zone's name is the operator's. */
    if (!epp_range_overlaps(&whole, &zone->range)
        || (!zone->served && epp_range_contains(&whole, &zone->range))) {
        return;
    }

    epp_range_t part = epp_range_shared(&whole, &zone->range);
    epp_cut_t cut = epp_cut_first(&part, zone->bits);

    do {
        epp_buffer_add(&zone->cuts, &(cut_t){cut.range, cut.bits, network, delegation},
                       sizeof(cut_t));
    } while (epp_cut_next(&part, zone->bits, &cut));
}

/* A hold covers the addresses of its network, whichever network delegates them. */
static bool
is_on_hold(const zone_t *zone, const epp_range_t *range)
{
    const epp_range_t *holds = (const epp_range_t *) zone->holds.data;

    for (size_t i = 0; i < zone->holds.len / sizeof(*holds); i++) {
        if (epp_range_contains(&holds[i], range)) {
            return true;
        }
    }

    return false;
}

static void
add_network(zone_t *zone, const epp_say_t *say)
{
    if (say->held) {
        epp_range_t range = epp_range_of(say->network->range);

        epp_buffer_add(&zone->holds, &range, sizeof(range));
        return;
    }

    for (size_t i = 0; say->network != NULL && i < say->network->n_delegations; i++) {
        add_cuts(zone, say->network, say->network->delegations[i]);
    }
}

/* By address; then the larger, and then the inner network's, comes first. */
static int
compare_cuts(const void *first, const void *second)
{
    const cut_t *a = first, *b = second;
    int order = epp_ip_compare(&a->range.first, &b->range.first);

    order = order != 0 ? order : epp_ip_compare(&b->range.last, &a->range.last);

    return order != 0 ? order : (int) b->network->depth - (int) a->network->depth;
}

/* A record from before the rules, or from before its zone was added, may be unfit. */
static const char *
ds_fault(epp_arena_t *arena, const cut_t *cut, const epp_reverse_ds_t *ds, const epp_range_t *range)
{
    epp_range_t delegated = epp_range_of(cut->delegation->range);
    epp_cut_t own;

    if (!epp_cut_of_ds(&delegated, range, &own) || !epp_range_equals(&own.range, &cut->range)) {
        return "the range is not that of this name alone";
    }

    return epp_ds_fault(arena, epp_ds_of_network(ds)) == NULL ? NULL
                                                              : "the digest does not fit its type";
}

static void
add_delegation(const cut_t *cut, const char *name, epp_rrs_t *out)
{
    out->delegations++;

    for (size_t i = 0; i < cut->delegation->n_hosts; i++) {
        epp_rrs_add(out, name, EPP_RR_NS, out->ttl, cut->delegation->hosts[i]);
    }

    for (size_t i = 0; i < cut->network->n_ds; i++) {
        const epp_reverse_ds_t *ds = cut->network->ds[i];
        epp_range_t range = epp_range_of(ds->range);

        if (epp_range_contains(&range, &cut->range)) {
            epp_rrs_add_ds(out, name, out->ttl, epp_ds_of_network(ds))->fault =
                ds_fault(out->arena, cut, ds, &range);
        }
    }
}

/* The cuts of one /24 that are left with an address. */
static void
add_classless(const zone_t *zone, const cut_t *cuts, const cut_t *end, epp_rrs_t *out)
{
    const char *parent = epp_reverse_name(out->arena, &cuts->range.first, EPP_CLASS_C);
    const cut_t *owners[CLASS_C_SIZE] = {0};

    for (const cut_t *cut = cuts; cut < end; cut++) {
        for (unsigned i = cut->range.first.bytes[3]; i <= cut->range.last.bytes[3]; i++) {
            owners[i] = owners[i] == NULL || owners[i]->network->depth < cut->network->depth
                            ? cut
                            : owners[i];
        }
    }

    for (const cut_t *cut = cuts; cut < end; cut++) {
        unsigned first = cut->range.first.bytes[3], last = cut->range.last.bytes[3];
        const char *name = epp_format(out->arena, "%u-%u.%s", first, last, parent);
        bool delegated = false;

        for (unsigned i = first; i <= last; i++) {
            epp_ip_t address = cut->range.first;

            address.bytes[3] = (unsigned char) i;

            if (owners[i] != cut || is_on_hold(zone, &(epp_range_t){address, address})) {
                continue;
            }

            if (!delegated) {
                add_delegation(cut, name, out);
                delegated = true;
            }

            epp_rrs_add(out, epp_format(out->arena, "%u.%s", i, parent), EPP_RR_CNAME, out->ttl,
                        epp_format(out->arena, "%u.%s", i, name));
        }
    }
}

/* Adds the first name's worth, and passes over the cuts that lie below that name. */
static void
add_next(const zone_t *zone, const cut_t **next, const cut_t *end, epp_rrs_t *out)
{
    const cut_t *cut = *next;
    unsigned bits = cut->bits != EPP_CLASSLESS ? cut->bits : EPP_CLASS_C;
    epp_range_t block = epp_range_block(&cut->range.first, bits);

    while (*next < end && epp_range_contains(&block, &(*next)->range)) {
        (*next)++;
    }

    if (cut->bits == EPP_CLASSLESS) {
        add_classless(zone, cut, *next, out);
    } else {
        add_delegation(cut, epp_reverse_name(out->arena, &block.first, bits), out);
    }
}

/* Whether the head has delegated the cut's name already, to a zone that the operator added. */
static bool
is_in_child_zone(const epp_config_t *config, const char *origin, const cut_t *cut,
                 epp_arena_t *arena)
{
    const epp_zone_t *own = epp_zone_named(config, origin);
    const char *name = epp_reverse_name(arena, &cut->range.first,
                                        cut->bits != EPP_CLASSLESS ? cut->bits : EPP_CLASS_C);

    return own != NULL && epp_zone_of(config, name) != own;
}

epp_result_t
epp_reverse_records(const epp_reverse_t *reverse, const epp_config_t *config, epp_rrs_pt sink,
                    void *data)
{
    zone_t zone = {.range = reverse->range,
                   .bits = reverse->bits,
                   .served = epp_zone_named(config, reverse->origin) != NULL,
                   .cuts.arena = &zone.arena,
                   .holds.arena = &zone.arena};
    epp_arena_t scratch = {0};
    epp_result_t result = EPP_OK;

    epp_buffer_reserve(&zone.cuts, sizeof(cut_t));

    for (uint32_t i = 0; i < reverse->networks.n; i++) {
        add_network(&zone, reverse->networks.items[i].value);
    }

    size_t n = zone.cuts.len / sizeof(cut_t);
    const cut_t *cut = (const cut_t *) zone.cuts.data, *end = cut + n;

    qsort(zone.cuts.data, n, sizeof(cut_t), compare_cuts);

    while (epp_succeeded(result) && cut < end) {
        epp_rrs_t rrs = {.arena = &scratch, .origin = reverse->origin, .ttl = reverse->ttl};

        epp_arena_reset(&scratch);

        if (is_in_child_zone(config, reverse->origin, cut, &scratch)
            || is_on_hold(&zone, &cut->range)) {
            cut++;
            continue;
        }

        add_next(&zone, &cut, end, &rrs);
        result = sink(&rrs, data);
    }

    epp_arena_free(&scratch);
    epp_arena_free(&zone.arena);

    return result;
}
