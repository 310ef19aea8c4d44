/* Objects that others use. Links are counted for each sponsor, so a shared object is never hot. */

#include <stdlib.h>

#include "registry/object/object.h"

const char *
epp_links_key(epp_txn_t *txn, const epp_kind_t *kind, const char *identity)
{
    return epp_key(txn, EPP_KEY_LINKS, epp_object_key(txn, kind, identity));
}

static const char *
links_of(epp_txn_t *txn, const epp_object_t *object)
{
    const epp_kind_t *kind = epp_kind_of(object);

    return epp_links_key(txn, kind, kind->renamable ? object->id : object->name);
}

epp_result_t
epp_object_users(epp_txn_t *txn, const epp_object_t *object, epp_items_t *registrars)
{
    return epp_txn_query(txn, EPP_RELY, EPP_ARGS("HKEYS", links_of(txn, object)), registrars);
}

epp_result_t
epp_object_uses(epp_txn_t *txn, const epp_object_t *object, epp_use_t **uses)
{
    epp_items_t pairs;

    EPP_TRY(epp_txn_query(txn, EPP_PEEK, EPP_ARGS("HGETALL", links_of(txn, object)), &pairs));
    *uses = epp_calloc(txn->pool, (pairs.n / 2 + 1) * sizeof(**uses));

    for (size_t i = 0; i + 1 < pairs.n; i += 2) {
        (*uses)[i / 2] =
            (epp_use_t){pairs.items[i].data, strtoll(pairs.items[i + 1].data, NULL, 10)};
    }

    return EPP_OK;
}

/* A domain links to a host once, so the links are the domains. It may link to a contact often. */
static epp_result_t
refuse_host_in_use(epp_txn_t *txn, const epp_object_t *object)
{
    long long all = 0, others = 0;
    epp_use_t *use;

    EPP_TRY(epp_object_uses(txn, object, &use));

    for (; use->registrar != NULL; use++) {
        all += use->links;
        others += epp_streq(use->registrar, object->sponsor) ? 0 : use->links;
    }

    return epp_refuse(txn, EPP_ASSOCIATION_PROHIBITS, NULL, NULL,
                      "The host is linked: %lld %s it%s; remove it from %s first", all,
                      all == 1 ? "domain uses" : "domains use",
                      others > 0 ? epp_format(txn->pool, " (%lld of other registrars)", others)
                                 : "",
                      all == 1 ? "that domain" : "them");
}

epp_result_t
epp_require_unlinked(epp_txn_t *txn, const epp_request_t *request, epp_object_t *object)
{
    epp_items_t users;

    EPP_TRY(epp_object_users(txn, object, &users));

    if (users.n == 0) {
        return EPP_OK;
    }

    return object->host != NULL
               ? refuse_host_in_use(txn, object)
               : epp_refuse(txn, EPP_ASSOCIATION_PROHIBITS, NULL, NULL,
                            "The %s is linked; remove it from the objects that use it first",
                            request->kind);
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
