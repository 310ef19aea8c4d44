/* The same work on each of many keys, in transactions that take a batch of them. */

#ifndef EPP_TOUR_H
#define EPP_TOUR_H

#include "operate/link/admin.h"

typedef struct {
    /* Like a handler, it may run many times. It may set *found, which starts as NULL. */
    epp_result_t (*step)(epp_txn_t *txn, const char *key, void *data, void **found);
    /* Optional. It gets each find once, when the transaction has ended. */
    void (*visit)(const epp_txn_t *txn, const void *found, void *data);
    void *data;
    /* So many keys to a commit, which starts again if any of them changes. 0 only reads. */
    size_t per_commit;
    epp_progress_pt progress; /* optional */
    const char *what;         /* for that */

    size_t seen, found; /* so far */
} epp_tour_t;

/* An epp_batch_pt, for epp_admin_scan() or for keys from elsewhere. */
epp_result_t epp_tour(epp_admin_t *admin, const char *const *keys, size_t n, void *tour);

#endif
