/*
 * The counters behind the reports: a small hash for each month, zone and registrar, whose fields
 * are named as ICANN's columns. Those under EPP_KEY_TALLY change in the commit of what they count;
 * those under EPP_KEY_ACTIVITY follow later (serve/activity.c).
 */

#ifndef EPP_TALLY_H
#define EPP_TALLY_H

#include "store/txn.h"

#define EPP_MONTH_SIZE 8

/* As "2001-02". Returns "text". */
char *epp_month_format(int64_t time, char *text);
int64_t epp_month_start(int64_t time);

/* Not in a repository of format 1: the release that made it would refuse to dump the keys. */
bool epp_tally_is_kept(const epp_config_t *config);
/* "PREFIX:MONTH:ZONE:REGISTRAR". An empty zone stands for all, and an empty registrar for any. */
const char *epp_tally_key(epp_arena_t *arena, const char *prefix, const char *month,
                          const char *zone, const char *registrar);
/* Counts something in the month of "when". All from before counting began goes into one month. */
void epp_tally_add(epp_txn_t *txn, const char *zone, const char *registrar, int64_t when,
                   const char *counter, int64_t delta);

#endif
