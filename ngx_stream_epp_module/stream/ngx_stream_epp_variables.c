/*
 * The $epp_* variables. One without a value is "-" in a log, as nginx's own
 * are.
 */

#include "ngx_stream_epp_module.h"


static ngx_int_t
ngx_stream_epp_text_value(ngx_stream_variable_value_t *v, const char *text)
{
    if (text == NULL || *text == '\0') {
        *v = (ngx_stream_variable_value_t){.not_found = 1};
    } else {
        *v = (ngx_stream_variable_value_t){
            .len = ngx_strlen(text), .valid = 1, .data = (u_char *) text};
    }

    return NGX_OK;
}


static ngx_int_t
ngx_stream_epp_formatted_value(ngx_stream_session_t        *s,
                               ngx_stream_variable_value_t *v, const char *fmt,
                               ...)
{
    u_char *text = ngx_pcalloc(s->connection->pool, NGX_INT64_LEN + 8);
    va_list args;

    if (text == NULL) {
        return NGX_ERROR;
    }

    va_start(args, fmt);
    ngx_vslprintf(text, text + NGX_INT64_LEN + 7, fmt, args);
    va_end(args);

    return ngx_stream_epp_text_value(v, (char *) text);
}


/* NULL unless a command is being logged: its texts go with its transaction. */
static ngx_stream_epp_ctx_t *
ngx_stream_epp_logging_ctx(ngx_stream_session_t *s)
{
    ngx_stream_epp_ctx_t *ctx =
        ngx_stream_get_module_ctx(s, ngx_stream_epp_module);

    return ctx != NULL && ctx->report.logging ? ctx : NULL;
}


static ngx_int_t
ngx_stream_epp_repository_variable(ngx_stream_session_t        *s,
                                   ngx_stream_variable_value_t *v,
                                   uintptr_t                    data)
{
    ngx_stream_epp_srv_conf_t *escf =
        ngx_stream_get_module_srv_conf(s, ngx_stream_epp_module);

    return ngx_stream_epp_text_value(v, (char *) escf->id.data);
}


static ngx_int_t
ngx_stream_epp_registrar_variable(ngx_stream_session_t        *s,
                                  ngx_stream_variable_value_t *v,
                                  uintptr_t                    data)
{
    ngx_stream_epp_ctx_t *ctx =
        ngx_stream_get_module_ctx(s, ngx_stream_epp_module);

    if (ctx == NULL) {
        return ngx_stream_epp_text_value(v, NULL);
    }

    return ngx_stream_epp_text_value(
        v, ctx->session != NULL ? epp_session_registrar(ctx->session)
                                : (char *) ctx->registrar);
}


static ngx_int_t
ngx_stream_epp_commands_variable(ngx_stream_session_t        *s,
                                 ngx_stream_variable_value_t *v, uintptr_t data)
{
    ngx_stream_epp_ctx_t *ctx =
        ngx_stream_get_module_ctx(s, ngx_stream_epp_module);

    return ngx_stream_epp_formatted_value(
        s, v, "%ui", ctx != NULL ? ctx->report.commands : 0);
}


static ngx_int_t
ngx_stream_epp_code_variable(ngx_stream_session_t        *s,
                             ngx_stream_variable_value_t *v, uintptr_t data)
{
    ngx_stream_epp_ctx_t *ctx =
        ngx_stream_get_module_ctx(s, ngx_stream_epp_module);

    if (ctx == NULL || ctx->answer.code == 0) {
        return ngx_stream_epp_text_value(v, NULL);
    }

    if (ctx->answer.code == EPP_FATE_UNKNOWN) {
        return ngx_stream_epp_text_value(v, "unknown");
    }

    return ngx_stream_epp_formatted_value(s, v, "%d", (int) ctx->answer.code);
}


static ngx_int_t
ngx_stream_epp_answer_variable(ngx_stream_session_t        *s,
                               ngx_stream_variable_value_t *v, uintptr_t data)
{
    ngx_stream_epp_ctx_t *ctx = ngx_stream_epp_logging_ctx(s);

    return ngx_stream_epp_text_value(
        v,
        ctx != NULL ? *(const char **) ((char *) &ctx->answer + data) : NULL);
}


static ngx_int_t
ngx_stream_epp_time_variable(ngx_stream_session_t        *s,
                             ngx_stream_variable_value_t *v, uintptr_t data)
{
    ngx_stream_epp_ctx_t *ctx = ngx_stream_epp_logging_ctx(s);

    if (ctx == NULL) {
        return ngx_stream_epp_text_value(v, NULL);
    }

    return ngx_stream_epp_formatted_value(s, v, "%uL.%06uL",
                                          ctx->report.took / 1000000,
                                          ctx->report.took % 1000000);
}


/* clang-format off */

static ngx_stream_variable_t  ngx_stream_epp_variables[] = {

    { ngx_string("epp_repository"), NULL, ngx_stream_epp_repository_variable,
      0, 0, 0 },

    { ngx_string("epp_registrar"), NULL, ngx_stream_epp_registrar_variable,
      0, NGX_STREAM_VAR_NOCACHEABLE, 0 },

    { ngx_string("epp_commands"), NULL, ngx_stream_epp_commands_variable,
      0, NGX_STREAM_VAR_NOCACHEABLE, 0 },

    { ngx_string("epp_code"), NULL, ngx_stream_epp_code_variable,
      0, NGX_STREAM_VAR_NOCACHEABLE, 0 },

    { ngx_string("epp_command"), NULL, ngx_stream_epp_answer_variable,
      offsetof(epp_answer_t, command), NGX_STREAM_VAR_NOCACHEABLE, 0 },

    { ngx_string("epp_op"), NULL, ngx_stream_epp_answer_variable,
      offsetof(epp_answer_t, op), NGX_STREAM_VAR_NOCACHEABLE, 0 },

    { ngx_string("epp_kind"), NULL, ngx_stream_epp_answer_variable,
      offsetof(epp_answer_t, kind), NGX_STREAM_VAR_NOCACHEABLE, 0 },

    { ngx_string("epp_object"), NULL, ngx_stream_epp_answer_variable,
      offsetof(epp_answer_t, object), NGX_STREAM_VAR_NOCACHEABLE, 0 },

    { ngx_string("epp_cltrid"), NULL, ngx_stream_epp_answer_variable,
      offsetof(epp_answer_t, cltrid), NGX_STREAM_VAR_NOCACHEABLE, 0 },

    { ngx_string("epp_svtrid"), NULL, ngx_stream_epp_answer_variable,
      offsetof(epp_answer_t, svtrid), NGX_STREAM_VAR_NOCACHEABLE, 0 },

    { ngx_string("epp_command_time"), NULL, ngx_stream_epp_time_variable,
      0, NGX_STREAM_VAR_NOCACHEABLE, 0 },

      ngx_stream_null_variable
};

/* clang-format on */


ngx_int_t
ngx_stream_epp_add_variables(ngx_conf_t *cf)
{
    ngx_stream_variable_t *var, *v;

    for (v = ngx_stream_epp_variables; v->name.len != 0; v++) {
        var = ngx_stream_add_variable(cf, &v->name, v->flags);
        if (var == NULL) {
            return NGX_ERROR;
        }

        var->get_handler = v->get_handler;
        var->data = v->data;
    }

    return NGX_OK;
}
