/*
 * The states of a connection: reading a command, waiting for its job, sending
 * the answer. One command is in hand at a time, and nothing is read meanwhile.
 * That keeps the answers in order, and holds back a client that does not read
 * them.
 */

#include "ngx_stream_epp_module.h"

static void ngx_stream_epp_start(ngx_stream_session_t *s, epp_txn_t *txn);
static void ngx_stream_epp_end_delay(ngx_event_t *ev);
static void ngx_stream_epp_refuse(ngx_stream_session_t *s, epp_result_t code,
                                  const char *reason, size_t limit);
static void ngx_stream_epp_await_command(ngx_stream_session_t *s);
static void ngx_stream_epp_read_command(ngx_event_t *rev);
static void ngx_stream_epp_block_reading(ngx_event_t *rev);
static void ngx_stream_epp_answer(ngx_stream_epp_job_t *job);
static void ngx_stream_epp_send_answer(ngx_event_t *wev);


void
ngx_stream_epp_handler(ngx_stream_session_t *s)
{
    epp_peer_t            peer;
    ngx_connection_t     *c = s->connection;
    ngx_pool_cleanup_t   *cln;
    ngx_stream_epp_ctx_t *ctx;

    c->log->action = "greeting an EPP client";

    ctx = ngx_pcalloc(c->pool, sizeof(ngx_stream_epp_ctx_t));
    cln = ngx_pool_cleanup_add(c->pool, 0);

    if (ctx == NULL || cln == NULL
        || ngx_stream_epp_tls_peer(c, &peer) != NGX_OK) {
        ngx_stream_finalize_session(s, NGX_STREAM_INTERNAL_SERVER_ERROR);
        return;
    }

    ngx_stream_set_ctx(s, ctx, ngx_stream_epp_module);

    cln->handler = ngx_stream_epp_cleanup;
    cln->data = ctx;

    ctx->conf = ngx_stream_get_module_srv_conf(s, ngx_stream_epp_module);
    ctx->connected = ngx_current_msec;
    ctx->job.store = ctx->conf->store;
    ctx->job.handler = ngx_stream_epp_answer;
    ctx->job.data = s;
    ctx->job.log = c->log;
    ctx->job.peer = ngx_stream_epp_peer_key(c, &peer);
    ctx->delay.handler = ngx_stream_epp_end_delay;
    ctx->delay.data = &ctx->job;
    ctx->delay.log = c->log;
    ctx->session = epp_session_create(ctx->conf->store->repository,
                                      &ctx->conf->server, &peer);

    /* An exiting worker then sets c->close, obeyed between commands. */
    c->idle = 1;
    c->write->handler = ngx_stream_epp_block_writing;

    if (ctx->session == NULL) {
        ngx_stream_epp_start(s, NULL);
    } else if (ngx_stream_epp_lobby_enter(ctx) == NGX_OK) {
        ngx_stream_epp_start(s, epp_greeting_begin(ctx->session));
    } else {
        ngx_stream_epp_refuse(
            s, EPP_SESSION_LIMIT,
            "Connections that have not logged in are limited to",
            (size_t) ctx->conf->max_pending_logins);
    }
}


/* Answers with a code that closes the connection. */
static void
ngx_stream_epp_refuse(ngx_stream_session_t *s, epp_result_t code,
                      const char *reason, size_t limit)
{
    epp_document_t        document = {.verdict = code};
    ngx_stream_epp_ctx_t *ctx =
        ngx_stream_get_module_ctx(s, ngx_stream_epp_module);

    ngx_snprintf((u_char *) document.reason, sizeof(document.reason) - 1,
                 "%s %uz", reason, limit);
    ngx_log_error(NGX_LOG_INFO, s->connection->log, 0, "client refused: %s",
                  document.reason);

    ngx_stream_epp_report_command(ctx);
    ngx_stream_epp_start(s, epp_command_begin(ctx->session, &document));
}


