/* Reading a stream (the journal, a ledger, reports) in batches, over the operator's connection. */

#ifndef EPP_STREAM_H
#define EPP_STREAM_H

#include "operate/link/admin.h"

/* "record" is NULL if the entry is damaged. A failure ends the reading. */
typedef epp_result_t (*epp_entry_pt)(epp_admin_t *admin, const char *id, const void *record,
                                     void *data);

typedef struct {
    const char *key;
    epp_record_type_t type;
    epp_entry_pt visit;
    void *data;
    epp_position_t at; /* the last entry that was visited with success */
} epp_stream_t;

/* The position of its newest entry, in the transaction's snapshot. */
epp_result_t epp_stream_end(epp_txn_t *txn, const char *key, epp_position_t *end);
/*
 * Visits what comes after stream->at, up to and with "end"; for NULL, up to the newest entry now.
 */
epp_result_t epp_stream_read(epp_admin_t *admin, epp_stream_t *stream, const epp_position_t *end);

#endif
