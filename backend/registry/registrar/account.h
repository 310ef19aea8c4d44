/* A registrar's money. Each change of a balance has its line in the ledger, in the same commit. */

#ifndef EPP_ACCOUNT_H
#define EPP_ACCOUNT_H

#include "store/txn.h"

/* Adds to any registrar's balance. */
void epp_book(epp_txn_t *txn, const char *registrar, int64_t amount, const char *operation,
              const char *object);
/* Takes from any registrar's balance, whatever the limit. */
epp_result_t epp_debit(epp_txn_t *txn, const char *registrar, int64_t amount, const char *operation,
                       const char *object);
/*
 * Charges the client for its request; the commit gives 2104 past its credit limit. Returns what was
 * paid.
 */
int64_t epp_charge(epp_txn_t *txn, int64_t price, const char *operation, const char *object);
/* Has the client agree to, and cover, a price that a later command will book. */
void epp_charge_later(epp_txn_t *txn, int64_t price);
/* Books such a price, whatever the balance has become. */
void epp_charge_as_agreed(epp_txn_t *txn, int64_t price, const char *operation, const char *object);
epp_result_t epp_balance(epp_txn_t *txn, const char *registrar, int64_t *balance);

#endif
