/*
 * hiredis on nginx's event loop. A connection is written to once in each turn
 * of the loop. hiredis owns the descriptor; nginx only watches it.
 */

#include "ngx_stream_epp_redis.h"

static void
ngx_stream_epp_peer_event(ngx_event_t *ev)
{
    ngx_connection_t      *c = ev->data;
    ngx_stream_epp_peer_t *peer = c->data;

    if (ev->write) {
        peer->writing = 1;
        redisAsyncHandleWrite(peer->ac);

    } else {
        redisAsyncHandleRead(peer->ac);
    }
}

/* Events are level-triggered, as hiredis reads once for each. */
static void
ngx_stream_epp_peer_add_write(void *data)
{
    ngx_stream_epp_peer_t *peer = data;
    ngx_event_t           *wev = peer->connection->write;

    if (wev->active) {
        return;
    }

    /* After a write it means that the socket is full. A failure ends in the
     * owner's timeout. */

    if (peer->writing) {
        (void) ngx_add_event(wev, NGX_WRITE_EVENT, NGX_LEVEL_EVENT);
    } else {
        ngx_post_event(wev, &ngx_posted_events);
    }
}

static void
ngx_stream_epp_peer_del_write(void *data)
{
    ngx_stream_epp_peer_t *peer = data;
    ngx_event_t           *wev = peer->connection->write;

    peer->writing = 0;

    if (wev->active) {
        (void) ngx_del_event(wev, NGX_WRITE_EVENT, 0);
    }
}

/* hiredis may free its context later, and must not come back then. */
static void
ngx_stream_epp_peer_detach(ngx_stream_epp_peer_t *peer)
{
    ngx_connection_t *c = peer->connection;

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

    ngx_memzero(&peer->ac->ev, sizeof(peer->ac->ev));
    peer->ac = NULL;
}

void
ngx_stream_epp_peer_close(ngx_stream_epp_peer_t *peer)
{
    redisAsyncContext *ac = peer->ac;

    if (ac != NULL) {
        ngx_stream_epp_peer_detach(peer);
        redisAsyncFree(ac);
    }
}

static void
ngx_stream_epp_peer_cleanup(void *data)
{
    ngx_stream_epp_peer_t *peer = data;
    const char            *why = peer->ac->c.errstr;

    ngx_stream_epp_peer_detach(peer);
    peer->lost(peer, why);
}

static ngx_int_t
ngx_stream_epp_peer_fail(ngx_stream_epp_peer_t *peer, const char *why)
{
    ngx_stream_epp_peer_close(peer);
    peer->lost(peer, why);

    return NGX_ERROR;
}

static ngx_int_t
ngx_stream_epp_peer_watch(ngx_stream_epp_peer_t *peer, redisAsyncContext *ac)
{
    ngx_connection_t *c;

    c = ac->err == 0 ? ngx_get_connection(ac->c.fd, peer->log) : NULL;

    if (c == NULL) {
        peer->lost(peer,
                   ac->err != 0 ? ac->errstr : "out of worker_connections");
        redisAsyncFree(ac);
        return NGX_ERROR;
    }

    c->data = peer;
    c->read->handler = c->write->handler = ngx_stream_epp_peer_event;
    c->read->log = c->write->log = peer->log;

    peer->ac = ac;
    peer->connection = c;
    peer->writing = 0;

    ac->ev.data = peer;
    ac->ev.addWrite = ngx_stream_epp_peer_add_write;
    ac->ev.delWrite = ngx_stream_epp_peer_del_write;
    ac->ev.cleanup = ngx_stream_epp_peer_cleanup;

    if (ngx_add_event(c->read, NGX_READ_EVENT, NGX_LEVEL_EVENT) != NGX_OK
        || ngx_add_event(c->write, NGX_WRITE_EVENT, NGX_LEVEL_EVENT) != NGX_OK)
    {
        return ngx_stream_epp_peer_fail(peer, "the socket cannot be watched");
    }

    return NGX_OK;
}

ngx_int_t
ngx_stream_epp_peer_connect(ngx_stream_epp_peer_t *peer, const char *address)
{
    char               host[EPP_ADDRESS_SIZE];
    const char        *colon = strrchr(address, ':');
    ngx_uint_t         ipv6 = address[0] == '[';
    struct in6_addr    numeric;
    redisAsyncContext *ac;

    snprintf(peer->address, sizeof(peer->address), "%s", address);

    if (ngx_strncmp(address, "unix:", 5) == 0) {
        ac = redisAsyncConnectUnix(address + 5);

    } else {
        snprintf(host, sizeof(host), "%.*s", (int) (colon - address - 2 * ipv6),
                 address + ipv6);

        /* hiredis would block on a name. */

        if (inet_pton(ipv6 ? AF_INET6 : AF_INET, host, &numeric) != 1) {
            return ngx_stream_epp_peer_fail(
                peer, "that is a name; have Redis announce IP addresses");
        }

        ac = redisAsyncConnect(host, (int) strtol(colon + 1, NULL, 10));
    }

    return ac != NULL ? ngx_stream_epp_peer_watch(peer, ac)
                      : ngx_stream_epp_peer_fail(peer, "out of memory");
}

/* The replies that will never come are told by peer->lost(), all at once. */
static void
ngx_stream_epp_peer_reply(redisAsyncContext *ac, void *reply, void *data)
{
    ngx_stream_epp_peer_t *peer = data;

    if (reply != NULL) {
        peer->reply(peer, reply);
    }
}

void
ngx_stream_epp_peer_send(ngx_stream_epp_peer_t *peer, epp_bytes_t request)
{
    if (redisAsyncFormattedCommand(peer->ac, ngx_stream_epp_peer_reply, peer,
                                   request.data, request.len)
        != REDIS_OK)
    {
        ngx_stream_epp_peer_fail(peer, "out of memory");
    }
}

void
ngx_stream_epp_peer_ask(ngx_stream_epp_peer_t *peer, int argc,
                        const char **argv)
{
    if (redisAsyncCommandArgv(peer->ac, ngx_stream_epp_peer_reply, peer, argc,
                              argv, NULL)
        != REDIS_OK)
    {
        ngx_stream_epp_peer_fail(peer, "out of memory");
    }
}

void
ngx_stream_epp_peer_probe(ngx_stream_epp_peer_t *peer, const epp_probe_t *probe)
{
    const char *argv[EPP_PROBE_ARGS];
    int         argc = epp_probe_request(probe, argv);

    ngx_stream_epp_peer_ask(peer, argc, argv);
}
