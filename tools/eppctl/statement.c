/* eppctl registrar statement. */

#include "ctl.h"

typedef struct {
    ctl_t *ctl;
    epp_statement_t statement;
    bool begun;
} sheet_t;

/* RFC 4180. A spreadsheet runs text that looks like a formula, unless an apostrophe comes first. */
static void
put_csv_text(const char *text)
{
    char first = text[strspn(text, " ")];

    fputs(first != '\0' && strchr("=+-@", first) != NULL ? "\"'" : "\"", stdout);

    char *copy = ctl_checked(strdup(text));

    for (char *rest = copy; rest != NULL;) {
        ctl_put_text(stdout, strsep(&rest, "\""));
        fputs(rest != NULL ? "\"\"" : "\"", stdout);
    }

    free(copy);
}

static void
put_csv(sheet_t *sheet, const epp_statement_line_t *line)
{
    char time[EPP_TIME_SIZE];

    if (!sheet->begun) {
        fputs("time,operation,object,amount,balance,currency,svtrid\r\n", stdout);
        sheet->begun = true;
    }

    printf("%s,", line->time != 0 ? epp_time_format(line->time, time) : "");
    put_csv_text(line->operation);
    putchar(',');
    put_csv_text(line->object);
    printf(",%s,%s,%s,", line->amount, line->balance, sheet->statement.currency);
    put_csv_text(line->svtrid);
    fputs("\r\n", stdout);
}

static void
put_line(const epp_statement_line_t *line, void *data)
{
    sheet_t *sheet = data;

    if (ctl_option(sheet->ctl, "csv") != NULL) {
        put_csv(sheet, line);
        return;
    }

    ctl_row(sheet->ctl,
            json_pack("{so so so ss ss ss so}", "time", ctl_json_time(line->time), "operation",
                      ctl_json_text(line->operation), "object", ctl_json_text(line->object),
                      "amount", line->amount, "balance", line->balance, "currency",
                      sheet->statement.currency, "svtrid", ctl_json_text(line->svtrid)));
}

static int
statement(ctl_t *ctl)
{
    sheet_t sheet = {.ctl = ctl, .statement = {.registrar = ctl->args[0]}};

    if (ctl_option(ctl, "csv") != NULL && ctl_option(ctl, "json") != NULL) {
        return ctl_misuse(ctl, "give --csv or --json, not both");
    }

    int status = ctl_time_range(ctl, &sheet.statement.since, &sheet.statement.until);

    if (status == CTL_DONE) {
        status =
            ctl_status(ctl, epp_admin_statement(ctl->admin, &sheet.statement, put_line, &sheet));
    }

    if (status == CTL_DONE) {
        ctl_rows_end(ctl);
    }

    return status;
}

/* clang-format off */
const ctl_verb_t ctl_statement_verbs[] = {
    {"registrar statement", "ID", "List charges and credits between the opening and closing balance.",
     1, 1, CTL_OPTIONS(CTL_SINCE, CTL_UNTIL, {"csv", NULL, "print CSV for a spreadsheet"}),
     .run = statement},
    {.words = NULL},
};
/* clang-format on */
