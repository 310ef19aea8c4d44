/* eppctl registrar. */

#include <limits.h>
#include <time.h>
#include <unistd.h>

#include <openssl/rand.h>
#include <openssl/x509v3.h>

#include "client/pem.h"
#include "ctl.h"

/* What a verb reads from files before its transaction. */
typedef struct {
    char *password;
    bool generated, has_certificate;
    unsigned char fingerprint[EPP_FINGERPRINT_SIZE];
    int64_t expires_at; /* 0 if only the fingerprint was given */
} credentials_t;

static bool
parse_fingerprint(const char *text, unsigned char *fingerprint)
{
    size_t len = 0;

    return OPENSSL_hexstr2buf_ex(fingerprint, EPP_FINGERPRINT_SIZE, &len, text, ':') == 1
           && len == EPP_FINGERPRINT_SIZE;
}

/* A certificate or a chain in PEM or DER, or the fingerprint itself. */
static bool
read_certificate(const char *source, credentials_t *credentials)
{
    char error[EPP_ERROR_SIZE] = "OpenSSL could not take the fingerprint";

    if ((credentials->has_certificate = parse_fingerprint(source, credentials->fingerprint))) {
        return true;
    }

    STACK_OF(X509) *chain = pem_certificates(source, error);
    X509 *leaf = chain != NULL ? pem_leaf(chain, source, error) : NULL;

    credentials->has_certificate =
        leaf != NULL && X509_digest(leaf, EVP_sha256(), credentials->fingerprint, NULL) == 1;

    struct tm end;

    if (leaf != NULL && ASN1_TIME_to_tm(X509_get0_notAfter(leaf), &end) == 1) {
        credentials->expires_at = timegm(&end);
    }

    if (!credentials->has_certificate) {
        ctl_fail("%s", error);
    } else if (X509_check_purpose(leaf, X509_PURPOSE_SSL_CLIENT, 0) != 1) {
        ctl_fail("no client can log in with the certificate in %s; is it a CA's or a server's?",
                 source);
    }

    sk_X509_pop_free(chain, X509_free);

    return credentials->has_certificate;
}

/* A generated one has the 16 characters that <pw> allows, and 96 bits. */
static bool
read_password(const ctl_t *ctl, credentials_t *credentials)
{
    unsigned char random[12], text[17];

    credentials->generated = ctl_option(ctl, "password-file") == NULL;

    if (!credentials->generated) {
        credentials->password = ctl_read_secret(ctl_option(ctl, "password-file"), true);
    } else if (RAND_bytes(random, sizeof(random)) == 1
               && EVP_EncodeBlock(text, random, sizeof(random)) > 0) {
        credentials->password = ctl_checked(strdup((char *) text));
    } else {
        ctl_fail("OpenSSL gave no random bytes");
    }

    return credentials->password != NULL;
}

static int
with_credentials(ctl_t *ctl, const char *certificate, bool password, epp_handler_pt handler)
{
    credentials_t credentials = {0};
    bool read = (certificate == NULL || read_certificate(certificate, &credentials))
                && (!password || read_password(ctl, &credentials));

    ctl->data = &credentials;

    int status = read ? ctl_transact(ctl, handler) : CTL_FAILED;

    ctl->data = NULL;
    free(credentials.password);

    return status;
}

static epp_result_t
store_credentials(epp_txn_t *txn, void *data)
{
    ctl_t *ctl = data;
    const credentials_t *credentials = ctl->data;

    if (credentials->has_certificate) {
        EPP_TRY(epp_registrar_add_certificate(txn, ctl->args[0], credentials->fingerprint,
                                              credentials->expires_at));
    }

    if (credentials->password != NULL) {
        EPP_TRY(epp_registrar_set_password(txn, ctl->args[0], credentials->password));
    }

    return credentials->generated
               ? ctl_result(ctl, json_pack("{ss}", "password", credentials->password))
               : EPP_OK;
}

static epp_result_t
store_registrar(epp_txn_t *txn, void *data)
{
    const ctl_t *ctl = data;

    EPP_TRY(epp_registrar_add(txn, ctl->args[0], ctl->args + 1));

    return store_credentials(txn, data);
}

static epp_result_t
drop_certificate(epp_txn_t *txn, void *data)
{
    const ctl_t *ctl = data;

    return epp_registrar_set_certificate(txn, ctl->args[0],
                                         ((const credentials_t *) ctl->data)->fingerprint, false);
}

