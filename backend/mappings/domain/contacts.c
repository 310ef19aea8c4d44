/* A domain's registrant and other contacts. */

#include <inttypes.h>

#include "core/text.h"
#include "mappings/contact/contact.h"
#include "mappings/domain/domain.h"

static int
find_role(const epp_domain_t *domain, const char *role)
{
    for (size_t i = 0; i < domain->n_contacts; i++) {
        if (epp_streq(domain->contacts[i]->role, role)) {
            return (int) i;
        }
    }

    return -1;
}

static int64_t
rule_for(const epp_txn_t *txn, const epp_object_t *object)
{
    if (!txn->config->policy.contact_objects) {
        return EPP_CONTACTS_FORBIDDEN;
    }

    return txn->client->policy.contacts != EPP_CONTACTS_BY_ZONE
               ? txn->client->policy.contacts
               : epp_domain_policy(txn, object)->contacts;
}

void
epp_domain_want_contacts(epp_txn_t *txn, const epp_request_t *request)
{
    const epp_domain_t *added = request->add->domain;

    epp_contact_links_want(txn, added->contacts, added->n_contacts);

    if (request->registrant != NULL) {
        epp_txn_want(txn, epp_object_key(txn, &epp_contact_kind, request->registrant->value));
    }
}

static epp_result_t
add_contact(epp_txn_t *txn, epp_object_t *object, epp_contact_link_t *link)
{
    const char *element = epp_streq(link->role, EPP_REGISTRANT) ? "registrant" : "contact";
    epp_domain_t *domain = object->domain;

    if (rule_for(txn, object) == EPP_CONTACTS_FORBIDDEN) {
        return epp_refuse(txn, EPP_POLICY_ERROR, element, link->id,
                          "This domain takes no registrant and no contacts");
    }

    EPP_TRY(epp_contact_link_admit(txn, element, domain->contacts, domain->n_contacts, link));
    EPP_PUSH(txn->pool, domain, contacts, link);

    return EPP_OK;
}

static epp_result_t
change_registrant(epp_txn_t *txn, epp_object_t *object, const char *id)
{
    epp_contact_link_t *link = epp_new(txn, contact_link);
    int old = find_role(object->domain, EPP_REGISTRANT);

    /* Clients send it again with other changes; after a transfer it is not even theirs. */
    if (old >= 0 && epp_streq(object->domain->contacts[old]->id, id)) {
        return EPP_OK;
    }

    if (old >= 0) {
        EPP_REMOVE(object->domain, contacts, old);
    }

    link->role = EPP_REGISTRANT;
    link->id = id;

    return *id != '\0' ? add_contact(txn, object, link) : EPP_OK;
}

epp_result_t
epp_domain_change_contacts(epp_txn_t *txn, const epp_request_t *request, epp_object_t *object)
{
    const epp_domain_t *removed = request->remove->domain, *added = request->add->domain;
    epp_domain_t *domain = object->domain;

    for (size_t i = 0; i < removed->n_contacts; i++) {
        EPP_TRY(epp_contact_link_remove(txn, domain->contacts, &domain->n_contacts,
                                        removed->contacts[i]));
    }

    if (request->registrant != NULL) {
        EPP_TRY(change_registrant(txn, object, request->registrant->value));
    }

    for (size_t i = 0; i < added->n_contacts; i++) {
        EPP_TRY(add_contact(txn, object, added->contacts[i]));
    }

    return EPP_OK;
}

epp_result_t
epp_domain_require_contacts(epp_txn_t *txn, const epp_object_t *object, epp_result_t code)
{
    int64_t roles = epp_domain_policy(txn, object)->required_roles;

    if (rule_for(txn, object) != EPP_CONTACTS_REQUIRED) {
        return EPP_OK;
    }

    if (find_role(object->domain, EPP_REGISTRANT) < 0) {
        return epp_refuse(txn, code, "registrant", NULL, "This domain needs a registrant");
    }

    for (unsigned i = 0; roles >> i != 0; i++) {
        const char *role = epp_word_at(txn->pool, EPP_ROLE_WORDS, i);

        if ((roles >> i & 1) && find_role(object->domain, role) < 0) {
            return epp_refuse(txn, code, "contact", NULL, "This domain needs a contact of type %s",
                              role);
        }
    }

    return EPP_OK;
}

epp_result_t
epp_domain_copy_contacts(epp_txn_t *txn, epp_object_t *object, int64_t when)
{
    const epp_transfer_t *transfer = object->transfer;
    epp_handover_t handover = {
        .registrar = transfer->gaining,
        .occasion = epp_format(txn->pool, "%s %" PRId64, object->id, transfer->requested_at),
        .when = when,
    };

    return epp_contact_links_copy(txn, object->domain->contacts, object->domain->n_contacts,
                                  &handover);
}
