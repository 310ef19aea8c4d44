/* Timing a command, and telling the command log and the metrics of it. */

#include "ngx_stream_epp_module.h"


uint64_t
ngx_stream_epp_usec(void)
{
    struct timespec now;

    clock_gettime(CLOCK_MONOTONIC, &now);

    return (uint64_t) now.tv_sec * 1000000 + (uint64_t) now.tv_nsec / 1000;
}


static ngx_uint_t
ngx_stream_epp_is_watched(ngx_stream_epp_srv_conf_t *escf)
{
    return escf->log_srv_conf != NULL || escf->store->metrics != NULL;
}


void
ngx_stream_epp_report_command(ngx_stream_epp_ctx_t *ctx)
{
    ctx->report.commands++;

    if (ngx_stream_epp_is_watched(ctx->conf)) {
        ctx->report.began = ngx_stream_epp_usec();
    }
}


void
ngx_stream_epp_report_answer(ngx_stream_session_t *s)
{
    ngx_stream_epp_ctx_t *ctx =
        ngx_stream_get_module_ctx(s, ngx_stream_epp_module);

    if (!ngx_stream_epp_is_watched(ctx->conf)) {
        return;
    }

    ngx_stream_epp_metrics_session(s, ctx);

    /* The first greeting answers no command. */

    if (ctx->report.commands > 0) {
        ctx->report.took = ngx_stream_epp_usec() - ctx->report.began;

        ngx_stream_epp_metrics_command(ctx);
        ngx_stream_epp_log_command(s, ctx);
    }
}
