/* The name server's side of the mirror: transfers say what it has, and updates change that. */

#ifndef EPP_PUBLISH_PRIMARY_H
#define EPP_PUBLISH_PRIMARY_H

#include "operate/publish/exchange.h"
#include "operate/publish/mirror.h"

typedef struct {
    epp_dns_t dns;
    epp_mirror_t *mirror;
    ldns_rr *soa; /* of the version that the mirror knows; NULL if it knows none */

    /* The apex's NS cannot be deleted as a set (RFC 2136 3.4.2.3). These are all that it has had.
     */
    epp_map_t apex_servers;
    epp_arena_t arena;
} epp_primary_t;

/* transfer.c. By IXFR if the mirror knows a version, and otherwise by AXFR. */
epp_result_t epp_primary_transfer(epp_primary_t *server);
/* Makes the next transfer a whole one. */
void epp_primary_forget(epp_primary_t *server);

/* update.c. An update that changes nothing, so that a refusal comes before there is work to do. */
epp_result_t epp_primary_probe(const epp_primary_t *server);
/* Sends all that is stale, and counts the updates. */
epp_result_t epp_primary_update(const epp_primary_t *server, size_t *updates);

#endif
