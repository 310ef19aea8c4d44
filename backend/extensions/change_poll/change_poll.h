/* RFC 8590: a message about a change says who did what, and shows the object afterwards. */

#ifndef EPP_CHANGE_POLL_H
#define EPP_CHANGE_POLL_H

#include "registry/extension.h"

extern const epp_extension_t epp_change_poll_extension;

#endif
