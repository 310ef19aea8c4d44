/* The public part of the store: a repository, its transactions, and the way to its Redis. */

#ifndef EPP_STORE_PUBLIC_H
#define EPP_STORE_PUBLIC_H

#include "core/public.h"
#include "records.pb-c.h"

struct redisReply;

/* ---- A repository, as one process knows it ---- */

typedef struct epp_keyring_s epp_keyring_t;
typedef struct epp_repository_s epp_repository_t;

/* The keys that seal authInfo, from the operator's key file. NULL, and why, on failure. */
epp_keyring_t *epp_keyring_load(const char *path, char *error);
void epp_keyring_free(epp_keyring_t *keyring);
/* The id of the i-th key; false after the last. */
bool epp_keyring_at(const epp_keyring_t *keyring, size_t i, uint32_t *key);
/* Where a line can be read as two keys, makes this one the one that epp_keyring_at() gives. */
void epp_keyring_prefer(epp_keyring_t *keyring, uint32_t key);

bool epp_repository_id_is_valid(const char *id);
/* Not to be carried across a fork. The keyring must outlive it; look-ups need none. */
epp_repository_t *epp_repository_create(const char *id, epp_keyring_t *keyring);
void epp_repository_free(epp_repository_t *repository);

/* ---- Transactions: the caller does the waiting ---- */

typedef struct epp_txn_s epp_txn_t;

/* Straight-line code that may be run several times; see store/txn.h. */
typedef epp_result_t (*epp_handler_pt)(epp_txn_t *txn, void *data);

typedef enum {
    EPP_STEP_DONE,
    EPP_STEP_FETCH,  /* send epp_txn_request(), then call epp_txn_reply() or epp_txn_fail() */
    EPP_STEP_COMMIT, /* the same, for a request that must not be sent twice */
    EPP_STEP_WORK    /* call epp_txn_work() on a thread that may be slow, or epp_txn_fail() */
} epp_step_t;

epp_step_t epp_txn_step(epp_txn_t *txn);
/* One Redis command, in RESP. */
epp_bytes_t epp_txn_request(const epp_txn_t *txn);
void epp_txn_reply(epp_txn_t *txn, const struct redisReply *reply);
/*
 * A command to send just ahead of the request, or nothing. Without its reply, a request that finds
 * a record absent is followed by another.
 */
epp_bytes_t epp_txn_census(const epp_txn_t *txn);
void epp_txn_census_reply(epp_txn_t *txn, const struct redisReply *reply);
/* If the request is a commit, Redis turns it away after this time by its own clock. */
void epp_txn_set_deadline(epp_txn_t *txn, int64_t milliseconds);
/* Whether the request may be sent again although Redis may have run it. */
bool epp_txn_may_repeat(const epp_txn_t *txn);
/* Ends it, for a reason that outlives it. "sent": Redis may have received the last request. */
void epp_txn_fail(epp_txn_t *txn, bool sent, const char *why);
/* Whether the last reply made a change that replicas should have. It can still be failed. */
bool epp_txn_committed(const epp_txn_t *txn);
void epp_txn_work(epp_txn_t *txn);
epp_result_t epp_txn_result(const epp_txn_t *txn);
/* What the operator should be told about the transaction, or NULL. Never holds a secret. */
const char *epp_txn_diagnosis(const epp_txn_t *txn);
void epp_txn_free(epp_txn_t *txn);

#define EPP_GROUP_SIZE 64

/* A transaction that commits others with one request. NULL when memory is short. */
epp_txn_t *epp_group_begin(epp_repository_t *repository);
/* Takes one that is at EPP_STEP_COMMIT, unless it must go alone. */
bool epp_group_join(epp_txn_t *group, epp_txn_t *txn);
/* Call once the group is done. Its members are then done too, or are to be sent alone. */
void epp_group_end(epp_txn_t *group);

/* ---- Finding the primary, and judging its replies: the caller does the waiting ---- */

#define EPP_ADDRESS_SIZE 272
#define EPP_PROBE_ARGS 40
#define EPP_SENTINEL_INTERVAL 200 /* milliseconds for which a Sentinel's word holds */

