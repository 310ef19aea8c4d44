/*
 * Holding each success until replicas have it. The commits of one turn of the
 * loop go out with one WAIT behind them. Those that come meanwhile stay
 * pending, where they can still be refused, and make the next batch.
 */

#include "redis/ngx_stream_epp_redis.h"


void
ngx_stream_epp_replicas_wait(ngx_event_t *ev)
{
    ngx_stream_epp_link_t *link = ev->data;

    u_char      replicas[NGX_INT64_LEN + 1], timeout[NGX_INT64_LEN + 1];
    const char *argv[] = {"WAIT", (char *) replicas, (char *) timeout};

    ngx_sprintf(replicas, "%L%Z", link->store->redis_conf->options.replicas);
    ngx_sprintf(timeout, "%M%Z", link->store->redis_timeout);

    link->waiting = 1;
    link->wait_sent = ngx_current_msec;

    ngx_stream_epp_conn_ask(&link->conn, 3, argv);
}


void
ngx_stream_epp_replicas_reply(ngx_stream_epp_link_t *link, redisReply *reply)
{
    ngx_stream_epp_job_t *job;

    link->waiting = 0;
    ngx_stream_epp_link_wake(link);

    /* The primary has the commits, and a fail-over may or may not keep them. */

    if (!epp_redis_confirmed(&link->store->redis_conf->options, reply)) {
        ngx_stream_epp_link_fail(&link->held, true,
                                 "too few replicas confirmed it");
    }

    while ((job = ngx_stream_epp_link_shift(&link->held)) != NULL) {
        job->handler(job);
    }
}
