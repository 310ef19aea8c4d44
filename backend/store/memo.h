/*
 * Texts that rarely change, such as hosts' names by id. A process remembers them under one stamp,
 * which a change to any of them renews. A transaction that fetches the stamp needs no further trip
 * for them, and still sees one snapshot.
 */

#ifndef EPP_MEMO_H
#define EPP_MEMO_H

#include "store/txn.h"

/* Has the stamp fetched. A run that does not call this has no memo. */
void epp_memo_want(epp_txn_t *txn);
/* NULL if it is not known. */
const char *epp_memo_recall(epp_txn_t *txn, const char *id);
/* The text comes from the record with this key, which the run has read. */
void epp_memo_learn(epp_txn_t *txn, const char *id, const char *text, const char *key);
/* For the commit that changes a text. One that adds or removes an id need not call it. */
void epp_memo_outdate(epp_txn_t *txn);

#endif