typedef struct {
    const char *user;
    char password[514];
    char doubt[256]; /* about its file, to be added to a refusal; or empty */
} epp_redis_login_t;

typedef struct {
    const char *address;  /* for epp_admin_open(): "host:port,host:port…" or "unix:/path" */
    const char *sentinel; /* the addresses are Sentinels, which know the primary by this name */
    bool cluster;
    int64_t replicas;
    epp_redis_login_t login, sentinel_login;
} epp_redis_options_t;

/* Sets a parameter of "epp_redis", such as "password_file". The value must outlive the options. */
bool epp_redis_option(epp_redis_options_t *options, const char *name, const char *value,
                      char *error);
/* Why they do not go together, or NULL. */
const char *epp_redis_options_fault(const epp_redis_options_t *options);

typedef enum {
    EPP_FINDING_OK,
    EPP_FINDING_UNKNOWN,
    EPP_FINDING_WARNING,
    EPP_FINDING_ERROR
} epp_severity_t;

typedef struct {
    const char *check;
    epp_severity_t severity;
    char text[200];
} epp_finding_t;

/* The questions that a new connection to Redis begins with, and what their answers show. */
typedef struct {
    const epp_redis_options_t *options;
    bool sentinel, replica, aof;
    bool only_reads; /* set after epp_probe_begin(): any Redis will do that lets the user read */
    unsigned question, call;
    char key[32], elsewhere[EPP_ADDRESS_SIZE], error[EPP_ERROR_SIZE];
    size_t n_findings;
    epp_finding_t findings[12];
} epp_probe_t;

typedef enum {
    EPP_PROBE_MORE,
    EPP_PROBE_DONE,      /* with an "error", this Redis must not be written to */
    EPP_PROBE_ELSEWHERE, /* go there; a Sentinel may be sent the same request again */
    EPP_PROBE_FAILED
} epp_probe_step_t;

void epp_probe_begin(epp_probe_t *probe, const epp_repository_t *repository,
                     const epp_redis_options_t *options, bool sentinel);
/* Gives the number of the next request's words. */
int epp_probe_request(const epp_probe_t *probe, const char *argv[EPP_PROBE_ARGS]);
epp_probe_step_t epp_probe_reply(epp_probe_t *probe, const struct redisReply *reply);

typedef enum {
    EPP_DETOUR_NONE,  /* the reply is for epp_txn_reply() */
    EPP_DETOUR_LATER, /* nothing was run: send it again in a moment */
    EPP_DETOUR_LEAVE  /* likewise, after finding the primary again */
} epp_detour_t;

epp_detour_t epp_redis_detour(const struct redisReply *reply);
/* Whether the reply to a WAIT names enough replicas. */
bool epp_redis_confirmed(const epp_redis_options_t *options, const struct redisReply *reply);

/* Goes ahead of reads that must come from the primary. A commit sees to that by itself. */
extern const epp_bytes_t epp_redis_role_check;
bool epp_redis_is_replica(const struct redisReply *reply);

#define EPP_CLOCK_INTERVAL 500 /* milliseconds after which Redis is asked for its time again */

/* When the reply comes, Redis's clock shows at least what it says. */
extern const epp_bytes_t epp_redis_clock_check;
bool epp_redis_time(const struct redisReply *reply, int64_t *milliseconds);

/* ---- Settings ---- */

typedef enum {
    EPP_SCOPE_REPOSITORY,
    EPP_SCOPE_ZONE,
    EPP_SCOPE_REGISTRAR
} epp_scope_t;

typedef struct {
    const char *key, *initial, *help;
} epp_setting_t;

/* The i-th setting of a scope; NULL after the last. */
const epp_setting_t *epp_setting_at(epp_scope_t scope, size_t i);
/* Its value among the stored ones, or else its initial value. */
const char *epp_setting_value(const epp_setting_t *setting, const Epp__Settings *stored);

const Epp__Config *epp_config_record(const epp_txn_t *txn);
/* A stored amount, as in "10.00". */
const char *epp_amount_text(epp_txn_t *txn, int64_t amount);

#endif
