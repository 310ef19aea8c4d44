/* Reports: ICANN's two monthly files, and a summary for any operator. Each is a few tables. */

#ifndef EPP_REPORT_PUBLIC_H
#define EPP_REPORT_PUBLIC_H

#include "registry/public.h"

struct epp_admin_s;

typedef struct epp_report_s epp_report_t;

typedef struct {
    const char *column; /* NULL ends the row */
    const char *text;   /* NULL for a count, and "" for what is not known */
    int64_t number;     /* also of an amount, in minor units, and of a share, in thousandths */
} epp_cell_t;

typedef struct {
    const char *name;
    size_t n_rows;
    const epp_cell_t *const *rows;
} epp_table_t;

typedef struct {
    const char *zone;           /* NULL for all, in a summary */
    const char *month;          /* "2001-02", for ICANN */
    const char *const *figures; /* for ICANN: "[REGISTRAR:]COLUMN=NUMBER", ending with a NULL */
    unsigned months;            /* how many a summary looks back on */
    void (*warn)(const char *text);
    void (*progress)(const char *what, size_t done);
} epp_report_options_t;

/* NULL when memory is short. One of the next three fills it, as of one instant. */
epp_report_t *epp_report_create(struct epp_admin_s *admin, const epp_report_options_t *options);
epp_result_t epp_report_transactions(epp_report_t *report);
epp_result_t epp_report_activity(epp_report_t *report);
epp_result_t epp_report_summary(epp_report_t *report);
void epp_report_free(epp_report_t *report);

/* The i-th; false after the last. */
bool epp_report_table(const epp_report_t *report, size_t i, epp_table_t *table);
/* A summary as one page of HTML that needs no other file. */
epp_bytes_t epp_report_page(epp_report_t *report);

#endif
