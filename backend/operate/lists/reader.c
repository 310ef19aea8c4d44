/* From the rows of a sheet to listings. Where a row could mean two things, it is refused. */

#include "operate/lists/reader.h"

#include <unictype.h>
#include <unistr.h>

#include "core/dns_name.h"
#include "core/text.h"
#include "operate/lists/sheet.h"

#define MAX_ECHO 80 /* characters of a cell */

typedef enum {
    NAME,
    CREATE,
    RENEW,
    TRANSFER,
    NOTE,
    ROLES
} role_t;

static const char *const headings[ROLES] = {
    [NAME] = "name|names|domain|domains|domain name|domain names|label|labels",
    [CREATE] = "create|price|registration|register",
    [RENEW] = "renew|renewal",
    [TRANSFER] = "transfer",
    [NOTE] = "note|notes|comment|comments|reason",
};

typedef struct {
    epp_listing_t listing;
    size_t line;
} entry_t;

typedef struct {
    const epp_list_form_t *form;
    const epp_observer_t *observer;
    epp_map_t *labels;
    epp_arena_t *arena;
    epp_sheet_t sheet;
    size_t faults;

    bool begun;                /* titles and the header are past */
    size_t titles, last_title; /* how many there are, and the line of the last */
    size_t odd_title;          /* the line of one that starts as a name does */
    role_t columns[EPP_SHEET_COLUMNS];
    const entry_t *doubtful; /* a label in the first row, which may have been a heading */
} reader_t;

static void
remark(reader_t *reader, size_t line, const char *cell, const char *text)
{
    if (cell != NULL) {
        text = epp_format(reader->arena, "\"%s\" %s", epp_text_clip(reader->arena, cell, MAX_ECHO),
                          text);
    }

    reader->observer->remark(line, text, reader->observer->data);
}

static bool
refuse(reader_t *reader, const char *cell, const char *text)
{
    reader->faults++;
    remark(reader, reader->sheet.line, cell, text);

    return false;
}

static role_t
role_of(reader_t *reader, const char *heading)
{
    const char *word = epp_text_lower(reader->arena, heading);
    role_t role = NAME;

    for (char *p = strchr(word, '_'); p != NULL; p = strchr(p, '_')) {
        *p = ' ';
    }

    while (role < ROLES && epp_word_index(headings[role], word, strlen(word)) < 0) {
        role++;
    }

    return role;
}

static bool
read_header(reader_t *reader)
{
    epp_sheet_t *sheet = &reader->sheet;
    bool premium = reader->form->type == EPP_PREMIUM;
    unsigned seen = 0;

    for (size_t i = 0; i < sheet->n; i++) {
        role_t role = reader->columns[i] = role_of(reader, sheet->cells[i]);

        if (role == ROLES || (!premium && role != NAME && role != NOTE)) {
            return refuse(reader, sheet->cells[i],
                          premium ? "is no heading; use name, create, renew, transfer and note"
                                  : "is no heading; use name and note");
        }

        if (role != NOTE && (seen >> role & 1)) {
            return refuse(reader, sheet->cells[i], "repeats another column");
        }

        seen |= 1U << role;
        sheet->notes |= (unsigned) (role == NOTE) << i;
    }

    sheet->width = sheet->n;

    return !premium || (seen >> CREATE & 1)
           || refuse(reader, NULL, "no column is headed \"create\"");
}

static bool
is_header(reader_t *reader)
{
    const epp_sheet_t *sheet = &reader->sheet;
    bool names = false;

    for (size_t i = 0; i < sheet->n; i++) {
        names |= role_of(reader, sheet->cells[i]) == NAME;

        if (strpbrk(sheet->cells[i], EPP_DIGITS) != NULL) {
            return false;
        }
    }

    /* One word alone may be a reserved label; see settle_doubt(). */
    return names && sheet->n > 1;
}

/* Words with spaces between them and no price, or Excel's "sep=;". */
static bool
is_title(const epp_sheet_t *sheet)
{
    for (size_t i = 1; i < sheet->n; i++) {
        if (*sheet->cells[i] != '\0'
            && sheet->cells[i][strspn(sheet->cells[i], EPP_DIGITS ".,")] == '\0') {
            return false;
        }
    }

    return strpbrk(sheet->cells[0], " =:") != NULL;
}

static bool
starts_as_name(const char *text)
{
    ucs4_t first;

    u8_mbtouc(&first, (const uint8_t *) text, strlen(text));

    return uc_is_lower(first) || uc_is_digit(first) || text[strcspn(text, ". ")] == '.';
}

static void
skip_title(reader_t *reader)
{
    const char *text = reader->sheet.cells[0];

    remark(reader, reader->sheet.line, text, "is taken for a title, and skipped");
    reader->begun = false;

    if (strncmp(text, "sep=", 4) == 0) {
        return;
    }

    reader->titles++;
    reader->last_title = reader->sheet.line;

    if (reader->odd_title == 0 && starts_as_name(text)) {
        reader->odd_title = reader->sheet.line;
    }
}

/* Without a header row after them, titles could be names with remarks, which would be lost. */
static void
check_titles(reader_t *reader)
{
    size_t line = reader->odd_title;

    if (line == 0 && reader->titles > 1 && reader->sheet.line == reader->last_title + 1) {
        line = reader->last_title;
    }

    if (line != 0) {
        reader->faults++;
        remark(reader, line, NULL,
               "it may be a name with other words after it; put # before what is not a name");
    }
}

