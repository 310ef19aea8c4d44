/* The keys of the reports' counters. */

#include "registry/tally.h"

#include <time.h>

#include "core/calendar.h"

char *
epp_month_format(int64_t time, char *text)
{
    char date[EPP_TIME_SIZE];

    memcpy(text, epp_time_format(time, date), EPP_MONTH_SIZE - 1);
    text[EPP_MONTH_SIZE - 1] = '\0';

    return text;
}

int64_t
epp_month_start(int64_t time)
{
    struct tm tm;

    gmtime_r(&(time_t){time}, &tm);

    return (time / EPP_DAY - tm.tm_mday + 1) * EPP_DAY;
}

bool
epp_tally_is_kept(const epp_config_t *config)
{
    return config != NULL && config->record->format > 1 && config->record->counted_from_at != 0;
}

const char *
epp_tally_key(epp_arena_t *arena, const char *prefix, const char *month, const char *zone,
              const char *registrar)
{
    char *key = epp_alloc(arena, strlen(prefix) + strlen(month) + strlen(zone) + strlen(registrar)
                                     + sizeof("::"));

    stpcpy(stpcpy(stpcpy(stpcpy(stpcpy(stpcpy(key, prefix), month), ":"), zone), ":"), registrar);

    return key;
}

void
epp_tally_add(epp_txn_t *txn, const char *zone, const char *registrar, int64_t when,
              const char *counter, int64_t delta)
{
    char month[EPP_MONTH_SIZE];

    if (!epp_tally_is_kept(txn->config)) {
        return;
    }

    int64_t before = epp_month_start(txn->config->record->counted_from_at) - 1;

    epp_month_format(when > before ? when : before, month);
    epp_txn_count(txn, epp_tally_key(txn->pool, EPP_KEY_TALLY, month, zone, registrar), counter,
                  delta);
}
