/*
 * What a zone holds, as data. The export and the publisher both take it from here.
 * Names have no final dot.
 */

#ifndef EPP_ZONE_RECORDS_H
#define EPP_ZONE_RECORDS_H

#include "registry/ds.h"

typedef enum {
    EPP_RR_NS,
    EPP_RR_DS,
    EPP_RR_A,
    EPP_RR_AAAA,
    EPP_RR_CNAME,
    EPP_RR_TYPES
} epp_rr_type_t;

extern const char *const epp_rr_type_names[EPP_RR_TYPES];

typedef struct epp_rr_s {
    struct epp_rr_s *next;
    const char *owner;
    epp_rr_type_t type;
    int64_t ttl;
    const char *data;  /* a name, an address, or the four fields of a DS record */
    const char *fault; /* NULL, or why it is left out of the zone */
} epp_rr_t;

/* A list that is being made for one zone. */
typedef struct {
    epp_arena_t *arena;
    const char *origin;
    int64_t ttl; /* the zone's own */
    epp_rr_t *first, *last;
    size_t delegations; /* of domains and networks */
} epp_rrs_t;

epp_rr_t *epp_rrs_add(epp_rrs_t *rrs, const char *owner, epp_rr_type_t type, int64_t ttl,
                      const char *data);
epp_rr_t *epp_rrs_add_ds(epp_rrs_t *rrs, const char *owner, int64_t ttl, epp_ds_t ds);

static inline bool
epp_rr_holds_name(epp_rr_type_t type)
{
    return type == EPP_RR_NS || type == EPP_RR_CNAME;
}

/* A served zone, or a reverse zone, which needs to be added only for settings of its own. */
epp_result_t epp_zone_find(epp_txn_t *txn, const char *name, const epp_zone_t **zone);
/* Begins a list with the apex's NS, the served zones next below, and the operator's addresses. */
epp_rrs_t epp_zone_head(epp_txn_t *txn, const epp_zone_t *zone);

/* Whether a name lies directly under the origin, as its domains do. */
bool epp_zone_has_label(const char *origin, const char *name);
/* The domain as of now; NULL unless it is in the DNS. */
epp_result_t epp_zone_find_domain(epp_txn_t *txn, const char *name, epp_object_t **object);
/* Its NS and DS, and the glue of its host attributes. "servers" has the name of each. */
void epp_zone_add_domain(epp_txn_t *txn, epp_rrs_t *rrs, const epp_object_t *object,
                         const char *const *servers);
/* The glue of a host object that a domain of the zone uses, in the same snapshot. */
epp_result_t epp_zone_add_host(epp_txn_t *txn, epp_rrs_t *rrs, const char *name);

#endif
