/*
 * What a worker does unasked: it drains the due set, and publishes its count of
 * sessions.
 */

#include "ngx_stream_epp_module.h"

#define NGX_STREAM_EPP_TICK 1000

struct ngx_stream_epp_upkeep_s {
    ngx_event_t          tick;
    ngx_event_t          sessions_changed;
    ngx_stream_epp_job_t drain;
    ngx_stream_epp_job_t leases;
    epp_due_t            due;
    uint32_t             failure; /* a digest of why the last drain failed */
    unsigned             publish_again : 1;
};

static void ngx_stream_epp_upkeep_tick(ngx_event_t *ev);
static void ngx_stream_epp_upkeep_drained(ngx_stream_epp_job_t *job);
static void ngx_stream_epp_upkeep_publish(ngx_event_t *ev);
static void ngx_stream_epp_upkeep_published(ngx_stream_epp_job_t *job);


ngx_int_t
ngx_stream_epp_upkeep_init(ngx_cycle_t *cycle, ngx_stream_epp_store_t *store)
{
    ngx_stream_epp_upkeep_t *u;

    u = ngx_pcalloc(cycle->pool, sizeof(ngx_stream_epp_upkeep_t));
    if (u == NULL) {
        return NGX_ERROR;
    }

    u->tick = (ngx_event_t){.handler = ngx_stream_epp_upkeep_tick,
                            .data = u,
                            .log = cycle->log,
                            .cancelable = 1};
    u->sessions_changed = (ngx_event_t){
        .handler = ngx_stream_epp_upkeep_publish, .data = u, .log = cycle->log};
    u->drain = (ngx_stream_epp_job_t){.handler = ngx_stream_epp_upkeep_drained,
                                      .store = store,
                                      .data = u,
                                      .log = cycle->log};
    u->leases = u->drain;
    u->leases.handler = ngx_stream_epp_upkeep_published;

    store->upkeep = u;
    ngx_add_timer(&u->tick, 1);

    return ngx_stream_epp_activity_init(cycle, store);
}


static void
ngx_stream_epp_upkeep_drain(ngx_stream_epp_upkeep_t *u)
{
    if (u->drain.txn != NULL || ngx_exiting) {
        return;
    }

    u->drain.txn = epp_due_begin(u->drain.store->repository, &u->due);

    if (u->drain.txn != NULL) {
        ngx_stream_epp_job_start(&u->drain);
    }
}


static void
ngx_stream_epp_upkeep_tick(ngx_event_t *ev)
{
    ngx_add_timer(ev, NGX_STREAM_EPP_TICK);

    ngx_stream_epp_upkeep_drain(ev->data);
    ngx_stream_epp_upkeep_publish(ev);
}


static void
ngx_stream_epp_upkeep_drained(ngx_stream_epp_job_t *job)
{
    ngx_stream_epp_upkeep_t *u = job->data;
    ngx_uint_t               failed = !epp_succeeded(epp_txn_result(job->txn));
    const char              *why = failed ? epp_txn_diagnosis(job->txn) : NULL;
    uint32_t                 failure =
        why != NULL ? ngx_crc32_long((u_char *) why, ngx_strlen(why)) : 0;

    /* A cause is logged once, not every second. */

    if (!failed || failure != u->failure) {
        ngx_stream_epp_job_log(job);
    }

    u->failure = failure;

    /* Losing a full slice to other workers is no outage. */

    job->store->up = !failed || u->due.more;
    job->store->lag = job->store->up ? u->due.lag : job->store->lag;

    epp_txn_free(job->txn);
    job->txn = NULL;

    if (!failed && u->due.more) {
        ngx_stream_epp_upkeep_drain(u);
    }
}


/*
 * A timer, unlike a posted event, keeps an exiting worker until its places are
 * given up.
 */
void
ngx_stream_epp_upkeep_sessions(ngx_stream_epp_store_t *store)
{
    ngx_event_t *ev = &store->upkeep->sessions_changed;

    if (!ev->timer_set) {
        ngx_add_timer(ev, 0);
    }
}


static void
ngx_stream_epp_upkeep_publish(ngx_event_t *ev)
{
    ngx_stream_epp_upkeep_t *u = ev->data;

    u->publish_again = u->leases.txn != NULL;

    if (u->publish_again) {
        return;
    }

    u->leases.txn = epp_leases_begin(u->leases.store->repository);

    if (u->leases.txn != NULL) {
        ngx_stream_epp_job_start(&u->leases);
    }
}


static void
ngx_stream_epp_upkeep_published(ngx_stream_epp_job_t *job)
{
    ngx_stream_epp_upkeep_t *u = job->data;

    if (u->publish_again && epp_succeeded(epp_txn_result(job->txn))) {
        ngx_stream_epp_upkeep_sessions(job->store);
    }

    epp_txn_free(job->txn);
    job->txn = NULL;
}
