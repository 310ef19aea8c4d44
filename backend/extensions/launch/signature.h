/* Verifying a signed mark (RFC 7848), with all the checks of RFC 9361 5.2.2 but the sixth. */

#ifndef EPP_SIGNATURE_H
#define EPP_SIGNATURE_H

#include <openssl/x509.h>

#include "core/public.h"

#define EPP_MAX_MARK 131072 /* bytes */
#define EPP_MAX_MARK_ID 128

typedef struct {
    /* Given. */
    epp_bytes_t document;
    epp_bytes_t ca, crl; /* DER */
    const char *label;
    int64_t now;

    /* Found. */
    epp_result_t code;
    const char *fault; /* unless the code is EPP_OK */
    char id[EPP_MAX_MARK_ID + 1];
    char mark[EPP_MAX_MARK + 1]; /* its <mark:mark> */
} epp_verification_t;

/* Call it first, and on the main thread. It does its work once; false if that has failed. */
bool epp_signature_prepare(void);
/* It touches nothing but the epp_verification_t, so any thread may run it. */
void epp_signature_verify(void *verification);

/* ---- certificate.c. The first two give NULL for bytes that are no such thing. ---- */

X509 *epp_certificate_decode(epp_bytes_t der);
X509_CRL *epp_crl_decode(epp_bytes_t der);
/* 0 for NULL. */
int64_t epp_certificate_time(const ASN1_TIME *time);
/* Checks 1 to 3: why the validator's certificate is not to be trusted; or NULL. */
const char *epp_certificate_fault(const epp_verification_t *verification, X509 *certificate);

#endif
