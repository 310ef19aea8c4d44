/* eppctl ca: a small certificate authority, kept in the folder of credentials. */

#include <errno.h>
#include <limits.h>
#include <unistd.h>

#include <openssl/x509v3.h>

#include "client/pem.h"
#include "ctl.h"

#define CA_DAYS "7300"
#define DAYS "730"
#define MAX_DAYS 36500
#define CLOCK_SKEW 3600L     /* seconds */
#define MIN_KEY_STRENGTH 112 /* bits, as of RSA-2048 */

typedef struct {
    const char *constraints, *usage, *purpose, *days;
} profile_t;

static const profile_t authority = {"critical,CA:TRUE,pathlen:0", "critical,keyCertSign,cRLSign",
                                    NULL, CA_DAYS};
static const profile_t server = {"critical,CA:FALSE", "critical,digitalSignature", "serverAuth",
                                 DAYS};
static const profile_t registrar = {"critical,CA:FALSE", "critical,digitalSignature", "clientAuth",
                                    DAYS};

/* What to certify, and where to put it. */
typedef struct {
    const profile_t *profile;
    const char *subject;
    const char *const *hosts; /* end with a NULL */
    EVP_PKEY *key;
    bool with_key;
    const char *path;
} order_t;

const char *
ctl_credential_path(const ctl_t *ctl, const char *name, const char *suffix, char *path)
{
    snprintf(path, PATH_MAX, "%s/%s.%s", ctl_option_or(ctl, "credentials", "."), name, suffix);

    return path;
}

static bool
is_free(const char *path)
{
    if (access(path, F_OK) == 0) {
        ctl_fail("%s exists, and is never overwritten; move it away first", path);
        return false;
    }

    return true;
}

static int
save(const char *path, X509 *certificate, EVP_PKEY *key)
{
    FILE *file = is_free(path) ? ctl_atomic_open(path, key != NULL ? 0600 : 0644) : NULL;

    if (file == NULL) {
        return CTL_FAILED;
    }

    bool written = (certificate == NULL || PEM_write_X509(file, certificate))
                   && (key == NULL || PEM_write_PrivateKey(file, key, NULL, NULL, 0, NULL, NULL));

    return ctl_atomic_close(file, written ? CTL_DONE : ctl_fail("cannot write %s", path), false);
}

static bool
load_authority(const ctl_t *ctl, X509 **certificate, EVP_PKEY **key)
{
    char path[PATH_MAX], error[EPP_ERROR_SIZE];
    STACK_OF(X509) *chain = pem_certificates(ctl_credential_path(ctl, "ca", "pem", path), error);

    *key = chain != NULL ? pem_key(ctl_credential_path(ctl, "ca", "key", path), error) : NULL;

    for (int i = 0; *key != NULL && *certificate == NULL && i < sk_X509_num(chain); i++) {
        if (X509_check_private_key(sk_X509_value(chain, i), *key) == 1) {
            *certificate = sk_X509_delete(chain, i);
        }
    }

    sk_X509_pop_free(chain, X509_free);

    if (*key == NULL) {
        ctl_fail("%s%s", error,
                 access(path, F_OK) != 0 && errno == ENOENT
                     ? "; \"eppctl ca init\" makes a CA, and --credentials names its folder"
                     : "");
    } else if (*certificate == NULL) {
        ctl_fail("%s is not the CA's", path);
    }

    return *certificate != NULL;
}

static bool
extend(X509V3_CTX *context, X509 *certificate, int nid, const char *value)
{
    X509_EXTENSION *extension =
        value != NULL ? X509V3_EXT_conf_nid(NULL, context, nid, value) : NULL;
    bool added = value == NULL || (extension != NULL && X509_add_ext(certificate, extension, -1));

    X509_EXTENSION_free(extension);

    return added;
}

static bool
name_hosts(X509 *certificate, const char *const *hosts)
{
    GENERAL_NAMES *names = ctl_checked(GENERAL_NAMES_new());

    for (; *hosts != NULL; hosts++) {
        ASN1_OCTET_STRING *address = a2i_IPADDRESS(*hosts);

        sk_GENERAL_NAME_push(
            names, ctl_checked(a2i_GENERAL_NAME(NULL, NULL, NULL,
                                                address != NULL ? GEN_IPADD : GEN_DNS, *hosts, 0)));
        ASN1_OCTET_STRING_free(address);
    }

    bool added = X509_add1_ext_i2d(certificate, NID_subject_alt_name, names, 0, 0) == 1;

    GENERAL_NAMES_free(names);

    return added;
}

