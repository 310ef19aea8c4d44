/* What every DS record has in common (RFC 4034 section 5), whoever's it is. */

#ifndef EPP_DS_H
#define EPP_DS_H

#include "epp.h"

#define EPP_MAX_DIGEST 64 /* bytes */

/* In bytes; 0 for a type that IANA has not assigned. */
size_t epp_digest_size(uint32_t type);
/* A name server refuses a whole zone for one digest that is not as long as its type says. */
bool epp_digest_fits(uint32_t type, size_t size);

#endif
