/* eppctl reserved, premium and token. */

#include "ctl.h"

#define MAX_LIST ((size_t) 1 << 30) /* bytes */

static epp_list_type_t
type_of(const ctl_t *ctl)
{
    return strncmp(ctl->verb->words, "premium", 7) == 0 ? EPP_PREMIUM : EPP_RESERVED;
}

static int
set_list(ctl_t *ctl)
{
    ctl_remarks_t remarks = {.path = ctl->args[1] != NULL ? ctl->args[1] : ctl->args[0]};
    epp_bytes_t file = {NULL, 0};
    size_t size = 0;
    int status = ctl_connect(ctl);

    if (status == CTL_DONE && ctl->args[1] != NULL
        && (file.data = ctl_read_file(ctl->args[1], MAX_LIST, true, &file.len)) == NULL) {
        status = CTL_FAILED;
    }

    if (status == CTL_DONE) {
        status =
            ctl_status(ctl, epp_admin_set_list(ctl->admin, type_of(ctl), ctl->args[0],
                                               file.data != NULL ? &file : NULL,
                                               &(epp_observer_t){ctl_remark, &remarks}, &size));
    }

    if (status == CTL_DONE) {
        ctl_show(ctl, json_pack("{sI}", "names", (json_int_t) size));
    }

    free((char *) file.data);

    return status;
}

static void
show_listing(const epp_listing_view_t *view, void *data)
{
    ctl_row(data, json_pack("{ss ss* ss* ss*}", "name", view->name, "create", view->create, "renew",
                            view->renew, "transfer", view->transfer));
}

static int
list(ctl_t *ctl)
{
    int status = ctl_connect(ctl);

    if (status == CTL_DONE) {
        status = ctl_status(
            ctl, epp_admin_each_listing(ctl->admin, type_of(ctl), ctl->args[0], show_listing, ctl));
    }

    if (status == CTL_DONE) {
        ctl_rows_end(ctl);
    }

    return status;
}

static epp_result_t
issue_token(epp_txn_t *txn, void *data)
{
    ctl_t *ctl = data;
    const char *secret = ctl->data;

    EPP_TRY(epp_token_issue(txn, ctl->args[0], ctl_option_or(ctl, "registrar", ""),
                            ctl_option_or(ctl, "lifetime", ""), &secret));

    return ctl->data != NULL ? EPP_OK : ctl_result(ctl, json_pack("{ss}", "token", secret));
}

static int
issue(ctl_t *ctl)
{
    const char *path = ctl_option(ctl, "token-file");

    if (path != NULL && (ctl->data = ctl_read_secret(path, true)) == NULL) {
        return CTL_FAILED;
    }

    int status = ctl_transact(ctl, issue_token);

    free(ctl->data);

    return status;
}

static epp_result_t
show_token(epp_txn_t *txn, void *data)
{
    ctl_t *ctl = data;
    const Epp__Token *token;

    EPP_TRY(epp_token_get(txn, ctl->args[0], &token));

    json_t *shown = ctl_record(ctl, txn, token);

    json_object_del(shown, "salt");
    json_object_del(shown, "hash");

    return ctl_result(ctl, shown);
}

static json_t *
time_if_any(int64_t time)
{
    return time != 0 ? ctl_json_time(time) : json_null();
}

static void
add_token(const Epp__Token *token, const char *state, void *data)
{
    ctl_row(data,
            json_pack("{ss ss ss so so so}", "name", token->name, "state", state, "registrar",
                      token->registrar, "issued_at", time_if_any(token->issued_at), "expires_at",
                      time_if_any(token->expires_at), "used_at", time_if_any(token->used_at)));
}

static int
list_tokens(ctl_t *ctl)
{
    int status = ctl_connect(ctl);

    if (status == CTL_DONE) {
        status = ctl_status(ctl, epp_admin_each_token(ctl->admin, add_token, ctl));
    }

    if (status == CTL_DONE) {
        ctl_rows_end(ctl);
    }

    return status;
}

static epp_result_t
revoke(epp_txn_t *txn, void *data)
{
    return epp_token_revoke(txn, ((ctl_t *) data)->args[0]);
}

/* clang-format off */
const ctl_verb_t ctl_name_verbs[] = {
    {"reserved load", "ZONE FILE", "Replace a zone's reserved names with those in a file.",
     2, 2, .run = set_list},
    {"reserved list", "ZONE", "List a zone's reserved names, in no order.",
     1, 1, .run = list},
    {"reserved clear", "ZONE", "Remove a zone's list of reserved names.",
     1, 1, .run = set_list},
    {"premium load", "ZONE FILE", "Replace a zone's premium names and prices with those in a file.",
     2, 2, .run = set_list},
    {"premium list", "ZONE", "List a zone's premium names, in no order.",
     1, 1, .run = list},
    {"premium clear", "ZONE", "Remove a zone's list of premium names.",
     1, 1, .run = set_list},
    {"token issue", "NAME", "Make the token that releases a reserved name, and print it once.",
     1, 1, CTL_OPTIONS({"registrar", "ID", "only this registrar can use it"},
                       {"lifetime", "DURATION", "it expires after this time, such as 30d"},
                       {"token-file", "FILE", "take the token from a file; - is standard input"}),
     .run = issue},
    {"token show", "NAME", "Show whose a name's token is, and whether it was used.",
     1, 1, .transact = show_token},
    {"token list", "", "List the tokens, without their secrets, in no order.",
     .run = list_tokens},
    {"token revoke", "NAME", "Remove a name's token.",
     1, 1, .transact = revoke},
    {.words = NULL},
};
/* clang-format on */
