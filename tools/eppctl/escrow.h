/* What eppctl's two escrow verbs share, with each other and with "load". */

#ifndef CTL_ESCROW_H
#define CTL_ESCROW_H

#include "ctl.h"

/* ---- escrow.c ---- */

/* By the options of those names; *ryde is NULL if neither is given. Returns the exit status. */
int ctl_open_ryde(const ctl_t *ctl, const char *own, const char *peer, bool outgoing,
                  epp_ryde_t **ryde);
json_t *ctl_json_manifest(const epp_manifest_t *manifest);

/* ---- import.c ---- */

int ctl_import(ctl_t *ctl);

/* ---- dump.c ---- */

/* A row for each registrar that something is overdue for. */
json_t *ctl_forecast(epp_load_t *load);
void ctl_show_forecast(ctl_t *ctl, json_t *rows);
/* As --check and --replace say. Returns the exit status. */
int ctl_install(ctl_t *ctl, epp_load_t *load);

#endif
