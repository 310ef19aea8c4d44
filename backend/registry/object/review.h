/* Offline review (section 3.3 of RFC 5731, 5732 and 5733). */

#ifndef EPP_REVIEW_H
#define EPP_REVIEW_H

#include "registry/kind.h"

bool epp_review_is_wanted(const epp_txn_t *txn, const epp_object_t *object, epp_verb_t verb);
/* Of a request that has passed its rules, keeps only the charge and the request itself: 1001. */
epp_result_t epp_review_hold(epp_txn_t *txn, const epp_request_t *request, epp_object_t **object);

#endif
