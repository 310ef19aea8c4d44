/* The way of every create, update, renew, delete and restore. No XML comes here. */

#ifndef EPP_TRANSFORM_H
#define EPP_TRANSFORM_H

#include "registry/kind.h"

/* With nothing to add or remove yet. */
epp_request_t *epp_request_new(epp_txn_t *txn, const epp_kind_t *kind, epp_verb_t verb);
/* Whether it asks for no change at all. */
bool epp_request_is_empty(const epp_request_t *request);

/* Carries out a request of txn->client, or holds it for review. Gives the object as it is left. */
epp_result_t epp_transform(epp_txn_t *txn, const epp_request_t *request, epp_object_t **object);

#endif
