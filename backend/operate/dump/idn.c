/* The IDN tables in a dump. Domains get their index labels anew, so a load leaves no change open.
 */

#include "operate/dump/load.h"
#include "operate/idn/stored.h"

epp_result_t
epp_load_idn_tables(epp_load_t *load, Epp__Zone *zone)
{
    zone->idn_pending = NULL;
    zone->idn_change = "";

    for (size_t i = 0; i < zone->n_idn_tables; i++) {
        const epp_idn_table_t *table = zone->idn_tables[i];

        EPP_TRY(epp_idn_check_table(load->txn, table, zone->n_idn_tables));

        if (epp_idn_table_named(zone, table->tag) != table) {
            return epp_bad_line(load, "the zone \"%s\" has the IDN table %s twice", zone->name,
                                table->tag);
        }
    }

    return EPP_OK;
}

/* They go into the cache, where the domains find them while there is no repository yet. */
epp_result_t
epp_load_idn_rules(epp_load_t *load, epp_line_t *line)
{
    epp_txn_t *txn = load->txn;
    const char *id = line->idn_rules->id;

    EPP_TRY(epp_load_define(load, epp_key(txn, EPP_KEY_IDN_RULES, id), NULL));
    EPP_TRY(epp_cache_put(txn, &epp_idn_cache, id, epp_record_pack(txn->pool, line->idn_rules, 0)));

    return epp_idn_check_rules(txn, id);
}

void
epp_load_link_idn_tables(epp_load_t *load)
{
    for (size_t i = 0; load->config != NULL && i < load->config->n_zones; i++) {
        const Epp__Zone *zone = load->config->zones[i];

        for (size_t j = 0; j < zone->n_idn_tables; j++) {
            epp_load_note(
                load, 0,
                epp_load_resolve(load, EPP_KEY_IDN_RULES, zone->idn_tables[j]->rules, NULL));
        }
    }
}
