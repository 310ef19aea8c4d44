/* Certificates and keys in files. OpenSSL's own readers would go on for ever in an endless one. */

#include "client/pem.h"

#include <string.h>

#include <openssl/err.h>
#include <openssl/x509v3.h>

#define MAX_FILE ((size_t) 4 << 20)

BIO *
pem_open(const char *path, char *error)
{
    size_t len;
    char *data = epp_file_read(strcmp(path, "-") != 0 ? path : NULL, MAX_FILE, false, &len, error);

    if (data == NULL) {
        return NULL;
    }

    char *text = malloc(EPP_DECODED_SIZE(len));
    BIO *contents = text != NULL ? BIO_new(BIO_s_mem()) : NULL;
    bool written = contents != NULL && BIO_set_mem_eof_return(contents, 0) == 1;

    if (written && epp_file_decode((epp_bytes_t){data, len}, text) != 0) {
        written = BIO_write(contents, data, (int) len) >= 0;

    } else {
        /* OpenSSL would pass over a block that was indented, as in a letter. */
        for (char *rest = text; written && rest != NULL;) {
            written = BIO_puts(contents, epp_line_trim(strsep(&rest, "\n"))) >= 0
                      && BIO_puts(contents, "\n") == 1;
        }
    }

    free(data);
    free(text);

    if (!written) {
        snprintf(error, EPP_ERROR_SIZE, "out of memory");
        BIO_free(contents);
        return NULL;
    }

    return contents;
}

static bool
keep(STACK_OF(X509) * certificates, X509 *certificate)
{
    bool kept =
        X509_add_cert(certificates, certificate, X509_ADD_FLAG_UP_REF | X509_ADD_FLAG_NO_DUP);

    X509_free(certificate);

    return kept;
}

/* False if one is damaged: it may be the one that matters. */
static bool
read_certificates(BIO *contents, STACK_OF(X509) * certificates)
{
    const unsigned char *der;
    long len = BIO_get_mem_data(contents, &der);
    const unsigned char *end = der + len;
    X509 *certificate;

    ERR_clear_error();

    while ((certificate = d2i_X509(NULL, &der, end - der)) != NULL) {
        if (!keep(certificates, certificate)) {
            return false;
        }
    }

    while ((certificate = PEM_read_bio_X509_AUX(contents, NULL, NULL, NULL)) != NULL) {
        if (!keep(certificates, certificate)) {
            return false;
        }
    }

    return ERR_GET_REASON(ERR_peek_last_error()) == PEM_R_NO_START_LINE;
}

STACK_OF(X509) * pem_certificates(const char *path, char *error)
{
    BIO *contents = pem_open(path, error);

    if (contents == NULL) {
        return NULL;
    }

    STACK_OF(X509) *certificates = sk_X509_new_null();

    if (certificates == NULL) {
        snprintf(error, EPP_ERROR_SIZE, "out of memory");
    } else if (!read_certificates(contents, certificates)) {
        snprintf(error, EPP_ERROR_SIZE, "%s has a damaged PEM block", path);
    } else if (sk_X509_num(certificates) == 0) {
        snprintf(error, EPP_ERROR_SIZE, "%s holds no certificate in PEM or DER", path);
    } else {
        ERR_clear_error();
        BIO_free(contents);
        return certificates;
    }

    sk_X509_pop_free(certificates, X509_free);
    BIO_free(contents);

    return NULL;
}

/* A leaf may call itself a CA, as those of "openssl req -x509" do; but it has signed no other. */
static int
likeness_to_leaf(STACK_OF(X509) * certificates, X509 *certificate)
{
    if (X509_check_ca(certificate) == 0) {
        return 2;
    }

    for (int i = 0; i < sk_X509_num(certificates); i++) {
        X509 *other = sk_X509_value(certificates, i);

        if (other != certificate && X509_check_issued(certificate, other) == X509_V_OK) {
            return 0;
        }
    }

    return 1;
}

X509 *
pem_leaf(STACK_OF(X509) * certificates, const char *path, char *error)
{
    X509 *leaf = NULL;
    int best = -1;

    for (int i = 0; i < sk_X509_num(certificates); i++) {
        int likeness = likeness_to_leaf(certificates, sk_X509_value(certificates, i));

        if (likeness >= best) {
            leaf = likeness > best ? sk_X509_value(certificates, i) : NULL;
            best = likeness;
        }
    }

    if (leaf == NULL) {
        snprintf(error, EPP_ERROR_SIZE,
                 "%s holds several certificates that are not one chain; give one at a time", path);
    }

    return leaf;
}

EVP_PKEY *
pem_key(const char *path, char *error)
{
    BIO *contents = pem_open(path, error);
    EVP_PKEY *key = contents != NULL ? PEM_read_bio_PrivateKey(contents, NULL, NULL, NULL) : NULL;

    if (contents != NULL && key == NULL) {
        snprintf(error, EPP_ERROR_SIZE,
                 "cannot read the private key in %s: it has none in PEM, "
                 "or the pass phrase is wrong",
                 path);
    }

    BIO_free(contents);

    return key;
}
