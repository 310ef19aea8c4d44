/* The operator's keys, and sealing with them (RFC 5731 section 7). */

#ifndef EPP_KEYRING_H
#define EPP_KEYRING_H

#include "store/txn.h"

#define EPP_MAX_KEYS 16

bool epp_keyring_has(const epp_keyring_t *keyring, uint32_t key);
/* The id of the first key in the file. */
uint32_t epp_keyring_first(const epp_keyring_t *keyring);

/* Seals with the repository's current key. Only the same "owner", an object's id, opens it. */
epp_result_t epp_seal(epp_txn_t *txn, const char *owner, epp_bytes_t plain, epp_secret_t **secret);
/* The result ends with a NUL. */
epp_result_t epp_unseal(epp_txn_t *txn, const char *owner, const epp_secret_t *secret,
                        epp_bytes_t *plain);

#endif
