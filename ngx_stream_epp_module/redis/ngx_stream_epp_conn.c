/*
 * hiredis on nginx's event loop. A connection is written to once in each turn
 * of the loop. hiredis owns the descriptor; nginx only watches it.
 */

#include "redis/ngx_stream_epp_redis.h"


static void
ngx_stream_epp_conn_event(ngx_event_t *ev)
{
    ngx_connection_t      *c = ev->data;
    ngx_stream_epp_conn_t *conn = c->data;

    if (ev->write) {
        conn->writing = 1;
        redisAsyncHandleWrite(conn->ac);

    } else {
        redisAsyncHandleRead(conn->ac);
    }
}


/* Events are level-triggered, as hiredis reads once for each. */
static void
ngx_stream_epp_conn_add_write(void *data)
{
    ngx_stream_epp_conn_t *conn = data;
    ngx_event_t           *wev = conn->connection->write;

    if (wev->active) {
        return;
    }

    /*
     * After a write it means that the socket is full. A failure ends in the
     * owner's timeout.
     */

    if (conn->writing) {
        (void) ngx_add_event(wev, NGX_WRITE_EVENT, NGX_LEVEL_EVENT);
    } else {
        ngx_post_event(wev, &ngx_posted_events);
    }
}


static void
ngx_stream_epp_conn_del_write(void *data)
{
    ngx_stream_epp_conn_t *conn = data;
    ngx_event_t           *wev = conn->connection->write;

    conn->writing = 0;

    if (wev->active) {
        (void) ngx_del_event(wev, NGX_WRITE_EVENT, 0);
    }
}


/* hiredis may free its context later, and must not come back then. */
static void
ngx_stream_epp_conn_detach(ngx_stream_epp_conn_t *conn)
{
    ngx_connection_t *c = conn->connection;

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

    ngx_memzero(&conn->ac->ev, sizeof(conn->ac->ev));
    conn->ac = NULL;
}


void
ngx_stream_epp_conn_close(ngx_stream_epp_conn_t *conn)
{
    redisAsyncContext *ac = conn->ac;

    if (ac != NULL) {
        ngx_stream_epp_conn_detach(conn);
        redisAsyncFree(ac);
    }
}


static void
ngx_stream_epp_conn_cleanup(void *data)
{
    ngx_stream_epp_conn_t *conn = data;
    const char            *why = conn->ac->c.errstr;

    ngx_stream_epp_conn_detach(conn);
    conn->lost(conn, why);
}


static ngx_int_t
ngx_stream_epp_conn_fail(ngx_stream_epp_conn_t *conn, const char *why)
{
    ngx_stream_epp_conn_close(conn);
    conn->lost(conn, why);

    return NGX_ERROR;
}


static ngx_int_t
ngx_stream_epp_conn_watch(ngx_stream_epp_conn_t *conn, redisAsyncContext *ac)
{
    ngx_connection_t *c;

    c = ac->err == 0 ? ngx_get_connection(ac->c.fd, conn->log) : NULL;

    if (c == NULL) {
        conn->lost(conn,
                   ac->err != 0 ? ac->errstr : "out of worker_connections");
        redisAsyncFree(ac);
        return NGX_ERROR;
    }

    c->data = conn;
    c->read->handler = c->write->handler = ngx_stream_epp_conn_event;
    c->read->log = c->write->log = conn->log;

    conn->ac = ac;
    conn->connection = c;
    conn->writing = 0;

    ac->ev.data = conn;
    ac->ev.addWrite = ngx_stream_epp_conn_add_write;
    ac->ev.delWrite = ngx_stream_epp_conn_del_write;
    ac->ev.cleanup = ngx_stream_epp_conn_cleanup;

    if (ngx_add_event(c->read, NGX_READ_EVENT, NGX_LEVEL_EVENT) != NGX_OK
        || ngx_add_event(c->write, NGX_WRITE_EVENT, NGX_LEVEL_EVENT) != NGX_OK)
    {
        return ngx_stream_epp_conn_fail(conn, "the socket cannot be watched");
    }

    return NGX_OK;
}


ngx_int_t
ngx_stream_epp_conn_connect(ngx_stream_epp_conn_t *conn, const char *address)
{
    char               host[EPP_ADDRESS_SIZE];
    const char        *colon = strrchr(address, ':');
    ngx_uint_t         ipv6 = address[0] == '[';
    struct in6_addr    numeric;
    redisAsyncContext *ac;

    snprintf(conn->address, sizeof(conn->address), "%s", address);

    if (ngx_strncmp(address, "unix:", 5) == 0) {
        ac = redisAsyncConnectUnix(address + 5);

    } else {
        snprintf(host, sizeof(host), "%.*s", (int) (colon - address - 2 * ipv6),
                 address + ipv6);

        /* hiredis would block on a name. */

        if (inet_pton(ipv6 ? AF_INET6 : AF_INET, host, &numeric) != 1) {
            return ngx_stream_epp_conn_fail(
                conn, "that is a name; have Redis announce IP addresses");
        }

        ac = redisAsyncConnect(host, (int) strtol(colon + 1, NULL, 10));
    }

    return ac != NULL ? ngx_stream_epp_conn_watch(conn, ac)
                      : ngx_stream_epp_conn_fail(conn, "out of memory");
}


/* The replies that will never come are told by conn->lost(), all at once. */
static void
ngx_stream_epp_conn_reply(redisAsyncContext *ac, void *reply, void *data)
{
    ngx_stream_epp_conn_t *conn = data;

    if (reply != NULL) {
        conn->reply(conn, reply);
    }
}


ngx_uint_t
ngx_stream_epp_conn_is_gathering(ngx_stream_epp_conn_t *conn)
{
    return conn->connection->write->posted && !conn->writing;
}


/* A request just before this one may have closed the connection. */
static void
ngx_stream_epp_conn_queue(ngx_stream_epp_conn_t *conn, epp_bytes_t request,
                          redisCallbackFn *handler, void *data)
{
    if (conn->ac != NULL
        && redisAsyncFormattedCommand(conn->ac, handler, data, request.data,
                                      request.len)
               != REDIS_OK)
    {
        ngx_stream_epp_conn_fail(conn, "out of memory");
    }
}


void
ngx_stream_epp_conn_send(ngx_stream_epp_conn_t *conn, epp_bytes_t request)
{
    ngx_stream_epp_conn_queue(conn, request, ngx_stream_epp_conn_reply, conn);
}


void
ngx_stream_epp_conn_aside(ngx_stream_epp_conn_t *conn, epp_bytes_t request,
                          redisCallbackFn *handler)
{
    ngx_stream_epp_conn_queue(conn, request, handler, conn->data);
}


void
ngx_stream_epp_conn_ask(ngx_stream_epp_conn_t *conn, int argc,
                        const char **argv)
{
    if (redisAsyncCommandArgv(conn->ac, ngx_stream_epp_conn_reply, conn, argc,
                              argv, NULL)
        != REDIS_OK)
    {
        ngx_stream_epp_conn_fail(conn, "out of memory");
    }
}


void
ngx_stream_epp_conn_probe(ngx_stream_epp_conn_t *conn, const epp_probe_t *probe)
{
    const char *argv[EPP_PROBE_ARGS];
    int         argc = epp_probe_request(probe, argv);

    ngx_stream_epp_conn_ask(conn, argc, argv);
}
