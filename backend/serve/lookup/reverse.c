/* Reverse domains. They have no records: they are the names at which networks delegate. */

#include "mappings/ipnetwork/reverse.h"

#include "core/text.h"
#include "mappings/ipnetwork/cut.h"
#include "mappings/ipnetwork/network.h"
#include "serve/lookup/lookup.h"

/* "0-127.2.0.192.in-addr.arpa" is part of a /24 (RFC 2317). */
static bool
parse_classless(epp_arena_t *arena, const char *name, const char *parent, epp_cut_t *cut)
{
    size_t hyphen = strcspn(name, "-"), dot = strcspn(name, ".");
    int64_t first, last;
    unsigned bits;
    epp_ip_t ip;

    if (hyphen > dot || !epp_digits_parse(name, hyphen, &first)
        || !epp_digits_parse(name + hyphen + 1, dot - hyphen - 1, &last) || first > last
        || !epp_reverse_zone_parse(parent, &ip, &bits) || ip.size != 4 || bits != EPP_CLASS_C) {
        return false;
    }

    *cut = (epp_cut_t){{ip, ip}, EPP_CLASSLESS};
    cut->range.first.bytes[3] = (unsigned char) first;
    cut->range.last.bytes[3] = (unsigned char) last;

    return epp_streq(name, epp_format(arena, "%u-%u.%s", cut->range.first.bytes[3],
                                      cut->range.last.bytes[3], parent));
}

static bool
parse_cut(epp_arena_t *arena, const char *name, const char *parent, epp_cut_t *cut)
{
    epp_ip_t ip;

    if (!epp_reverse_zone_parse(name, &ip, &cut->bits)) {
        return parse_classless(arena, name, parent, cut);
    }

    cut->range = epp_range_block(&ip, cut->bits);

    return cut->bits > 0;
}

/* Whether the zone above the name, or else the whole tree, cuts the delegation just there. */
static bool
is_cut_of(const epp_txn_t *txn, const char *parent, const epp_cut_t *cut,
          const epp_range_t *delegated)
{
    const epp_zone_t *zone = epp_zone_of(txn->config, parent);
    unsigned step = epp_reverse_label_bits(&cut->range.first), zone_bits = 0;
    epp_range_t above = epp_range_block(
        &cut->range.first, cut->bits != EPP_CLASSLESS ? cut->bits - step : EPP_CLASS_C);
    epp_ip_t ip;

    if (!epp_range_contains(delegated, &cut->range)) {
        return false;
    }

    if (cut->bits == EPP_CLASSLESS) {
        epp_range_t part = epp_range_shared(delegated, &above);

        return epp_range_equals(&part, &cut->range) && !epp_range_equals(&part, &above);
    }

    return !epp_range_contains(delegated, &above)
           || (zone != NULL && epp_reverse_zone_parse(zone->name, &ip, &zone_bits)
               && zone_bits == cut->bits - step);
}

static void
add_signers(epp_txn_t *txn, const epp_network_t *network, const epp_range_t *delegated,
            const epp_cut_t *cut, epp_delegation_t *signers)
{
    for (size_t i = 0; i < network->n_ds; i++) {
        epp_range_t range = epp_range_of(network->ds[i]->range);
        epp_cut_t own;

        if (epp_cut_of_ds(delegated, &range, &own) && epp_range_equals(&own.range, &cut->range)) {
            EPP_PUSH(txn->pool, signers, ds, epp_ds_of_network(network->ds[i]));
        }
    }
}

/* It has the statuses and dates of its network, which in turn has the contacts. */
static epp_result_t
fill(epp_txn_t *txn, const epp_object_t *object, const epp_reverse_delegation_t *delegation,
     bool trusted, epp_entry_t *entry)
{
    epp_entry_t *network = epp_alloc(txn->pool, sizeof(*network));

    EPP_TRY(epp_entry_of(txn, object, trusted, network));

    *entry = *network;
    entry->type = EPP_ENTRY_DOMAIN;
    entry->roid = NULL;
    entry->n_cards = 0;
    entry->network = network;

    for (size_t i = 0; i < delegation->n_hosts; i++) {
        EPP_PUSH(txn->pool, entry, servers, epp_entry_of_server(delegation->hosts[i], NULL, 0));
    }

    return EPP_OK;
}

epp_result_t
epp_reverse_find(epp_txn_t *txn, const char *name, bool trusted, epp_entry_t *entry)
{
    epp_place_t place;
    epp_cut_t cut;

    if (!epp_name_is_reverse(name) || !epp_kind_offered(&epp_network_kind, txn->config)) {
        return EPP_OK;
    }

    const char *parent = strchr(name, '.') + 1;

    if (!parse_cut(txn->pool, name, parent, &cut)) {
        return EPP_OK;
    }

    EPP_TRY(epp_tree_locate(txn, &cut.range, &place));

    /* Of two delegations at one name, the inner network's wins. */
    for (unsigned depth = place.depth; depth-- > 0;) {
        epp_object_t *object;

        EPP_TRY(epp_network_at(txn, &place.around[depth], &object));

        const epp_network_t *network = object->network;

        for (size_t i = 0; i < network->n_delegations && !epp_is_held_for(object, EPP_CREATE);
             i++) {
            epp_range_t delegated = epp_range_of(network->delegations[i]->range);

            if (is_cut_of(txn, parent, &cut, &delegated)) {
                EPP_TRY(fill(txn, object, network->delegations[i], trusted, entry));
                add_signers(txn, network, &delegated, &cut, &entry->delegation);
                entry->name = name;
                return EPP_OK;
            }
        }
    }

    return EPP_OK;
}
