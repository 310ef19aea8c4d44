/* eppctl pool, and the tree of networks. */

#include "ctl.h"

static epp_result_t
add_pool(epp_txn_t *txn, void *data)
{
    const ctl_t *ctl = data;

    return epp_pool_add(txn, ctl->args[0]);
}

static epp_result_t
remove_pool(epp_txn_t *txn, void *data)
{
    const ctl_t *ctl = data;

    return epp_pool_remove(txn, ctl->args[0]);
}

static epp_result_t
list_pools(epp_txn_t *txn, void *data)
{
    const Epp__Config *config = epp_config_record(txn);
    json_t *rows = json_array();

    for (size_t i = 0; i < config->n_pools; i++) {
        json_array_append_new(rows, json_pack("{ss}", "range", config->pools[i]));
    }

    return ctl_result(data, rows);
}

/* For people, a share that is not quite nothing or all never looks as if it were. */
static json_t *
percentage(const epp_branch_t *branch)
{
    if (strcmp(branch->type, "pool") != 0 && strcmp(branch->type, "allocation") != 0) {
        return json_null();
    }

    if (branch->used > 0 && branch->used < 0.001) {
        return json_string("<0.1%");
    }

    return branch->used > 0.999 && branch->used < 1 ? json_string(">99.9%")
                                                    : json_sprintf("%.1f%%", 100 * branch->used);
}

static void
show_branch(const epp_branch_t *branch, void *data)
{
    bool plain = ctl_is_for_people(data);
    json_t *row =
        json_pack("{so ss sI so so so ss}", "range",
                  json_sprintf("%*s%s", plain ? 2 * (int) branch->level : 0, "", branch->range),
                  "type", branch->type, "children", (json_int_t) branch->children, "used",
                  plain ? percentage(branch) : json_real(branch->used), "organization",
                  ctl_json_text(branch->organization), "sponsor", ctl_json_text(branch->sponsor),
                  "roid", branch->roid);

    if (!plain) {
        json_object_set_new(row, "level", json_integer(branch->level));
    }

    ctl_row(data, row);
}

static int
tree(ctl_t *ctl)
{
    int status = ctl_connect(ctl);

    if (status != CTL_DONE) {
        return status;
    }

    status = ctl_status(ctl, epp_admin_network_tree(ctl->admin, ctl->args[0], show_branch, ctl));

    if (status == CTL_DONE && ctl->args[0] != NULL && ctl->n_rows == 0) {
        return ctl_fail("%s lies in no pool; \"eppctl pool list\" shows them", ctl->args[0]);
    }

    if (status == CTL_DONE) {
        ctl_rows_end(ctl);
    }

    return status;
}

/* clang-format off */
const ctl_verb_t ctl_network_verbs[] = {
    {"pool add", "RANGE", "Open addresses to networks, as in 10.0.0.0/8 or 10.0.0.0-10.2.255.255.",
     1, 1, .transact = add_pool},
    {"pool remove", "RANGE", "Close a pool that holds no network.",
     1, 1, .transact = remove_pool},
    {"pool list", "", "List the address pools.",
     .transact = list_pools},
    {"network tree", "[RANGE]", "Show the networks in their pools, and how full each allocation is.",
     0, 1, .run = tree},
    {.words = NULL},
};
/* clang-format on */
