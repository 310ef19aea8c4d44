/* What the reports share. */

#ifndef EPP_REPORT_H
#define EPP_REPORT_H

#include "operate/report/public.h"
#include "operate/report/stored.h"

#define EPP_REPORT_TABLES 5

struct epp_report_s {
    epp_admin_t *admin;
    epp_report_options_t options;
    epp_arena_t arena;

    /* From epp_report_open(). */
    int64_t now;
    epp_config_t *config;
    epp_map_t registrars; /* id -> epp_registrar_t, with those that were removed */

    size_t n_tables;
    struct {
        const char *name;
        epp_buffer_t rows;
    } tables[EPP_REPORT_TABLES];
    epp_buffer_t cells; /* of the row that is being added */
};

/* ---- report.c ---- */

/* Reads the configuration and the registrars, and refuses a zone that is not served. */
epp_result_t epp_report_open(epp_report_t *report);
/* A registrar's setting; "" if the registrar is newer than the report. */
const char *epp_report_detail(const epp_report_t *report, const char *id, const char *key);
void epp_report_warn(epp_report_t *report, const char *format, ...) EPP_PRINTF(2);

/* Rows go to the latest table. Texts must live as long as the report. */
void epp_report_add_table(epp_report_t *report, const char *name);
void epp_report_add_cell(epp_report_t *report, const char *column, const char *text,
                         int64_t number);
void epp_report_end_row(epp_report_t *report);

/* ---- census.c ---- */

typedef struct {
    /* Each domain that is registered, as it is now. */
    void (*domain)(const epp_object_t *object, void *data);
    /* A part of a counter, of the month, zone and registrar that "place" names. */
    void (*count)(const epp_figures_t *place, const char *counter, int64_t value, void *data);
    /* Each entry of each ledger. It may be NULL. */
    void (*booking)(const char *registrar, const Epp__LedgerEntry *entry, void *data);
    void *data;
} epp_census_t;

/* Goes through the report's zone, or all of them, as of one instant, which becomes report->now. */
epp_result_t epp_report_census(epp_report_t *report, const epp_census_t *census);

#endif
