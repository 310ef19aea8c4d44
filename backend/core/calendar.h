/* Dates and durations. A time is a count of seconds since 1970, in UTC. */

#ifndef EPP_CALENDAR_H
#define EPP_CALENDAR_H

#include "core/public.h"

#define EPP_HOUR INT64_C(3600)
#define EPP_DAY INT64_C(86400)
#define EPP_YEAR_MONTHS 12

/* A day that the new month lacks becomes its last: 29 February plus a year is 28 February. */
int64_t epp_time_add_months(int64_t time, int64_t months);
/* The fewest months that take "from" to "to" or beyond. */
uint32_t epp_months_between(int64_t from, int64_t to);
/* "90s", "15m", "12h", "31d", "2w" or "1y" (365 days); "0" needs no unit. */
bool epp_duration_parse(const char *text, int64_t *seconds);
/* "6m" or "10y". */
bool epp_period_parse(const char *text, int64_t *months);

#endif
