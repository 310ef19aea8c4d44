/* A zone's IDN tables, for the operator. They are listed in its record. */

#ifndef EPP_IDN_PUBLIC_H
#define EPP_IDN_PUBLIC_H

#include "operate.h"

typedef struct {
    const char *zone;
    epp_progress_pt progress;
    /* Is told of each domain that could not be created now, and why. Such a domain stays. */
    void (*report)(const char *domain, const char *problem, void *data);
    void *data;

    size_t domains; /* that were looked at */
    bool decided;   /* the tables are as asked, even if the call has failed since */
} epp_idn_change_t;

typedef struct {
    const char *tag;
    const char *url, *policy_url; /* NULL keeps that of the table that is replaced */
    epp_bytes_t file;
    epp_observer_t observer;
} epp_idn_source_t;

/* These index the zone's domains while others write, and can be repeated if they are cut short. */

/* Adds a table, or replaces the one with that tag. */
epp_result_t epp_admin_add_idn_table(epp_admin_t *admin, epp_idn_change_t *change,
                                     const epp_idn_source_t *source);
epp_result_t epp_admin_remove_idn_table(epp_admin_t *admin, epp_idn_change_t *change,
                                        const char *tag);
/* Changes no table, but gives up one that never came into force. */
epp_result_t epp_admin_index_idns(epp_admin_t *admin, epp_idn_change_t *change);

#endif
