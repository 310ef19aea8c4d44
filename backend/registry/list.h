/*
 * A zone's reserved and premium names. A list is a hash table whose buckets are records, so a name
 * is looked up in the trip that fetches its domain. The configuration names the list's generation.
 */

#ifndef EPP_LIST_H
#define EPP_LIST_H

#include "registry/public.h"
#include "store/txn.h"

typedef Epp__Listing epp_listing_t;
typedef Epp__NameList epp_name_list_t;

#define EPP_LISTS (EPP_PREMIUM + 1)

extern const char *const epp_list_names[EPP_LISTS];

/* Where a zone names its list of that type. It holds NULL if there is none. */
epp_name_list_t **epp_zone_list(const Epp__Zone *zone, epp_list_type_t type);
const char *epp_bucket_key(epp_txn_t *txn, const epp_name_list_t *list, uint32_t bucket);
uint32_t epp_bucket_of(const epp_name_list_t *list, const char *label);

void epp_listings_want(epp_txn_t *txn, const char *name);
/* Sets *listing, to NULL if the domain name is not on its zone's list. */
epp_result_t epp_listing_find(epp_txn_t *txn, epp_list_type_t type, const char *name,
                              const epp_listing_t **listing);

#endif
