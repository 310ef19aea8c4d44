/* eppctl zone export. */

#include <errno.h>
#include <unistd.h>

#include "ctl.h"

typedef struct {
    FILE *out;
    bool on_terminal;
    size_t delegations;
    int error;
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

static int
export_zone(ctl_t *ctl)
{
    const char *path = ctl_option_or(ctl, "output", "-");
    zone_file_t file = {.out = stdout};

    if (ctl_option(ctl, "json") != NULL && strcmp(path, "-") == 0) {
        return ctl_misuse(ctl, "a master file has no JSON form; \"eppctl dump\" writes JSON");
    }

    int status = ctl_connect(ctl);

    if (status != CTL_DONE) {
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
    status = file.out != stdout ? ctl_atomic_close(file.out, status, true) : status;

    if (status == CTL_DONE && ctl_option(ctl, "json") != NULL) {
        ctl_show(ctl, json_pack("{so sI}", "file", ctl_json_text(path), "delegations",
                                (json_int_t) file.delegations));
    }

    return status;
}

/* clang-format off */
const ctl_verb_t ctl_export_verbs[] = {
    {"zone export", "NAME", "Write a zone as a master file for a name server.",
     1, 1, CTL_OPTIONS({"output", "FILE", "or -o: replace this file, all at once"}), .run = export_zone},
    {.words = NULL},
};
/* clang-format on */
