/*
 * Asking a Sentinel where the primary is, again and again: a deposed primary
 * goes on taking writes for some seconds, and only Sentinel knows better. The
 * worker stays with one Sentinel for as long as that answers.
 */

#include "redis/ngx_stream_epp_redis.h"


static void
ngx_stream_epp_sentinel_lost(ngx_stream_epp_conn_t *conn, const char *why)
{
    ngx_stream_epp_store_t    *store = conn->data;
    ngx_stream_epp_sentinel_t *sentinel = &store->redis->sentinel;

    /* Once for each, until one answers. */

    if (sentinel->failures++ < store->redis_conf->seeds.nelts) {
        ngx_log_error(NGX_LOG_ERR, conn->log, 0,
                      "epp %V: no connection to Sentinel at %s: %s", &store->id,
                      conn->address, why);
    }

    ngx_stream_epp_conn_close(conn);
    sentinel->asking = 0;
    sentinel->seed++;
}


static void
ngx_stream_epp_sentinel_reply(ngx_stream_epp_conn_t *conn, redisReply *reply)
{
    ngx_stream_epp_store_t    *store = conn->data;
    ngx_stream_epp_sentinel_t *sentinel = &store->redis->sentinel;
    epp_probe_t               *probe = &sentinel->probe;

    switch (epp_probe_reply(probe, reply)) {
    case EPP_PROBE_MORE:
        ngx_stream_epp_conn_probe(conn, probe);
        break;

    case EPP_PROBE_ELSEWHERE:
        sentinel->asking = 0;
        sentinel->failures = 0;
        ngx_stream_epp_primary_named(&store->redis->replicated,
                                     probe->elsewhere);
        ngx_stream_epp_primary_named(&store->redis->main, probe->elsewhere);
        ngx_stream_epp_primary_named(&store->redis->lookups, probe->elsewhere);
        break;

    default:
        ngx_stream_epp_sentinel_lost(conn, probe->error);
    }
}


static void
ngx_stream_epp_sentinel_ask(ngx_event_t *ev)
{
    ngx_stream_epp_store_t      *store = ev->data;
    ngx_stream_epp_sentinel_t   *sentinel = &store->redis->sentinel;
    ngx_stream_epp_redis_conf_t *rcf = store->redis_conf;

    ngx_add_timer(ev, EPP_SENTINEL_INTERVAL);

    if (sentinel->asking) {
        if (ngx_current_msec - sentinel->asked < store->redis_timeout / 2) {
            return;
        }

        ngx_stream_epp_sentinel_lost(&sentinel->conn,
                                     "it did not answer in time");
    }

    if (sentinel->conn.ac == NULL) {
        epp_probe_begin(&sentinel->probe, store->repository, &rcf->options,
                        true);

        if (ngx_stream_epp_conn_connect(
                &sentinel->conn, ngx_stream_epp_redis_seed(rcf, sentinel->seed))
            != NGX_OK)
        {
            return;
        }
    }

    sentinel->asking = 1;
    sentinel->asked = ngx_current_msec;

    ngx_stream_epp_conn_probe(&sentinel->conn, &sentinel->probe);
}


void
ngx_stream_epp_sentinel_init(ngx_stream_epp_store_t *store, ngx_log_t *log)
{
    ngx_stream_epp_sentinel_t *sentinel = &store->redis->sentinel;

    sentinel->conn =
        (ngx_stream_epp_conn_t){.reply = ngx_stream_epp_sentinel_reply,
                                .lost = ngx_stream_epp_sentinel_lost,
                                .data = store,
                                .log = log};
    sentinel->timer = (ngx_event_t){.handler = ngx_stream_epp_sentinel_ask,
                                    .data = store,
                                    .log = log,
                                    .cancelable = 1};

    ngx_add_timer(&sentinel->timer, 1);
}
