/* How far the name servers are behind. */

#include "registry/lag.h"

#include <inttypes.h>
#include <stdlib.h>
#include <time.h>

#include "core/calendar.h"
#include "core/text.h"
#include "store/txn.h"

#define MEMORY (7 * EPP_DAY) /* after which a silent publisher counts as retired */
#define FIELD_CHARACTERS EPP_LETTERS EPP_DIGITS " _.:%[]-"

static epp_result_t
read_reports(epp_txn_t *txn, epp_items_t *reports)
{
    return epp_txn_query(txn, EPP_PEEK, EPP_ARGS("HGETALL", EPP_KEY_PUBLISHERS), reports);
}

static bool
is_retired(epp_bytes_t as_of)
{
    return strtoll(as_of.data, NULL, 10) < time(NULL) - MEMORY;
}

epp_result_t
epp_lag_report(epp_txn_t *txn, void *data)
{
    const epp_in_step_t *report = data;
    epp_items_t reports;

    /* An older release would not dump a repository that has the key. */
    if (txn->config->record->format < EPP_FORMAT) {
        return epp_refuse(txn, EPP_POLICY_ERROR, NULL, NULL, "that needs \"eppctl migrate\" first");
    }

    EPP_TRY(read_reports(txn, &reports));

    for (size_t i = 0; i + 1 < reports.n; i += 2) {
        if (is_retired(reports.items[i + 1])) {
            epp_txn_write_transient(txn,
                                    EPP_ARGS("HDEL", EPP_KEY_PUBLISHERS, reports.items[i].data));
        }
    }

    epp_txn_write_transient(txn,
                            EPP_ARGS("HSET", EPP_KEY_PUBLISHERS,
                                     epp_format(txn->pool, "%s %s", report->zone, report->server),
                                     epp_format(txn->pool, "%" PRId64, report->as_of)));

    return EPP_OK;
}

static epp_result_t
read_lags(epp_txn_t *txn, void *data)
{
    epp_lags_t *lags = data;
    epp_items_t reports;

    EPP_TRY(read_reports(txn, &reports));
    *lags = (epp_lags_t){.items = epp_alloc(txn->pool, reports.n * sizeof(*lags->items))};

    for (size_t i = 0; i + 1 < reports.n; i += 2) {
        epp_bytes_t field = reports.items[i];
        char *server = epp_strdup(txn->pool, field.data);
        const char *zone = strsep(&server, " ");

        /* They become labels, so they need no escaping and have a bound. */
        if (server != NULL && strspn(field.data, FIELD_CHARACTERS) == field.len
            && field.len <= EPP_LAG_LABELS && !is_retired(reports.items[i + 1])) {
            lags->items[lags->n++] =
                (epp_in_step_t){zone, server, strtoll(reports.items[i + 1].data, NULL, 10)};
        }
    }

    return EPP_OK;
}

epp_txn_t *
epp_lags_begin(epp_repository_t *repository, epp_lags_t *lags)
{
    *lags = (epp_lags_t){0};

    return epp_txn_create(repository, read_lags, lags);
}
