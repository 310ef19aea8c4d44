/* eppctl domain, host, contact and network; and review. */

#include "ctl.h"

static json_t *
whole(const ctl_t *ctl, epp_txn_t *txn, const epp_view_t *view)
{
    json_t *object = ctl_summary(view);

    if (*view->grace != NULL) {
        json_object_set_new(object, "grace", ctl_json_texts(view->grace));
    }

    json_object_update_new(object, ctl_record(ctl, txn, view->record));
    json_object_del(object, "id");

    return object;
}

static epp_result_t
show_present(epp_txn_t *txn, void *data)
{
    ctl_t *ctl = data;
    char kind[CTL_MAX_KIND];
    epp_use_t *use = &(epp_use_t){NULL, 0};
    epp_view_t view;

    EPP_TRY(epp_object_view(txn, ctl_kind(ctl, kind), ctl->args[0], &view));
    EPP_TRY(view.record->host != NULL ? epp_host_uses(txn, &view, &use) : EPP_OK);

    json_t *object = whole(ctl, txn, &view);

    for (; use->registrar != NULL; use++) {
        json_t *more = json_pack("{s{sI}}", "used_by", use->registrar, (json_int_t) use->links);

        json_object_update_recursive(object, more);
        json_decref(more);
    }

    return ctl_result(ctl, object);
}

static epp_result_t
show_past(epp_txn_t *txn, void *data)
{
    ctl_t *ctl = data;
    epp_view_t view;
    bool erased;

    EPP_TRY(epp_past_view(txn, ctl->data, &view, &erased));

    json_t *object = whole(ctl, txn, &view);

    if (erased) {
        json_object_set_new(object, "contact", json_string("(erased)"));
    }

    json_object_set_new(object, "as_of", ctl_json_time(epp_txn_now(txn)));

    return ctl_result(ctl, object);
}

static int
show(ctl_t *ctl)
{
    return ctl_option(ctl, "at") != NULL ? ctl_inquire(ctl, show_past)
                                         : ctl_transact(ctl, show_present);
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

    if (status == CTL_DONE) {
        status = ctl_status(ctl, epp_admin_each_review(ctl->admin, list_review, ctl));
    }

    if (status == CTL_DONE) {
        ctl_rows_end(ctl);
    }

    return status;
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
#define AT      CTL_OPTIONS({"at", "TIME", "as it was at this time, at the end of this date, or so long ago"}, CTL_ARCHIVE)
#define REASON  CTL_OPTIONS({"reason", "TEXT", "for the registrar and the journal"})

const ctl_verb_t ctl_object_verbs[] = {
    {"network show", "ROID", "Show a network; \"network tree RANGE\" gives its ROID.", 1, 1, AT, .run = show},
    {"domain show", "NAME", "Show a domain.", 1, 1, AT, .run = show},
    {"host show", "NAME", "Show a host.", 1, 1, AT, .run = show},
    {"contact show", "ID", "Show a contact.", 1, 1, AT, .run = show},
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
