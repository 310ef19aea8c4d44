/* The operator's connection to Redis, which blocks: for tools, never for a worker. */

#ifndef EPP_ADMIN_H
#define EPP_ADMIN_H

#include <hiredis/hiredis.h>

#include "operate.h"
#include "store/txn.h"

typedef struct epp_snapshot_s epp_snapshot_t;

/* See ahead.c. */
typedef struct {
    char *request;
    size_t len;
    bool is_sent, is_due; /* the second until its reply has been read */
    unsigned detours;
    redisReply *reply;
} epp_ahead_t;

struct epp_admin_s {
    epp_repository_t *repository;
    const char *actor;
    epp_txn_t *last;
    epp_watcher_pt watcher;
    void *watcher_data;
    char error[EPP_ERROR_SIZE];
    epp_snapshot_t *snapshot; /* what queries read, while one is held */

    epp_redis_options_t options;
    const char *seed;    /* the rest of options.address, from the one in use */
    redisContext *redis; /* NULL until the primary is found again */
    char address[EPP_ADDRESS_SIZE];
    epp_probe_t probe;
    int64_t asked_at; /* a Sentinel */
    int64_t timed_at; /* when Redis told its time; 0 if it has not */
    int64_t clock_offset;
    unsigned detours; /* how often it was turned away, or had to connect again */
    unsigned disconnections;
    epp_ahead_t ahead;
};

/* exchange.c. The first two note why they failed. */
bool epp_admin_connect(epp_admin_t *admin);
/* Every request passes here. NULL if no reply came; then *sent says whether Redis may have it. */
redisReply *epp_admin_exchange(epp_admin_t *admin, epp_bytes_t request, bool writes, bool *sent);
/* The same for a transaction. After NULL, its commit has been run or never will be. */
redisReply *epp_admin_exchange_txn(epp_admin_t *admin, epp_txn_t *txn, bool *sent);
/* Waits until as many replicas as the options ask for have all that was written. */
bool epp_admin_replicated(epp_admin_t *admin);

/* ahead.c. The first sends what is expected now, and not behind the next reply. */
void epp_ahead_send(epp_admin_t *admin);
void epp_ahead_collect(epp_admin_t *admin);
/* The reply, if that request has gone ahead and nothing has gone wrong since; or NULL. */
redisReply *epp_ahead_take(epp_admin_t *admin, epp_bytes_t request);
void epp_ahead_forget(epp_admin_t *admin);

/* Notes why a call failed, and gives the code. */
epp_result_t epp_admin_fail(epp_admin_t *admin, epp_result_t code, const char *format, ...)
    EPP_PRINTF(3);
/* Runs a transaction that the caller made, which may be NULL, and keeps it as admin->last. */
epp_result_t epp_admin_drive(epp_admin_t *admin, epp_txn_t *txn);
/* As epp_admin_run(), for a handler that only reads. */
epp_result_t epp_admin_query(epp_admin_t *admin, epp_handler_pt handler, void *data);
/*
 * A command outside any transaction, in hiredis's format; NULL on any error. The caller frees it.
 */
redisReply *epp_admin_command(epp_admin_t *admin, const char *format, ...);
/* Says which such command comes later, and only reads. It may then be run at any time before. */
void epp_admin_expect(epp_admin_t *admin, const char *format, ...);

typedef epp_result_t (*epp_batch_pt)(epp_admin_t *admin, const char *const *keys, size_t n,
                                     void *data);

/*
 * Gives the keys that start with a prefix, without their tag, each once, in batches, and in about
 * 100 MB. After a million keys it can no longer begin again, so a fail-over then makes it fail.
 */
epp_result_t epp_admin_scan(epp_admin_t *admin, const char *prefix, epp_batch_pt batch, void *data);
/* Likewise, but it does not remember them, so a key may come again. */
epp_result_t epp_admin_sweep(epp_admin_t *admin, const char *prefix, epp_batch_pt batch,
                             void *data);

#endif
