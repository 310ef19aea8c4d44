/* All the upkeep of a store that only reads: asking whether it still can. */

#include "ngx_stream_epp_module.h"

#define NGX_STREAM_EPP_WATCH_TICK 1000

typedef struct {
    ngx_event_t          tick;
    ngx_stream_epp_job_t job;
    ngx_uint_t           failing;
} ngx_stream_epp_watch_t;


static void
ngx_stream_epp_watch_done(ngx_stream_epp_job_t *job)
{
    ngx_stream_epp_watch_t *w = job->data;

    job->store->up = epp_succeeded(epp_txn_result(job->txn));

    if (!w->failing) {
        ngx_stream_epp_job_log(job);
    }

    w->failing = !job->store->up;

    epp_txn_free(job->txn);
    job->txn = NULL;
}


static void
ngx_stream_epp_watch_tick(ngx_event_t *ev)
{
    ngx_stream_epp_watch_t *w = ev->data;

    ngx_add_timer(ev, NGX_STREAM_EPP_WATCH_TICK);

    if (w->job.txn == NULL && !ngx_exiting
        && (w->job.txn = epp_ping_begin(w->job.store->repository)) != NULL)
    {
        ngx_stream_epp_job_start(&w->job);
    }
}


ngx_int_t
ngx_stream_epp_watch_init(ngx_cycle_t *cycle, ngx_stream_epp_store_t *store)
{
    ngx_stream_epp_watch_t *w;

    w = ngx_pcalloc(cycle->pool, sizeof(ngx_stream_epp_watch_t));
    if (w == NULL) {
        return NGX_ERROR;
    }

    w->tick = (ngx_event_t){.handler = ngx_stream_epp_watch_tick,
                            .data = w,
                            .log = cycle->log,
                            .cancelable = 1};
    w->job = (ngx_stream_epp_job_t){.handler = ngx_stream_epp_watch_done,
                                    .store = store,
                                    .data = w,
                                    .log = cycle->log,
                                    .is_lookup = 1};

    ngx_add_timer(&w->tick, 1);

    return NGX_OK;
}