static void
ngx_stream_epp_start(ngx_stream_session_t *s, epp_txn_t *txn)
{
    ngx_msec_t            delay;
    ngx_event_t          *rev = s->connection->read;
    ngx_stream_epp_ctx_t *ctx =
        ngx_stream_get_module_ctx(s, ngx_stream_epp_module);

    if (txn == NULL) {
        ngx_log_error(NGX_LOG_CRIT, s->connection->log, 0, "out of memory");
        ngx_stream_finalize_session(s, NGX_STREAM_INTERNAL_SERVER_ERROR);
        return;
    }

    rev->handler = ngx_stream_epp_block_reading;

    if (s->connection->reusable) {
        ngx_reusable_connection(s->connection, 0);
    }

    /* A timer keeps an exiting worker until the command is answered. */

    if (!rev->timer_set) {
        ngx_add_timer(rev, ctx->conf->idle_timeout);
    }

    ctx->job.txn = txn;
    delay = ngx_stream_epp_throttle(s, ctx);

    if (delay > 0) {
        ngx_add_timer(&ctx->delay, delay);
    } else {
        ngx_stream_epp_job_start(&ctx->job);
    }
}


static void
ngx_stream_epp_end_delay(ngx_event_t *ev)
{
    ngx_stream_epp_job_start(ev->data);
}


static ngx_msec_int_t
ngx_stream_epp_time_left(ngx_stream_epp_ctx_t *ctx)
{
    ngx_msec_int_t left, frame;

    if (epp_session_registrar(ctx->session) != NULL) {
        left = (ngx_msec_int_t) ctx->conf->idle_timeout;
    } else {
        left = (ngx_msec_int_t) (ctx->connected + ctx->conf->login_timeout
                                 - ngx_current_msec);
    }

    if (epp_frame_is_empty(&ctx->reader)) {
        return left;
    }

    if (!ctx->in_frame) {
        ctx->in_frame = 1;
        ctx->frame_begun = ngx_current_msec;
    }

    frame = (ngx_msec_int_t) (ctx->frame_begun + ctx->conf->frame_timeout
                              - ngx_current_msec);

    return ngx_min(left, frame);
}


static void
ngx_stream_epp_time_out(ngx_stream_session_t *s)
{
    ngx_connection_error(s->connection, NGX_ETIMEDOUT, "client timed out");

    s->connection->read->timedout = 1;
    ngx_stream_epp_linger(s, NGX_STREAM_OK);
}


static void
ngx_stream_epp_wait(ngx_stream_session_t *s, ngx_stream_epp_ctx_t *ctx)
{
    ngx_event_t   *rev = s->connection->read;
    ngx_msec_int_t left = ngx_stream_epp_time_left(ctx);

    if (left <= 0) {
        ngx_stream_epp_time_out(s);
    } else if (ngx_handle_read_event(rev, 0) != NGX_OK) {
        ngx_stream_finalize_session(s, NGX_STREAM_INTERNAL_SERVER_ERROR);
    } else {
        ngx_add_timer(rev, (ngx_msec_t) left);
    }
}


static void
ngx_stream_epp_await_command(ngx_stream_session_t *s)
{
    ngx_connection_t     *c = s->connection;
    ngx_stream_epp_ctx_t *ctx =
        ngx_stream_get_module_ctx(s, ngx_stream_epp_module);

    if (c->close || ngx_exiting) {
        ngx_stream_epp_linger(s, NGX_STREAM_OK);
        return;
    }

    c->log->action = "reading an EPP command";
    c->read->handler = ngx_stream_epp_read_command;

    if (ctx->in_lobby) {
        ngx_reusable_connection(c, 1);
    }

    /* In the next turn of the loop, so that a long pipeline starves nobody. */

    if (c->read->ready || !epp_frame_is_empty(&ctx->reader)) {
        ngx_post_event(c->read, &ngx_posted_next_events);
    }

    ngx_stream_epp_wait(s, ctx);
}


/*
 * NGX_OK if something came, NGX_AGAIN, NGX_DONE if the client has gone, or
 * NGX_ERROR.
 */
