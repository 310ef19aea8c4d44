/*
 * The jobs on their way to Redis and back. A request that Redis has not run is
 * sent again for as long as its job has time; a commit whose reply is lost is
 * never sent twice, and its job ends only when Redis would no longer run it.
 */

#include "redis/ngx_stream_epp_redis.h"


ngx_stream_epp_job_t *
ngx_stream_epp_link_shift(ngx_queue_t *jobs)
{
    ngx_queue_t *q = ngx_queue_head(jobs);

    if (ngx_queue_empty(jobs)) {
        return NULL;
    }

    ngx_queue_remove(q);

    return ngx_queue_data(q, ngx_stream_epp_job_t, queue);
}


/* Empties a queue into another, since handlers may add to it at any time. */
static void
ngx_stream_epp_link_take(ngx_queue_t *taken, ngx_queue_t *jobs)
{
    ngx_queue_init(taken);

    if (!ngx_queue_empty(jobs)) {
        ngx_queue_add(taken, jobs);
        ngx_queue_init(jobs);
    }
}


void
ngx_stream_epp_link_fail(ngx_queue_t *jobs, bool sent, const char *why)
{
    ngx_queue_t           failed;
    ngx_stream_epp_job_t *job;

    ngx_stream_epp_link_take(&failed, jobs);

    while ((job = ngx_stream_epp_link_shift(&failed)) != NULL) {
        epp_txn_fail(job->txn, sent, why);
        job->handler(job);
    }
}


void
ngx_stream_epp_link_wake(ngx_stream_epp_link_t *link)
{
    ngx_post_event(&link->tick, &ngx_posted_events);
}


void
ngx_stream_epp_link_drop(ngx_stream_epp_link_t *link, const char *why)
{
    ngx_stream_epp_job_t *job;

    snprintf(link->why, sizeof(link->why), "%s", why);
    ngx_stream_epp_conn_close(&link->conn);

    link->state = NGX_STREAM_EPP_CLOSED;
    link->waiting = 0;
    link->deposed = 0;
    link->knows_clock = 0;
    link->asking_clock = 0;

    if (link->batch.posted) {
        ngx_delete_posted_event(&link->batch);
    }

    while ((job = ngx_stream_epp_link_shift(&link->sent)) != NULL) {
        ngx_queue_t *next =
            epp_txn_may_repeat(job->txn) ? &link->pending : &link->lost;

        ngx_queue_insert_tail(next, &job->queue);
    }

    ngx_stream_epp_link_fail(&link->held, true, link->why);
    ngx_stream_epp_link_wake(link);
}


/* For how long after it was sent a commit may run. A later one is sent again.
 */
static ngx_msec_t
ngx_stream_epp_link_window(ngx_stream_epp_link_t *link)
{
    return link->store->redis_timeout / 2;
}


static ngx_uint_t
ngx_stream_epp_link_is_open(ngx_stream_epp_link_t *link)
{
    return link->state == NGX_STREAM_EPP_READY && !link->waiting;
}


static void
ngx_stream_epp_link_send(ngx_stream_epp_link_t *link, ngx_stream_epp_job_t *job)
{
    if (ngx_stream_epp_link_is_open(link)) {
        ngx_stream_epp_check_role(link);
    }

    if (!ngx_stream_epp_link_is_open(link)
        || (!link->only_reads && ngx_stream_epp_check_clock(link) != NGX_OK))
    {
        ngx_queue_insert_tail(&link->pending, &job->queue);
        return;
    }

    /* Posted ahead of the write, so that one write takes the WAIT along. */

    if (link->holds) {
        ngx_post_event(&link->batch, &ngx_posted_events);
    }

    job->sent = ngx_current_msec;
    ngx_queue_insert_tail(&link->sent, &job->queue);

    epp_txn_set_deadline(
        job->txn,
        link->clock_offset
            + (int64_t) (job->sent + ngx_stream_epp_link_window(link)));

    ngx_stream_epp_check_absences(link, job);
    ngx_stream_epp_conn_send(&link->conn, epp_txn_request(job->txn));
}


void
ngx_stream_epp_link_turned_away(ngx_stream_epp_link_t *link, redisReply *reply)
{
    snprintf(link->why, sizeof(link->why), "Redis answered: %s",
             reply->type == REDIS_REPLY_ERROR ? reply->str : "nonsense");

    /* A commit may have been late only by a clock that has been set since. */

    link->knows_clock = 0;
    link->tried = ngx_current_msec;
    link->pause = 1;

    if (epp_redis_detour(reply) == EPP_DETOUR_LEAVE) {
        link->state = NGX_STREAM_EPP_LEAVING;
    }
}


