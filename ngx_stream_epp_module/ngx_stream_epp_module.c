/* The module and its directives. */

#include <ngx_thread_pool.h>

#include "ngx_stream_epp_module.h"

#define NGX_STREAM_EPP_MIN_FRAME 1024
#define NGX_STREAM_EPP_MAX_FRAME ((size_t) 16 * 1024 * 1024)

static ngx_int_t ngx_stream_epp_postconfiguration(ngx_conf_t *cf);
static void     *ngx_stream_epp_create_main_conf(ngx_conf_t *cf);
static void     *ngx_stream_epp_create_srv_conf(ngx_conf_t *cf);
static char     *ngx_stream_epp_merge_srv_conf(ngx_conf_t *cf, void *parent,
                                               void *child);
static char     *ngx_stream_epp_enable(ngx_conf_t                *cf,
                                       ngx_stream_epp_srv_conf_t *conf);
static char     *ngx_stream_epp(ngx_conf_t *cf, ngx_command_t *cmd, void *conf);
static char *ngx_stream_epp_dcp(ngx_conf_t *cf, ngx_command_t *cmd, void *conf);

/* clang-format off */

static ngx_command_t  ngx_stream_epp_commands[] = {

    { ngx_string("epp"),
      NGX_STREAM_SRV_CONF|NGX_CONF_TAKE1,
      ngx_stream_epp,
      NGX_STREAM_SRV_CONF_OFFSET,
      offsetof(ngx_stream_epp_srv_conf_t, id),
      NULL },

    { ngx_string("epp_redis"),
      NGX_STREAM_MAIN_CONF|NGX_STREAM_SRV_CONF|NGX_CONF_1MORE,
      ngx_stream_epp_redis,
      NGX_STREAM_SRV_CONF_OFFSET,
      offsetof(ngx_stream_epp_srv_conf_t, redis_conf),
      NULL },

    { ngx_string("epp_redis_timeout"),
      NGX_STREAM_MAIN_CONF|NGX_STREAM_SRV_CONF|NGX_CONF_TAKE1,
      ngx_conf_set_msec_slot,
      NGX_STREAM_SRV_CONF_OFFSET,
      offsetof(ngx_stream_epp_srv_conf_t, redis_timeout),
      NULL },

    { ngx_string("epp_secret_file"),
      NGX_STREAM_MAIN_CONF|NGX_STREAM_SRV_CONF|NGX_CONF_TAKE1,
      ngx_conf_set_str_slot,
      NGX_STREAM_SRV_CONF_OFFSET,
      offsetof(ngx_stream_epp_srv_conf_t, secret_file),
      NULL },

    { ngx_string("epp_server_name"),
      NGX_STREAM_MAIN_CONF|NGX_STREAM_SRV_CONF|NGX_CONF_TAKE1,
      ngx_conf_set_str_slot,
      NGX_STREAM_SRV_CONF_OFFSET,
      offsetof(ngx_stream_epp_srv_conf_t, server_name),
      NULL },

    { ngx_string("epp_dcp"),
      NGX_STREAM_MAIN_CONF|NGX_STREAM_SRV_CONF|NGX_CONF_1MORE,
      ngx_stream_epp_dcp,
      NGX_STREAM_SRV_CONF_OFFSET,
      0,
      NULL },

    { ngx_string("epp_dialect"),
      NGX_STREAM_MAIN_CONF|NGX_STREAM_SRV_CONF|NGX_CONF_TAKE1,
      ngx_conf_set_str_slot,
      NGX_STREAM_SRV_CONF_OFFSET,
      offsetof(ngx_stream_epp_srv_conf_t, dialect),
      NULL },

    { ngx_string("epp_strict"),
      NGX_STREAM_MAIN_CONF|NGX_STREAM_SRV_CONF|NGX_CONF_FLAG,
      ngx_conf_set_flag_slot,
      NGX_STREAM_SRV_CONF_OFFSET,
      offsetof(ngx_stream_epp_srv_conf_t, strict),
      NULL },

    { ngx_string("epp_allow_unverified_clients"),
      NGX_STREAM_MAIN_CONF|NGX_STREAM_SRV_CONF|NGX_CONF_FLAG,
      ngx_conf_set_flag_slot,
      NGX_STREAM_SRV_CONF_OFFSET,
      offsetof(ngx_stream_epp_srv_conf_t, allow_unverified),
      NULL },

    { ngx_string("epp_login_attempts"),
      NGX_STREAM_MAIN_CONF|NGX_STREAM_SRV_CONF|NGX_CONF_TAKE1,
      ngx_conf_set_num_slot,
      NGX_STREAM_SRV_CONF_OFFSET,
      offsetof(ngx_stream_epp_srv_conf_t, login_attempts),
      NULL },

    { ngx_string("epp_login_delay"),
      NGX_STREAM_MAIN_CONF|NGX_STREAM_SRV_CONF|NGX_CONF_TAKE1,
      ngx_conf_set_msec_slot,
      NGX_STREAM_SRV_CONF_OFFSET,
      offsetof(ngx_stream_epp_srv_conf_t, login_delay),
      NULL },

    { ngx_string("epp_max_pending_logins"),
      NGX_STREAM_MAIN_CONF|NGX_STREAM_SRV_CONF|NGX_CONF_TAKE1,
      ngx_conf_set_num_slot,
      NGX_STREAM_SRV_CONF_OFFSET,
      offsetof(ngx_stream_epp_srv_conf_t, max_pending_logins),
      NULL },

    { ngx_string("epp_max_frame_size"),
      NGX_STREAM_MAIN_CONF|NGX_STREAM_SRV_CONF|NGX_CONF_TAKE1,
      ngx_conf_set_size_slot,
      NGX_STREAM_SRV_CONF_OFFSET,
      offsetof(ngx_stream_epp_srv_conf_t, max_frame_size),
      NULL },

    { ngx_string("epp_login_frame_size"),
      NGX_STREAM_MAIN_CONF|NGX_STREAM_SRV_CONF|NGX_CONF_TAKE1,
      ngx_conf_set_size_slot,
      NGX_STREAM_SRV_CONF_OFFSET,
      offsetof(ngx_stream_epp_srv_conf_t, login_frame_size),
      NULL },

    { ngx_string("epp_login_timeout"),
      NGX_STREAM_MAIN_CONF|NGX_STREAM_SRV_CONF|NGX_CONF_TAKE1,
      ngx_conf_set_msec_slot,
      NGX_STREAM_SRV_CONF_OFFSET,
      offsetof(ngx_stream_epp_srv_conf_t, login_timeout),
      NULL },

    { ngx_string("epp_frame_timeout"),
      NGX_STREAM_MAIN_CONF|NGX_STREAM_SRV_CONF|NGX_CONF_TAKE1,
      ngx_conf_set_msec_slot,
      NGX_STREAM_SRV_CONF_OFFSET,
      offsetof(ngx_stream_epp_srv_conf_t, frame_timeout),
      NULL },

    { ngx_string("epp_idle_timeout"),
      NGX_STREAM_MAIN_CONF|NGX_STREAM_SRV_CONF|NGX_CONF_TAKE1,
      ngx_conf_set_msec_slot,
      NGX_STREAM_SRV_CONF_OFFSET,
      offsetof(ngx_stream_epp_srv_conf_t, idle_timeout),
      NULL },

    { ngx_string("epp_send_timeout"),
      NGX_STREAM_MAIN_CONF|NGX_STREAM_SRV_CONF|NGX_CONF_TAKE1,
      ngx_conf_set_msec_slot,
      NGX_STREAM_SRV_CONF_OFFSET,
      offsetof(ngx_stream_epp_srv_conf_t, send_timeout),
      NULL },

    { ngx_string("epp_log"),
      NGX_STREAM_MAIN_CONF|NGX_STREAM_SRV_CONF|NGX_CONF_1MORE,
      ngx_stream_epp_log,
      NGX_STREAM_SRV_CONF_OFFSET,
      0,
      NULL },

      ngx_null_command
};


