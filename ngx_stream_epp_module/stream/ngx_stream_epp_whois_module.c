/* WHOIS (RFC 3912): one line comes, one answer goes, and the server closes. */

#include "redis/ngx_stream_epp_lookup.h"

typedef struct {
    ngx_stream_epp_outlet_t *outlet;
    ngx_msec_t               timeout;
} ngx_stream_epp_whois_srv_conf_t;

typedef struct {
    ngx_stream_epp_lookup_t *lookup;
    ngx_msec_t               timeout;
    size_t                   len, sent;
    ngx_str_t                query;  /* without its end */
    ngx_uint_t               excess; /* more than a line may be coming */
    u_char                   line[EPP_QUERY_MAX + 1];
} ngx_stream_epp_whois_ctx_t;

static ngx_int_t ngx_stream_epp_whois_add_variables(ngx_conf_t *cf);
static void     *ngx_stream_epp_whois_create_srv_conf(ngx_conf_t *cf);
static char *ngx_stream_epp_whois_merge_srv_conf(ngx_conf_t *cf, void *parent,
                                                 void *child);
static char *ngx_stream_epp_whois(ngx_conf_t *cf, ngx_command_t *cmd,
                                  void *conf);

/* clang-format off */

static ngx_command_t  ngx_stream_epp_whois_commands[] = {

    { ngx_string("epp_whois"),
      NGX_STREAM_SRV_CONF|NGX_CONF_TAKE1,
      ngx_stream_epp_whois,
      NGX_STREAM_SRV_CONF_OFFSET,
      0,
      NULL },

    { ngx_string("epp_whois_timeout"),
      NGX_STREAM_MAIN_CONF|NGX_STREAM_SRV_CONF|NGX_CONF_TAKE1,
      ngx_conf_set_msec_slot,
      NGX_STREAM_SRV_CONF_OFFSET,
      offsetof(ngx_stream_epp_whois_srv_conf_t, timeout),
      NULL },

      ngx_null_command
};


static ngx_stream_module_t  ngx_stream_epp_whois_module_ctx = {
    ngx_stream_epp_whois_add_variables,    /* preconfiguration */
    NULL,                                  /* postconfiguration */

    NULL,                                  /* create main configuration */
    NULL,                                  /* init main configuration */

    ngx_stream_epp_whois_create_srv_conf,  /* create server configuration */
    ngx_stream_epp_whois_merge_srv_conf    /* merge server configuration */
};


ngx_module_t  ngx_stream_epp_whois_module = {
    NGX_MODULE_V1,
    &ngx_stream_epp_whois_module_ctx,      /* module context */
    ngx_stream_epp_whois_commands,         /* module directives */
    NGX_STREAM_MODULE,                     /* module type */
    NULL,                                  /* init master */
    NULL,                                  /* init module */
    NULL,                                  /* init process */
    NULL,                                  /* init thread */
    NULL,                                  /* exit thread */
    NULL,                                  /* exit process */
    NULL,                                  /* exit master */
    NGX_MODULE_V1_PADDING
};

/* clang-format on */


static ngx_stream_epp_whois_ctx_t *
ngx_stream_epp_whois_ctx(ngx_stream_session_t *s)
{
    return ngx_stream_get_module_ctx(s, ngx_stream_epp_whois_module);
}


/* For an event that is of no interest in the present state. */
static void
ngx_stream_epp_whois_ignore(ngx_event_t *ev)
{
    ngx_connection_t *c = ev->data;

    if (c->close
        || (ev->write ? ngx_handle_write_event(ev, 0)
                      : ngx_handle_read_event(ev, 0))
               != NGX_OK)
    {
        ngx_stream_finalize_session(c->data, NGX_STREAM_INTERNAL_SERVER_ERROR);
    }
}


/* A socket that is closed with unread input is reset, and its answer lost. */
static void
ngx_stream_epp_whois_linger(ngx_event_t *rev)
{
    ngx_connection_t           *c = rev->data;
    ngx_stream_epp_whois_ctx_t *ctx = ngx_stream_epp_whois_ctx(c->data);

    u_char  buffer[4096];
    ssize_t n = c->recv(c, buffer, sizeof(buffer));

    if (rev->timedout || c->close || n == 0 || n == NGX_ERROR
        || ngx_handle_read_event(rev, 0) != NGX_OK)
    {
        ngx_stream_finalize_session(c->data, ctx->lookup->answer.status);

    } else if (n > 0) {
        ngx_post_event(rev, &ngx_posted_next_events);
    }
}


