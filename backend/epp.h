/*
 * libepp: an EPP registry over Redis. This is its whole public interface. Part one is for a server,
 * and never waits. Part two is for the operator's tools, and blocks.
 */

#ifndef EPP_H
#define EPP_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <stdio.h>

#include <libxml/tree.h>

#include "dump.pb-c.h"
#include "records.pb-c.h"

#define EPP_VERSION "1.0.0"

#define EPP_ERROR_SIZE 512      /* of every "error" buffer below */
#define EPP_FINGERPRINT_SIZE 32 /* SHA-256 */

struct redisReply;

typedef struct {
    const char *data;
    size_t len;
} epp_bytes_t;

/* RFC 5730 section 3. */
typedef enum {
    EPP_OK = 1000,
    EPP_ACTION_PENDING = 1001,
    EPP_NO_MESSAGES = 1300,
    EPP_ACK_TO_DEQUEUE = 1301,
    EPP_ENDING_SESSION = 1500,
    EPP_UNKNOWN_COMMAND = 2000,
    EPP_SYNTAX_ERROR = 2001,
    EPP_USE_ERROR = 2002,
    EPP_PARAMETER_MISSING = 2003,
    EPP_VALUE_RANGE_ERROR = 2004,
    EPP_VALUE_SYNTAX_ERROR = 2005,
    EPP_UNIMPLEMENTED_VERSION = 2100,
    EPP_UNIMPLEMENTED_COMMAND = 2101,
    EPP_UNIMPLEMENTED_OPTION = 2102,
    EPP_UNIMPLEMENTED_EXTENSION = 2103,
    EPP_BILLING_FAILURE = 2104,
    EPP_NOT_RENEWABLE = 2105,
    EPP_NOT_TRANSFERABLE = 2106,
    EPP_AUTHENTICATION_ERROR = 2200,
    EPP_AUTHORIZATION_ERROR = 2201,
    EPP_INVALID_AUTHINFO = 2202,
    EPP_PENDING_TRANSFER = 2300,
    EPP_NOT_PENDING_TRANSFER = 2301,
    EPP_OBJECT_EXISTS = 2302,
    EPP_OBJECT_MISSING = 2303,
    EPP_STATUS_PROHIBITS = 2304,
    EPP_ASSOCIATION_PROHIBITS = 2305,
    EPP_POLICY_ERROR = 2306,
    EPP_UNIMPLEMENTED_OBJECT = 2307,
    EPP_DATA_POLICY_VIOLATION = 2308,
    EPP_COMMAND_FAILED = 2400,
    EPP_FAILED_CLOSING = 2500,
    EPP_AUTHENTICATION_CLOSING = 2501,
    EPP_SESSION_LIMIT = 2502,

    /* These two never reach the wire. */
    EPP_AGAIN = 3000,       /* something is not in hand yet: the handler will run again */
    EPP_FATE_UNKNOWN = 3001 /* a commit may or may not have happened */
} epp_result_t;

#define epp_succeeded(result) ((result) < EPP_UNKNOWN_COMMAND)

/* ======== Part one: serving ======== */

/* ---- A repository, as one process knows it ---- */

typedef struct epp_keyring_s epp_keyring_t;
typedef struct epp_repository_s epp_repository_t;

/* The keys that seal authInfo, from the operator's key file. NULL, and why, on failure. */
epp_keyring_t *epp_keyring_load(const char *path, char *error);
void epp_keyring_free(epp_keyring_t *keyring);

bool epp_repository_id_is_valid(const char *id);
/* Not to be carried across a fork. The keyring must outlive it. */
epp_repository_t *epp_repository_create(const char *id, epp_keyring_t *keyring);
void epp_repository_free(epp_repository_t *repository);

/* ---- Transactions: the caller does the waiting ---- */

typedef struct epp_txn_s epp_txn_t;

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

/* ---- Serving registrars ---- */

typedef struct epp_dialect_s epp_dialect_t;
typedef struct epp_session_s epp_session_t;

