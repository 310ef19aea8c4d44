/*
 * The index of the tree. The networks of one depth never overlap, so each depth is one sorted set
 * in the order of addresses, and one look-up in it finds what a range meets there.
 */

#ifndef EPP_TREE_H
#define EPP_TREE_H

#include "mappings/ipnetwork/range.h"
#include "registry/object/footprint.h"

#define EPP_TREE_DEPTH 16

typedef struct {
    epp_range_t range;
    const char *roid;
} epp_node_t;

typedef struct {
    epp_range_t range;
    unsigned depth;                    /* how many networks hold the range */
    unsigned same;                     /* from this depth on, they have exactly the range */
    epp_node_t around[EPP_TREE_DEPTH]; /* those networks, the outermost first */
    epp_node_t clash; /* one that it encloses or overlaps in part, if roid is set */
} epp_place_t;

void epp_tree_mark(epp_footprint_t *footprint, const epp_object_t *object);

/* The commit does not rely on what this finds, so neighbours may come and go meanwhile. */
epp_result_t epp_tree_locate(epp_txn_t *txn, const epp_range_t *range, epp_place_t *place);
/* Makes it a condition of the commit that no network has come to overlap the place. */
void epp_tree_claim(epp_txn_t *txn, const epp_place_t *place);

/* The network of that depth that overlaps the range and starts last; without one, roid is NULL. */
epp_result_t epp_tree_meet(epp_txn_t *txn, const epp_range_t *range, unsigned depth,
                           epp_node_t *node);

typedef struct {
    size_t n;
    epp_node_t *nodes;
} epp_nodes_t;

/* The first networks of that depth that start in the range. The commit relies on them. */
epp_result_t epp_tree_list(epp_txn_t *txn, const epp_range_t *range, unsigned depth, unsigned limit,
                           epp_nodes_t *list);
/* Likewise those of any depth that are locked. */
epp_result_t epp_tree_list_locked(epp_txn_t *txn, const epp_range_t *range, unsigned limit,
                                  epp_nodes_t *list);
epp_result_t epp_tree_count(epp_txn_t *txn, const epp_range_t *range, unsigned depth,
                            int64_t *count);

#endif
