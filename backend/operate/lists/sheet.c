/* Rows and cells, from a file as an editor or a spreadsheet has saved it. */

#include "operate/lists/sheet.h"

#include <unistr.h>

#include "core/file.h"
#include "core/money.h"
#include "core/text.h"

#define NOT_AN_AMOUNT "is not an amount such as 1250.00"

/* What follows the first cell of the last row that has a second; a title may hold anything. */
static char
separator_of(const char *text)
{
    char separator = ',';

    for (; *text != '\0'; text += strcspn(text, "\n"), text += *text != '\0') {
        const char *end = text + strspn(text, " \t");

        end += *end == '"' ? 1 + strcspn(end + 1, "\"\n") : 0;
        end += strcspn(end, ",;\t\n#");

        const char *after = end + strspn(end, " \t");

        if (*after == '#' || *after == '\n' || *after == '\0') {
            continue;
        }

        separator = (char) (*after == ',' || *after == ';' ? *after : '\t');
    }

    return separator;
}

bool
epp_sheet_open(epp_sheet_t *sheet, epp_arena_t *arena, epp_bytes_t file)
{
    char *text = epp_alloc(arena, EPP_DECODED_SIZE(file.len));
    size_t line = epp_file_decode(file, text);
    const char *invalid = (const char *) u8_check((const uint8_t *) text, strlen(text));

    if (invalid != NULL) {
        line = 1;

        for (const char *p = text; p < invalid; p++) {
            line += *p == '\n';
        }
    }

    *sheet = (epp_sheet_t){
        .next = text,
        .next_line = 1,
        .separator = separator_of(text),
        .line = line,
        .fault = line != 0 ? EPP_NOT_TEXT "; save the file as \"CSV UTF-8\"" : NULL,
    };

    return sheet->fault == NULL;
}

/* A note may hold a #, and a cell such as #N/A is a spreadsheet's error: neither is a comment. */
static bool
begins_comment(const epp_sheet_t *sheet, size_t column, const char *cell, const char *at)
{
    size_t space = epp_space_size(at);

    if (*at != '#' && (space == 0 || *at == sheet->separator || at[space] != '#')) {
        return false;
    }

    if (column < EPP_SHEET_COLUMNS && (sheet->notes >> column & 1)) {
        return false;
    }

    if (at > cell) {
        return space > 0;
    }

    return column == 0 || column >= sheet->width || at[space + 1] == '\0'
           || epp_space_size(at + space + 1) > 0;
}

/* Takes a cell as in RFC 4180, and returns the character that ended it. */
static char
take_cell(epp_sheet_t *sheet, size_t column, const char **cell)
{
    char *in = sheet->next + strspn(sheet->next, " "), *start = in, *out = in;
    bool quoted = *in == '"';

    for (in += quoted; *in != '\0' && (quoted || (*in != sheet->separator && *in != '\n')); in++) {
        if (!quoted && begins_comment(sheet, column, start, in)) {
            in += strcspn(in, "\n");
            break;
        }

        sheet->next_line += *in == '\n';

        if (quoted && *in == '"' && in[1] != '"') {
            quoted = false;
        } else {
            in += quoted && *in == '"';
            *out++ = *in;
        }
    }

    char end = *in;

    sheet->fault = quoted ? "a quotation mark is not closed" : sheet->fault;
    sheet->next = in + (end != '\0');
    *out = '\0';
    *cell = epp_line_trim(start);

    return end;
}

static void
take_row(epp_sheet_t *sheet)
{
    char end = sheet->separator;
    const char *start = sheet->next + strspn(sheet->next, " \t");
    size_t len = strcspn(start, "\n");

    if (*start == '#') {
        if ((sheet->notes & 1) && epp_space_size(start + 1) == 0
            && memchr(start, sheet->separator, len) != NULL) {
            sheet->fault = "the row may be a comment, or start with a note; "
                           "put a space after the #, or the note in quotes";
        }

        sheet->next += strcspn(sheet->next, "\n");
    }

    for (size_t i = 0; end == sheet->separator; i++) {
        const char *cell;

        end = take_cell(sheet, i, &cell);

        if (i < EPP_SHEET_COLUMNS) {
            sheet->cells[i] = cell;
            sheet->n = *cell != '\0' ? i + 1 : sheet->n;
        } else if (*cell != '\0') {
            sheet->fault = "the row has too many columns";
        }
    }
}

bool
epp_sheet_next(epp_sheet_t *sheet)
{
    sheet->n = 0;
    sheet->fault = NULL;

    while (sheet->n == 0 && sheet->fault == NULL && *sheet->next != '\0') {
        sheet->line = sheet->next_line++;
        take_row(sheet);
    }

    return sheet->n > 0 || sheet->fault != NULL;
}

const char *
epp_sheet_amount(const char *cell, int decimals, int64_t *amount)
{
    char plain[32], grouping = '\0';
    size_t len = 0;

    for (size_t digits = strspn(cell, EPP_DIGITS);
         digits > 0 && len + digits + 2 < sizeof(plain);) {
        memcpy(plain + len, cell, digits);
        len += digits;
        cell += digits;
        plain[len] = '\0';

        if (*cell == '\0') {
            return epp_money_parse(plain, decimals, amount)
                       ? NULL
                       : "is too large, or has more decimals than the currency";
        }

        char mark = *cell;
        bool is_point = mark == '.' || mark == ',', first = digits == len;

        if (strchr(plain, '.') != NULL
            || (!is_point && mark != '\'' && epp_space_size(cell) == 0)) {
            break;
        }

        cell += epp_space_size(cell) > 0 ? epp_space_size(cell) : 1;
        digits = strspn(cell, EPP_DIGITS);

        bool is_last = cell[digits] == '\0', may_group = digits == 3 && (!first || len <= 3);

        if (is_point && is_last && first && may_group && (decimals != 3 || mark == ',')) {
            return "may have decimals or thousands; write it as 1250 or as 1.25";
        }

        if (is_point && is_last && mark != grouping) {
            plain[len++] = '.';
        } else if (may_group && (first || mark == grouping)) {
            grouping = mark;
        } else {
            break;
        }
    }

    return NOT_AN_AMOUNT;
}
