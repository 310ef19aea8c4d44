/* The texts of the result codes (RFC 5730 section 3). */

#ifndef EPP_RESULT_H
#define EPP_RESULT_H

#include "core/public.h"

const char *epp_result_text(epp_result_t code);
/* Whether the server closes the connection after this response. */
bool epp_result_closes(epp_result_t code);

#endif
