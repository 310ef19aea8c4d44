/* eppctl doctor: whether Redis is fit, and the registry ready to go live. */

#include <dirent.h>
#include <limits.h>
#include <stdarg.h>
#include <strings.h>
#include <time.h>

#include "client/pem.h"
#include "ctl.h"

#define WARNING_DAYS 30
#define DAY 86400L

typedef struct {
    ctl_t *ctl;
    bool unfit;
    size_t complaints;    /* findings that are not ok */
    size_t certificates;  /* that were looked at */
    const char *waiting;  /* for a migration */
    json_t *zones;        /* the settings of each, by name */
    json_t *unindexed;    /* those in which a change of IDN tables is not finished */
    json_t *fingerprints; /* that registrars log in with, until their certificates are found */
} checkup_t;

CTL_PRINTF(4)
static void
report(checkup_t *checkup, const char *check, epp_severity_t severity, const char *format, ...)
{
    static const char *const statuses[] = {"ok", "unknown", "warning", "error"};
    char text[PATH_MAX + EPP_ERROR_SIZE];
    va_list args;

    va_start(args, format);
    vsnprintf(text, sizeof(text), format, args);
    va_end(args);

    ctl_row(checkup->ctl, json_pack("{ss ss so}", "check", check, "status", statuses[severity],
                                    "detail", ctl_json_text(text)));

    checkup->unfit |= severity == EPP_FINDING_ERROR;
    checkup->complaints += severity != EPP_FINDING_OK;
}

static void
check_redis(checkup_t *checkup)
{
    const char *address;
    epp_probe_t probe;

    epp_admin_probe(checkup->ctl->admin, &address);
    report(checkup, "redis", EPP_FINDING_OK, "%s", address);
    epp_admin_examine(checkup->ctl->admin, &probe);

    for (const epp_finding_t *found = probe.findings; found < probe.findings + probe.n_findings;
         found++) {
        report(checkup, found->check, found->severity, "%s", found->text);
    }
}

/* Like any transaction, it begins by opening the repository with the key file. */
static epp_result_t
read_repository(epp_txn_t *txn, void *data)
{
    checkup_t *checkup = data;
    const Epp__Config *config = epp_config_record(txn);
    epp_result_t result = EPP_OK;
    const char **ids;

    checkup->waiting = epp_migration_waiting(txn);

    for (size_t i = 0; i < config->n_zones; i++) {
        json_object_set_new(checkup->zones, config->zones[i]->name,
                            ctl_json_settings(EPP_SCOPE_ZONE, config->zones[i]->settings));

        if (*config->zones[i]->idn_change != '\0') {
            json_object_set_new(checkup->unindexed, config->zones[i]->name, json_null());
        }
    }

    EPP_TRY(epp_registrar_ids(txn, &ids));

    for (epp_registrar_view_t view; *ids != NULL; ids++) {
        EPP_GATHER(result, epp_registrar_view(txn, *ids, &view));

        for (size_t i = 0; result == EPP_OK && i < view.record->n_certificates; i++) {
            const ProtobufCBinaryData *digest = &view.record->certificates[i];

            json_object_setn_new_nocheck(checkup->fingerprints, (const char *) digest->data,
                                         digest->len, json_null());
        }
    }

    return result;
}

static void
check_format(checkup_t *checkup)
{
    if (checkup->waiting != NULL) {
        report(checkup, "format", EPP_FINDING_WARNING, "%s; run \"eppctl migrate\"",
               checkup->waiting);
    } else {
        report(checkup, "format", EPP_FINDING_OK, "that of this release");
    }
}

/* ---- Zones ---- */

static const char *
setting(const json_t *settings, const char *key)
{
    return json_string_value(json_object_get(settings, key));
}

static bool
is_free(const json_t *settings, const char *price)
{
    return strpbrk(setting(settings, price), "123456789") == NULL;
}

/* "NAME[/ADDRESS...]", joined by commas. */
static bool
names_localhost(const char *servers)
{
    for (; *servers != '\0'; servers += strcspn(servers, ",")) {
        servers += strspn(servers, ", ");

        if (strncasecmp(servers, "localhost", 9) == 0 && strchr(",/", servers[9]) != NULL) {
            return true;
        }
    }

    return false;
}

static void
check_zones(checkup_t *checkup)
{
    static const char *const prices[] = {"price-renew", "price-transfer", NULL};
    size_t before = checkup->complaints;
    const char *zone;
    json_t *settings;

    json_object_foreach (checkup->zones, zone, settings) {
        if (json_object_get(checkup->unindexed, zone) != NULL) {
            report(checkup, "zones", EPP_FINDING_WARNING,
                   "%s is in a change of its IDN tables; if that has stopped, repeat it or run "
                   "\"eppctl idn index %s\"",
                   zone, zone);
        }

        if (names_localhost(setting(settings, "name-servers"))) {
            report(checkup, "zones", EPP_FINDING_WARNING,
                   "%s has localhost as a name server; set its name-servers", zone);
        }

        for (const char *const *price = prices; *price != NULL; price++) {
            if (!is_free(settings, "price-create") && is_free(settings, *price)) {
                report(checkup, "zones", EPP_FINDING_WARNING,
                       "%s has a price-create, but its %s is 0", zone, *price);
            }
        }
    }

    if (checkup->complaints == before) {
        report(checkup, "zones", EPP_FINDING_OK, "checked: %zu", json_object_size(checkup->zones));
    }
}

