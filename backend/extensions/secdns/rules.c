/* Which DS records a domain may have, and how one follows from a key. */

#include <inttypes.h>

#include <openssl/evp.h>

#include "core/text.h"
#include "extensions/secdns/secdns.h"

#define MAX_RECORDS 8
#define MAX_KEY_SIZE 1024 /* twice that of the largest RSA modulus (RFC 3110) */

#define KEY_SIGNING_FLAGS 257 /* a zone key and a secure entry point */
#define DNSSEC_PROTOCOL 3
#define DIGEST_SHA256 2

/* By the numbers of EPP_DIGEST_WORDS. */
static const EVP_MD *(*const digests[])(void) = {
    [1] = EVP_sha1, [2] = EVP_sha256, [4] = EVP_sha384};

static bool
same_bytes(ProtobufCBinaryData a, ProtobufCBinaryData b)
{
    return a.len == b.len && (a.len == 0 || memcmp(a.data, b.data, a.len) == 0);
}

bool
epp_dns_key_equal(const epp_dns_key_t *a, const epp_dns_key_t *b)
{
    return a != NULL && b != NULL && a->flags == b->flags && a->protocol == b->protocol
           && a->algorithm == b->algorithm && same_bytes(a->public_key, b->public_key);
}

static bool
same_record(epp_txn_t *txn, const epp_signer_t *a, const epp_signer_t *b)
{
    return epp_ds_equal(epp_ds_of_domain(txn->pool, a), epp_ds_of_domain(txn->pool, b));
}

static const char *
digest_text(epp_txn_t *txn, const epp_signer_t *ds)
{
    return epp_ds_of_domain(txn->pool, ds).digest;
}

static bool
is_bare_key(const epp_signer_t *given)
{
    return given->key != NULL && given->digest.len == 0;
}

/* RFC 1035 3.1: each label after its length. */
static void
add_wire_name(epp_buffer_t *out, const char *name)
{
    while (*name != '\0') {
        unsigned char len = (unsigned char) strcspn(name, ".");

        epp_buffer_add(out, &len, 1);
        epp_buffer_add(out, name, len);
        name += len + (name[len] == '.');
    }

    epp_buffer_add(out, "", 1);
}

/* RFC 4034 appendix B. */
static uint32_t
key_tag(const unsigned char *rdata, size_t len)
{
    uint32_t sum = 0;

    for (size_t i = 0; i < len; i++) {
        sum += i % 2 == 0 ? (uint32_t) rdata[i] << 8 : rdata[i];
    }

    return (sum + (sum >> 16)) & UINT16_MAX;
}

/* RFC 4034 5.1.4. */
static epp_result_t
derive(epp_txn_t *txn, const char *owner, epp_dns_key_t *key, uint32_t digest_type,
       epp_signer_t **made)
{
    const unsigned char head[] = {(unsigned char) (key->flags >> 8), (unsigned char) key->flags,
                                  (unsigned char) key->protocol, (unsigned char) key->algorithm};
    epp_signer_t *ds = *made = epp_new(txn, delegation_signer);
    epp_buffer_t input = {.arena = txn->pool};
    unsigned size;

    add_wire_name(&input, owner);

    size_t rdata = input.len;

    epp_buffer_add(&input, head, sizeof(head));
    epp_buffer_add(&input, key->public_key.data, key->public_key.len);

    ds->key = key;
    ds->key_tag = key_tag((unsigned char *) input.data + rdata, input.len - rdata);
    ds->algorithm = key->algorithm;
    ds->digest_type = digest_type;
    ds->digest.data = epp_alloc(txn->pool, EVP_MAX_MD_SIZE);

    if (EVP_Digest(input.data, input.len, ds->digest.data, &size, digests[digest_type](), NULL)
        != 1) {
        return epp_fault(txn, "OpenSSL could not make the digest of a key");
    }

    ds->digest.len = size;

    return EPP_OK;
}

epp_result_t
epp_signer_of_key(epp_txn_t *txn, const char *owner, epp_dns_key_t *key, epp_signer_t **made)
{
    return derive(txn, owner, key, DIGEST_SHA256, made);
}

/* 2306 unless the number is one of the words that the setting's bits choose. */
static epp_result_t
require_accepted(epp_txn_t *txn, const char *element, uint32_t number, const char *words,
                 int64_t chosen)
{
    const char *text = epp_format(txn->pool, "%" PRIu32, number), *accepted = "", *word;

    for (unsigned i = 0; (word = epp_word_at(txn->pool, words, i)) != NULL; i++) {
        if ((chosen >> i & 1) == 0) {
            continue;
        }

        if (epp_streq(word, text)) {
            return EPP_OK;
        }

        accepted = epp_format(txn->pool, "%s %s", accepted, word);
    }

    return epp_refuse(txn, EPP_POLICY_ERROR, element, text, "This registry accepts only:%s",
                      accepted);
}

static epp_result_t
check_algorithm(epp_txn_t *txn, uint32_t algorithm)
{
    return require_accepted(txn, "secDNS:alg", algorithm, EPP_ALGORITHM_WORDS,
                            txn->config->policy.secdns_algorithms);
}

