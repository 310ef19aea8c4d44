/* What the files of the module share. */

#ifndef NGX_STREAM_EPP_MODULE_H
#define NGX_STREAM_EPP_MODULE_H

#include <ngx_config.h>
#include <ngx_core.h>
#include <ngx_stream.h>
#include <ngx_thread_pool.h>

#include "wire/epp_frame.h"
#include "wire/epp_gate.h"

#define NGX_STREAM_EPP_REDIS_TIMEOUT 2000

typedef struct ngx_stream_epp_job_s        ngx_stream_epp_job_t;
typedef struct ngx_stream_epp_activity_s   ngx_stream_epp_activity_t;
typedef struct ngx_stream_epp_metrics_s    ngx_stream_epp_metrics_t;
typedef struct ngx_stream_epp_publishers_s ngx_stream_epp_publishers_t;
typedef struct ngx_stream_epp_redis_s      ngx_stream_epp_redis_t;
typedef struct ngx_stream_epp_redis_conf_s ngx_stream_epp_redis_conf_t;
typedef struct ngx_stream_epp_upkeep_s     ngx_stream_epp_upkeep_t;

/* A repository and the way to it, shared by the servers that name it. */
typedef struct {
    ngx_str_t                    id;
    ngx_str_t                    secret_file;
    ngx_stream_epp_redis_conf_t *redis_conf;
    ngx_msec_t                   redis_timeout;
    epp_keyring_t               *keyring; /* NULL if it only reads */

    /* in a worker */
    epp_repository_t          *repository;
    epp_directory_t           *directory;
    ngx_stream_epp_redis_t    *redis;
    ngx_stream_epp_upkeep_t   *upkeep;
    ngx_stream_epp_activity_t *activity;
    ngx_queue_t                commits; /* of this turn of the loop */
    ngx_event_t                commit;
    ngx_stream_epp_metrics_t  *metrics; /* NULL without "epp_metrics" */

    ngx_stream_epp_publishers_t *publishers; /* likewise */

    /* what the upkeep last found */
    ngx_uint_t up;
    int64_t    lag;
} ngx_stream_epp_store_t;

/* Of the whole nginx, which may have no stream block. */
typedef struct {
    ngx_array_t stores;  /* ngx_stream_epp_store_t *, those that write first */
    ngx_array_t outlets; /* ngx_stream_epp_outlet_t * */
} ngx_stream_epp_stores_t;

typedef struct {
    ngx_array_t        servers; /* ngx_stream_epp_srv_conf_t * */
    ngx_thread_pool_t *thread_pool;
    ngx_shm_zone_t    *throttle;
    ngx_flag_t         has_log_format;
} ngx_stream_epp_main_conf_t;

typedef struct {
    ngx_str_t                    id;
    ngx_str_t                    secret_file;
    ngx_stream_epp_redis_conf_t *redis_conf;
    ngx_msec_t                   redis_timeout;

    ngx_str_t  server_name;
    ngx_str_t  dialect;
    ngx_flag_t strict;
    ngx_flag_t allow_unverified;
    ngx_int_t  login_attempts;
    ngx_int_t  max_pending_logins;
    ngx_msec_t login_delay;

    size_t max_frame_size;
    size_t login_frame_size;

    ngx_msec_t login_timeout;
    ngx_msec_t frame_timeout;
    ngx_msec_t idle_timeout;
    ngx_msec_t send_timeout;

    void      *log; /* a configuration of ngx_stream_log_module */
    ngx_flag_t log_off;
    void     **log_srv_conf; /* the server's, with "log" in it; or NULL */

    epp_server_t            server;
    ngx_stream_epp_store_t *store;
    epp_gate_t             *gate; /* in a worker */
} ngx_stream_epp_srv_conf_t;

