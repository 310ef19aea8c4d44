/*
 * Writing a worker's counts of commands and look-ups, every few seconds and
 * before it exits.
 */

#include "ngx_stream_epp_module.h"

#define NGX_STREAM_EPP_ACTIVITY_DELAY 5000

/*
 * nginx tells no module that a worker is about to exit. A timer keeps it alive
 * while there are counts, and looks this often.
 */
#define NGX_STREAM_EPP_ACTIVITY_WATCH 50

struct ngx_stream_epp_activity_s {
    epp_activity_t      *counts;
    ngx_event_t          watch;
    ngx_msec_t           since;
    ngx_stream_epp_job_t job;
};

static void ngx_stream_epp_activity_watch(ngx_event_t *ev);
static void ngx_stream_epp_activity_written(ngx_stream_epp_job_t *job);


static void
ngx_stream_epp_activity_cleanup(void *data)
{
    epp_activity_free(data);
}


ngx_int_t
ngx_stream_epp_activity_init(ngx_cycle_t *cycle, ngx_stream_epp_store_t *store)
{
    ngx_pool_cleanup_t        *cln;
    ngx_stream_epp_activity_t *a;

    a = ngx_pcalloc(cycle->pool, sizeof(ngx_stream_epp_activity_t));
    cln = ngx_pool_cleanup_add(cycle->pool, 0);

    if (a == NULL || cln == NULL) {
        return NGX_ERROR;
    }

    a->counts = epp_activity_create(store->repository);
    a->watch = (ngx_event_t){
        .handler = ngx_stream_epp_activity_watch, .data = a, .log = cycle->log};
    a->job = (ngx_stream_epp_job_t){.handler = ngx_stream_epp_activity_written,
                                    .store = store,
                                    .data = a,
                                    .log = cycle->log};

    cln->handler = ngx_stream_epp_activity_cleanup;
    cln->data = a->counts;
    store->activity = a;

    return a->counts != NULL ? NGX_OK : NGX_ERROR;
}


static void
ngx_stream_epp_activity_schedule(ngx_stream_epp_activity_t *a)
{
    if (!a->watch.timer_set && a->job.txn == NULL
        && !epp_activity_is_written(a->counts))
    {
        a->since = ngx_current_msec;
        ngx_add_timer(&a->watch, NGX_STREAM_EPP_ACTIVITY_WATCH);
    }
}


void
ngx_stream_epp_activity_command(ngx_stream_epp_job_t *job)
{
    epp_activity_command(job->store->activity->counts, job->txn);
    ngx_stream_epp_activity_schedule(job->store->activity);
}


void
ngx_stream_epp_activity_lookup(ngx_stream_epp_store_t *store,
                               epp_lookup_service_t service, const char *name)
{
    if (store != NULL && store->activity != NULL) {
        epp_activity_lookup(store->activity->counts, service, name);
        ngx_stream_epp_activity_schedule(store->activity);
    }
}


static void
ngx_stream_epp_activity_watch(ngx_event_t *ev)
{
    ngx_stream_epp_activity_t *a = ev->data;

    if (!ngx_exiting
        && ngx_current_msec - a->since < NGX_STREAM_EPP_ACTIVITY_DELAY) {
        ngx_add_timer(ev, NGX_STREAM_EPP_ACTIVITY_WATCH);
        return;
    }

    a->job.txn = epp_activity_begin(a->counts);

    if (a->job.txn != NULL) {
        ngx_stream_epp_job_start(&a->job);
    }
}


static void
ngx_stream_epp_activity_written(ngx_stream_epp_job_t *job)
{
    ngx_stream_epp_activity_t *a = job->data;
    ngx_uint_t failed = !epp_succeeded(epp_txn_result(job->txn));

    if (failed) {
        ngx_log_error(NGX_LOG_WARN, job->log, 0,
                      "epp %V: the counts for the activity report are not "
                      "written: %s",
                      &job->store->id, epp_txn_diagnosis(job->txn));
    }

    epp_activity_end(a->counts, job->txn);
    epp_txn_free(job->txn);
    job->txn = NULL;

    /* An outage must not keep a worker from exiting. */

    if (!failed || !ngx_exiting) {
        ngx_stream_epp_activity_schedule(a);
    }
}