static void
report_launch(epp_severity_t severity, const char *text, void *checkup)
{
    report(checkup, "launch", severity, "%s", text);
}

static void
check_launch(checkup_t *checkup)
{
    if (!epp_succeeded(epp_admin_examine_launch(checkup->ctl->admin, report_launch, checkup))) {
        report_launch(EPP_FINDING_UNKNOWN, epp_admin_error(checkup->ctl->admin), checkup);
    }
}

/* ---- Certificates. Redis has only fingerprints, so their dates come from files. ---- */

static bool
take_fingerprint(const checkup_t *checkup, const X509 *certificate)
{
    unsigned char digest[EPP_FINGERPRINT_SIZE];

    return X509_digest(certificate, EVP_sha256(), digest, NULL) == 1
           && json_object_deln(checkup->fingerprints, (char *) digest, sizeof(digest)) == 0;
}

/* By the machine's clock, which TLS follows also in a sandbox. */
static void
check_expiry(checkup_t *checkup, const char *path, const X509 *certificate)
{
    char text[EPP_TIME_SIZE];
    struct tm end = {0};

    ASN1_TIME_to_tm(X509_get0_notAfter(certificate), &end);
    checkup->certificates++;

    time_t expires = timegm(&end), now = time(NULL);

    if (expires < now + WARNING_DAYS * DAY) {
        report(checkup, "certificates", EPP_FINDING_WARNING, "one in %s %s at %s", path,
               expires < now ? "expired" : "expires", epp_time_format(expires, text));
    }
}

/* Of a file that is not the server's, only the certificates that a registrar uses count. */
static void
check_file(checkup_t *checkup, const char *path, bool of_server)
{
    char error[EPP_ERROR_SIZE];
    STACK_OF(X509) *certificates = pem_certificates(path, error);

    for (int i = 0; i < sk_X509_num(certificates); i++) {
        if (take_fingerprint(checkup, sk_X509_value(certificates, i)) || of_server) {
            check_expiry(checkup, path, sk_X509_value(certificates, i));
        }
    }

    if (certificates == NULL && of_server) {
        report(checkup, "certificates", EPP_FINDING_UNKNOWN, "%s", error);
    }

    sk_X509_pop_free(certificates, X509_free);
}

static void
check_folder(checkup_t *checkup, const char *folder)
{
    struct dirent **entries = NULL;
    int n = scandir(folder, &entries, NULL, alphasort);

    for (int i = 0; i < n; i++) {
        const char *name = entries[i]->d_name, *suffix = strrchr(name, '.');
        char path[PATH_MAX];

        if (suffix != NULL && (strcmp(suffix, ".pem") == 0 || strcmp(suffix, ".crt") == 0)) {
            snprintf(path, sizeof(path), "%s/%s", folder, name);
            check_file(checkup, path,
                       strcmp(name, "server.pem") == 0 || strcmp(name, "ca.pem") == 0);
        }

        free(entries[i]);
    }

    free(entries);
}

static void
check_certificates(checkup_t *checkup)
{
    const char *folder = ctl_option_or(checkup->ctl, "credentials", ".");
    size_t before = checkup->complaints;

    check_folder(checkup, folder);

    for (const char **path = checkup->ctl->args; *path != NULL; path++) {
        check_file(checkup, *path, true);
    }

    if (checkup->certificates == 0) {
        report(checkup, "certificates", EPP_FINDING_UNKNOWN,
               "none was found in %s; name their files, or their folder with --credentials",
               folder);

    } else if (checkup->complaints == before) {
        report(checkup, "certificates", EPP_FINDING_OK,
               "valid for %d days or more: %zu; registrars' that are in no file here: %zu",
               WARNING_DAYS, checkup->certificates, json_object_size(checkup->fingerprints));
    }
}

static int
doctor(ctl_t *ctl)
{
    int status = ctl_connect(ctl);

    if (status != CTL_DONE) {
        return status;
    }

    checkup_t checkup = {.ctl = ctl,
                         .zones = json_object(),
                         .unindexed = json_object(),
                         .fingerprints = json_object()};

    check_redis(&checkup);

    if (epp_succeeded(epp_admin_run(ctl->admin, read_repository, &checkup))) {
        report(&checkup, "repository", EPP_FINDING_OK, "the key file opens it");
        check_format(&checkup);
        check_zones(&checkup);
        check_launch(&checkup);
        check_certificates(&checkup);
    } else {
        report(&checkup, "repository", EPP_FINDING_ERROR, "%s", epp_admin_error(ctl->admin));
    }

    ctl_rows_end(ctl);
    json_decref(checkup.zones);
    json_decref(checkup.unindexed);
    json_decref(checkup.fingerprints);

    return checkup.unfit ? CTL_FAILED : CTL_DONE;
}

/* clang-format off */
const ctl_verb_t ctl_doctor_verbs[] = {
    {"doctor", "[CERTIFICATE...]", "Check that Redis is fit, and the registry ready to go live.\n"
                                   "It reads the certificates in the CA's folder, and in the files that are named.",
     0, CTL_MANY, CTL_OPTIONS({"credentials", "FOLDER", "the CA's folder (.)"}), .run = doctor},
    {.words = NULL},
};
/* clang-format on */
