/* Writing and reading a whole list of names. */

#ifndef EPP_DRAFT_H
#define EPP_DRAFT_H

#include "operate.h"
#include "registry/list.h"

/* A list in memory. Zeroed but for the arena of its map, it is empty. */
typedef struct {
    epp_map_t labels; /* -> epp_listing_t */
    epp_name_list_t *list;
    Epp__Bucket *buckets;
    uint32_t written; /* buckets */
} epp_draft_t;

/* Deals the listings into the buckets of a new generation. */
void epp_draft_deal(epp_draft_t *draft, epp_repository_t *repository);
/* Puts the next few buckets, and returns how many will have been written after the commit. */
uint32_t epp_draft_put(epp_txn_t *txn, const epp_draft_t *draft);

typedef epp_result_t (*epp_list_visit_pt)(epp_txn_t *txn, const epp_listing_t *listing,
                                          const char *zone, void *data);

/* Reads a whole list over the operator's connection. It fails if the list is replaced meanwhile. */
epp_result_t epp_list_each(epp_admin_t *admin, epp_list_type_t type, const char *zone,
                           epp_list_visit_pt visit, void *data);

#endif
