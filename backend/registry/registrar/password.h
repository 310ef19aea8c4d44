/*
 * Registrars' passwords, as scrypt hashes. Hashing is slow on purpose, and is safe on any thread.
 */

#ifndef EPP_PASSWORD_H
#define EPP_PASSWORD_H

#include "store/txn.h"

/* RFC 8807 3.2: it stands for a password in the extension, and so can never be one. */
#define EPP_PASSWORD_MARKER "[LOGIN-SECURITY]"
#define EPP_PASSWORD_RULE \
    "A password has 6 to 128 characters, no spaces at its ends or side by side, and is " \
    "not " EPP_PASSWORD_MARKER

bool epp_password_is_valid(const char *password);
/* A new salt at the repository's cost, with room for the hash. Until then it matches nothing. */
Epp__Password *epp_password_new(epp_txn_t *txn, epp_arena_t *arena);
/* Each is false if OpenSSL failed, as it does when memory is short. */
bool epp_password_hash(Epp__Password *stored, const char *password);
bool epp_password_verify(const Epp__Password *stored, const char *password, bool *matches);

#endif
