/* Contacts that are organizations, as other objects find them. extension/brorg/ makes them. */

#include "mappings/contact/contact.h"
#include "registry/object/footprint.h"

void
epp_organization_footprint(epp_footprint_t *footprint, const epp_object_t *object)
{
    const epp_organization_t *organization = object->contact->organization;

    if (organization == NULL) {
        return;
    }

    epp_footprint_listed(footprint, EPP_KEY_ORGANIZATION, organization->id, object->name);

    for (size_t i = 0; i < organization->n_contacts; i++) {
        epp_footprint_link(footprint, &epp_contact_kind, organization->contacts[i]->id);
    }
}

epp_result_t
epp_organization_contact(epp_txn_t *txn, const char *id, const char **contact)
{
    epp_names_t *names;

    EPP_TRY(epp_names_get(txn, EPP_KEY_ORGANIZATION, id, &names));
    *contact = names->n_names > 0 ? names->names[0] : NULL;

    return EPP_OK;
}
