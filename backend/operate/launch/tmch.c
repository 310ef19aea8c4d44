/* The clearinghouse's CA and CRL, which are part of the configuration; and the age of its files. */

#include <openssl/err.h>
#include <openssl/pem.h>
#include <openssl/x509v3.h>

#include "core/calendar.h"
#include "extensions/launch/launch.h"
#include "extensions/launch/signature.h"
#include "operate/configure.h"
#include "operate/launch/public.h"
#include "registry/list.h"

static epp_bytes_t
bytes_of(ProtobufCBinaryData stored)
{
    return (epp_bytes_t){(const char *) stored.data, stored.len};
}

/* The file's one PEM block, or else the file itself. */
static epp_result_t
der_of(epp_txn_t *txn, epp_bytes_t file, ProtobufCBinaryData *der)
{
    BIO *in = BIO_new_mem_buf(file.data, (int) file.len);
    char *name, *header;
    unsigned char *data;
    int blocks = 0;
    long len;

    *der = (ProtobufCBinaryData){file.len, (uint8_t *) file.data};

    for (; in != NULL && PEM_read_bio(in, &name, &header, &data, &len) == 1; blocks++) {
        *der = (ProtobufCBinaryData){(size_t) len,
                                     (uint8_t *) epp_memdup(txn->pool, data, (size_t) len)};
        OPENSSL_free(name);
        OPENSSL_free(header);
        OPENSSL_free(data);
    }

    BIO_free(in);
    ERR_clear_error();

    return blocks <= 1 ? EPP_OK
                       : epp_refuse(txn, EPP_VALUE_SYNTAX_ERROR, NULL, NULL,
                                    "The file has %d PEM blocks, and must have one", blocks);
}

/* Why the CA and the CRL do not make a pair; or NULL. */
static const char *
pair_fault(const Epp__Clearinghouse *tmch)
{
    X509 *ca = epp_certificate_decode(bytes_of(tmch->ca));
    X509_CRL *crl = epp_crl_decode(bytes_of(tmch->crl));
    const char *fault = ca == NULL    ? "Load the CA first, with \"eppctl tmch load ca\""
                        : crl == NULL ? "The file is no CRL in PEM or DER"
                        : X509_CRL_verify(crl, X509_get0_pubkey(ca)) != 1
                            ? "The CRL is not signed by the CA that is loaded"
                            : NULL;

    X509_CRL_free(crl);
    X509_free(ca);

    return fault;
}

epp_result_t
epp_tmch_set_ca(epp_txn_t *txn, epp_bytes_t file)
{
    Epp__Config *config = epp_config_edit(txn);
    Epp__Clearinghouse *tmch = epp_tmch_edit(txn->pool, config);
    Epp__Change *change = epp_txn_journal(txn, "load", "tmch", "ca");

    EPP_TRY(epp_require_migrated(txn, "A launch"));
    EPP_TRY(der_of(txn, file, &tmch->ca));

    X509 *ca = epp_certificate_decode(bytes_of(tmch->ca));
    bool is_ca = ca != NULL && X509_check_ca(ca) != 0;

    X509_free(ca);

    if (!is_ca) {
        return epp_refuse(txn, EPP_VALUE_SYNTAX_ERROR, NULL, NULL,
                          "The file is no certificate of a CA in PEM or DER");
    }

    if (tmch->crl.len > 0 && pair_fault(tmch) != NULL) {
        tmch->crl.len = 0;
        change->detail = "the CRL of the former CA is dropped";
    }

    return epp_config_save(txn, config);
}

epp_result_t
epp_tmch_set_crl(epp_txn_t *txn, epp_bytes_t file)
{
    Epp__Config *config = epp_config_edit(txn);
    Epp__Clearinghouse *tmch = epp_tmch_edit(txn->pool, config);

    EPP_TRY(der_of(txn, file, &tmch->crl));

    const char *fault = pair_fault(tmch);

    if (fault != NULL) {
        return epp_refuse(txn, EPP_VALUE_SYNTAX_ERROR, NULL, NULL, "%s", fault);
    }

    epp_txn_journal(txn, "load", "tmch", "crl");

    return epp_config_save(txn, config);
}

/* RFC 9361 5.2.3 and 5.3.3: a list is fetched again every 24 hours. */
static epp_tmch_file_t
describe_list(const epp_txn_t *txn, epp_list_type_t type, bool needed)
{
    const epp_name_list_t *list = epp_tmch_list(txn->config->record, type);
    epp_tmch_file_t file = {.name = epp_list_names[type], .loaded = list != NULL, .needed = needed};

    if (list != NULL) {
        file.issued_at = list->created_at;
        file.stale_at = list->created_at + EPP_DAY;
        file.size = list->size;
    }

    return file;
}

void
epp_tmch_describe(epp_txn_t *txn, epp_tmch_file_t files[EPP_TMCH_FILES])
{
    const Epp__Clearinghouse *tmch = txn->config->record->tmch;
    X509 *ca = tmch != NULL ? epp_certificate_decode(bytes_of(tmch->ca)) : NULL;
    X509_CRL *crl = tmch != NULL ? epp_crl_decode(bytes_of(tmch->crl)) : NULL;
    bool marks = false, claims = false;

    for (const epp_zone_t *zone = txn->config->zones;
         zone < txn->config->zones + txn->config->n_zones; zone++) {
        unsigned ahead = epp_schedule_of(txn, zone->name).ahead;

        marks |= ahead >> EPP_SUNRISE & 1;
        claims |= (ahead & zone->policy.claims_phases) != 0;
    }

    files[0] = (epp_tmch_file_t){.name = "ca", .loaded = ca != NULL, .needed = marks, .size = 1};
    files[1] = (epp_tmch_file_t){.name = "crl", .loaded = crl != NULL, .needed = marks};
    files[2] = describe_list(txn, EPP_SMDRL, marks);
    files[3] = describe_list(txn, EPP_DNL, claims);

    if (ca != NULL) {
        files[0].issued_at = epp_certificate_time(X509_get0_notBefore(ca));
        files[0].stale_at = epp_certificate_time(X509_get0_notAfter(ca));
    }

    if (crl != NULL) {
        int revoked = sk_X509_REVOKED_num(X509_CRL_get_REVOKED(crl));

        files[1].issued_at = epp_certificate_time(X509_CRL_get0_lastUpdate(crl));
        files[1].stale_at = epp_certificate_time(X509_CRL_get0_nextUpdate(crl));
        files[1].size = revoked > 0 ? revoked : 0;
    }

    X509_CRL_free(crl);
    X509_free(ca);
}
