/* The operator's decisions on applications. */

#include "core/calendar.h"
#include "core/text.h"
#include "extensions/launch/application.h"
#include "mappings/domain/domain.h"
#include "operate/launch/public.h"
#include "registry/object/transform.h"
#include "registry/registrar/registrar.h"
#include "store/keyring.h"

static epp_result_t
open_undecided(epp_txn_t *txn, const char *id, const char *reason, epp_object_t **object)
{
    EPP_TRY(epp_require_reason(txn, reason));
    EPP_TRY(epp_object_load(txn, &epp_application_kind, id, object));

    return epp_application_require_undecided(txn, *object);
}

epp_result_t
epp_application_reject(epp_txn_t *txn, const char *id, const char *reason)
{
    epp_object_t *object;

    EPP_TRY(open_undecided(txn, id, reason, &object));

    return epp_application_set_status(txn, object, EPP_REJECTED, reason);
}

epp_result_t
epp_application_mark(epp_txn_t *txn, const char *id, const char *status, const char *reason)
{
    epp_object_t *object;

    if (epp_word_index(EPP_INTERIM_WORDS, status, strlen(status)) < 0) {
        return epp_refuse(txn, EPP_POLICY_ERROR, NULL, NULL,
                          "The status is one of " EPP_INTERIM_WORDS);
    }

    EPP_TRY(open_undecided(txn, id, reason, &object));

    if (epp_streq(object->application->status, status)) {
        return epp_refuse(txn, EPP_POLICY_ERROR, NULL, NULL, "It is %s already", status);
    }

    return epp_application_set_status(txn, object, status, reason);
}

/* It is approved as a held create is: by today's rules for the name, at the price that was paid. */
static epp_result_t
register_draft(epp_txn_t *txn, const epp_application_t *application, epp_object_t *domain)
{
    epp_request_t *request = epp_request_new(txn, &epp_domain_kind, EPP_CREATE);
    epp_client_t *client = epp_alloc(txn->pool, sizeof(*client));
    epp_registrar_t *registrar;
    epp_bytes_t password;

    EPP_TRY(epp_registrar_load(txn, domain->sponsor, &registrar));
    EPP_TRY(epp_registrar_client(txn, registrar, client));
    EPP_TRY(domain->auth != NULL ? epp_unseal(txn, domain->id, domain->auth, &password) : EPP_OK);

    txn->client = client;
    txn->run.approved = application->request;
    request->name = domain->name;
    request->idn_table = domain->domain->idn_table;

    domain->id = epp_txn_new_id(txn, epp_domain_kind.letter);
    domain->created_at = txn->now;
    domain->expires_at = epp_time_add_months(txn->now, application->months);
    domain->updater = "";
    domain->updated_at = 0;
    domain->review = NULL;
    domain->domain->idn_table = "";
    domain->domain->n_idn_index = 0;

    EPP_TRY(domain->auth != NULL ? epp_seal(txn, domain->id, password, &domain->auth) : EPP_OK);
    EPP_TRY(epp_require_absent(txn, &epp_domain_kind, domain->name));
    EPP_TRY(epp_domain_confirm(txn, domain, application->request));
    EPP_TRY(epp_extensions_apply(txn, request, domain));
    EPP_TRY(epp_object_save(txn, domain));

    epp_allocation_note(txn, domain, application->request->requested_at);
    epp_transform_journal(
        txn, domain, request->verb,
        epp_concat(txn->pool, "application ", domain->domain->launch->application));

    return EPP_OK;
}

static epp_result_t
reject_rivals(epp_txn_t *txn, const epp_object_t *winner)
{
    epp_result_t result = EPP_OK;
    epp_names_t ids;

    EPP_TRY(epp_applications_for(txn, winner->application->name, &ids));

    for (size_t i = 0; i < ids.n_names; i++) {
        EPP_GATHER(result, epp_application_reject(txn, ids.names[i], "the name was allocated"));
    }

    return result;
}

epp_result_t
epp_application_allocate(epp_txn_t *txn, const char *id, const char *reason)
{
    epp_object_t *object, *domain;

    txn->client = NULL; /* an earlier run may have acted for the applicant */
    EPP_TRY(open_undecided(txn, id, reason, &object));

    const epp_application_t *application = object->application;

    if (epp_streq(application->status, EPP_INVALID)) {
        return epp_refuse(txn, EPP_STATUS_PROHIBITS, NULL, NULL,
                          "The application is invalid; give it another status first");
    }

    EPP_TRY(epp_application_draft(txn, object, &domain));

    if (domain->domain->n_servers < application->domain->n_servers + application->n_hosts) {
        reason = epp_format(txn->pool, "%s%swithout the name servers that can no longer be used",
                            reason, *reason != '\0' ? "; " : "");
    }

    EPP_TRY(register_draft(txn, application, domain));
    EPP_TRY(epp_application_set_status(txn, object, EPP_ALLOCATED, reason));

    return reject_rivals(txn, object);
}
