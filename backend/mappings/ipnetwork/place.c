/*
 * Where a new network may go. A create relies on its parent's record and on the pools, and claims
 * its gap; what takes a parent or a pool away relies on its being empty. So no race breaks the
 * tree.
 */

#include "mappings/ipnetwork/network.h"
#include "registry/object/status.h"

typedef struct {
    epp_result_t code;
    const char *brief; /* a check's reason */
    const char *about; /* the range that is in the way, if any */
} obstacle_t;

static obstacle_t
obstacle_in(const epp_txn_t *txn, const epp_object_t *parent)
{
    const char *range = parent->network->range;

    if (!epp_streq(parent->network->type, EPP_ALLOCATION)) {
        return (obstacle_t){EPP_POLICY_ERROR, "Its parent is no allocation", range};
    }

    if (!epp_may_act_on(txn, parent)) {
        return (obstacle_t){EPP_AUTHORIZATION_ERROR, "Another registrar has its parent", range};
    }

    if (epp_review_may_remove(parent)) {
        return (obstacle_t){EPP_STATUS_PROHIBITS, "Its parent is under review", range};
    }

    /* The child would stay behind, and with it the reverse DNS of its range. */
    if (epp_transfer_is_pending(parent)) {
        return (obstacle_t){EPP_STATUS_PROHIBITS, "Its parent is being transferred", range};
    }

    if (epp_lock_binds(txn, parent)) {
        return (obstacle_t){EPP_STATUS_PROHIBITS, "Its parent is locked", range};
    }

    return (obstacle_t){.code = EPP_OK};
}

static epp_result_t
find_obstacle(epp_txn_t *txn, const epp_place_t *place, obstacle_t *obstacle)
{
    epp_object_t *parent;

    *obstacle = (obstacle_t){.code = EPP_POLICY_ERROR};

    if (place->clash.roid != NULL) {
        obstacle->brief = epp_range_contains(&place->range, &place->clash.range)
                              ? "It encloses a smaller network"
                              : "It overlaps a network in part";
        obstacle->about = epp_range_format(txn->pool, &place->clash.range);

    } else if (place->depth == EPP_TREE_DEPTH) {
        obstacle->brief = "Networks cannot nest this deep";

    } else if (place->depth > 0) {
        EPP_TRY(epp_network_at(txn, &place->around[place->depth - 1], &parent));
        *obstacle = obstacle_in(txn, parent);

    } else if (!epp_pool_holds(txn->config, &place->range)) {
        obstacle->brief = "It lies in no address pool";
    }

    return EPP_OK;
}

static epp_result_t
require_no(epp_txn_t *txn, obstacle_t obstacle, const char *range)
{
    if (obstacle.brief == NULL) {
        return EPP_OK;
    }

    return epp_refuse(txn, obstacle.code, "ipRange", range, "%s%s%s", obstacle.brief,
                      obstacle.about != NULL ? ": " : "",
                      obstacle.about != NULL ? obstacle.about : "");
}

epp_result_t
epp_network_availability(epp_txn_t *txn, const epp_range_t *range, const char **reason)
{
    obstacle_t obstacle = {.brief = "In use"};
    epp_place_t place;

    EPP_TRY(epp_tree_locate(txn, range, &place));

    if (place.same == place.depth) {
        EPP_TRY(find_obstacle(txn, &place, &obstacle));
    }

    *reason = obstacle.brief;

    return EPP_OK;
}

static epp_result_t
require_distinct(epp_txn_t *txn, const epp_node_t *node, const epp_network_t *given)
{
    epp_object_t *other;

    EPP_TRY(epp_network_at(txn, node, &other));

    if (epp_streq(other->network->organization, given->organization)
        && epp_streq(other->network->type, given->type)) {
        return epp_refuse(txn, EPP_OBJECT_EXISTS, "ipRange", given->range,
                          "The network %s has this range, organization and type already",
                          other->name);
    }

    return EPP_OK;
}

/* "own" is the network's own ROID, if it exists already. */
static epp_result_t
require_first(epp_txn_t *txn, const epp_place_t *place, const epp_network_t *given, const char *own)
{
    epp_result_t result = EPP_OK;

    for (unsigned depth = place->same; depth < place->depth; depth++) {
        if (!epp_streq(place->around[depth].roid, own)) {
            EPP_GATHER(result, require_distinct(txn, &place->around[depth], given));
        }
    }

    return result;
}

epp_result_t
epp_network_require_unique(epp_txn_t *txn, const epp_object_t *object)
{
    epp_range_t range = epp_range_of(object->network->range);
    epp_result_t result = EPP_OK;
    epp_nodes_t children;
    epp_place_t place;

    EPP_TRY(epp_tree_locate(txn, &range, &place));

    /* The commit relies on this, so that no twin can be created meanwhile. */
    EPP_GATHER(result, epp_tree_list(txn, &range, place.depth, 1, &children));
    EPP_GATHER(result, require_first(txn, &place, object->network, object->name));

    return result;
}

epp_result_t
epp_network_settle(epp_txn_t *txn, const epp_network_t *given, epp_network_t *network)
{
    epp_range_t range = epp_range_of(given->range);
    obstacle_t obstacle;
    epp_place_t place;

    EPP_TRY(epp_tree_locate(txn, &range, &place));
    EPP_TRY(require_first(txn, &place, given, ""));
    EPP_TRY(find_obstacle(txn, &place, &obstacle));
    EPP_TRY(require_no(txn, obstacle, given->range));

    epp_tree_claim(txn, &place);
    network->range = given->range;
    network->depth = place.depth;
    network->parent = place.depth > 0 ? place.around[place.depth - 1].roid : "";

    return EPP_OK;
}

/* A held network keeps its place, but its parent may have been locked or transferred. */
epp_result_t
epp_network_confirm(epp_txn_t *txn, epp_object_t *object, const epp_review_t *review)
{
    const epp_network_t *network = object->network;
    epp_object_t *parent;

    (void) review;

    if (network->depth == 0) {
        return EPP_OK;
    }

    EPP_TRY(epp_object_load(txn, &epp_network_kind, network->parent, &parent));
    EPP_TRY(require_no(txn, obstacle_in(txn, parent), network->range));

    return epp_network_require_dns_unlocked(txn, object, network);
}
