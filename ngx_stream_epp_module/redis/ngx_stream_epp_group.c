/*
 * The commits of one turn of the loop go to Redis as one, as far as libepp lets
 * them. That spares Redis most of the work that they have in common.
 */

#include "redis/ngx_stream_epp_redis.h"

typedef struct {
    ngx_stream_epp_job_t job;
    ngx_queue_t          members;
} ngx_stream_epp_group_t;


static void
ngx_stream_epp_group_done(ngx_stream_epp_job_t *job)
{
    ngx_stream_epp_job_t   *member;
    ngx_stream_epp_group_t *group = job->data;

    epp_group_end(job->txn);

    while ((member = ngx_stream_epp_link_shift(&group->members)) != NULL) {
        if (epp_txn_step(member->txn) == EPP_STEP_DONE) {
            member->handler(member);
        } else {
            ngx_stream_epp_redis_send(member, EPP_STEP_COMMIT);
        }
    }

    epp_txn_free(job->txn);
    ngx_free(group);
}


/* NULL when memory is short. */
static ngx_stream_epp_group_t *
ngx_stream_epp_group_create(ngx_stream_epp_store_t *store, ngx_log_t *log)
{
    ngx_stream_epp_group_t *group;

    group = ngx_calloc(sizeof(ngx_stream_epp_group_t), log);

    if (group == NULL
        || (group->job.txn = epp_group_begin(store->repository)) == NULL)
    {
        ngx_free(group);
        return NULL;
    }

    group->job.store = store;
    group->job.handler = ngx_stream_epp_group_done;
    group->job.data = group;
    group->job.log = log;
    group->job.started = ngx_current_msec;
    ngx_queue_init(&group->members);

    return group;
}


/* A group that must be sent again, as when Redis lacks the script, comes here
 * like any job. */
static void
ngx_stream_epp_group_send(ngx_event_t *ev)
{
    ngx_stream_epp_store_t *store = ev->data;

    ngx_queue_t            *commits = &store->commits;
    ngx_stream_epp_job_t   *job;
    ngx_stream_epp_group_t *group = NULL;

    if (ngx_queue_head(commits) != ngx_queue_last(commits)) {
        group = ngx_stream_epp_group_create(store, ev->log);
    }

    while ((job = ngx_stream_epp_link_shift(commits)) != NULL) {
        if (group == NULL || !epp_group_join(group->job.txn, job->txn)) {
            ngx_stream_epp_redis_send(job, EPP_STEP_COMMIT);
            continue;
        }

        ngx_queue_insert_tail(&group->members, &job->queue);

        /* It has as little time as the oldest; the others then go alone. */

        if ((ngx_msec_int_t) (job->started - group->job.started) < 0) {
            group->job.started = job->started;
        }
    }

    if (group == NULL) {
        return;
    }

    if (!ngx_queue_empty(&group->members)
        && epp_txn_step(group->job.txn) == EPP_STEP_COMMIT)
    {
        ngx_stream_epp_redis_send(&group->job, EPP_STEP_COMMIT);
    } else {
        ngx_stream_epp_group_done(&group->job);
    }
}


void
ngx_stream_epp_group_init(ngx_cycle_t *cycle, ngx_stream_epp_store_t *store)
{
    ngx_queue_init(&store->commits);

    store->commit = (ngx_event_t){
        .handler = ngx_stream_epp_group_send, .data = store, .log = cycle->log};
}


void
ngx_stream_epp_group_add(ngx_stream_epp_job_t *job)
{
    ngx_queue_insert_tail(&job->store->commits, &job->queue);
    ngx_post_event(&job->store->commit, &ngx_posted_events);
}