static void
ngx_stream_epp_whois_send(ngx_event_t *wev)
{
    ngx_connection_t           *c = wev->data;
    ngx_stream_epp_whois_ctx_t *ctx = ngx_stream_epp_whois_ctx(c->data);

    ssize_t     n = 0;
    epp_bytes_t body = ctx->lookup->answer.body;

    while (!wev->timedout && ctx->sent < body.len
           && (n = c->send(c, (u_char *) body.data + ctx->sent,
                           body.len - ctx->sent))
                  > 0)
    {
        ctx->sent += (size_t) n;
    }

    if (n == NGX_AGAIN && ngx_handle_write_event(wev, 0) == NGX_OK) {
        if (!wev->timer_set) {
            ngx_add_timer(wev, ctx->timeout);
        }

        return;
    }

    if (ctx->sent < body.len || !ctx->excess || c->ssl != NULL
        || ngx_shutdown_socket(c->fd, NGX_WRITE_SHUTDOWN) == -1)
    {
        ngx_stream_finalize_session(c->data, ctx->lookup->answer.status);
        return;
    }

    wev->handler = ngx_stream_epp_whois_ignore;
    c->read->handler = ngx_stream_epp_whois_linger;

    ngx_add_timer(c->read, ctx->timeout);
    ngx_reusable_connection(c, 1);
    ngx_stream_epp_whois_linger(c->read);
}


static void
ngx_stream_epp_whois_answer(ngx_stream_epp_lookup_t *lookup)
{
    ngx_connection_t *c = lookup->data;

    c->log->action = "sending a WHOIS answer";
    c->write->handler = ngx_stream_epp_whois_send;

    ngx_stream_epp_whois_send(c->write);
}


static void
ngx_stream_epp_whois_look_up(ngx_stream_session_t       *s,
                             ngx_stream_epp_whois_ctx_t *ctx, u_char *end)
{
    ngx_connection_t                *c = s->connection;
    ngx_stream_epp_whois_srv_conf_t *wscf =
        ngx_stream_get_module_srv_conf(s, ngx_stream_epp_whois_module);

    size_t len = end != NULL ? (size_t) (end + 1 - ctx->line) : ctx->len;

    ctx->excess = len < ctx->len || len == sizeof(ctx->line);
    ctx->query = (ngx_str_t){len - (end != NULL), ctx->line};
    ctx->query.len -= ctx->query.len > 0 && ctx->line[ctx->query.len - 1] == CR;

    c->log->action = "running a WHOIS query";
    c->read->handler = ngx_stream_epp_whois_ignore;

    ngx_del_timer(c->read);
    ngx_reusable_connection(c, 0);

    ctx->lookup = ngx_stream_epp_lookup_start(
        wscf->outlet,
        epp_whois_begin(wscf->outlet->store->directory,
                        (epp_bytes_t){(char *) ctx->line, len}),
        c->pool, c->log);

    if (ctx->lookup == NULL) {
        ngx_stream_finalize_session(s, NGX_STREAM_INTERNAL_SERVER_ERROR);
        return;
    }

    ctx->lookup->handler = ngx_stream_epp_whois_answer;
    ctx->lookup->data = c;

    if (ctx->lookup->done) {
        ngx_stream_epp_whois_answer(ctx->lookup);
    }
}


/* A query ends with its line, with the client's input, or with the buffer. */
static void
ngx_stream_epp_whois_read(ngx_event_t *rev)
{
    ngx_connection_t           *c = rev->data;
    ngx_stream_session_t       *s = c->data;
    ngx_stream_epp_whois_ctx_t *ctx = ngx_stream_epp_whois_ctx(s);

    u_char *end = NULL;
    ssize_t n = 0;

    if (rev->timedout) {
        ngx_connection_error(c, NGX_ETIMEDOUT, "client timed out");
    }

    if (rev->timedout || c->close) {
        ngx_stream_finalize_session(s, NGX_STREAM_BAD_REQUEST);
        return;
    }

    while (
        end == NULL && ctx->len < sizeof(ctx->line)
        && (n = c->recv(c, ctx->line + ctx->len, sizeof(ctx->line) - ctx->len))
               > 0)
    {
        end = memchr(ctx->line + ctx->len, LF, (size_t) n);
        ctx->len += (size_t) n;
        s->received += n;
    }

    if (n == NGX_AGAIN && ngx_handle_read_event(rev, 0) == NGX_OK) {
        return;
    }

    if (n < 0 || ctx->len == 0) {
        ngx_stream_finalize_session(s, NGX_STREAM_BAD_REQUEST);
    } else {
        ngx_stream_epp_whois_look_up(s, ctx, end);
    }
}


