/* Contacts (RFC 5733). */

#ifndef EPP_CONTACT_H
#define EPP_CONTACT_H

#include "core/country.h"
#include "registry/object/object.h"

extern const epp_kind_t epp_contact_kind;

epp_result_t epp_contact_create(epp_txn_t *txn, const epp_request_t *request, epp_object_t *object);
epp_result_t epp_contact_update(epp_txn_t *txn, const epp_request_t *request, epp_object_t *object);
/* 2005 if data of type int is not ASCII. */
epp_result_t epp_postal_check_script(epp_txn_t *txn, const epp_postal_t *postal);

epp_result_t epp_contact_read_create(epp_command_t *cmd);
epp_result_t epp_contact_read_update(epp_command_t *cmd);
epp_result_t epp_contact_answer_info(epp_command_t *cmd);
epp_result_t epp_contact_render_info(epp_txn_t *txn, const epp_object_t *object,
                                     const epp_sight_t *sight, epp_xml_t *xml);

/* These three serve a deposit too, whose elements are in another namespace than their children. */
void epp_contact_read_details(epp_txn_t *txn, const xmlNode *parent, epp_contact_t *contact);
/* From <postalInfo> to <email>. */
void epp_contact_render_details(const epp_contact_t *contact, epp_xml_t *xml);
void epp_disclose_render(epp_txn_t *txn, const Epp__Disclose *disclose, epp_xml_t *xml);

/* RFC 5322's addr-spec, without its obsolete forms and comments. */
bool epp_email_is_valid(epp_arena_t *arena, const char *email);

/* ---- The links of other objects to contacts ---- */

/* From <contact type="…">ID</contact>. */
epp_contact_link_t *epp_contact_link_read(epp_txn_t *txn, const xmlNode *element);
void epp_contact_links_want(epp_txn_t *txn, epp_contact_link_t *const *links, size_t n);
/* Refuses a link that may not join an object's present ones: 2306, 2303, 2201, 2304. */
epp_result_t epp_contact_link_admit(epp_txn_t *txn, const char *element,
                                    epp_contact_link_t *const *present, size_t n,
                                    const epp_contact_link_t *link);
/* 2306 if it is not among them. */
epp_result_t epp_contact_link_remove(epp_txn_t *txn, epp_contact_link_t **present, size_t *n,
                                     const epp_contact_link_t *link);

/* An object's passing to another registrar. */
typedef struct {
    const char *registrar;
    const char *occasion; /* one contact has one copy for each */
    int64_t when;
    const char *only_of; /* whose contacts are copied; NULL for anyone's */

    int64_t copied, relinked; /* how many contacts, and how many links */
} epp_handover_t;

/* Points the links at copies that the registrar owns, unless it owns the contact itself. */
epp_result_t epp_contact_links_copy(epp_txn_t *txn, epp_contact_link_t *const *links, size_t n,
                                    epp_handover_t *handover);

/* ---- Contacts that are organizations ---- */

typedef Epp__Organization epp_organization_t;

void epp_organization_footprint(epp_footprint_t *footprint, const epp_object_t *object);
/* The id of the contact that is this organization, or NULL. */
epp_result_t epp_organization_contact(epp_txn_t *txn, const char *id, const char **contact);

#endif