static bool
fill(X509 *certificate, const order_t *order, int days, X509 *issuer)
{
    BIGNUM *serial = ctl_checked(BN_new());
    X509V3_CTX context;

    X509V3_set_ctx(&context, issuer, certificate, NULL, NULL, 0);

    bool filled =
        X509_set_version(certificate, X509_VERSION_3)
        && BN_rand(serial, 127, BN_RAND_TOP_ONE, BN_RAND_BOTTOM_ANY)
        && BN_to_ASN1_INTEGER(serial, X509_get_serialNumber(certificate))
        && X509_NAME_add_entry_by_NID(X509_get_subject_name(certificate), NID_commonName,
                                      MBSTRING_UTF8, (const unsigned char *) order->subject, -1, -1,
                                      0)
        && X509_set_issuer_name(certificate, X509_get_subject_name(issuer))
        && X509_gmtime_adj(X509_getm_notBefore(certificate), -CLOCK_SKEW)
        && X509_time_adj_ex(X509_getm_notAfter(certificate), days, 0, NULL)
        && X509_set_pubkey(certificate, order->key)
        && extend(&context, certificate, NID_basic_constraints, order->profile->constraints)
        && extend(&context, certificate, NID_key_usage, order->profile->usage)
        && extend(&context, certificate, NID_ext_key_usage, order->profile->purpose)
        && extend(&context, certificate, NID_subject_key_identifier, "hash")
        && extend(&context, certificate, NID_authority_key_identifier,
                  issuer != certificate ? "keyid" : NULL)
        && (order->hosts == NULL || name_hosts(certificate, order->hosts));

    BN_free(serial);

    return filled;
}

/* Frees the order's key. */
static int
certify(const ctl_t *ctl, const order_t *order)
{
    char *end, key_path[PATH_MAX];
    long days = strtol(ctl_option_or(ctl, "days", order->profile->days), &end, 10);
    bool is_ca = order->profile == &authority;
    X509 *certificate = ctl_checked(X509_new()), *issuer = NULL;
    EVP_PKEY *issuer_key = NULL;
    int status;

    if (*end != '\0' || days < 1 || days > MAX_DAYS) {
        status = ctl_misuse(ctl, "--days takes a number from 1 to %d", MAX_DAYS);
    } else if (!is_free(order->path) || (!is_ca && !load_authority(ctl, &issuer, &issuer_key))) {
        status = CTL_FAILED;
    } else if (!fill(certificate, order, (int) days, is_ca ? certificate : issuer)
               || !X509_sign(certificate, is_ca ? order->key : issuer_key, EVP_sha256())) {
        status = ctl_fail("cannot certify \"%s\": a name has 1 to 64 characters of UTF-8",
                          order->subject);
    } else {
        status = is_ca ? save(ctl_credential_path(ctl, "ca", "key", key_path), NULL, order->key)
                       : CTL_DONE;
        status = status == CTL_DONE
                     ? save(order->path, certificate, order->with_key ? order->key : NULL)
                     : status;
    }

    X509_free(certificate);
    X509_free(issuer);
    EVP_PKEY_free(issuer_key);
    EVP_PKEY_free(order->key);

    return status;
}

static EVP_PKEY *
new_key(void)
{
    return ctl_checked(EVP_EC_gen("P-256"));
}

/* The file that --output names, or else the one in the folder. NULL, having said why. */
static const char *
destination(const ctl_t *ctl, const char *name, const char *suffix, char *path)
{
    if (ctl_option(ctl, "output") != NULL) {
        snprintf(path, PATH_MAX, "%s", ctl_option(ctl, "output"));
        return path;
    }

    if (strchr(name, '/') != NULL) {
        ctl_fail("\"%s\" cannot name a file; use \"eppctl ca issue\" with --output", name);
        return NULL;
    }

    return ctl_credential_path(ctl, name, suffix, path);
}

static int
announce(const ctl_t *ctl, int status, const char *path)
{
    if (status == CTL_DONE) {
        ctl_show(ctl, json_pack("{so}", "certificate", ctl_json_text(path)));
    }

    return status;
}

static int
check_hosts(const ctl_t *ctl)
{
    for (const char **host = ctl->args; *host != NULL; host++) {
        ASN1_OCTET_STRING *address = a2i_IPADDRESS(*host);
        bool valid =
            address != NULL
            || (**host != '\0'
                && (*host)[strspn(*host, "*-.0123456789abcdefghijklmnopqrstuvwxyz")] == '\0');

        ASN1_OCTET_STRING_free(address);

        if (!valid) {
            return ctl_misuse(ctl, "\"%s\" is neither an address nor a host name", *host);
        }
    }

    return CTL_DONE;
}

static int
certify_server(const ctl_t *ctl, const char *path)
{
    return certify(ctl, &(order_t){&server, "EPP server", ctl->args, new_key(), true, path});
}

