/* A reverse zone as a master file. Of two delegations at one name, the inner network's wins. */

#include <stdlib.h>

#include "mappings/ipnetwork/cut.h"
#include "mappings/ipnetwork/network.h"
#include "mappings/ipnetwork/reverse.h"
#include "operate/link/admin.h"
#include "operate/zone/reverse.h"
#include "operate/zone/writer.h"
#include "registry/object/status.h"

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
    int64_t ttl;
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
add_network(const epp_view_t *view, void *data)
{
    const epp_network_t *network = view->record->network;
    epp_range_t range = epp_range_of(network->range);
    zone_t *zone = data;

    if (!epp_range_overlaps(&range, &zone->range)) {
        return;
    }

    for (const char **status = view->statuses; *status != NULL; status++) {
        if (epp_status_named(*status) & EPP_HOLD) {
            epp_buffer_add(&zone->holds, &range, sizeof(range));
        }

        if (epp_status_named(*status) & (EPP_HOLD | EPP_STATUS_PENDING_CREATE)) {
            return;
        }
    }

    if (network->n_delegations > 0) {
        network = epp_record_copy(&zone->arena, network);

        for (size_t i = 0; i < network->n_delegations; i++) {
            add_cuts(zone, network, network->delegations[i]);
        }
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
        return "; the range is not that of this name alone: ";
    }

    return epp_ds_fault(arena, epp_ds_of_network(ds)) == NULL
               ? ""
               : "; the digest does not fit its type: ";
}

static void
write_delegation(const zone_t *zone, const cut_t *cut, const char *name, epp_buffer_t *out)
{
    for (size_t i = 0; i < cut->delegation->n_hosts; i++) {
        epp_zonefile_pointer(out, name, zone->ttl, "NS", cut->delegation->hosts[i]);
    }

    for (size_t i = 0; i < cut->network->n_ds; i++) {
        const epp_reverse_ds_t *ds = cut->network->ds[i];
        epp_range_t range = epp_range_of(ds->range);

        if (epp_range_contains(&range, &cut->range)) {
            epp_buffer_add_text(out, ds_fault(out->arena, cut, ds, &range));
            epp_zonefile_ds(out, name, zone->ttl, epp_ds_of_network(ds));
        }
    }
}

/* Writes the cuts of one /24, and counts those that are left with an address. */
static size_t
write_classless(const zone_t *zone, const cut_t *cuts, const cut_t *end, epp_buffer_t *out)
{
    const char *parent = epp_reverse_name(out->arena, &cuts->range.first, EPP_CLASS_C);
    const cut_t *owners[CLASS_C_SIZE] = {0};
    size_t written = 0;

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
                write_delegation(zone, cut, name, out);
                delegated = true;
                written++;
            }

            epp_zonefile_pointer(out, epp_format(out->arena, "%u.%s", i, parent), zone->ttl,
                                 "CNAME", epp_format(out->arena, "%u.%s", i, name));
        }
    }

    return written;
}

/* Writes the first name's worth, and passes over the cuts that lie below that name. */
static size_t
write_next(const zone_t *zone, const cut_t **next, const cut_t *end, epp_buffer_t *out)
{
    const cut_t *cut = *next;
    unsigned bits = cut->bits != EPP_CLASSLESS ? cut->bits : EPP_CLASS_C;
    epp_range_t block = epp_range_block(&cut->range.first, bits);

    while (*next < end && epp_range_contains(&block, &(*next)->range)) {
        (*next)++;
    }

    if (cut->bits == EPP_CLASSLESS) {
        return write_classless(zone, cut, *next, out);
    }

    write_delegation(zone, cut, epp_reverse_name(out->arena, &block.first, bits), out);

    return 1;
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
epp_reverse_export(epp_admin_t *admin, const char *origin, int64_t ttl, epp_zone_sink_pt sink,
                   void *data)
{
    zone_t zone = {.ttl = ttl,
                   .served = epp_zone_named(admin->repository->config, origin) != NULL,
                   .cuts.arena = &zone.arena,
                   .holds.arena = &zone.arena};
    epp_arena_t scratch = {0};
    epp_ip_t ip;

    epp_reverse_zone_parse(origin, &ip, &zone.bits);
    zone.range = epp_range_block(&ip, zone.bits);
    epp_buffer_reserve(&zone.cuts, sizeof(cut_t));

    epp_result_t result = epp_admin_each(admin, epp_network_kind.name, add_network, &zone);
    size_t n = zone.cuts.len / sizeof(cut_t);
    const cut_t *cut = (const cut_t *) zone.cuts.data, *end = cut + n;

    qsort(zone.cuts.data, n, sizeof(cut_t), compare_cuts);

    while (epp_succeeded(result) && cut < end) {
        epp_buffer_t text = {.arena = &scratch};

        epp_arena_reset(&scratch);

        if (is_in_child_zone(admin->repository->config, origin, cut, &scratch)
            || is_on_hold(&zone, &cut->range)) {
            cut++;
            continue;
        }

        size_t written = write_next(&zone, &cut, end, &text);

        if (!sink((epp_bytes_t){text.data, text.len}, written, data)) {
            result = epp_admin_fail(admin, EPP_COMMAND_FAILED, "could not write all of the zone");
        }
    }

    epp_arena_free(&scratch);
    epp_arena_free(&zone.arena);

    return result;
}
