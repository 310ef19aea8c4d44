/* eppctl dump and load. */

#include <errno.h>

#include "ctl.h"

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

    epp_result_t result = epp_admin_dump(ctl->admin, write_line, &output);

    ctl_progress_end();
    status = output.error != 0 ? ctl_fail("cannot write the dump: %s", strerror(output.error))
                               : ctl_status(ctl, result);

    return output.file != stdout ? ctl_atomic_close(output.file, status, true) : status;
}

static int
load_file(ctl_t *ctl, const char *path)
{
    FILE *file = strcmp(path, "-") == 0 ? stdin : fopen(path, "re");
    ctl_remarks_t remarks = {.path = path};
    epp_result_t result = EPP_OK;
    size_t faults;

    if (file == NULL) {
        return ctl_fail("cannot read %s: %s", path, strerror(errno));
    }

    epp_load_t *load =
        ctl_dump_read(file, ctl->repository, &(epp_observer_t){ctl_remark, &remarks}, &faults);

    if (faults == 0 && ctl_option(ctl, "check") == NULL) {
        result = epp_admin_load(ctl->admin, load);
    }

    ctl_progress_end();
    epp_load_free(load);
    fclose(file);

    return faults == 0
               ? ctl_status(ctl, result)
               : ctl_fail("%zu fault%s; nothing was loaded", faults, faults == 1 ? "" : "s");
}

static int
load(ctl_t *ctl)
{
    bool discards = ctl_option(ctl, "discard") != NULL;

    if (discards != (ctl->args[0] == NULL) || (discards && ctl_option(ctl, "check") != NULL)) {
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
    {"dump", "", "Write the whole repository as JSON Lines. It must not change meanwhile.",
     0, 0, CTL_OPTIONS({"output", "FILE", "write this file, whole or not at all (also -o)"}),
     .run = dump},
    {"load", "[FILE]", "Make a new repository from a dump; - is standard input.",
     0, 1, CTL_OPTIONS({"check", NULL, "only check the file"},
                       {"discard", NULL, "only remove what a killed load has left"}),
     .run = load},
    {.words = NULL},
};
/* clang-format on */