static epp_result_t
check_key(epp_txn_t *txn, const epp_dns_key_t *key)
{
    if (key->flags != KEY_SIGNING_FLAGS) {
        return epp_refuse(txn, EPP_POLICY_ERROR, "secDNS:flags",
                          epp_format(txn->pool, "%" PRIu32, key->flags),
                          "Send a key-signing key, whose flags are %d", KEY_SIGNING_FLAGS);
    }

    if (key->protocol != DNSSEC_PROTOCOL) {
        return epp_refuse(txn, EPP_POLICY_ERROR, "secDNS:protocol",
                          epp_format(txn->pool, "%" PRIu32, key->protocol),
                          "The protocol of a key is %d", DNSSEC_PROTOCOL);
    }

    if (key->public_key.len > MAX_KEY_SIZE) {
        return epp_refuse(txn, EPP_POLICY_ERROR, "secDNS:pubKey", NULL,
                          "A key has at most %d bytes", MAX_KEY_SIZE);
    }

    return check_algorithm(txn, key->algorithm);
}

static epp_result_t
check_record(epp_txn_t *txn, const char *owner, const epp_signer_t *ds)
{
    epp_signer_t *right;

    EPP_TRY(check_algorithm(txn, ds->algorithm));
    EPP_TRY(require_accepted(txn, "secDNS:digestType", ds->digest_type, EPP_DIGEST_WORDS,
                             txn->config->policy.secdns_digests));

    const char *fault = epp_ds_fault(txn->pool, epp_ds_of_domain(txn->pool, ds));

    if (fault != NULL) {
        return epp_refuse(txn, EPP_VALUE_SYNTAX_ERROR, "secDNS:digest", digest_text(txn, ds), "%s",
                          fault);
    }

    if (ds->key == NULL) {
        return EPP_OK;
    }

    /* RFC 5910 4.1: the key is there so that the server can check the record. */
    EPP_TRY(check_key(txn, ds->key));
    EPP_TRY(derive(txn, owner, ds->key, ds->digest_type, &right));

    if (!same_record(txn, ds, right)) {
        return epp_refuse(txn, EPP_POLICY_ERROR, "secDNS:dsData", NULL,
                          "For %s this key gives keyTag %" PRIu32 ", alg %" PRIu32 " and digest %s",
                          owner, right->key_tag, right->algorithm, digest_text(txn, right));
    }

    return EPP_OK;
}

static epp_result_t
refuse_record(epp_txn_t *txn, const epp_signer_t *given, const char *reason)
{
    return is_bare_key(given)
               ? epp_refuse(txn, EPP_POLICY_ERROR, "secDNS:keyData", NULL, "%s", reason)
               : epp_refuse(txn, EPP_POLICY_ERROR, "secDNS:digest", digest_text(txn, given), "%s",
                            reason);
}

/* A key stands for every record that came with it. */
static int
place_of(epp_txn_t *txn, const epp_domain_t *domain, const epp_signer_t *given)
{
    for (size_t i = 0; i < domain->n_ds; i++) {
        if (is_bare_key(given) ? epp_dns_key_equal(domain->ds[i]->key, given->key)
                               : same_record(txn, domain->ds[i], given)) {
            return (int) i;
        }
    }

    return -1;
}

static epp_result_t
remove_record(epp_txn_t *txn, epp_domain_t *domain, const epp_signer_t *given)
{
    int place = place_of(txn, domain, given);

    if (place < 0) {
        return refuse_record(txn, given, "The domain does not have this");
    }

    for (; place >= 0; place = place_of(txn, domain, given)) {
        EPP_REMOVE(domain, ds, place);
    }

    return EPP_OK;
}

static epp_result_t
add_record(epp_txn_t *txn, epp_object_t *object, epp_signer_t *given)
{
    epp_domain_t *domain = object->domain;
    epp_signer_t *ds = given;

    if (is_bare_key(given)) {
        EPP_TRY(check_key(txn, given->key));
        EPP_TRY(epp_signer_of_key(txn, object->name, given->key, &ds));
    } else {
        EPP_TRY(check_record(txn, object->name, given));
    }

    if (place_of(txn, domain, given) >= 0 || place_of(txn, domain, ds) >= 0) {
        return refuse_record(txn, given, "The domain has this already");
    }

    if (domain->n_ds >= MAX_RECORDS) {
        return refuse_record(
            txn, given, epp_format(txn->pool, "A domain has at most %d DS records", MAX_RECORDS));
    }

    EPP_PUSH(txn->pool, domain, ds, ds);

    return EPP_OK;
}

epp_result_t
epp_secdns_apply(epp_txn_t *txn, const epp_request_t *request, epp_object_t *object)
{
    const epp_domain_t *removed = request->remove->domain, *added = request->add->domain;

    if (object->domain == NULL) {
        return EPP_OK;
    }

    if (request->remove_all_ds) {
        object->domain->n_ds = 0;
    }

    for (size_t i = 0; i < removed->n_ds; i++) {
        EPP_TRY(remove_record(txn, object->domain, removed->ds[i]));
    }

    for (size_t i = 0; i < added->n_ds; i++) {
        EPP_TRY(add_record(txn, object, added->ds[i]));
    }

    return EPP_OK;
}
