/* libepp for the operator's tools. Everything here blocks, so no worker may call it. */

#ifndef EPP_OPERATE_H
#define EPP_OPERATE_H

#include "dump.pb-c.h"
#include "operate/publish/public.h"
#include "operate/report/public.h"
#include "operate/launch/public.h"
#include "registry/public.h"

/* ---- The operator's connection ---- */

typedef struct epp_admin_s epp_admin_t;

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
/*
 * Follows a change of the zones, or of "delete-unused": lists each host under the domain that it
 * has come to lie under, and starts the time of what is unused.
 */
epp_result_t epp_admin_adopt_hosts(epp_admin_t *admin, epp_progress_pt progress);
/* Inside a handler: what a migration has yet to do, or NULL. */
const char *epp_migration_waiting(const epp_txn_t *txn);

/* ---- Looking at all that is stored ---- */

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

#define EPP_CLOCK_SKEW 3600 /* seconds by which the nodes may put the journal out of order */
#define EPP_ARCHIVE_NOTE " entries to " /* between their number and the path */

typedef struct {
    char id[48]; /* of an entry; empty before the first */
} epp_position_t;

/* "record" is NULL if it is damaged. False leaves it unread, and ends the reading. */
typedef bool (*epp_history_pt)(const char *id, const void *record, void *data);

/* Visits each JournalEntry that has come after "at", and moves that on. */
epp_result_t epp_admin_journal(epp_admin_t *admin, epp_position_t *at, epp_history_pt visit,
                               void *data);
/* Moves "at" on as far as all that lies behind it was surely committed before "time". */
epp_result_t epp_admin_journal_seek(epp_admin_t *admin, int64_t time, epp_position_t *at);
/* Drops the entries up to and with "last", and adds one that says so. */
epp_result_t epp_admin_trim_journal(epp_admin_t *admin, const epp_position_t *last,
                                    const char *note);
/* Visits each RestoreReport of a name, whether or not the domain still exists. */
epp_result_t epp_admin_restore_reports(epp_admin_t *admin, const char *domain, epp_history_pt visit,
                                       void *data);

typedef struct {
    const char *kind, *object, *registrar; /* NULL for any */
    char dns_name[EPP_NAME_SIZE];          /* private */
} epp_filter_t;

/* A handler that prepares a filter, and refuses one that no change could ever pass. */
epp_result_t epp_filter_check(epp_txn_t *txn, void *data);
bool epp_filter_takes(const epp_filter_t *filter, const Epp__JournalEntry *entry,
                      const Epp__Change *change);

/* ---- Reserved and premium names ---- */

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

/* ---- Accounts ---- */

typedef void (*epp_count_pt)(const char *kind, size_t count, void *data);

/* Reports how many objects of each kind a registrar sponsors. It reads them all. */
epp_result_t epp_admin_count_objects(epp_admin_t *admin, const char *registrar,
                                     epp_progress_pt progress, epp_count_pt report, void *data);
/* Each refuses unless it is empty, while others may write. One that was killed must be repeated. */
epp_result_t epp_admin_remove_registrar(epp_admin_t *admin, const char *id,
                                        epp_progress_pt progress);
epp_result_t epp_admin_remove_zone(epp_admin_t *admin, const char *name, epp_progress_pt progress);

typedef void (*epp_message_pt)(int64_t id, const Epp__Message *message, void *data);

/* The oldest first. */
epp_result_t epp_admin_each_message(epp_admin_t *admin, const char *registrar, epp_message_pt visit,
                                    void *data);

/* "state" is "unused", "used" or "expired". */
typedef void (*epp_token_pt)(const Epp__Token *token, const char *state, void *data);

epp_result_t epp_admin_each_token(epp_admin_t *admin, epp_token_pt visit, void *data);

/* ---- The keys that seal secrets ---- */

/* Writes a key file with one new key. It never overwrites a file. */
bool epp_keyring_generate(const char *path, char *error);
/* Adds a new key to a key file. */
bool epp_keyring_extend(const char *path, uint32_t *key, char *error);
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

/* By the repository's clock. */
int64_t epp_txn_now(const epp_txn_t *txn);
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
/* Accepts it and keeps its expiry, unless that is 0; or adds the expiry to one that lacks it. */
epp_result_t epp_registrar_add_certificate(epp_txn_t *txn, const char *id,
                                           const unsigned char *fingerprint, int64_t expires_at);
/* 0 if it is not known. */
int64_t epp_certificate_expiry(const Epp__Registrar *registrar,
                               const ProtobufCBinaryData *fingerprint);
epp_result_t epp_registrar_suspend(epp_txn_t *txn, const char *id, bool suspended);
/* An amount such as "100.00"; a negative one is a withdrawal. */
epp_result_t epp_registrar_deposit(epp_txn_t *txn, const char *id, const char *amount,
                                   const char *note);
/* To one registrar, or to all for NULL. */
epp_result_t epp_registrar_tell(epp_txn_t *txn, const char *id, const char *text);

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

/* Whether the names of a kind, such as "host" or "zone", are such names. */
bool epp_kind_is_in_dns(const char *kind);

#include "operate/ledger/public.h"
#include "operate/orders/public.h"
#include "operate/idn/public.h"
#include "operate/past/public.h"
#include "operate/search/public.h"
#include "operate/escrow/public.h"

#endif
