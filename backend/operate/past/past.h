/* What inquiry.c gathers, and rewind.c undoes. */

#ifndef EPP_PAST_H
#define EPP_PAST_H

#include "operate/link/admin.h"
#include "registry/kind.h"

typedef enum {
    EPP_OF_OBJECT,
    EPP_OF_PARENT, /* a host has the sponsor of its domain */
    EPP_OF_RENAME, /* a domain holds only the ids of its hosts */
    EPP_OF_NOTHING
} epp_bearing_t;

typedef struct {
    epp_event_t event;
    epp_bearing_t bearing;
    size_t order; /* in which it was read */
} epp_clue_t;

struct epp_past_s {
    epp_arena_t arena;
    const epp_kind_t *kind;
    const char *name, *parent;
    int64_t time;

    const epp_object_t *stored[EPP_OF_RENAME]; /* the first two, where the clues end */
    epp_clue_t *clues;                         /* the oldest first */
    size_t n_clues, damaged;
    epp_map_t last_names; /* of hosts that are gone, by id */

    int64_t known_since;
    const char *limit;
    bool whole; /* nothing that is asked about lies before that */
};

#endif
