/* The operator's files, as editors and shells save them. */

#include "core/file.h"

#include <errno.h>
#include <iconv.h>
#include <stdlib.h>

#include <unistr.h>

#define BYTE_ORDER_MARK "\xef\xbb\xbf"
#define BYTE_ORDER_MARK_SIZE 3

static const char *
name_of(const char *path)
{
    return path != NULL ? path : "standard input";
}

typedef struct {
    size_t number, len;
} line_t;

/* Moves on to the first line that is too long, or else to the last. */
static bool
lines_fit(line_t *line, const char *data, size_t len)
{
    for (size_t i = 0; i < len && line->len <= EPP_LINE_MAX; i++) {
        line->number += data[i] == '\n';
        line->len = data[i] == '\n' || data[i] == '\r' ? 0 : line->len + 1;
    }

    return line->len <= EPP_LINE_MAX;
}

/* It stops soon after a limit is passed, as the file may have no end. */
static bool
read_within(FILE *file, size_t max, line_t *line, char **data, size_t *len)
{
    for (size_t size = 0; *len == size && size <= max;) {
        size = size < max / 2 ? 2 * size + EPP_LINE_MAX : max + 1;

        char *grown = realloc(*data, size + 1);

        if (grown == NULL) {
            return false;
        }

        size_t n = fread(grown + *len, 1, size - *len, file);
        bool fit = line == NULL || lines_fit(line, grown + *len, n);

        *data = grown;
        grown[ *len += n] = '\0';

        if (!fit) {
            return false;
        }
    }

    return *data != NULL && *len <= max && !ferror(file);
}

char *
epp_file_read(const char *path, size_t max, bool has_lines, size_t *len, char *error)
{
    FILE *file = path != NULL ? fopen(path, "re") : stdin;
    line_t line = {.number = 1};
    char *data = NULL;

    *len = 0;

    if (file == NULL || !read_within(file, max, has_lines ? &line : NULL, &data, len)) {
        if (line.len > EPP_LINE_MAX) {
            snprintf(error, EPP_ERROR_SIZE, "%s, line %zu: it is longer than the limit of %d KiB",
                     name_of(path), line.number, EPP_LINE_MAX >> 10);
        } else if (*len > max) {
            snprintf(error, EPP_ERROR_SIZE, "cannot read %s: it is too large; the limit is %zu %s",
                     name_of(path), max >> 20 > 0 ? max >> 20 : max >> 10,
                     max >> 20 > 0 ? "MiB" : "KiB");
        } else {
            snprintf(error, EPP_ERROR_SIZE, "cannot read %s: %s", name_of(path), strerror(errno));
        }

        free(data);
        data = NULL;
    }

    if (file != NULL && file != stdin) {
        fclose(file);
    }

    return data;
}

static bool
begins(epp_bytes_t file, const char *mark, size_t len)
{
    return file.len >= len && memcmp(file.data, mark, len) == 0;
}

/* NULL unless a byte-order mark names it. */
static const char *
wide_encoding(epp_bytes_t file)
{
    if (begins(file, "\xff\xfe\0\0", 4) || begins(file, "\0\0\xfe\xff", 4)) {
        return "UTF-32";
    }

    return begins(file, "\xff\xfe", 2) || begins(file, "\xfe\xff", 2) ? "UTF-16" : NULL;
}

/* Converts as much as is valid. False if that is not all, or if there is a NUL in it. */
static bool
convert(epp_bytes_t file, char *text)
{
    const char *encoding = wide_encoding(file);
    char *in = (char *) file.data, *out = text;
    size_t room = EPP_DECODED_SIZE(file.len) - 1;

    if (encoding != NULL) {
        iconv_t converter = iconv_open("UTF-8", encoding);

        if ((intptr_t) converter != -1) {
            iconv(converter, &in, &file.len, &out, &room);
            iconv_close(converter);
        }

    } else if (file.len > 0) {
        size_t mark =
            begins(file, BYTE_ORDER_MARK, BYTE_ORDER_MARK_SIZE) ? BYTE_ORDER_MARK_SIZE : 0;

        out = mempcpy(out, in + mark, file.len - mark);
        file.len = 0;
    }

    *out = '\0';

    return file.len == 0 && text + strlen(text) == out;
}

