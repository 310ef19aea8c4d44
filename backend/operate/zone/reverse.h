/* The records that networks put into a reverse zone. */

#ifndef EPP_ZONE_REVERSE_H
#define EPP_ZONE_REVERSE_H

#include "mappings/ipnetwork/network.h"
#include "operate.h"
#include "operate/zone/records.h"

/* What counts of a network. "network" is NULL once it has no say. */
typedef struct {
    bool held;
    const epp_network_t *network;
} epp_say_t;

/* The networks that have a say in a zone. */
typedef struct {
    const char *origin;
    int64_t ttl;
    epp_range_t range;
    unsigned bits;
    epp_arena_t arena;
    epp_map_t networks; /* ROID -> epp_say_t */
    size_t stale;       /* how many copies in the arena were replaced */
} epp_reverse_t;

/* Reads them all. Whatever its result, epp_reverse_free() must follow. */
epp_result_t epp_reverse_read(epp_reverse_t *reverse, epp_admin_t *admin, const char *origin,
                              int64_t ttl);
/* Reads some of them anew, and sets *changed if one has or had a say. */
epp_result_t epp_reverse_refresh(epp_reverse_t *reverse, epp_admin_t *admin,
                                 const char *const *roids, size_t n, bool *changed);
void epp_reverse_free(epp_reverse_t *reverse);

/* Takes all the records of one name or more. */
typedef epp_result_t (*epp_rrs_pt)(const epp_rrs_t *rrs, void *data);

/* All of the zone but its head. */
epp_result_t epp_reverse_records(const epp_reverse_t *reverse, const epp_config_t *config,
                                 epp_rrs_pt sink, void *data);

#endif
