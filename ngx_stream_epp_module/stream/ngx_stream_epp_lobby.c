/*
 * Connections that have not logged in. A worker bounds them for each peer, and
 * lets nginx close the oldest of them when it runs out of connections, so that
 * they cannot keep a registrar out.
 */

#include "ngx_stream_epp_module.h"

/*
 * Peers whose keys collide share a count, which only errs towards refusing
 * early.
 */
#define NGX_STREAM_EPP_COUNTS 16384

static uint32_t ngx_stream_epp_pending[NGX_STREAM_EPP_COUNTS];


ngx_int_t
ngx_stream_epp_lobby_enter(ngx_stream_epp_ctx_t *ctx)
{
    uint32_t *count =
        &ngx_stream_epp_pending[ctx->job.peer % NGX_STREAM_EPP_COUNTS];

    if (*count >= ctx->conf->max_pending_logins) {
        return NGX_DECLINED;
    }

    ++*count;
    ctx->in_lobby = 1;

    return NGX_OK;
}


void
ngx_stream_epp_lobby_leave(ngx_stream_epp_ctx_t *ctx)
{
    if (ctx->in_lobby) {
        ngx_stream_epp_pending[ctx->job.peer % NGX_STREAM_EPP_COUNTS]--;
        ctx->in_lobby = 0;
    }
}
