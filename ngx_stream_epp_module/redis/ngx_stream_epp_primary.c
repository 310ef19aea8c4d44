/*
 * Finding the primary. A link goes where Sentinel or a redirection has told it
 * to, or else to each address of the directive in turn, and carries no job
 * until the probe has found that Redis fit.
 */

#include "redis/ngx_stream_epp_redis.h"


void
ngx_stream_epp_primary_seek(ngx_stream_epp_link_t *link)
{
    const char                  *address = link->told;
    ngx_stream_epp_redis_conf_t *rcf = link->store->redis_conf;

    if (*address == '\0') {
        if (rcf->options.sentinel != NULL) {
            snprintf(link->why, sizeof(link->why),
                     "no Sentinel has named the primary");
            return;
        }

        address = ngx_stream_epp_redis_seed(rcf, link->seed);
    }

    link->state = NGX_STREAM_EPP_PROBING;
    link->tried = ngx_current_msec;
    link->pause = 1;

    epp_probe_begin(&link->probe, link->store->repository, &rcf->options,
                    false);
    link->probe.only_reads = link->only_reads && !link->reads_primary;

    if (ngx_stream_epp_conn_connect(&link->conn, address) == NGX_OK) {
        ngx_stream_epp_conn_probe(&link->conn, &link->probe);
    }
}


static void
ngx_stream_epp_primary_found(ngx_stream_epp_link_t *link)
{
    ngx_uint_t     level;
    epp_finding_t *finding;

    if (link->down) {
        ngx_log_error(NGX_LOG_NOTICE, link->conn.log, 0,
                      "epp %V: Redis answers again, at %s", &link->store->id,
                      link->conn.address);
    }

    for (size_t i = 0;
         i < link->probe.n_findings && link == &link->store->redis->main; i++)
    {
        finding = &link->probe.findings[i];
        level = finding->severity == EPP_FINDING_WARNING ? NGX_LOG_WARN
                                                         : NGX_LOG_NOTICE;

        if (finding->severity != EPP_FINDING_OK) {
            ngx_log_error(level, link->conn.log, 0, "epp %V: Redis at %s: %s",
                          &link->store->id, link->conn.address, finding->text);
        }
    }

    link->state = NGX_STREAM_EPP_READY;
    link->down = 0;
    link->pause = 0;

    ngx_stream_epp_link_wake(link);
}


void
ngx_stream_epp_primary_reply(ngx_stream_epp_link_t *link, redisReply *reply)
{
    epp_probe_t     *probe = &link->probe;
    epp_probe_step_t step = epp_probe_reply(probe, reply);

    if (step == EPP_PROBE_MORE) {
        ngx_stream_epp_conn_probe(&link->conn, probe);

    } else if (step == EPP_PROBE_ELSEWHERE) {
        ngx_memcpy(link->told, probe->elsewhere, sizeof(link->told));
        ngx_stream_epp_link_drop(link, "Redis sent a redirection");

    } else if (probe->error[0] != '\0') {
        ngx_stream_epp_primary_lost(link, probe->error);

    } else {
        ngx_stream_epp_primary_found(link);
    }
}


/*
 * An outage is logged when it begins and when its cause changes, and no more
 * than once a second for addresses that fail in turn.
 */
static void
ngx_stream_epp_primary_log(ngx_stream_epp_link_t *link, const char *text)
{
    uint32_t digest = ngx_crc32_long((u_char *) text, ngx_strlen(text));

    if (!link->down
        || (digest != link->logged && ngx_time() != link->logged_at)) {
        ngx_log_error(NGX_LOG_ERR, link->conn.log, 0, "epp %V: %s",
                      &link->store->id, text);
        link->logged = digest;
        link->logged_at = ngx_time();
    }
}


void
ngx_stream_epp_primary_lost(ngx_stream_epp_link_t *link, const char *why)
{
    u_char text[EPP_ERROR_SIZE];

    *ngx_snprintf(text, sizeof(text) - 1, "no connection to Redis at %s: %s",
                  link->conn.address, why) = '\0';

    ngx_stream_epp_primary_log(link, (char *) text);

    if (!link->down) {
        link->down = 1;
        link->down_since = ngx_current_msec;
    }

    if (link->state == NGX_STREAM_EPP_PROBING
        && link->store->redis_conf->options.sentinel == NULL)
    {
        link->told[0] = '\0';
        link->seed++;
    }

    ngx_stream_epp_link_drop(link, (char *) text);

    /*
     * Jobs sit out a short outage. In a long one they wait for one attempt, but
     * for commits, whose fetch has just shown that it is over.
     */

    if (!link->holds
        && ngx_current_msec - link->down_since > link->store->redis_timeout)
    {
        ngx_stream_epp_link_fail(&link->pending, false, link->why);
    }
}


void
ngx_stream_epp_primary_named(ngx_stream_epp_link_t *link, const char *address)
{
    if (ngx_strcmp(link->told, address) == 0) {
        return;
    }

    ngx_memcpy(link->told, address, sizeof(link->told));
    link->pause = 0;

    /* What a deposed primary may yet answer is worth nothing. */

    if (link->state != NGX_STREAM_EPP_CLOSED) {
        link->down = 0;
        ngx_stream_epp_primary_lost(link, "Sentinel has named another primary");
    }

    ngx_stream_epp_link_wake(link);
}