static ngx_int_t
ngx_stream_epp_receive(ngx_stream_session_t *s, epp_frame_reader_t *reader)
{
    char             *space;
    size_t            size;
    ssize_t           n;
    ngx_connection_t *c = s->connection;

    if (!c->read->ready) {
        return NGX_AGAIN;
    }

    space = epp_frame_space(reader, &size);
    if (space == NULL) {
        return NGX_ERROR;
    }

    n = ngx_stream_epp_recv(c, (u_char *) space, size);

    epp_frame_received(reader, n > 0 ? (size_t) n : 0);

    if (n <= 0) {
        return n == NGX_AGAIN ? NGX_AGAIN : NGX_DONE;
    }

    s->received += n;

    return NGX_OK;
}


static void
ngx_stream_epp_read_command(ngx_event_t *rev)
{
    ngx_connection_t     *c = rev->data;
    ngx_stream_session_t *s = c->data;
    ngx_stream_epp_ctx_t *ctx =
        ngx_stream_get_module_ctx(s, ngx_stream_epp_module);

    size_t            max;
    ngx_int_t         rc = c->close ? NGX_DONE : NGX_OK;
    epp_bytes_t       xml;
    epp_document_t    document;
    epp_frame_state_t state = EPP_FRAME_INCOMPLETE;

    if (rev->timedout) {
        ngx_stream_epp_time_out(s);
        return;
    }

    /* Otherwise "close" means that nginx needs the connection at once. */

    if (c->close && ngx_exiting) {
        ngx_stream_epp_linger(s, NGX_STREAM_OK);
        return;
    }

    max = epp_session_registrar(ctx->session) != NULL
              ? ctx->conf->max_frame_size
              : ctx->conf->login_frame_size;

    while (rc == NGX_OK
           && (state = epp_frame_peek(&ctx->reader, max, &xml))
                  == EPP_FRAME_INCOMPLETE)
    {
        rc = ngx_stream_epp_receive(s, &ctx->reader);
    }

    if (rc == NGX_AGAIN) {
        ngx_stream_epp_wait(s, ctx);
        return;
    }

    if (rc != NGX_OK) {
        ngx_stream_finalize_session(s, rc == NGX_DONE
                                           ? NGX_STREAM_OK
                                           : NGX_STREAM_INTERNAL_SERVER_ERROR);
        return;
    }

    if (state == EPP_FRAME_BAD_LENGTH) {
        ngx_stream_epp_refuse(
            s, EPP_FAILED_CLOSING,
            "A frame's length counts its own 4 bytes, and is at most", max);
        return;
    }

    ngx_stream_epp_report_command(ctx);
    epp_gate_admit(ctx->conf->gate, xml, ctx->conf->strict, &document);
    epp_frame_consume(&ctx->reader);

    c->log->action = "running an EPP command";
    ctx->in_frame = 0;

    ngx_stream_epp_start(s, epp_command_begin(ctx->session, &document));
}


/*
 * The session outlives its job, even if the client has gone or the worker is
 * exiting.
 */
static void
ngx_stream_epp_block_reading(ngx_event_t *rev)
{
    ngx_connection_t     *c = rev->data;
    ngx_stream_session_t *s = c->data;
    ngx_stream_epp_ctx_t *ctx =
        ngx_stream_get_module_ctx(s, ngx_stream_epp_module);

    if (rev->timedout) {
        rev->timedout = 0;
        ngx_add_timer(rev, ctx->conf->idle_timeout);
    }

    /* "worker_shutdown_timeout" has run out on a client that does not read. */

    if (c->error && c->write->handler == ngx_stream_epp_send_answer) {
        ngx_stream_finalize_session(s, NGX_STREAM_OK);
        return;
    }

    if (ngx_handle_read_event(rev, 0) != NGX_OK) {
        c->close = 1;
    }

    if (c->close && ctx->delay.timer_set) {
        ngx_del_timer(&ctx->delay);
        ngx_stream_epp_job_start(&ctx->job);
    }
}


