/* Objects that others use. Links are counted for each sponsor, so a shared object is never hot. */

#include "registry/object/object.h"

const char *
epp_links_key(epp_txn_t *txn, const epp_kind_t *kind, const char *identity)
{
    return epp_key(txn, EPP_KEY_LINKS, epp_object_key(txn, kind, identity));
}

epp_result_t
epp_object_users(epp_txn_t *txn, const epp_object_t *object, epp_items_t *registrars)
{
    const epp_kind_t *kind = epp_kind_of(object);
    const char *key = epp_links_key(txn, kind, kind->renamable ? object->id : object->name);

    return epp_txn_query(txn, EPP_RELY, EPP_ARGS("HKEYS", key), registrars);
}

epp_result_t
epp_require_unlinked(epp_txn_t *txn, const epp_request_t *request, epp_object_t *object)
{
    epp_items_t users;

    EPP_TRY(epp_object_users(txn, object, &users));

    if (users.n > 0) {
        return epp_refuse(txn, EPP_ASSOCIATION_PROHIBITS, NULL, NULL,
                          "The %s is linked; remove it from the objects that use it first",
                          request->kind);
    }

    return EPP_OK;
}

bool
epp_review_may_remove(const epp_object_t *object)
{
    return epp_is_held_for(object, EPP_CREATE) || epp_is_held_for(object, EPP_DELETE);
}

epp_result_t
epp_require_linkable(epp_txn_t *txn, const epp_object_t *object, const char *element)
{
    if (epp_review_may_remove(object)) {
        return epp_refuse(txn, EPP_STATUS_PROHIBITS, element, object->name,
                          "The %s of %s is still under review", object->review->verb, object->name);
    }

    if (epp_transfer_is_pending(object)) {
        return epp_refuse(txn, EPP_STATUS_PROHIBITS, element, object->name,
                          "A transfer of %s is pending", object->name);
    }

    return EPP_OK;
}
