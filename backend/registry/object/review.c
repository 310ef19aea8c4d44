/* Offline review. A held create is stored whole; any other request is replayed when approved. */

#include "registry/object/review.h"

#include "registry/object/object.h"
#include "registry/registrar/account.h"
#include "store/keyring.h"

bool
epp_review_is_wanted(const epp_txn_t *txn, const epp_object_t *object, epp_verb_t verb)
{
    const epp_kind_t *kind = epp_kind_of(object);

    return txn->run.approved == NULL && txn->order == NULL && kind->reviewed != NULL
           && (kind->reviewed(txn, object) >> verb & 1);
}

epp_result_t
epp_review_hold(epp_txn_t *txn, const epp_request_t *request, epp_object_t **object)
{
    epp_review_t *review = epp_new(txn, review);

    review->verb = request->verb;
    review->registrar = txn->client->id;
    review->requested_at = txn->now;
    review->trid = request->trid;
    review->amount = txn->run.charged;
    review->expires_at = epp_verb_named(request->verb) == EPP_RENEW ? (*object)->expires_at : 0;

    if (epp_verb_named(request->verb) != EPP_CREATE) {
        epp_txn_rollback(txn);
        EPP_TRY(epp_object_load(txn, epp_kind_named(request->kind), request->name, object));
        EPP_TRY(
            epp_seal(txn, (*object)->id, epp_record_pack(txn->pool, request, 0), &review->request));
        epp_charge(txn, review->amount, request->verb, request->name);
    }

    (*object)->review = review;
    EPP_TRY(epp_object_save(txn, *object));
    epp_transform_journal(txn, *object, request->verb, "held for review");

    return EPP_ACTION_PENDING;
}
