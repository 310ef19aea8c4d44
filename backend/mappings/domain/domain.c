/* The domain as a kind of object. */

#include "mappings/domain/domain.h"

#include "core/dns_name.h"
#include "mappings/contact/contact.h"
#include "mappings/domain/tally.h"
#include "mappings/host/glue.h"
#include "mappings/host/host.h"
#include "registry/object/footprint.h"
#include "registry/object/status.h"
#include "registry/object/xml.h"

static int64_t
reviewed(const epp_txn_t *txn, const epp_object_t *object)
{
    return epp_domain_policy(txn, object)->review;
}

static epp_result_t
refresh(epp_txn_t *txn, epp_object_t *object)
{
    epp_grace_prune(txn, object, txn->now);

    return EPP_OK;
}

static epp_result_t
imply_statuses(epp_txn_t *txn, const epp_object_t *object, uint32_t *statuses)
{
    (void) txn;

    *statuses |= object->domain->n_servers == 0 ? EPP_STATUS_INACTIVE : 0;
    *statuses |= object->domain->deletion != NULL ? EPP_STATUS_PENDING_DELETE : 0;

    return EPP_OK;
}

static void
footprint(epp_footprint_t *marks, const epp_object_t *object)
{
    const epp_domain_t *domain = object->domain;
    bool locked = epp_is_locked(object);

    for (size_t i = 0; i < domain->n_servers; i++) {
        const epp_name_server_t *server = domain->servers[i];
        const char *host = server->host;

        if (server->n_addresses > 0 && epp_dns_name_within(server->name, object->name)) {
            epp_glue_mark(marks, server->name, server->addresses, server->n_addresses);
        }

        if (*host != '\0') {
            epp_footprint_link(marks, &epp_host_kind, host);

            if (locked) {
                epp_footprint_indexed(marks, EPP_INDEX_LOCKED_USERS, host, object->name);
            }
        }
    }

    for (size_t i = 0; i < domain->n_contacts; i++) {
        epp_footprint_link(marks, &epp_contact_kind, domain->contacts[i]->id);
    }
}

static epp_result_t
verify(epp_txn_t *txn, const epp_object_t *object)
{
    if (epp_dns_name_fault(object->name) != NULL
        || epp_superordinate(txn->config, object->name) != object->name) {
        return epp_fault(txn, "it is not a name directly under a served zone");
    }

    return EPP_OK;
}

/*
 * RFC 5731 3.1.2: the authInfo of the registrant or of another of its contacts. Not of one that has
 * stayed with a former sponsor, who could set it at will.
 */
static epp_result_t
auth_proxy(epp_txn_t *txn, const epp_object_t *object, const char *roid, epp_object_t **proxy)
{
    const epp_domain_t *domain = object->domain;

    for (size_t i = 0; i < domain->n_contacts; i++) {
        epp_txn_want(txn, epp_object_key(txn, &epp_contact_kind, domain->contacts[i]->id));
    }

    for (size_t i = 0; i < domain->n_contacts; i++) {
        EPP_TRY(epp_object_find(txn, &epp_contact_kind, domain->contacts[i]->id, proxy));

        if (*proxy != NULL && epp_streq(epp_object_roid(txn, *proxy), roid)
            && epp_streq((*proxy)->sponsor, object->sponsor)) {
            return EPP_OK;
        }
    }

    *proxy = NULL;

    return EPP_OK;
}

static epp_result_t
present(epp_txn_t *txn, epp_object_t *copy, epp_view_t *view)
{
    const char **names;

    EPP_TRY(epp_domain_server_names(txn, copy->domain, &names));

    for (size_t i = 0; i < copy->domain->n_servers; i++) {
        copy->domain->servers[i]->name = names[i];
    }

    view->grace = epp_domain_grace_statuses(txn, copy);

    return EPP_OK;
}

const epp_kind_t epp_domain_kind = {
    .name = "domain",
    .uri = EPP_URI("domain-1.0"),
    .name_element = "name",
    .letter = 'D',
    .body = offsetof(epp_object_t, domain),
    .body_type = EPP_TYPE(domain),
    .folds_case = true,
    .statuses = EPP_DELETE_PROHIBITED | EPP_HOLD | EPP_RENEW_PROHIBITED | EPP_TRANSFER_PROHIBITED
                | EPP_UPDATE_PROHIBITED,
    .name_fault = epp_dns_name_fault,
    .availability = epp_domain_availability,
    .wire =
        {
            [EPP_CHECK] = {epp_read_check, epp_answer_check},
            [EPP_INFO] = {epp_read_name_and_proof, epp_domain_answer_info},
            [EPP_CREATE] = {epp_domain_read_create, epp_answer_create},
            [EPP_UPDATE] = {epp_domain_read_update, NULL},
            [EPP_RENEW] = {epp_domain_read_renew, epp_answer_renew},
            [EPP_DELETE] = {epp_read_name, NULL},
            [EPP_TRANSFER] = {epp_domain_read_transfer, epp_answer_transfer},
        },
    .rules =
        {
            [EPP_CREATE] = epp_domain_create,
            [EPP_UPDATE] = epp_domain_update,
            [EPP_RENEW] = epp_domain_renew,
            [EPP_DELETE] = epp_domain_delete,
            [EPP_RESTORE] = epp_domain_restore,
        },
    .transfer = &epp_domain_transfer,
    .reviewed = reviewed,
    .confirm = epp_domain_confirm,
    .due = epp_domain_due,
    .lapse = epp_domain_lapse,
    .refresh = refresh,
    .imply_statuses = imply_statuses,
    .tally = epp_domain_tally,
    .footprint = footprint,
    .verify = verify,
    .auth_proxy = auth_proxy,
    .render_info = epp_domain_render_info,
    .present = present,
};
