/* The operator's orders: eppctl status, transfer, apply, and what changes a domain or a host. */

#include <strings.h>

#include "ctl.h"
#include "wire/epp_gate.h"

#define MAX_FRAME ((size_t) 1 << 20)
#define MAX_LIST ((size_t) 1 << 30)

static bool
has(const ctl_t *ctl, const char *option)
{
    return ctl_option(ctl, option) != NULL;
}

static void
tell_what_would_change(const Epp__JournalEntry *entry, void *data)
{
    (void) data;

    for (size_t i = 0; i < entry->n_changes; i++) {
        const Epp__Change *change = entry->changes[i];

        if (change->due_at == 0) {
            ctl_progress_end();
            printf("would %s %s ",
                   strcmp(change->action, "status") == 0 ? "update" : change->action, change->kind);
            ctl_put_text(stdout, change->name);
            fputs(*change->detail != '\0' ? ": " : "", stdout);
            ctl_put_text(stdout, change->detail);
            putchar('\n');
        }
    }
}

/* Connects, and reads the options that all orders have. */
static int
prepare(ctl_t *ctl, epp_order_t *order)
{
    const char *given = ctl_option_or(ctl, "case", ""), *colon = strchr(given, ':');
    json_t *type = colon != NULL ? json_stringn_nocheck(given, (size_t) (colon - given))
                                 : json_string(*given != '\0' ? "case" : "");
    int status = ctl_connect(ctl);

    json_array_append_new(ctl->names, type);
    *order = (epp_order_t){ctl_option_or(ctl, "reason", ""), json_string_value(type),
                           colon != NULL ? colon + 1 : given, has(ctl, "dry-run")};

    if (status == CTL_DONE && order->dry_run && !has(ctl, "json")) {
        epp_admin_watch(ctl->admin, tell_what_would_change, NULL);
    }

    return status;
}

static int
conclude(ctl_t *ctl, epp_result_t result)
{
    ctl_progress_end();

    if (epp_succeeded(result) && has(ctl, "json")) {
        ctl_show(ctl, json_pack("{sb}", "dry_run", has(ctl, "dry-run")));
    }

    return ctl_status(ctl, result);
}

/* Runs the verb's handler as an order. */
static int
as_order(ctl_t *ctl)
{
    epp_order_t order;
    int status = prepare(ctl, &order);

    return status != CTL_DONE
               ? status
               : conclude(ctl, epp_order_run(ctl->admin, &order, ctl->verb->transact, ctl));
}

/* Whether the verb's second word is that. */
static bool
says(const ctl_t *ctl, const char *word)
{
    return strcmp(strchr(ctl->verb->words, ' ') + 1, word) == 0;
}

static epp_result_t
set_status(epp_txn_t *txn, void *data)
{
    const ctl_t *ctl = data;

    return epp_object_set_status(txn, ctl->args[0], ctl->args[1], ctl->args[2], says(ctl, "add"),
                                 ctl_option_or(ctl, "reason", ""));
}

static epp_result_t
settle_transfer(epp_txn_t *txn, void *data)
{
    const ctl_t *ctl = data;

    return epp_order_settle_transfer(txn, ctl->args[0], ctl->args[1], says(ctl, "approve"));
}

static epp_result_t
transfer_domain(epp_txn_t *txn, void *data)
{
    const ctl_t *ctl = data;

    return epp_order_transfer_domain(txn, ctl->args[0], ctl->args[1]);
}

static epp_result_t
lock_domain(epp_txn_t *txn, void *data)
{
    const ctl_t *ctl = data;

    return epp_order_lock_domain(txn, ctl->args[0], says(ctl, "lock"));
}

static epp_result_t
restore_domain(epp_txn_t *txn, void *data)
{
    return epp_order_restore_domain(txn, ((const ctl_t *) data)->args[0]);
}

static epp_result_t
set_domain(epp_txn_t *txn, void *data)
{
    const ctl_t *ctl = data;

    return epp_order_set_domain(txn, ctl->args[0], ctl->args + 1);
}