/* One statement of a data collection policy (RFC 5730 2.4): sets of bits from epp_dcp_parse(). */
typedef struct {
    unsigned purposes, recipients, retention;
} epp_dcp_statement_t;

#define EPP_DCP_STATEMENTS 8

typedef struct {
    unsigned access;
    char expiry[32];
    size_t n_statements;
    epp_dcp_statement_t statements[EPP_DCP_STATEMENTS];
} epp_dcp_t;

/* Adds a statement from words such as "purpose=admin,prov", which end with a NULL. */
bool epp_dcp_parse(epp_dcp_t *dcp, const char *const *words, char *error);

/* What one listener says of itself. */
typedef struct {
    const char *name;
    const epp_dialect_t *dialect;
    epp_dcp_t dcp;
    unsigned login_attempts;
    bool certificate_optional;
} epp_server_t;

/* "std69", or another that is built in; NULL if there is none of that name. */
const epp_dialect_t *epp_dialect_named(const char *name);
/* The file in schemas/ that its frames must satisfy. */
const char *epp_dialect_schema(const epp_dialect_t *dialect);

/* The other end of a connection. */
typedef struct {
    char address[48];
    bool has_certificate;
    unsigned char fingerprint[EPP_FINGERPRINT_SIZE];
    int64_t certificate_expires;
} epp_peer_t;

epp_session_t *epp_session_create(epp_repository_t *repository, const epp_server_t *server,
                                  const epp_peer_t *peer);
/* NULL before login. */
const char *epp_session_registrar(const epp_session_t *session);
/* Call epp_leases_begin() soon afterwards, so that other workers learn of the free place. */
void epp_session_free(epp_session_t *session);

/* A client's frame, parsed and validated. */
typedef struct {
    xmlDoc *doc; /* NULL if it could not be parsed */
    epp_result_t verdict;
    const xmlNode *culprit; /* the element that the reason is about, if any */
    char reason[EPP_ERROR_SIZE];
    char cltrid[65]; /* if one could be made out although there is no document */
} epp_document_t;

typedef struct {
    epp_bytes_t frame; /* with its length header; empty if nothing may be sent */
    bool close;
    epp_result_t code;                                          /* 0 for a greeting */
    const char *command, *op, *kind, *object, *cltrid, *svtrid; /* "" where there is none */
    unsigned conflicts;
} epp_answer_t;

/* Each returns NULL when memory is short. A command takes over document->doc in any case. */
epp_txn_t *epp_greeting_begin(epp_session_t *session);
epp_txn_t *epp_command_begin(epp_session_t *session, const epp_document_t *document);

typedef struct {
    bool is_login; /* it will try a password */
    int64_t rate;  /* of its registrar's commands each second, if it counts towards one; or 0 */
} epp_demand_t;

/* What the caller may want to delay, before the first step. */
epp_demand_t epp_command_demand(const epp_txn_t *txn);
/* Call once, when either is done. The answer lives as long as the transaction. */
void epp_command_finish(epp_txn_t *txn, epp_answer_t *answer);
/* Whether an element's text is a password or the like, never to be echoed or logged. */
bool epp_element_is_secret(const xmlNode *element);

/* ---- Upkeep, which every worker does every second or so ---- */

typedef struct {
    bool more;         /* the slice was full: go on at once */
    int64_t lag;       /* seconds for which the oldest object had been due */
    bool outrun;       /* another process is draining, and the slice was left to it */
    const char *first; /* private: the key that headed the slice in the last run */
} epp_due_t;

/* Brings a slice of the objects that are due up to now. */
epp_txn_t *epp_due_begin(epp_repository_t *repository, epp_due_t *due);
/* Publishes how many sessions this process holds; NULL when there is nothing to say. */
epp_txn_t *epp_leases_begin(epp_repository_t *repository);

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

/* ======== Part two: operating ======== */

/* ---- The operator's connection ---- */

typedef struct epp_admin_s epp_admin_t;

/* Straight-line code that may be run several times; see store/txn.h. */
typedef epp_result_t (*epp_handler_pt)(epp_txn_t *txn, void *data);

