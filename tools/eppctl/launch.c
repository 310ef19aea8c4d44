/* eppctl application and tmch. */

#include "ctl.h"

#define MAX_LIST ((size_t) 1 << 30) /* bytes */

/* ---- Applications ---- */

static json_t *
summary(const epp_view_t *view)
{
    const Epp__Object *record = view->record;
    const Epp__Application *application = record->application;

    return json_pack("{so so so so so so}", "id", ctl_json_text(record->name), "name",
                     ctl_json_text(application->name), "phase",
                     ctl_json_text(application->domain->launch->phase), "status",
                     ctl_json_text(application->status), "registrar",
                     ctl_json_text(record->sponsor), "created_at",
                     ctl_json_time(record->created_at));
}

static void
collect(const epp_view_t *view, void *data)
{
    ctl_t *ctl = data;
    const Epp__Application *application = view->record->application;
    const char *name = ctl->args[0], *zone = strchr(application->name, '.');
    bool decided = strcmp(application->status, "allocated") == 0
                   || strcmp(application->status, "rejected") == 0;

    if ((!decided || ctl_option(ctl, "all") != NULL)
        && (name == NULL || strcmp(application->name, name) == 0
            || (zone != NULL && strcmp(zone + 1, name) == 0))) {
        json_array_append_new(ctl->data, summary(view));
    }
}

/* Rivals side by side, and the first to apply first: an id starts with its time. */
static int
compare_rows(const void *a, const void *b)
{
    static const char *const keys[] = {"name", "created_at", "id"};
    int order = 0;

    for (size_t i = 0; order == 0 && i < sizeof(keys) / sizeof(keys[0]); i++) {
        order = strcmp(json_string_value(json_object_get(*(json_t *const *) a, keys[i])),
                       json_string_value(json_object_get(*(json_t *const *) b, keys[i])));
    }

    return order;
}

static void
show_in_order(ctl_t *ctl, const json_t *found)
{
    size_t n = json_array_size(found);
    json_t **rows = ctl_checked(calloc(n + 1, sizeof(json_t *)));

    for (size_t i = 0; i < n; i++) {
        rows[i] = json_incref(json_array_get(found, i));
    }

    qsort(rows, n, sizeof(json_t *), compare_rows);

    for (size_t i = 0; i < n; i++) {
        ctl_row(ctl, rows[i]);
    }

    ctl_rows_end(ctl);
    free(rows);
}

static int
list(ctl_t *ctl)
{
    json_t *found = ctl->data = ctl_checked(json_array());
    int status = ctl_connect(ctl);

    if (status == CTL_DONE) {
        status = ctl_status(ctl, epp_admin_each(ctl->admin, "application", collect, ctl));
    }

    if (status == CTL_DONE) {
        show_in_order(ctl, found);
    }

    json_decref(found);

    return status;
}

static epp_result_t
show(epp_txn_t *txn, void *data)
{
    ctl_t *ctl = data;
    epp_view_t view;

    EPP_TRY(epp_object_view(txn, "application", ctl->args[0], &view));

    json_t *object = summary(&view);

    json_object_update_missing_new(object, ctl_record(ctl, txn, view.record->application));

    return ctl_result(ctl, object);
}

static epp_result_t
allocate(epp_txn_t *txn, void *data)
{
    const ctl_t *ctl = data;

    return epp_application_allocate(txn, ctl->args[0], ctl_option_or(ctl, "reason", ""));
}

static epp_result_t
reject(epp_txn_t *txn, void *data)
{
    const ctl_t *ctl = data;

    return epp_application_reject(txn, ctl->args[0], ctl_option_or(ctl, "reason", ""));
}

static epp_result_t
set_status(epp_txn_t *txn, void *data)
{
    const ctl_t *ctl = data;

    return epp_application_mark(txn, ctl->args[0], ctl->args[1], ctl_option_or(ctl, "reason", ""));
}

/* ---- The clearinghouse ---- */

static epp_result_t
set_certificate(epp_txn_t *txn, void *data)
{
    const ctl_t *ctl = data;
    const epp_bytes_t *file = ctl->data;

    return (strcmp(ctl->args[0], "ca") == 0 ? epp_tmch_set_ca : epp_tmch_set_crl)(txn, *file);
}

static int
set_list(ctl_t *ctl, const epp_bytes_t *file)
{
    epp_list_type_t type = strcmp(ctl->args[0], "dnl") == 0 ? EPP_DNL : EPP_SMDRL;
    const epp_observer_t observer = {ctl_remark, &(ctl_remarks_t){.path = ctl->args[1]}};
    size_t size = 0;
    int status = ctl_status(ctl, epp_admin_set_list(ctl->admin, type, "", file, &observer, &size));

    if (status == CTL_DONE) {
        ctl_show(ctl, json_pack("{sI}", "entries", (json_int_t) size));
    }

    return status;
}

