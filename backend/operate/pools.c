/* Adding and removing address pools. */

#include "core/text.h"
#include "mappings/ipnetwork/network.h"
#include "operate/configure.h"

epp_result_t
epp_pool_add(epp_txn_t *txn, const char *text)
{
    Epp__Config *config = epp_config_edit(txn);
    epp_range_t range;

    EPP_TRY(epp_require_range(txn, text, &range));

    if (!txn->config->policy.contact_objects) {
        return epp_refuse(
            txn, EPP_POLICY_ERROR, NULL, NULL,
            "Networks belong to organizations, which are contacts; set contact-objects=on first");
    }

    const char *name = epp_range_format(txn->pool, &range),
               *met = epp_pool_meeting(txn->config, &range);

    if (met != NULL) {
        return epp_refuse(txn, EPP_OBJECT_EXISTS, NULL, NULL, "%s overlaps the pool %s", name, met);
    }

    EPP_PUSH(txn->pool, config, pools, name);
    epp_txn_journal(txn, "add", "pool", name);

    return epp_config_save(txn, config);
}

epp_result_t
epp_pool_remove(epp_txn_t *txn, const char *text)
{
    Epp__Config *config = epp_config_edit(txn);
    epp_nodes_t networks;
    epp_range_t range;

    EPP_TRY(epp_require_range(txn, text, &range));

    const char *name = epp_range_format(txn->pool, &range);
    int at = epp_text_find(config->pools, config->n_pools, name);

    if (at < 0) {
        return epp_refuse(txn, EPP_OBJECT_MISSING, NULL, NULL,
                          "There is no pool %s; \"eppctl pool list\" shows them", name);
    }

    EPP_TRY(epp_tree_list(txn, &range, 0, 1, &networks));

    if (networks.n > 0) {
        return epp_refuse(txn, EPP_ASSOCIATION_PROHIBITS, NULL, NULL,
                          "The pool holds networks; \"eppctl network tree %s\" shows them", name);
    }

    EPP_REMOVE(config, pools, at);
    epp_txn_journal(txn, "remove", "pool", name);

    return epp_config_save(txn, config);
}
