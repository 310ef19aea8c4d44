/* The validator's certificate, against the clearinghouse's CA and CRL. */

#include <time.h>

#include <openssl/x509v3.h>

#include "extensions/launch/signature.h"

X509 *
epp_certificate_decode(epp_bytes_t der)
{
    const unsigned char *next = (const unsigned char *) der.data;

    return der.len > 0 ? d2i_X509(NULL, &next, (long) der.len) : NULL;
}

X509_CRL *
epp_crl_decode(epp_bytes_t der)
{
    const unsigned char *next = (const unsigned char *) der.data;

    return der.len > 0 ? d2i_X509_CRL(NULL, &next, (long) der.len) : NULL;
}

int64_t
epp_certificate_time(const ASN1_TIME *time)
{
    struct tm tm = {0};

    return time != NULL && ASN1_TIME_to_tm(time, &tm) == 1 ? timegm(&tm) : 0;
}

static bool
is_in_date(const X509 *certificate, int64_t now)
{
    return epp_certificate_time(X509_get0_notBefore(certificate)) <= now
           && now <= epp_certificate_time(X509_get0_notAfter(certificate));
}

/* Not X509_verify_cert(): that would refuse every mark once the CRL is stale. */
static const char *
judge(X509 *certificate, X509 *ca, X509_CRL *crl, int64_t now)
{
    X509_REVOKED *entry;

    if (ca == NULL || crl == NULL || X509_check_issued(ca, certificate) != X509_V_OK
        || X509_verify(certificate, X509_get0_pubkey(ca)) != 1) {
        return "The mark's certificate is not signed by the clearinghouse's CA";
    }

    if (!is_in_date(certificate, now) || !is_in_date(ca, now)) {
        return "The mark's certificate, or the CA's, has expired or is not yet valid";
    }

    return X509_CRL_get0_by_serial(crl, &entry, X509_get0_serialNumber(certificate)) == 1
               ? "The mark's certificate has been revoked"
               : NULL;
}

const char *
epp_certificate_fault(const epp_verification_t *verification, X509 *certificate)
{
    X509 *ca = epp_certificate_decode(verification->ca);
    X509_CRL *crl = epp_crl_decode(verification->crl);
    const char *fault = judge(certificate, ca, crl, verification->now);

    X509_CRL_free(crl);
    X509_free(ca);

    return fault;
}
