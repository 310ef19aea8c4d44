/* RFC 9154: an authInfo is strong, stored as a hash, and never shown. */

#ifndef EPP_SECURE_AUTHINFO_H
#define EPP_SECURE_AUTHINFO_H

#include "registry/extension.h"

extern const epp_extension_t epp_secure_authinfo_extension;

#endif