static int
delete_object(ctl_t *ctl)
{
    const epp_deletion_order_t how = {has(ctl, "purge"), has(ctl, "unlink"), ctl_progress};
    epp_order_t order;
    int status = prepare(ctl, &order);

    if (status != CTL_DONE) {
        return status;
    }

    return conclude(ctl, strcmp(ctl->verb->words, "host delete") == 0
                             ? epp_order_delete_host(ctl->admin, &order, ctl->args[0], &how)
                             : epp_order_delete_domain(ctl->admin, &order, ctl->args[0], &how));
}

/* ---- apply ---- */

static epp_result_t
apply_frame(epp_txn_t *txn, void *data)
{
    const ctl_t *ctl = data;

    return epp_order_apply(txn, ctl->data, ctl_option(ctl, "for"));
}

static int
apply(ctl_t *ctl)
{
    size_t len;
    char *frame = ctl_read_file(ctl->args[0], MAX_FRAME, false, &len);

    if (frame == NULL) {
        return CTL_FAILED;
    }

    epp_gate_t *gate = ctl_checked(epp_gate_create(epp_dialect_schema(epp_dialect_named("std69"))));
    epp_document_t document;

    epp_gate_admit(gate, (epp_bytes_t){frame, len}, false, &document);
    ctl->data = document.doc;

    int status = document.verdict == EPP_OK ? as_order(ctl)
                                            : ctl_fail("%s: %s", ctl->args[0], document.reason);

    xmlFreeDoc(document.doc);
    epp_gate_free(gate);
    free(frame);

    return status;
}

/* ---- registrar move ---- */

/* The first column of a line, so that what "domain list" prints will do. */
static const char *
first_column(char *line)
{
    line = epp_line_trim(line);
    line += *line == '"';
    line[strcspn(line, "\",;# \t")] = '\0';

    return line;
}

static int
read_names(const char *path, json_t *names)
{
    char error[EPP_ERROR_SIZE], name[EPP_NAME_SIZE];
    char *text = epp_file_text(strcmp(path, "-") != 0 ? path : NULL, MAX_LIST, error), *rest = text;
    int status = text != NULL ? CTL_DONE : ctl_fail("%s", error);

    for (size_t line = 1; rest != NULL && status == CTL_DONE; line++) {
        const char *typed = first_column(strsep(&rest, "\n"));

        if (*typed == '\0' || (json_array_size(names) == 0 && strcasecmp(typed, "name") == 0)) {
            continue;
        }

        if (epp_name_to_ascii(typed, name, error)) {
            json_array_append_new(names, json_string_nocheck(name));
        } else {
            status = ctl_fail("%s, line %zu: \"%s\" %s", path, line, typed, error);
        }
    }

    free(text);

    return status == CTL_DONE && json_array_size(names) == 0 ? ctl_fail("%s has no names", path)
                                                             : status;
}

static int
run_move(ctl_t *ctl, epp_move_t *move)
{
    epp_order_t order;
    int status = prepare(ctl, &order);

    if (status != CTL_DONE) {
        return status;
    }

    /* It may make millions of changes, which the journal has. */
    epp_admin_watch(ctl->admin, NULL, NULL);
    status = ctl_status(ctl, epp_order_move(ctl->admin, &order, move));
    ctl_progress_end();

    if (status == CTL_DONE) {
        json_t *summary = json_pack("{sb}", "dry_run", order.dry_run);

        for (epp_move_count_t what = 0; what < EPP_MOVE_COUNTS; what++) {
            json_object_set_new(summary, epp_move_count_names[what],
                                json_integer(move->counts[what]));
        }

        json_object_set_new(summary, "left_under_review", json_integer((json_int_t) move->held));
        ctl_show(ctl, summary);
    }

    return status;
}

static int
move_portfolio(ctl_t *ctl)
{
    epp_move_t move = {ctl->args[0], ctl->args[1], ctl_option(ctl, "zone"),
                       .progress = ctl_progress};
    json_t *listed = json_array();
    int status = has(ctl, "names") ? read_names(ctl_option(ctl, "names"), listed) : CTL_DONE;
    const char **names = ctl_checked(calloc(json_array_size(listed) + 1, sizeof(*names)));

    for (; move.n_names < json_array_size(listed); move.n_names++) {
        names[move.n_names] = json_string_value(json_array_get(listed, move.n_names));
    }

    move.names = move.n_names > 0 ? names : NULL;
    status = status == CTL_DONE ? run_move(ctl, &move) : status;

    free(names);
    json_decref(listed);

    return status;
}

