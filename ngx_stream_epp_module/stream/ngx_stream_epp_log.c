/*
 * A log line for each command. nginx's stream log module does all of the work:
 * "epp_log" is its "access_log" directive, applied to a second configuration of
 * that module, with which its handler is called after each command.
 */

#include "ngx_stream_epp_module.h"

#define NGX_STREAM_EPP_LOG_POOL 2048

extern ngx_module_t ngx_stream_log_module;

#define ngx_stream_epp_log_ctx \
    ((ngx_stream_module_t *) ngx_stream_log_module.ctx)

/*
 * The arguments of a "log_format", under a name that no operator would choose.
 */
static ngx_str_t ngx_stream_epp_log_default[] = {
    ngx_string("log_format"),
    ngx_string("(epp)"),
    ngx_string("$remote_addr $epp_registrar [$time_local] $epp_command "
               "$epp_op $epp_kind \"$epp_object\" $epp_code "
               "\"$epp_cltrid\" $epp_svtrid $epp_command_time"),
};


/*
 * Runs a directive of the log module, with other arguments than those in hand.
 */
static char *
ngx_stream_epp_log_directive(ngx_conf_t *cf, const char *name, ngx_str_t *words,
                             ngx_uint_t n, void *conf)
{
    ngx_conf_t     with_words = *cf;
    ngx_array_t    args = {.elts = words, .nelts = n};
    ngx_command_t *cmd = ngx_stream_log_module.commands;

    while (ngx_strcmp(cmd->name.data, name) != 0) {
        cmd++;
    }

    with_words.args = &args;

    return cmd->set(&with_words, cmd, conf);
}


static char *
ngx_stream_epp_log_with_default(ngx_conf_t *cf, void *lscf)
{
    ngx_str_t                  *words, *value = cf->args->elts;
    ngx_uint_t                  n = cf->args->nelts;
    ngx_stream_epp_main_conf_t *emcf;

    emcf = ngx_stream_conf_get_module_main_conf(cf, ngx_stream_epp_module);

    if (!emcf->has_log_format
        && ngx_stream_epp_log_directive(
               cf, "log_format", ngx_stream_epp_log_default,
               sizeof(ngx_stream_epp_log_default) / sizeof(ngx_str_t),
               ngx_stream_conf_get_module_main_conf(cf, ngx_stream_log_module))
               != NGX_CONF_OK)
    {
        return NGX_CONF_ERROR;
    }

    emcf->has_log_format = 1;

    words = ngx_palloc(cf->temp_pool, (n + 1) * sizeof(ngx_str_t));
    if (words == NULL) {
        return NGX_CONF_ERROR;
    }

    words[0] = value[0];
    words[1] = value[1];
    words[2] = ngx_stream_epp_log_default[1];
    ngx_memcpy(words + 3, value + 2, (n - 2) * sizeof(ngx_str_t));

    return ngx_stream_epp_log_directive(cf, "access_log", words, n + 1, lscf);
}


char *
ngx_stream_epp_log(ngx_conf_t *cf, ngx_command_t *cmd, void *conf)
{
    ngx_stream_epp_srv_conf_t *escf = conf;

    ngx_str_t *value = cf->args->elts;
    ngx_uint_t n = cf->args->nelts;

    if (escf->log == NULL) {
        escf->log = ngx_stream_epp_log_ctx->create_srv_conf(cf);
        if (escf->log == NULL) {
            return NGX_CONF_ERROR;
        }
    }

    if (ngx_strcmp(value[1].data, "off") == 0) {
        escf->log_off = 1;
    } else if (n == 2 || ngx_strchr(value[2].data, '=') != NULL
               || ngx_strcmp(value[2].data, "gzip") == 0)
    {
        return ngx_stream_epp_log_with_default(cf, escf->log);
    }

    return ngx_stream_epp_log_directive(cf, "access_log", value, n, escf->log);
}


/* It relies on cf->ctx being that of the server, as it is while merging. */
char *
ngx_stream_epp_log_merge(ngx_conf_t *cf, ngx_stream_epp_srv_conf_t *prev,
                         ngx_stream_epp_srv_conf_t *conf)
{
    size_t                     size = ngx_stream_max_module * sizeof(void *);
    ngx_stream_conf_ctx_t     *server = cf->ctx;
    ngx_stream_epp_srv_conf_t *owner = conf->log != NULL ? conf : prev;

    if (owner->log == NULL || owner->log_off) {
        return NGX_CONF_OK;
    }

    conf->log_srv_conf = ngx_palloc(cf->pool, size);
    if (conf->log_srv_conf == NULL) {
        return NGX_CONF_ERROR;
    }

    ngx_memcpy(conf->log_srv_conf, server->srv_conf, size);
    conf->log_srv_conf[ngx_stream_log_module.ctx_index] = owner->log;

    /* The log module has been merged; this takes its "open_log_file_cache". */

    return ngx_stream_epp_log_ctx->merge_srv_conf(
        cf, server->srv_conf[ngx_stream_log_module.ctx_index], owner->log);
}


static void *
ngx_stream_epp_log_copy(ngx_pool_t *pool, const void *data, size_t size)
{
    void *copy = ngx_palloc(pool, size);

    return copy != NULL ? memcpy(copy, data, size) : NULL;
}


/*
 * The handler is given a copy of the session with a pool of its own. Otherwise
 * a long session would keep the memory of all its lines, and variables such as
 * those of "map" would keep the values of its first command.
 */
void
ngx_stream_epp_log_command(ngx_stream_session_t *s, ngx_stream_epp_ctx_t *ctx)
{
    ngx_connection_t             c;
    ngx_stream_session_t         copy;
    ngx_stream_handler_pt       *handlers;
    ngx_stream_core_main_conf_t *cmcf;

    if (ctx->conf->log_srv_conf == NULL) {
        return;
    }

    c = *s->connection;
    c.data = &copy;
    c.pool = ngx_create_pool(NGX_STREAM_EPP_LOG_POOL, c.log);
    if (c.pool == NULL) {
        return;
    }

    cmcf = ngx_stream_get_module_main_conf(s, ngx_stream_core_module);

    copy = *s;
    copy.connection = &c;
    copy.srv_conf = ctx->conf->log_srv_conf;
    copy.ctx = ngx_stream_epp_log_copy(c.pool, s->ctx,
                                       ngx_stream_max_module * sizeof(void *));
    copy.variables = ngx_stream_epp_log_copy(
        c.pool, s->variables,
        cmcf->variables.nelts * sizeof(ngx_stream_variable_value_t));
#if (NGX_PCRE)
    copy.ncaptures = 0;
    copy.captures = NULL;
#endif

    /*
     * The log module comes before every other that has a handler in this phase.
     */

    handlers = cmcf->phases[NGX_STREAM_LOG_PHASE].handlers.elts;

    if (copy.ctx != NULL && copy.variables != NULL) {
        ctx->report.logging = 1;
        (void) handlers[0](&copy);
        ctx->report.logging = 0;
    }

    ngx_destroy_pool(c.pool);
}
