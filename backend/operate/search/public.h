/* Searching the objects of one kind. */

#ifndef EPP_SEARCH_PUBLIC_H
#define EPP_SEARCH_PUBLIC_H

#include "registry/public.h"

/* The operator's words, or NULL. An object must pass all that are given. */
typedef struct {
    const char *kind;
    const char *registrar, *zone;
    const char *statuses; /* between commas; those of RFC 3915 too */
    const char *host, *contact;
    const char *address; /* or a prefix */
    const char *expires_before, *expires_after;
    const char *match; /* a pattern for a name; of a contact, a part of its names or e-mail */
} epp_search_t;

/*
 * Visits each that passes, once and in no order, in one pass and bounded memory. It refuses words
 * that are likely a slip. The views lack the names of hosts, and the grace periods.
 */
epp_result_t epp_admin_search(epp_admin_t *admin, const epp_search_t *search, epp_view_pt visit,
                              void *data, epp_progress_pt progress);

/* Inside a handler: whose domains use a host. The list ends with one that has no registrar. */
epp_result_t epp_host_uses(epp_txn_t *txn, const epp_view_t *host, epp_use_t **uses);

#endif