/* clang-format off */
#define ORDER \
    {"reason",  "TEXT",    "for the registrar and the journal"}, \
    {"case",    "TYPE:ID", "as in urs:FA1234, udrp:D2030-17 or court:24-117"}, \
    {"dry-run", NULL,      "say what would change, and change nothing"}

const ctl_verb_t ctl_order_verbs[] = {
    {"domain transfer", "NAME REGISTRAR", "Give a domain and its hosts to another registrar, with no year and no charge.\n"
     "What is pending ends, and so do its grace periods. Its authInfo is unset.",
     2, 2, CTL_OPTIONS(ORDER), .transact = transfer_domain, .run = as_order},
    {"domain delete", "NAME", "Delete a domain into its redemption period, whatever its locks.",
     1, 1, CTL_OPTIONS({"purge", NULL, "free the name at once"},
                       {"unlink", NULL, "first delete its hosts for good, as \"host delete --unlink\" does"}, ORDER),
     .run = delete_object},
    {"domain restore", "NAME", "Bring back a deleted domain that is not purged yet, at no charge.",
     1, 1, CTL_OPTIONS(ORDER), .transact = restore_domain, .run = as_order},
    {"domain set", "NAME KEY=VALUE...", "Replace parts of a domain, whatever its locks. An empty value clears one.\n"
     "The keys are name-servers=HOST,HOST (HOST/ADDRESS with host attributes),\n"
     "ds=\"KEYTAG ALGORITHM DIGESTTYPE DIGEST\" (joined by commas), registrant=ID, admin=ID,ID,\n"
     "billing=ID,ID, tech=ID,ID, expires=DATE, and at-expiry=renew or at-expiry=redemption.",
     2, CTL_MANY, CTL_OPTIONS(ORDER), .transact = set_domain, .run = as_order},
    {"domain lock", "NAME", "Forbid a domain's update, delete and transfer, and end any that is pending.",
     1, 1, CTL_OPTIONS(ORDER), .transact = lock_domain, .run = as_order},
    {"domain unlock", "NAME", "Take those three server statuses away.",
     1, 1, CTL_OPTIONS(ORDER), .transact = lock_domain, .run = as_order},
    {"host delete", "NAME", "Delete a host, whatever its locks.",
     1, 1, CTL_OPTIONS({"unlink", NULL, "first take it from every domain that uses it"}, ORDER),
     .run = delete_object},
    {"transfer approve", "KIND NAME", "Complete a pending transfer now.",
     2, 2, CTL_OPTIONS(ORDER), .transact = settle_transfer, .run = as_order},
    {"transfer cancel", "KIND NAME", "Cancel a pending transfer, and refund it.",
     2, 2, CTL_OPTIONS(ORDER), .transact = settle_transfer, .run = as_order},
    {"status add", "KIND NAME STATUS", "Set a server status, as in: domain a.example serverHold.\n"
     "KIND is domain, host, contact or network. STATUS is one that the kind has of serverHold,\n"
     "serverDeleteProhibited, serverRenewProhibited, serverTransferProhibited and\n"
     "serverUpdateProhibited.",
     3, 3, CTL_OPTIONS(ORDER), .transact = set_status, .run = as_order},
    {"status remove", "KIND NAME STATUS", "Clear a server status.",
     3, 3, CTL_OPTIONS(ORDER), .transact = set_status, .run = as_order},
    {"registrar move", "FROM TO", "Move a portfolio to another registrar, with its hosts, contacts and networks.\n"
     "It works while registrars do, and can be killed and repeated. Each side gets one summary.",
     2, 2, CTL_OPTIONS({"zone", "ZONE", "only its domains, or the networks of a reverse zone"},
                       {"names", "FILE", "only these domains, one to a line; may be -"}, ORDER),
     .run = move_portfolio},
    {"apply", "FILE", "Carry out the transform in an EPP frame, as the operator. FILE may be -.",
     1, 1, CTL_OPTIONS({"for", "ID", "the registrar that a create or a transfer request is for"}, ORDER),
     .transact = apply_frame, .run = apply},
    {.words = NULL},
};
/* clang-format on */
