/* RFC 5910 on the wire, and in the DNS. */

#include "extensions/secdns/secdns.h"

#include <openssl/crypto.h>
#include <openssl/evp.h>

#include "core/text.h"
#include "mappings/domain/domain.h"

static bool
offered(const epp_config_t *config)
{
    return config->policy.secdns;
}

static bool
takes_keys(const epp_txn_t *txn)
{
    return txn->config->policy.secdns_interface == EPP_DNSSEC_BY_KEY;
}

static epp_result_t
read_key(epp_command_t *cmd, const xmlNode *element, epp_dns_key_t **read)
{
    epp_txn_t *txn = cmd->txn;
    epp_dns_key_t *key = *read = epp_new(txn, dns_key);
    const xmlNode *public_key = epp_child(element, "pubKey");
    epp_buffer_t text = {.arena = txn->pool};

    key->flags = epp_child_number(txn, element, "flags");
    key->protocol = epp_child_number(txn, element, "protocol");
    key->algorithm = epp_child_number(txn, element, "alg");

    for (const char *p = epp_token(txn, public_key); *p != '\0'; p++) {
        epp_buffer_add(&text, p, *p != ' ');
    }

    const char *base64 = epp_buffer_text(&text);

    key->public_key.data = epp_alloc(txn->pool, text.len + 1);

    /* libxml2's validation skips what is not base64; OpenSSL counts the padding as bytes. */
    int len = EVP_DecodeBlock(key->public_key.data, (const unsigned char *) base64, (int) text.len)
              - (int) (text.len - strcspn(base64, "="));

    if (len <= 0) {
        return epp_refuse_element(cmd, EPP_VALUE_SYNTAX_ERROR, public_key,
                                  "A key is written in base64");
    }

    key->public_key.len = (size_t) len;

    return EPP_OK;
}

static epp_result_t
read_record(epp_command_t *cmd, const xmlNode *element, epp_signer_t *ds)
{
    epp_txn_t *txn = cmd->txn;
    const xmlNode *digest = epp_child(element, "digest"), *key = epp_child(element, "keyData");
    epp_ds_t given = epp_ds_read(txn, element);
    size_t size = strlen(given.digest) / 2;

    ds->key_tag = given.key_tag;
    ds->algorithm = given.algorithm;
    ds->digest_type = given.digest_type;
    ds->digest.data = epp_alloc(txn->pool, size + 1);

    if (size == 0
        || OPENSSL_hexstr2buf_ex(ds->digest.data, size, &ds->digest.len, given.digest, '\0') != 1) {
        return epp_refuse_element(cmd, EPP_VALUE_SYNTAX_ERROR, digest,
                                  "A digest is written in pairs of hexadecimal digits");
    }

    return key != NULL ? read_key(cmd, key, &ds->key) : EPP_OK;
}

epp_result_t
epp_signer_read(epp_command_t *cmd, const xmlNode *element, epp_signer_t **read)
{
    epp_signer_t *ds = *read = epp_new(cmd->txn, delegation_signer);

    return epp_streq(epp_element_name(element), "keyData") ? read_key(cmd, element, &ds->key)
                                                           : read_record(cmd, element, ds);
}

/* The children of <create>, <rem>, <add> or <chg>. */
static epp_result_t
read_part(epp_command_t *cmd, const xmlNode *part, epp_domain_t *into)
{
    const char *form = takes_keys(cmd->txn) ? "keyData" : "dsData";

    EPP_EACH (element, part, NULL) {
        const char *name = epp_element_name(element);

        if (epp_streq(name, "maxSigLife")) {
            return epp_refuse_element(
                cmd, EPP_UNIMPLEMENTED_OPTION, element,
                "The registry chooses the life of its signatures; leave this out");
        }

        if (epp_streq(name, "all")) {
            cmd->request->remove_all_ds = epp_is_true(epp_token(cmd->txn, element));
            continue;
        }

        if (!epp_streq(name, form)) {
            return epp_refuse_element(cmd, EPP_POLICY_ERROR, element,
                                      "This registry takes DNSSEC data as <%s>", form);
        }

        epp_signer_t *ds;

        EPP_TRY(epp_signer_read(cmd, element, &ds));
        EPP_PUSH(cmd->txn->pool, into, ds, ds);
    }

    return EPP_OK;
}

