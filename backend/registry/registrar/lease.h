/*
 * Counting a registrar's sessions over all nodes. Each worker publishes its own count with an
 * expiry, and renews it; so the sessions of a worker that was killed free themselves.
 */

#ifndef EPP_LEASE_H
#define EPP_LEASE_H

#include "registry/public.h"
#include "store/txn.h"

/* Takes a place for a new session, or gives 2502. Once committed, call epp_lease_hold(). */
epp_result_t epp_lease_take(epp_txn_t *txn, const epp_client_t *client, epp_lease_t **lease);
void epp_lease_hold(epp_lease_t *lease);
void epp_lease_release(epp_lease_t *lease);
epp_result_t epp_lease_count(epp_txn_t *txn, const char *registrar, int64_t *sessions);

#endif
