/* An object's authInfo. An empty one is unset, and authorises nothing. */

#ifndef EPP_AUTH_INFO_H
#define EPP_AUTH_INFO_H

#include "registry/kind.h"

epp_result_t epp_auth_set(epp_txn_t *txn, epp_object_t *object, const char *password);
void epp_auth_unset(epp_object_t *object);
/* Stores it as a salted hash; for an extension's keep_auth(). */
epp_result_t epp_auth_hash(epp_txn_t *txn, epp_object_t *object, const char *password);
/* Whether the request says that its authInfo is that of another object. */
bool epp_auth_is_by_proxy(epp_txn_t *txn, const epp_request_t *request, const epp_object_t *object);
/* Checks request->auth, which must be there: 2202. */
epp_result_t epp_auth_verify(epp_txn_t *txn, const epp_request_t *request,
                             const epp_object_t *object);
/* Renders <authInfo>, if the object has one. */
epp_result_t epp_auth_render(epp_txn_t *txn, const epp_object_t *object, epp_xml_t *xml);

#endif
