/* Address pools: the space that the operator opens to networks. They never overlap. */

#include "mappings/ipnetwork/network.h"

const char *
epp_pool_meeting(const epp_config_t *config, const epp_range_t *range)
{
    for (size_t i = 0; i < config->record->n_pools; i++) {
        epp_range_t pool = epp_range_of(config->record->pools[i]);

        if (epp_range_overlaps(&pool, range)) {
            return config->record->pools[i];
        }
    }

    return NULL;
}

bool
epp_pool_holds(const epp_config_t *config, const epp_range_t *range)
{
    const char *met = epp_pool_meeting(config, range);
    epp_range_t pool;

    return met != NULL && epp_range_parse(met, &pool) && epp_range_contains(&pool, range);
}

epp_result_t
epp_require_range(epp_txn_t *txn, const char *text, epp_range_t *range)
{
    if (!epp_range_parse(text, range)) {
        return epp_refuse(txn, EPP_VALUE_SYNTAX_ERROR, NULL, NULL,
                          "\"%s\" is neither a block such as 10.0.0.0/8, with no bits set after "
                          "its prefix, nor a range such as 10.0.0.0-10.2.255.255",
                          text);
    }

    return EPP_OK;
}
