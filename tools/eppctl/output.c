/* Showing objects and tables: aligned for people, as JSON, or as CSV. */

#include <unistd.h>

#include "ctl.h"

#define MEASURED_ROWS 1000 /* later ones are printed as they come */

bool
ctl_is_for_people(const ctl_t *ctl)
{
    return ctl_option(ctl, "json") == NULL && ctl_option(ctl, "csv") == NULL;
}

epp_result_t
ctl_result(ctl_t *ctl, json_t *object)
{
    json_decref(ctl->result);
    ctl->result = object;

    return EPP_OK;
}

void
ctl_put_text(FILE *out, const char *text)
{
    for (const unsigned char *p = (const unsigned char *) text; *p != '\0'; p++) {
        bool is_c1 = p[0] == 0xc2 && p[1] >= 0x80 && p[1] < 0xa0;
        bool is_bidi = p[0] == 0xe2
                       && ((p[1] == 0x80 && p[2] >= 0xaa && p[2] <= 0xae)
                           || (p[1] == 0x81 && p[2] >= 0xa6 && p[2] <= 0xa9));

        if (is_bidi) {
            fprintf(out, "\\u%04x", 0x2000 | (p[1] & 0x3f) << 6 | (p[2] & 0x3f));
            p += 2;

        } else if (*p < ' ' || *p == 0x7f || is_c1) {
            p += is_c1;
            fprintf(out, "\\x%02x", *p);

        } else {
            fputc_unlocked(*p, out);
        }
    }
}

static void
put_value(FILE *out, const json_t *value)
{
    if (json_is_string(value)) {
        ctl_put_text(out, json_string_value(value));
    } else if (json_is_integer(value)) {
        fprintf(out, "%" JSON_INTEGER_FORMAT, json_integer_value(value));
    } else if (json_is_real(value)) {
        fprintf(out, "%g", json_real_value(value));
    } else if (json_is_boolean(value)) {
        fputs(json_is_true(value) ? "yes" : "no", out);
    }

    for (size_t i = 0; i < json_array_size(value); i++) {
        fputs(i > 0 ? ", " : "", out);
        put_value(out, json_array_get(value, i));
    }
}

static bool
is_plain(const char *text)
{
    while (*text >= ' ' && *text <= '~') {
        text++;
    }

    return *text == '\0';
}

/* It lasts until the next call: a stream for each cell would take longer than a search. */
static const char *
cell_text(const json_t *value)
{
    static FILE *out;
    static char *text;
    static size_t len;

    if (json_is_string(value) && is_plain(json_string_value(value))) {
        return json_string_value(value);
    }

    out = out != NULL ? out : ctl_checked(open_memstream(&text, &len));
    rewind(out);
    put_value(out, value);

    return ctl_checked(fputc('\0', out) == 0 && fflush(out) == 0 ? text : NULL);
}

static int
width_of(const char *text)
{
    int width = 0;

    for (; *text != '\0'; text++) {
        width += (*text & 0xc0) != 0x80;
    }

    return width;
}

/* Widens the columns to the row, and prints it if asked. */
static void
lay_out(ctl_t *ctl, json_t *row, bool print)
{
    const char *key;
    json_t *value;
    int column = 0, gap = 0;

    json_object_foreach (row, key, value) {
        const char *text = cell_text(value);
        int width = width_of(text);

        if (width > ctl->widths[column]) {
            ctl->widths[column] = width;
        }

        if (print && width > 0) {
            for (; gap > 0; gap--) {
                putchar_unlocked(' ');
            }

            fputs_unlocked(text, stdout);
        }

        gap += ctl->widths[column++] - width + 2;
    }

    if (print) {
        putchar('\n');
    }
}

static void
print_measured(ctl_t *ctl)
{
    json_t *header = json_object(), *row;
    const char *key;
    size_t i;

    json_object_foreach (json_array_get(ctl->rows, 0), key, row) {
        char title[64] = "";

        for (i = 0; key[i] != '\0' && i + 1 < sizeof(title); i++) {
            title[i] = (char) (key[i] >= 'a' && key[i] <= 'z' ? key[i] - 'a' + 'A' : key[i]);
        }

        json_object_set_new(header, key, json_string(title));
    }

    ctl->widths = ctl_checked(calloc(json_object_size(header) + 1, sizeof(*ctl->widths)));
    json_array_insert_new(ctl->rows, 0, header);

    json_array_foreach (ctl->rows, i, row) {
        lay_out(ctl, row, false);
    }

    json_array_foreach (ctl->rows, i, row) {
        lay_out(ctl, row, true);
    }
}

static bool
is_number(const char *text)
{
    text += *text == '-';

    return *text != '\0' && text[strspn(text, "0123456789.")] == '\0';
}

