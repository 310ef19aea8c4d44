/* The lines of a master file (RFC 1035 section 5). Names are given without the final dot. */

#ifndef EPP_ZONEFILE_WRITER_H
#define EPP_ZONEFILE_WRITER_H

#include "registry/ds.h"

/* A serial above all that the zone has had; the commit makes it the last. */
epp_result_t epp_zonefile_serial(epp_txn_t *txn, const char *origin, uint32_t *serial);
/* The SOA, and the zone's own name servers. */
void epp_zonefile_apex(epp_buffer_t *out, const char *origin, const epp_zone_policy_t *policy,
                       uint32_t serial);
/* NS records from a "name-servers" setting. */
void epp_zonefile_servers(epp_buffer_t *out, const char *owner, int64_t ttl, const char *servers);
/* Those that the settings of any zone give to name servers which lie in "origin". */
void epp_zonefile_own_addresses(epp_buffer_t *out, const epp_config_t *config, const char *origin,
                                int64_t ttl);

/* "data" is written as it is. */
void epp_zonefile_record(epp_buffer_t *out, const char *owner, int64_t ttl, const char *type,
                         const char *data);
/* A record whose data is a name, such as NS or CNAME. */
void epp_zonefile_pointer(epp_buffer_t *out, const char *owner, int64_t ttl, const char *type,
                          const char *target);
void epp_zonefile_ds(epp_buffer_t *out, const char *owner, int64_t ttl, epp_ds_t ds);
/* "A" or "AAAA". */
const char *epp_zonefile_address_type(const char *address);

/* Why no name server would load a file with these settings; or NULL. */
const char *epp_zonefile_policy_fault(epp_arena_t *arena, const char *origin,
                                      const epp_zone_policy_t *policy);

#endif
