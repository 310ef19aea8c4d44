/*
 * A zone's reserved and premium names. A list is a hash table whose buckets are records, so a name
 * is looked up in the trip that fetches its domain. The configuration names the list's generation.
 */

#ifndef EPP_LIST_H
#define EPP_LIST_H

#include "store/txn.h"

typedef Epp__Listing epp_listing_t;
typedef Epp__NameList epp_name_list_t;

#define EPP_LISTS (EPP_PREMIUM + 1)

extern const char *const epp_list_names[EPP_LISTS];

/* Where a zone names its list of that type. It holds NULL if there is none. */
epp_name_list_t **epp_zone_list(const Epp__Zone *zone, epp_list_type_t type);
const char *epp_bucket_key(epp_txn_t *txn, const epp_name_list_t *list, uint32_t bucket);

void epp_listings_want(epp_txn_t *txn, const char *name);
/* Sets *listing, to NULL if the domain name is not on its zone's list. */
epp_result_t epp_listing_find(epp_txn_t *txn, epp_list_type_t type, const char *name,
                              const epp_listing_t **listing);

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
