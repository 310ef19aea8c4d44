/* What the parts of "eppctl verify" share. */

#ifndef EPP_VERIFY_H
#define EPP_VERIFY_H

#include "operate/link/stream.h"
#include "registry/object/footprint.h"
#include "operate/verify/slots.h"

/* How much of a mark the records ask for. */
typedef struct {
    uint64_t hash;
    int64_t score;
    int32_t count;
    bool met; /* in an index, or among the suspects */
    bool suspected;
    bool sought; /* what it links to has been looked for */
} epp_tally_t;

/* A count, and the score in a sorted set. */
typedef struct {
    int64_t count, score;
} epp_weight_t;

/* Only a mark that does not come out is kept with its name. */
typedef struct {
    epp_mark_type_t type;
    const char *key, *member;
    const epp_tally_t *tally;
    epp_weight_t stored;

    epp_weight_t excess; /* when it was last compared */
    bool wavers;
} epp_suspect_t;

typedef struct {
    epp_admin_t *admin;
    epp_verifier_t *verifier;
    epp_arena_t arena;

    epp_slots_t tallies;   /* every mark that a record has or an index holds */
    epp_slots_t owners;    /* each record's marks, as they were last read */
    epp_buffer_t suspects; /* of epp_suspect_t * */
    epp_map_t indexes;     /* a key, or its prefix up to a colon -> the type of its marks */
    epp_map_t registrars;  /* those that were found to exist */
    epp_stream_t journal;
    bool indexed;    /* a migration has nothing left to build */
    bool has_missed; /* something that is linked to */
} epp_audit_t;

/* The keys of a batch, which a handler works on. */
typedef struct {
    epp_audit_t *audit;
    const char *const *keys;
    size_t n;

    /* For each key, from the handler's last run. */
    epp_footprint_t *footprints;
    epp_names_t *faults;
} epp_audit_batch_t;

/* ---- report.c ---- */

void epp_audit_report(epp_audit_t *audit, const char *key, const char *format, ...) EPP_PRINTF(3);
/* What follows the prefix; NULL if the key does not start with it. */
const char *epp_key_after(const char *key, const char *prefix);

/* ---- records.c: objects and registrars ---- */

typedef epp_result_t (*epp_audit_step_pt)(epp_audit_t *audit, const char *const *keys, size_t n);

bool epp_audit_is_record(const char *key);
/* Takes the marks of all records into the tallies, and reports what is wrong with each in itself.
 */
epp_result_t epp_audit_records(epp_audit_t *audit);
/* Only takes the marks of these. */
epp_result_t epp_audit_reread(epp_audit_t *audit, const char *const *keys, size_t n);
/* Only makes suspects of those of their marks that no index has. */
epp_result_t epp_audit_name_lacking(epp_audit_t *audit, const char *const *keys, size_t n);
/* Hands all records to one of those three, in batches. */
epp_result_t epp_audit_scan(epp_audit_t *audit, const char *what, epp_audit_step_pt step);

/* ---- links.c ---- */

/* Whether all that the records of the batch link to exists. It ends their transaction. */
epp_result_t epp_audit_seek_linked(const epp_audit_batch_t *batch, bool *found);
/* A fault for the first that does not. */
epp_result_t epp_audit_links(epp_txn_t *txn, const epp_footprint_t *footprint);

/* ---- tally.c: the marks of the records against the indexes ---- */

void epp_tally_begin(epp_audit_t *audit);
epp_tally_t *epp_tally_of(epp_audit_t *audit, const epp_mark_t *mark);
/* True only the first time that it is asked about a record. */
bool epp_tally_is_new(epp_audit_t *audit, const char *key);
/* In place of the marks that the record had before. */
void epp_tally_record(epp_audit_t *audit, const char *key, const epp_footprint_t *footprint);
/* Takes in what is stored under those of the keys that are indexes. */
epp_result_t epp_tally_indexes(epp_audit_t *audit, const char *const *keys, size_t n);
/* Whether one of the first n tallies is of a mark that no index had. */
bool epp_tally_any_lacking(const epp_audit_t *audit, uint32_t n);
void epp_tally_name_lacking(epp_audit_t *audit, const epp_footprint_t *footprint);
/* How far what is stored lies above what the records ask for. */
epp_weight_t epp_tally_excess(const epp_tally_t *tally, epp_weight_t stored);
/* Reads suspect->stored again. */
epp_result_t epp_tally_fetch(epp_txn_t *txn, epp_suspect_t *suspect);

/* ---- suspects.c ---- */

/* Reports each tally that does not come out, unless a change meanwhile explains it. */
epp_result_t epp_audit_suspects(epp_audit_t *audit);

/* ---- idn.c ---- */

epp_result_t epp_audit_idn_tables(epp_audit_t *audit);

/* ---- accounts.c ---- */

/* Checks the key if it is a queue, a ledger or the balances. */
epp_result_t epp_audit_account_key(epp_audit_t *audit, const char *key);

#endif