static ngx_stream_module_t  ngx_stream_epp_module_ctx = {
    ngx_stream_epp_add_variables,          /* preconfiguration */
    ngx_stream_epp_postconfiguration,      /* postconfiguration */

    ngx_stream_epp_create_main_conf,       /* create main configuration */
    NULL,                                  /* init main configuration */

    ngx_stream_epp_create_srv_conf,        /* create server configuration */
    ngx_stream_epp_merge_srv_conf          /* merge server configuration */
};


ngx_module_t  ngx_stream_epp_module = {
    NGX_MODULE_V1,
    &ngx_stream_epp_module_ctx,            /* module context */
    ngx_stream_epp_commands,               /* module directives */
    NGX_STREAM_MODULE,                     /* module type */
    NULL,                                  /* init master */
    NULL,                                  /* init module */
    ngx_stream_epp_init_process,           /* init process */
    NULL,                                  /* init thread */
    NULL,                                  /* exit thread */
    ngx_stream_epp_exit_process,           /* exit process */
    NULL,                                  /* exit master */
    NGX_MODULE_V1_PADDING
};

/* clang-format on */


static ngx_int_t
ngx_stream_epp_postconfiguration(ngx_conf_t *cf)
{
    ngx_stream_epp_main_conf_t *emcf;

    emcf = ngx_stream_conf_get_module_main_conf(cf, ngx_stream_epp_module);

    if (emcf->servers.nelts == 0) {
        return NGX_OK;
    }

    emcf->thread_pool = ngx_thread_pool_add(cf, NULL);
    emcf->throttle = ngx_stream_epp_throttle_zone(cf);

    if (emcf->thread_pool == NULL || emcf->throttle == NULL) {
        return NGX_ERROR;
    }

    return ngx_stream_epp_tls_check(cf);
}


