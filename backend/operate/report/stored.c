/* Reading the reports' counters. */

#include "operate/report/stored.h"

#include "core/text.h"
#include "registry/tally.h"

bool
epp_month_parse(const char *text, int64_t *start)
{
    char date[EPP_TIME_SIZE], month[EPP_MONTH_SIZE];

    snprintf(date, sizeof(date), "%.*s-01", EPP_MONTH_SIZE, text);

    return epp_time_parse(date, start) && epp_streq(epp_month_format(*start, month), text);
}

bool
epp_figures_is_key(const char *key)
{
    return strncmp(key, EPP_KEY_TALLY, strlen(EPP_KEY_TALLY)) == 0
           || strncmp(key, EPP_KEY_ACTIVITY, strlen(EPP_KEY_ACTIVITY)) == 0;
}

epp_figures_t *
epp_figures_of_key(epp_arena_t *arena, const char *key)
{
    epp_figures_t *figures = epp_record_new(arena, EPP_TYPE(figures));
    char *rest = epp_strdup(arena, strchr(key, ':') + 1);
    int64_t start;

    figures->month = strsep(&rest, ":");
    figures->zone = strsep(&rest, ":");
    figures->registrar = rest;

    return rest != NULL && epp_month_parse(figures->month, &start) ? figures : NULL;
}

epp_result_t
epp_figures_get(epp_txn_t *txn, const char *key, epp_figures_t **figures)
{
    epp_items_t fields;

    EPP_TRY(epp_txn_query(txn, EPP_PEEK, EPP_ARGS("HGETALL", key), &fields));

    if ((*figures = epp_figures_of_key(txn->pool, key)) == NULL) {
        return epp_fault(txn, "the key \"%s\" names no month, zone and registrar", key);
    }

    for (size_t i = 0; i + 1 < fields.n; i += 2) {
        Epp__Figure *figure = epp_new(txn, figure);
        epp_bytes_t value = fields.items[i + 1];
        size_t minus = *value.data == '-';

        figure->name = fields.items[i].data;

        if (!epp_digits_parse(value.data + minus, value.len - minus, &figure->value)) {
            return epp_fault(txn, "\"%s\" in the key \"%s\" is no number", figure->name, key);
        }

        figure->value = minus ? -figure->value : figure->value;
        EPP_PUSH(txn->pool, *figures, counts, figure);
    }

    return EPP_OK;
}

const char *
epp_figures_of_line(epp_txn_t *txn, const Epp__Line *line, const epp_figures_t **figures)
{
    *figures = line->tally != NULL ? line->tally : line->activity;

    return epp_tally_key(txn->pool, line->tally != NULL ? EPP_KEY_TALLY : EPP_KEY_ACTIVITY,
                         (*figures)->month, (*figures)->zone, (*figures)->registrar);
}
