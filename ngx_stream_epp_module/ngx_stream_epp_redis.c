/*
 * hiredis on nginx's event loop. A worker has one connection to each store,
 * made when it is needed and written to once in each turn of the loop. hiredis
 * owns the descriptor; nginx only watches it.
 */

#include <hiredis/async.h>

#include "ngx_stream_epp_module.h"

struct ngx_stream_epp_redis_conf_s {
    ngx_url_t url;
};

/* It outlives its place in the link: the jobs that it fails may connect again.
 */
typedef struct {
    ngx_stream_epp_redis_t *link;
    redisAsyncContext      *ac;
    ngx_connection_t       *connection;
    ngx_queue_t             jobs;
    ngx_event_t             timeout;
    const char             *failure;
    unsigned                connected : 1;
    unsigned                writing : 1;
} ngx_stream_epp_redis_peer_t;

struct ngx_stream_epp_redis_s {
    ngx_stream_epp_store_t      *store;
    ngx_stream_epp_redis_peer_t *peer;
    ngx_log_t                   *log;
    ngx_uint_t                   address; /* the next one to try */
    unsigned                     down : 1;
};

char *
ngx_stream_epp_redis(ngx_conf_t *cf, ngx_command_t *cmd, void *conf)
{
    ngx_stream_epp_srv_conf_t *escf = conf;

    ngx_str_t                   *value = cf->args->elts;
    ngx_stream_epp_redis_conf_t *rcf;

    if (escf->redis_conf != NGX_CONF_UNSET_PTR) {
        return "is duplicate";
    }

    if (cf->args->nelts > 2) {
        return "takes one address";
    }

    rcf = ngx_pcalloc(cf->pool, sizeof(ngx_stream_epp_redis_conf_t));
    if (rcf == NULL) {
        return NGX_CONF_ERROR;
    }

    /* Resolved now, since hiredis would block on a name. */

    rcf->url.url = value[1];
    rcf->url.default_port = 6379;

    if (ngx_parse_url(cf->pool, &rcf->url) != NGX_OK) {
        ngx_conf_log_error(NGX_LOG_EMERG, cf, 0, "%s in \"epp_redis %V\"",
                           rcf->url.err != NULL ? rcf->url.err : "error",
                           &value[1]);
        return NGX_CONF_ERROR;
    }

    escf->redis_conf = rcf;

    return NGX_CONF_OK;
}

ngx_uint_t
ngx_stream_epp_redis_same(ngx_stream_epp_redis_conf_t *a,
                          ngx_stream_epp_redis_conf_t *b)
{
    return ngx_strcmp(a->url.url.data, b->url.url.data) == 0;
}

ngx_int_t
ngx_stream_epp_redis_init(ngx_cycle_t *cycle, ngx_stream_epp_store_t *store)
{
    store->redis = ngx_pcalloc(cycle->pool, sizeof(ngx_stream_epp_redis_t));
    if (store->redis == NULL) {
        return NGX_ERROR;
    }

    store->redis->store = store;
    store->redis->log = cycle->log;

    return NGX_OK;
}

static void
ngx_stream_epp_redis_down(ngx_stream_epp_redis_t *link, const char *why)
{
    if (!link->down) {
        ngx_log_error(NGX_LOG_ERR, link->log, 0,
                      "epp %V: no connection to Redis at %V: %s",
                      &link->store->id, &link->store->redis_conf->url.url, why);
    }

    link->down = 1;
    link->address++;
}

static void
ngx_stream_epp_redis_detach(ngx_stream_epp_redis_peer_t *peer)
{
    if (peer->link->peer == peer) {
        peer->link->peer = NULL;
        ngx_stream_epp_redis_down(
            peer->link, peer->ac->err != 0 ? peer->ac->errstr : peer->failure);
    }
}

void
ngx_stream_epp_redis_done(ngx_stream_epp_store_t *store)
{
    ngx_stream_epp_redis_peer_t *peer = store->redis->peer;

    if (peer != NULL) {
        store->redis->peer = NULL;
        redisAsyncFree(peer->ac);
    }
}

