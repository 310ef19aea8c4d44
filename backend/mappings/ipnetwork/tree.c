/* The index of the tree. A member is "FIRST LAST ROID", with the addresses in hexadecimal. */

#include "mappings/ipnetwork/tree.h"

#include <openssl/crypto.h>

#include "core/text.h"
#include "mappings/ipnetwork/network.h"
#include "registry/object/status.h"

/* Depths that one trip looks at: few trees are deeper. */
#define DEPTHS_PER_TRIP 4

static const char *
key_of(epp_txn_t *txn, const epp_range_t *range, unsigned depth)
{
    return epp_format(txn->pool, EPP_KEY_TREE "%s:%u", epp_range_version(range), depth);
}

static const char *
hex(epp_txn_t *txn, const epp_ip_t *ip)
{
    return epp_text_hex(txn->pool, ip->bytes, ip->size);
}

/* The bounds of the members that start in a range. */
static const char *
low(epp_txn_t *txn, const epp_range_t *range)
{
    return epp_concat(txn->pool, "[", hex(txn, &range->first));
}

static const char *
high(epp_txn_t *txn, const epp_range_t *range)
{
    return epp_format(txn->pool, "(%s~", hex(txn, &range->last));
}

static void
read_hex(const char *digits, unsigned size, epp_ip_t *ip)
{
    *ip = (epp_ip_t){.size = size};

    for (unsigned i = 0; i < 2 * size; i++) {
        ip->bytes[i / 2] = (unsigned char) (ip->bytes[i / 2] * 16 + OPENSSL_hexchar2int(digits[i]));
    }
}

static epp_result_t
read_member(epp_txn_t *txn, epp_bytes_t member, unsigned size, epp_node_t *node)
{
    size_t width = 2 * (size_t) size + 1;

    if (member.len <= 2 * width) {
        return epp_fault(txn, "the index of networks is damaged at \"%s\"", member.data);
    }

    read_hex(member.data, size, &node->range.first);
    read_hex(member.data + width, size, &node->range.last);
    node->roid = member.data + 2 * width;

    return EPP_OK;
}

void
epp_tree_mark(epp_footprint_t *footprint, const epp_object_t *object)
{
    epp_txn_t *txn = footprint->txn;
    epp_range_t range = epp_range_of(object->network->range);
    const char *member = epp_format(txn->pool, "%s %s %s", hex(txn, &range.first),
                                    hex(txn, &range.last), object->name);

    epp_footprint_sorted(footprint, key_of(txn, &range, object->network->depth), member, 0);

    if (epp_is_locked(object)) {
        epp_footprint_indexed(footprint, EPP_INDEX_LOCKED_NETWORKS, epp_range_version(&range),
                              member);
    }
}

epp_result_t
epp_tree_meet(epp_txn_t *txn, const epp_range_t *range, unsigned depth, epp_node_t *node)
{
    epp_items_t found;

    node->roid = NULL;
    EPP_TRY(epp_txn_query(txn, EPP_PEEK,
                          EPP_ARGS("ZREVRANGEBYLEX", key_of(txn, range, depth), high(txn, range),
                                   "-", "LIMIT", "0", "1"),
                          &found));

    if (found.n > 0) {
        EPP_TRY(read_member(txn, found.items[0], range->first.size, node));
        node->roid = epp_range_overlaps(&node->range, range) ? node->roid : NULL;
    }

    return EPP_OK;
}

static epp_result_t
ask_below(epp_txn_t *txn, const epp_range_t *range, unsigned depth)
{
    epp_node_t unused;

    for (unsigned i = 1; i < DEPTHS_PER_TRIP; i++) {
        epp_tree_meet(txn, range, depth + i, &unused);
    }

    return EPP_AGAIN;
}

epp_result_t
epp_tree_locate(epp_txn_t *txn, const epp_range_t *range, epp_place_t *place)
{
    for (*place = (epp_place_t){.range = *range}; place->depth < EPP_TREE_DEPTH; place->depth++) {
        epp_node_t node;
        epp_result_t result = epp_tree_meet(txn, range, place->depth, &node);

        EPP_TRY(result == EPP_AGAIN ? ask_below(txn, range, place->depth) : result);

        if (node.roid == NULL || !epp_range_contains(&node.range, range)) {
            place->clash = node;
            break;
        }

        place->around[place->depth] = node;
        place->same += !epp_range_equals(&node.range, range);
    }

    return EPP_OK;
}

void
epp_tree_claim(epp_txn_t *txn, const epp_place_t *place)
{
    const epp_range_t *range = &place->range;

    epp_txn_expect_none(txn, EPP_ARGS("OVERLAP", key_of(txn, range, place->depth),
                                      hex(txn, &range->first), hex(txn, &range->last)));
}

static epp_result_t
list_in(epp_txn_t *txn, const char *key, const epp_range_t *range, unsigned limit,
        epp_nodes_t *list)
{
    epp_items_t found;

    EPP_TRY(epp_txn_query(txn, EPP_RELY,
                          EPP_ARGS("ZRANGEBYLEX", key, low(txn, range), high(txn, range), "LIMIT",
                                   "0", epp_format(txn->pool, "%u", limit)),
                          &found));

    *list = (epp_nodes_t){found.n, epp_calloc(txn->pool, found.n * sizeof(epp_node_t))};

    for (size_t i = 0; i < found.n; i++) {
        EPP_TRY(read_member(txn, found.items[i], range->first.size, &list->nodes[i]));
    }

    return EPP_OK;
}

epp_result_t
epp_tree_list(epp_txn_t *txn, const epp_range_t *range, unsigned depth, unsigned limit,
              epp_nodes_t *list)
{
    return list_in(txn, key_of(txn, range, depth), range, limit, list);
}

epp_result_t
epp_tree_list_locked(epp_txn_t *txn, const epp_range_t *range, unsigned limit, epp_nodes_t *list)
{
    return list_in(txn, epp_index_key(txn, EPP_INDEX_LOCKED_NETWORKS, epp_range_version(range)),
                   range, limit, list);
}

epp_result_t
epp_tree_count(epp_txn_t *txn, const epp_range_t *range, unsigned depth, int64_t *count)
{
    return epp_txn_query_number(
        txn, EPP_PEEK,
        EPP_ARGS("ZLEXCOUNT", key_of(txn, range, depth), low(txn, range), high(txn, range)), count);
}

epp_result_t
epp_network_at(epp_txn_t *txn, const epp_node_t *node, epp_object_t **object)
{
    EPP_TRY(epp_object_find(txn, &epp_network_kind, node->roid, object));

    return *object != NULL
               ? EPP_OK
               : epp_fault(txn, "the index names the network %s, which has no record", node->roid);
}