/* Is told a count now and then during long work, with what it counts, such as "records". */
typedef void (*epp_progress_pt)(const char *what, size_t done);

/* Is told of each line of a file that is bad or skipped; line 0 stands for the whole. */
typedef struct {
    void (*remark)(size_t line, const char *text, void *data);
    void *data;
} epp_observer_t;

typedef void (*epp_watcher_pt)(const Epp__JournalEntry *entry, void *data);

/* The journal names "actor" as the one who acted. */
epp_admin_t *epp_admin_open(epp_repository_t *repository, const epp_redis_options_t *redis,
                            const char *actor, char *error);
void epp_admin_close(epp_admin_t *admin);
/* What was found out about the Redis that it is connected to, and where that is. */
const epp_probe_t *epp_admin_probe(const epp_admin_t *admin, const char **address);
/* A copy of that, with what only a tool may ask: whether Redis takes changes, and from whom. */
void epp_admin_examine(epp_admin_t *admin, epp_probe_t *report);
/* Runs a transaction. What its handler was given stays valid until the next call on "admin". */
epp_result_t epp_admin_run(epp_admin_t *admin, epp_handler_pt handler, void *data);
/* Has "watcher" told of each entry that the operator's commits add to the journal. */
void epp_admin_watch(epp_admin_t *admin, epp_watcher_pt watcher, void *data);
/* Why the last call on "admin" failed. */
const char *epp_admin_error(const epp_admin_t *admin);

/* Settings, here and below, are "key=value" words that end with a NULL. */
epp_result_t epp_admin_init(epp_admin_t *admin, bool sandbox, const char *const *settings);

/* Moves a sandbox's clock, as by "31d", and does all that falls due. "progress" may be NULL. */
epp_result_t epp_admin_advance_clock(epp_admin_t *admin, const char *duration,
                                     epp_progress_pt progress);

/* Raises an older format and builds its indexes, while others may write. It can be repeated. */
epp_result_t epp_admin_migrate(epp_admin_t *admin, epp_progress_pt progress, size_t *objects);
/* Follows epp_zone_add(): lists the hosts that are older than the zone under its domains. */
epp_result_t epp_admin_adopt_hosts(epp_admin_t *admin, epp_progress_pt progress);
/* Inside a handler: what a migration has yet to do, or NULL. */
const char *epp_migration_waiting(const epp_txn_t *txn);

/* ---- Looking at all that is stored ---- */

typedef struct {
    const char *kind, *roid;
    const Epp__Object *record; /* brought up to now, with the names of its hosts filled in */
    const char **statuses;     /* with those that are worked out; ends with a NULL */
    const char **grace;        /* likewise, RFC 3915 */
} epp_view_t;

typedef void (*epp_view_pt)(const epp_view_t *view, void *data);

/* Visits each "domain", "host", … once, in no order, without stalling Redis. */
epp_result_t epp_admin_each(epp_admin_t *admin, const char *kind, epp_view_pt visit, void *data);

/* Likewise each object that waits for review, the oldest first. */
epp_result_t epp_admin_each_review(epp_admin_t *admin, epp_view_pt visit, void *data);

/* A pool, at level 0, or a network. */
typedef struct {
    const char *range, *type, *roid, *organization, *sponsor;
    unsigned level;
    size_t children;
    double used; /* the share of its addresses that they take */
} epp_branch_t;

typedef void (*epp_branch_pt)(const epp_branch_t *branch, void *data);

/* Visits those that overlap a range, or all for NULL, by address and each after its parent. */
epp_result_t epp_admin_network_tree(epp_admin_t *admin, const char *within, epp_branch_pt visit,
                                    void *data);

/* Takes the next part of a master file, with that many delegations in it; false ends the export. */
typedef bool (*epp_zone_sink_pt)(epp_bytes_t text, size_t delegations, void *data);

epp_result_t epp_admin_export_zone(epp_admin_t *admin, const char *name, epp_zone_sink_pt sink,
                                   void *data);

