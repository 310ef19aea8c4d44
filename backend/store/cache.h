/* Large records that never change. A process keeps them, also when the configuration changes. */

#ifndef EPP_CACHE_H
#define EPP_CACHE_H

#include "store/txn.h"

typedef struct {
    const char *prefix; /* of the keys; an id follows it */
    epp_record_type_t type;
    bool (*is_sound)(const void *record);
    bool (*is_in_use)(const epp_config_t *config, const char *id);
} epp_cache_class_t;

/* The record must exist. It stays valid for this run of the handler. */
epp_result_t epp_cache_get(epp_txn_t *txn, const epp_cache_class_t *class, const char *id,
                           void *record);
/* Keeps one that is not in Redis yet. */
epp_result_t epp_cache_put(epp_txn_t *txn, const epp_cache_class_t *class, const char *id,
                           epp_bytes_t packed);
/* Drops those that the configuration does not use; all, for NULL. */
void epp_cache_prune(epp_repository_t *repository, const epp_config_t *config);

#endif