static int
keep_password(const ctl_t *ctl)
{
    char path[PATH_MAX];
    const char *password = json_string_value(json_object_get(ctl->result, "password"));

    if (password == NULL) {
        return CTL_DONE;
    }

    FILE *file = ctl_atomic_open(ctl_credential_path(ctl, ctl->args[0], "password", path), 0600);

    if (file == NULL) {
        return CTL_FAILED;
    }

    fprintf(file, "%s\n", password);

    return ctl_atomic_close(file, CTL_DONE, false);
}

static epp_result_t
find_registrar(epp_txn_t *txn, void *id)
{
    epp_registrar_view_t view;

    return epp_registrar_view(txn, id, &view);
}

static int
add_without_issue(ctl_t *ctl)
{
    int status = with_credentials(ctl, ctl_option(ctl, "cert"), true, store_registrar);

    if (status == CTL_DONE && ctl_option(ctl, "cert") == NULL) {
        ctl_fail("a login also needs a certificate; see \"ca issue\" and \"registrar cert add\"");
    }

    return status;
}

static int
add(ctl_t *ctl)
{
    char path[PATH_MAX];

    if (ctl_option(ctl, "issue") == NULL) {
        return add_without_issue(ctl);
    }

    if (ctl_option(ctl, "cert") != NULL) {
        return ctl_misuse(ctl, "give --cert or --issue, not both");
    }

    int status = ctl_connect(ctl);

    if (status != CTL_DONE) {
        return status;
    }

    /* Or else the advice would be to move away a certificate that is in use. */
    if (epp_admin_run(ctl->admin, find_registrar, (void *) ctl->args[0]) == EPP_OK) {
        return ctl_fail("The registrar %s exists already; \"ca issue\" and \"registrar cert add\" "
                        "give it another certificate",
                        ctl->args[0]);
    }

    if ((status = ctl_issue(ctl, ctl->args[0], path)) == CTL_DONE
        && (status = with_credentials(ctl, path, true, store_registrar)) != CTL_DONE) {
        unlink(path);
    }

    return status == CTL_DONE ? keep_password(ctl) : status;
}

static int
set_password(ctl_t *ctl)
{
    return with_credentials(ctl, NULL, true, store_credentials);
}

static int
add_certificate(ctl_t *ctl)
{
    return with_credentials(ctl, ctl->args[1], false, store_credentials);
}

static int
remove_certificate(ctl_t *ctl)
{
    return with_credentials(ctl, ctl->args[1], false, drop_certificate);
}

static epp_result_t
set(epp_txn_t *txn, void *data)
{
    const ctl_t *ctl = data;

    return epp_registrar_set(txn, ctl->args[0], ctl->args + 1);
}

static epp_result_t
suspend(epp_txn_t *txn, void *data)
{
    return epp_registrar_suspend(txn, ((ctl_t *) data)->args[0], true);
}

static epp_result_t
resume(epp_txn_t *txn, void *data)
{
    return epp_registrar_suspend(txn, ((ctl_t *) data)->args[0], false);
}

static epp_result_t
deposit(epp_txn_t *txn, void *data)
{
    const ctl_t *ctl = data;

    return epp_registrar_deposit(txn, ctl->args[0], ctl->args[1], ctl_option_or(ctl, "note", ""));
}

static json_t *
summary(const epp_registrar_view_t *view)
{
    return json_pack("{ss ss sI sI sb}", "id", view->record->id, "balance", view->balance,
                     "sessions", (json_int_t) view->sessions, "messages",
                     (json_int_t) view->messages, "suspended", view->record->suspended);
}

static epp_result_t
describe(epp_txn_t *txn, void *data)
{
    ctl_t *ctl = data;
    epp_registrar_view_t view;

    EPP_TRY(epp_registrar_view(txn, ctl->args[0], &view));

    json_t *object = summary(&view), *certificates = json_array(), *expiries = json_array();

    for (size_t i = 0; i < view.record->n_certificates; i++) {
        const ProtobufCBinaryData *fingerprint = &view.record->certificates[i];
        int64_t expiry = epp_certificate_expiry(view.record, fingerprint);

        json_array_append_new(certificates, ctl_json_hex(fingerprint->data, fingerprint->len));
        json_array_append_new(expiries, expiry != 0              ? ctl_json_time(expiry)
                                        : ctl_is_for_people(ctl) ? json_string("unknown")
                                                                 : json_null());
    }

    json_object_set_new(object, "created_at", ctl_json_time(view.record->created_at));
    json_object_set_new(object, "certificates", certificates);
    json_object_set_new(object, "certificates_expire_at", expiries);

    if (ctl->data != NULL) {
        json_object_set(object, "objects", ctl->data);
    }

    json_object_set_new(object, "settings",
                        ctl_json_settings(EPP_SCOPE_REGISTRAR, view.record->settings));

    return ctl_result(ctl, object);
}

