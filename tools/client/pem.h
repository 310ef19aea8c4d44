/* Certificates and keys in files. Each gives NULL, and the reason in "error", on failure. */

#ifndef CLIENT_PEM_H
#define CLIENT_PEM_H

#include <openssl/pem.h>

#include "epp.h"

/* A file's contents, in UTF-8 if it is text. "-" is standard input. */
BIO *pem_open(const char *path, char *error);
/* All that it holds in PEM or DER, at least one, and each once. */
STACK_OF(X509) * pem_certificates(const char *path, char *error);
/* The one of them that a chain in any order was made for. It stays theirs. */
X509 *pem_leaf(STACK_OF(X509) * certificates, const char *path, char *error);
EVP_PKEY *pem_key(const char *path, char *error);

#endif
