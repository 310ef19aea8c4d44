/* What the parts of a transaction share: its reads, and its requests to Redis. */

#ifndef EPP_EXCHANGE_H
#define EPP_EXCHANGE_H

#include <hiredis/hiredis.h>

#include "store/txn.h"

typedef struct {
    bool in_hand;
    bool requested;  /* by the fetch that is under way */
    unsigned wanted; /* the last generation that asked for it */
    unsigned relied; /* the last whose commit depends on it */
} epp_read_t;

typedef struct {
    epp_read_t read;
    epp_bytes_t fetched; /* with its stamp; data is NULL if there is no such record */

    /* As one run sees it. */
    unsigned generation;
    epp_bytes_t current;
    void *record;
    bool written;
} epp_record_slot_t;

typedef struct {
    epp_read_t read;
    const char **args;
    epp_items_t reply;
    bool damaged;
} epp_query_slot_t;

typedef struct {
    const char *text;
    const char *flags; /* for its first line, or NULL */
    char sha1[41];
} epp_script_t;

epp_record_slot_t *epp_record_slot(epp_txn_t *txn, const char *key);
uint64_t epp_stamp_of(epp_bytes_t value);

void epp_fetch_request(epp_txn_t *txn);
/* Whether the reply shows a key as absent that may not be. */
bool epp_fetch_is_doubtful(const epp_txn_t *txn, const redisReply *reply);
/* False if the reply does not have the shape of the request. */
bool epp_fetch_reply(epp_txn_t *txn, const redisReply *reply);

/* False if there is nothing to write. */
bool epp_commit_prepare(epp_txn_t *txn);
bool epp_commit_is_durable(const epp_txn_t *txn);
void epp_commit_request(epp_txn_t *txn);
/* The command's result; EPP_AGAIN after a conflict. */
epp_result_t epp_commit_reply(epp_txn_t *txn, const redisReply *reply);

/* Whether an error says that Redis has run nothing of the request. */
bool epp_redis_refused(const redisReply *reply);

/* Ends a transaction whose commit was carried out or refused. */
void epp_txn_end_commit(epp_txn_t *txn, epp_result_t result);

void epp_resp_array(epp_buffer_t *out, int64_t n);
void epp_resp_bytes(epp_buffer_t *out, epp_bytes_t bytes);
void epp_resp_number(epp_buffer_t *out, int64_t number);
void epp_resp_key(epp_buffer_t *out, const epp_repository_t *repository, const char *key);
/* Starts txn->request as a call of a script. Its keys and arguments are to follow. */
void epp_resp_script(epp_txn_t *txn, epp_script_t *script, int64_t n_keys, int64_t n_args);

epp_script_part_t epp_part_new(epp_arena_t *arena);
void epp_part_key(epp_txn_t *txn, epp_script_part_t *part, const char *key);
void epp_part_arg(epp_script_part_t *part, epp_bytes_t arg);
void epp_part_number(epp_script_part_t *part, int64_t number);
/* As the scripts read a command: its key; its name, a count, and that many arguments. */
void epp_part_command(epp_txn_t *txn, epp_script_part_t *part, const char *const *args,
                      const epp_bytes_t *last);

#endif
