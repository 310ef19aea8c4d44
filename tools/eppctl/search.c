/* eppctl domain list, and so for the other kinds. */

#include "ctl.h"

static void
list_one(const epp_view_t *view, void *data)
{
    const Epp__Object *record = view->record;
    const Epp__Contact *contact = record->contact;
    json_t *row = ctl_summary(view);
    ctl_t *ctl = data;

    json_object_set_new(row, "created_at", ctl_json_time(record->created_at));

    /* A table needs the same columns in each row, and only some networks expire. */
    if (record->expires_at != 0 || (record->network != NULL && ctl_option(ctl, "json") == NULL)) {
        json_object_set_new(row, "expires_at", ctl_json_time(record->expires_at));
    }

    /* What was searched for is shown too. */
    if (contact != NULL && ctl_option(ctl, "match") != NULL) {
        json_object_set_new(row, "holder",
                            ctl_json_text(contact->n_postal > 0 ? contact->postal[0]->name : ""));
        json_object_set_new(row, "email", ctl_json_text(contact->email));
    }

    if (record->host != NULL && ctl_option(ctl, "address") != NULL) {
        json_t *host = ctl_json_record(record->host);

        json_object_set(row, "addresses", json_object_get(host, "addresses"));
        json_decref(host);
    }

    ctl_row(ctl, row);
}

static int
list(ctl_t *ctl)
{
    char kind[CTL_MAX_KIND];
    const epp_search_t search = {
        .kind = ctl_kind(ctl, kind),
        .registrar = ctl_option(ctl, "registrar"),
        .zone = ctl_option(ctl, "zone"),
        .statuses = ctl_option(ctl, "status"),
        .host = ctl_option(ctl, "host"),
        .contact = ctl_option(ctl, "contact"),
        .address = ctl_option(ctl, "address"),
        .expires_before = ctl_option(ctl, "expires-before"),
        .expires_after = ctl_option(ctl, "expires-after"),
        .match = ctl_option(ctl, "match"),
    };
    int status = ctl_connect(ctl);

    if (status == CTL_DONE) {
        status =
            ctl_status(ctl, epp_admin_search(ctl->admin, &search, list_one, ctl, ctl_progress));
    }

    if (status == CTL_DONE) {
        ctl_rows_end(ctl);
    }

    return status;
}

/* clang-format off */
#define SPONSOR {"registrar", "ID", "only those that it sponsors"}
#define STATUS  {"status", "STATUS[,...]", "only those that have all of these statuses"}
#define ZONE    {"zone", "ZONE", "only those in this zone"}
#define PATTERN {"match", "PATTERN", "only names like this, with * ? and [...] as in a shell"}
#define CONTACT {"contact", "ID", "only those that have this contact, in any role"}
#define ADDRESS(help) {"address", "ADDRESS", help}

const ctl_verb_t ctl_search_verbs[] = {
    {"network list", "", "List the networks, in no order.",
     0, 0, CTL_OPTIONS(SPONSOR, STATUS, CONTACT), .run = list},
    {"domain list", "", "List the domains, in no order.",
     0, 0, CTL_OPTIONS(SPONSOR, ZONE, STATUS, PATTERN, CONTACT,
                       {"host", "HOST", "only those that have this name server"},
                       ADDRESS("only those with a host attribute at this address or in this prefix"),
                       {"expires-before", "TIME", "only those that expire before this, or within so long, as 30d"},
                       {"expires-after", "TIME", "only those that expire after this"}),
     .run = list},
    {"host list", "", "List the hosts, in no order.",
     0, 0, CTL_OPTIONS(SPONSOR, ZONE, STATUS, PATTERN,
                       ADDRESS("only those with this address, or with one in this prefix")),
     .run = list},
    {"contact list", "", "List the contacts, in no order.",
     0, 0, CTL_OPTIONS(SPONSOR, STATUS,
                       {"match", "TEXT", "only those with this in their id, name, organization or e-mail"}),
     .run = list},
    {.words = NULL},
};
/* clang-format on */
