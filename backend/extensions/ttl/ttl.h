/* RFC 9803: the TTLs of a delegation's records. */

#ifndef EPP_TTL_H
#define EPP_TTL_H

#include "registry/extension.h"

extern const epp_extension_t epp_ttl_extension;

#endif
