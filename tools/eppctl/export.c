/* eppctl zone export and zone publish. */

#include <errno.h>
#include <unistd.h>

#include "ctl.h"

#define MAX_RETRY 8 /* seconds */

/* ---- The limit on removals ---- */

static int
read_count(const ctl_t *ctl, const char *name, size_t max, size_t *count)
{
    const char *text = ctl_option(ctl, name);

    if (text == NULL) {
        return CTL_DONE;
    }

    *count = strtoul(text, NULL, 10);

    if (*text == '\0' || text[strspn(text, "0123456789")] != '\0' || *count > max) {
        char cause[64];

        snprintf(cause, sizeof(cause), "it takes a number from 0 to %zu", max);
        return ctl_bad_option(ctl, name, cause);
    }

    return CTL_DONE;
}

static int
read_limit(const ctl_t *ctl, epp_removal_limit_t *limit)
{
    *limit = (epp_removal_limit_t){.count = 100, .percent = 10};

    int status = read_count(ctl, "max-removed", INT32_MAX, &limit->count);

    return status != CTL_DONE ? status
                              : read_count(ctl, "max-removed-percent", 100, &limit->percent);
}

/* ---- Exporting ---- */

typedef struct {
    FILE *out;
    bool on_terminal;
    size_t delegations;
    int error;

    bool guarded, if_changed, unchanged;
    epp_removal_limit_t limit;
} zone_file_t;

static bool
write_part(epp_bytes_t text, size_t delegations, void *data)
{
    zone_file_t *file = data;

    file->delegations += delegations;

    if (!file->on_terminal) {
        ctl_progress("delegations", file->delegations);
    }

    if (text.len > 0 && fwrite(text.data, 1, text.len, file->out) != text.len) {
        file->error = errno;
    }

    return file->error == 0;
}

/* Compares the new file, which has no name yet, with the one that it is to replace. */
static int
compare(zone_file_t *file, const char *path)
{
    FILE *older = fopen(path, "re");
    epp_zone_difference_t difference;

    if (older == NULL) {
        return errno == ENOENT ? CTL_DONE : ctl_fail("cannot read %s: %s", path, strerror(errno));
    }

    FILE *newer = fflush(file->out) == 0 ? fdopen(dup(fileno(file->out)), "r") : NULL;

    if (newer == NULL || fseek(newer, 0, SEEK_SET) != 0) {
        fclose(older);
        return ctl_fail("cannot write the zone: %s", strerror(errno));
    }

    const char *fault = epp_zone_files_compare(older, newer, &difference);

    fclose(older);
    fclose(newer);
    file->unchanged = file->if_changed && difference.same;

    if (file->guarded && fault != NULL) {
        return ctl_fail("cannot compare with %s: %s; --force replaces it", path, fault);
    }

    if (file->guarded
        && epp_removal_is_excessive(file->limit, difference.removed, difference.delegations)) {
        return ctl_fail("the export would remove %zu of the %zu delegations in %s; if this is the "
                        "right repository and that is meant, run once with --force",
                        difference.removed, difference.delegations, path);
    }

    return CTL_DONE;
}

static int
replace(zone_file_t *file, const char *path, int status)
{
    if (status == CTL_DONE && (file->guarded || file->if_changed)) {
        status = compare(file, path);
    }

    if (file->unchanged) {
        ctl_atomic_close(file->out, CTL_FAILED, true);
        return status;
    }

    return ctl_atomic_close(file->out, status, true);
}

