/* eppctl log, and domain reports. */

#include <limits.h>
#include <unistd.h>

#include "ctl.h"

#define FOLLOW_INTERVAL 200000 /* microseconds */

typedef struct {
    ctl_t *ctl;
    epp_filter_t filter;
    int64_t since, until;
    FILE *archive;
    size_t n, damaged;
} reading_t;

int
ctl_time_range(ctl_t *ctl, int64_t *since, int64_t *until)
{
    const char *from = ctl_option(ctl, "since"), *to = ctl_option(ctl, "until");
    int status = ctl_connect(ctl);

    *since = 0;
    *until = INT64_MAX;

    if (status == CTL_DONE && from != NULL) {
        status = ctl_status(ctl, epp_admin_parse_time(ctl->admin, from, false, since));
    }

    if (status == CTL_DONE && to != NULL) {
        status = ctl_status(ctl, epp_admin_parse_time(ctl->admin, to, true, until));
    }

    return status == CTL_DONE && *since > *until ? ctl_misuse(ctl, "--since is later than --until")
                                                 : status;
}

/* What time did is the server's doing, also if a registrar's command came upon it first. */
static json_t *
line_of(const char *id, const Epp__JournalEntry *entry, const Epp__Change *change)
{
    return json_pack("{ss* so so so so so so so so so so so}", "id", id, "time",
                     ctl_json_time(entry->committed_at), "actor",
                     ctl_json_text(change->due_at != 0 ? "server" : entry->actor), "action",
                     ctl_json_text(change->action), "kind", ctl_json_text(change->kind), "name",
                     ctl_json_text(change->name), "registrar", ctl_json_text(change->registrar),
                     "other_registrar", ctl_json_text(change->other_registrar), "detail",
                     ctl_json_text(change->detail), "due_at", ctl_json_time(change->due_at),
                     "cltrid", ctl_json_text(entry->cltrid), "svtrid",
                     ctl_json_text(entry->svtrid));
}

/* Only JSON has room for it. */
static json_t *
whole_line_of(const char *id, const Epp__JournalEntry *entry, const Epp__Change *change)
{
    json_t *line = line_of(id, entry, change);

    if (change->replaced != NULL) {
        json_object_set_new(line, "replaced", ctl_json_exact(change->replaced, &(bool){true}));
    }

    return line;
}

void
ctl_note_changes(const Epp__JournalEntry *entry, void *ctl)
{
    for (size_t i = 0; i < entry->n_changes; i++) {
        json_array_append_new(((ctl_t *) ctl)->changes,
                              whole_line_of(NULL, entry, entry->changes[i]));
    }
}

void
ctl_put_json_line(FILE *out, json_t *line)
{
    json_dumpf(line, out, JSON_ENSURE_ASCII);
    fputc('\n', out);
    json_decref(line);
}

/* The widths are fixed, since a log that is followed cannot be measured first. */
static void
put_line(const json_t *line)
{
    static const struct {
        const char *key;
        int width;
    } columns[] = {{"time", 20}, {"svtrid", 21}, {"actor", 16}, {"action", 10},
                   {"kind", 10}, {"name", 0},    {"detail", 0}};
    int gap = 0;

    for (size_t i = 0; i < sizeof(columns) / sizeof(columns[0]); i++) {
        const char *text = json_string_value(json_object_get(line, columns[i].key));

        if (text != NULL && *text != '\0') {
            int room = columns[i].width - (int) strlen(text);

            printf("%*s", gap, "");
            ctl_put_text(stdout, text);
            gap = 2 + (room > 0 ? room : 0);
        }
    }

    putchar('\n');
}

static bool
show_entry(const char *id, const void *record, void *data)
{
    const Epp__JournalEntry *entry = record;
    reading_t *reading = data;
    ctl_t *ctl = reading->ctl;
    bool json = ctl_option(ctl, "json") != NULL;

    if (entry == NULL) {
        ctl_fail("entry %s of the journal is damaged", id);
        reading->damaged++;
        return true;
    }

    if (entry->committed_at - EPP_CLOCK_SKEW > reading->until) {
        return false;
    }

    for (size_t i = 0; i < entry->n_changes; i++) {
        if (entry->committed_at < reading->since || entry->committed_at > reading->until
            || !epp_filter_takes(&reading->filter, entry, entry->changes[i])) {
            continue;
        }

        json_t *line = (json ? whole_line_of : line_of)(id, entry, entry->changes[i]);

        reading->n++;

        if (json && ctl_option(ctl, "follow") != NULL) {
            ctl_put_json_line(stdout, line);
        } else {
            ctl_row(ctl, line);
        }
    }

    return !ferror(stdout);
}

