/*
 * Transactions. A handler never waits: a read that is not in hand is noted and gives EPP_AGAIN.
 * The store then fetches all that the handler has asked for, as one snapshot, and runs it again
 * from the top. Writes collect until it succeeds; commit.lua applies them if nothing that was read
 * has changed, and otherwise the handler runs again. So a handler has no effect but through here.
 */

#ifndef EPP_TXN_H
#define EPP_TXN_H

#include "core/map.h"
#include "store/keys.h"
#include "store/records.h"
#include "store/repository.h"

#define EPP_STAMP_SIZE 8

/* The registrar for whom a transaction acts. */
typedef struct {
    char id[16 * 4 + 1];
    epp_registrar_policy_t policy;
    bool has_zones; /* it is accredited for some zones only */
} epp_client_t;

typedef struct {
    const char *element; /* "status" in the command's mapping, "rgp:restore", or NULL: the name */
    const char *value;
    const char *reason;
} epp_refusal_t;

/* A record that the commit puts into a queue if it takes a counter from the level to below it. */
typedef struct {
    int64_t level;
    const char *queue; /* NULL for no alarm */
    const void *record;
} epp_alarm_t;

/* A number in a hash. It is changed without being read, so that changes never conflict. */
typedef struct {
    const char *key, *field;
    int64_t delta;
    int64_t value; /* after the commit */
    bool watched;  /* its value is wanted even if it does not change */

    /* With a reason, the command is refused if the number would fall below the floor. */
    int64_t floor;
    epp_result_t code;
    const char *reason;

    epp_alarm_t alarm;
} epp_counter_t;

/* Commands for commit.lua: their keys and their arguments, in RESP. */
typedef struct {
    epp_buffer_t keys, args;
    int64_t n, n_keys, n_args;
} epp_script_part_t;

/* What one run of the handler has collected. */
typedef struct {
    epp_map_t counters;
    epp_script_part_t checks, writes;
    int64_t transient; /* of the writes */
    Epp__JournalEntry *journal;
    epp_map_t trails; /* see object/replaced.c */
    epp_refusal_t refusal;
    const char *diagnosis;
    unsigned ids;         /* how many it has asked for */
    bool commits_refusal; /* its writes are only a tally of the refusal, and are kept */

    /* What the client's own request cost and got back; see registrar/account.h. */
    int64_t charged, credited;
    int64_t deferred, settled;    /* agreed to now and booked later, and the other way round */
    const epp_review_t *approved; /* the request is being replayed, and was paid for then */
} epp_run_t;

typedef enum {
    EPP_TXN_RUN,
    EPP_TXN_FETCH,
    EPP_TXN_COMMIT,
    EPP_TXN_WORK,
    EPP_TXN_DONE
} epp_txn_state_t;

struct epp_txn_s {
    /* For handlers. */
    epp_arena_t *pool;    /* emptied before each run */
    epp_arena_t *lasting; /* lives as long as the transaction */
    epp_repository_t *repository;
    epp_config_t *config;
    int64_t now;                /* by the repository's clock */
    const epp_client_t *client; /* NULL when the operator or the server acts */
    /* With an order, sponsorship, locks, review and prices do not apply to "client". */
    const struct epp_order_s *order;
    const char *actor, *cltrid, *svtrid;
    bool read_only; /* a query: what time has changed is shown, but not written */
    bool bare;      /* runs without a configuration, to make one */
    epp_run_t run;

    /* For the one who began it. */
    epp_handler_pt handler; /* NULL for a group; see group.c */
    void *data;
    void (*committed)(void *data);
    void (*cleanup)(void *data);
    bool contended; /* it failed only because others kept changing what it read */

    /* A commit that meets a damaged key fails it, but for so many, after which it runs again. */
    unsigned spare_commits, damages;
    const char *damage; /* the last */

    /* For store/ alone. */
    epp_txn_state_t state;
    epp_result_t result;
    epp_arena_t arenas[2];
    epp_map_t records, queries;
    epp_names_t ids;
    unsigned generation, fetches, conflicts;
    unsigned queued; /* the generation that first found a record missing from the cache */
    bool fetched, send_script, doubts_absence;
    bool durable; /* the last request was a commit of more than transient writes */
    epp_buffer_t request, census;
    int64_t counted; /* how many of the keys that are being fetched may exist */
    void (*work)(void *data);
    void *work_data;
};