typedef struct {
    void (*report)(const char *key, const char *problem, void *data);
    void *data;
    epp_progress_pt progress;
    size_t records, problems;
    size_t unsettled; /* counts that others changed too fast for a verdict */
} epp_verifier_t;

/* Checks all that is stored, while others may write. It succeeds also if it finds problems. */
epp_result_t epp_admin_verify(epp_admin_t *admin, epp_verifier_t *verifier);

/* ---- History, the oldest first ---- */

/* A date (its last second for "end"), a time, or a duration such as "7d" before now. */
epp_result_t epp_admin_parse_time(epp_admin_t *admin, const char *text, bool end, int64_t *time);

typedef struct {
    char id[48]; /* of an entry; empty before the first */
} epp_position_t;

/* "record" is NULL if it is damaged. False leaves it unread, and ends the reading. */
typedef bool (*epp_history_pt)(const char *id, const void *record, void *data);

/* Visits each JournalEntry that has come after "at", and moves that on. */
epp_result_t epp_admin_journal(epp_admin_t *admin, epp_position_t *at, epp_history_pt visit,
                               void *data);
/* Drops the entries up to and with "last", and adds one that says so. */
epp_result_t epp_admin_trim_journal(epp_admin_t *admin, const epp_position_t *last,
                                    const char *note);
/* Visits each RestoreReport of a name, whether or not the domain still exists. */
epp_result_t epp_admin_restore_reports(epp_admin_t *admin, const char *domain, epp_history_pt visit,
                                       void *data);

#define EPP_NAME_SIZE 256

typedef struct {
    const char *kind, *object, *registrar; /* NULL for any */
    char dns_name[EPP_NAME_SIZE];          /* private */
} epp_filter_t;

/* A handler that prepares a filter, and refuses one that no change could ever pass. */
epp_result_t epp_filter_check(epp_txn_t *txn, void *data);
bool epp_filter_takes(const epp_filter_t *filter, const Epp__JournalEntry *entry,
                      const Epp__Change *change);

typedef struct {
    int64_t time;
    const char *operation, *object, *svtrid, *amount, *balance;
} epp_statement_line_t;

typedef struct {
    const char *registrar;
    int64_t since, until; /* both included; INT64_MAX is now */
    char currency[4];     /* filled in before the first line */
} epp_statement_t;

typedef void (*epp_statement_pt)(const epp_statement_line_t *line, void *data);

/* Gives the opening balance, each booking, and the closing balance. */
epp_result_t epp_admin_statement(epp_admin_t *admin, epp_statement_t *statement,
                                 epp_statement_pt visit, void *data);

/* ---- Reserved and premium names ---- */

typedef enum {
    EPP_RESERVED,
    EPP_PREMIUM
} epp_list_type_t;

/* Replaces a zone's list with a file's names, all or none; or removes it, for NULL. */
epp_result_t epp_admin_set_list(epp_admin_t *admin, epp_list_type_t type, const char *zone,
                                const epp_bytes_t *file, const epp_observer_t *observer,
                                size_t *size);

typedef struct {
    const char *name, *create, *renew, *transfer; /* a reserved name's prices are NULL */
} epp_listing_view_t;

typedef void (*epp_listing_pt)(const epp_listing_view_t *view, void *data);

epp_result_t epp_admin_each_listing(epp_admin_t *admin, epp_list_type_t type, const char *zone,
                                    epp_listing_pt visit, void *data);

/* ---- The keys that seal secrets ---- */

/* Writes a key file with one new key. It never overwrites a file. */
bool epp_keyring_generate(const char *path, char *error);
/* Adds a new key to a key file. */
bool epp_keyring_extend(const char *path, uint32_t *key, char *error);
/* The id of the i-th key; false after the last. */
bool epp_keyring_at(const epp_keyring_t *keyring, size_t i, uint32_t *key);
/* Where a line can be read as two keys, makes this one the one that epp_keyring_at() gives. */
void epp_keyring_prefer(epp_keyring_t *keyring, uint32_t key);
/* Seals every secret with the current key, while others may write. */
epp_result_t epp_admin_reseal(epp_admin_t *admin, epp_progress_pt progress, size_t *resealed);

