/* A signed mark in a create (RFC 8334 2.6.3). It is verified off the event loop. */

#include <openssl/evp.h>

#include "extensions/launch/launch.h"
#include "extensions/launch/signature.h"
#include "registry/list.h"

/* Kept from one run of the command to the next. */
typedef struct {
    uint64_t version; /* of the configuration, whose CA and CRL were used */
    epp_verification_t verification;
} state_t;

static epp_result_t
decode(epp_command_t *cmd, const xmlNode *element, epp_bytes_t *document)
{
    const char *encoding = epp_attribute(cmd->txn, element, "encoding");
    char *text = epp_strdup(cmd->txn->lasting, epp_token(cmd->txn, element));
    size_t len = 0;

    if (*encoding != '\0' && !epp_streq(encoding, "base64")) {
        return epp_refuse(cmd->txn, EPP_UNIMPLEMENTED_OPTION, "launch:create", NULL,
                          "The only encoding of a mark is base64");
    }

    for (const char *next = text; *next != '\0'; next++) {
        text[len] = *next;
        len += *next != ' ';
    }

    unsigned char *bytes = epp_alloc(cmd->txn->lasting, len + 1);
    int size = EVP_DecodeBlock(bytes, (const unsigned char *) text, (int) len);

    if (size <= 0) {
        return epp_refuse(cmd->txn, EPP_VALUE_SYNTAX_ERROR, "launch:create", NULL,
                          "The mark is not base64; send what is between the BEGIN and END lines");
    }

    /* It counts the padding. */
    *document = (epp_bytes_t){(const char *) bytes,
                              (size_t) size - (text[len - 1] == '=') - (text[len - 2] == '=')};

    return EPP_OK;
}

static epp_result_t
document_of(epp_command_t *cmd, const xmlNode *element, epp_bytes_t *document)
{
    const char *markup;

    if (epp_streq(epp_element_name(element), "encodedSignedMark")) {
        EPP_TRY(decode(cmd, element, document));
    } else {
        EPP_TRY(epp_element_markup(cmd->txn, element, &markup));
        *document = epp_bytes(epp_strdup(cmd->txn->lasting, markup));
    }

    return document->len <= EPP_MAX_MARK
               ? EPP_OK
               : epp_refuse(cmd->txn, EPP_POLICY_ERROR, "launch:create", NULL,
                            "A signed mark has at most %d bytes", EPP_MAX_MARK);
}

static epp_result_t
begin(epp_command_t *cmd, const xmlNode *element)
{
    epp_txn_t *txn = cmd->txn;
    const Epp__Clearinghouse *tmch = txn->config->record->tmch;
    const char *name = cmd->request->name;
    epp_bytes_t document;

    if (tmch == NULL || tmch->ca.len == 0 || tmch->crl.len == 0 || tmch->smdrl == NULL) {
        return epp_refuse(txn, EPP_POLICY_ERROR, "launch:create", NULL,
                          "The registry has yet to load the clearinghouse's CA, its CRL and its "
                          "list of revoked marks");
    }

    EPP_TRY(document_of(cmd, element, &document));

    if (!epp_signature_prepare()) {
        return epp_fault(txn, "xmlsec could not be set up");
    }

    state_t *state = cmd->state != NULL ? cmd->state : epp_alloc(txn->lasting, sizeof(*state));
    epp_verification_t *verification = &state->verification;

    cmd->state = state;
    state->version = txn->config->version;
    verification->document = document;
    verification->ca = (epp_bytes_t){(const char *) tmch->ca.data, tmch->ca.len};
    verification->crl = (epp_bytes_t){(const char *) tmch->crl.data, tmch->crl.len};
    verification->label = epp_memdup(txn->lasting, name, strcspn(name, "."));
    verification->now = txn->now;

    return epp_txn_offload(txn, epp_signature_verify, verification);
}

epp_result_t
epp_mark_read(epp_command_t *cmd, const xmlNode *element, epp_launch_t *launch)
{
    const state_t *state = cmd->state;
    const epp_listing_t *revoked;
    epp_txn_t *txn = cmd->txn;

    if (state == NULL || state->version != txn->config->version) {
        return begin(cmd, element);
    }

    const epp_verification_t *verified = &state->verification;

    if (verified->code != EPP_OK) {
        return epp_refuse(txn, verified->code, "launch:create", NULL, "%s", verified->fault);
    }

    EPP_TRY(epp_listing_find(txn, EPP_SMDRL, verified->id, &revoked));

    if (revoked != NULL) {
        return epp_refuse(txn, EPP_POLICY_ERROR, "launch:create", verified->id,
                          "The mark has been revoked");
    }

    launch->mark_id = verified->id;
    launch->mark = verified->mark;

    return EPP_OK;
}
