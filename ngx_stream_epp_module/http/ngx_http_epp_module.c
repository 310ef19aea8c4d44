/*
 * The locations for metrics and for health. Neither asks Redis, so neither
 * waits.
 */

#include "metrics/ngx_stream_epp_metrics.h"

#include <ngx_http.h>

typedef struct {
    ngx_str_t repository; /* of "epp_health"; empty for all */
} ngx_http_epp_loc_conf_t;

static void *ngx_http_epp_create_loc_conf(ngx_conf_t *cf);
static char *ngx_http_epp_metrics(ngx_conf_t *cf, ngx_command_t *cmd,
                                  void *conf);
static char *ngx_http_epp_health(ngx_conf_t *cf, ngx_command_t *cmd,
                                 void *conf);

/* clang-format off */

static ngx_command_t  ngx_http_epp_commands[] = {

    { ngx_string("epp_metrics"),
      NGX_HTTP_LOC_CONF|NGX_CONF_NOARGS,
      ngx_http_epp_metrics,
      0,
      0,
      NULL },

    { ngx_string("epp_health"),
      NGX_HTTP_LOC_CONF|NGX_CONF_NOARGS|NGX_CONF_TAKE1,
      ngx_http_epp_health,
      NGX_HTTP_LOC_CONF_OFFSET,
      0,
      NULL },

      ngx_null_command
};


static ngx_http_module_t  ngx_http_epp_module_ctx = {
    NULL,                                  /* preconfiguration */
    NULL,                                  /* postconfiguration */

    NULL,                                  /* create main configuration */
    NULL,                                  /* init main configuration */

    NULL,                                  /* create server configuration */
    NULL,                                  /* merge server configuration */

    ngx_http_epp_create_loc_conf,          /* create location configuration */
    NULL                                   /* merge location configuration */
};


ngx_module_t  ngx_http_epp_module = {
    NGX_MODULE_V1,
    &ngx_http_epp_module_ctx,              /* module context */
    ngx_http_epp_commands,                 /* module directives */
    NGX_HTTP_MODULE,                       /* module type */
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


static ngx_int_t
ngx_http_epp_accept(ngx_http_request_t *r)
{
    if (!(r->method & (NGX_HTTP_GET | NGX_HTTP_HEAD))) {
        return NGX_HTTP_NOT_ALLOWED;
    }

    return ngx_http_discard_request_body(r);
}


static ngx_int_t
ngx_http_epp_metrics_handler(ngx_http_request_t *r)
{
    ngx_int_t    rc = ngx_http_epp_accept(r);
    ngx_chain_t *out;

    if (rc != NGX_OK) {
        return rc;
    }

    out = ngx_stream_epp_prometheus(r->pool,
                                    &ngx_stream_epp_stores(ngx_cycle)->stores);
    if (out == NULL) {
        return NGX_HTTP_INTERNAL_SERVER_ERROR;
    }

    r->headers_out.status = NGX_HTTP_OK;
    r->headers_out.content_length_n = 0;
    r->headers_out.content_type_len = sizeof("text/plain") - 1;
    ngx_str_set(&r->headers_out.content_type, "text/plain; version=0.0.4");

    for (ngx_chain_t *cl = out; cl != NULL; cl = cl->next) {
        r->headers_out.content_length_n += cl->buf->last - cl->buf->pos;
        cl->buf->last_in_chain = cl->next == NULL;
        cl->buf->last_buf = cl->next == NULL && r == r->main;
    }

    rc = ngx_http_send_header(r);

    if (rc == NGX_ERROR || rc > NGX_OK || r->header_only) {
        return rc;
    }

    return ngx_http_output_filter(r, out);
}


static ngx_int_t
ngx_http_epp_health_handler(ngx_http_request_t *r)
{
    static ngx_str_t type = ngx_string("text/plain");

    ngx_int_t                rc = ngx_http_epp_accept(r);
    ngx_uint_t               served = 0, up = 0;
    ngx_array_t             *stores = &ngx_stream_epp_stores(ngx_cycle)->stores;
    ngx_stream_epp_store_t **store = stores->elts;
    ngx_http_complex_value_t body = {.value = ngx_string("ok\n")};
    ngx_http_epp_loc_conf_t *elcf =
        ngx_http_get_module_loc_conf(r, ngx_http_epp_module);

    if (rc != NGX_OK) {
        return rc;
    }

    for (ngx_uint_t i = 0; i < stores->nelts; i++) {
        if (elcf->repository.len == 0
            || ngx_strcmp(store[i]->id.data, elcf->repository.data) == 0)
        {
            served++;
            up += store[i]->up;
        }
    }

    if (served == 0) {
        ngx_str_set(&body.value, "no server has such an \"epp\"\n");
    } else if (up < served) {
        ngx_str_set(&body.value, "the repository cannot be read\n");
    } else {
        return ngx_http_send_response(r, NGX_HTTP_OK, &type, &body);
    }

    return ngx_http_send_response(r, NGX_HTTP_SERVICE_UNAVAILABLE, &type,
                                  &body);
}


static void *
ngx_http_epp_create_loc_conf(ngx_conf_t *cf)
{
    return ngx_pcalloc(cf->pool, sizeof(ngx_http_epp_loc_conf_t));
}


static char *
ngx_http_epp_set_handler(ngx_conf_t *cf, ngx_http_handler_pt handler)
{
    ngx_http_core_loc_conf_t *clcf;

    clcf = ngx_http_conf_get_module_loc_conf(cf, ngx_http_core_module);

    if (clcf->handler != NULL) {
        return "needs a location of its own";
    }

    clcf->handler = handler;

    return NGX_CONF_OK;
}


static char *
ngx_http_epp_metrics(ngx_conf_t *cf, ngx_command_t *cmd, void *conf)
{
    if (ngx_stream_epp_metrics_enable(cf) != NGX_OK) {
        return NGX_CONF_ERROR;
    }

    return ngx_http_epp_set_handler(cf, ngx_http_epp_metrics_handler);
}


static char *
ngx_http_epp_health(ngx_conf_t *cf, ngx_command_t *cmd, void *conf)
{
    ngx_http_epp_loc_conf_t *elcf = conf;

    ngx_str_t *value = cf->args->elts;

    if (cf->args->nelts == 2) {
        if (!epp_repository_id_is_valid((char *) value[1].data)) {
            return "takes a repository id of 1 to 8 letters and digits";
        }

        elcf->repository = value[1];
    }

    return ngx_http_epp_set_handler(cf, ngx_http_epp_health_handler);
}
