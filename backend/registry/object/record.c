/* What an object's record says by itself, as it is stored. */

#include "core/text.h"
#include "registry/object/object.h"

epp_object_t *
epp_object_blank(epp_txn_t *txn, const epp_kind_t *kind)
{
    epp_object_t *object = epp_new(txn, object);

    *(void **) ((char *) object + kind->body) = epp_record_new(txn->pool, kind->body_type);

    return object;
}

const char *
epp_object_key(epp_txn_t *txn, const epp_kind_t *kind, const char *name)
{
    return epp_key(txn, epp_concat(txn->pool, kind->name, ":"), name);
}

const char *
epp_object_fold(epp_txn_t *txn, const epp_kind_t *kind, const char *name)
{
    return kind->folds_case ? epp_text_lower(txn->pool, name) : name;
}

const char *
epp_object_roid(epp_txn_t *txn, const epp_object_t *object)
{
    if (strchr(object->id, '-') != NULL) {
        return object->id;
    }

    return epp_concat(txn->pool, object->id, epp_concat(txn->pool, "-", txn->repository->id));
}

epp_result_t
epp_object_get(epp_txn_t *txn, const epp_kind_t *kind, const char *name, epp_object_t **object)
{
    EPP_TRY(epp_txn_get(txn, epp_object_key(txn, kind, name), EPP_TYPE(object), object));

    if (*object != NULL && epp_kind_body(kind, *object) == NULL) {
        return epp_fault(txn, "the record of %s \"%s\" is damaged", kind->name, name);
    }

    return EPP_OK;
}

bool
epp_transfer_is_pending(const epp_object_t *object)
{
    return object->transfer != NULL && epp_streq(object->transfer->state, "pending");
}

bool
epp_is_held_for(const epp_object_t *object, epp_verb_t verb)
{
    return object->review != NULL && epp_verb_named(object->review->verb) == verb;
}

int64_t
epp_object_due(const epp_object_t *object)
{
    const epp_kind_t *kind = epp_kind_of(object);
    int64_t own = kind->due != NULL ? kind->due(object) : 0;

    if (epp_transfer_is_pending(object) && (own == 0 || object->transfer->action_at <= own)) {
        return object->transfer->action_at;
    }

    return own;
}

bool
epp_is_sponsor(const epp_txn_t *txn, const epp_object_t *object)
{
    return txn->client != NULL && epp_streq(txn->client->id, object->sponsor);
}

bool
epp_may_act_on(const epp_txn_t *txn, const epp_object_t *object)
{
    return txn->order != NULL || epp_is_sponsor(txn, object);
}

epp_result_t
epp_require_sponsor(epp_txn_t *txn, const epp_object_t *object)
{
    if (!epp_may_act_on(txn, object)) {
        return epp_refuse(txn, EPP_AUTHORIZATION_ERROR, NULL, NULL, "Another registrar sponsors %s",
                          object->name);
    }

    return EPP_OK;
}
