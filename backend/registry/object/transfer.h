/* Transfers (RFC 5730 2.9.2.4 and 2.9.3.4), for every kind that has them. */

#ifndef EPP_TRANSFER_H
#define EPP_TRANSFER_H

#include "object/kind.h"

bool epp_transfer_is_pending(const epp_object_t *object);
/* Any of the five operations, as request->op says. */
epp_result_t epp_transfer(epp_txn_t *txn, const epp_request_t *request, epp_object_t **object);
/* Ends a pending transfer as of its deadline. */
epp_result_t epp_transfer_time_out(epp_txn_t *txn, epp_object_t *object);

#endif