size_t
epp_file_decode(epp_bytes_t file, char *text)
{
    bool whole = convert(file, text);
    size_t lines = 1;
    char *out = text;

    for (; *text != '\0'; text++) {
        if (*text != '\r' || text[1] != '\n') {
            *out = (char) (*text == '\r' ? '\n' : *text);
            lines += *out++ == '\n';
        }
    }

    *out = '\0';

    return whole ? 0 : lines;
}

char *
epp_file_text(const char *path, size_t max, char *error)
{
    size_t len, line;
    char *data = epp_file_read(path, max, true, &len, error);

    if (data == NULL) {
        return NULL;
    }

    char *text = malloc(EPP_DECODED_SIZE(len));

    if (text == NULL) {
        snprintf(error, EPP_ERROR_SIZE, "out of memory");

    } else if ((line = epp_file_decode((epp_bytes_t){data, len}, text)) != 0) {
        snprintf(error, EPP_ERROR_SIZE, "%s, line %zu: " EPP_NOT_TEXT, name_of(path), line);
        free(text);
        text = NULL;
    }

    explicit_bzero(data, len);
    free(data);

    return text;
}

size_t
epp_space_size(const char *text)
{
    static const char *const wide[] = {"\xc2\xa0", "\xe2\x80\xaf", "\xe2\x80\x8b", BYTE_ORDER_MARK};

    for (size_t i = 0; (unsigned char) *text >= 0x80 && i < epp_countof(wide); i++) {
        if (strncmp(text, wide[i], strlen(wide[i])) == 0) {
            return strlen(wide[i]);
        }
    }

    return *text != '\0' && strchr(" \t\r\n", *text) != NULL;
}

char *
epp_line_trim(char *text)
{
    while (epp_space_size(text) > 0) {
        text += epp_space_size(text);
    }

    char *end = text;

    for (char *p = text; *p != '\0';) {
        size_t space = epp_space_size(p);

        p += space > 0 ? space : 1;
        end = space > 0 ? end : p;
    }

    *end = '\0';

    return text;
}

/* The white space before the first # that follows any; or NULL. */
static char *
comment_in(char *text)
{
    for (char *p = text; *p != '\0'; p++) {
        if (epp_space_size(p) > 0 && p[epp_space_size(p)] == '#') {
            return p;
        }
    }

    return NULL;
}

const char *
epp_line_value(char *text, const char **value)
{
    char *comment = comment_in(text), *start = epp_line_trim(text);

    *value = start;

    if (*start == '"' || *start == '\'') {
        char *end = strchr(start + 1, *start);

        if (end == NULL) {
            return "a quotation mark is not closed";
        }

        *value = start + 1;
        *end = '\0';
        end = epp_line_trim(end + 1);

        return *end == '\0' || *end == '#' ? NULL : "only a # comment may follow the quotes";
    }

    if (comment != NULL) {
        *comment = '\0';
        *value = comment < start ? "" : epp_line_trim(start);
    }

    return NULL;
}

/* "rest" is what follows its line. */
static const char *
doubt_about(char *secret, const char *rest)
{
    size_t len = strlen(secret);

    if (u8_check((const uint8_t *) secret, len) != NULL) {
        return "is not UTF-8";
    }

    if (comment_in(secret) != NULL) {
        return "seems to end with a # comment";
    }

    if (*secret == '#' && rest[strspn(rest, " \t\n")] != '\0') {
        return "seems to be a # comment";
    }

    if (len > 1 && (*secret == '"' || *secret == '\'') && secret[len - 1] == *secret) {
        return "is in quotation marks";
    }

    return strlen(epp_line_trim(secret)) != len ? "has white space at an end" : NULL;
}

char *
epp_file_secret(const char *path, const char **doubt, char *error)
{
    char *text = epp_file_text(path, EPP_SMALL_FILE, error), *rest = text, *secret = NULL;

    if (text == NULL) {
        return NULL;
    }

    size_t len = strlen(text);

    if (*strsep(&rest, "\n") == '\0') {
        snprintf(error, EPP_ERROR_SIZE, "%s, line 1: it is empty, and the first line is the secret",
                 name_of(path));
    } else if ((secret = strdup(text)) == NULL) {
        snprintf(error, EPP_ERROR_SIZE, "out of memory");
    } else {
        *doubt = doubt_about(text, rest != NULL ? rest : "");
    }

    explicit_bzero(text, len);
    free(text);

    return secret;
}