static int
load(ctl_t *ctl)
{
    const char *what = ctl->args[0];
    bool is_list = strcmp(what, "dnl") == 0 || strcmp(what, "smdrl") == 0;
    epp_bytes_t file;

    if (!is_list && strcmp(what, "ca") != 0 && strcmp(what, "crl") != 0) {
        return ctl_misuse(ctl, "\"%s\" is not one of ca, crl, dnl and smdrl", what);
    }

    file.data =
        ctl_read_file(ctl->args[1], is_list ? MAX_LIST : EPP_SMALL_FILE, is_list, &file.len);
    ctl->data = &file;

    int status = file.data == NULL ? CTL_FAILED
                 : is_list         ? ctl_connect(ctl)
                                   : ctl_transact(ctl, set_certificate);

    if (status == CTL_DONE && is_list) {
        status = set_list(ctl, &file);
    }

    ctl->data = NULL;
    free((char *) file.data);

    return status;
}

static epp_result_t
show_files(epp_txn_t *txn, void *data)
{
    epp_tmch_file_t files[EPP_TMCH_FILES];
    json_t *rows = json_array();

    epp_tmch_describe(txn, files);

    for (const epp_tmch_file_t *file = files; file < files + EPP_TMCH_FILES; file++) {
        if (file->loaded) {
            json_array_append_new(
                rows, json_pack("{ss so so so}", "file", file->name, "issued_at",
                                ctl_json_time(file->issued_at), "stale_at",
                                file->stale_at != 0 ? ctl_json_time(file->stale_at) : json_null(),
                                "entries", json_integer(file->size)));
        }
    }

    return ctl_result(data, rows);
}

static int
lordn(ctl_t *ctl)
{
    int status = ctl_connect(ctl);

    return status != CTL_DONE
               ? status
               : ctl_status(ctl, epp_admin_lordn(ctl->admin, ctl->args[0], ctl->args[1], stdout));
}

static int
confirm(ctl_t *ctl)
{
    epp_bytes_t file;
    size_t confirmed = 0;

    file.data = ctl_read_file(ctl->args[2], MAX_LIST, true, &file.len);

    int status = file.data != NULL ? ctl_connect(ctl) : CTL_FAILED;

    if (status == CTL_DONE) {
        status = ctl_status(
            ctl, epp_admin_confirm_lordn(ctl->admin, ctl->args[0], ctl->args[1], file, &confirmed));
    }

    if (status == CTL_DONE) {
        ctl_show(ctl, json_pack("{sI}", "confirmed", (json_int_t) confirmed));
    }

    free((char *) file.data);

    return status;
}

/* clang-format off */
#define REASON CTL_OPTIONS({"reason", "TEXT", "for the registrar"})

const ctl_verb_t ctl_launch_verbs[] = {
    {"application list", "[NAME]", "List the undecided applications, by name and then by age.\n"
     "NAME is a domain's name or a zone.",
     0, 1, CTL_OPTIONS({"all", NULL, "also those that are allocated or rejected"}), .run = list},
    {"application show", "ID", "Show an application.", 1, 1, .transact = show},
    {"application status", "ID STATUS", "Tell the registrar how its application stands.\n"
     "STATUS is pendingValidation, validated, invalid or pendingAllocation.",
     2, 2, REASON, .transact = set_status},
    {"application allocate", "ID", "Register the name, and reject and refund its other applications.",
     1, 1, REASON, .transact = allocate},
    {"application reject", "ID", "Reject an application, and refund it.",
     1, 1, REASON, .transact = reject},
    {"tmch load", "ca|crl|dnl|smdrl FILE", "Replace a file of the Trademark Clearinghouse.\n"
     "These are its CA, that CA's CRL, the labels that have claims, and the revoked marks.",
     2, 2, .run = load},
    {"tmch show", "", "Show which of those files are loaded, and how old they are.",
     .transact = show_files},
    {"tmch lordn", "ZONE sunrise|claims", "Print the LORDN file of the allocations that are not confirmed.",
     2, 2, .run = lordn},
    {"tmch confirm", "ZONE sunrise|claims FILE", "Confirm that the clearinghouse has accepted a LORDN file.\n"
     "FILE is its log, or the LORDN file itself.",
     3, 3, .run = confirm},
    {.words = NULL},
};
/* clang-format on */