static void
note_count(const char *kind, size_t count, void *counts)
{
    json_object_set_new(counts, kind, json_integer((json_int_t) count));
}

static int
show(ctl_t *ctl)
{
    int status = ctl_connect(ctl);

    if (status == CTL_DONE && ctl_option(ctl, "brief") == NULL) {
        ctl->data = json_object();

        epp_result_t result =
            epp_admin_count_objects(ctl->admin, ctl->args[0], ctl_progress, note_count, ctl->data);

        ctl_progress_end();
        status = ctl_status(ctl, result);
    }

    status = status == CTL_DONE ? ctl_transact(ctl, describe) : status;
    json_decref(ctl->data);

    return status;
}

static int
remove_registrar(ctl_t *ctl)
{
    int status = ctl_connect(ctl);

    if (status != CTL_DONE) {
        return status;
    }

    epp_result_t result = epp_admin_remove_registrar(ctl->admin, ctl->args[0], ctl_progress);

    ctl_progress_end();

    return ctl_status(ctl, result);
}

static epp_result_t
list(epp_txn_t *txn, void *data)
{
    json_t *rows = json_array();
    epp_result_t result = ctl_result(data, rows);
    const char **ids;

    EPP_TRY(epp_registrar_ids(txn, &ids));

    for (epp_registrar_view_t view; *ids != NULL; ids++) {
        EPP_GATHER(result, epp_registrar_view(txn, *ids, &view));

        if (result == EPP_OK) {
            json_array_append_new(rows, summary(&view));
        }
    }

    return result;
}

/* clang-format off */
#define PASSWORD_FILE {"password-file", "FILE", "its first line, or - for stdin; else one is made"}

const ctl_verb_t ctl_registrar_verbs[] = {
    {"registrar add", "ID [KEY=VALUE...]", "Open an account.",
     1, CTL_MANY, CTL_OPTIONS({"cert", "FILE", "the certificate that it logs in with"}, PASSWORD_FILE,
         {"issue", NULL, "do \"ca issue\", and keep a made password in ID.password"},
         {"credentials", "FOLDER", "the CA's folder, for --issue (.)"}),
     CTL_SCOPE(EPP_SCOPE_REGISTRAR), .run = add},
    {"registrar set", "ID KEY=VALUE...", "Change a registrar's settings.",
     2, CTL_MANY, .settings = CTL_SCOPE(EPP_SCOPE_REGISTRAR), .transact = set},
    {"registrar password", "ID", "Give a registrar a new password.",
     1, 1, CTL_OPTIONS(PASSWORD_FILE), .run = set_password},
    {"registrar cert add", "ID FILE|SHA256", "Accept another certificate, as for a roll-over.",
     2, 2, .run = add_certificate},
    {"registrar cert remove", "ID FILE|SHA256", "Stop accepting a certificate, and end its sessions.",
     2, 2, .run = remove_certificate},
    {"registrar suspend", "ID", "Refuse a registrar's logins, and end its sessions.",
     1, 1, .transact = suspend},
    {"registrar resume", "ID", "End a suspension.",
     1, 1, .transact = resume},
    {"registrar deposit", "ID AMOUNT", "Add to a balance; a negative amount takes from it.",
     2, 2, CTL_OPTIONS({"note", "TEXT", "for the statement"}), .transact = deposit},
    {"registrar remove", "ID", "Close an account that has no objects and no balance.",
     1, 1, .run = remove_registrar},
    {"registrar show", "ID", "Show an account, and count its objects.",
     1, 1, CTL_OPTIONS({"brief", NULL, "do not count, which reads every object"}), .run = show},
    {"registrar list", "", "List the accounts.",
     .transact = list},
    {.words = NULL},
};
/* clang-format on */
