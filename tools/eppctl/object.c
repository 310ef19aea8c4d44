/* eppctl domain, host, contact and network; and review. */

#include "ctl.h"

#define MAX_KIND 16

/* The verb's first word. */
static char *
kind_of(const ctl_t *ctl, char *kind)
{
    snprintf(kind, MAX_KIND, "%.*s", (int) strcspn(ctl->verb->words, " "), ctl->verb->words);

    return kind;
}

static json_t *
summary(const epp_view_t *view)
{
    const Epp__Network *network = view->record->network; /* whose name is only its ROID */

    return json_pack("{so ss so so}", network != NULL ? "range" : "name",
                     ctl_json_text(network != NULL ? network->range : view->record->name), "roid",
                     view->roid, "sponsor", ctl_json_text(view->record->sponsor), "status",
                     ctl_json_texts(view->statuses));
}

static epp_result_t
show(epp_txn_t *txn, void *data)
{
    ctl_t *ctl = data;
    char kind[MAX_KIND];
    epp_view_t view;

    EPP_TRY(epp_object_view(txn, kind_of(ctl, kind), ctl->args[0], &view));

    json_t *object = summary(&view);

    if (*view.grace != NULL) {
        json_object_set_new(object, "grace", ctl_json_texts(view.grace));
    }

    json_object_update_new(object, ctl_record(ctl, txn, view.record));
    json_object_del(object, "id");

    return ctl_result(ctl, object);
}

static void
list_one(const epp_view_t *view, void *data)
{
    const char *sponsor = ctl_option(data, "registrar");

    if (sponsor == NULL || strcmp(sponsor, view->record->sponsor) == 0) {
        json_t *row = summary(view);

        json_object_set_new(row, "created_at", ctl_json_time(view->record->created_at));

        if (view->record->expires_at != 0) {
            json_object_set_new(row, "expires_at", ctl_json_time(view->record->expires_at));
        }

        ctl_row(data, row);
    }
}

static int
end_list(ctl_t *ctl, epp_result_t result)
{
    if (epp_succeeded(result)) {
        ctl_rows_end(ctl);
    }

    return ctl_status(ctl, result);
}

static epp_result_t
find_sponsor(epp_txn_t *txn, void *data)
{
    epp_registrar_view_t view;

    return epp_registrar_view(txn, ctl_option(data, "registrar"), &view);
}

static int
list(ctl_t *ctl)
{
    char kind[MAX_KIND];

    /* A mistyped id must not look like a registrar that has nothing. */
    int status =
        ctl_option(ctl, "registrar") != NULL ? ctl_transact(ctl, find_sponsor) : ctl_connect(ctl);

    return status != CTL_DONE
               ? status
               : end_list(ctl, epp_admin_each(ctl->admin, kind_of(ctl, kind), list_one, ctl));
}

static json_t *
review_summary(const epp_view_t *view)
{
    const Epp__Review *review = view->record->review;

    return json_pack("{ss so ss so so}", "kind", view->kind, "name",
                     ctl_json_text(view->record->name), "action", review->verb, "registrar",
                     ctl_json_text(review->registrar), "requested_at",
                     ctl_json_time(review->requested_at));
}

static void
list_review(const epp_view_t *view, void *data)
{
    if (view->record->review != NULL) {
        ctl_row(data, review_summary(view));
    }
}

static epp_result_t
show_review(epp_txn_t *txn, void *data)
{
    static const char *const known[] = {"kind", "verb", "name", "id", "trid", "review"};
    ctl_t *ctl = data;
    const Epp__Request *request;
    epp_view_t view;

    EPP_TRY(epp_review_request(txn, ctl->args[0], ctl->args[1], &request));
    EPP_TRY(epp_object_view(txn, ctl->args[0], ctl->args[1], &view));

    json_t *shown = review_summary(&view);
    json_t *asked = ctl_record(ctl, txn, request != NULL ? (const void *) request : view.record);

    for (size_t i = 0; i < sizeof(known) / sizeof(known[0]); i++) {
        json_object_del(asked, known[i]);
    }

    const char *key;
    json_t *value;
    void *next;

    json_object_foreach_safe(asked, next, key, value)
    {
        if (json_is_false(value)) {
            json_object_del(asked, key);
        }
    }

    json_object_set_new(shown, "request", asked);

    return ctl_result(ctl, shown);
}

static int
list_reviews(ctl_t *ctl)
{
    int status = ctl_connect(ctl);

    return status != CTL_DONE ? status
                              : end_list(ctl, epp_admin_each_review(ctl->admin, list_review, ctl));
}

static epp_result_t
decide(epp_txn_t *txn, const ctl_t *ctl, bool approved)
{
    return epp_review_decide(txn, ctl->args[0], ctl->args[1], approved,
                             ctl_option_or(ctl, "reason", ""));
}

static epp_result_t
approve(epp_txn_t *txn, void *data)
{
    return decide(txn, data, true);
}

static epp_result_t
reject(epp_txn_t *txn, void *data)
{
    return decide(txn, data, false);
}

/* clang-format off */
#define SPONSOR CTL_OPTIONS({"registrar", "ID", "only those that it sponsors"})
#define REASON  CTL_OPTIONS({"reason", "TEXT", "for the registrar and the journal"})

const ctl_verb_t ctl_object_verbs[] = {
    {"network show", "ROID", "Show a network; \"network tree RANGE\" gives its ROID.", 1, 1, .transact = show},
    {"network list", "", "List the networks, in no order.", 0, 0, SPONSOR, .run = list},
    {"domain show", "NAME", "Show a domain.", 1, 1, .transact = show},
    {"domain list", "", "List the domains, in no order.", 0, 0, SPONSOR, .run = list},
    {"host show", "NAME", "Show a host.", 1, 1, .transact = show},
    {"host list", "", "List the hosts, in no order.", 0, 0, SPONSOR, .run = list},
    {"contact show", "ID", "Show a contact.", 1, 1, .transact = show},
    {"contact list", "", "List the contacts, in no order.", 0, 0, SPONSOR, .run = list},
    {"review list", "", "List what waits for review, the oldest first.",
     .run = list_reviews},
    {"review show", "KIND NAME", "Show what a held request asks for.",
     2, 2, .transact = show_review},
    {"review approve", "KIND NAME", "Carry out a held request, if the rules still allow it.",
     2, 2, REASON, .transact = approve},
    {"review reject", "KIND NAME", "Undo a held request, and refund it.",
     2, 2, REASON, .transact = reject},
    {.words = NULL},
};
/* clang-format on */