/* ---- Dumps ---- */

/* Returns NULL, or why the dump must end. */
typedef const char *(*epp_line_pt)(const Epp__Line *line, void *data);

/* The repository at one instant, while others may write. A dump that fails has no last line. */
epp_result_t epp_admin_dump(epp_admin_t *admin, epp_line_pt sink, void *data);

typedef struct epp_load_s epp_load_t;

typedef struct {
    epp_observer_t observer;
    epp_progress_pt progress;
    bool (*validate)(epp_bytes_t frame, char *error); /* by the schemas */
} epp_load_options_t;

epp_load_t *epp_load_create(epp_repository_t *repository, const epp_load_options_t *options);
void epp_load_free(epp_load_t *load);
/* NULL stands for a line that could not be read. False if there is no use in going on. */
bool epp_load_add(epp_load_t *load, size_t number, const Epp__Line *line);
/* Call once, after the last line. Returns the number of faults. */
size_t epp_load_check(epp_load_t *load);

/* What is overdue for one registrar, and happens as soon as the repository is served. */
typedef struct {
    const char *registrar, *cost, *currency;
    size_t renewals, deletions, purges, transfers;
} epp_forecast_t;

typedef void (*epp_forecast_pt)(const epp_forecast_t *forecast, void *data);

/* For a load without faults. False when memory is short. */
bool epp_load_forecast(epp_load_t *load, epp_forecast_pt visit, void *data);
/* Makes the repository, which must not exist, from a load without faults. */
epp_result_t epp_admin_load(epp_admin_t *admin, epp_load_t *load);
/* Likewise, but it first removes all that Redis has of the repository. */
epp_result_t epp_admin_replace(epp_admin_t *admin, epp_load_t *load);
epp_result_t epp_admin_discard_load(epp_admin_t *admin);

/* ---- What the operator does, inside a handler ---- */

/* Returns from a handler unless the call succeeded. */
#define EPP_TRY(call) \
    do { \
        epp_result_t tried = (call); \
        if (!epp_succeeded(tried)) { \
            return tried; \
        } \
    } while (0)

/* Likewise, but it notes EPP_AGAIN in "result" and goes on, so that one trip serves a loop. */
#define EPP_GATHER(result, call) \
    do { \
        epp_result_t gathered = (call); \
        if (gathered == EPP_AGAIN) { \
            (result) = gathered; \
        } else if (!epp_succeeded(gathered)) { \
            return gathered; \
        } \
    } while (0)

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

/* By the repository's clock. */
int64_t epp_txn_now(const epp_txn_t *txn);
const Epp__Config *epp_config_record(const epp_txn_t *txn);
/* A stored amount, as in "10.00". */
const char *epp_amount_text(epp_txn_t *txn, int64_t amount);
epp_result_t epp_repository_set(epp_txn_t *txn, const char *const *settings);
/* "id" is 8 hexadecimal digits. */
epp_result_t epp_key_use(epp_txn_t *txn, const char *id);
epp_result_t epp_zone_add(epp_txn_t *txn, const char *name, const char *const *settings);
epp_result_t epp_zone_set(epp_txn_t *txn, const char *name, const char *const *settings);
epp_result_t epp_zone_get(epp_txn_t *txn, const char *name, const Epp__Zone **zone);
/* A range such as "10.0.0.0/8" or "10.0.0.0-10.2.255.255". */
epp_result_t epp_pool_add(epp_txn_t *txn, const char *text);
epp_result_t epp_pool_remove(epp_txn_t *txn, const char *text);

epp_result_t epp_registrar_add(epp_txn_t *txn, const char *id, const char *const *settings);
epp_result_t epp_registrar_set(epp_txn_t *txn, const char *id, const char *const *settings);
epp_result_t epp_registrar_set_password(epp_txn_t *txn, const char *id, const char *password);
epp_result_t epp_registrar_set_certificate(epp_txn_t *txn, const char *id,
                                           const unsigned char *fingerprint, bool accepted);