static void *
ngx_stream_epp_create_main_conf(ngx_conf_t *cf)
{
    ngx_stream_epp_main_conf_t *emcf;

    emcf = ngx_pcalloc(cf->pool, sizeof(ngx_stream_epp_main_conf_t));

    if (emcf == NULL
        || ngx_array_init(&emcf->servers, cf->pool, 2, sizeof(void *))
               != NGX_OK)
    {
        return NULL;
    }

    return emcf;
}


static void *
ngx_stream_epp_create_srv_conf(ngx_conf_t *cf)
{
    ngx_stream_epp_srv_conf_t *conf;

    conf = ngx_pcalloc(cf->pool, sizeof(ngx_stream_epp_srv_conf_t));
    if (conf == NULL) {
        return NULL;
    }

    conf->redis_conf = NGX_CONF_UNSET_PTR;
    conf->redis_timeout = NGX_CONF_UNSET_MSEC;
    conf->strict = NGX_CONF_UNSET;
    conf->allow_unverified = NGX_CONF_UNSET;
    conf->login_attempts = NGX_CONF_UNSET;
    conf->login_delay = NGX_CONF_UNSET_MSEC;
    conf->max_pending_logins = NGX_CONF_UNSET;
    conf->max_frame_size = NGX_CONF_UNSET_SIZE;
    conf->login_frame_size = NGX_CONF_UNSET_SIZE;
    conf->login_timeout = NGX_CONF_UNSET_MSEC;
    conf->frame_timeout = NGX_CONF_UNSET_MSEC;
    conf->idle_timeout = NGX_CONF_UNSET_MSEC;
    conf->send_timeout = NGX_CONF_UNSET_MSEC;

    return conf;
}


static char *
ngx_stream_epp_merge_srv_conf(ngx_conf_t *cf, void *parent, void *child)
{
    ngx_stream_epp_srv_conf_t *prev = parent;
    ngx_stream_epp_srv_conf_t *conf = child;

    ngx_conf_merge_ptr_value(conf->redis_conf, prev->redis_conf, NULL);
    ngx_conf_merge_msec_value(conf->redis_timeout, prev->redis_timeout,
                              NGX_STREAM_EPP_REDIS_TIMEOUT);
    ngx_conf_merge_str_value(conf->secret_file, prev->secret_file, "");
    ngx_conf_merge_str_value(conf->server_name, prev->server_name,
                             "nginx EPP server");
    ngx_conf_merge_str_value(conf->dialect, prev->dialect, "std69");
    ngx_conf_merge_value(conf->strict, prev->strict, 0);
    ngx_conf_merge_value(conf->allow_unverified, prev->allow_unverified, 0);
    ngx_conf_merge_value(conf->login_attempts, prev->login_attempts, 3);
    ngx_conf_merge_msec_value(conf->login_delay, prev->login_delay, 3000);
    ngx_conf_merge_value(conf->max_pending_logins, prev->max_pending_logins,
                         256);
    ngx_conf_merge_size_value(conf->max_frame_size, prev->max_frame_size,
                              (size_t) 256 * 1024);
    ngx_conf_merge_size_value(
        conf->login_frame_size, prev->login_frame_size,
        ngx_min((size_t) 16 * 1024, conf->max_frame_size));
    ngx_conf_merge_msec_value(conf->login_timeout, prev->login_timeout, 30000);
    ngx_conf_merge_msec_value(conf->frame_timeout, prev->frame_timeout, 10000);
    ngx_conf_merge_msec_value(conf->idle_timeout, prev->idle_timeout, 600000);
    ngx_conf_merge_msec_value(conf->send_timeout, prev->send_timeout, 30000);

    if (conf->server.dcp.n_statements == 0) {
        conf->server.dcp = prev->server.dcp;
    }

    if (ngx_stream_epp_log_merge(cf, prev, conf) != NGX_CONF_OK) {
        return NGX_CONF_ERROR;
    }

    return conf->id.data != NULL ? ngx_stream_epp_enable(cf, conf)
                                 : NGX_CONF_OK;
}


