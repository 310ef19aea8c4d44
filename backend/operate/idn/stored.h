/* What must hold of stored tables and indexes: for a change of tables, a load and "verify". */

#ifndef EPP_IDN_STORED_H
#define EPP_IDN_STORED_H

#include "extensions/idn/idn.h"

/* 2005 or 2306 for one that a zone cannot have as one of "n_tables". */
epp_result_t epp_idn_check_table(epp_txn_t *txn, const epp_idn_table_t *table, size_t n_tables);
/* A fault unless its rules are stored, and are what their id says. */
epp_result_t epp_idn_check_rules(epp_txn_t *txn, const char *id);
/* As epp_idn_assign(), and says whether that changed the domain. */
epp_result_t epp_idn_reassign(epp_txn_t *txn, epp_object_t *object, bool *changed);
/* A fault for a domain whose table or index labels are not what its zone's tables give. */
epp_result_t epp_idn_check_domain(epp_txn_t *txn, const epp_object_t *object);

#endif