static int
init(ctl_t *ctl)
{
    char ca[PATH_MAX], pem[PATH_MAX];
    bool with_server = ctl->args[0] != NULL;
    int status = check_hosts(ctl);

    ctl_credential_path(ctl, "ca", "pem", ca);
    ctl_credential_path(ctl, "server", "pem", pem);

    if (status != CTL_DONE || (with_server && !(is_free(ca) && is_free(pem)))) {
        return status != CTL_DONE ? status : CTL_FAILED;
    }

    status = certify(ctl, &(order_t){&authority, ctl_option_or(ctl, "subject", "EPP CA"), NULL,
                                     new_key(), false, ca});

    if (status == CTL_DONE && with_server) {
        status = certify_server(ctl, pem);
    }

    if (status == CTL_DONE) {
        ctl_show(ctl, json_pack("{so so*}", "ca", ctl_json_text(ca), "server",
                                with_server ? ctl_json_text(pem) : NULL));
    }

    return status;
}

static int
issue_server(ctl_t *ctl)
{
    char path[PATH_MAX];
    int status = check_hosts(ctl);

    destination(ctl, "server", "pem", path);

    return status == CTL_DONE ? announce(ctl, certify_server(ctl, path), path) : status;
}

int
ctl_issue(const ctl_t *ctl, const char *id, char *path)
{
    return destination(ctl, id, "pem", path) != NULL
               ? certify(ctl, &(order_t){&registrar, id, NULL, new_key(), true, path})
               : CTL_FAILED;
}

static int
issue(ctl_t *ctl)
{
    char path[PATH_MAX];

    return announce(ctl, ctl_issue(ctl, ctl->args[0], path), path);
}

/* Only the key is taken from a request: the names and rights that it asks for are not. */
static EVP_PKEY *
requested_key(const char *path)
{
    char error[EPP_ERROR_SIZE];
    BIO *pem = pem_open(path, error);

    if (pem == NULL) {
        ctl_fail("%s", error);
        return NULL;
    }

    X509_REQ *request = PEM_read_bio_X509_REQ(pem, NULL, NULL, NULL);
    EVP_PKEY *key = request != NULL ? X509_REQ_get0_pubkey(request) : NULL, *taken = NULL;

    if (key == NULL || X509_REQ_verify(request, key) != 1) {
        ctl_fail("%s holds no well-signed request in PEM; \"openssl req -new\" makes one", path);
    } else if (EVP_PKEY_get_security_bits(key) < MIN_KEY_STRENGTH) {
        ctl_fail("the key in %s is too weak; ask for P-256, or RSA of 2048 bits or more", path);
    } else {
        taken = X509_REQ_get_pubkey(request);
    }

    X509_REQ_free(request);
    BIO_free(pem);

    return taken;
}

static int
sign(ctl_t *ctl)
{
    char path[PATH_MAX];
    EVP_PKEY *key =
        destination(ctl, ctl->args[0], "crt", path) != NULL ? requested_key(ctl->args[1]) : NULL;

    return key != NULL ? announce(
               ctl, certify(ctl, &(order_t){&registrar, ctl->args[0], NULL, key, false, path}),
               path)
                       : CTL_FAILED;
}

/* clang-format off */
#define FOLDER   {"credentials", "FOLDER", "holds ca.pem, ca.key and what is issued (.)"}
#define LEAF     FOLDER, {"days", "N", "how long it is valid (" DAYS ")"}, \
                 {"output", "FILE", "where to write it instead"}

const ctl_verb_t ctl_ca_verbs[] = {
    {"ca init", "[HOST...]", "Make a certificate authority: ca.pem and ca.key.\n"
                             "With the server's names or addresses, issue server.pem too.",
     0, CTL_MANY, CTL_OPTIONS(FOLDER, {"subject", "TEXT", "the CA's name (EPP CA)"},
         {"days", "N", "how long they are valid (" CA_DAYS " and " DAYS ")"}), .run = init},
    {"ca server", "HOST...", "Issue the server's certificate and key, as server.pem.",
     1, CTL_MANY, CTL_OPTIONS(LEAF), .run = issue_server},
    {"ca issue", "ID", "Issue a registrar's certificate and key, as ID.pem.\n"
                       "\"registrar add\" or \"registrar cert add\" then lets it log in.",
     1, 1, CTL_OPTIONS(LEAF), .run = issue},
    {"ca sign", "ID REQUEST", "Certify the key in a registrar's CSR, as ID.crt.\n"
                              "The key then never leaves the registrar. The subject is always ID.",
     2, 2, CTL_OPTIONS(LEAF), .run = sign},
    {.words = NULL},
};
/* clang-format on */