/* What is wrong with a merged configuration, or NULL. */
static char *
ngx_stream_epp_conf_fault(ngx_stream_epp_srv_conf_t *conf)
{
    size_t name =
        ngx_utf8_length(conf->server_name.data, conf->server_name.len);

    if (conf->redis_conf == NULL) {
        return "no \"epp_redis\" is defined";
    }

    if (conf->secret_file.len == 0) {
        return "no \"epp_secret_file\" is defined";
    }

    if (conf->server.dialect == NULL) {
        return "\"epp_dialect\" names no dialect that is built in";
    }

    if (name < 3 || name > 64) {
        return "\"epp_server_name\" must have 3 to 64 characters";
    }

    if (conf->login_attempts < 1 || conf->login_attempts > 100) {
        return "\"epp_login_attempts\" must be from 1 to 100";
    }

    if (conf->max_pending_logins == 0) {
        return "\"epp_max_pending_logins\" cannot be 0";
    }

    if (ngx_min(conf->max_frame_size, conf->login_frame_size)
            < NGX_STREAM_EPP_MIN_FRAME
        || ngx_max(conf->max_frame_size, conf->login_frame_size)
               > NGX_STREAM_EPP_MAX_FRAME)
    {
        return "a frame size must be from 1k to 16m";
    }

    if (!conf->redis_timeout || !conf->login_timeout || !conf->frame_timeout
        || !conf->idle_timeout || !conf->send_timeout)
    {
        return "a timeout cannot be 0";
    }

    return NULL;
}


/*
 * The words of a directive end with a NUL, so libepp can take them as they are.
 */
static char *
ngx_stream_epp_enable(ngx_conf_t *cf, ngx_stream_epp_srv_conf_t *conf)
{
    char       *fault, error[EPP_ERROR_SIZE];
    const char *no_words = NULL;

    conf->server.name = (char *) conf->server_name.data;
    conf->server.dialect = epp_dialect_named((char *) conf->dialect.data);
    conf->server.login_attempts = (unsigned) conf->login_attempts;
    conf->server.certificate_optional = conf->allow_unverified;

    if (conf->server.dcp.n_statements == 0) {
        epp_dcp_parse(&conf->server.dcp, &no_words, error);
    }

    fault = ngx_stream_epp_conf_fault(conf);

    if (fault != NULL) {
        ngx_log_error(NGX_LOG_EMERG, cf->log, 0,
                      "%s for the server with \"epp %V\"", fault, &conf->id);
        return NGX_CONF_ERROR;
    }

    return ngx_stream_epp_store_add(cf, conf);
}


static char *
ngx_stream_epp(ngx_conf_t *cf, ngx_command_t *cmd, void *conf)
{
    ngx_str_t                  *value = cf->args->elts;
    ngx_stream_core_srv_conf_t *cscf;

    if (!epp_repository_id_is_valid((char *) value[1].data)) {
        return "takes a repository id of 1 to 8 letters and digits";
    }

    cscf = ngx_stream_conf_get_module_srv_conf(cf, ngx_stream_core_module);
    cscf->handler = ngx_stream_epp_handler;

    return ngx_conf_set_str_slot(cf, cmd, conf);
}


static char *
ngx_stream_epp_dcp(ngx_conf_t *cf, ngx_command_t *cmd, void *conf)
{
    ngx_stream_epp_srv_conf_t *escf = conf;

    char         error[EPP_ERROR_SIZE];
    const char **words;
    ngx_str_t   *value = cf->args->elts;

    words = ngx_pcalloc(cf->temp_pool, cf->args->nelts * sizeof(char *));
    if (words == NULL) {
        return NGX_CONF_ERROR;
    }

    for (ngx_uint_t i = 1; i < cf->args->nelts; i++) {
        words[i - 1] = (char *) value[i].data;
    }

    if (!epp_dcp_parse(&escf->server.dcp, words, error)) {
        ngx_conf_log_error(NGX_LOG_EMERG, cf, 0, "invalid \"epp_dcp\": %s",
                           error);
        return NGX_CONF_ERROR;
    }

    return NGX_CONF_OK;
}
