/* RDAP over HTTP (RFC 7480). */

#include "redis/ngx_stream_epp_lookup.h"

#include <ngx_http.h>

typedef struct {
    ngx_stream_epp_outlet_t *outlet;
    ngx_str_t                base;
    ngx_str_t                prefix; /* the name of its location */

    ngx_stream_epp_redis_conf_t *redis_conf;
    ngx_msec_t                   redis_timeout;
    ngx_http_complex_value_t    *disclose;
} ngx_http_epp_rdap_loc_conf_t;

static void *ngx_http_epp_rdap_create_loc_conf(ngx_conf_t *cf);
static char *ngx_http_epp_rdap_merge_loc_conf(ngx_conf_t *cf, void *parent,
                                              void *child);
static char *ngx_http_epp_rdap(ngx_conf_t *cf, ngx_command_t *cmd, void *conf);

/* clang-format off */

static ngx_command_t  ngx_http_epp_rdap_commands[] = {

    { ngx_string("epp_rdap"),
      NGX_HTTP_LOC_CONF|NGX_CONF_TAKE2,
      ngx_http_epp_rdap,
      NGX_HTTP_LOC_CONF_OFFSET,
      0,
      NULL },

    { ngx_string("epp_rdap_disclose"),
      NGX_HTTP_MAIN_CONF|NGX_HTTP_SRV_CONF|NGX_HTTP_LOC_CONF|NGX_CONF_TAKE1,
      ngx_http_set_complex_value_slot,
      NGX_HTTP_LOC_CONF_OFFSET,
      offsetof(ngx_http_epp_rdap_loc_conf_t, disclose),
      NULL },

    { ngx_string("epp_redis"),
      NGX_HTTP_MAIN_CONF|NGX_HTTP_SRV_CONF|NGX_HTTP_LOC_CONF|NGX_CONF_1MORE,
      ngx_stream_epp_redis,
      NGX_HTTP_LOC_CONF_OFFSET,
      offsetof(ngx_http_epp_rdap_loc_conf_t, redis_conf),
      NULL },

    { ngx_string("epp_redis_timeout"),
      NGX_HTTP_MAIN_CONF|NGX_HTTP_SRV_CONF|NGX_HTTP_LOC_CONF|NGX_CONF_TAKE1,
      ngx_conf_set_msec_slot,
      NGX_HTTP_LOC_CONF_OFFSET,
      offsetof(ngx_http_epp_rdap_loc_conf_t, redis_timeout),
      NULL },

      ngx_null_command
};


static ngx_http_module_t  ngx_http_epp_rdap_module_ctx = {
    NULL,                                  /* preconfiguration */
    NULL,                                  /* postconfiguration */

    NULL,                                  /* create main configuration */
    NULL,                                  /* init main configuration */

    NULL,                                  /* create server configuration */
    NULL,                                  /* merge server configuration */

    ngx_http_epp_rdap_create_loc_conf,     /* create location configuration */
    ngx_http_epp_rdap_merge_loc_conf       /* merge location configuration */
};