/* A transaction on its way. Its owner must stay until the handler is called. */
struct ngx_stream_epp_job_s {
    epp_txn_t              *txn;
    ngx_stream_epp_store_t *store;
    void (*handler)(ngx_stream_epp_job_t *job);
    void      *data;
    ngx_log_t *log;
    uint64_t   peer; /* whose it is, to share the thread fairly */
    ngx_uint_t turn; /* at the thread */
    ngx_uint_t is_lookup;

    ngx_msec_t  started; /* again after slow work */
    ngx_msec_t  sent;
    ngx_queue_t queue; /* of those that wait for Redis, or for the thread */
};

/* What the log, the variables and the metrics know of a session. */
typedef struct {
    ngx_uint_t commands;
    uint64_t   began, took; /* the last one, in microseconds */
    unsigned   logging : 1;
    unsigned   connected : 1; /* as the gauges have it */
    unsigned   logged_in : 1;
} ngx_stream_epp_report_t;

typedef struct {
    ngx_stream_epp_srv_conf_t *conf;
    epp_session_t             *session;
    epp_frame_reader_t         reader;

    ngx_stream_epp_job_t job; /* has a transaction until its answer is sent */
    epp_answer_t         answer;
    size_t               sent;
    ngx_event_t          delay; /* before the job starts */

    ngx_stream_epp_report_t report;

    /* closing */
    ngx_uint_t status;
    u_char     registrar[16 * 4 + 1]; /* once "session" has been freed */
    ngx_msec_t linger_begun, linger_quiet;

    ngx_msec_t connected;
    ngx_msec_t frame_begun;
    unsigned   in_frame : 1;
    unsigned   in_lobby : 1;
    unsigned   logging_in : 1;
} ngx_stream_epp_ctx_t;

void ngx_stream_epp_handler(ngx_stream_session_t *s);
void ngx_stream_epp_block_writing(ngx_event_t *wev);
/* Gives up all that a session holds of the registry. It may be called twice. */
void ngx_stream_epp_cleanup(void *data);
/* Ends a session so that the client still gets what has been sent to it. */
void ngx_stream_epp_linger(ngx_stream_session_t *s, ngx_uint_t status);

/* The job's handler may be called before this returns. */
void ngx_stream_epp_job_start(ngx_stream_epp_job_t *job);
void ngx_stream_epp_job_resume(ngx_stream_epp_job_t *job);
/* Logs what the operator should know of a job that is done. */
void ngx_stream_epp_job_log(ngx_stream_epp_job_t *job);

/* Resumes the job, or fails it and calls its handler. */
void ngx_stream_epp_redis_send(ngx_stream_epp_job_t *job, epp_step_t step);

char      *ngx_stream_epp_redis(ngx_conf_t *cf, ngx_command_t *cmd, void *conf);
ngx_uint_t ngx_stream_epp_redis_same(ngx_stream_epp_redis_conf_t *a,
                                     ngx_stream_epp_redis_conf_t *b);
ngx_int_t  ngx_stream_epp_redis_init(ngx_cycle_t            *cycle,
                                     ngx_stream_epp_store_t *store);
void       ngx_stream_epp_redis_done(ngx_stream_epp_store_t *store);

ngx_int_t ngx_stream_epp_work_init(ngx_cycle_t *cycle, ngx_thread_pool_t *pool);
/* Resumes the job later, or fails its transaction and returns NGX_ERROR. */
ngx_int_t ngx_stream_epp_work_post(ngx_stream_epp_job_t *job);

void ngx_stream_epp_group_init(ngx_cycle_t            *cycle,
                               ngx_stream_epp_store_t *store);
/* Has a job's commit sent at the end of this turn of the loop. */
void ngx_stream_epp_group_add(ngx_stream_epp_job_t *job);

ngx_int_t ngx_stream_epp_upkeep_init(ngx_cycle_t            *cycle,
                                     ngx_stream_epp_store_t *store);
/* Tells other workers, soon, that a session has ended. */
void ngx_stream_epp_upkeep_sessions(ngx_stream_epp_store_t *store);