static void
ngx_stream_epp_whois_handler(ngx_stream_session_t *s)
{
    ngx_connection_t                *c = s->connection;
    ngx_stream_epp_whois_ctx_t      *ctx;
    ngx_stream_epp_whois_srv_conf_t *wscf =
        ngx_stream_get_module_srv_conf(s, ngx_stream_epp_whois_module);

    ctx = ngx_pcalloc(c->pool, sizeof(ngx_stream_epp_whois_ctx_t));
    if (ctx == NULL) {
        ngx_stream_finalize_session(s, NGX_STREAM_INTERNAL_SERVER_ERROR);
        return;
    }

    ngx_stream_set_ctx(s, ctx, ngx_stream_epp_whois_module);
    ctx->timeout = wscf->timeout;

    c->log->action = "reading a WHOIS query";
    c->read->handler = ngx_stream_epp_whois_read;
    c->write->handler = ngx_stream_epp_whois_ignore;

    /* A silent client gives way when nginx runs out of connections. */

    ngx_reusable_connection(c, 1);
    ngx_add_timer(c->read, ctx->timeout);
    ngx_stream_epp_whois_read(c->read);
}


static ngx_int_t
ngx_stream_epp_whois_query_variable(ngx_stream_session_t        *s,
                                    ngx_stream_variable_value_t *v,
                                    uintptr_t                    data)
{
    ngx_stream_epp_whois_ctx_t *ctx = ngx_stream_epp_whois_ctx(s);

    if (ctx == NULL || ctx->query.len == 0) {
        *v = (ngx_stream_variable_value_t){.not_found = 1};
    } else {
        *v = (ngx_stream_variable_value_t){
            .len = ctx->query.len, .valid = 1, .data = ctx->query.data};
    }

    return NGX_OK;
}


static ngx_int_t
ngx_stream_epp_whois_add_variables(ngx_conf_t *cf)
{
    static ngx_stream_variable_t query = {
        ngx_string("epp_whois_query"), NULL,
        .get_handler = ngx_stream_epp_whois_query_variable};

    ngx_stream_variable_t *var =
        ngx_stream_add_variable(cf, &query.name, NGX_STREAM_VAR_NOCACHEABLE);

    if (var == NULL) {
        return NGX_ERROR;
    }

    var->get_handler = query.get_handler;

    return NGX_OK;
}


static void *
ngx_stream_epp_whois_create_srv_conf(ngx_conf_t *cf)
{
    ngx_stream_epp_whois_srv_conf_t *conf;

    conf = ngx_pcalloc(cf->pool, sizeof(ngx_stream_epp_whois_srv_conf_t));

    if (conf != NULL) {
        conf->timeout = NGX_CONF_UNSET_MSEC;
    }

    return conf;
}


/* The EPP module, which has the directives for Redis, has merged already. */
static char *
ngx_stream_epp_whois_merge_srv_conf(ngx_conf_t *cf, void *parent, void *child)
{
    ngx_stream_epp_whois_srv_conf_t *prev = parent;
    ngx_stream_epp_whois_srv_conf_t *conf = child;

    ngx_stream_epp_srv_conf_t *escf =
        ngx_stream_conf_get_module_srv_conf(cf, ngx_stream_epp_module);

    ngx_conf_merge_msec_value(conf->timeout, prev->timeout, 10000);

    if (conf->outlet == NULL) {
        return NGX_CONF_OK;
    }

    if (escf->id.data != NULL || conf->timeout == 0) {
        ngx_log_error(NGX_LOG_EMERG, cf->log, 0, "%s",
                      conf->timeout == 0
                          ? "\"epp_whois_timeout\" cannot be 0"
                          : "\"epp_whois\" needs a server of its own");
        return NGX_CONF_ERROR;
    }

    conf->outlet->redis_conf = escf->redis_conf;
    conf->outlet->redis_timeout = escf->redis_timeout;

    return NGX_CONF_OK;
}


static char *
ngx_stream_epp_whois(ngx_conf_t *cf, ngx_command_t *cmd, void *conf)
{
    ngx_stream_epp_whois_srv_conf_t *wscf = conf;

    ngx_stream_core_srv_conf_t *cscf =
        ngx_stream_conf_get_module_srv_conf(cf, ngx_stream_core_module);

    if (cscf->handler != NULL) {
        return "needs a server of its own";
    }

    wscf->outlet = ngx_stream_epp_outlet_add(cf, cmd);
    if (wscf->outlet == NULL) {
        return NGX_CONF_ERROR;
    }

    wscf->outlet->is_whois = 1;
    cscf->handler = ngx_stream_epp_whois_handler;

    return NGX_CONF_OK;
}
