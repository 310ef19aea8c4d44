/* The registry's side of the mirror: read whole once, and then where the journal points. */

#ifndef EPP_PUBLISH_SOURCE_H
#define EPP_PUBLISH_SOURCE_H

#include "operate/link/admin.h"
#include "operate/publish/mirror.h"
#include "operate/zone/reverse.h"

typedef struct {
    epp_admin_t *admin;
    epp_mirror_t *mirror;
    int64_t ttl;
    bool has_host_objects, is_reverse;
    epp_reverse_t reverse;

    /* journal.c */
    epp_position_t at;
    unsigned detours; /* the link's, when the reading began */
    const char *lost; /* NULL, or why all must be read again */

    /* What has changed, and is yet to be read. */
    epp_owners_t domains, hosts;
    epp_map_t networks;
    epp_arena_t arena;
} epp_source_t;

/* source.c. Notes the zone's settings, and where the journal ends. */
epp_result_t epp_source_open(epp_source_t *source);
epp_result_t epp_source_read_all(epp_source_t *source);
/* Reads what was marked. After a failure, the source can only be closed. */
epp_result_t epp_source_read_marked(epp_source_t *source);
void epp_source_close(epp_source_t *source);

void epp_source_mark_domain(epp_source_t *source, epp_owner_t *owner);
/* Does nothing for NULL, or for a name that no domain uses. */
void epp_source_mark_host(epp_source_t *source, epp_owner_t *owner);

/* journal.c. Reads all that has changed since the last call, or else sets "lost". */
epp_result_t epp_source_follow(epp_source_t *source);

#endif
