/* eppctl dump and load. */

#include <errno.h>
#include <sys/stat.h>
#include <unistd.h>

#include "escrow.h"

typedef struct {
    FILE *file;
    size_t lines;
    int error;
} output_t;

static const char *
write_line(const Epp__Line *line, void *data)
{
    output_t *output = data;
    bool whole = true;
    json_t *json = ctl_json_exact(line, &whole);
    bool written = whole && json_dumpf(json, output->file, JSON_COMPACT) == 0
                   && putc('\n', output->file) != EOF;

    output->error = whole && !written ? errno : 0;
    json_decref(json);
    ctl_progress("lines", ++output->lines);

    return written ? NULL
           : whole ? strerror(output->error)
                   : "a record has fields that this release does not know, and would lose; use a "
                     "newer eppctl";
}

/* The shell has made the file of "eppctl dump >FILE" readable by all. */
static void
make_output_private(void)
{
    struct stat file;

    if (fstat(STDOUT_FILENO, &file) == 0 && S_ISREG(file.st_mode) && file.st_size == 0
        && (file.st_mode & S_IRWXO) != 0) {
        fchmod(STDOUT_FILENO, file.st_mode & S_IRWXU);
    }
}

static int
dump(ctl_t *ctl)
{
    const char *path = ctl_option_or(ctl, "output", "-");
    output_t output = {.file = stdout};
    int status = ctl_connect(ctl);

    if (status != CTL_DONE
        || (strcmp(path, "-") != 0 && (output.file = ctl_atomic_open(path, 0600)) == NULL)) {
        return status != CTL_DONE ? status : CTL_FAILED;
    }

    if (output.file == stdout) {
        make_output_private();
    }

    epp_result_t result = epp_admin_dump(ctl->admin, write_line, &output);

    ctl_progress_end();
    status = output.error != 0 ? ctl_fail("cannot write the dump: %s", strerror(output.error))
                               : ctl_status(ctl, result);

    return output.file != stdout ? ctl_atomic_close(output.file, status, true) : status;
}

static void
add_row(const epp_forecast_t *due, void *rows)
{
    json_array_append_new(
        rows,
        json_pack("{so sI sI sI sI ss ss}", "registrar", ctl_json_text(due->registrar), "renewals",
                  (json_int_t) due->renewals, "deletions", (json_int_t) due->deletions, "purges",
                  (json_int_t) due->purges, "transfers", (json_int_t) due->transfers, "cost",
                  due->cost, "currency", due->currency));
}

void
ctl_show_forecast(ctl_t *ctl, json_t *rows)
{
    if (json_array_size(rows) > 0) {
        puts("This is overdue, and happens as soon as nginx serves the repository:");

        for (size_t i = 0; i < json_array_size(rows); i++) {
            ctl_row(ctl, json_incref(json_array_get(rows, i)));
        }

        ctl_rows_end(ctl);
        fflush(stdout);
    }
}

json_t *
ctl_forecast(epp_load_t *load)
{
    json_t *rows = json_array();

    ctl_checked(epp_load_forecast(load, add_row, rows) ? rows : NULL);
    ctl_progress_end();

    return rows;
}

int
ctl_install(ctl_t *ctl, epp_load_t *load)
{
    epp_result_t result = ctl_option(ctl, "check") != NULL     ? EPP_OK
                          : ctl_option(ctl, "replace") != NULL ? epp_admin_replace(ctl->admin, load)
                                                               : epp_admin_load(ctl->admin, load);

    ctl_progress_end();

    return ctl_status(ctl, result);
}

static int
install(ctl_t *ctl, epp_load_t *load)
{
    bool json = ctl_option(ctl, "json") != NULL;
    json_t *due = ctl_forecast(load);

    if (!json) {
        ctl_show_forecast(ctl, due);
    }

    int status = ctl_install(ctl, load);

    if (status == CTL_DONE && json) {
        ctl_show(ctl, json_pack("{sO}", "due", due));
    }

    json_decref(due);

    return status;
}

static int
load_file(ctl_t *ctl, const char *path)
{
    FILE *file = strcmp(path, "-") == 0 ? stdin : fopen(path, "re");
    ctl_remarks_t remarks = {.path = path};
    size_t faults;

    if (file == NULL) {
        return ctl_fail("cannot read %s: %s", path, strerror(errno));
    }

    epp_load_t *load =
        ctl_dump_read(file, ctl->repository, &(epp_observer_t){ctl_remark, &remarks}, &faults);
    int status = faults == 0
                     ? install(ctl, load)
                     : ctl_fail("%zu fault%s; nothing was loaded", faults, faults == 1 ? "" : "s");

    epp_load_free(load);
    fclose(file);

    return status;
}

static int
load(ctl_t *ctl)
{
    bool discards = ctl_option(ctl, "discard") != NULL;

    if (discards != (ctl->args[0] == NULL)
        || (discards && (ctl_option(ctl, "check") != NULL || ctl_option(ctl, "replace") != NULL))) {
        return ctl_misuse(ctl, "give a FILE, or --discard alone");
    }

    int status = ctl_connect(ctl);

    if (status != CTL_DONE) {
        return status;
    }

    return discards ? ctl_status(ctl, epp_admin_discard_load(ctl->admin))
                    : load_file(ctl, ctl->args[0]);
}

/* clang-format off */
const ctl_verb_t ctl_dump_verbs[] = {
    {"dump", "", "Write the whole repository as JSON Lines, as it is at one instant.",
     0, 0, CTL_OPTIONS({"output", "FILE", "write this file, whole or not at all (also -o)"}),
     .run = dump},
    {"load", "[FILE]", "Make a repository from a dump; - is standard input.",
     0, 1, CTL_OPTIONS({"check", NULL, "only check the file, and say what is overdue"},
                       {"replace", NULL, "remove the repository that is there, once the file is checked"},
                       {"discard", NULL, "only remove what a killed load has left"}),
     .run = load},
    {.words = NULL},
};
/* clang-format on */