/* NULL when memory is short. */
epp_txn_t *epp_txn_create(epp_repository_t *repository, epp_handler_pt handler, void *data);
/* Calls "body" so that a failed allocation in it comes back as false. */
bool epp_txn_guard(epp_txn_t *txn, void (*body)(epp_txn_t *txn, const void *arg), const void *arg);
/* Ends it without running the handler, and without a trip to Redis. */
void epp_txn_conclude(epp_txn_t *txn, epp_result_t result);
/* Has slow work done off the event loop, on data from "lasting". Gives EPP_AGAIN. */
epp_result_t epp_txn_offload(epp_txn_t *txn, void (*work)(void *data), void *data);
/* Forgets what this run has written, and every record that it was given. */
void epp_txn_rollback(epp_txn_t *txn);

#define epp_new(txn, type) epp_record_new((txn)->pool, EPP_TYPE(type))
#define epp_key(txn, prefix, name) epp_concat((txn)->pool, prefix, name)

/* Unique for ever, and the same in each run of this transaction. */
const char *epp_txn_new_id(epp_txn_t *txn, char letter);
epp_trid_t *epp_txn_trid(epp_txn_t *txn);

/*
 * The result, the element at fault, its value (or NULL), and a reason that the client can act on.
 */
#define epp_refuse(txn, code, ...) (epp_txn_explain(txn, __VA_ARGS__), (epp_result_t) (code))
void epp_txn_explain(epp_txn_t *txn, const char *element, const char *value, const char *format,
                     ...) EPP_PRINTF(4);
/* The server's own failure. Only the operator sees the text. */
#define epp_fault(txn, ...) (epp_txn_diagnose(txn, __VA_ARGS__), EPP_COMMAND_FAILED)
void epp_txn_diagnose(epp_txn_t *txn, const char *format, ...) EPP_PRINTF(2);

/* ---- Reading ---- */

/* Has a record fetched with the next trip, which saves one if it is read later. */
void epp_txn_want(epp_txn_t *txn, const char *key);
/* Sets *record, to NULL if there is none. Within a run, one key gives one structure. */
epp_result_t epp_txn_get(epp_txn_t *txn, const char *key, epp_record_type_t type, void *record);
/* A new copy of a record in hand as it was last fetched or put; NULL if there is none. */
void *epp_txn_stored(epp_txn_t *txn, const char *key, epp_record_type_t type);

/* Each item ends with a NUL. A number is one item, and nil is none. */
typedef struct {
    size_t n;
    epp_bytes_t *items;
} epp_items_t;

typedef enum {
    EPP_PEEK, /* the answer may change before the commit */
    EPP_RELY  /* the commit needs the same answer */
} epp_reliance_t;

/* A Redis command as its name, its one key and its other arguments. */
#define EPP_ARGS(...) ((const char *const[]){__VA_ARGS__, NULL})

/* A command with a flat and bounded reply. It does not see this run's writes. */
epp_result_t epp_txn_query(epp_txn_t *txn, epp_reliance_t reliance, const char *const *args,
                           epp_items_t *reply);
epp_result_t epp_txn_query_number(epp_txn_t *txn, epp_reliance_t reliance, const char *const *args,
                                  int64_t *number);

/* ---- Writing ---- */

/* Stores the record as it is now; NULL deletes it. */
void epp_txn_put(epp_txn_t *txn, const char *key, void *record);
/* A field that reaches 0 is removed. */
epp_counter_t *epp_txn_count(epp_txn_t *txn, const char *key, const char *field, int64_t delta);
/* Any other command that writes. Only the type of its key may be able to make it fail. */
void epp_txn_write(epp_txn_t *txn, const char *const *args);
/* The same, with one more argument, which may be binary. */
void epp_txn_write_bytes(epp_txn_t *txn, const char *const *args, epp_bytes_t last);
/*
 * A write that runs out by itself. A commit of nothing else is taken by a full Redis, waits for no
 * replica, and may be sent twice, so it must rely on what it overwrites.
 */
void epp_txn_write_transient(epp_txn_t *txn, const char *const *args);
void epp_txn_append(epp_txn_t *txn, const char *stream, const void *record);
void epp_txn_enqueue(epp_txn_t *txn, const char *queue, const void *record);
/* Makes it a condition of the commit that a query's reply is empty, without asking now. */
void epp_txn_expect_none(epp_txn_t *txn, const char *const *args);
/* Adds a line to this commit's entry in the journal. The caller may fill in the rest of it. */
Epp__Change *epp_txn_journal(epp_txn_t *txn, const char *action, const char *kind,
                             const char *name);

#endif
