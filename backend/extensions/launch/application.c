/* The application as a kind of object, and the domain that it stands for. */

#include "extensions/launch/application.h"

#include "core/calendar.h"
#include "mappings/contact/contact.h"
#include "mappings/domain/domain.h"
#include "mappings/host/host.h"
#include "registry/object/footprint.h"
#include "registry/object/status.h"
#include "registry/object/transform.h"

#define KEPT_DAYS 30 /* after the decision */

epp_domain_t *
epp_domain_part(const epp_object_t *object)
{
    return object->application != NULL ? object->application->domain : object->domain;
}

bool
epp_application_is_decided(const epp_application_t *application)
{
    return epp_streq(application->status, EPP_ALLOCATED)
           || epp_streq(application->status, EPP_REJECTED);
}

epp_result_t
epp_application_require_undecided(epp_txn_t *txn, const epp_object_t *object)
{
    if (epp_application_is_decided(object->application)) {
        return epp_refuse(txn, EPP_STATUS_PROHIBITS, "launch:applicationID", object->name,
                          "The application has been %s", object->application->status);
    }

    return EPP_OK;
}

/* As an update would add it. One that a domain could not take now is left out. */
static epp_result_t
borrow_host(epp_txn_t *txn, const char *name, epp_object_t *draft)
{
    epp_request_t *request = epp_request_new(txn, &epp_domain_kind, EPP_UPDATE);
    epp_name_server_t *server = epp_new(txn, name_server);

    server->host = name;
    EPP_PUSH(txn->pool, request->add->domain, servers, server);

    epp_result_t result = epp_domain_change_servers(txn, request, draft);

    return result == EPP_AGAIN || result == EPP_COMMAND_FAILED ? result : EPP_OK;
}

epp_result_t
epp_application_draft(epp_txn_t *txn, const epp_object_t *object, epp_object_t **made)
{
    epp_object_t *draft = *made = epp_record_copy(txn->pool, object);
    const epp_application_t *application = draft->application;
    epp_result_t result = EPP_OK;

    draft->application = NULL;
    draft->name = application->name;
    draft->domain = application->domain;
    draft->review = epp_application_is_decided(application) ? NULL : application->request;

    for (size_t i = 0; i < application->n_hosts; i++) {
        EPP_GATHER(result, borrow_host(txn, application->hosts[i], draft));
    }

    return result;
}

/* A link would pin another registrar's host, and show it that somebody has a use for it. */
static epp_result_t
keep_server(epp_txn_t *txn, epp_object_t *object, epp_name_server_t *server, const char *name)
{
    epp_object_t *host = NULL;

    EPP_TRY(*server->host != '\0' ? epp_object_find(txn, &epp_host_kind, name, &host) : EPP_OK);

    if (host != NULL && !epp_streq(host->sponsor, object->sponsor)) {
        EPP_PUSH(txn->pool, object->application, hosts, name);
    } else {
        EPP_PUSH(txn->pool, object->application->domain, servers, server);
    }

    return EPP_OK;
}

epp_result_t
epp_application_save(epp_txn_t *txn, epp_object_t *object, const epp_object_t *draft)
{
    epp_object_t *kept = epp_record_copy(txn->pool, draft);
    epp_application_t *application = kept->application = object->application;
    epp_result_t result = EPP_OK;
    const char **names;

    EPP_TRY(epp_domain_server_names(txn, draft->domain, &names));

    application->domain = kept->domain;
    application->domain->n_servers = application->domain->n_grace = application->n_hosts = 0;
    kept->name = object->name;
    kept->domain = NULL;
    kept->review = NULL;
    *object = *kept;

    for (size_t i = 0; i < draft->domain->n_servers; i++) {
        EPP_GATHER(result, keep_server(txn, object, draft->domain->servers[i], names[i]));
    }

    EPP_TRY(result);

    return epp_object_save(txn, object);
}

static bool
is_never_offered(const epp_config_t *config)
{
    (void) config;

    return false;
}

static bool
is_whole(const epp_application_t *application)
{
    return application->request != NULL && application->request->trid != NULL
           && application->domain != NULL && application->domain->launch != NULL;
}

static epp_result_t
verify(epp_txn_t *txn, const epp_object_t *object)
{
    const epp_application_t *application = object->application;

    if (!is_whole(application)) {
        return epp_fault(txn, "the application %s is damaged", object->name);
    }

    return epp_superordinate(txn->config, application->name) == application->name
               ? EPP_OK
               : epp_fault(txn, "it asks for no name directly under a served zone");
}

static epp_result_t
refresh(epp_txn_t *txn, epp_object_t *object)
{
    return is_whole(object->application) ? EPP_OK : verify(txn, object);
}

static epp_result_t
imply_statuses(epp_txn_t *txn, const epp_object_t *object, uint32_t *statuses)
{
    (void) txn;

    *statuses |= epp_application_is_decided(object->application) ? 0 : EPP_STATUS_PENDING_CREATE;

    return EPP_OK;
}

static void
footprint(epp_footprint_t *marks, const epp_object_t *object)
{
    const epp_application_t *application = object->application;
    const epp_domain_t *domain = application->domain;

    if (domain == NULL || epp_application_is_decided(application)) {
        return;
    }

    epp_applications_mark(marks, object);

    for (size_t i = 0; i < domain->n_servers; i++) {
        if (*domain->servers[i]->host != '\0') {
            epp_footprint_link(marks, &epp_host_kind, domain->servers[i]->host);
        }
    }

    for (size_t i = 0; i < domain->n_contacts; i++) {
        epp_footprint_link(marks, &epp_contact_kind, domain->contacts[i]->id);
    }
}

static int64_t
due(const epp_object_t *object)
{
    return epp_application_is_decided(object->application)
               ? object->updated_at + KEPT_DAYS * EPP_DAY
               : 0;
}

static epp_result_t
lapse(epp_txn_t *txn, epp_object_t *object, int64_t when, bool *gone)
{
    epp_object_journal(txn, object, "purge", when)->detail = object->application->name;
    *gone = true;

    return EPP_OK;
}

static const char *
caption(const epp_object_t *object)
{
    return object->application->name;
}

static epp_result_t
present(epp_txn_t *txn, epp_object_t *copy, epp_view_t *view)
{
    epp_object_t draft = *copy;

    draft.domain = copy->application->domain;

    return epp_domain_kind.present(txn, &draft, view);
}

const epp_kind_t epp_application_kind = {
    .name = "application",
    .uri = EPP_URI("domain-1.0"),
    .name_element = "name",
    .letter = 'A',
    .body = offsetof(epp_object_t, application),
    .body_type = EPP_TYPE(application),
    .offered = is_never_offered, /* it is no object service: commands reach it as a domain */
    .due = due,
    .lapse = lapse,
    .refresh = refresh,
    .imply_statuses = imply_statuses,
    .footprint = footprint,
    .verify = verify,
    .caption = caption,
    .present = present,
};
