/* Whether a Redis is fit to hold a registry. Each takes a reply, and adds to a probe's findings. */

#ifndef EPP_HEALTH_H
#define EPP_HEALTH_H

#include <hiredis/hiredis.h>

#include "epp.h"

void epp_health_info(epp_probe_t *probe, const char *info);
/* What permits.lua returned. */
void epp_health_permits(epp_probe_t *probe, const char *denied);
/* The reply to CONFIG GET appendfsync, which may be an error. */
void epp_health_fsync(epp_probe_t *probe, const redisReply *reply);

#endif
