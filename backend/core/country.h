/* Countries. */

#ifndef EPP_COUNTRY_H
#define EPP_COUNTRY_H

#include "core/public.h"

/* ISO 3166-1 alpha-2, in capitals. */
bool epp_country_is_valid(const char *code);

#endif
