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

#ifdef M_ARENA_MAX
    /* Otherwise glibc keeps scrypt's 16 MB in an arena for each thread. */
    (void) mallopt(M_ARENA_MAX, 2);
#endif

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


static ngx_stream_epp_job_t *
ngx_stream_epp_work_take(ngx_queue_t *q)
{
    ngx_queue_remove(q);
    ngx_stream_epp_nwaiting--;

    return ngx_queue_data(q, ngx_stream_epp_job_t, queue);
}


/* Peers take turns: a job's turn is the one after that of its peer's last. */
static void
ngx_stream_epp_work_enqueue(ngx_stream_epp_job_t *job)
{
    ngx_queue_t          *q, *before = &ngx_stream_epp_waiting;
    ngx_stream_epp_job_t *other = ngx_stream_epp_task->ctx;

    job->turn = other->turn + 1;

    for (q = ngx_queue_head(&ngx_stream_epp_waiting);
         q != ngx_queue_sentinel(&ngx_stream_epp_waiting);
         q = ngx_queue_next(q))
    {
        other = ngx_queue_data(q, ngx_stream_epp_job_t, queue);

        if (other->peer == job->peer) {
            job->turn = other->turn + 1;
        }

        if (other->turn <= job->turn) {
            before = q;
        }
    }

    ngx_queue_insert_after(before, &job->queue);
    ngx_stream_epp_nwaiting++;
}


ngx_int_t
ngx_stream_epp_work_post(ngx_stream_epp_job_t *job)
{
    ngx_stream_epp_job_t *last;

    if (ngx_stream_epp_task->ctx == NULL) {
        return ngx_stream_epp_work_begin(job);
    }

    ngx_stream_epp_work_enqueue(job);

    if (ngx_stream_epp_nwaiting <= NGX_STREAM_EPP_MAX_WAITING) {
        return NGX_OK;
    }

    /* The last is of the peer that has the most waiting. */

    last = ngx_stream_epp_work_take(ngx_queue_last(&ngx_stream_epp_waiting));
    epp_txn_fail(last->txn, false, "too many logins are waiting");

    if (last == job) {
        return NGX_ERROR;
    }

    last->handler(last);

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
    ngx_stream_epp_job_t *done = ngx_stream_epp_task->ctx, *next;

    ngx_stream_epp_task->ctx = NULL;

    while (ngx_stream_epp_task->ctx == NULL && ngx_stream_epp_nwaiting > 0) {
        next =
            ngx_stream_epp_work_take(ngx_queue_head(&ngx_stream_epp_waiting));

        if (ngx_stream_epp_work_begin(next) != NGX_OK) {
            next->handler(next);
        }
    }

    ngx_stream_epp_job_start(done);
}
