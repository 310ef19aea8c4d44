/* eppctl registrar statement, and ledger archive. */

#include "ctl.h"

typedef struct {
    ctl_t *ctl;
    epp_statement_t statement;
} sheet_t;

typedef struct {
    epp_ledger_archive_t ledgers;
    FILE *file; /* NULL once it is closed */
    size_t n;
} archive_t;

static json_t *
line_of(const epp_statement_t *statement, const epp_statement_line_t *line)
{
    return json_pack("{so so so ss ss ss so}", "time", ctl_json_time(line->time), "operation",
                     ctl_json_text(line->operation), "object", ctl_json_text(line->object),
                     "amount", line->amount, "balance", line->balance, "currency",
                     statement->currency, "svtrid", ctl_json_text(line->svtrid));
}

static void
put_line(const epp_statement_line_t *line, void *data)
{
    sheet_t *sheet = data;

    ctl_row(sheet->ctl, line_of(&sheet->statement, line));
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

static void
archive_line(const char *id, const epp_statement_line_t *line, void *data)
{
    archive_t *archive = data;
    const epp_statement_t *statement = &archive->ledgers.statement;
    json_t *whole =
        json_pack("{so ss}", "registrar", ctl_json_text(statement->registrar), "id", id);

    json_object_update_new(whole, line_of(statement, line));
    ctl_put_json_line(archive->file, whole);
    ctl_progress("entries", ++archive->n);
}

static bool
keep_archive(void *data)
{
    archive_t *archive = data;
    FILE *file = archive->file;

    archive->file = NULL;
    ctl_progress_end();

    return ctl_atomic_close(file, CTL_DONE, false) == CTL_DONE;
}

static int
archive_ledgers(ctl_t *ctl)
{
    archive_t archive = {
        .ledgers = {.take = archive_line, .keep = keep_archive, .note = ctl->args[0]}};
    int status = ctl_archive_open(ctl, &archive.ledgers.statement.until, &archive.file);

    if (status != CTL_DONE) {
        return status;
    }

    archive.ledgers.data = &archive;
    status = ctl_status(ctl, epp_admin_archive_ledgers(ctl->admin, &archive.ledgers));

    if (archive.file != NULL) {
        ctl_progress_end();
        ctl_atomic_close(archive.file, CTL_FAILED, false);
    }

    return status == CTL_DONE ? ctl_archive_show(ctl, archive.n) : status;
}

/* clang-format off */
const ctl_verb_t ctl_statement_verbs[] = {
    {"registrar statement", "ID", "List charges and credits between the opening and closing balance.",
     1, 1, CTL_OPTIONS(CTL_SINCE, CTL_UNTIL), .run = statement},
    {"ledger archive", "FILE", "Move all ledgers' entries up to --until into a new file, and carry their sums forward.",
     1, 1, CTL_OPTIONS(CTL_UNTIL), .run = archive_ledgers},
    {.words = NULL},
};
/* clang-format on */
