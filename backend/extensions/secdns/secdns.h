/* RFC 5910: a domain's DS records, given as such or made from keys. */

#ifndef EPP_SECDNS_H
#define EPP_SECDNS_H

#include "registry/extension.h"

extern const epp_extension_t epp_secdns_extension;

typedef Epp__DelegationSigner epp_signer_t;
typedef Epp__DnsKey epp_dns_key_t;

/* ---- rules.c ---- */

bool epp_dns_key_equal(const epp_dns_key_t *a, const epp_dns_key_t *b);
epp_result_t epp_secdns_apply(epp_txn_t *txn, const epp_request_t *request, epp_object_t *object);

#endif
