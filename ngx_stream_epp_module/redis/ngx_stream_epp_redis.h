/* What the files that speak to Redis share. */

#ifndef NGX_STREAM_EPP_REDIS_H
#define NGX_STREAM_EPP_REDIS_H

/* First, as nginx chooses the features of the system's headers. */
#include "ngx_stream_epp_module.h"

#include <hiredis/async.h>

/* How often a link that has work looks at its deadlines, and tries again. */
#define NGX_STREAM_EPP_REDIS_TICK 50

struct ngx_stream_epp_redis_conf_s {
    ngx_array_t words; /* ngx_str_t, as they were written */
    ngx_array_t seeds; /* char *, the addresses with their names resolved */
    epp_redis_options_t options;
};

typedef struct ngx_stream_epp_conn_s ngx_stream_epp_conn_t;

/* A connection to a Redis or a Sentinel. Its owner fills in the first four. */
struct ngx_stream_epp_conn_s {
    void (*reply)(ngx_stream_epp_conn_t *conn, redisReply *reply);
    void (*lost)(ngx_stream_epp_conn_t *conn, const char *why);
    void      *data;
    ngx_log_t *log;

    char               address[EPP_ADDRESS_SIZE];
    redisAsyncContext *ac; /* NULL while it is closed */
    ngx_connection_t  *connection;
    unsigned           writing : 1;
};

typedef enum {
    NGX_STREAM_EPP_CLOSED,
    NGX_STREAM_EPP_PROBING,
    NGX_STREAM_EPP_READY,
    NGX_STREAM_EPP_LEAVING /* to be closed when its replies are in */
} ngx_stream_epp_link_state_t;

/* The way to the primary, wherever that is, and the jobs that are on it. */
typedef struct {
    ngx_stream_epp_store_t     *store;
    ngx_stream_epp_link_state_t state;
    ngx_stream_epp_conn_t       conn;
    ngx_event_t                 tick;
    ngx_queue_t                 pending; /* jobs that Redis does not have */
    ngx_queue_t                 sent;
    ngx_queue_t                 lost; /* commits that Redis may yet run */
    char                        why[EPP_ERROR_SIZE]; /* they are pending */

    /* finding the primary */
    epp_probe_t probe;
    ngx_uint_t  seed;
    char        told[EPP_ADDRESS_SIZE]; /* by Sentinel or by a redirection */
    ngx_msec_t  tried, down_since;
    uint32_t    logged; /* a digest of the last failure in the log */
    time_t      logged_at;

    /* Redis's clock, at the least, is ngx_current_msec and the offset */
    int64_t    clock_offset;
    ngx_msec_t clock_asked, clock_told;

    /* waiting for replicas */
    ngx_queue_t held; /* jobs that have committed */
    ngx_event_t batch;
    ngx_msec_t  wait_sent;

    unsigned reads_primary : 1; /* a replica's answer to a fetch will not do */
    unsigned only_reads : 1;
    unsigned deposed : 1;
    unsigned knows_clock : 1;
    unsigned asking_clock : 1;
    unsigned holds : 1;
    unsigned waiting : 1;
    unsigned down : 1;
    unsigned pause : 1; /* for a tick after "tried" */
} ngx_stream_epp_link_t;

typedef struct {
    ngx_stream_epp_conn_t conn;
    epp_probe_t           probe;
    ngx_event_t           timer;
    ngx_uint_t            seed, failures;
    ngx_msec_t            asked;
    unsigned              asking : 1;
} ngx_stream_epp_sentinel_t;

/*
 * WAIT blocks its connection, so commits that wait have one to themselves. So
 * have look-ups, lest a flood of them stand in the way of commands.
 */
struct ngx_stream_epp_redis_s {
    ngx_stream_epp_link_t     main, replicated, lookups;
    ngx_stream_epp_sentinel_t sentinel;
};

/*
 * ngx_stream_epp_conn.c. An address is numeric, or "unix:PATH". A failure is
 * given to conn->lost(), which may be before the call returns.
 */
ngx_int_t ngx_stream_epp_conn_connect(ngx_stream_epp_conn_t *conn,
                                      const char            *address);
void ngx_stream_epp_conn_send(ngx_stream_epp_conn_t *conn, epp_bytes_t request);
/* Its reply goes to the handler, with conn->data; NULL if it never comes. */
void ngx_stream_epp_conn_aside(ngx_stream_epp_conn_t *conn, epp_bytes_t request,
                               redisCallbackFn *handler);
void ngx_stream_epp_conn_ask(ngx_stream_epp_conn_t *conn, int argc,
                             const char **argv);
void ngx_stream_epp_conn_probe(ngx_stream_epp_conn_t *conn,
                               const epp_probe_t     *probe);
/* Whether requests wait for this turn's write, and none of them has left. */
ngx_uint_t ngx_stream_epp_conn_is_gathering(ngx_stream_epp_conn_t *conn);
/* No handler is called after this. */
void ngx_stream_epp_conn_close(ngx_stream_epp_conn_t *conn);

/* ngx_stream_epp_redis_conf.c. Any number names a seed. */
const char *ngx_stream_epp_redis_seed(ngx_stream_epp_redis_conf_t *rcf,
                                      ngx_uint_t                   n);

/* ngx_stream_epp_redis.c */
void ngx_stream_epp_link_wake(ngx_stream_epp_link_t *link);
/* Closes the connection. What may be sent twice is pending again. */
void ngx_stream_epp_link_drop(ngx_stream_epp_link_t *link, const char *why);
/* Redis has not run a request: the link pauses, or leaves, as the reply says.
 */
void ngx_stream_epp_link_turned_away(ngx_stream_epp_link_t *link,
                                     redisReply            *reply);
/* Fails every job of a queue; see epp_txn_fail(). */
void ngx_stream_epp_link_fail(ngx_queue_t *jobs, bool sent, const char *why);
ngx_stream_epp_job_t *ngx_stream_epp_link_shift(ngx_queue_t *jobs);

/* ngx_stream_epp_checks.c. Each sends what must go ahead of a job's request. */
void ngx_stream_epp_check_role(ngx_stream_epp_link_t *link);
/* NGX_AGAIN while Redis's time is not known. */
ngx_int_t ngx_stream_epp_check_clock(ngx_stream_epp_link_t *link);
void      ngx_stream_epp_check_absences(ngx_stream_epp_link_t *link,
                                        ngx_stream_epp_job_t  *job);

/* ngx_stream_epp_primary.c */
void ngx_stream_epp_primary_seek(ngx_stream_epp_link_t *link);
void ngx_stream_epp_primary_reply(ngx_stream_epp_link_t *link,
                                  redisReply            *reply);
void ngx_stream_epp_primary_lost(ngx_stream_epp_link_t *link, const char *why);
/* Sentinel says that it is at this address. */
void ngx_stream_epp_primary_named(ngx_stream_epp_link_t *link,
                                  const char            *address);

/* ngx_stream_epp_sentinel.c */
void ngx_stream_epp_sentinel_init(ngx_stream_epp_store_t *store,
                                  ngx_log_t              *log);

/* ngx_stream_epp_replicas.c */
void ngx_stream_epp_replicas_wait(ngx_event_t *ev);
void ngx_stream_epp_replicas_reply(ngx_stream_epp_link_t *link,
                                   redisReply            *reply);

#endif
