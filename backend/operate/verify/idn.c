/* The rules of each IDN table, which no domain may be there to miss. */

#include "operate/idn/stored.h"
#include "operate/verify/verify.h"

static epp_result_t
check_zone(epp_txn_t *txn, const Epp__Zone *zone, epp_map_t *faults)
{
    epp_result_t result = EPP_OK;

    for (size_t i = 0; i < zone->n_idn_tables; i++) {
        const epp_idn_table_t *table = zone->idn_tables[i];
        const char *key = epp_key(txn, EPP_KEY_IDN_RULES, table->rules);
        epp_result_t checked = epp_idn_check_rules(txn, table->rules);

        if (checked == EPP_AGAIN) {
            result = checked;
        } else if (checked != EPP_OK && epp_map_get(faults, key) == NULL) {
            epp_map_add(faults, key,
                        epp_format(txn->pool,
                                   "it is missing or damaged; add the table %s to %s again",
                                   table->tag, zone->name));
        }
    }

    return result;
}

static epp_result_t
check_zones(epp_txn_t *txn, void *data)
{
    epp_result_t result = EPP_OK;
    epp_map_t *faults = data;

    *faults = (epp_map_t){.arena = txn->pool};

    for (size_t i = 0; i < txn->config->n_zones; i++) {
        EPP_GATHER(result, check_zone(txn, txn->config->zones[i].record, faults));
    }

    return result;
}

epp_result_t
epp_audit_idn_tables(epp_audit_t *audit)
{
    epp_map_t faults;

    EPP_TRY(epp_admin_query(audit->admin, check_zones, &faults));

    for (uint32_t i = 0; i < faults.n; i++) {
        epp_audit_report(audit, faults.items[i].key, "%s", (const char *) faults.items[i].value);
    }

    return EPP_OK;
}