static int
show_log(ctl_t *ctl)
{
    reading_t reading = {.ctl = ctl,
                         .filter = {.kind = ctl_option(ctl, "kind"),
                                    .object = ctl_option(ctl, "object"),
                                    .registrar = ctl_option(ctl, "registrar")}};
    epp_position_t at = {""};
    int status = ctl_time_range(ctl, &reading.since, &reading.until);

    ctl->put_row = put_line;

    if (status == CTL_DONE) {
        status = ctl_status(ctl, epp_admin_run(ctl->admin, epp_filter_check, &reading.filter));
    }

    if (status == CTL_DONE && reading.since != 0) {
        status = ctl_status(ctl, epp_admin_journal_seek(ctl->admin, reading.since, &at));
    }

    while (status == CTL_DONE) {
        status = ctl_status(ctl, epp_admin_journal(ctl->admin, &at, show_entry, &reading));

        if (ctl_option(ctl, "follow") == NULL || fflush(stdout) != 0 || ferror(stdout)) {
            break;
        }

        usleep(FOLLOW_INTERVAL);
    }

    if (status == CTL_DONE && ctl_option(ctl, "follow") == NULL) {
        ctl_rows_end(ctl);
    }

    if (status == CTL_DONE && reading.filter.object != NULL && reading.n == 0) {
        ctl_fail("no change of \"%s\" was found", reading.filter.object);
    }

    return reading.damaged > 0 ? CTL_FAILED : status;
}

static bool
archive_entry(const char *id, const void *record, void *data)
{
    const Epp__JournalEntry *entry = record;
    reading_t *reading = data;

    if (entry != NULL && entry->committed_at > reading->until) {
        return false;
    }

    if (entry == NULL) {
        ctl_put_json_line(reading->archive, json_pack("{ss sb}", "id", id, "damaged", true));
    }

    for (size_t i = 0; entry != NULL && i < entry->n_changes; i++) {
        ctl_put_json_line(reading->archive, whole_line_of(id, entry, entry->changes[i]));
    }

    ctl_progress("entries", ++reading->n);

    return !ferror(reading->archive);
}

static int
archive(ctl_t *ctl)
{
    const char *path = ctl->args[0];
    reading_t reading = {.ctl = ctl};
    epp_position_t last = {""};
    char whole_path[PATH_MAX], note[PATH_MAX + 64];
    int status = ctl_archive_open(ctl, &reading.until, &reading.archive);

    if (status != CTL_DONE) {
        return status;
    }

    epp_result_t result = epp_admin_journal(ctl->admin, &last, archive_entry, &reading);

    ctl_progress_end();
    status = ctl_atomic_close(reading.archive, ctl_status(ctl, result), false);

    if (status == CTL_DONE && reading.n > 0) {
        /* So that a question about the past finds it from any folder. */
        snprintf(note, sizeof(note), "%zu" EPP_ARCHIVE_NOTE "%s", reading.n,
                 realpath(path, whole_path) != NULL ? whole_path : path);
        status = ctl_status(ctl, epp_admin_trim_journal(ctl->admin, &last, note));
    }

    return status == CTL_DONE ? ctl_archive_show(ctl, reading.n) : status;
}

static bool
show_report(const char *id, const void *record, void *data)
{
    const Epp__RestoreReport *report = record;
    ctl_t *ctl = data;
    char time[EPP_TIME_SIZE];

    if (report == NULL) {
        ctl_fail("the report %s is damaged", id);
        return true;
    }

    if (!ctl_is_for_people(ctl)) {
        ctl_row(ctl, ctl_json_record(report));
        return true;
    }

    char *xml = ctl_checked(strdup(report->xml));

    printf("Received at %s from ", epp_time_format(report->received_at, time));
    ctl_put_text(stdout, report->registrar);

    for (char *rest = xml; rest != NULL;) {
        putchar('\n');
        ctl_put_text(stdout, strsep(&rest, "\n"));
    }

    puts("\n");
    free(xml);

    return true;
}

static int
show_reports(ctl_t *ctl)
{
    int status = ctl_connect(ctl);

    if (status == CTL_DONE) {
        status =
            ctl_status(ctl, epp_admin_restore_reports(ctl->admin, ctl->args[0], show_report, ctl));
    }

    if (status == CTL_DONE) {
        ctl_rows_end(ctl);
    }

    return status;
}

/* clang-format off */
const ctl_verb_t ctl_log_verbs[] = {
    {"domain reports", "NAME", "Show the restore reports of a name, the oldest first.",
     1, 1, .run = show_reports},
    {"log", "", "Show the journal of changes, the oldest first.",
     0, 0, CTL_OPTIONS({"object", "NAME|ID", "only changes of this"},
                       {"kind", "KIND", "only changes of a domain, host, contact, network, zone, registrar, ..."},
                       {"registrar", "ID", "only what it did, and what was done to its objects"},
                       CTL_SINCE, CTL_UNTIL,
                       {"follow", NULL, "wait for more; JSON is then one object to a line"}),
     .run = show_log},
    {"log archive", "FILE", "Move the journal's entries up to --until into a new file.",
     1, 1, CTL_OPTIONS(CTL_UNTIL), .run = archive},
    {.words = NULL},
};
/* clang-format on */
