/* What the parts of "eppctl verify" share. */

#ifndef EPP_VERIFY_H
#define EPP_VERIFY_H

#include "operate/link/stream.h"
#include "registry/object/footprint.h"

typedef struct {
    epp_admin_t *admin;
    epp_verifier_t *verifier;
    epp_arena_t arena;

    epp_map_t tallies; /* every mark that a record has or an index holds */
    epp_map_t owners;  /* a record's key -> its marks, as they were last read */
    epp_map_t indexes; /* a key, or its prefix up to a colon -> the type of its marks */
    epp_stream_t journal;
    bool indexed; /* a migration has nothing left to build */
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

bool epp_audit_is_record(const char *key);
/* Takes their marks into the tallies, and reports what is wrong with each in itself. */
epp_result_t epp_audit_records(epp_audit_t *audit, const char *const *keys, size_t n);
/* Only takes their marks. */
epp_result_t epp_audit_reread(epp_audit_t *audit, const char *const *keys, size_t n);

/* ---- tally.c: the marks of the records against the indexes ---- */

void epp_tally_begin(epp_audit_t *audit);
/* In place of the marks that the record had before. */
void epp_tally_record(epp_audit_t *audit, const char *key, const epp_footprint_t *footprint);
/* Takes in what is stored under those of the keys that are indexes. */
epp_result_t epp_tally_indexes(epp_audit_t *audit, const char *const *keys, size_t n);

/* A count, and the sum of the scores in a sorted set. */
typedef struct {
    int64_t count, score;
} epp_weight_t;

typedef struct {
    epp_mark_type_t type;
    const char *key, *member;
    epp_weight_t expected, stored;
} epp_tally_t;

/* Reads tally->stored again. */
epp_result_t epp_tally_fetch(epp_txn_t *txn, epp_tally_t *tally);

/* ---- suspects.c ---- */

/* Reports each tally that does not come out, unless a change meanwhile explains it. */
epp_result_t epp_audit_suspects(epp_audit_t *audit);

/* ---- idn.c ---- */

epp_result_t epp_audit_idn_tables(epp_audit_t *audit);

/* ---- accounts.c ---- */

/* Checks the key if it is a queue, a ledger or the balances. */
epp_result_t epp_audit_account_key(epp_audit_t *audit, const char *key);

#endif
