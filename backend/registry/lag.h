/*
 * How far the name servers are behind. A publisher says when it was last in step, and a worker
 * reads that for its metrics. Both go by the real clock, also in a sandbox.
 */

#ifndef EPP_LAG_H
#define EPP_LAG_H

#include "store/public.h"

#define EPP_LAG_LABELS 520 /* the most bytes of a zone and a server */

typedef struct {
    const char *zone, *server;
    int64_t as_of;
} epp_in_step_t;

/* A handler, given an epp_in_step_t. */
epp_result_t epp_lag_report(epp_txn_t *txn, void *data);

typedef struct {
    size_t n;
    epp_in_step_t *items; /* live as long as the transaction */
} epp_lags_t;

epp_txn_t *epp_lags_begin(epp_repository_t *repository, epp_lags_t *lags);

#endif
