/* eppctl domain history, and so for the other kinds; and erase. */

#include <unistd.h>

#include "ctl.h"

#define SECRET "(secret)"

int
ctl_inquire(ctl_t *ctl, epp_handler_pt handler)
{
    char kind[CTL_MAX_KIND];
    epp_inquiry_t inquiry = {.kind = ctl_kind(ctl, kind),
                             .name = ctl->args[0],
                             .read_archive = ctl_read_archive,
                             .data = ctl,
                             .progress = ctl_progress};
    const char *at = ctl_option(ctl, "at"), *archive = ctl_option(ctl, "archive");
    epp_past_t *past = NULL;

    if (archive != NULL && access(archive, R_OK) != 0) {
        return ctl_bad_option(ctl, "archive", "there is no such file or folder to be read");
    }

    int status = ctl_connect(ctl);

    if (status == CTL_DONE && at != NULL) {
        status = ctl_status(ctl, epp_admin_parse_time(ctl->admin, at, true, &inquiry.time));
        inquiry.time = inquiry.time > 0 ? inquiry.time : 1;
    }

    if (status == CTL_DONE) {
        status = ctl_status(ctl, epp_admin_inquire(ctl->admin, &inquiry, &past));
        ctl_progress_end();
    }

    if (status == CTL_DONE) {
        ctl->data = past;
        status = ctl_transact(ctl, handler);
    }

    if (past != NULL && epp_past_damaged(past) > 0) {
        status =
            ctl_fail("%zu of the entries that were read are damaged, so a change may be missing",
                     epp_past_damaged(past));
    }

    epp_past_free(past);

    return status;
}

/* ---- An object as fields that each have one text ---- */

/* What the line itself says, or only the registry's books need. */
static bool
is_left_out(const char *path)
{
    static const char *const paths[] = {"name",
                                        "id",
                                        "creator",
                                        "created_at",
                                        "updater",
                                        "updated_at",
                                        "domain.grace",
                                        "transferred_at",
                                        "transferred_by",
                                        "host.parent",
                                        "host.created_by",
                                        "review.requested_at",
                                        "transfer.requested_at",
                                        "transfer.months"};
    const char *last = strrchr(path, '.');

    for (size_t i = 0; i < sizeof(paths) / sizeof(paths[0]); i++) {
        if (strcmp(path, paths[i]) == 0) {
            return true;
        }
    }

    return last != NULL && strcmp(last, ".trid") == 0;
}

static void
put_words(FILE *out, json_t *value, const char *between)
{
    const char *key, *gap = "";
    json_t *item;
    size_t i;

    json_array_foreach (value, i, item) {
        fputs(i > 0 ? between : "", out);
        put_words(out, item, " ");
    }

    json_object_foreach (value, key, item) {
        fputs(gap, out);
        put_words(out, item, " ");
        gap = " ";
    }

    if (json_is_string(value)) {
        fputs(json_string_value(value), out);
    } else if (json_is_integer(value)) {
        fprintf(out, "%" JSON_INTEGER_FORMAT, json_integer_value(value));
    } else if (json_is_boolean(value)) {
        fputs(json_is_true(value) ? "yes" : "no", out);
    }
}

static void
flatten(json_t *fields, const char *path, json_t *value)
{
    char inner[256], *text = NULL;
    const char *key;
    json_t *item;
    size_t size;

    json_object_foreach (value, key, item) {
        snprintf(inner, sizeof(inner), "%s%s%s", path, *path != '\0' ? "." : "", key);

        if (!is_left_out(inner)) {
            flatten(fields, inner, item);
        }
    }

    if (!json_is_object(value) && !json_is_false(value)) {
        FILE *out = ctl_checked(open_memstream(&text, &size));

        put_words(out, value, ", ");
        fclose(out);
        json_object_set_new(fields, path, ctl_json_text(ctl_checked(text)));
        free(text);
    }
}

static json_t *
fields_of(epp_txn_t *txn, const Epp__Object *object, bool erased)
{
    json_t *fields = json_object();

    if (object == NULL) {
        return fields;
    }

    json_t *record = ctl_readable_record(txn, object);

    json_object_del(record, "auth_hash");

    if (object->auth != NULL || object->auth_hash != NULL) {
        json_object_set_new(record, "auth", json_string(SECRET));
    }

    if (erased) {
        json_object_del(record, "contact");
    }

    flatten(fields, "", record);
    json_decref(record);

    return fields;
}

/* ---- Rows ---- */

static json_t *
new_row(int64_t time, const char *actor, const char *action, const char *detail, const char *svtrid)
{
    return json_pack("{so so so sn sn sn so so}", "time", ctl_json_time(time), "actor",
                     ctl_json_text(actor), "action", ctl_json_text(action), "field", "from", "to",
                     "detail", ctl_json_text(detail), "svtrid", ctl_json_text(svtrid));
}

static void
add_field(json_t *rows, json_t *head, const char *field, json_t *from, json_t *to)
{
    json_t *row = json_copy(head);

    json_object_set_new(row, "field", json_string(field));
    json_object_set(row, "from", from != NULL ? from : json_null());
    json_object_set(row, "to", to != NULL ? to : json_null());
    json_array_append_new(rows, row);
}

/* The two secrets look alike, but the line says that one has replaced the other. */
static bool
replaces_secret(const ctl_t *ctl, const Epp__Change *change)
{
    const Epp__Object *values = change->replaced != NULL ? change->replaced->values : NULL;

    return values != NULL && strcmp(change->name, ctl->args[0]) == 0
           && (values->auth != NULL || values->auth_hash != NULL);
}

