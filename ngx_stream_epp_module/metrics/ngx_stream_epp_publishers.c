/*
 * What the publishers of zones have reported. A worker reads it every second,
 * so that a request for the metrics need not ask Redis.
 */

#include "metrics/ngx_stream_epp_metrics.h"

#define NGX_STREAM_EPP_PUBLISHERS_TICK 1000

struct ngx_stream_epp_publishers_s {
    ngx_event_t          tick;
    ngx_stream_epp_job_t job;
    epp_lags_t           coming, lags;
    epp_txn_t           *holder; /* of the memory of "lags" */
};


/* After a failure the last reports stand, and their lag grows. */
static void
ngx_stream_epp_publishers_done(ngx_stream_epp_job_t *job)
{
    ngx_stream_epp_publishers_t *p = job->data;

    if (epp_succeeded(epp_txn_result(job->txn))) {
        epp_txn_free(p->holder);
        p->holder = job->txn;
        p->lags = p->coming;

    } else {
        epp_txn_free(job->txn);
    }

    job->txn = NULL;
}


static void
ngx_stream_epp_publishers_tick(ngx_event_t *ev)
{
    ngx_stream_epp_publishers_t *p = ev->data;

    ngx_add_timer(ev, NGX_STREAM_EPP_PUBLISHERS_TICK);

    if (p->job.txn != NULL || ngx_exiting) {
        return;
    }

    p->job.txn = epp_lags_begin(p->job.store->repository, &p->coming);

    if (p->job.txn != NULL) {
        ngx_stream_epp_job_start(&p->job);
    }
}


ngx_int_t
ngx_stream_epp_publishers_init(ngx_cycle_t            *cycle,
                               ngx_stream_epp_store_t *store)
{
    ngx_stream_epp_publishers_t *p;

    if (store->metrics == NULL) {
        return NGX_OK;
    }

    p = ngx_pcalloc(cycle->pool, sizeof(ngx_stream_epp_publishers_t));
    if (p == NULL) {
        return NGX_ERROR;
    }

    p->tick = (ngx_event_t){.handler = ngx_stream_epp_publishers_tick,
                            .data = p,
                            .log = cycle->log,
                            .cancelable = 1};
    p->job = (ngx_stream_epp_job_t){.handler = ngx_stream_epp_publishers_done,
                                    .store = store,
                                    .data = p,
                                    .log = cycle->log,
                                    .is_lookup = store->keyring == NULL};

    store->publishers = p;
    ngx_add_timer(&p->tick, 1);

    return NGX_OK;
}


void
ngx_stream_epp_publishers_free(ngx_stream_epp_store_t *store)
{
    if (store->publishers != NULL) {
        epp_txn_free(store->publishers->holder);
    }
}


epp_lags_t
ngx_stream_epp_publishers_lags(ngx_stream_epp_store_t *store)
{
    return store->publishers->lags;
}
