/* A report's beginning, and its tables. */

#include "operate/report/report.h"

#include <stdlib.h>

#include "registry/registrar/registrar.h"

epp_report_t *
epp_report_create(epp_admin_t *admin, const epp_report_options_t *options)
{
    epp_report_t *report = calloc(1, sizeof(*report));

    if (report != NULL) {
        report->admin = admin;
        report->options = *options;
        report->cells.arena = &report->arena;
    }

    return report;
}

void
epp_report_free(epp_report_t *report)
{
    epp_config_release(report->config);
    epp_arena_free(&report->arena);
    free(report);
}

static epp_result_t
read_registrars(epp_txn_t *txn, void *data)
{
    epp_report_t *report = data;
    epp_result_t result = EPP_OK;
    const Epp__Zone *zone;
    const char **ids;

    EPP_TRY(report->options.zone != NULL ? epp_zone_get(txn, report->options.zone, &zone) : EPP_OK);
    EPP_TRY(epp_registrar_ids_ever(txn, &ids));
    report->registrars = (epp_map_t){.arena = &report->arena};

    for (; *ids != NULL; ids++) {
        epp_registrar_t *registrar = NULL;

        EPP_GATHER(result, epp_registrar_get(txn, *ids, &registrar));

        if (registrar != NULL) {
            registrar = epp_record_copy(&report->arena, registrar);
            epp_map_add(&report->registrars, registrar->id, registrar);
        }
    }

    return result;
}

epp_result_t
epp_report_open(epp_report_t *report)
{
    EPP_TRY(epp_admin_query(report->admin, read_registrars, report));
    report->now = report->admin->last->now;
    report->config = epp_config_retain(report->admin->last->config);

    return EPP_OK;
}

const char *
epp_report_detail(const epp_report_t *report, const char *id, const char *key)
{
    const epp_registrar_t *registrar = epp_map_get(&report->registrars, id);

    return registrar != NULL ? epp_settings_text(EPP_SCOPE_REGISTRAR, registrar->settings, key)
                             : "";
}

void
epp_report_warn(epp_report_t *report, const char *format, ...)
{
    va_list args;

    va_start(args, format);
    report->options.warn(epp_vformat(&report->arena, format, args));
    va_end(args);
}

void
epp_report_add_table(epp_report_t *report, const char *name)
{
    report->tables[report->n_tables].name = name;
    report->tables[report->n_tables++].rows.arena = &report->arena;
}

void
epp_report_add_cell(epp_report_t *report, const char *column, const char *text, int64_t number)
{
    epp_buffer_add(&report->cells, &(epp_cell_t){column, text, number}, sizeof(epp_cell_t));
}

void
epp_report_end_row(epp_report_t *report)
{
    epp_report_add_cell(report, NULL, NULL, 0);

    const void *row = epp_memdup(&report->arena, report->cells.data, report->cells.len);

    epp_buffer_add(&report->tables[report->n_tables - 1].rows, &row, sizeof(row));
    report->cells.len = 0;
}

bool
epp_report_table(const epp_report_t *report, size_t i, epp_table_t *table)
{
    if (i < report->n_tables) {
        const epp_buffer_t *rows = &report->tables[i].rows;

        *table = (epp_table_t){report->tables[i].name, rows->len / sizeof(void *),
                               (const epp_cell_t *const *) rows->data};
    }

    return i < report->n_tables;
}
