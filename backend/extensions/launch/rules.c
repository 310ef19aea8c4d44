/* The life of an application (RFC 8334 2.4, 2.5, and 3.3 to 3.5). */

#include "extensions/launch/application.h"
#include "mappings/domain/domain.h"
#include "registry/object/auth_info.h"
#include "registry/object/transform.h"
#include "registry/object/xml.h"
#include "registry/registrar/account.h"
#include "registry/registrar/queue.h"

/* For each registrar, so that none can use up another's room. */
#define MAX_APPLICATIONS 16

/* The domain's own rules, with those of the extensions. */
static epp_result_t
change_draft(epp_txn_t *txn, const epp_request_t *request, epp_object_t *draft)
{
    EPP_TRY(epp_domain_kind.rules[epp_verb_named(request->verb)](txn, request, draft));
    EPP_TRY(request->new_auth != NULL ? epp_auth_set(txn, draft, request->new_auth->value)
                                      : EPP_OK);

    return epp_extensions_apply(txn, request, draft);
}

epp_result_t
epp_application_create(epp_txn_t *txn, const epp_request_t *request, epp_object_t **made)
{
    epp_object_t *object = epp_object_blank(txn, &epp_application_kind);
    epp_object_t *draft = *made = epp_object_blank(txn, &epp_domain_kind);
    epp_application_t *application = object->application;
    epp_review_t *held = application->request = epp_new(txn, review);
    epp_names_t *own;

    object->name = epp_txn_new_id(txn, epp_application_kind.letter);
    draft->id = request->launch->application = object->name;
    draft->name = application->name = request->name;
    draft->sponsor = draft->creator = held->registrar = txn->client->id;
    draft->created_at = held->requested_at = txn->now;

    EPP_TRY(change_draft(txn, request, draft));
    EPP_TRY(epp_applications_of(txn, draft->name, draft->sponsor, &own));

    if (own->n_names >= MAX_APPLICATIONS) {
        return epp_refuse(txn, EPP_POLICY_ERROR, NULL, NULL,
                          "A registrar has at most %d applications for one name", MAX_APPLICATIONS);
    }

    held->verb = request->verb;
    held->trid = request->trid;
    held->amount = txn->run.charged;
    application->status = EPP_VALIDATED;
    application->months = draft->domain->grace[0]->months;
    draft->expires_at = 0; /* the period runs from the allocation */

    EPP_TRY(epp_require_absent(txn, &epp_application_kind, object->name));
    EPP_TRY(epp_application_save(txn, object, draft));
    epp_transform_journal(txn, object, request->verb, "");

    return EPP_ACTION_PENDING;
}

epp_result_t
epp_application_update(epp_txn_t *txn, const epp_request_t *request, epp_object_t *object,
                       epp_object_t **draft)
{
    EPP_TRY(epp_application_require_undecided(txn, object));

    if (epp_verb_named(request->verb) != EPP_UPDATE
        || request->add->n_statuses + request->remove->n_statuses > 0) {
        return epp_refuse(txn, EPP_POLICY_ERROR, NULL, NULL,
                          "An application takes no status and no restore");
    }

    if (epp_request_is_empty(request)) {
        return epp_refuse(txn, EPP_PARAMETER_MISSING, NULL, NULL,
                          "The update has nothing to add, remove or change");
    }

    EPP_TRY(epp_application_draft(txn, object, draft));
    EPP_TRY(change_draft(txn, request, *draft));

    (*draft)->updater = txn->client->id;
    (*draft)->updated_at = txn->now;

    EPP_TRY(epp_application_save(txn, object, *draft));
    epp_transform_journal(txn, object, request->verb, "");

    return EPP_OK;
}

/* 2.5: <panData> for a final status, and <infData> for any other. */
static epp_result_t
tell(epp_txn_t *txn, const epp_object_t *object, const epp_object_t *draft)
{
    const epp_application_t *application = object->application;
    const char *text = epp_format(txn->pool, "Application %s for %s: %s%s%s", object->name,
                                  draft->name, application->status,
                                  *application->reason != '\0' ? ": " : "", application->reason);
    epp_message_t *message = epp_message_new(txn, txn->now, text);
    epp_xml_t data, extension;

    epp_xml_init(&data, txn->pool);
    epp_xml_init(&extension, txn->pool);

    if (epp_application_is_decided(application)) {
        epp_render_outcome(draft,
                           &(epp_outcome_t){.done = epp_streq(application->status, EPP_ALLOCATED),
                                            .trid = application->request->trid,
                                            .when = txn->now},
                           &data);
    } else {
        EPP_TRY(epp_domain_render_info(txn, draft, &(epp_sight_t){0}, &data));
    }

    epp_launch_render(draft->domain->launch, application, false, &extension);
    epp_message_attach(txn, message, epp_domain_kind.uri, &data, false);
    epp_message_attach(txn, message, EPP_LAUNCH_URI, &extension, true);
    epp_message_send(txn, object->sponsor, message);

    return EPP_OK;
}

static epp_result_t
announce(epp_txn_t *txn, epp_object_t *object, const char *status, const char *reason,
         epp_object_t **draft)
{
    const epp_review_t *request = object->application->request;

    EPP_TRY(epp_application_require_undecided(txn, object));
    EPP_TRY(epp_application_draft(txn, object, draft));

    object->application->status = status;
    object->application->reason = reason;

    if (epp_streq(status, EPP_REJECTED)) {
        EPP_TRY(epp_extensions_undo(txn, *draft, request));
        epp_book(txn, request->registrar, request->amount, "application-refund", (*draft)->name);
    }

    return tell(txn, object, *draft);
}

epp_result_t
epp_application_withdraw(epp_txn_t *txn, epp_object_t *object, epp_object_t **draft)
{
    EPP_TRY(announce(txn, object, EPP_REJECTED, "withdrawn", draft));

    txn->run.credited += object->application->request->amount;
    epp_transform_journal(txn, object, epp_verb_names[EPP_DELETE], "");

    return epp_object_remove(txn, object);
}

epp_result_t
epp_application_set_status(epp_txn_t *txn, epp_object_t *object, const char *status,
                           const char *reason)
{
    epp_application_t *application = object->application;
    epp_object_t *draft;

    EPP_TRY(announce(txn, object, status, reason, &draft));

    if (epp_application_is_decided(application)) {
        application->domain->n_servers = application->domain->n_contacts = application->n_hosts = 0;
        epp_auth_unset(object);
    }

    object->updated_at = txn->now;
    epp_transform_journal(txn, object, "status", status);

    return epp_object_save(txn, object);
}
