/* The links of other objects to contacts. */

#include "mappings/contact/contact.h"

#define MAX_LINKS 16

static int
find_link(epp_contact_link_t *const *links, size_t n, const epp_contact_link_t *link)
{
    for (size_t i = 0; i < n; i++) {
        if (epp_streq(links[i]->id, link->id) && epp_streq(links[i]->role, link->role)) {
            return (int) i;
        }
    }

    return -1;
}

void
epp_contact_links_want(epp_txn_t *txn, epp_contact_link_t *const *links, size_t n)
{
    for (size_t i = 0; i < n; i++) {
        epp_txn_want(txn, epp_object_key(txn, &epp_contact_kind, links[i]->id));
    }
}

epp_result_t
epp_contact_link_admit(epp_txn_t *txn, const char *element, epp_contact_link_t *const *present,
                       size_t n, const epp_contact_link_t *link)
{
    epp_object_t *contact;

    if (find_link(present, n, link) >= 0) {
        return epp_refuse(txn, EPP_POLICY_ERROR, element, link->id,
                          "This contact is linked with this type already");
    }

    if (n >= MAX_LINKS) {
        return epp_refuse(txn, EPP_POLICY_ERROR, element, link->id,
                          "An object has at most %d contacts", MAX_LINKS);
    }

    EPP_TRY(epp_object_find(txn, &epp_contact_kind, link->id, &contact));

    if (contact == NULL) {
        return epp_refuse(txn, EPP_OBJECT_MISSING, element, link->id,
                          "There is no contact %s; create it first", link->id);
    }

    if (!epp_may_act_on(txn, contact)) {
        return epp_refuse(txn, EPP_AUTHORIZATION_ERROR, element, link->id,
                          "You can link only to contacts that you sponsor");
    }

    return epp_require_linkable(txn, contact, element);
}

epp_result_t
epp_contact_link_remove(epp_txn_t *txn, epp_contact_link_t **present, size_t *n,
                        const epp_contact_link_t *link)
{
    int place = find_link(present, *n, link);

    if (place < 0) {
        return epp_refuse(txn, EPP_POLICY_ERROR, "contact", link->id,
                          "This contact is not linked with this type");
    }

    epp_list_remove(present, n, sizeof(epp_contact_link_t *), (size_t) place);

    return EPP_OK;
}