static void
ngx_stream_epp_link_reply(ngx_stream_epp_conn_t *conn, redisReply *reply)
{
    ngx_stream_epp_link_t *link = conn->data;
    ngx_stream_epp_job_t  *job;

    if (link->state == NGX_STREAM_EPP_PROBING) {
        ngx_stream_epp_primary_reply(link, reply);

    } else if ((job = ngx_stream_epp_link_shift(&link->sent)) == NULL) {
        ngx_stream_epp_replicas_reply(link, reply);

    } else if (link->deposed && epp_txn_may_repeat(job->txn)) {
        ngx_queue_insert_tail(&link->pending, &job->queue);

    } else if (epp_redis_detour(reply) != EPP_DETOUR_NONE) {
        ngx_queue_insert_tail(&link->pending, &job->queue);
        ngx_stream_epp_link_turned_away(link, reply);

    } else {
        /* Taken now even if it is held: session leases count on the order. */

        epp_txn_reply(job->txn, reply);

        if (link->holds && epp_txn_committed(job->txn)) {
            ngx_queue_insert_tail(&link->held, &job->queue);
        } else {
            ngx_stream_epp_job_resume(job);
        }
    }
}


static void
ngx_stream_epp_link_lost(ngx_stream_epp_conn_t *conn, const char *why)
{
    ngx_stream_epp_primary_lost(conn->data, why);
}


/*
 * A job may send for the length of the timeout, and has a quarter more for its
 * last reply.
 */
static ngx_uint_t
ngx_stream_epp_link_is_stalled(ngx_stream_epp_link_t *link)
{
    ngx_msec_t            now = ngx_current_msec;
    ngx_msec_t            timeout = link->store->redis_timeout;
    ngx_msec_t            longest = timeout + timeout / 4;
    ngx_stream_epp_job_t *job;

    for (ngx_queue_t *q = ngx_queue_head(&link->sent);
         q != ngx_queue_sentinel(&link->sent); q = ngx_queue_next(q))
    {
        job = ngx_queue_data(q, ngx_stream_epp_job_t, queue);

        if (now - job->sent > timeout || now - job->started > longest) {
            return 1;
        }
    }

    return (link->waiting && now - link->wait_sent > longest)
           || (link->asking_clock && now - link->clock_asked > timeout)
           || (link->state == NGX_STREAM_EPP_PROBING
               && now - link->tried > timeout / 2);
}


static void
ngx_stream_epp_link_retry(ngx_stream_epp_link_t *link)
{
    ngx_uint_t            paused;
    ngx_queue_t           jobs;
    ngx_stream_epp_job_t *job;

    paused = link->pause
             && ngx_current_msec - link->tried < NGX_STREAM_EPP_REDIS_TICK;

    ngx_stream_epp_link_take(&jobs, &link->pending);

    while ((job = ngx_stream_epp_link_shift(&jobs)) != NULL) {
        if (ngx_current_msec - job->started > link->store->redis_timeout) {
            epp_txn_fail(job->txn, false,
                         link->waiting ? "the replicas were too slow"
                                       : link->why);
            job->handler(job);

        } else if (paused) {
            ngx_queue_insert_tail(&link->pending, &job->queue);

        } else {
            ngx_stream_epp_link_send(link, job);
        }
    }

    if (link->state == NGX_STREAM_EPP_CLOSED && !paused
        && !ngx_queue_empty(&link->pending))
    {
        ngx_stream_epp_primary_seek(link);
    }
}


/* A tick more than the window allows for clocks that run at other speeds. */
static void
ngx_stream_epp_link_give_up(ngx_stream_epp_link_t *link)
{
    ngx_stream_epp_job_t *job;

    while (!ngx_queue_empty(&link->lost)) {
        job = ngx_queue_data(ngx_queue_head(&link->lost), ngx_stream_epp_job_t,
                             queue);

        if (ngx_current_msec - job->sent
            <= ngx_stream_epp_link_window(link) + NGX_STREAM_EPP_REDIS_TICK)
        {
            return;
        }

        ngx_queue_remove(&job->queue);
        epp_txn_fail(job->txn, true, "the reply from Redis was lost");
        job->handler(job);
    }
}


