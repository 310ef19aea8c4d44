/* The settings that the head of a zone is made of. */

#ifndef EPP_ZONE_SETTINGS_H
#define EPP_ZONE_SETTINGS_H

#include "registry/ds.h"

/* The e-mail address of the SOA. */
const char *epp_zone_hostmaster(epp_arena_t *arena, const epp_zone_t *zone);
/* The items of its setting "ds", ending with a NULL. */
const char **epp_zone_ds_list(epp_arena_t *arena, const epp_zone_t *zone);
/* Reads one of them. Gives what is wrong with it, or NULL. */
const char *epp_zone_ds_parse(epp_arena_t *arena, const char *text, epp_ds_t *ds);

/* Why no name server would load a zone with these settings; or NULL. */
const char *epp_zone_settings_fault(epp_arena_t *arena, const epp_config_t *config,
                                    const epp_zone_t *zone);

#endif
