/* What RDAP and WHOIS share. */

#ifndef NGX_STREAM_EPP_LOOKUP_H
#define NGX_STREAM_EPP_LOOKUP_H

#include "ngx_stream_epp_module.h"

/* A location or a server where the public asks. */
typedef struct {
    const char                  *directive;
    ngx_uint_t                   is_whois;
    ngx_str_t                    id;
    ngx_stream_epp_redis_conf_t *redis_conf; /* NULL for another server's */
    ngx_msec_t                   redis_timeout;

    /* once the whole configuration is read */
    ngx_stream_epp_store_t *store;
    ngx_stream_epp_store_t *counter; /* for the activity report; or NULL */
} ngx_stream_epp_outlet_t;

typedef struct ngx_stream_epp_lookup_s ngx_stream_epp_lookup_t;

/* It is not in its client's pool, since Redis may answer when that is gone. */
struct ngx_stream_epp_lookup_s {
    void (*handler)(ngx_stream_epp_lookup_t *lookup);
    void               *data;
    epp_lookup_answer_t answer; /* its body is NULL if memory was short */

    ngx_stream_epp_outlet_t *outlet;
    ngx_stream_epp_job_t     job;
    uint64_t                 began;
    unsigned                 done : 1;
    unsigned                 abandoned : 1;
};

/* The caller fills in the way to Redis, if the outlet has its own. */
ngx_stream_epp_outlet_t *ngx_stream_epp_outlet_add(ngx_conf_t    *cf,
                                                   ngx_command_t *cmd);

/*
 * Takes over the transaction, which may be NULL. Unless the look-up is done
 * already, the caller sets its handler. It is freed with the pool.
 */
ngx_stream_epp_lookup_t *
ngx_stream_epp_lookup_start(ngx_stream_epp_outlet_t *outlet, epp_txn_t *txn,
                            ngx_pool_t *pool, ngx_log_t *log);

void ngx_stream_epp_metrics_lookup(ngx_stream_epp_lookup_t *lookup);

#endif
