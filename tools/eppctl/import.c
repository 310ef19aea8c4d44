/* eppctl escrow import. */

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <sys/stat.h>
#include <unistd.h>

#include "escrow.h"

#define RYDE ".ryde"

/* clang-format off */
static const char *const not_carried[] = {
    "authInfo: no object has one, so its sponsor must set one before a transfer",
    "registrars' passwords and certificates: none can log in until you give it those",
    "balances, ledgers and poll messages: all are empty, and a grace period refunds nothing",
    "prices, premium names, periods and the zone's name servers: see \"eppctl zone set\"",
    NULL,
};
/* clang-format on */

static json_t *
settings_of(const Epp__Config *config)
{
    const Epp__Settings *scopes[] = {config->settings, config->zones[0]->settings};
    json_t *json = json_object();

    for (size_t i = 0; i < 2; i++) {
        for (size_t j = 0; scopes[i] != NULL && j < scopes[i]->n_items; j++) {
            json_object_set_new(json, scopes[i]->items[j]->key,
                                ctl_json_text(scopes[i]->items[j]->value));
        }
    }

    return json;
}

static void
tell(ctl_t *ctl, const epp_import_t *import, json_t *due)
{
    puts("\nA deposit cannot carry:");

    for (const char *const *text = not_carried; *text != NULL; text++) {
        printf("  %s\n", *text);
    }

    puts(import->n_skipped > 0 ? "\nSkipped:" : "\nNothing was skipped.");

    for (size_t i = 0; i < import->n_skipped; i++) {
        printf("  %s: ", import->skipped[i].what);
        ctl_put_text(stdout, import->skipped[i].first);
        printf(import->skipped[i].count > 1 ? ", and %zu more\n" : "\n",
               import->skipped[i].count - 1);
    }

    puts(json_array_size(due) > 0 ? "" : "\nNothing is overdue.");
    ctl_show_forecast(ctl, due);
    printf("Expiries, purges and transfers that fall due in the next 30 days: %zu\n",
           import->due_soon);
}

static void
report(ctl_t *ctl, const epp_import_t *import, json_t *due)
{
    json_t *result = ctl_json_manifest(&import->manifest);

    json_object_set_new(result, "settings", settings_of(import->config));

    if (ctl_is_for_people(ctl)) {
        ctl_show(ctl, result);
        tell(ctl, import, due);
        return;
    }

    json_t *skipped = json_array();

    for (size_t i = 0; i < import->n_skipped; i++) {
        json_array_append_new(skipped, json_pack("{ss sI so}", "what", import->skipped[i].what,
                                                 "count", (json_int_t) import->skipped[i].count,
                                                 "first", ctl_json_text(import->skipped[i].first)));
    }

    json_object_update_new(result, json_pack("{so so sO sI}", "not_carried",
                                             ctl_json_texts(not_carried), "skipped", skipped, "due",
                                             due, "due_soon", (json_int_t) import->due_soon));
    ctl_show(ctl, result);
}

static int
import_xml(ctl_t *ctl, const char *path, epp_input_t xml)
{
    ctl_remarks_t remarks = {.path = path};
    const epp_import_options_t options = {
        .load = {.observer = {ctl_remark, &remarks}, .progress = ctl_progress},
        .settings = ctl->args + 1,
        .sandbox = ctl_option(ctl, "sandbox") != NULL,
    };
    epp_import_t *import = ctl_checked(epp_import_read(ctl->repository, xml, &options));
    json_t *due = import->faults == 0 ? ctl_forecast(import->load) : NULL;
    int status = import->faults == 0 ? ctl_install(ctl, import->load)
                                     : ctl_fail("%zu fault%s; nothing was imported", import->faults,
                                                import->faults == 1 ? "" : "s");

    if (status == CTL_DONE) {
        report(ctl, import, due);
    }

    json_decref(due);
    epp_import_free(import);

    return status;
}

static ssize_t
read_plain(void *fd, char *buffer, size_t size, char *error)
{
    ssize_t len = read(*(int *) fd, buffer, size);

    if (len < 0) {
        snprintf(error, EPP_ERROR_SIZE, "%s", strerror(errno));
    }

    return len;
}

/* The length of a path without ".ryde". */
static size_t
stem_of(const char *path)
{
    const char *suffix = strrchr(path, '.');

    return suffix != NULL && strcmp(suffix, RYDE) == 0 ? (size_t) (suffix - path) : strlen(path);
}

static int
import_ryde(ctl_t *ctl, const char *path, int fd, epp_ryde_t *ryde)
{
    char beside[PATH_MAX], error[EPP_ERROR_SIZE];
    epp_input_t xml;
    size_t len;

    snprintf(beside, sizeof(beside), "%.*s.sig", (int) stem_of(path), path);

    char *signature =
        ctl_read_file(ctl_option_or(ctl, "signature", beside), EPP_SMALL_FILE, false, &len);
    int status = signature == NULL ? CTL_FAILED
                 : epp_ryde_unseal(ryde, fd, (epp_bytes_t){signature, len}, &xml, error)
                     ? import_xml(ctl, path, xml)
                     : ctl_fail("%s: %s", path, error);

    free(signature);

    return status;
}

static int
import_file(ctl_t *ctl, const char *path, epp_ryde_t *ryde)
{
    int fd = strcmp(path, "-") == 0 ? dup(STDIN_FILENO) : open(path, O_RDONLY | O_CLOEXEC);
    struct stat file;

    if (fd < 0) {
        return ctl_fail("cannot read %s: %s", path, strerror(errno));
    }

    int status = fstat(fd, &file) == 0 && file.st_size > EPP_DEPOSIT_MAX_SIZE
                     ? ctl_fail("%s is longer than 64 GiB", path)
                 : ryde != NULL ? import_ryde(ctl, path, fd, ryde)
                                : import_xml(ctl, path, (epp_input_t){read_plain, &fd});

    close(fd);

    return status;
}

int
ctl_import(ctl_t *ctl)
{
    const char *path = ctl->args[0];
    epp_ryde_t *ryde;
    int status = ctl_open_ryde(ctl, "decrypt-with", "verify-with", false, &ryde);

    if (status == CTL_DONE && ryde == NULL
        && (path[stem_of(path)] != '\0' || ctl_option(ctl, "signature") != NULL)) {
        return ctl_misuse(ctl, "a " RYDE " file needs --verify-with and --decrypt-with");
    }

    status = status == CTL_DONE ? ctl_connect(ctl) : status;
    status = status == CTL_DONE ? import_file(ctl, path, ryde) : status;
    epp_ryde_close(ryde);

    return status;
}
