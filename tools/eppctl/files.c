/* Reading files, and standard input. */

#include "ctl.h"

#define MAX_REMARKS 50

static const char *
source(const char *path)
{
    return strcmp(path, "-") != 0 ? path : NULL;
}

char *
ctl_read_file(const char *path, size_t max, bool has_lines, size_t *len)
{
    char error[EPP_ERROR_SIZE];
    char *data = epp_file_read(source(path), max, has_lines, len, error);

    if (data == NULL) {
        ctl_fail("%s", error);
    }

    return data;
}

char *
ctl_read_secret(const char *path, bool is_new)
{
    char error[EPP_ERROR_SIZE];
    const char *doubt;
    char *secret = epp_file_secret(source(path), &doubt, error);

    if (secret == NULL) {
        ctl_fail("%s", error);

    } else if (doubt != NULL && is_new && source(path) != NULL) {
        ctl_fail("%s, line 1: it %s; remove what is no part of the secret, or give it on standard "
                 "input with -",
                 path, doubt);
        free(secret);
        secret = NULL;

    } else if (doubt != NULL) {
        ctl_fail("%s, line 1: it %s, and is taken as it stands", path, doubt);
    }

    return secret;
}

void
ctl_remark(size_t line, const char *text, void *remarks)
{
    ctl_remarks_t *so_far = remarks;

    ctl_progress_end();

    if (line == 0) {
        ctl_fail("%s: %s", so_far->path, text);
    } else if (++so_far->n <= MAX_REMARKS) {
        ctl_fail("%s, line %zu: %s", so_far->path, line, text);
    } else if (so_far->n == MAX_REMARKS + 1) {
        ctl_fail("%s: further lines are not shown", so_far->path);
    }
}
