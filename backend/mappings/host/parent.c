/* The domain that a host lies under. */

#include "mappings/host/host.h"
#include "registry/object/footprint.h"

epp_result_t
epp_host_parent(epp_txn_t *txn, const epp_object_t *object, epp_object_t **parent)
{
    const char *name = epp_superordinate(txn->config, object->name);

    *parent = NULL;
    EPP_TRY(name != NULL ? epp_object_find(txn, EPP_PARENT_KIND, name, parent) : EPP_OK);

    if (*parent != NULL && epp_is_held_for(*parent, EPP_CREATE)) {
        *parent = NULL;
    }

    return EPP_OK;
}

epp_result_t
epp_host_adopt(epp_txn_t *txn, epp_object_t *object)
{
    const char *name = epp_superordinate(txn->config, object->name);
    epp_names_t *siblings;

    if (name == NULL) {
        object->host->parent = "";

    } else if (!epp_streq(name, object->host->parent)) {
        EPP_TRY(epp_names_get(txn, EPP_KEY_SUBORDINATES, name, &siblings));
        object->host->parent = siblings->n_names < EPP_MAX_SUBORDINATES ? name : "";
    }

    return EPP_OK;
}
