/* RFC 5910: a domain's DS records, given as such or made from keys. */

#ifndef EPP_SECDNS_H
#define EPP_SECDNS_H

#include "extension/extension.h"

extern const epp_extension_t epp_secdns_extension;

typedef Epp__DelegationSigner epp_ds_t;
typedef Epp__DnsKey epp_dns_key_t;

/* ---- rules.c ---- */

bool epp_dns_key_equal(const epp_dns_key_t *a, const epp_dns_key_t *b);
/* In capitals, as DNS tools print it. */
const char *epp_ds_digest_text(epp_txn_t *txn, const epp_ds_t *ds);
epp_result_t epp_secdns_apply(epp_txn_t *txn, const epp_request_t *request, epp_object_t *object);

#endif
