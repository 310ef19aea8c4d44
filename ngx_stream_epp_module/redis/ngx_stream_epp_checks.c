/*
 * The small questions that go ahead of jobs' requests, in the same write: is
 * this still the primary, what is its time, and how many of these keys exist.
 */

#include "redis/ngx_stream_epp_redis.h"

/* An older word of Redis's time is not trusted, as clocks drift and are set. */
#define NGX_STREAM_EPP_CLOCK_TRUSTED 3000


static void
ngx_stream_epp_check_role_reply(redisAsyncContext *ac, void *reply, void *data)
{
    ngx_stream_epp_link_t *link = data;

    if (reply != NULL && epp_redis_is_replica(reply)) {
        snprintf(link->why, sizeof(link->why), "it has been made a replica");

        link->deposed = 1;
        link->state = NGX_STREAM_EPP_LEAVING;

        ngx_stream_epp_link_wake(link);
    }
}


/*
 * One check serves all fetches of a write. Their commands had come before it
 * left, so they see every change that had been answered by then.
 */
void
ngx_stream_epp_check_role(ngx_stream_epp_link_t *link)
{
    if (link->reads_primary && !ngx_stream_epp_conn_is_gathering(&link->conn)) {
        ngx_stream_epp_conn_aside(&link->conn, epp_redis_role_check,
                                  ngx_stream_epp_check_role_reply);
    }
}


static void
ngx_stream_epp_check_clock_reply(redisAsyncContext *ac, void *reply, void *data)
{
    int64_t                now;
    ngx_stream_epp_link_t *link = data;

    if (reply == NULL) {
        return;
    }

    link->asking_clock = 0;

    if (!epp_redis_time(reply, &now)) {
        ngx_stream_epp_link_turned_away(link, reply);
        return;
    }

    /* A cached time from before the reply would make deadlines too late. */

    ngx_time_update();

    link->clock_told = ngx_current_msec;
    link->clock_offset = now - (int64_t) ngx_current_msec;
    link->knows_clock = 1;

    ngx_stream_epp_link_wake(link);
}


ngx_int_t
ngx_stream_epp_check_clock(ngx_stream_epp_link_t *link)
{
    ngx_msec_t age = ngx_current_msec - link->clock_told;

    if (age > NGX_STREAM_EPP_CLOCK_TRUSTED) {
        link->knows_clock = 0;
    }

    if (!link->asking_clock && (!link->knows_clock || age > EPP_CLOCK_INTERVAL))
    {
        link->asking_clock = 1;
        link->clock_asked = ngx_current_msec;

        ngx_stream_epp_conn_aside(&link->conn, epp_redis_clock_check,
                                  ngx_stream_epp_check_clock_reply);
    }

    return link->knows_clock ? NGX_OK : NGX_AGAIN;
}


static void
ngx_stream_epp_check_absences_reply(redisAsyncContext *ac, void *reply,
                                    void *data)
{
    ngx_stream_epp_link_t *link = data;
    ngx_stream_epp_job_t  *job;

    if (reply != NULL) {
        job = ngx_queue_data(ngx_queue_head(&link->sent), ngx_stream_epp_job_t,
                             queue);
        epp_txn_census_reply(job->txn, reply);
    }
}


void
ngx_stream_epp_check_absences(ngx_stream_epp_link_t *link,
                              ngx_stream_epp_job_t  *job)
{
    epp_bytes_t census = epp_txn_census(job->txn);

    if (census.len > 0) {
        ngx_stream_epp_conn_aside(&link->conn, census,
                                  ngx_stream_epp_check_absences_reply);
    }
}
