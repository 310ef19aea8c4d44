/* An object's authInfo, sealed under the operator's key or hashed. Both forms always work. */

#include "registry/object/auth_info.h"

#include <openssl/crypto.h>
#include <openssl/sha.h>

#include "core/text.h"
#include "registry/extension.h"
#include "registry/object/object.h"
#include "store/keyring.h"

#define MAX_PASSWORD 255
#define SALT_SIZE 16

void
epp_auth_unset(epp_object_t *object)
{
    object->auth = NULL;
    object->auth_hash = NULL;
}

/* A fast hash will do, since what is hashed is random (RFC 9154 4.3). */
static epp_result_t
hash_with(epp_txn_t *txn, ProtobufCBinaryData salt, const char *password, ProtobufCBinaryData *hash)
{
    epp_buffer_t input = {.arena = txn->pool};

    epp_buffer_add(&input, salt.data, salt.len);
    epp_buffer_add_text(&input, password);
    *hash = (ProtobufCBinaryData){SHA256_DIGEST_LENGTH, epp_alloc(txn->pool, SHA256_DIGEST_LENGTH)};

    return SHA256((const unsigned char *) input.data, input.len, hash->data) != NULL
               ? EPP_OK
               : epp_fault(txn, "OpenSSL could not hash an authInfo");
}

epp_result_t
epp_auth_hash(epp_txn_t *txn, epp_object_t *object, const char *password)
{
    Epp__SaltedHash *stored = object->auth_hash = epp_new(txn, salted_hash);

    stored->salt = (ProtobufCBinaryData){SALT_SIZE, epp_alloc(txn->pool, SALT_SIZE)};
    epp_random(txn->repository, stored->salt.data, SALT_SIZE);

    return hash_with(txn, stored->salt, password, &stored->hash);
}

epp_result_t
epp_auth_set(epp_txn_t *txn, epp_object_t *object, const char *password)
{
    if (epp_char_count(password) > MAX_PASSWORD) {
        return epp_refuse(txn, EPP_POLICY_ERROR, "authInfo", NULL,
                          "An authInfo has at most %d characters", MAX_PASSWORD);
    }

    epp_auth_unset(object);

    if (*password == '\0') {
        return EPP_OK;
    }

    const epp_extension_t *keeper = epp_extension_keeping_auth(txn->config);

    return keeper != NULL ? keeper->keep_auth(txn, object, password)
                          : epp_seal(txn, object->id, epp_bytes(password), &object->auth);
}

static epp_result_t
matches(epp_txn_t *txn, const epp_object_t *object, const char *password, bool *match)
{
    const Epp__SaltedHash *hashed = object->auth_hash;
    ProtobufCBinaryData hash;
    epp_bytes_t plain;

    if (hashed != NULL) {
        EPP_TRY(hash_with(txn, hashed->salt, password, &hash));
        *match = hash.len == hashed->hash.len
                 && CRYPTO_memcmp(hash.data, hashed->hash.data, hash.len) == 0;

    } else if (object->auth != NULL) {
        EPP_TRY(epp_unseal(txn, object->id, object->auth, &plain));
        *match =
            plain.len == strlen(password) && CRYPTO_memcmp(plain.data, password, plain.len) == 0;
    }

    return EPP_OK;
}

bool
epp_auth_is_by_proxy(epp_txn_t *txn, const epp_request_t *request, const epp_object_t *object)
{
    return *request->auth_roid != '\0'
           && !epp_streq(request->auth_roid, epp_object_roid(txn, object));
}

epp_result_t
epp_auth_verify(epp_txn_t *txn, const epp_request_t *request, const epp_object_t *object)
{
    const epp_kind_t *kind = epp_kind_of(object);
    bool match = false;

    if (epp_auth_is_by_proxy(txn, request, object)) {
        epp_object_t *proxy = NULL;

        if (kind->auth_proxy != NULL) {
            EPP_TRY(kind->auth_proxy(txn, object, request->auth_roid, &proxy));
        }

        object = proxy;
    }

    if (object != NULL && *request->auth->value != '\0') {
        EPP_TRY(matches(txn, object, request->auth->value, &match));
    }

    if (!match) {
        return epp_refuse(txn, EPP_INVALID_AUTHINFO, "authInfo", NULL,
                          "The authInfo is wrong, or none is set");
    }

    return EPP_OK;
}

epp_result_t
epp_auth_render(epp_txn_t *txn, const epp_object_t *object, epp_xml_t *xml)
{
    epp_bytes_t password = epp_bytes("");

    if (object->auth == NULL && object->auth_hash == NULL) {
        return EPP_OK;
    }

    /* RFC 9154 5.3: of a value that is not shown, the sponsor alone learns that it is set. */
    if (object->auth != NULL && epp_extension_keeping_auth(txn->config) == NULL) {
        EPP_TRY(epp_unseal(txn, object->id, object->auth, &password));
    } else if (!epp_is_sponsor(txn, object)) {
        return EPP_OK;
    }

    epp_xml_open(xml, "authInfo");
    epp_xml_leaf(xml, "pw", password.data);
    epp_xml_close(xml);

    return EPP_OK;
}
