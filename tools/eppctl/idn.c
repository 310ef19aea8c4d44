/* eppctl idn. */

#include "ctl.h"

#define MAX_TABLE ((size_t) 32 << 20) /* bytes */

static void
report(const char *domain, const char *problem, void *data)
{
    ctl_t *ctl = data;

    json_array_append_new(ctl->data, json_pack("{so so}", "domain", ctl_json_text(domain),
                                               "problem", ctl_json_text(problem)));
}

static epp_idn_change_t
change_of(ctl_t *ctl)
{
    ctl->data = json_array();

    return (epp_idn_change_t){
        .zone = ctl->args[0], .progress = ctl_progress, .report = report, .data = ctl};
}

static int
conclude(ctl_t *ctl, const epp_idn_change_t *change, epp_result_t result)
{
    json_t *problems = ctl->data, *row;
    size_t i;

    ctl_progress_end();

    if (!epp_succeeded(result)) {
        json_decref(problems);

        return change->decided
                   ? ctl_fail("the tables are in force, but \"eppctl idn index %s\" must "
                              "finish the work: %s",
                              change->zone, epp_admin_error(ctl->admin))
                   : ctl_status(ctl, result);
    }

    if (ctl_option(ctl, "json") != NULL) {
        ctl_show(ctl, json_pack("{sI so}", "domains", (json_int_t) change->domains, "problems",
                                problems));
        return CTL_DONE;
    }

    json_array_foreach (problems, i, row) {
        ctl_row(ctl, json_incref(row));
    }

    ctl_rows_end(ctl);

    if (ctl_is_for_people(ctl)) {
        printf("Domains in the zone: %zu. Those that collide or do not fit, and stay: %zu.\n",
               change->domains, json_array_size(problems));
    }

    json_decref(problems);

    return CTL_DONE;
}

static int
add(ctl_t *ctl)
{
    ctl_remarks_t remarks = {.path = ctl->args[2]};
    epp_idn_source_t source = {.tag = ctl->args[1],
                               .url = ctl_option(ctl, "url"),
                               .policy_url = ctl_option(ctl, "policy-url"),
                               .observer = {ctl_remark, &remarks}};
    int status = ctl_connect(ctl);

    if (status != CTL_DONE) {
        return status;
    }

    if ((source.file.data = ctl_read_file(ctl->args[2], MAX_TABLE, false, &source.file.len))
        == NULL) {
        return CTL_FAILED;
    }

    epp_idn_change_t change = change_of(ctl);

    status = conclude(ctl, &change, epp_admin_add_idn_table(ctl->admin, &change, &source));
    free((char *) source.file.data);

    return status;
}

static int
remove_or_index(ctl_t *ctl)
{
    int status = ctl_connect(ctl);

    if (status != CTL_DONE) {
        return status;
    }

    epp_idn_change_t change = change_of(ctl);

    return conclude(ctl, &change,
                    ctl->args[1] != NULL
                        ? epp_admin_remove_idn_table(ctl->admin, &change, ctl->args[1])
                        : epp_admin_index_idns(ctl->admin, &change));
}

static json_t *
row_of(const Epp__Zone *zone, const Epp__IdnTable *table)
{
    return json_pack("{ss ss ss sI so ss ss}", "zone", zone->name, "tag", table->tag, "state",
                     table == zone->idn_pending ? "pending" : "in force", "code_points",
                     (json_int_t) table->size, "added_at", ctl_json_time(table->added_at), "url",
                     table->url, "policy_url", table->policy_url);
}

static epp_result_t
list(epp_txn_t *txn, void *data)
{
    const Epp__Config *config = epp_config_record(txn);
    const Epp__Zone *only = NULL;
    ctl_t *ctl = data;

    EPP_TRY(ctl->args[0] != NULL ? epp_zone_get(txn, ctl->args[0], &only) : EPP_OK);

    json_t *rows = json_array();

    for (size_t i = 0; i < config->n_zones; i++) {
        const Epp__Zone *zone = config->zones[i];

        for (size_t j = 0; j <= zone->n_idn_tables && (only == NULL || only == zone); j++) {
            const Epp__IdnTable *table =
                j < zone->n_idn_tables ? zone->idn_tables[j] : zone->idn_pending;

            if (table != NULL) {
                json_array_append_new(rows, row_of(zone, table));
            }
        }
    }

    return ctl_result(ctl, rows);
}

/* clang-format off */
const ctl_verb_t ctl_idn_verbs[] = {
    {"idn add", "ZONE TAG FILE", "Give a zone an IDN table, or replace the one with that tag.\n"
                                 "It indexes the zone's domains, and lists those that collide or do not fit.",
     3, 3, CTL_OPTIONS({"url", "URL", "where the table is published, for escrow"},
                       {"policy-url", "URL", "where its policy is published, for escrow"}),
     .run = add},
    {"idn list", "[ZONE]", "List the IDN tables.",
     0, 1, .transact = list},
    {"idn remove", "ZONE TAG", "Take an IDN table from a zone. Its domains stay.",
     2, 2, .run = remove_or_index},
    {"idn index", "ZONE", "Index a zone's domains again, and list those that collide or do not fit.",
     1, 1, .run = remove_or_index},
    {.words = NULL},
};
/* clang-format on */