static void
ngx_stream_epp_answer(ngx_stream_epp_job_t *job)
{
    ngx_stream_session_t *s = job->data;
    ngx_connection_t     *c = s->connection;
    ngx_stream_epp_ctx_t *ctx =
        ngx_stream_get_module_ctx(s, ngx_stream_epp_module);

    epp_command_finish(job->txn, &ctx->answer);
    ngx_stream_epp_job_log(job);
    ngx_stream_epp_report_answer(s);
    ngx_stream_epp_activity_command(job);

    if (ctx->logging_in) {
        ngx_stream_epp_throttle_note_login(s, ctx);
    }

    if (epp_session_registrar(ctx->session) != NULL) {
        ngx_stream_epp_lobby_leave(ctx);
    }

    c->log->action = "sending an EPP response";
    c->write->handler = ngx_stream_epp_send_answer;
    ctx->sent = 0;

    ngx_stream_epp_send_answer(c->write);
}


/* The $status of a session that ends with this answer. */
static ngx_uint_t
ngx_stream_epp_status(epp_answer_t *answer)
{
    switch (answer->code) {
    case EPP_ENDING_SESSION:
        return NGX_STREAM_OK;
    case EPP_FAILED_CLOSING:
        return NGX_STREAM_BAD_REQUEST;
    case EPP_AUTHENTICATION_CLOSING:
        return NGX_STREAM_FORBIDDEN;
    case EPP_SESSION_LIMIT:
        return NGX_STREAM_SERVICE_UNAVAILABLE;
    case EPP_FATE_UNKNOWN:
        return NGX_STREAM_BAD_GATEWAY;
    default:
        return NGX_STREAM_INTERNAL_SERVER_ERROR;
    }
}


static void
ngx_stream_epp_send_answer(ngx_event_t *wev)
{
    ngx_connection_t     *c = wev->data;
    ngx_stream_session_t *s = c->data;
    ngx_stream_epp_ctx_t *ctx =
        ngx_stream_get_module_ctx(s, ngx_stream_epp_module);

    ssize_t     n = 0;
    epp_bytes_t frame = ctx->answer.frame;

    if (wev->timedout) {
        c->timedout = 1; /* or TLS would try to write its goodbye */
        ngx_stream_epp_time_out(s);
        return;
    }

    while (ctx->sent < frame.len
           && (n = c->send(c, (u_char *) frame.data + ctx->sent,
                           frame.len - ctx->sent))
                  > 0)
    {
        ctx->sent += (size_t) n;
    }

    if (ctx->sent < frame.len) {
        if (n == NGX_ERROR || ngx_handle_write_event(wev, 0) != NGX_OK) {
            ngx_stream_finalize_session(s, NGX_STREAM_OK);
        } else if (!wev->timer_set) {
            ngx_add_timer(wev, ctx->conf->send_timeout);
        }

        return;
    }

    if (wev->timer_set) {
        ngx_del_timer(wev);
    }

    if (ctx->answer.close) {
        ngx_stream_epp_linger(s, ngx_stream_epp_status(&ctx->answer));
        return;
    }

    wev->handler = ngx_stream_epp_block_writing;

    epp_txn_free(ctx->job.txn);
    ctx->job.txn = NULL;

    ngx_stream_epp_await_command(s);
}


void
ngx_stream_epp_block_writing(ngx_event_t *wev)
{
    ngx_connection_t *c = wev->data;

    if (ngx_handle_write_event(wev, 0) != NGX_OK) {
        c->close = 1;
    }
}


void
ngx_stream_epp_cleanup(void *data)
{
    ngx_stream_epp_ctx_t *ctx = data;

    epp_txn_free(ctx->job.txn);
    epp_frame_free(&ctx->reader);
    epp_session_free(ctx->session);
    ngx_stream_epp_lobby_leave(ctx);

    ctx->job.txn = NULL;
    ctx->session = NULL;

    ngx_stream_epp_upkeep_sessions(ctx->conf->store);
}
