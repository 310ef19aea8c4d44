/* The operator's decisions on what is held. A create is stored whole; any other is replayed. */

#include "operate/review.h"
#include "registry/extension.h"
#include "registry/object/notice.h"
#include "registry/object/object.h"
#include "registry/object/transform.h"
#include "registry/registrar/account.h"
#include "registry/registrar/registrar.h"
#include "store/keyring.h"

static epp_result_t
open_request(epp_txn_t *txn, const epp_object_t *object, const epp_review_t *review,
             epp_request_t **request)
{
    epp_bytes_t packed;

    EPP_TRY(epp_unseal(txn, object->id, review->request, &packed));
    *request = epp_record_unpack(txn->pool, EPP_TYPE(request), packed);

    return *request != NULL ? EPP_OK
                            : epp_fault(txn, "the held request of %s is damaged", object->name);
}

static epp_result_t
replay(epp_txn_t *txn, epp_object_t *object, const epp_review_t *review)
{
    epp_client_t *client = epp_alloc(txn->pool, sizeof(*client));
    epp_registrar_t *registrar;
    epp_request_t *request;

    EPP_TRY(epp_registrar_load(txn, review->registrar, &registrar));
    EPP_TRY(epp_registrar_client(txn, registrar, client));
    txn->client = client;
    txn->run.approved = review;

    if (review->request == NULL) {
        const epp_kind_t *kind = epp_kind_of(object);

        EPP_TRY(kind->confirm != NULL ? kind->confirm(txn, object, review) : EPP_OK);

        return epp_object_save(txn, object);
    }

    EPP_TRY(open_request(txn, object, review, &request));

    return epp_transform(txn, request, &object);
}

static epp_result_t
undo(epp_txn_t *txn, epp_object_t *object, const epp_review_t *review)
{
    EPP_TRY(epp_extensions_undo(txn, object, review));
    epp_book(txn, review->registrar, review->amount, epp_concat(txn->pool, review->verb, "-refund"),
             object->name);

    return review->request == NULL ? epp_object_remove(txn, object) : epp_object_save(txn, object);
}

static epp_result_t
load_held(epp_txn_t *txn, const char *kind, const char *name, epp_object_t **object)
{
    EPP_TRY(epp_object_lookup(txn, kind, name, object));

    if ((*object)->review == NULL) {
        return epp_refuse(txn, EPP_STATUS_PROHIBITS, NULL, NULL,
                          "Nothing about %s waits for review", (*object)->name);
    }

    return EPP_OK;
}

epp_result_t
epp_review_request(epp_txn_t *txn, const char *kind, const char *name, const Epp__Request **request)
{
    epp_request_t *held = NULL;
    epp_object_t *object;

    txn->read_only = true;
    EPP_TRY(load_held(txn, kind, name, &object));

    if (object->review->request != NULL) {
        EPP_TRY(open_request(txn, object, object->review, &held));
        held->auth = held->token = NULL;

        if (held->new_auth != NULL) {
            held->new_auth->value = *held->new_auth->value != '\0' ? "(hidden)" : "(none)";
        }
    }

    *request = held;

    return EPP_OK;
}

epp_result_t
epp_review_settle(epp_txn_t *txn, epp_object_t *object, bool approved, const char *reason)
{
    const char *kind = epp_kind_of(object)->name;
    const epp_review_t *review = object->review;

    const char *text =
        epp_format(txn->pool, "The %s of %s %s was %s%s%s", review->verb, kind, object->name,
                   approved ? "approved" : "rejected", *reason != '\0' ? ": " : "", reason);

    /* First, while the object still has the name that the request used. */
    epp_notify_outcome(txn, object,
                       &(epp_outcome_t){review->registrar, approved, review->trid, txn->now, text});
    epp_object_journal(txn, object, approved ? "approve" : "reject", 0)->detail = text;
    object->review = NULL;

    return approved ? replay(txn, object, review) : undo(txn, object, review);
}

epp_result_t
epp_review_decide(epp_txn_t *txn, const char *kind, const char *name, bool approved,
                  const char *reason)
{
    epp_object_t *object;

    txn->client = NULL; /* an earlier run may have replayed the request */
    EPP_TRY(load_held(txn, kind, name, &object));
    EPP_TRY(epp_require_reason(txn, reason));

    return epp_review_settle(txn, object, approved, reason);
}
