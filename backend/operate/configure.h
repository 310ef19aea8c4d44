/* Changing a repository's configuration. */

#ifndef EPP_CONFIGURE_H
#define EPP_CONFIGURE_H

#include "operate.h"
#include "store/txn.h"

#define EPP_MAX_CLOCK_OFFSET (INT64_C(86400) * 365 * 1000)

/* A copy to change. */
Epp__Config *epp_config_edit(epp_txn_t *txn);
/* 2306 for a setting that is not valid. */
epp_result_t epp_config_check(epp_txn_t *txn, const Epp__Config *config);
/* Checks it too. */
epp_result_t epp_config_save(epp_txn_t *txn, Epp__Config *config);
/* Makes every worker look again, at the configuration and at its sessions' registrars. */
void epp_config_touch(epp_txn_t *txn);
/* Refuses what an older release, which may still be serving, would not honour. */
epp_result_t epp_require_migrated(epp_txn_t *txn, const char *what);
/* Stores the words among a scope's settings, and notes them in a line of the journal. */
epp_result_t epp_settings_apply(epp_txn_t *txn, epp_scope_t scope, Epp__Settings **stored,
                                const char *const *words, Epp__Change *change);

#endif
