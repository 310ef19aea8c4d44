/* Reading files, and standard input. */

#include <errno.h>

#include "ctl.h"

#define MAX_SECRET 4096
#define MAX_REMARKS 50

char *
ctl_read_file(const char *path, size_t max, size_t *len)
{
    FILE *file = strcmp(path, "-") == 0 ? stdin : fopen(path, "re");
    char *data = NULL;
    size_t size = 0;

    for (*len = 0; file != NULL && *len == size && size <= max;) {
        size = 2 * size + BUFSIZ;
        data = ctl_checked(realloc(data, size + 1));
        *len += fread(data + *len, 1, size - *len, file);
        data[*len] = '\0';
    }

    if (file == NULL || ferror(file) || *len > max) {
        ctl_fail("cannot read %s: %s", path, *len > max ? "it is too large" : strerror(errno));
        free(data);
        data = NULL;
    }

    if (file != NULL && file != stdin) {
        fclose(file);
    }

    return data;
}

char *
ctl_read_secret(const char *path)
{
    size_t len;
    char *text = ctl_read_file(path, MAX_SECRET, &len);

    if (text != NULL) {
        if (strncmp(text, "\xef\xbb\xbf", 3) == 0) {
            memmove(text, text + 3, len - 2);
        }

        text[strcspn(text, "\r\n")] = '\0';
    }

    return text;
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
