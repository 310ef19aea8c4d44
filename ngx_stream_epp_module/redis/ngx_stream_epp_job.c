/* Driving a transaction of libepp: nginx does the waiting for it. */

#include "ngx_stream_epp_module.h"


void
ngx_stream_epp_job_start(ngx_stream_epp_job_t *job)
{
    job->started = ngx_current_msec;

    ngx_stream_epp_job_resume(job);
}


void
ngx_stream_epp_job_resume(ngx_stream_epp_job_t *job)
{
    ngx_int_t  rc = NGX_DONE;
    epp_step_t step = epp_txn_step(job->txn);

    if (step == EPP_STEP_WORK) {
        rc = ngx_stream_epp_work_post(job);
    } else if (step == EPP_STEP_COMMIT) {
        ngx_stream_epp_group_add(job);
        return;
    } else if (step != EPP_STEP_DONE) {
        ngx_stream_epp_redis_send(job, step);
        return;
    }

    if (rc != NGX_OK) {
        job->handler(job);
    }
}


void
ngx_stream_epp_job_log(ngx_stream_epp_job_t *job)
{
    u_char       text[NGX_MAX_ERROR_STR / 2], *p = text;
    const char  *diagnosis = epp_txn_diagnosis(job->txn);
    epp_result_t result = epp_txn_result(job->txn);
    ngx_uint_t   level = epp_succeeded(result) ? NGX_LOG_NOTICE : NGX_LOG_ERR;

    if (diagnosis == NULL) {
        return;
    }

    /* It may quote a client. */

    for (; *diagnosis != '\0' && p < text + sizeof(text) - 4; diagnosis++) {
        if (*diagnosis >= ' ' && *diagnosis <= '~') {
            *p++ = (u_char) *diagnosis;
        } else {
            p = ngx_sprintf(p, "\\x%02Xd", (u_char) *diagnosis);
        }
    }

    ngx_log_error(
        level, job->log, 0, "epp %V: %*s%s", &job->store->id,
        (size_t) (p - text), text,
        result == EPP_FATE_UNKNOWN ? "; the fate of a commit is unknown" : "");
}
