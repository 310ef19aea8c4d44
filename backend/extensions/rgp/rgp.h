/* RFC 3915: grace periods on the wire. Their rules are in domain/. */

#ifndef EPP_RGP_H
#define EPP_RGP_H

#include "registry/extension.h"

extern const epp_extension_t epp_rgp_extension;

#endif
