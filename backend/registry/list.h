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

#define EPP_LISTS (EPP_PREMIUM + 1) /* of each zone */
#define EPP_LIST_TYPES (EPP_SMDRL + 1)

extern const char *const epp_list_names[EPP_LIST_TYPES];

/* Where a zone names its list of that type. It holds NULL if there is none. */
epp_name_list_t **epp_zone_list(const Epp__Zone *zone, epp_list_type_t type);
/* One of the clearinghouse's lists; or NULL. */
epp_name_list_t *epp_tmch_list(const Epp__Config *config, epp_list_type_t type);
/* The clearinghouse's part of a configuration that is being changed; never NULL. */
Epp__Clearinghouse *epp_tmch_edit(epp_arena_t *arena, Epp__Config *config);
/* Where such a configuration names a list: the zone's, which must exist, or the clearinghouse's. */
epp_name_list_t **epp_list_place(epp_arena_t *arena, Epp__Config *config, epp_list_type_t type,
                                 const char *zone);
const char *epp_bucket_key(epp_txn_t *txn, const epp_name_list_t *list, uint32_t bucket);
uint32_t epp_bucket_of(const epp_name_list_t *list, const char *label);

void epp_listing_want(epp_txn_t *txn, epp_list_type_t type, const char *name);
/* Those of its zone. */
void epp_listings_want(epp_txn_t *txn, const char *name);
/* Sets *listing, to NULL if the domain name is not on the list. A mark's id counts as a label. */
epp_result_t epp_listing_find(epp_txn_t *txn, epp_list_type_t type, const char *name,
                              const epp_listing_t **listing);

#endif
