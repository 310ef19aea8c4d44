/*
 * Counting what happens to domains. A report adds up the counters and all that the records show by
 * themselves: who has sponsored each since when, and its grace periods. So a fact reaches a counter
 * only as it leaves the record, a create writes none, and a domain that was loaded needs none.
 */

#ifndef EPP_DOMAIN_TALLY_H
#define EPP_DOMAIN_TALLY_H

#include "store/txn.h"

/* What a month has added to a registrar's domains. The other counters are ICANN's columns. */
#define EPP_TALLY_DOMAINS "domains"
#define EPP_TALLY_MAX_YEARS 10

const char *epp_domain_zone_name(const epp_object_t *object);

/* Counts all that a record shows, once for a "sign" of 1, or back for -1. */
void epp_domain_tally_shown(epp_txn_t *txn, const epp_object_t *object, int sign);
/* The kind's hook. */
void epp_domain_tally(epp_txn_t *txn, const epp_object_t *before, const epp_object_t *after,
                      bool gone);

/* A period may begin and end between two saves, and a record does not say why one has gone. */
void epp_domain_tally_begun(epp_txn_t *txn, const epp_object_t *object, const epp_grace_t *grace);
void epp_domain_tally_undone(epp_txn_t *txn, const epp_object_t *object, const epp_grace_t *grace);

#endif
