/* eppctl registrar statement. */

#include "ctl.h"

typedef struct {
    ctl_t *ctl;
    epp_statement_t statement;
} sheet_t;

static void
put_line(const epp_statement_line_t *line, void *data)
{
    sheet_t *sheet = data;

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
     1, 1, CTL_OPTIONS(CTL_SINCE, CTL_UNTIL), .run = statement},
    {.words = NULL},
};
/* clang-format on */
