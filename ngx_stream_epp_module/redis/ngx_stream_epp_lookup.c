/* A look-up on its way, whose client may leave at any moment. */

#include "redis/ngx_stream_epp_lookup.h"


ngx_stream_epp_outlet_t *
ngx_stream_epp_outlet_add(ngx_conf_t *cf, ngx_command_t *cmd)
{
    ngx_str_t               *value = cf->args->elts;
    ngx_stream_epp_outlet_t *outlet, **place;

    if (!epp_repository_id_is_valid((char *) value[1].data)) {
        ngx_conf_log_error(NGX_LOG_EMERG, cf, 0,
                           "\"%V\" takes a repository id of 1 to 8 letters "
                           "and digits",
                           &cmd->name);
        return NULL;
    }

    outlet = ngx_pcalloc(cf->pool, sizeof(ngx_stream_epp_outlet_t));
    place = ngx_array_push(&ngx_stream_epp_stores(cf->cycle)->outlets);

    if (outlet == NULL || place == NULL) {
        return NULL;
    }

    outlet->directive = (char *) cmd->name.data;
    outlet->id = value[1];

    return *place = outlet;
}


static void
ngx_stream_epp_lookup_free(ngx_stream_epp_lookup_t *lookup)
{
    epp_txn_free(lookup->job.txn);
    ngx_free(lookup);
}


static void
ngx_stream_epp_lookup_cleanup(void *data)
{
    ngx_stream_epp_lookup_t *lookup = data;

    if (lookup->done) {
        ngx_stream_epp_lookup_free(lookup);
    } else {
        lookup->abandoned = 1;
    }
}


static void
ngx_stream_epp_lookup_done(ngx_stream_epp_job_t *job)
{
    ngx_stream_epp_lookup_t *lookup = job->data;

    if (lookup->abandoned) {
        ngx_stream_epp_lookup_free(lookup);
        return;
    }

    lookup->done = 1;

    if (!epp_lookup_finish(job->txn, &lookup->answer)) {
        ngx_log_error(NGX_LOG_CRIT, job->log, 0, "out of memory");
    }

    ngx_stream_epp_job_log(job);
    ngx_stream_epp_metrics_lookup(lookup);

    /* What was turned away, or could not be looked up, was not answered. */

    if (lookup->answer.status != 429 && lookup->answer.status != 503) {
        ngx_stream_epp_activity_lookup(
            lookup->outlet->counter,
            lookup->outlet->is_whois ? EPP_LOOKUP_WHOIS : EPP_LOOKUP_RDAP,
            lookup->answer.name);
    }

    if (lookup->handler != NULL) {
        lookup->handler(lookup);
    }
}


ngx_stream_epp_lookup_t *
ngx_stream_epp_lookup_start(ngx_stream_epp_outlet_t *outlet, epp_txn_t *txn,
                            ngx_pool_t *pool, ngx_log_t *log)
{
    ngx_pool_cleanup_t      *cln = ngx_pool_cleanup_add(pool, 0);
    ngx_stream_epp_lookup_t *lookup;

    if (txn == NULL || cln == NULL
        || (lookup = ngx_calloc(sizeof(ngx_stream_epp_lookup_t), log)) == NULL)
    {
        ngx_log_error(NGX_LOG_CRIT, log, 0, "out of memory");
        epp_txn_free(txn);
        return NULL;
    }

    cln->handler = ngx_stream_epp_lookup_cleanup;
    cln->data = lookup;

    lookup->outlet = outlet;
    lookup->began = outlet->store->metrics != NULL ? ngx_stream_epp_usec() : 0;
    lookup->job = (ngx_stream_epp_job_t){.txn = txn,
                                         .store = outlet->store,
                                         .handler = ngx_stream_epp_lookup_done,
                                         .data = lookup,
                                         .log = log,
                                         .is_lookup = 1};

    ngx_stream_epp_job_start(&lookup->job);

    return lookup;
}
