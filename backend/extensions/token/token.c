/* RFC 8495: allocation tokens. Only their hashes are stored. */

#include "extensions/token/token.h"

#include <openssl/crypto.h>
#include <openssl/evp.h>
#include <openssl/hmac.h>
#include <openssl/sha.h>

#include "core/text.h"
#include "mappings/domain/domain.h"

#define ELEMENT "allocationToken:allocationToken"
#define SALT_SIZE 16
#define MIN_SECRET 20
#define MAX_SECRET 255

static bool
offered(const epp_config_t *config)
{
    return config->policy.allocation_token;
}

static epp_result_t
hash(epp_txn_t *txn, const Epp__Token *token, const char *secret, uint8_t *digest)
{
    return HMAC(EVP_sha256(), token->salt.data, (int) token->salt.len, (const uint8_t *) secret,
                strlen(secret), digest, NULL)
                   != NULL
               ? EPP_OK
               : epp_fault(txn, "OpenSSL could not hash a token");
}

epp_result_t
epp_token_set_secret(epp_txn_t *txn, Epp__Token *token, const char *secret)
{
    if (!epp_text_is_token(secret, MIN_SECRET, MAX_SECRET)) {
        return epp_refuse(
            txn, EPP_VALUE_SYNTAX_ERROR, NULL, NULL,
            "A token has %d to %d characters, and no spaces at its ends or side by side",
            MIN_SECRET, MAX_SECRET);
    }

    token->salt = (ProtobufCBinaryData){SALT_SIZE, epp_alloc(txn->pool, SALT_SIZE)};
    token->hash =
        (ProtobufCBinaryData){SHA256_DIGEST_LENGTH, epp_alloc(txn->pool, SHA256_DIGEST_LENGTH)};
    epp_random(txn->repository, token->salt.data, SALT_SIZE);

    return hash(txn, token, secret, token->hash.data);
}

static epp_result_t
find(epp_txn_t *txn, const char *name, Epp__Token **token)
{
    return epp_txn_get(txn, epp_key(txn, EPP_KEY_TOKEN, name), EPP_TYPE(token), token);
}

static epp_result_t
applies(epp_txn_t *txn, const Epp__Token *token, const char *secret, bool *applying)
{
    uint8_t digest[SHA256_DIGEST_LENGTH];

    *applying = token != NULL && *token->used_by == '\0' && token->hash.len == sizeof(digest)
                && (token->expires_at == 0 || txn->now < token->expires_at)
                && (*token->registrar == '\0' || epp_streq(token->registrar, txn->client->id));

    if (*applying) {
        EPP_TRY(hash(txn, token, secret, digest));
        *applying = CRYPTO_memcmp(digest, token->hash.data, sizeof(digest)) == 0;
    }

    return EPP_OK;
}

static bool
was_used_for(const Epp__Token *token, const epp_review_t *review)
{
    return token != NULL && review->trid != NULL && epp_streq(token->used_by, review->trid->server);
}

static epp_result_t
read_token(epp_command_t *cmd, const xmlNode *element)
{
    epp_txn_t *txn = cmd->txn;

    if (cmd->verb == EPP_INFO) {
        return epp_extension_expect(cmd, element, "info", &epp_domain_kind, EPP_INFO);
    }

    epp_verb_t verb = cmd->verb == EPP_CHECK || cmd->verb == EPP_TRANSFER ? cmd->verb : EPP_CREATE;

    EPP_TRY(epp_extension_expect(cmd, element, "allocationToken", &epp_domain_kind, verb));

    if (verb == EPP_TRANSFER) { /* 3.2.4 */
        return epp_refuse(txn, EPP_AUTHORIZATION_ERROR, ELEMENT, NULL,
                          "No token applies to a transfer; send the authInfo alone");
    }

    cmd->request->token = epp_text_new(txn->pool, epp_token(txn, element));

    EPP_EACH (name, cmd->element, "name") {
        epp_txn_want(txn,
                     epp_key(txn, EPP_KEY_TOKEN, epp_text_lower(txn->pool, epp_token(txn, name))));
    }

    return EPP_OK;
}

/* 3.1.2. A token is spent by the create, so no domain has one to show. */
static epp_result_t
answer(epp_command_t *cmd)
{
    const xmlNode *info =
        cmd->verb == EPP_INFO ? epp_extension_element(cmd, &epp_token_extension) : NULL;

    if (info == NULL) {
        return EPP_OK;
    }

    EPP_TRY(epp_require_sponsor(cmd->txn, cmd->object));

    return epp_refuse_element(cmd, EPP_OBJECT_MISSING, info, "The domain has no allocation token");
}

/* 3.1.1 and 3.2.1 */
static epp_result_t
release(epp_txn_t *txn, const epp_request_t *request, const char *name, bool *listed)
{
    Epp__Token *token;
    bool applying;

    if (request->token == NULL) {
        /* A held create has spent its token already. */
        if (txn->run.approved != NULL && listed[EPP_RESERVED]) {
            EPP_TRY(find(txn, name, &token));
            listed[EPP_RESERVED] = !was_used_for(token, txn->run.approved);
        }

        return EPP_OK;
    }

    EPP_TRY(find(txn, name, &token));
    EPP_TRY(applies(txn, token, request->token->value, &applying));
    listed[EPP_RESERVED] &= !applying;

    if (epp_verb_named(request->verb) != EPP_CREATE) {
        return EPP_OK;
    }

    if (!applying) {
        return epp_refuse(txn, EPP_AUTHORIZATION_ERROR, ELEMENT, NULL,
                          "The token is not yours for %s, or is used or has expired", name);
    }

    token->used_by = txn->svtrid;
    token->used_at = txn->now;
    epp_txn_put(txn, epp_key(txn, EPP_KEY_TOKEN, name), token);
    epp_txn_journal(txn, "use", "token", name);

    return EPP_OK;
}

static epp_result_t
give_back(epp_txn_t *txn, const epp_object_t *object, const epp_review_t *review)
{
    Epp__Token *token = NULL;

    if (object->domain != NULL) {
        EPP_TRY(find(txn, object->name, &token));
    }

    if (was_used_for(token, review)) {
        token->used_by = "";
        token->used_at = 0;
        epp_txn_put(txn, epp_key(txn, EPP_KEY_TOKEN, object->name), token);
    }

    return EPP_OK;
}

const epp_extension_t epp_token_extension = {
    .prefix = "allocationToken",
    .uri = EPP_URI("allocationToken-1.0"),
    .offered = offered,
    .read = read_token,
    .answer = answer,
    .release = release,
    .undo = give_back,
};