ngx_module_t  ngx_http_epp_rdap_module = {
    NGX_MODULE_V1,
    &ngx_http_epp_rdap_module_ctx,         /* module context */
    ngx_http_epp_rdap_commands,            /* module directives */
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
ngx_http_epp_rdap_add_header(ngx_http_request_t *r, const char *key,
                             const char *value)
{
    ngx_table_elt_t *h = ngx_list_push(&r->headers_out.headers);

    if (h == NULL) {
        return NGX_ERROR;
    }

    *h = (ngx_table_elt_t){.hash = 1,
                           .key = {ngx_strlen(key), (u_char *) key},
                           .value = {ngx_strlen(value), (u_char *) value}};

    return NGX_OK;
}


static ngx_int_t
ngx_http_epp_rdap_send(ngx_http_request_t *r, epp_lookup_answer_t *answer)
{
    static ngx_str_t type = ngx_string("application/rdap+json");

    ngx_http_complex_value_t body = {
        .value = {answer->body.len, (u_char *) answer->body.data}};

    if (answer->body.data == NULL
        || ngx_http_epp_rdap_add_header(r, "Access-Control-Allow-Origin", "*")
               != NGX_OK
        || (answer->status == NGX_HTTP_NOT_ALLOWED
            && ngx_http_epp_rdap_add_header(r, "Allow", "GET, HEAD") != NGX_OK))
    {
        return NGX_HTTP_INTERNAL_SERVER_ERROR;
    }

    return ngx_http_send_response(r, answer->status, &type, &body);
}


static void
ngx_http_epp_rdap_answer(ngx_stream_epp_lookup_t *lookup)
{
    ngx_http_request_t *r = lookup->data;
    ngx_connection_t   *c = r->connection;

    ngx_http_set_log_request(c->log, r);
    ngx_http_finalize_request(r, ngx_http_epp_rdap_send(r, &lookup->answer));
    ngx_http_run_posted_requests(c);
}


/* What follows the prefix; nothing if the text does not start with it. */
static epp_bytes_t
ngx_http_epp_rdap_after(ngx_str_t *prefix, ngx_str_t *text)
{
    if (text->len < prefix->len
        || ngx_memcmp(text->data, prefix->data, prefix->len) != 0)
    {
        return (epp_bytes_t){"", 0};
    }

    return (epp_bytes_t){(char *) text->data + prefix->len,
                         text->len - prefix->len};
}


static ngx_int_t
ngx_http_epp_rdap_read(ngx_http_request_t           *r,
                       ngx_http_epp_rdap_loc_conf_t *rlcf,
                       epp_rdap_request_t           *request)
{
    ngx_str_t disclose = ngx_null_string;

    if (rlcf->disclose != NULL
        && ngx_http_complex_value(r, rlcf->disclose, &disclose) != NGX_OK)
    {
        return NGX_ERROR;
    }

    *request = (epp_rdap_request_t){
        .base = (char *) rlcf->base.data,
        .asked = ngx_http_epp_rdap_after(&rlcf->prefix, &r->unparsed_uri),
        .path = ngx_http_epp_rdap_after(&rlcf->prefix, &r->uri),
        .args = {(char *) r->args.data, r->args.len},
        .trusted =
            disclose.len > 1 || (disclose.len == 1 && disclose.data[0] != '0')};

    if (request->asked.len == 0) {
        request->asked = request->path;
    }

    /* "error_page" has sent it here, as after "limit_req". */

    if (r->err_status >= NGX_HTTP_BAD_REQUEST) {
        request->refused = (unsigned) r->err_status;

    } else if (!(r->method & (NGX_HTTP_GET | NGX_HTTP_HEAD))) {
        request->refused = NGX_HTTP_NOT_ALLOWED;
    }

    return request->trusted
               ? ngx_http_epp_rdap_add_header(r, "Cache-Control", "no-store")
               : NGX_OK;
}


/*
 * The client is not watched meanwhile. So a stream of HTTP/2 that is reset
 * counts against the limit of its connection until Redis has answered.
 */
static ngx_int_t
ngx_http_epp_rdap_handler(ngx_http_request_t *r)
{
    ngx_int_t                     rc = ngx_http_discard_request_body(r);
    epp_rdap_request_t            request;
    ngx_stream_epp_lookup_t      *lookup;
    ngx_http_epp_rdap_loc_conf_t *rlcf =
        ngx_http_get_module_loc_conf(r, ngx_http_epp_rdap_module);

    if (rc != NGX_OK) {
        return rc;
    }

    if (ngx_http_epp_rdap_read(r, rlcf, &request) != NGX_OK) {
        return NGX_HTTP_INTERNAL_SERVER_ERROR;
    }

    lookup = ngx_stream_epp_lookup_start(
        rlcf->outlet, epp_rdap_begin(rlcf->outlet->store->directory, &request),
        r->pool, r->connection->log);

    if (lookup == NULL) {
        return NGX_HTTP_INTERNAL_SERVER_ERROR;
    }

    if (lookup->done) {
        return ngx_http_epp_rdap_send(r, &lookup->answer);
    }

    lookup->handler = ngx_http_epp_rdap_answer;
    lookup->data = r;
    r->main->count++;

    return NGX_DONE;
}


static void *
ngx_http_epp_rdap_create_loc_conf(ngx_conf_t *cf)
{
    ngx_http_epp_rdap_loc_conf_t *conf;

    conf = ngx_pcalloc(cf->pool, sizeof(ngx_http_epp_rdap_loc_conf_t));
    if (conf == NULL) {
        return NULL;
    }

    conf->redis_conf = NGX_CONF_UNSET_PTR;
    conf->redis_timeout = NGX_CONF_UNSET_MSEC;
    conf->disclose = NGX_CONF_UNSET_PTR;

    return conf;
}


static char *
ngx_http_epp_rdap_merge_loc_conf(ngx_conf_t *cf, void *parent, void *child)
{
    ngx_http_epp_rdap_loc_conf_t *prev = parent;
    ngx_http_epp_rdap_loc_conf_t *conf = child;

    ngx_conf_merge_ptr_value(conf->redis_conf, prev->redis_conf, NULL);
    ngx_conf_merge_msec_value(conf->redis_timeout, prev->redis_timeout,
                              NGX_STREAM_EPP_REDIS_TIMEOUT);
    ngx_conf_merge_ptr_value(conf->disclose, prev->disclose, NULL);

    if (conf->outlet != NULL) {
        conf->outlet->redis_conf = conf->redis_conf;
        conf->outlet->redis_timeout = conf->redis_timeout;

    } else {
        /* For an "if", which keeps the handler of its location. */
        conf->outlet = prev->outlet;
        conf->base = prev->base;
        conf->prefix = prev->prefix;
    }

    return NGX_CONF_OK;
}


static ngx_uint_t
ngx_http_epp_rdap_is_folder(ngx_str_t *path)
{
    return path->len > 0 && path->data[path->len - 1] == '/';
}


static char *
ngx_http_epp_rdap(ngx_conf_t *cf, ngx_command_t *cmd, void *conf)
{
    ngx_http_epp_rdap_loc_conf_t *rlcf = conf;

    ngx_str_t                *base = (ngx_str_t *) cf->args->elts + 2;
    ngx_http_core_loc_conf_t *clcf =
        ngx_http_conf_get_module_loc_conf(cf, ngx_http_core_module);

    if (clcf->handler != NULL) {
        return "needs a location of its own";
    }

    if (clcf->exact_match || clcf->name.data[0] != '/'
        || !ngx_http_epp_rdap_is_folder(&clcf->name)
#if (NGX_PCRE)
        || clcf->regex != NULL
#endif
    )
    {
        return "needs a location that is a prefix and ends with \"/\"";
    }

    if ((ngx_strncmp(base->data, "https://", 8) != 0
         && ngx_strncmp(base->data, "http://", 7) != 0)
        || !ngx_http_epp_rdap_is_folder(base)
        || strpbrk((char *) base->data, "$?# ") != NULL)
    {
        return "takes a URL without variables, such as "
               "\"https://rdap.nic.example/rdap/\", that ends with \"/\"";
    }

    rlcf->outlet = ngx_stream_epp_outlet_add(cf, cmd);
    rlcf->base = *base;
    rlcf->prefix = clcf->name;
    clcf->handler = ngx_http_epp_rdap_handler;

    return rlcf->outlet != NULL ? NGX_CONF_OK : NGX_CONF_ERROR;
}
