/*
 * The lingering close. A socket that is closed with unread input, or gets more
 * afterwards, is reset, and the answers on their way are lost. So only the
 * sending side is shut, and input is thrown away until the client has them all.
 */

#include "ngx_stream_epp_module.h"

#define NGX_STREAM_EPP_LINGER_TICK 100
#define NGX_STREAM_EPP_LINGER_QUIET 2000 /* after the client's last bytes */
#define NGX_STREAM_EPP_LINGER_READS 16   /* in one turn of the loop */


static ngx_uint_t
ngx_stream_epp_linger_is_delivered(ngx_connection_t *c)
{
    int unacknowledged;

    /* What is written to a unix socket is with its reader at once. */

    return c->listening->sockaddr->sa_family == AF_UNIX
           || ioctl(c->fd, TIOCOUTQ, &unacknowledged) == -1
           || unacknowledged == 0;
}


/* NGX_DONE if the client has closed. */
static ngx_int_t
ngx_stream_epp_linger_discard(ngx_connection_t *c, ngx_stream_epp_ctx_t *ctx)
{
    u_char  buffer[16384];
    ssize_t n;

    for (ngx_uint_t i = 0; i < NGX_STREAM_EPP_LINGER_READS; i++) {
        n = ngx_recv(c, buffer, sizeof(buffer));

        if (n <= 0) {
            return n == NGX_AGAIN ? ngx_handle_read_event(c->read, 0)
                                  : NGX_DONE;
        }

        ctx->linger_quiet = ngx_current_msec + NGX_STREAM_EPP_LINGER_QUIET;
    }

    ngx_post_event(c->read, &ngx_posted_next_events);

    return NGX_OK;
}


static void
ngx_stream_epp_linger_handler(ngx_event_t *ev)
{
    ngx_connection_t     *c = ev->data;
    ngx_stream_session_t *s = c->data;
    ngx_stream_epp_ctx_t *ctx =
        ngx_stream_get_module_ctx(s, ngx_stream_epp_module);

    if (c->close || ngx_stream_epp_linger_discard(c, ctx) != NGX_OK
        || ngx_current_msec - ctx->linger_begun >= ctx->conf->send_timeout
        || ((ngx_msec_int_t) (ngx_current_msec - ctx->linger_quiet) >= 0
            && ngx_stream_epp_linger_is_delivered(c)))
    {
        ngx_stream_finalize_session(s, ctx->status);
        return;
    }

    if (!c->read->timer_set) {
        c->read->timedout = 0;
        ngx_add_timer(c->read, NGX_STREAM_EPP_LINGER_TICK);
    }
}


/* It is called again if TLS could not write its goodbye at once. */
static void
ngx_stream_epp_linger_shut(ngx_connection_t *c)
{
    ngx_int_t             rc = NGX_OK;
    ngx_stream_session_t *s = c->data;
    ngx_stream_epp_ctx_t *ctx =
        ngx_stream_get_module_ctx(s, ngx_stream_epp_module);

    if (c->read->timer_set) {
        ngx_del_timer(c->read);
    }

    c->read->timedout = 0;

    if (c->ssl != NULL) {
        c->ssl->shutdown_without_free = 1; /* the log may name its variables */
        c->ssl->handler = ngx_stream_epp_linger_shut;

        rc = ngx_ssl_shutdown(c);

        if (rc == NGX_AGAIN) {
            return;
        }
    }

    if (rc != NGX_OK || ngx_shutdown_socket(c->fd, NGX_WRITE_SHUTDOWN) == -1) {
        ngx_stream_finalize_session(s, ctx->status);
        return;
    }

    c->read->handler = ngx_stream_epp_linger_handler;
    c->write->handler = ngx_stream_epp_block_writing;

    ngx_reusable_connection(c, 1);
    ngx_stream_epp_linger_handler(c->read);
}


void
ngx_stream_epp_linger(ngx_stream_session_t *s, ngx_uint_t status)
{
    ngx_connection_t     *c = s->connection;
    ngx_stream_epp_ctx_t *ctx =
        ngx_stream_get_module_ctx(s, ngx_stream_epp_module);

    const char *registrar = epp_session_registrar(ctx->session);

    /*
     * The client does not read, "worker_shutdown_timeout" has run out, or the
     * client has had its time and its answers.
     */

    if (c->timedout || c->error
        || (c->read->timedout && ngx_stream_epp_linger_is_delivered(c)))
    {
        ngx_stream_finalize_session(s, status);
        return;
    }

    ctx->status = status;
    ctx->linger_begun = ctx->linger_quiet = ngx_current_msec;

    if (c->read->ready || !epp_frame_is_empty(&ctx->reader)) {
        ctx->linger_quiet += NGX_STREAM_EPP_LINGER_QUIET;
    }

    /* The registrar has its place back at once. */

    if (registrar != NULL) {
        ngx_cpystrn(ctx->registrar, (u_char *) registrar,
                    sizeof(ctx->registrar));
    }

    ngx_stream_epp_cleanup(ctx);

    c->log->action = "closing an EPP connection";
    c->idle = 0;
    c->close = 0;

    ngx_reusable_connection(c, 0);
    ngx_stream_epp_linger_shut(c);
}