static void
ngx_stream_epp_redis_timeout(ngx_event_t *ev)
{
    ngx_stream_epp_redis_peer_t *peer = ev->data;

    ngx_msec_t            waited;
    ngx_stream_epp_job_t *oldest;

    oldest = ngx_queue_data(ngx_queue_head(&peer->jobs), ngx_stream_epp_job_t,
                            queue);
    waited = ngx_current_msec - oldest->sent;

    if (waited < peer->link->store->redis_timeout) {
        ngx_add_timer(ev, peer->link->store->redis_timeout - waited);
        return;
    }

    peer->failure = "Redis did not answer in time";
    redisAsyncFree(peer->ac);
}

static void
ngx_stream_epp_redis_event(ngx_event_t *ev)
{
    ngx_connection_t            *c = ev->data;
    ngx_stream_epp_redis_peer_t *peer = c->data;

    /* Either may free the peer. */

    if (ev->write) {
        peer->writing = 1;
        redisAsyncHandleWrite(peer->ac);

    } else {
        redisAsyncHandleRead(peer->ac);
    }
}

/* Events are level-triggered, as hiredis reads once for each. */
static void
ngx_stream_epp_redis_add_write(void *data)
{
    ngx_stream_epp_redis_peer_t *peer = data;
    ngx_event_t                 *wev = peer->connection->write;

    if (wev->active) {
        return;
    }

    /* Called from a write, it means that the socket is full. A failure ends in
     * the timeout. */

    if (peer->writing) {
        (void) ngx_add_event(wev, NGX_WRITE_EVENT, NGX_LEVEL_EVENT);
    } else {
        ngx_post_event(wev, &ngx_posted_events);
    }
}

static void
ngx_stream_epp_redis_del_write(void *data)
{
    ngx_stream_epp_redis_peer_t *peer = data;
    ngx_event_t                 *wev = peer->connection->write;

    peer->writing = 0;

    if (wev->active) {
        (void) ngx_del_event(wev, NGX_WRITE_EVENT, 0);
    }
}

static void
ngx_stream_epp_redis_cleanup(void *data)
{
    ngx_stream_epp_redis_peer_t *peer = data;
    ngx_connection_t            *c = peer->connection;

    ngx_stream_epp_redis_detach(peer);

    if (peer->timeout.timer_set) {
        ngx_del_timer(&peer->timeout);
    }

    if (c->read->active) {
        (void) ngx_del_event(c->read, NGX_READ_EVENT, NGX_CLOSE_EVENT);
    }

    if (c->write->active) {
        (void) ngx_del_event(c->write, NGX_WRITE_EVENT, NGX_CLOSE_EVENT);
    }

    if (c->read->posted) {
        ngx_delete_posted_event(c->read);
    }

    if (c->write->posted) {
        ngx_delete_posted_event(c->write);
    }

    ngx_free_connection(c);
    c->fd = (ngx_socket_t) -1;

    peer->ac->ev.cleanup = NULL;
    ngx_free(peer);
}

static void
ngx_stream_epp_redis_connected(const redisAsyncContext *ac, int status)
{
    ngx_stream_epp_redis_peer_t *peer = ac->ev.data;

    peer->connected = status == REDIS_OK;
}

static redisAsyncContext *
ngx_stream_epp_redis_dial(ngx_addr_t *addr)
{
    u_char host[NGX_SOCKADDR_STRLEN + 1];

    if (addr->sockaddr->sa_family == AF_UNIX) {
        return redisAsyncConnectUnix(
            ((struct sockaddr_un *) addr->sockaddr)->sun_path);
    }

    host[ngx_sock_ntop(addr->sockaddr, addr->socklen, host, NGX_SOCKADDR_STRLEN,
                       0)] = '\0';

    return redisAsyncConnect((char *) host, ngx_inet_get_port(addr->sockaddr));
}

