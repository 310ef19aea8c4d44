/* eppctl report. */

#include "ctl.h"

#define MAX_MONTHS 120

typedef struct {
    epp_result_t (*make)(epp_report_t *report);
    const char *path; /* or "-" */
    void (*write)(ctl_t *ctl, epp_report_t *report, FILE *out);
} task_t;

static void
warn(const char *text)
{
    ctl_progress_end();
    fputs("eppctl: warning: ", stderr);
    ctl_put_text(stderr, text);
    fputc('\n', stderr);
}

static json_t *
json_of_row(const epp_cell_t *cell)
{
    json_t *row = json_object();

    for (; cell->column != NULL; cell++) {
        json_object_set_new(row, cell->column,
                            cell->text == NULL    ? json_integer(cell->number)
                            : *cell->text == '\0' ? json_null()
                                                  : ctl_json_text(cell->text));
    }

    return row;
}

static void
show_table(ctl_t *ctl, const epp_table_t *table)
{
    for (size_t i = 0; i < table->n_rows; i++) {
        ctl_row(ctl, json_of_row(table->rows[i]));
    }

    ctl_rows_end(ctl);
}

/* RFC 4180. ICANN compares a name with IANA's, so nothing is added to it for spreadsheets. */
static void
put_field(FILE *out, const char *text)
{
    const char *quote = strpbrk(text, ",\"\r\n") != NULL ? "\"" : "";

    fputs(quote, out);

    for (; *text != '\0'; text++) {
        fprintf(out, "%s%c", *text == '"' ? "\"" : "", *text);
    }

    fputs(quote, out);
}

static void
put_line(FILE *out, const epp_cell_t *cell, bool heads)
{
    for (; cell->column != NULL; cell++) {
        if (heads || cell->text != NULL) {
            put_field(out, heads ? cell->column : cell->text);
        } else {
            fprintf(out, "%lld", (long long) cell->number);
        }

        fputs(cell[1].column != NULL ? "," : "\r\n", out);
    }
}

static void
write_sheet(ctl_t *ctl, epp_report_t *report, FILE *out)
{
    epp_table_t table;

    epp_report_table(report, 0, &table);

    if (out == stdout && ctl_option(ctl, "json") != NULL) {
        show_table(ctl, &table);
        return;
    }

    put_line(out, table.rows[0], true);

    for (size_t i = 0; i < table.n_rows; i++) {
        put_line(out, table.rows[i], false);
    }
}

static void
write_page(ctl_t *ctl, epp_report_t *report, FILE *out)
{
    epp_bytes_t page = epp_report_page(report);

    (void) ctl;
    fwrite(page.data, 1, page.len, out);
}

/* The first table has one row, the totals. */
static void
write_summary(ctl_t *ctl, epp_report_t *report, FILE *out)
{
    epp_table_t table;

    epp_report_table(report, 0, &table);
    ctl_show(ctl, json_of_row(table.rows[0]));

    for (size_t i = 1; epp_report_table(report, i, &table); i++) {
        fputs(table.n_rows > 0 ? "\n" : "", out);
        show_table(ctl, &table);
    }
}

static void
write_summary_as_json(ctl_t *ctl, epp_report_t *report, FILE *out)
{
    json_t *whole = json_object();
    epp_table_t table;

    (void) out;

    for (size_t i = 0; epp_report_table(report, i, &table); i++) {
        json_t *rows = i > 0 ? json_array() : json_of_row(table.rows[0]);

        for (size_t j = 0; i > 0 && j < table.n_rows; j++) {
            json_array_append_new(rows, json_of_row(table.rows[j]));
        }

        json_object_set_new(whole, table.name, rows);
    }

    ctl_show(ctl, whole);
}

static int
deliver(ctl_t *ctl, const task_t *task, epp_report_t *report)
{
    FILE *out = strcmp(task->path, "-") != 0 ? ctl_atomic_open(task->path, 0666) : stdout;

    if (out == NULL) {
        return CTL_FAILED;
    }

    int status = ctl_status(ctl, task->make(report));

    ctl_progress_end();

    if (status == CTL_DONE) {
        task->write(ctl, report, out);
    }

    if (out == stdout) {
        return status;
    }

    status = ctl_atomic_close(out, status, true);

    if (status == CTL_DONE && ctl_option(ctl, "json") != NULL) {
        ctl_show(ctl, json_pack("{so}", "file", ctl_json_text(task->path)));
    }

    return status;
}

static int
run(ctl_t *ctl, const task_t *task, epp_report_options_t options)
{
    int status = ctl_connect(ctl);

    if (status != CTL_DONE) {
        return status;
    }

    options.warn = warn;
    options.progress = ctl_progress;

    epp_report_t *report = ctl_checked(epp_report_create(ctl->admin, &options));

    status = deliver(ctl, task, report);
    epp_report_free(report);

    return status;
}

static int
run_monthly(ctl_t *ctl, epp_result_t (*make)(epp_report_t *report))
{
    return run(ctl, &(task_t){make, ctl_option_or(ctl, "output", "-"), write_sheet},
               (epp_report_options_t){
                   .zone = ctl->args[0], .month = ctl->args[1], .figures = ctl->args + 2});
}

static int
transactions(ctl_t *ctl)
{
    return run_monthly(ctl, epp_report_transactions);
}

static int
activity(ctl_t *ctl)
{
    return run_monthly(ctl, epp_report_activity);
}

static int
summary(ctl_t *ctl)
{
    const char *page = ctl_option(ctl, "html");
    bool as_json = ctl_option(ctl, "json") != NULL;
    task_t task = {epp_report_summary, "-", as_json ? write_summary_as_json : write_summary};
    char *end;
    long months = strtol(ctl_option_or(ctl, "months", "12"), &end, 10);

    if (*end != '\0' || months < 1 || months > MAX_MONTHS) {
        return ctl_misuse(ctl, "--months takes a number from 1 to %d", MAX_MONTHS);
    }

    if (page != NULL && as_json && strcmp(page, "-") == 0) {
        return ctl_misuse(ctl, "give --html - or --json, not both");
    }

    return run(
        ctl, page != NULL ? &(task_t){epp_report_summary, page, write_page} : &task,
        (epp_report_options_t){.zone = ctl_option(ctl, "zone"), .months = (unsigned) months});
}

/* clang-format off */
#define OUTPUT {"output", "FILE", "or -o: replace this file, all at once"}

const ctl_verb_t ctl_report_verbs[] = {
    {"report summary", "", "Sum up domains, transactions, expiries, DNSSEC and revenue.",
     0, 0, CTL_OPTIONS({"html", "FILE", "write one page with charts"}, {"zone", "ZONE", "only this zone"},
                       {"months", "N", "look back on so many months (12)"}),
     .run = summary},
    {"report transactions", "ZONE YYYY-MM [REGISTRAR:COLUMN=NUMBER...]",
     "Write ICANN's monthly report for each registrar, with the disputes and exemptions given.",
     2, CTL_MANY, CTL_OPTIONS(OUTPUT), .run = transactions},
    {"report activity", "ZONE YYYY-MM [COLUMN=NUMBER...]",
     "Write ICANN's monthly report of commands and look-ups, with the other figures given.",
     2, CTL_MANY, CTL_OPTIONS(OUTPUT), .run = activity},
    {.words = NULL},
};
/* clang-format on */