static int
export_zone(ctl_t *ctl)
{
    const char *path = ctl_option_or(ctl, "output", "-");
    zone_file_t file = {.out = stdout,
                        .guarded = ctl_option(ctl, "guard") != NULL,
                        .if_changed = ctl_option(ctl, "if-changed") != NULL};

    if (ctl_option(ctl, "json") != NULL && strcmp(path, "-") == 0) {
        return ctl_misuse(ctl, "a master file has no JSON form; \"eppctl dump\" writes JSON");
    }

    if ((file.guarded || file.if_changed) && strcmp(path, "-") == 0) {
        return ctl_misuse(ctl, "--guard and --if-changed compare with the file that -o names");
    }

    file.guarded |=
        ctl_option(ctl, "max-removed") != NULL || ctl_option(ctl, "max-removed-percent") != NULL;
    file.guarded &= ctl_option(ctl, "force") == NULL;

    int status = read_limit(ctl, &file.limit);

    if (status != CTL_DONE || (status = ctl_connect(ctl)) != CTL_DONE) {
        return status;
    }

    if (strcmp(path, "-") != 0 && (file.out = ctl_atomic_open(path, 0666)) == NULL) {
        return CTL_FAILED;
    }

    file.on_terminal = isatty(fileno(file.out));

    epp_result_t result = epp_admin_export_zone(ctl->admin, ctl->args[0], write_part, &file);

    ctl_progress_end();
    status = file.error != 0 ? ctl_fail("cannot write the zone: %s", strerror(file.error))
                             : ctl_status(ctl, result);
    status = file.out != stdout ? replace(&file, path, status) : status;

    if (status == CTL_DONE && ctl_option(ctl, "json") != NULL) {
        json_t *shown = json_pack("{so sI}", "file", ctl_json_text(path), "delegations",
                                  (json_int_t) file.delegations);

        if (file.if_changed) {
            json_object_set_new(shown, "changed", json_boolean(!file.unchanged));
        }

        ctl_show(ctl, shown);
    }

    return status;
}

/* ---- Publishing ---- */

static void
tell(const char *text)
{
    ctl_fail("%s", text);
}

/* The repository is there by the time that only Redis is missing. */
static int
wait_for_redis(ctl_t *ctl, bool once)
{
    int status;

    for (unsigned retry = 1; (status = ctl_connect(ctl)) != CTL_DONE && ctl->repository != NULL
                             && !(once && 2 * retry > EPP_PUBLISH_PATIENCE);
         retry *= retry < MAX_RETRY ? 2 : 1) {
        epp_repository_free(ctl->repository);
        epp_keyring_free(ctl->keyring);
        ctl->repository = NULL;
        ctl->keyring = NULL;
        sleep(retry);
    }

    return status;
}

static int
publish_zone(ctl_t *ctl)
{
    const char *to = ctl_option(ctl, "to"), *key_file = ctl_option(ctl, "tsig-file");
    epp_publication_t publication = {.zone = ctl->args[0],
                                     .force = ctl_option(ctl, "force") != NULL,
                                     .once = ctl_option(ctl, "once") != NULL,
                                     .tell = tell};
    char error[EPP_ERROR_SIZE];

    if (to == NULL || key_file == NULL) {
        return ctl_misuse(ctl, "name the server with --to, and its key with --tsig-file");
    }

    if (!epp_endpoint_parse(to, &publication.server)) {
        return ctl_bad_option(ctl, "to", "it takes an address such as 192.0.2.1:53 or [::1]:53");
    }

    int status = read_limit(ctl, &publication.limit);

    if (status == CTL_DONE && !epp_tsig_key_read(key_file, &publication.key, error)) {
        status = ctl_fail("%s", error);
    }

    status = status == CTL_DONE ? wait_for_redis(ctl, publication.once) : status;
    status =
        status == CTL_DONE ? ctl_status(ctl, epp_admin_publish(ctl->admin, &publication)) : status;

    if (status == CTL_DONE) {
        ctl_show(ctl, json_pack("{ss sI sI}", "zone", publication.zone, "delegations",
                                (json_int_t) publication.delegations, "updates",
                                (json_int_t) publication.updates));
    }

    return status;
}

/* clang-format off */
#define LIMIT_OPTIONS \
    {"max-removed", "N", "so many delegations may always be removed at once (100)"}, \
    {"max-removed-percent", "N", "and so may this share of them (10)"}, \
    {"force", NULL, "remove more than that, this time"}

const ctl_verb_t ctl_export_verbs[] = {
    {"zone export", "NAME", "Write a zone as a master file for a name server.",
     1, 1, CTL_OPTIONS({"output", "FILE", "or -o: replace this file, all at once"},
                       {"if-changed", NULL, "leave the file and its serial alone if the zone is the same"},
                       {"guard", NULL, "leave the file alone, and fail, if too many delegations would go"},
                       LIMIT_OPTIONS),
     .run = export_zone},
    {"zone publish", "NAME", "Keep a name server in step with a zone, by signed updates.",
     1, 1, CTL_OPTIONS({"to", "ADDRESS", "the zone's primary name server, as HOST[:PORT]"},
                       {"tsig-file", "FILE", "its key, from \"keymgr -t\" or \"tsig-keygen\""},
                       {"once", NULL, "stop when it is in step"},
                       LIMIT_OPTIONS),
     .run = publish_zone},
    {.words = NULL},
};
/* clang-format on */
