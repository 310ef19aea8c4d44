/* The allocations that the clearinghouse has yet to accept. */

#ifndef EPP_LORDN_H
#define EPP_LORDN_H

#include "operate/launch/public.h"
#include "operate/link/admin.h"

/* Zeroed but for its arena and what it asks for, it is empty. */
typedef struct {
    epp_arena_t *arena;
    const char *zone, *list; /* NULL for all */
    epp_buffer_t found;      /* of pointers to an Epp__Allocation */
} epp_backlog_t;

/* Finds them, the oldest first. One whose create still waits for review is not among them. */
epp_result_t epp_backlog_find(epp_admin_t *admin, epp_backlog_t *backlog,
                              const Epp__Allocation *const **allocations, size_t *n);

#endif
