/* The way of every transform: what is checked for all kinds, around the kind's own rule. */

#include "registry/object/transform.h"

#include "registry/extension.h"
#include "registry/object/auth_info.h"
#include "registry/object/object.h"
#include "registry/object/review.h"
#include "registry/object/status.h"

epp_request_t *
epp_request_new(epp_txn_t *txn, const epp_kind_t *kind, epp_verb_t verb)
{
    epp_request_t *request = epp_new(txn, request);

    request->kind = kind->name;
    request->verb = epp_verb_names[verb];
    request->add = epp_object_blank(txn, kind);
    request->remove = epp_object_blank(txn, kind);
    request->trid = epp_txn_trid(txn);

    return request;
}

static bool
body_is_empty(const epp_object_t *object)
{
    return protobuf_c_message_get_packed_size(epp_kind_body(epp_kind_of(object), object)) == 0;
}

static bool
only_removes_statuses(const epp_request_t *request)
{
    return request->add->n_statuses == 0 && body_is_empty(request->add)
           && body_is_empty(request->remove) && request->new_name == NULL
           && request->registrant == NULL && request->new_auth == NULL && !request->extended;
}

bool
epp_request_is_empty(const epp_request_t *request)
{
    return request->remove->n_statuses == 0 && only_removes_statuses(request);
}

/* Clients take all their locks off at once, which RFC 5731 2.3 does not foresee. */
static bool
is_unlock(const epp_request_t *request)
{
    return (epp_statuses_stored(request->remove) & EPP_CLIENT_UPDATE_PROHIBITED)
           && only_removes_statuses(request);
}

static epp_object_t *
new_object(epp_txn_t *txn, const epp_kind_t *kind, const char *name)
{
    epp_object_t *object = epp_object_blank(txn, kind);

    object->name = name;
    object->id = epp_txn_new_id(txn, kind->letter);
    object->sponsor = object->creator = txn->client->id;
    object->created_at = txn->now;

    return object;
}

static epp_result_t
open_object(epp_txn_t *txn, const epp_request_t *request, epp_verb_t verb, epp_object_t **object)
{
    uint32_t excused = is_unlock(request) ? EPP_CLIENT_UPDATE_PROHIBITED : 0;

    EPP_TRY(epp_object_load(txn, epp_kind_named(request->kind), request->name, object));
    EPP_TRY(epp_require_sponsor(txn, *object));

    /* In redemption a domain can be restored, and unlocked so that it can be. */
    if ((excused != 0 || verb == EPP_RESTORE) && (*object)->review == NULL) {
        excused |= EPP_STATUS_PENDING_DELETE;
    }

    /* No lock stops an order. It also updates what is pending, and purges what is deleted. */
    if (txn->order != NULL) {
        excused |= EPP_PROHIBITED | (verb == EPP_UPDATE ? EPP_PENDING : 0)
                   | (verb == EPP_DELETE ? EPP_STATUS_PENDING_DELETE : 0);
    }

    EPP_TRY(epp_status_permits(txn, *object, verb, excused));

    if (verb == EPP_UPDATE && epp_request_is_empty(request)) {
        return epp_refuse(txn, EPP_PARAMETER_MISSING, NULL, NULL,
                          "The update has nothing to add, remove or change");
    }

    (*object)->updater = txn->order == NULL ? txn->client->id : (*object)->updater;
    (*object)->updated_at = txn->now;

    return EPP_OK;
}

epp_result_t
epp_transform(epp_txn_t *txn, const epp_request_t *request, epp_object_t **object)
{
    const epp_kind_t *kind = epp_kind_named(request->kind);
    epp_verb_t verb = epp_verb_named(request->verb);

    if (verb == EPP_CREATE) {
        *object = new_object(txn, kind, request->name);
    } else {
        EPP_TRY(open_object(txn, request, verb, object));
    }

    EPP_TRY(epp_status_change(txn, request, txn->order == NULL ? "client" : "", *object));

    epp_result_t result = kind->rules[verb](txn, request, *object);

    EPP_TRY(result);

    if (request->new_auth != NULL) {
        EPP_TRY(epp_auth_set(txn, *object, request->new_auth->value));
    }

    EPP_TRY(epp_extensions_apply(txn, request, *object));

    /* A held unlock would pair pendingUpdate with clientUpdateProhibited. */
    if (!is_unlock(request) && epp_review_is_wanted(txn, *object, verb)) {
        return epp_review_hold(txn, request, object);
    }

    if (verb == EPP_DELETE && result == EPP_OK) {
        EPP_TRY(epp_object_remove(txn, *object));
    } else {
        EPP_TRY(epp_object_save(txn, *object));
    }

    epp_transform_journal(txn, *object, request->verb, request->op);

    return result;
}
