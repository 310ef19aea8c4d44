/*
 * The counters in shared memory, which the stream side writes and the http side
 * reads.
 */

#ifndef NGX_STREAM_EPP_METRICS_H
#define NGX_STREAM_EPP_METRICS_H

#include "ngx_stream_epp_module.h"

#define NGX_STREAM_EPP_BUCKETS 15 /* the last has no bound */
#define NGX_STREAM_EPP_CODES 64   /* there are 34, "none" and "unknown" */
#define NGX_STREAM_EPP_LABEL 24

/*
 * One command, or one protocol of look-ups, on one type of object. Its list
 * only grows, so it is read without a lock.
 */
typedef struct ngx_stream_epp_series_s {
    struct ngx_stream_epp_series_s *next;

    char command[NGX_STREAM_EPP_LABEL];
    char kind[NGX_STREAM_EPP_LABEL];

    ngx_atomic_t usec;
    ngx_atomic_t buckets[NGX_STREAM_EPP_BUCKETS];

    struct {
        ngx_atomic_t code; /* plus 1; 0 while the place is free */
        ngx_atomic_t count;
    } results[NGX_STREAM_EPP_CODES];
} ngx_stream_epp_series_t;

/* Each worker has its own, so that those of a killed one can be left out. */
typedef struct {
    ngx_pid_t  pid;
    ngx_uint_t connections;
    ngx_uint_t sessions;
} ngx_stream_epp_gauges_t;

/* Of one repository. */
struct ngx_stream_epp_metrics_s {
    ngx_stream_epp_metrics_t *next;
    char                      id[NGX_STREAM_EPP_LABEL];
    ngx_stream_epp_series_t  *commands, *lookups;
    ngx_atomic_t              conflicts;
    ngx_stream_epp_gauges_t   workers[NGX_MAX_PROCESSES];
};

/* In microseconds. */
extern const uint64_t ngx_stream_epp_bucket_bounds[NGX_STREAM_EPP_BUCKETS - 1];

/* Nothing is counted unless some directive has called this. */
ngx_int_t ngx_stream_epp_metrics_enable(ngx_conf_t *cf);

/* The sums over the workers that live. */
ngx_stream_epp_gauges_t
ngx_stream_epp_metrics_gauges(ngx_stream_epp_metrics_t *metrics);

/* Valid until the worker returns to its loop. */
epp_lags_t ngx_stream_epp_publishers_lags(ngx_stream_epp_store_t *store);

/* In Prometheus's text format; NULL if memory is short. */
ngx_chain_t *ngx_stream_epp_prometheus(ngx_pool_t *pool, ngx_array_t *stores);

#endif
