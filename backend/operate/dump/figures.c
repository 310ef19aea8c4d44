/* The reports' counters in a dump. */

#include "core/dns_name.h"
#include "operate/dump/load.h"
#include "operate/report/stored.h"

/* Its zone and its registrar may have been removed since. */
epp_result_t
epp_load_figures(epp_load_t *load, epp_line_t *line)
{
    const epp_figures_t *figures;
    const char *key = epp_figures_of_line(load->txn, line, &figures);
    int64_t start;

    if (!epp_month_parse(figures->month, &start)) {
        return epp_bad_line(load, "\"month\" must be like 2001-02");
    }

    if (*figures->zone != '\0' && epp_dns_name_fault(figures->zone) != NULL) {
        return epp_bad_line(load, "\"zone\" must name a zone");
    }

    return epp_load_define(load, key, NULL);
}

void
epp_load_store_figures(epp_txn_t *txn, const epp_line_t *line)
{
    const epp_figures_t *figures;
    const char *key = epp_figures_of_line(txn, line, &figures);

    for (size_t i = 0; i < figures->n_counts; i++) {
        epp_txn_count(txn, key, figures->counts[i]->name, figures->counts[i]->value);
    }
}
