/* The operator's locks on a network, against what is done to the networks around it and in it. */

#include "mappings/ipnetwork/network.h"
#include "registry/object/status.h"

#define MAX_LOCKED 1000 /* that one command looks at */

/* The outermost first; ends with a NULL. */
static epp_result_t
find_ancestors(epp_txn_t *txn, const epp_network_t *network, epp_object_t **ancestors)
{
    epp_range_t range = epp_range_of(network->range);
    epp_result_t result = EPP_OK;
    epp_place_t place = {0};
    unsigned depth = 0;

    EPP_TRY(network->depth > 0 ? epp_tree_locate(txn, &range, &place) : EPP_OK);

    for (; depth < network->depth && depth < place.depth; depth++) {
        EPP_GATHER(result, epp_network_at(txn, &place.around[depth], &ancestors[depth]));
    }

    ancestors[depth] = NULL;

    return result;
}

static bool
touches(const epp_network_t *records, const epp_range_t *locked)
{
    for (size_t i = 0; i < records->n_delegations + records->n_ds; i++) {
        epp_range_t range = epp_range_of(i < records->n_delegations
                                             ? records->delegations[i]->range
                                             : records->ds[i - records->n_delegations]->range);

        if (epp_range_overlaps(&range, locked)) {
            return true;
        }
    }

    return false;
}

static epp_result_t
refuse_locked(epp_txn_t *txn, const char *roid)
{
    return epp_refuse(txn, EPP_STATUS_PROHIBITS, NULL, NULL,
                      "This would change the reverse DNS of %s, which has the status "
                      "serverUpdateProhibited",
                      roid);
}

epp_result_t
epp_network_require_dns_unlocked(epp_txn_t *txn, const epp_object_t *object,
                                 const epp_network_t *records)
{
    epp_range_t range = epp_range_of(object->network->range);
    epp_object_t *ancestors[EPP_TREE_DEPTH + 1];
    epp_result_t result = EPP_OK;
    epp_nodes_t inside = {0};

    if (records->n_delegations + records->n_ds == 0 || txn->order != NULL) {
        return EPP_OK;
    }

    EPP_GATHER(result, epp_tree_list_locked(txn, &range, MAX_LOCKED, &inside));
    EPP_GATHER(result, find_ancestors(txn, object->network, ancestors));
    EPP_TRY(result);

    for (epp_object_t **ancestor = ancestors; *ancestor != NULL; ancestor++) {
        EPP_TRY(epp_is_locked(*ancestor) ? refuse_locked(txn, (*ancestor)->name) : EPP_OK);
    }

    /* Those that were not listed may lie anywhere after the last that was. */
    if (inside.n == MAX_LOCKED) {
        inside.nodes[inside.n - 1].range.last = range.last;
    }

    for (size_t i = 0; i < inside.n; i++) {
        const epp_node_t *node = &inside.nodes[i];

        if (!epp_streq(node->roid, object->name) && touches(records, &node->range)) {
            return refuse_locked(txn, node->roid);
        }
    }

    return EPP_OK;
}

/* Otherwise its sponsor could hand a locked network over in parts. */
epp_result_t
epp_network_request_transfer(epp_txn_t *txn, const epp_request_t *request, epp_object_t *object)
{
    epp_object_t *ancestors[EPP_TREE_DEPTH + 1];

    (void) request;

    EPP_TRY(find_ancestors(txn, object->network, ancestors));

    for (epp_object_t **ancestor = ancestors; *ancestor != NULL; ancestor++) {
        if (txn->order == NULL && epp_streq((*ancestor)->sponsor, object->sponsor)
            && (epp_statuses_stored(*ancestor) & EPP_SERVER_TRANSFER_PROHIBITED)) {
            return epp_refuse(txn, EPP_STATUS_PROHIBITS, NULL, NULL,
                              "It lies in %s, which has the status serverTransferProhibited",
                              (*ancestor)->name);
        }
    }

    return EPP_OK;
}
