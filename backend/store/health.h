/* Whether a Redis is fit to hold a registry. Each takes a reply, and adds to a probe's findings. */

#ifndef EPP_HEALTH_H
#define EPP_HEALTH_H

#include <hiredis/hiredis.h>

#include "core/text.h"
#include "store/public.h"

/* The first error also becomes the probe's own. */
void epp_health_note(epp_probe_t *probe, const char *check, epp_severity_t severity,
                     const char *format, ...) EPP_PRINTF(4);

void epp_health_info(epp_probe_t *probe, const char *info);
/* What permits.lua returned. */
void epp_health_permits(epp_probe_t *probe, const char *denied);
/* The last reply to ACL DRYRUN, for a command: the first that was not OK, if there was one. */
void epp_health_replay(epp_probe_t *probe, const char *command, const redisReply *reply);
/* The reply to CONFIG GET, which may be an error. */
void epp_health_fsync(epp_probe_t *probe, const redisReply *reply);

#endif
