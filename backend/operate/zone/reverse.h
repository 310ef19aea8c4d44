/* A reverse zone as a master file. */

#ifndef EPP_ZONE_REVERSE_H
#define EPP_ZONE_REVERSE_H

#include "operate.h"

/* Writes all of the zone but its head. */
epp_result_t epp_reverse_export(epp_admin_t *admin, const char *origin, int64_t ttl,
                                epp_zone_sink_pt sink, void *data);

#endif
