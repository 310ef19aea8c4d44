/* The networks of a dump. Their tree is worked out from their ranges. */

#include <stdlib.h>

#include "mappings/ipnetwork/network.h"
#include "operate/dump/load.h"

typedef struct {
    epp_range_t range;
    const char *roid;
    bool is_allocation;
    epp_defined_t *defined; /* until the tree is known, with the depth that the line gave */
} nest_t;

/* Rewrites it as it is stored. */
static epp_result_t
read_range(epp_load_t *load, const char **text, epp_range_t *range)
{
    EPP_TRY(epp_require_range(load->txn, *text, range));
    *text = epp_range_format(load->txn->pool, range);

    return EPP_OK;
}

epp_result_t
epp_load_pools(epp_load_t *load, Epp__Config *config)
{
    for (size_t i = 0; i < config->n_pools; i++) {
        epp_range_t range;

        EPP_TRY(read_range(load, &config->pools[i], &range));

        for (size_t j = 0; j < i; j++) {
            epp_range_t other = epp_range_of(config->pools[j]);

            if (epp_range_overlaps(&range, &other)) {
                return epp_bad_line(load, "the pools %s and %s overlap", config->pools[j],
                                    config->pools[i]);
            }
        }
    }

    return EPP_OK;
}

static epp_result_t
read_part(epp_load_t *load, const epp_range_t *whole, const char **text)
{
    epp_range_t part;

    EPP_TRY(read_range(load, text, &part));

    return epp_range_contains(whole, &part)
               ? EPP_OK
               : epp_bad_line(load, "%s lies outside the network", *text);
}

epp_result_t
epp_load_network(epp_load_t *load, epp_object_t *object, epp_defined_t *defined)
{
    epp_network_t *network = object->network;
    nest_t nest = {.roid = epp_strdup(&load->arena, object->name),
                   .is_allocation = epp_streq(network->type, EPP_ALLOCATION),
                   .defined = defined};

    if (!epp_streq(object->name, epp_object_roid(load->txn, object)) || object->expires_at == 0) {
        return epp_bad_line(load, "a network's name is its ROID, and it needs expires_at");
    }

    EPP_TRY(read_range(load, &network->range, &nest.range));
    EPP_TRY(epp_load_check_roles(load, network->contacts, network->n_contacts, "abuse|admin|tech"));

    for (size_t i = 0; i < network->n_delegations; i++) {
        EPP_TRY(read_part(load, &nest.range, &network->delegations[i]->range));
    }

    for (size_t i = 0; i < network->n_ds; i++) {
        EPP_TRY(read_part(load, &nest.range, &network->ds[i]->range));
    }

    defined->depth = network->depth;
    epp_buffer_add(&load->nests, &nest, sizeof(nest));

    return EPP_OK;
}

/* Each comes after all that hold it. Of equal ranges, the given depth or else the line decides. */
static int
compare_nests(const void *first, const void *second)
{
    const nest_t *a = first, *b = second;
    int order = epp_ip_compare(&a->range.first, &b->range.first);

    order = order != 0 ? order : epp_ip_compare(&b->range.last, &a->range.last);
    order = order != 0
                ? order
                : (a->defined->depth > b->defined->depth) - (a->defined->depth < b->defined->depth);

    return order != 0 ? order : a->defined->line < b->defined->line ? -1 : 1;
}

static epp_result_t
check_place(epp_load_t *load, const nest_t *nest, const nest_t *parent, unsigned depth)
{
    if (parent == NULL) {
        return epp_pool_holds(load->txn->config, &nest->range)
                   ? EPP_OK
                   : epp_bad_line(load, "the network lies in no pool");
    }

    if (!epp_range_contains(&parent->range, &nest->range)) {
        return epp_bad_line(load, "the network overlaps that of line %zu in part",
                            parent->defined->line);
    }

    if (!parent->is_allocation || depth == EPP_TREE_DEPTH) {
        return epp_bad_line(load, "the network of line %zu can have no children",
                            parent->defined->line);
    }

    return EPP_OK;
}

void
epp_load_nest(epp_load_t *load)
{
    nest_t *nests = (nest_t *) load->nests.data, *around[EPP_TREE_DEPTH];
    size_t n = load->nests.len / sizeof(*nests);
    unsigned depth = 0;

    if (n > 0) {
        qsort(nests, n, sizeof(*nests), compare_nests);
    }

    for (size_t i = 0; i < n; i++) {
        nest_t *nest = &nests[i];

        while (depth > 0 && !epp_range_overlaps(&around[depth - 1]->range, &nest->range)) {
            depth--;
        }

        const nest_t *parent = depth > 0 ? around[depth - 1] : NULL;
        epp_result_t result = check_place(load, nest, parent, depth);

        epp_load_note(load, nest->defined->line, result);
        nest->defined->identity = parent != NULL ? parent->roid : "";
        nest->defined->depth = depth;

        if (result == EPP_OK) {
            around[depth++] = nest;
        }
    }
}

epp_result_t
epp_load_place(epp_load_t *load, epp_object_t *object)
{
    epp_network_t *network = object->network;
    epp_defined_t *self, *organization;

    EPP_TRY(epp_load_resolve(load, "network:", object->name, &self));
    EPP_TRY(epp_load_resolve(load, EPP_KEY_ORGANIZATION, network->organization, &organization));

    network->parent = self->identity;
    network->depth = self->depth;
    network->holder = organization->identity;

    return epp_load_resolve_contacts(load, network->contacts, network->n_contacts);
}