static ngx_uint_t
ngx_stream_epp_link_is_busy(ngx_stream_epp_link_t *link)
{
    return !ngx_queue_empty(&link->pending) || !ngx_queue_empty(&link->sent)
           || !ngx_queue_empty(&link->lost) || link->waiting
           || link->asking_clock || link->state == NGX_STREAM_EPP_PROBING;
}


/* Its timer runs only while there is work, and keeps an exiting worker. */
static void
ngx_stream_epp_link_tick(ngx_event_t *ev)
{
    ngx_stream_epp_link_t *link = ev->data;

    if (ngx_stream_epp_link_is_stalled(link)) {
        ngx_stream_epp_primary_lost(link, "it did not answer in time");
    }

    if (link->state == NGX_STREAM_EPP_LEAVING && ngx_queue_empty(&link->sent)
        && !link->waiting)
    {
        ngx_stream_epp_primary_lost(link, link->why);
    }

    ngx_stream_epp_link_give_up(link);
    ngx_stream_epp_link_retry(link);

    if (ngx_stream_epp_link_is_busy(link)) {
        ngx_add_timer(ev, NGX_STREAM_EPP_REDIS_TICK);
    }
}


void
ngx_stream_epp_redis_send(ngx_stream_epp_job_t *job, epp_step_t step)
{
    ngx_stream_epp_redis_t *redis = job->store->redis;
    ngx_stream_epp_link_t  *link =
        job->is_lookup ? &redis->lookups
         : step == EPP_STEP_COMMIT && redis->replicated.holds
             ? &redis->replicated
             : &redis->main;

    if (ngx_current_msec - job->started > job->store->redis_timeout) {
        epp_txn_fail(job->txn, false, "Redis was too slow");
        job->handler(job);
        return;
    }

    if (!link->tick.timer_set) {
        ngx_add_timer(&link->tick, NGX_STREAM_EPP_REDIS_TICK);
    }

    if (link->state == NGX_STREAM_EPP_CLOSED) {
        ngx_stream_epp_link_wake(link);
    }

    ngx_stream_epp_link_send(link, job);
}


static void
ngx_stream_epp_link_init(ngx_stream_epp_link_t  *link,
                         ngx_stream_epp_store_t *store, ngx_log_t *log)
{
    link->store = store;
    link->conn = (ngx_stream_epp_conn_t){.reply = ngx_stream_epp_link_reply,
                                         .lost = ngx_stream_epp_link_lost,
                                         .data = link,
                                         .log = log};
    link->tick = (ngx_event_t){
        .handler = ngx_stream_epp_link_tick, .data = link, .log = log};
    link->batch = (ngx_event_t){
        .handler = ngx_stream_epp_replicas_wait, .data = link, .log = log};

    snprintf(link->why, sizeof(link->why), "Redis was too slow");

    ngx_queue_init(&link->pending);
    ngx_queue_init(&link->sent);
    ngx_queue_init(&link->lost);
    ngx_queue_init(&link->held);
}


ngx_int_t
ngx_stream_epp_redis_init(ngx_cycle_t *cycle, ngx_stream_epp_store_t *store)
{
    epp_redis_options_t *options = &store->redis_conf->options;

    store->redis = ngx_pcalloc(cycle->pool, sizeof(ngx_stream_epp_redis_t));
    if (store->redis == NULL) {
        return NGX_ERROR;
    }

    ngx_stream_epp_link_init(&store->redis->main, store, cycle->log);
    ngx_stream_epp_link_init(&store->redis->replicated, store, cycle->log);
    ngx_stream_epp_link_init(&store->redis->lookups, store, cycle->log);

    store->redis->main.reads_primary = 1;
    store->redis->lookups.reads_primary = store->keyring != NULL;
    store->redis->lookups.only_reads = 1;
    store->redis->replicated.holds = options->replicas > 0;

    if (options->sentinel != NULL) {
        ngx_stream_epp_sentinel_init(store, cycle->log);
    }

    return NGX_OK;
}


void
ngx_stream_epp_redis_done(ngx_stream_epp_store_t *store)
{
    ngx_stream_epp_conn_close(&store->redis->main.conn);
    ngx_stream_epp_conn_close(&store->redis->replicated.conn);
    ngx_stream_epp_conn_close(&store->redis->lookups.conn);
    ngx_stream_epp_conn_close(&store->redis->sentinel.conn);
}
