/*
 * The operator's orders. They go through the rules of EPP, but sponsorship, locks, review and
 * prices do not apply. Each is atomic for one object, is journalled, and tells the registrars
 * concerned. One that touches many objects can be killed and repeated. operate.h includes this.
 */

#ifndef EPP_ORDERS_PUBLIC_H
#define EPP_ORDERS_PUBLIC_H

#include "protocol/public.h"

/* Runs a handler as an order, such as one that calls epp_object_set_status(). */
epp_result_t epp_order_run(epp_admin_t *admin, const epp_order_t *order, epp_handler_pt handler,
                           void *data);

/* ---- Inside such a handler ---- */

/* No year and no charge. It ends what is pending, and all grace periods. */
epp_result_t epp_order_transfer_domain(epp_txn_t *txn, const char *name, const char *registrar);
/* Approves or cancels the pending transfer of any kind of object. */
epp_result_t epp_order_settle_transfer(epp_txn_t *txn, const char *kind, const char *name,
                                       bool approved);
epp_result_t epp_order_lock_domain(epp_txn_t *txn, const char *name, bool locked);
epp_result_t epp_order_restore_domain(epp_txn_t *txn, const char *name);
/* "key=value" words that end with a NULL. */
epp_result_t epp_order_set_domain(epp_txn_t *txn, const char *name, const char *const *words);
/* A valid frame with a transform. A create or a transfer request needs "registrar"; else NULL. */
epp_result_t epp_order_apply(epp_txn_t *txn, const xmlDoc *frame, const char *registrar);

/* ---- Those that may take many transactions ---- */

typedef struct {
    bool purge;  /* of a domain: there is no redemption */
    bool unlink; /* the host, or the domain's hosts, first leave each domain that uses them */
    epp_progress_pt progress;
} epp_deletion_order_t;

epp_result_t epp_order_delete_domain(epp_admin_t *admin, const epp_order_t *order, const char *name,
                                     const epp_deletion_order_t *how);
epp_result_t epp_order_delete_host(epp_admin_t *admin, const epp_order_t *order, const char *name,
                                   const epp_deletion_order_t *how);

typedef enum {
    EPP_MOVED_DOMAINS,
    EPP_MOVED_HOSTS,
    EPP_MOVED_CONTACTS,
    EPP_COPIED_CONTACTS,
    EPP_MOVED_NETWORKS,
    EPP_MOVE_COUNTS
} epp_move_count_t;

extern const char *const epp_move_count_names[EPP_MOVE_COUNTS];

typedef struct {
    const char *from, *to;
    const char *zone;         /* NULL for all */
    const char *const *names; /* of domains; NULL for all */
    size_t n_names;
    epp_progress_pt progress;

    int64_t counts[EPP_MOVE_COUNTS]; /* with those of earlier runs that were killed */
    size_t held;                     /* left behind, since their create is under review */
} epp_move_t;

epp_result_t epp_order_move(epp_admin_t *admin, const epp_order_t *order, epp_move_t *move);

#endif