ngx_int_t ngx_stream_epp_activity_init(ngx_cycle_t            *cycle,
                                       ngx_stream_epp_store_t *store);
/* These count for the activity report. A NULL store, or one that only reads,
 * counts nothing. */
void ngx_stream_epp_activity_command(ngx_stream_epp_job_t *job);
void ngx_stream_epp_activity_lookup(ngx_stream_epp_store_t *store,
                                    epp_lookup_service_t    service,
                                    const char             *name);

ngx_int_t ngx_stream_epp_watch_init(ngx_cycle_t            *cycle,
                                    ngx_stream_epp_store_t *store);

ngx_shm_zone_t *ngx_stream_epp_throttle_zone(ngx_conf_t *cf);
uint64_t ngx_stream_epp_peer_key(ngx_connection_t *c, const epp_peer_t *peer);
/* For how long the command in hand must wait. */
ngx_msec_t ngx_stream_epp_throttle(ngx_stream_session_t *s,
                                   ngx_stream_epp_ctx_t *ctx);
void       ngx_stream_epp_throttle_note_login(ngx_stream_session_t *s,
                                              ngx_stream_epp_ctx_t *ctx);

/* NGX_DECLINED if the peer has too many connections that have not logged in. */
ngx_int_t ngx_stream_epp_lobby_enter(ngx_stream_epp_ctx_t *ctx);
void      ngx_stream_epp_lobby_leave(ngx_stream_epp_ctx_t *ctx);

ngx_stream_epp_stores_t *ngx_stream_epp_stores(volatile ngx_cycle_t *cycle);
/* Finds or makes the store of a server whose configuration is merged. */
char *ngx_stream_epp_store_add(ngx_conf_t *cf, ngx_stream_epp_srv_conf_t *escf);
ngx_int_t ngx_stream_epp_init_process(ngx_cycle_t *cycle);
void      ngx_stream_epp_exit_process(ngx_cycle_t *cycle);

/* Refuses a server that lets a client in without a verified certificate. */
ngx_int_t ngx_stream_epp_tls_check(ngx_conf_t *cf);
/* It fails if the certificate of a resumed session is no longer good. */
ngx_int_t ngx_stream_epp_tls_peer(ngx_connection_t *c, epp_peer_t *peer);

/* As c->recv(), but it may leave some of what has come for the next call. */
ssize_t ngx_stream_epp_recv(ngx_connection_t *c, u_char *buf, size_t size);

/* ngx_current_msec is too coarse: most commands take less than one. */
uint64_t ngx_stream_epp_usec(void);
/* When a command's frame has come, and when an answer is ready. */
void ngx_stream_epp_report_command(ngx_stream_epp_ctx_t *ctx);
void ngx_stream_epp_report_answer(ngx_stream_session_t *s);

ngx_int_t ngx_stream_epp_add_variables(ngx_conf_t *cf);

char *ngx_stream_epp_log(ngx_conf_t *cf, ngx_command_t *cmd, void *conf);
char *ngx_stream_epp_log_merge(ngx_conf_t *cf, ngx_stream_epp_srv_conf_t *prev,
                               ngx_stream_epp_srv_conf_t *conf);
void  ngx_stream_epp_log_command(ngx_stream_session_t *s,
                                 ngx_stream_epp_ctx_t *ctx);

void      ngx_stream_epp_metrics_init(ngx_cycle_t            *cycle,
                                      ngx_stream_epp_store_t *store);
ngx_int_t ngx_stream_epp_publishers_init(ngx_cycle_t            *cycle,
                                         ngx_stream_epp_store_t *store);
void      ngx_stream_epp_publishers_free(ngx_stream_epp_store_t *store);
void      ngx_stream_epp_metrics_session(ngx_stream_session_t *s,
                                         ngx_stream_epp_ctx_t *ctx);
void      ngx_stream_epp_metrics_command(ngx_stream_epp_ctx_t *ctx);

extern ngx_module_t ngx_stream_epp_module;

#endif
