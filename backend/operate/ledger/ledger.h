/*
 * A ledger is a stream, whose start may have been archived. A record then carries the sum of that
 * part, and counts for it from one commit on, however long the entries take to go. Readers get it
 * as a first entry. A dump has it so, and a load stores it so.
 */

#ifndef EPP_LEDGER_H
#define EPP_LEDGER_H

#include "operate/link/stream.h"

#define EPP_BROUGHT_FORWARD "brought-forward" /* the operation of that first entry */
#define EPP_TALLY_REVENUE "archived-revenue"  /* a counter of the reports */

typedef struct {
    const char *registrar;

    /* One snapshot. */
    epp_position_t through, end;
    int64_t carried, carried_at;

    bool overtaken; /* an archive came between the snapshot and the end of the reading */
} epp_ledger_t;

/* A handler, which takes the snapshot. */
epp_result_t epp_ledger_open(epp_txn_t *txn, void *ledger);
bool epp_ledger_is_empty(const epp_ledger_t *ledger);
/* Visits the entries of the snapshot. If it was overtaken, it fails after some of them. */
epp_result_t epp_ledger_read(epp_admin_t *admin, epp_ledger_t *ledger, epp_entry_pt visit,
                             void *data);

bool epp_booking_is_carried(const Epp__LedgerEntry *entry);
/* The zone whose revenue it changes; NULL if it is no charge or refund for a domain. */
const char *epp_booking_zone(const Epp__LedgerEntry *entry);
/* In the arena. Without an entry, it has only the balance. */
epp_statement_line_t epp_booking_line(epp_arena_t *arena, const Epp__LedgerEntry *entry,
                                      int64_t balance, int decimals);
epp_result_t epp_booking_damaged(epp_admin_t *admin, const char *registrar, const char *id);

#endif
