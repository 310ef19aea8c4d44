/*
 * Slow work, which is the hashing of passwords, on nginx's thread pool. A
 * worker does one piece at a time, so that logins cannot take every core and
 * much memory from the commands.
 */

#include "ngx_stream_epp_module.h"

#define NGX_STREAM_EPP_MAX_WAITING 256

static void ngx_stream_epp_work_thread(void *data, ngx_log_t *log);
static void ngx_stream_epp_work_done(ngx_event_t *ev);

static ngx_thread_pool_t *ngx_stream_epp_pool;
static ngx_thread_task_t *ngx_stream_epp_task; /* its ctx is the job in hand */
static ngx_queue_t        ngx_stream_epp_waiting;
static ngx_uint_t         ngx_stream_epp_nwaiting;

ngx_int_t
ngx_stream_epp_work_init(ngx_cycle_t *cycle, ngx_thread_pool_t *pool)
{
    ngx_stream_epp_task = ngx_thread_task_alloc(cycle->pool, 0);
    if (ngx_stream_epp_task == NULL) {
        return NGX_ERROR;
    }

    ngx_stream_epp_task->ctx = NULL;
    ngx_stream_epp_task->handler = ngx_stream_epp_work_thread;
    ngx_stream_epp_task->event.handler = ngx_stream_epp_work_done;
    ngx_stream_epp_task->event.log = cycle->log;

    ngx_stream_epp_pool = pool;
    ngx_queue_init(&ngx_stream_epp_waiting);

    return NGX_OK;
}

static ngx_int_t
ngx_stream_epp_work_begin(ngx_stream_epp_job_t *job)
{
    ngx_stream_epp_task->ctx = job;

    if (ngx_thread_task_post(ngx_stream_epp_pool, ngx_stream_epp_task)
        != NGX_OK) {
        ngx_stream_epp_task->ctx = NULL;
        epp_txn_fail(job->txn, false, "the thread pool is full");
        return NGX_ERROR;
    }

    return NGX_OK;
}

ngx_int_t
ngx_stream_epp_work_post(ngx_stream_epp_job_t *job)
{
    if (ngx_stream_epp_task->ctx == NULL) {
        return ngx_stream_epp_work_begin(job);
    }

    if (ngx_stream_epp_nwaiting == NGX_STREAM_EPP_MAX_WAITING) {
        epp_txn_fail(job->txn, false, "too many logins are waiting");
        return NGX_ERROR;
    }

    ngx_queue_insert_tail(&ngx_stream_epp_waiting, &job->queue);
    ngx_stream_epp_nwaiting++;

    return NGX_OK;
}

static void
ngx_stream_epp_work_thread(void *data, ngx_log_t *log)
{
    ngx_stream_epp_job_t *job = data;

    epp_txn_work(job->txn);
}

static void
ngx_stream_epp_work_done(ngx_event_t *ev)
{
    ngx_queue_t          *q;
    ngx_stream_epp_job_t *done = ngx_stream_epp_task->ctx, *next;

    ngx_stream_epp_task->ctx = NULL;

    while (ngx_stream_epp_task->ctx == NULL && ngx_stream_epp_nwaiting > 0) {
        q = ngx_queue_head(&ngx_stream_epp_waiting);
        ngx_queue_remove(q);
        ngx_stream_epp_nwaiting--;

        next = ngx_queue_data(q, ngx_stream_epp_job_t, queue);

        if (ngx_stream_epp_work_begin(next) != NGX_OK) {
            next->handler(next);
        }
    }

    ngx_stream_epp_job_start(done);
}