/* RFC 4180. A spreadsheet runs text that looks like a formula, unless an apostrophe comes first. */
static void
put_csv_cell(const char *key, const json_t *value)
{
    static const char *const plain[] = {"time", "amount", "balance", "currency"};
    const char *text = cell_text(value);
    char first = text[strspn(text, " ")];
    bool is_formula = first != '\0' && strchr("=+-@", first) != NULL && !is_number(text);
    bool quoted = json_is_string(value) || json_is_array(value);

    for (size_t i = 0; i < sizeof(plain) / sizeof(plain[0]); i++) {
        quoted &= strcmp(key, plain[i]) != 0 || is_formula || strpbrk(text, "\",;") != NULL;
    }

    fputs_unlocked(!quoted ? "" : is_formula ? "\"'" : "\"", stdout);

    for (; *text != '\0'; text++) {
        if (*text == '"') {
            putchar_unlocked('"');
        }

        putchar_unlocked(*text);
    }

    fputs_unlocked(quoted ? "\"" : "", stdout);
}

/* The first row is kept, and gives the columns. */
static void
put_csv(ctl_t *ctl, json_t *row)
{
    const char *key, *comma = "";
    json_t *value;

    if (ctl->rows == NULL) {
        ctl->rows = json_incref(row);

        json_object_foreach (row, key, value) {
            printf("%s%s", comma, key);
            comma = ",";
        }

        fputs("\r\n", stdout);
        comma = "";
    }

    json_object_foreach (ctl->rows, key, value) {
        fputs_unlocked(comma, stdout);
        put_csv_cell(key, json_object_get(row, key));
        comma = ",";
    }

    fputs("\r\n", stdout);
}

/* A nested value is named by its path, as in "domain.servers.1.name". Prints if asked. */
static void
show_nested(const ctl_t *ctl, const char *path, json_t *value, int *width, bool print)
{
    char inner[256];
    const char *key;
    json_t *item;
    size_t i;

    if (json_is_object(value)) {
        json_object_foreach (value, key, item) {
            snprintf(inner, sizeof(inner), "%s%s%s", path, *path != '\0' ? "." : "", key);
            show_nested(ctl, inner, item, width, print);
        }

    } else if (json_is_object(json_array_get(value, 0))) {
        json_array_foreach (value, i, item) {
            snprintf(inner, sizeof(inner), "%s.%zu", path, i + 1);
            show_nested(ctl, inner, item, width, print);
        }

    } else if (ctl_option(ctl, "csv") != NULL) {
        printf("%s,", path);
        put_csv_cell(path, value);
        fputs("\r\n", stdout);

    } else if (print) {
        printf("%-*s  ", *width, path);
        put_value(stdout, value);
        putchar('\n');

    } else if ((int) strlen(path) > *width) {
        *width = (int) strlen(path);
    }
}

void
ctl_show(const ctl_t *ctl, json_t *object)
{
    if (ctl_option(ctl, "json") != NULL) {
        if (json_array_size(ctl->changes) > 0) {
            json_object_set_new(object, "changes", json_copy(ctl->changes));
            json_array_clear(ctl->changes);
        }

        json_dumpf(object, stdout, JSON_INDENT(2) | JSON_ENSURE_ASCII);
        putchar('\n');

    } else {
        int width = 0;

        fputs(ctl_is_for_people(ctl) ? "" : "field,value\r\n", stdout);
        show_nested(ctl, "", object, &width, false);

        if (ctl_is_for_people(ctl)) {
            show_nested(ctl, "", object, &width, true);
        }
    }

    json_decref(object);
}

void
ctl_row(ctl_t *ctl, json_t *row)
{
    static int on_terminal = -1;

    on_terminal = on_terminal < 0 ? isatty(STDOUT_FILENO) : on_terminal;

    if (on_terminal) {
        ctl_progress_end();
    }

    if (ctl_option(ctl, "json") != NULL) {
        fputs(ctl->n_rows == 0 ? "[\n" : ",\n", stdout);
        json_dumpf(row, stdout, JSON_ENSURE_ASCII);

    } else if (ctl_option(ctl, "csv") != NULL) {
        put_csv(ctl, row);

    } else if (ctl->put_row != NULL) {
        ctl->put_row(row);

    } else if (ctl->widths != NULL) {
        lay_out(ctl, row, true);

    } else {
        ctl->rows = ctl->rows != NULL ? ctl->rows : json_array();
        json_array_append(ctl->rows, row);

        if (json_array_size(ctl->rows) == MEASURED_ROWS) {
            print_measured(ctl);
        }
    }

    ctl->n_rows++;
    json_decref(row);
}

void
ctl_rows_end(ctl_t *ctl)
{
    ctl_progress_end();

    if (ctl_option(ctl, "json") != NULL) {
        puts(ctl->n_rows == 0 ? "[]" : "\n]");
    } else if (ctl->widths == NULL && json_array_size(ctl->rows) > 0) {
        print_measured(ctl);
    }

    /* Another table may follow. */
    json_array_clear(ctl->rows);
    free(ctl->widths);
    ctl->widths = NULL;
    ctl->n_rows = 0;
}
