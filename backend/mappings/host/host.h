/* Hosts (RFC 5732; RFC 4932 is the same on the wire). */

#ifndef EPP_HOST_H
#define EPP_HOST_H

#include "registry/object/object.h"

#define EPP_MAX_SUBORDINATES 500 /* a domain's info lists them all */

/* Domains use hosts, so hosts know them only from the catalog. */
#define EPP_PARENT_KIND epp_kind_named("domain")

extern const epp_kind_t epp_host_kind;

/*
 * The registered domain that its name lies under; NULL for an external host, and for one that is
 * older than its zone and waits for its domain.
 */
epp_result_t epp_host_parent(epp_txn_t *txn, const epp_object_t *object, epp_object_t **parent);
/* Lists it under the domain that its name has come to lie under, if that has room. */
epp_result_t epp_host_adopt(epp_txn_t *txn, epp_object_t *object);

epp_result_t epp_host_availability(epp_txn_t *txn, const epp_request_t *request, const char *name,
                                   const char **reason);
epp_result_t epp_host_create(epp_txn_t *txn, const epp_request_t *request, epp_object_t *object);
epp_result_t epp_host_update(epp_txn_t *txn, const epp_request_t *request, epp_object_t *object);
epp_result_t epp_host_delete(epp_txn_t *txn, const epp_request_t *request, epp_object_t *object);
epp_result_t epp_host_confirm(epp_txn_t *txn, epp_object_t *object, const epp_review_t *review);

epp_result_t epp_host_read_create(epp_command_t *cmd);
epp_result_t epp_host_read_update(epp_command_t *cmd);
epp_result_t epp_host_answer_info(epp_command_t *cmd);
epp_result_t epp_host_render_info(epp_txn_t *txn, const epp_object_t *object,
                                  const epp_sight_t *sight, epp_xml_t *xml);

/* ---- Addresses, which host attributes have too. They are kept as RFC 5952 prints them. ---- */

/* 2306 unless the address may join those that a name server has. */
epp_result_t epp_address_admit(epp_txn_t *txn, const char *element, const char *const *present,
                               size_t n, const char *address);
/* The children of that name: 2005 for a malformed one. */
epp_result_t epp_addresses_read(epp_txn_t *txn, const xmlNode *parent, const char *name,
                                const char ***addresses, size_t *n);
void epp_addresses_render(epp_xml_t *xml, const char *name, const char *const *addresses, size_t n);

#endif
