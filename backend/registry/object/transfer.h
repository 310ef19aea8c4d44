/* Transfers (RFC 5730 2.9.2.4 and 2.9.3.4), for every kind that has them. */

#ifndef EPP_TRANSFER_H
#define EPP_TRANSFER_H

#include "registry/kind.h"

/* Any of the five operations, as request->op says. */
epp_result_t epp_transfer(epp_txn_t *txn, const epp_request_t *request, epp_object_t **object);
/* Ends a pending transfer in that state, refunds it unless it is approved, and tells both sides. */
epp_result_t epp_transfer_settle(epp_txn_t *txn, epp_object_t *object, const char *state,
                                 bool approved, int64_t when);
/* "due_at" is 0 unless time did it. */
void epp_transfer_journal(epp_txn_t *txn, const epp_object_t *object, int64_t due_at);
/* Ends a pending transfer as of its deadline. */
epp_result_t epp_transfer_time_out(epp_txn_t *txn, epp_object_t *object);

#endif
