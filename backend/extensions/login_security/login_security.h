/* RFC 8807: long passwords, the user agent, and warnings at login. */

#ifndef EPP_LOGIN_SECURITY_H
#define EPP_LOGIN_SECURITY_H

#include "registry/extension.h"

extern const epp_extension_t epp_login_security_extension;

#endif
