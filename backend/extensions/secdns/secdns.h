/* RFC 5910: a domain's DS records, given as such or made from keys. */

#ifndef EPP_SECDNS_H
#define EPP_SECDNS_H

#include "registry/extension.h"

extern const epp_extension_t epp_secdns_extension;

typedef Epp__DelegationSigner epp_signer_t;
typedef Epp__DnsKey epp_dns_key_t;

/* A <dsData>; or a <keyData>, which gives a record with nothing but the key. */
epp_result_t epp_signer_read(epp_command_t *cmd, const xmlNode *element, epp_signer_t **read);
/* Each record, in the form that the registry takes. */
void epp_signers_render(epp_txn_t *txn, const epp_domain_t *domain, epp_xml_t *xml);

/* ---- rules.c ---- */

/* The record that is published for a key. */
epp_result_t epp_signer_of_key(epp_txn_t *txn, const char *owner, epp_dns_key_t *key,
                               epp_signer_t **made);
bool epp_dns_key_equal(const epp_dns_key_t *a, const epp_dns_key_t *b);
epp_result_t epp_secdns_apply(epp_txn_t *txn, const epp_request_t *request, epp_object_t *object);

#endif
