/*
 * Applications (RFC 8334 2.1). Each is an object of its own, so that many can ask for one name. To
 * the rules and on the wire it is a domain that is never saved: its "draft".
 */

#ifndef EPP_APPLICATION_H
#define EPP_APPLICATION_H

#include "extensions/launch/launch.h"

typedef Epp__Application epp_application_t;

/* 2.4 */
#define EPP_INTERIM_WORDS "pendingValidation|validated|invalid|pendingAllocation"
#define EPP_VALIDATED "validated"
#define EPP_INVALID "invalid"
#define EPP_ALLOCATED "allocated"
#define EPP_REJECTED "rejected"

/* ---- rivals.c: the ids of undecided applications ---- */

void epp_applications_want(epp_txn_t *txn, const char *name);
/* A new list of those for the name or for a variant of it. */
epp_result_t epp_applications_for(epp_txn_t *txn, const char *name, epp_names_t *ids);
/* One registrar's, for that very name. */
epp_result_t epp_applications_of(epp_txn_t *txn, const char *name, const char *registrar,
                                 epp_names_t **ids);
/* Puts one on those lists. */
void epp_applications_mark(epp_footprint_t *marks, const epp_object_t *object);

/* ---- application.c ---- */

extern const epp_kind_t epp_application_kind;

/* That of a domain, or the one that an application asks for; NULL for any other object. */
epp_domain_t *epp_domain_part(const epp_object_t *object);
bool epp_application_is_decided(const epp_application_t *application);
/* 2304. */
epp_result_t epp_application_require_undecided(epp_txn_t *txn, const epp_object_t *object);

/* Other registrars' hosts are among its name servers as far as they can be used now. */
epp_result_t epp_application_draft(epp_txn_t *txn, const epp_object_t *object,
                                   epp_object_t **draft);
/* Saves the application with what the draft has become. */
epp_result_t epp_application_save(epp_txn_t *txn, epp_object_t *object, const epp_object_t *draft);

/* ---- rules.c. The first three give the draft as they leave it. ---- */

epp_result_t epp_application_create(epp_txn_t *txn, const epp_request_t *request,
                                    epp_object_t **draft);
epp_result_t epp_application_update(epp_txn_t *txn, const epp_request_t *request,
                                    epp_object_t *object, epp_object_t **draft);
epp_result_t epp_application_withdraw(epp_txn_t *txn, epp_object_t *object, epp_object_t **draft);
/* Tells the applicant of a new status. A final one ends its links, and a rejection refunds it. */
epp_result_t epp_application_set_status(epp_txn_t *txn, epp_object_t *object, const char *status,
                                        const char *reason);

/* ---- render.c ---- */

/* <launch:infData>. "application" is NULL for a registration. */
void epp_launch_render(const epp_launch_t *launch, const epp_application_t *application,
                       bool with_mark, epp_xml_t *xml);

#endif
