/* What "eppctl verify" asks of a network: that it lies where its record says, and alone. */

#include "mappings/contact/contact.h"
#include "mappings/ipnetwork/network.h"

static epp_result_t
verify_parent(epp_txn_t *txn, const epp_network_t *network, const epp_range_t *range)
{
    epp_object_t *parent;

    if (network->depth == 0) {
        return epp_pool_holds(txn->config, range) ? EPP_OK : epp_fault(txn, "it lies in no pool");
    }

    EPP_TRY(epp_object_get(txn, &epp_network_kind, network->parent, &parent));

    if (parent == NULL) {
        return epp_fault(txn, "its parent %s does not exist", network->parent);
    }

    epp_range_t outer = epp_range_of(parent->network->range);

    if (!epp_range_contains(&outer, range) || parent->network->depth + 1 != network->depth) {
        return epp_fault(txn, "it does not lie directly in its parent %s", parent->name);
    }

    return epp_streq(parent->network->type, EPP_ALLOCATION)
               ? EPP_OK
               : epp_fault(txn, "its parent %s is no allocation", parent->name);
}

/* Of two that overlap, one starts in the other. */
static epp_result_t
verify_alone(epp_txn_t *txn, const epp_object_t *object, const epp_range_t *range)
{
    epp_nodes_t inside;

    EPP_TRY(epp_tree_list(txn, range, object->network->depth, 2, &inside));

    for (size_t i = 0; i < inside.n; i++) {
        if (!epp_streq(inside.nodes[i].roid, object->name)) {
            return epp_fault(txn, "it overlaps the network %s", inside.nodes[i].roid);
        }
    }

    return EPP_OK;
}

static epp_result_t
verify_holder(epp_txn_t *txn, const epp_network_t *network)
{
    const char *holder;

    EPP_TRY(epp_organization_contact(txn, network->organization, &holder));

    if (holder == NULL || !epp_streq(holder, network->holder)) {
        return epp_fault(txn, "its organization %s is not the contact %s", network->organization,
                         network->holder);
    }

    return EPP_OK;
}

epp_result_t
epp_network_verify(epp_txn_t *txn, const epp_object_t *object)
{
    const epp_network_t *network = object->network;
    epp_result_t result = EPP_OK;
    epp_range_t range;

    if (!epp_range_parse(network->range, &range)) {
        return epp_fault(txn, "\"%s\" is no range", network->range);
    }

    EPP_GATHER(result, verify_parent(txn, network, &range));
    EPP_GATHER(result, verify_alone(txn, object, &range));
    EPP_GATHER(result, verify_holder(txn, network));

    return result;
}
