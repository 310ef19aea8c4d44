/* The operator's connection to Redis, which blocks: for tools, never for a worker. */

#ifndef EPP_ADMIN_H
#define EPP_ADMIN_H

#include <hiredis/hiredis.h>

#include "store/txn.h"

struct epp_admin_s {
    epp_repository_t *repository;
    const char *actor;
    redisContext *redis;
    epp_txn_t *last;
    char error[EPP_ERROR_SIZE];
};

/* Notes why a call failed, and gives the code. */
epp_result_t epp_admin_fail(epp_admin_t *admin, epp_result_t code, const char *format, ...)
    EPP_PRINTF(3);
/* Runs a transaction that the caller made, which may be NULL, and keeps it as admin->last. */
epp_result_t epp_admin_drive(epp_admin_t *admin, epp_txn_t *txn);
/* As epp_admin_run(), for a handler that only reads. */
epp_result_t epp_admin_query(epp_admin_t *admin, epp_handler_pt handler, void *data);
/* A command outside any transaction, in hiredis's format; NULL on any error. The caller frees it.
 */
redisReply *epp_admin_command(epp_admin_t *admin, const char *format, ...);

typedef epp_result_t (*epp_batch_pt)(epp_admin_t *admin, const char *const *keys, size_t n,
                                     void *data);

/* Gives the keys that start with a prefix, without their tag, each once, in batches. */
epp_result_t epp_admin_scan(epp_admin_t *admin, const char *prefix, epp_batch_pt batch, void *data);

#endif
