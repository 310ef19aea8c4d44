/* What the files of WHOIS share (RFC 3912). */

#ifndef EPP_WHOIS_H
#define EPP_WHOIS_H

#include "serve/lookup/lookup.h"

epp_bytes_t epp_whois_render(epp_txn_t *txn, const epp_lookup_t *lookup, const char *why);

#endif