static ngx_int_t
ngx_stream_epp_redis_connect(ngx_stream_epp_redis_t *link)
{
    ngx_url_t                   *url = &link->store->redis_conf->url;
    ngx_connection_t            *c = NULL;
    redisAsyncContext           *ac;
    ngx_stream_epp_redis_peer_t *peer;

    ac = ngx_stream_epp_redis_dial(&url->addrs[link->address % url->naddrs]);
    peer = ngx_calloc(sizeof(ngx_stream_epp_redis_peer_t), link->log);

    if (ac == NULL || ac->err != 0 || peer == NULL
        || (c = ngx_get_connection(ac->c.fd, link->log)) == NULL)
    {
        ngx_stream_epp_redis_down(
            link, ac != NULL && ac->err != 0
                      ? ac->errstr
                      : "out of memory or of worker_connections");
        ngx_free(peer);

        if (ac != NULL) {
            redisAsyncFree(ac);
        }

        return NGX_ERROR;
    }

    c->data = peer;
    c->read->handler = c->write->handler = ngx_stream_epp_redis_event;
    c->read->log = c->write->log = link->log;

    peer->link = link;
    peer->ac = ac;
    peer->connection = c;
    peer->failure = "the connection to Redis was lost";
    peer->timeout = (ngx_event_t){.handler = ngx_stream_epp_redis_timeout,
                                  .data = peer,
                                  .log = link->log};
    ngx_queue_init(&peer->jobs);

    ac->ev.data = peer;
    ac->ev.addWrite = ngx_stream_epp_redis_add_write;
    ac->ev.delWrite = ngx_stream_epp_redis_del_write;
    ac->ev.cleanup = ngx_stream_epp_redis_cleanup;

    link->peer = peer;

    if (ngx_add_event(c->read, NGX_READ_EVENT, NGX_LEVEL_EVENT) != NGX_OK
        || ngx_add_event(c->write, NGX_WRITE_EVENT, NGX_LEVEL_EVENT) != NGX_OK)
    {
        redisAsyncFree(ac);
        return NGX_ERROR;
    }

    redisAsyncSetConnectCallback(ac, ngx_stream_epp_redis_connected);

    return NGX_OK;
}

static void
ngx_stream_epp_redis_reply(redisAsyncContext *ac, void *reply, void *data)
{
    ngx_stream_epp_job_t        *job = data;
    ngx_stream_epp_redis_peer_t *peer = ac->ev.data;

    ngx_queue_remove(&job->queue);

    if (ngx_queue_empty(&peer->jobs) && peer->timeout.timer_set) {
        ngx_del_timer(&peer->timeout);
    }

    if (reply == NULL) {
        ngx_stream_epp_redis_detach(peer);
        epp_txn_fail(job->txn, peer->connected,
                     peer->connected ? peer->failure
                                     : "Redis cannot be reached");

    } else {
        if (peer->link->down) {
            ngx_log_error(NGX_LOG_NOTICE, peer->link->log, 0,
                          "epp %V: Redis answers again", &job->store->id);
        }

        peer->link->down = 0;
        epp_txn_reply(job->txn, reply);
    }

    ngx_stream_epp_job_resume(job);
}

ngx_int_t
ngx_stream_epp_redis_send(ngx_stream_epp_job_t *job)
{
    epp_bytes_t             request = epp_txn_request(job->txn);
    ngx_stream_epp_redis_t *link = job->store->redis;

    if ((link->peer == NULL && ngx_stream_epp_redis_connect(link) != NGX_OK)
        || redisAsyncFormattedCommand(link->peer->ac,
                                      ngx_stream_epp_redis_reply, job,
                                      request.data, request.len)
               != REDIS_OK)
    {
        epp_txn_fail(job->txn, false, "Redis cannot be reached");
        return NGX_ERROR;
    }

    job->sent = ngx_current_msec;
    ngx_queue_insert_tail(&link->peer->jobs, &job->queue);

    if (!link->peer->timeout.timer_set) {
        ngx_add_timer(&link->peer->timeout, job->store->redis_timeout);
    }

    return NGX_OK;
}