static bool
read_label(reader_t *reader, const char *cell, const char **label, bool *qualified)
{
    char name[EPP_NAME_SIZE], error[EPP_ERROR_SIZE];

    if (!epp_name_to_ascii(cell, name, error)) {
        return refuse(reader, cell, error);
    }

    const char *fault = epp_dns_name_fault(name);
    char *dot = strchr(name, '.');

    if (fault != NULL || (fault = epp_first_label_fault(name)) != NULL) {
        return refuse(reader, cell, epp_format(reader->arena, "is not a name: %s", fault));
    }

    if (dot != NULL && !epp_streq(dot + 1, reader->form->zone)) {
        return refuse(reader, cell,
                      epp_format(reader->arena, "is not directly under %s", reader->form->zone));
    }

    *label = epp_memdup(reader->arena, name, strcspn(name, "."));
    *qualified = dot != NULL;

    return true;
}

/* A price that is left out is the same as the one before it. */
static bool
read_prices(reader_t *reader, const char *const *cells, epp_listing_t *listing)
{
    int64_t prices[ROLES] = {0};

    if (*cells[CREATE] == '\0') {
        return refuse(reader, cells[NAME], "has no price");
    }

    for (role_t role = CREATE; role <= TRANSFER; role++) {
        const char *fault = NULL;

        if (*cells[role] == '\0') {
            prices[role] = prices[role - 1];
        } else if ((fault = epp_sheet_amount(cells[role], reader->form->decimals, &prices[role]))
                   != NULL) {
            return refuse(reader, cells[role], fault);
        }
    }

    listing->create = prices[CREATE];
    listing->renew = prices[RENEW];
    listing->transfer = prices[TRANSFER];

    return true;
}

/* A first row of one word is a heading, a name or in doubt, by that word and the row after it. */
static void
settle_doubt(reader_t *reader, bool qualified)
{
    const entry_t *first = reader->doubtful;
    const char *label = first->listing.label;
    bool heading = role_of(reader, label) == NAME;

    reader->doubtful = NULL;

    if (!heading && !qualified) {
        epp_map_add(reader->labels, label, (void *) first);

    } else if (!heading || !qualified) {
        reader->faults++;
        remark(reader, first->line, label,
               epp_format(reader->arena, "may be a heading or a name; remove it, or write %s.%s",
                          label, reader->form->zone));
    }
}

static void
add_entry(reader_t *reader, entry_t *entry, const char *cell)
{
    const epp_listing_t *listing = &entry->listing;
    const entry_t *earlier = epp_map_get(reader->labels, listing->label);

    if (earlier == NULL) {
        epp_map_add(reader->labels, listing->label, entry);

    } else if (earlier->listing.create != listing->create
               || earlier->listing.renew != listing->renew
               || earlier->listing.transfer != listing->transfer) {
        refuse(reader, cell,
               epp_format(reader->arena, "has other prices in line %zu", earlier->line));
    }
}

static void
read_entry(reader_t *reader, bool first)
{
    const epp_sheet_t *sheet = &reader->sheet;
    const char *cells[ROLES] = {"", "", "", "", ""};
    entry_t *entry = epp_alloc(reader->arena, sizeof(*entry));
    bool qualified = false;

    *entry = (entry_t){EPP__LISTING__INIT, sheet->line};

    if (sheet->n > sheet->width) {
        refuse(reader, sheet->cells[sheet->width], "is in a column that no header row names");
        return;
    }

    for (size_t i = 0; i < sheet->n; i++) {
        cells[reader->columns[i]] = sheet->cells[i];
    }

    if (!read_label(reader, cells[NAME], &entry->listing.label, &qualified)
        || (reader->form->type == EPP_PREMIUM && !read_prices(reader, cells, &entry->listing))) {
        return;
    }

    if (!qualified && reader->form->type == EPP_PREMIUM
        && epp_word_index("total|sum", entry->listing.label, strlen(entry->listing.label)) >= 0) {
        refuse(reader, cells[NAME],
               "may be a sum of the rows; remove it, or write it with its zone");
        return;
    }

    if (reader->doubtful != NULL) {
        settle_doubt(reader, qualified);
    }

    if (first && !qualified && reader->form->type == EPP_RESERVED) {
        reader->doubtful = entry;
    } else {
        add_entry(reader, entry, cells[NAME]);
    }
}

size_t
epp_list_read(const epp_list_form_t *form, epp_bytes_t file, const epp_observer_t *observer,
              epp_map_t *labels)
{
    reader_t reader = {.form = form,
                       .observer = observer,
                       .labels = labels,
                       .arena = labels->arena,
                       .columns = {NAME, CREATE}};
    epp_sheet_t *sheet = &reader.sheet;

    if (!epp_sheet_open(sheet, reader.arena, file)) {
        refuse(&reader, NULL, sheet->fault);
        return reader.faults;
    }

    sheet->width = form->type == EPP_PREMIUM ? 2 : 1;

    while (epp_sheet_next(sheet)) {
        bool first = !reader.begun;

        reader.begun = true;

        if (sheet->fault != NULL) {
            refuse(&reader, NULL, sheet->fault);

        } else if (first && is_header(&reader)) {
            if (!read_header(&reader)) {
                break;
            }

        } else if (first && is_title(sheet)) {
            skip_title(&reader);

        } else {
            if (first) {
                check_titles(&reader);
            }

            read_entry(&reader, first);
        }
    }

    if (reader.doubtful != NULL) {
        settle_doubt(&reader, false);
    }

    return reader.faults;
}
