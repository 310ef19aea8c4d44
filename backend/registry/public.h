/* The public part of what all objects share. */

#ifndef EPP_REGISTRY_PUBLIC_H
#define EPP_REGISTRY_PUBLIC_H

#include "store/public.h"

typedef struct {
    const char *kind, *roid;
    const Epp__Object *record; /* brought up to now, with the names of its hosts filled in */
    const char **statuses;     /* with those that are worked out; ends with a NULL */
    const char **grace;        /* likewise, RFC 3915 */
} epp_view_t;

/* How often one registrar's objects link to an object. */
typedef struct {
    const char *registrar;
    int64_t links;
} epp_use_t;

/* Why the operator acts on an object. */
typedef struct epp_order_s {
    const char *reason;              /* may be empty */
    const char *case_type, *case_id; /* such as "urs" and "FA1234"; both may be empty */
    bool dry_run;                    /* all is checked, and nothing is written */
} epp_order_t;

typedef enum {
    EPP_RESERVED,
    EPP_PREMIUM,
    EPP_DNL, /* these two are the Trademark Clearinghouse's, for all zones */
    EPP_SMDRL
} epp_list_type_t;

/* Ends with a NULL. */
epp_result_t epp_registrar_ids(epp_txn_t *txn, const char ***ids);

/* ---- Upkeep, which every worker does every second or so ---- */

typedef struct {
    bool more;         /* the slice was full: go on at once */
    int64_t lag;       /* seconds for which the oldest object had been due */
    bool outrun;       /* another process is draining, and the slice was left to it */
    const char *first; /* private: the key that headed the slice in the last run */
} epp_due_t;

/* Brings a slice of the objects that are due up to now. */
epp_txn_t *epp_due_begin(epp_repository_t *repository, epp_due_t *due);
/* Publishes how many sessions this process holds; NULL when there is nothing to say. */
epp_txn_t *epp_leases_begin(epp_repository_t *repository);

#endif
