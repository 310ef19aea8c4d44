/* RFC 8495: allocation tokens, each of which releases one reserved name, once. */

#ifndef EPP_TOKEN_H
#define EPP_TOKEN_H

#include "registry/extension.h"

extern const epp_extension_t epp_token_extension;

/* Gives a record the salted hash of a secret; 2005 if that could be guessed. */
epp_result_t epp_token_set_secret(epp_txn_t *txn, Epp__Token *token, const char *secret);

#endif
