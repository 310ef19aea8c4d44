/* An object's authInfo, sealed under the operator's key. */

#include "object/auth_info.h"

#include <openssl/crypto.h>

#include "core/text.h"
#include "object/object.h"
#include "store/keyring.h"

#define MAX_PASSWORD 255

epp_result_t
epp_auth_set(epp_txn_t *txn, epp_object_t *object, const char *password)
{
    if (epp_char_count(password) > MAX_PASSWORD) {
        return epp_refuse(txn, EPP_POLICY_ERROR, "authInfo", NULL,
                          "An authInfo has at most %d characters", MAX_PASSWORD);
    }

    object->auth = NULL;

    return *password != '\0' ? epp_seal(txn, object->id, epp_bytes(password), &object->auth)
                             : EPP_OK;
}

static epp_result_t
matches(epp_txn_t *txn, const epp_object_t *object, const char *password, bool *match)
{
    epp_bytes_t stored;

    EPP_TRY(epp_unseal(txn, object->id, object->auth, &stored));
    *match =
        stored.len == strlen(password) && CRYPTO_memcmp(stored.data, password, stored.len) == 0;

    return EPP_OK;
}

epp_result_t
epp_auth_verify(epp_txn_t *txn, const epp_request_t *request, const epp_object_t *object)
{
    const epp_kind_t *kind = epp_kind_of(object);
    const char *roid = request->auth_roid;
    bool match = false;

    if (*roid != '\0' && !epp_streq(roid, epp_object_roid(txn, object))) {
        epp_object_t *proxy = NULL;

        if (kind->auth_proxy != NULL) {
            EPP_TRY(kind->auth_proxy(txn, object, roid, &proxy));
        }

        object = proxy;
    }

    if (object != NULL && object->auth != NULL && *request->auth->value != '\0') {
        EPP_TRY(matches(txn, object, request->auth->value, &match));
    }

    if (!match) {
        return epp_refuse(txn, EPP_INVALID_AUTHINFO, "authInfo", NULL,
                          "The authInfo is wrong, or none is set");
    }

    return EPP_OK;
}

epp_result_t
epp_auth_write(epp_txn_t *txn, const epp_object_t *object, epp_xml_t *xml)
{
    epp_bytes_t password;

    if (object->auth == NULL) {
        return EPP_OK;
    }

    EPP_TRY(epp_unseal(txn, object->id, object->auth, &password));

    epp_xml_open(xml, "authInfo");
    epp_xml_leaf(xml, "pw", password.data);
    epp_xml_close(xml);

    return EPP_OK;
}