/* 5.2.1, 5.2.5 */
static epp_result_t
read_change(epp_command_t *cmd, const xmlNode *element)
{
    epp_verb_t verb = cmd->verb == EPP_CREATE ? EPP_CREATE : EPP_UPDATE;
    epp_request_t *request = cmd->request;

    EPP_TRY(epp_extension_expect(cmd, element, epp_verb_names[verb], &epp_domain_kind, verb));

    if (verb == EPP_CREATE) {
        request->extended = true;
        return read_part(cmd, element, request->add->domain);
    }

    if (epp_is_true(epp_attribute(cmd->txn, element, "urgent"))) {
        return epp_refuse_element(cmd, EPP_UNIMPLEMENTED_OPTION, element,
                                  "Every change is published alike; leave \"urgent\" out");
    }

    if (epp_child(element, NULL) == NULL) {
        return epp_refuse_element(cmd, EPP_PARAMETER_MISSING, element,
                                  "This needs a <rem>, an <add> or a <chg>");
    }

    request->extended = true;

    EPP_EACH (part, element, NULL) {
        bool removes = epp_streq(epp_element_name(part), "rem");

        EPP_TRY(read_part(cmd, part, (removes ? request->remove : request->add)->domain));
    }

    return EPP_OK;
}

static void
render_key(epp_txn_t *txn, const epp_dns_key_t *key, epp_xml_t *xml)
{
    unsigned char *base64 = epp_alloc(txn->pool, EVP_ENCODE_LENGTH(key->public_key.len));

    EVP_EncodeBlock(base64, key->public_key.data, (int) key->public_key.len);

    epp_xml_open(xml, "keyData");
    epp_xml_number(xml, "flags", key->flags);
    epp_xml_number(xml, "protocol", key->protocol);
    epp_xml_number(xml, "alg", key->algorithm);
    epp_xml_leaf(xml, "pubKey", (const char *) base64);
    epp_xml_close(xml);
}

static void
render_record(epp_txn_t *txn, const epp_signer_t *ds, epp_xml_t *xml)
{
    epp_xml_open(xml, "dsData");
    epp_ds_render(epp_ds_of_domain(txn->pool, ds), xml);

    if (ds->key != NULL) {
        render_key(txn, ds->key, xml);
    }

    epp_xml_close(xml);
}

/* Records from the time of the DS interface may have no key, or share one. */
static bool
has_distinct_keys(const epp_domain_t *domain)
{
    for (size_t i = 0; i < domain->n_ds; i++) {
        if (domain->ds[i]->key == NULL) {
            return false;
        }

        for (size_t j = 0; j < i; j++) {
            if (epp_dns_key_equal(domain->ds[i]->key, domain->ds[j]->key)) {
                return false;
            }
        }
    }

    return true;
}

void
epp_signers_render(epp_txn_t *txn, const epp_domain_t *domain, epp_xml_t *xml)
{
    bool as_keys = takes_keys(txn) && has_distinct_keys(domain);

    for (size_t i = 0; i < domain->n_ds; i++) {
        if (as_keys) {
            render_key(txn, domain->ds[i]->key, xml);
        } else {
            render_record(txn, domain->ds[i], xml);
        }
    }
}

/* 5.1.2. The data is public, so every registrar sees it. */
static void
show(epp_txn_t *txn, const epp_object_t *object, epp_xml_t *xml)
{
    const epp_domain_t *domain = object->domain;

    if (domain == NULL || domain->n_ds == 0) {
        return;
    }

    epp_xml_open_in(xml, epp_secdns_extension.prefix, epp_secdns_extension.uri, "infData");
    epp_signers_render(txn, domain, xml);
    epp_xml_close(xml);
}

static void
add_signers(epp_txn_t *txn, const epp_object_t *object, epp_delegation_t *delegation)
{
    for (size_t i = 0; i < object->domain->n_ds; i++) {
        EPP_PUSH(txn->pool, delegation, ds, epp_ds_of_domain(txn->pool, object->domain->ds[i]));
    }
}

const epp_extension_t epp_secdns_extension = {
    .prefix = "secDNS",
    .uri = EPP_URI("secDNS-1.1"),
    .offered = offered,
    .read = read_change,
    .show = show,
    .apply = epp_secdns_apply,
    .finishes_held = true,
    .delegate = add_signers,
};
