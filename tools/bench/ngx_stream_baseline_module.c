/*
 * The yardstick of the benchmark: "baseline;" in a stream server answers whatever it reads with a
 * fixed frame of 600 bytes. It costs what nginx and TLS cost, and nothing more.
 */

#include <ngx_config.h>
#include <ngx_core.h>
#include <ngx_stream.h>

#define NGX_STREAM_BASELINE_SIZE 600

static u_char ngx_stream_baseline_frame[NGX_STREAM_BASELINE_SIZE];

static ngx_uint_t
ngx_stream_baseline_send(ngx_connection_t *c)
{
    return c->send(c, ngx_stream_baseline_frame, NGX_STREAM_BASELINE_SIZE)
           == NGX_STREAM_BASELINE_SIZE;
}

static void
ngx_stream_baseline_read(ngx_event_t *rev)
{
    u_char record[16384];
    ngx_connection_t *c = rev->data;
    ssize_t n = c->recv(c, record, sizeof(record));

    if ((n != NGX_AGAIN && (n <= 0 || !ngx_stream_baseline_send(c)))
        || ngx_handle_read_event(rev, 0) != NGX_OK) {
        ngx_stream_finalize_session(c->data, NGX_STREAM_OK);
    }
}

static void
ngx_stream_baseline_ignore(ngx_event_t *wev)
{
    (void) wev;
}

static void
ngx_stream_baseline_handler(ngx_stream_session_t *s)
{
    ngx_connection_t *c = s->connection;

    c->read->handler = ngx_stream_baseline_read;
    c->write->handler = ngx_stream_baseline_ignore;

    if (ngx_stream_baseline_send(c)) {
        ngx_stream_baseline_read(c->read);
    } else {
        ngx_stream_finalize_session(s, NGX_STREAM_OK);
    }
}

static char *
ngx_stream_baseline(ngx_conf_t *cf, ngx_command_t *cmd, void *conf)
{
    uint32_t header = htonl(NGX_STREAM_BASELINE_SIZE);
    ngx_stream_core_srv_conf_t *cscf =
        ngx_stream_conf_get_module_srv_conf(cf, ngx_stream_core_module);

    (void) cmd;
    (void) conf;

    ngx_memset(ngx_stream_baseline_frame, ' ', NGX_STREAM_BASELINE_SIZE);
    ngx_memcpy(ngx_stream_baseline_frame, &header, sizeof(header));
    cscf->handler = ngx_stream_baseline_handler;

    return NGX_CONF_OK;
}

static ngx_command_t ngx_stream_baseline_commands[] = {
    {ngx_string("baseline"), NGX_STREAM_SRV_CONF | NGX_CONF_NOARGS, ngx_stream_baseline, 0, 0,
     NULL},
    ngx_null_command,
};

static ngx_stream_module_t ngx_stream_baseline_module_ctx;

static ngx_module_t ngx_stream_baseline_module = {
    NGX_MODULE_V1,
    .ctx = &ngx_stream_baseline_module_ctx,
    .commands = ngx_stream_baseline_commands,
    .type = NGX_STREAM_MODULE,
};

/* What nginx's configure would write for a dynamic module. */
ngx_module_t *ngx_modules[] = {&ngx_stream_baseline_module, NULL};
char *ngx_module_names[] = {"ngx_stream_baseline_module", NULL};
