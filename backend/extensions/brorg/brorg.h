/* Contacts that are organizations (draft-neves-epp-brorg), without Brazil's own rules. */

#ifndef EPP_BRORG_H
#define EPP_BRORG_H

#include "registry/extension.h"

extern const epp_extension_t epp_brorg_extension;

epp_result_t epp_brorg_apply(epp_txn_t *txn, const epp_request_t *request, epp_object_t *object);
/* 2303 if the request names an organization that the contact is not. */
epp_result_t epp_brorg_require_match(epp_txn_t *txn, const epp_request_t *request,
                                     const epp_object_t *object);

#endif
