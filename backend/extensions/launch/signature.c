/*
 * The XML signature of a mark. What the mark says is read from the very bytes that were digested,
 * so no comment, and nothing that is wrapped around or inside the signature, can change it.
 */

#include <strings.h>

#include <libxml/parser.h>
#include <openssl/err.h>
#include <openssl/x509v3.h>
#include <xmlsec/xmlsec.h>

#include <xmlsec/base64.h>
#include <xmlsec/errors.h>
#include <xmlsec/openssl/crypto.h>
#include <xmlsec/openssl/evp.h>
#include <xmlsec/xmldsig.h>

#include "extensions/launch/signature.h"
#include "protocol/element.h"
#include "protocol/xml.h"

#define MAX_REFERENCES 4
#define MAX_EQUALS 1024 /* libxml2 is quadratic in attributes; ICANN's marks have about 25 */

static void
ignore_xmlsec_error(const char *file, int line, const char *function, const char *object,
                    const char *subject, int reason, const char *text)
{
    (void) file, (void) line, (void) function, (void) object;
    (void) subject, (void) reason, (void) text;
}

static void
ignore_libxml_error(void *data, const char *format, ...)
{
    (void) data, (void) format;
}

/* xmlsec sets the whole process's entity loader, under which nginx's XSLT module opens no file. */
bool
epp_signature_prepare(void)
{
    static bool tried, ready;

    if (!tried) {
        xmlExternalEntityLoader usual = xmlGetExternalEntityLoader();

        tried = true;
        ready = xmlSecInit() == 0 && xmlSecOpenSSLInit() == 0;
        xmlSecErrorsSetCallback(ignore_xmlsec_error);
        xmlSetExternalEntityLoader(usual);
    }

    return ready;
}

static bool
refuse(epp_verification_t *verification, epp_result_t code, const char *fault)
{
    verification->code = code;
    verification->fault = fault;

    return false;
}

/* Without a DOCTYPE, a document can name nothing outside itself. NULL unless it is a mark. */
static xmlDoc *
parse(epp_bytes_t text)
{
    size_t equals = 0;

    for (size_t i = 0; i < text.len; i++) {
        equals += text.data[i] == '=';
    }

    if (text.len == 0 || equals > MAX_EQUALS || memchr(text.data, '\0', text.len) != NULL
        || strchr("< \t\r\n\xef", text.data[0]) == NULL
        || memmem(text.data, text.len, "<!DOCTYPE", strlen("<!DOCTYPE")) != NULL) {
        return NULL;
    }

    xmlDoc *doc = xmlReadMemory(text.data, (int) text.len, NULL, "UTF-8",
                                XML_PARSE_NONET | XML_PARSE_IGNORE_ENC | XML_PARSE_NOERROR
                                    | XML_PARSE_NOWARNING);

    if (!epp_element_is(xmlDocGetRootElement(doc), EPP_URI("signedMark-1.0"), "signedMark")) {
        xmlFreeDoc(doc);
        return NULL;
    }

    return doc;
}

/* ---- What the mark says ---- */

/* The one word in an element; "" if there is none or it does not fit. */
static const char *
word_in(const xmlNode *element, char word[EPP_MAX_MARK_ID + 1])
{
    char *content = element != NULL ? (char *) xmlNodeGetContent(element) : NULL;
    const char *start = content != NULL ? content + strspn(content, " \t\r\n") : "";
    size_t len = strcspn(start, " \t\r\n");
    bool fits = len <= EPP_MAX_MARK_ID && start[len + strspn(start + len, " \t\r\n")] == '\0';

    snprintf(word, EPP_MAX_MARK_ID + 1, "%.*s", fits ? (int) len : 0, start);
    xmlFree(content);

    return word;
}

static bool
has_label(const xmlNode *mark, const char *label)
{
    char word[EPP_MAX_MARK_ID + 1];

    EPP_EACH (right, mark, NULL) {
        EPP_EACH (element, right, "label") {
            if (strcasecmp(word_in(element, word), label) == 0) {
                return true;
            }
        }
    }

    return false;
}

