/* Reading small files, and standard input. */

#include <errno.h>

#include "ctl.h"

#define MAX_SECRET 4096

char *
ctl_read_file(const char *path, size_t max, size_t *len)
{
    FILE *file = strcmp(path, "-") == 0 ? stdin : fopen(path, "re");
    char *data = ctl_checked(calloc(max + 1, 1));

    *len = file != NULL ? fread(data, 1, max + 1, file) : 0;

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
