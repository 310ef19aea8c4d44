/* RFC 9038: what a session cannot read goes into <extValue>. For messages, poll/ sees to that. */

#ifndef EPP_UNHANDLED_H
#define EPP_UNHANDLED_H

#include "registry/extension.h"

extern const epp_extension_t epp_unhandled_extension;

#endif