/* A copy declares the namespaces that the original took from its parent. */
static bool
copy_mark(epp_verification_t *verification, const xmlNode *mark)
{
    xmlNode *copy = xmlDocCopyNode((xmlNode *) mark, mark->doc, 1);
    xmlBuffer *buffer = xmlBufferCreate();
    bool fits = copy != NULL && buffer != NULL && xmlNodeDump(buffer, mark->doc, copy, 0, 0) > 0
                && xmlBufferLength(buffer) <= EPP_MAX_MARK;

    if (fits) {
        memcpy(verification->mark, xmlBufferContent(buffer), (size_t) xmlBufferLength(buffer) + 1);
    }

    xmlBufferFree(buffer);
    xmlFreeNode(copy);

    return fits;
}

/* Checks 5 and 7. */
static bool
judge_content(epp_verification_t *verification, const xmlNode *root)
{
    const xmlNode *mark = epp_child(root, "mark");
    char word[EPP_MAX_MARK_ID + 1];
    int64_t not_before, not_after;

    if (*word_in(epp_child(root, "id"), verification->id) == '\0'
        || verification->id[strspn(verification->id, "0123456789-")] != '\0'
        || !epp_time_parse(word_in(epp_child(root, "notBefore"), word), &not_before)
        || !epp_time_parse(word_in(epp_child(root, "notAfter"), word), &not_after)
        || !epp_element_is(mark, EPP_URI("mark-1.0"), "mark") || !copy_mark(verification, mark)) {
        return refuse(verification, EPP_VALUE_SYNTAX_ERROR,
                      "The signed mark lacks a proper id, notBefore, notAfter or mark");
    }

    if (verification->now < not_before || verification->now > not_after) {
        return refuse(verification, EPP_POLICY_ERROR,
                      verification->now < not_before ? "The mark is not yet valid"
                                                     : "The mark has expired");
    }

    return has_label(mark, verification->label)
           || refuse(verification, EPP_POLICY_ERROR, "The mark has no label for this name");
}

/* ---- The signature ---- */

/* After canonicalization, a transform makes xmlsec parse again, and it leaks if that fails. */
static bool
has_plain_transforms(const xmlNode *reference)
{
    const xmlNode *first = epp_child(epp_child(reference, "Transforms"), NULL);
    const xmlNode *second = epp_sibling(first, NULL);
    xmlChar *algorithm = second != NULL ? xmlGetProp(first, BAD_CAST "Algorithm") : NULL;
    bool plain = second == NULL
                 || (xmlStrEqual(algorithm, xmlSecTransformEnvelopedId->href)
                     && epp_sibling(second, NULL) == NULL);

    xmlFree(algorithm);

    return plain;
}

/* xmlsec takes "#xpointer(...)" for a reference within the document too, and evaluates it. */
static bool
has_plain_references(const xmlNode *signature)
{
    unsigned n = 0;
    bool plain = true;

    EPP_EACH (reference, epp_child(signature, "SignedInfo"), "Reference") {
        xmlChar *uri = xmlGetProp(reference, BAD_CAST "URI");

        plain &= uri != NULL
                 && (*uri == '\0' || (*uri == '#' && xmlValidateNCName(uri + 1, 0) == 0))
                 && has_plain_transforms(reference);
        xmlFree(uri);
        n++;
    }

    return plain && n <= MAX_REFERENCES;
}

static bool
confine(xmlSecDSigCtx *context)
{
    const xmlSecTransformId of_references[] = {
        xmlSecTransformEnvelopedId,     xmlSecTransformExclC14NId,
        xmlSecOpenSSLTransformSha256Id, xmlSecOpenSSLTransformSha384Id,
        xmlSecOpenSSLTransformSha512Id,
    };
    const xmlSecTransformId of_signatures[] = {
        xmlSecTransformExclC14NId,
        xmlSecOpenSSLTransformRsaSha256Id,
        xmlSecOpenSSLTransformRsaSha384Id,
        xmlSecOpenSSLTransformRsaSha512Id,
    };
    bool done = true;

    context->flags =
        XMLSEC_DSIG_FLAGS_IGNORE_MANIFESTS | XMLSEC_DSIG_FLAGS_STORE_SIGNEDINFO_REFERENCES;
    context->enabledReferenceUris =
        xmlSecTransformUriTypeEmpty | xmlSecTransformUriTypeSameDocument;

    for (size_t i = 0; i < epp_countof(of_references); i++) {
        done &= xmlSecDSigCtxEnableReferenceTransform(context, of_references[i]) == 0;
    }

    for (size_t i = 0; i < epp_countof(of_signatures); i++) {
        done &= xmlSecDSigCtxEnableSignatureTransform(context, of_signatures[i]) == 0;
    }

    return done;
}

