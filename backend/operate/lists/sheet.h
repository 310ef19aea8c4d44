/* Rows and cells, from a file as an editor or a spreadsheet has saved it. */

#ifndef EPP_SHEET_H
#define EPP_SHEET_H

#include "core/arena.h"

#define EPP_SHEET_COLUMNS 16

typedef struct {
    char *next;
    size_t next_line;
    char separator;

    /* For its reader to set: how many columns there are, and a bit for each that is free text. */
    size_t width;
    unsigned notes;

    /* The current row, without the empty cells at its end. */
    size_t line, n;
    const char *cells[EPP_SHEET_COLUMNS];
    const char *fault; /* why it cannot be read; or NULL */
} epp_sheet_t;

/* False, with a fault and its line, if the file is not text in UTF-8, UTF-16 or UTF-32. */
bool epp_sheet_open(epp_sheet_t *sheet, epp_arena_t *arena, epp_bytes_t file);
/* Moves to the next row that is not blank without its # comment; false at the end. */
bool epp_sheet_next(epp_sheet_t *sheet);
/* "1234.50", "1234,50", "1,234.50", "1.234,50" or "1 234,50". Returns what is wrong, or NULL. */
const char *epp_sheet_amount(const char *cell, int decimals, int64_t *amount);

#endif