static void
add_fields(json_t *rows, json_t *head, const ctl_t *ctl, epp_txn_t *txn, const epp_event_t *event)
{
    json_t *before = fields_of(txn, event->before, event->erased);
    json_t *after = fields_of(txn, event->after, event->erased), *all = json_copy(after), *value;
    const char *field;

    json_object_update_missing(all, before);

    json_object_foreach (all, field, value) {
        json_t *from = json_object_get(before, field), *to = json_object_get(after, field);

        if (!json_equal(from, to)
            || (strcmp(field, "auth") == 0 && replaces_secret(ctl, event->change))) {
            add_field(rows, head, field, from, to);
        }
    }

    if (event->erased && event->change->replaced != NULL
        && *event->change->replaced->former != '\0') {
        json_t *erased = json_string("(erased)");

        add_field(rows, head, "contact", erased, NULL);
        json_decref(erased);
    }

    json_decref(before);
    json_decref(after);
    json_decref(all);
}

/* A row for each field that changed, or one without a field. */
static json_t *
rows_of(const ctl_t *ctl, epp_txn_t *txn, const epp_event_t *event)
{
    const Epp__Change *change = event->change;
    json_t *rows = json_array();
    json_t *head = new_row(event->time, change->due_at != 0 ? "server" : event->entry->actor,
                           change->action, change->detail, event->entry->svtrid);

    if (strcmp(change->name, ctl->args[0]) != 0) {
        json_object_set_new(head, "detail",
                            json_sprintf("%s %s: %s", change->kind, change->name,
                                         json_string_value(json_object_get(head, "detail"))));
    }

    add_fields(rows, head, ctl, txn, event);

    if (json_array_size(rows) == 0) {
        json_array_append(rows, head);
    }

    json_decref(head);

    return rows;
}

static epp_result_t
tell(epp_txn_t *txn, void *data)
{
    ctl_t *ctl = data;
    epp_story_t story;

    EPP_TRY(epp_past_story(txn, ctl->data, &story));

    json_t *rows = json_pack("[o]", new_row(story.known_since, "", "begin", story.limit, ""));

    for (size_t i = 0; i < story.n_events; i++) {
        json_t *more = rows_of(ctl, txn, &story.events[i]);

        /* For people, what the rows of one change share is said once. */
        for (size_t j = 1; ctl_is_for_people(ctl) && j < json_array_size(more); j++) {
            json_object_del(json_array_get(more, j), "time");
        }

        json_array_extend(rows, more);
        json_decref(more);
    }

    return ctl_result(ctl, rows);
}

static void
put_cell(const json_t *row, const char *key, const char *before, const char *otherwise)
{
    const char *text = json_string_value(json_object_get(row, key));

    text = text != NULL ? text : otherwise;
    fputs(*text != '\0' ? before : "", stdout);
    ctl_put_text(stdout, text);
}

/* Lists of names are too long for columns. */
static void
put_row(const json_t *row)
{
    if (json_object_get(row, "time") != NULL) {
        put_cell(row, "time", "", "");
        put_cell(row, "svtrid", "  ", "");
        put_cell(row, "actor", "  ", "");
        put_cell(row, "action", "  ", "");
        put_cell(row, "detail", "  ", "");
        putchar('\n');
    }

    if (json_is_string(json_object_get(row, "field"))) {
        put_cell(row, "field", "    ", "");
        put_cell(row, "from", ": ", "(none)");
        put_cell(row, "to", " -> ", "(none)");
        putchar('\n');
    }
}

static int
history(ctl_t *ctl)
{
    ctl->put_row = put_row;

    return ctl_inquire(ctl, tell);
}

/* ---- Erasing ---- */

static int
erase_former_data(ctl_t *ctl)
{
    epp_erasure_t erasure = {.contact = ctl->args[0], .progress = ctl_progress};

    if (erasure.contact == NULL && ctl_option(ctl, "until") == NULL) {
        return ctl_misuse(ctl, "say what is old, as in --until 2y");
    }

    int status = ctl_time_range(ctl, &(int64_t){0}, &erasure.until);

    if (status == CTL_DONE) {
        status = ctl_status(ctl, epp_admin_erase_former_data(ctl->admin, &erasure));
        ctl_progress_end();
    }

    if (status == CTL_DONE) {
        ctl_show(ctl, json_pack("{sI}", "erased", (json_int_t) erasure.erased));
    }

    if (erasure.exists) {
        ctl_fail("the contact still exists; to erase its present data, change or delete it, and "
                 "run this again");
    }

    return status;
}

static epp_result_t
erase_reports(epp_txn_t *txn, void *data)
{
    ctl_t *ctl = data;
    int64_t erased;

    EPP_TRY(epp_restore_reports_erase(txn, ctl->args[0], &erased));

    return ctl_result(ctl, json_pack("{sI}", "erased", (json_int_t) erased));
}

/* clang-format off */
#define HISTORY(kind, name) \
    {kind " history", name, "Show who changed what of a " kind ", also after it has gone.", \
     1, 1, CTL_OPTIONS(CTL_ARCHIVE), .run = history}

const ctl_verb_t ctl_history_verbs[] = {
    HISTORY("network", "ROID"),
    HISTORY("domain", "NAME"),
    HISTORY("host", "NAME"),
    HISTORY("contact", "ID"),
    {"erase contact", "ID", "Erase the data that a contact had before it was changed or deleted.",
     1, 1, .run = erase_former_data},
    {"erase contacts", "", "Erase the data of all contacts that was replaced up to --until.",
     0, 0, CTL_OPTIONS(CTL_UNTIL), .run = erase_former_data},
    {"erase reports", "NAME", "Erase the restore reports of a name.",
     1, 1, .transact = erase_reports},
    {.words = NULL},
};
/* clang-format on */