/* With a key of its own, xmlsec reads no <KeyInfo>, and so trusts nothing in it. */
static bool
give_key(xmlSecDSigCtx *context, X509 *certificate)
{
    EVP_PKEY *key = X509_get_pubkey(certificate);
    xmlSecKeyData *data = key != NULL ? xmlSecOpenSSLEvpKeyAdopt(key) : NULL;

    if (data == NULL) {
        EVP_PKEY_free(key);
        return false;
    }

    if ((context->signKey = xmlSecKeyCreate()) == NULL
        || xmlSecKeySetValue(context->signKey, data) != 0) {
        xmlSecKeyDataDestroy(data);
        return false;
    }

    return true;
}

/* The <signedMark> that a reference has digested; or NULL. */
static xmlDoc *
signed_part(xmlSecDSigCtx *context)
{
    xmlDoc *doc = NULL;

    for (xmlSecSize i = 0; doc == NULL && i < xmlSecPtrListGetSize(&context->signedInfoReferences);
         i++) {
        xmlSecBuffer *digested = xmlSecDSigReferenceCtxGetPreDigestBuffer(
            xmlSecPtrListGetItem(&context->signedInfoReferences, i));

        if (digested != NULL) {
            doc = parse((epp_bytes_t){(const char *) xmlSecBufferGetData(digested),
                                      xmlSecBufferGetSize(digested)});
        }
    }

    return doc;
}

/* Check 4. */
static xmlDoc *
verified_part(xmlNode *signature, X509 *certificate)
{
    xmlNode *root = signature->parent;
    xmlChar *id = xmlGetNoNsProp(root, BAD_CAST "id");
    xmlSecDSigCtx *context = xmlSecDSigCtxCreate(NULL);
    xmlDoc *doc = NULL;

    if (id != NULL && xmlAddID(NULL, root->doc, id, xmlHasProp(root, BAD_CAST "id")) != NULL
        && has_plain_references(signature) && context != NULL && confine(context)
        && give_key(context, certificate) && xmlSecDSigCtxVerify(context, signature) == 0
        && context->status == xmlSecDSigStatusSucceeded) {
        doc = signed_part(context);
    }

    if (context != NULL) {
        xmlSecDSigCtxDestroy(context);
    }

    xmlFree(id);

    return doc;
}

/* The first that is not a CA's; or NULL. */
static X509 *
certificate_in(const xmlNode *signature)
{
    EPP_EACH (element, epp_child(epp_child(signature, "KeyInfo"), "X509Data"), "X509Certificate") {
        xmlChar *text = xmlNodeGetContent(element);
        xmlSecSize len = 0;
        X509 *certificate = text != NULL && xmlSecBase64DecodeInPlace(text, &len) == 0
                                ? epp_certificate_decode((epp_bytes_t){(const char *) text, len})
                                : NULL;

        xmlFree(text);

        if (certificate == NULL || X509_check_ca(certificate) != 1) {
            return certificate;
        }

        X509_free(certificate);
    }

    return NULL;
}

static void
judge(epp_verification_t *verification, const xmlNode *signature)
{
    X509 *certificate = certificate_in(signature);
    const char *fault = certificate != NULL ? epp_certificate_fault(verification, certificate)
                                            : "The mark has no signature with a certificate";
    xmlDoc *verified = fault == NULL ? verified_part((xmlNode *) signature, certificate) : NULL;

    if (verified != NULL) {
        judge_content(verification, xmlDocGetRootElement(verified));
    } else {
        refuse(verification, EPP_POLICY_ERROR,
               fault != NULL ? fault : "The mark's signature is not valid");
    }

    xmlFreeDoc(verified);
    X509_free(certificate);
}

void
epp_signature_verify(void *data)
{
    epp_verification_t *verification = data;

    xmlSetGenericErrorFunc(NULL, ignore_libxml_error); /* each thread has its own */

    xmlDoc *doc = parse(verification->document);

    verification->code = EPP_OK;

    if (doc != NULL) {
        judge(verification, epp_child(xmlDocGetRootElement(doc), "Signature"));
    } else {
        refuse(verification, EPP_VALUE_SYNTAX_ERROR,
               "The mark is not an <smd:signedMark> in well-formed UTF-8 without a DOCTYPE");
    }

    xmlFreeDoc(doc);
    ERR_clear_error();
}
