/* Making and changing organizations. */

#include "extensions/brorg/brorg.h"
#include "mappings/contact/contact.h"

epp_result_t
epp_brorg_require_match(epp_txn_t *txn, const epp_request_t *request, const epp_object_t *object)
{
    const epp_organization_t *organization = object->contact->organization;

    if (*request->organization != '\0'
        && (organization == NULL || !epp_streq(organization->id, request->organization))) {
        return epp_refuse(txn, EPP_OBJECT_MISSING, "brorg:organization", request->organization,
                          "The contact %s is not this organization", object->name);
    }

    return EPP_OK;
}

static epp_result_t
found(epp_txn_t *txn, const char *id, epp_contact_t *contact)
{
    const char *taken;

    EPP_TRY(epp_organization_contact(txn, id, &taken));

    if (taken != NULL) {
        return epp_refuse(txn, EPP_OBJECT_EXISTS, "brorg:organization", id,
                          "The organization %s exists already", id);
    }

    contact->organization = epp_new(txn, organization);
    contact->organization->id = id;

    return EPP_OK;
}

static epp_result_t
add_contacts(epp_txn_t *txn, const epp_organization_t *added, const epp_object_t *object)
{
    epp_organization_t *organization = object->contact->organization;

    epp_contact_links_want(txn, added->contacts, added->n_contacts);

    for (size_t i = 0; i < added->n_contacts; i++) {
        epp_contact_link_t *link = added->contacts[i];

        EPP_TRY(epp_contact_link_admit(txn, "brorg:contact", organization->contacts,
                                       organization->n_contacts, link));

        /* Its own link would keep it from being deleted. */
        if (epp_streq(link->id, object->name)) {
            return epp_refuse(txn, EPP_POLICY_ERROR, "brorg:contact", link->id,
                              "An organization cannot be its own contact");
        }

        EPP_PUSH(txn->pool, organization, contacts, link);
    }

    if (organization->n_contacts == 0) {
        return epp_refuse(txn, EPP_POLICY_ERROR, "brorg:contact", NULL,
                          "An organization needs at least one contact");
    }

    return EPP_OK;
}

static epp_result_t
change(epp_txn_t *txn, const epp_request_t *request, const epp_object_t *object)
{
    const epp_organization_t *added = request->add->contact->organization,
                             *removed = request->remove->contact->organization;
    epp_organization_t *organization = object->contact->organization;

    for (size_t i = 0; i < removed->n_contacts; i++) {
        EPP_TRY(epp_contact_link_remove(txn, organization->contacts, &organization->n_contacts,
                                        removed->contacts[i]));
    }

    organization->responsible =
        *added->responsible != '\0' ? added->responsible : organization->responsible;
    organization->expires_at =
        added->expires_at != 0 ? added->expires_at : organization->expires_at;
    organization->suspended = added->suspended || (organization->suspended && !removed->suspended);

    return add_contacts(txn, added, object);
}

epp_result_t
epp_brorg_apply(epp_txn_t *txn, const epp_request_t *request, epp_object_t *object)
{
    if (*request->organization == '\0') {
        return EPP_OK;
    }

    if (epp_verb_named(request->verb) == EPP_CREATE) {
        EPP_TRY(found(txn, request->organization, object->contact));
    }

    EPP_TRY(epp_brorg_require_match(txn, request, object));

    return request->add->contact->organization != NULL ? change(txn, request, object) : EPP_OK;
}
