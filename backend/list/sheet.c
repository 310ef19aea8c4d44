/* Rows and cells, from a file as an editor or a spreadsheet has saved it. */

#include "list/sheet.h"

#include <iconv.h>

#include "core/money.h"
#include "core/text.h"

#define BYTE_ORDER_MARK "\xef\xbb\xbf"
#define NOT_AN_AMOUNT "is not an amount such as 1250.00"

/* The length of the white space at "text": also no-break and zero-width spaces, and stray marks. */
static size_t
space_size(const char *text)
{
    static const char *const wide[] = {"\xc2\xa0", "\xe2\x80\xaf", "\xe2\x80\x8b", BYTE_ORDER_MARK};

    for (size_t i = 0; (unsigned char) *text >= 0x80 && i < epp_countof(wide); i++) {
        if (strncmp(text, wide[i], strlen(wide[i])) == 0) {
            return strlen(wide[i]);
        }
    }

    return *text == ' ' || *text == '\t';
}

static char *
trim(char *text)
{
    while (space_size(text) > 0) {
        text += space_size(text);
    }

    char *end = text;

    for (char *p = text; *p != '\0';) {
        size_t space = space_size(p);

        p += space > 0 ? space : 1;
        end = space > 0 ? end : p;
    }

    *end = '\0';

    return text;
}

static const char *
encoding_of(epp_bytes_t file)
{
    if (file.len >= 4
        && (memcmp(file.data, "\xff\xfe\0\0", 4) == 0
            || memcmp(file.data, "\0\0\xfe\xff", 4) == 0)) {
        return "UTF-32";
    }

    if (file.len >= 2
        && (memcmp(file.data, "\xff\xfe", 2) == 0 || memcmp(file.data, "\xfe\xff", 2) == 0)) {
        return "UTF-16";
    }

    return "UTF-8";
}

/* Converts as much as is valid. False if that is not all. */
static bool
decode(epp_buffer_t *text, epp_bytes_t file)
{
    iconv_t converter = iconv_open("UTF-8", encoding_of(file));
    char *in = (char *) file.data, *out = text->data;
    size_t room = text->size - 1;

    if ((intptr_t) converter == -1) {
        return false;
    }

    if (file.len > 0) {
        iconv(converter, &in, &file.len, &out, &room);
    }

    iconv_close(converter);
    text->len = (size_t) (out - text->data);

    return file.len == 0;
}

/* Makes each line end with one \n, and returns the number of the last. */
static size_t
unify_line_ends(char *text)
{
    size_t lines = 1;
    char *out = text;

    for (; *text != '\0'; text++) {
        if (*text != '\r' || text[1] != '\n') {
            *out = (char) (*text == '\r' ? '\n' : *text);
            lines += *out++ == '\n';
        }
    }

    *out = '\0';

    return lines;
}

/* What follows the first cell of the last row that has a second; a title may hold anything. */
static char
separator_of(const char *text)
{
    char separator = ',';

    for (; *text != '\0'; text += strcspn(text, "\n"), text += *text != '\0') {
        const char *start = text + strspn(text, " \t"), *end = start + strcspn(start, ",;\t\n");
        const char *after = end + strspn(end, " \t");

        if (*start == '#' || *after == '\n' || *after == '\0') {
            continue;
        }

        separator = (char) (*after == ',' || *after == ';' ? *after : '\t');
    }

    return separator;
}

bool
epp_sheet_open(epp_sheet_t *sheet, epp_arena_t *arena, epp_bytes_t file)
{
    epp_buffer_t text = {.arena = arena};

    epp_buffer_reserve(&text, file.len + file.len / 2);

    bool decoded = decode(&text, file);

    text.data[text.len] = '\0';
    *sheet = (epp_sheet_t){.next = text.data, .next_line = 1};

    if (!decoded || strlen(text.data) != text.len) {
        sheet->fault = "this is not text in UTF-8, or in UTF-16 with a byte-order mark; "
                       "save the file as \"CSV UTF-8\"";
    }

    sheet->line = unify_line_ends(text.data);
    sheet->next += strncmp(text.data, BYTE_ORDER_MARK, 3) == 0 ? 3 : 0;
    sheet->separator = separator_of(sheet->next);

    return sheet->fault == NULL;
}

/* Takes a cell as in RFC 4180, and returns the character that ended it. */
static char
take_cell(epp_sheet_t *sheet, const char **cell)
{
    char *in = sheet->next + strspn(sheet->next, " "), *start = in, *out = in;
    bool quoted = *in == '"';

    for (in += quoted; *in != '\0' && (quoted || (*in != sheet->separator && *in != '\n')); in++) {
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
    *cell = trim(start);

    return end;
}

static void
take_row(epp_sheet_t *sheet)
{
    char end = sheet->separator;

    if (sheet->next[strspn(sheet->next, " \t")] == '#') {
        sheet->next += strcspn(sheet->next, "\n");
    }

    for (size_t i = 0; end == sheet->separator; i++) {
        const char *cell;

        end = take_cell(sheet, &cell);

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

        if (strchr(plain, '.') != NULL || (!is_point && mark != '\'' && space_size(cell) == 0)) {
            break;
        }

        cell += space_size(cell) > 0 ? space_size(cell) : 1;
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