epp_result_t epp_registrar_suspend(epp_txn_t *txn, const char *id, bool suspended);
/* An amount such as "100.00"; a negative one is a withdrawal. */
epp_result_t epp_registrar_deposit(epp_txn_t *txn, const char *id, const char *amount,
                                   const char *note);
/* To one registrar, or to all for NULL. */
epp_result_t epp_registrar_tell(epp_txn_t *txn, const char *id, const char *text);
/* Ends with a NULL. */
epp_result_t epp_registrar_ids(epp_txn_t *txn, const char ***ids);

typedef struct {
    const Epp__Registrar *record;
    const char *balance;
    int64_t sessions, messages;
} epp_registrar_view_t;

epp_result_t epp_registrar_view(epp_txn_t *txn, const char *id, epp_registrar_view_t *view);

epp_result_t epp_object_view(epp_txn_t *txn, const char *kind, const char *name, epp_view_t *view);

/* A server status. A reason may be empty, here and below. */
epp_result_t epp_object_set_status(epp_txn_t *txn, const char *kind, const char *name,
                                   const char *status, bool present, const char *reason);
epp_result_t epp_review_decide(epp_txn_t *txn, const char *kind, const char *name, bool approved,
                               const char *reason);
/* What a held transform asks for, without its secrets. NULL for a create: that is the object. */
epp_result_t epp_review_request(epp_txn_t *txn, const char *kind, const char *name,
                                const Epp__Request **request);

/* "registrar" and "lifetime" may be empty. It makes the secret if *secret is NULL. */
epp_result_t epp_token_issue(epp_txn_t *txn, const char *name, const char *registrar,
                             const char *lifetime, const char **secret);
epp_result_t epp_token_get(epp_txn_t *txn, const char *name, const Epp__Token **token);
epp_result_t epp_token_revoke(epp_txn_t *txn, const char *name);

/* ---- Names as they are typed ---- */

/* Folds case, drops a final dot, and makes A-labels by UTS 46. The error reads "is not …". */
bool epp_name_to_ascii(const char *typed, char name[EPP_NAME_SIZE], char *error);
/* Whether the names of a kind, such as "host" or "zone", are such names. */
bool epp_kind_is_in_dns(const char *kind);

/* ---- Files. A NULL path is standard input. The caller frees what is read. ---- */

#define EPP_LINE_MAX 65536
#define EPP_SMALL_FILE ((size_t) 1 << 20)
#define EPP_DECODED_SIZE(len) ((len) + (len) / 2 + 1)

/* Ends with a NUL. NULL, and why, also beyond "max" bytes, or EPP_LINE_MAX in one of its lines. */
char *epp_file_read(const char *path, size_t max, bool has_lines, size_t *len, char *error);
/*
 * Turns UTF-16 and UTF-32 that have a byte-order mark into UTF-8, drops the mark, and ends lines
 * with \n. Returns 0, or the line at which it proves to be no text.
 */
size_t epp_file_decode(epp_bytes_t file, char *text);
/* Both of those. */
char *epp_file_text(const char *path, size_t max, char *error);
/* The first line as it stands. *doubt is NULL, or why it may not be meant so: "is in quotes". */
char *epp_file_secret(const char *path, const char **doubt, char *error);

/* These two cut the text. White space includes no-break spaces and the like. */
char *epp_line_trim(char *text);
/* Takes off white space, quotes and a # comment. Returns what is wrong, or NULL. */
const char *epp_line_value(char *text, const char **value);

/* ---- Times ---- */

#define EPP_TIME_SIZE 21

/* As "2001-02-03T04:05:06Z". Returns "text". */
char *epp_time_format(int64_t time, char *text);
/* XML Schema's dateTime, or its date, which gives that day's start in UTC whatever its zone. */
bool epp_time_parse(const char *text, int64_t *time);

#endif
