/* eppctl zone. */

#include "ctl.h"

static epp_result_t
add(epp_txn_t *txn, void *data)
{
    const ctl_t *ctl = data;

    return epp_zone_add(txn, ctl->args[0], ctl->args + 1);
}

static int
add_with_hosts(ctl_t *ctl)
{
    int status = ctl_transact(ctl, add);

    return status == CTL_DONE ? ctl_follow_up(ctl, "the zone is added") : status;
}

static int
remove_zone(ctl_t *ctl)
{
    int status = ctl_connect(ctl);

    if (status == CTL_DONE) {
        epp_result_t result = epp_admin_remove_zone(ctl->admin, ctl->args[0], ctl_progress);

        ctl_progress_end();
        status = ctl_status(ctl, result);
    }

    return status == CTL_DONE ? ctl_follow_up(ctl, "the zone is removed") : status;
}

static epp_result_t
set(epp_txn_t *txn, void *data)
{
    const ctl_t *ctl = data;

    return epp_zone_set(txn, ctl->args[0], ctl->args + 1);
}

static epp_result_t
show(epp_txn_t *txn, void *data)
{
    ctl_t *ctl = data;
    const Epp__Zone *zone;

    EPP_TRY(epp_zone_get(txn, ctl->args[0], &zone));

    return ctl_result(ctl, json_pack("{ss so}", "name", zone->name, "settings",
                                     ctl_json_settings(EPP_SCOPE_ZONE, zone->settings)));
}

static epp_result_t
list(epp_txn_t *txn, void *data)
{
    const Epp__Config *config = epp_config_record(txn);
    json_t *rows = json_array();

    for (size_t i = 0; i < config->n_zones; i++) {
        const Epp__Settings *settings = config->zones[i]->settings;
        json_t *words = json_array();

        for (size_t j = 0; settings != NULL && j < settings->n_items; j++) {
            json_array_append_new(
                words, json_sprintf("%s=%s", settings->items[j]->key, settings->items[j]->value));
        }

        json_array_append_new(
            rows, json_pack("{ss so}", "name", config->zones[i]->name, "settings", words));
    }

    return ctl_result(data, rows);
}

/* clang-format off */
const ctl_verb_t ctl_zone_verbs[] = {
    {"zone add", "NAME [KEY=VALUE...]", "Serve a zone.",
     1, CTL_MANY, .settings = CTL_SCOPE(EPP_SCOPE_ZONE), .run = add_with_hosts},
    {"zone set", "NAME KEY=VALUE...", "Change a zone's rules and prices.",
     2, CTL_MANY, .settings = CTL_SCOPE(EPP_SCOPE_ZONE), .transact = set},
    {"zone remove", "NAME", "Stop serving a zone that has no domains.",
     1, 1, .run = remove_zone},
    {"zone show", "NAME", "Show a zone's rules and prices.",
     1, 1, .transact = show},
    {"zone list", "", "List the zones, with the settings that were changed.",
     .transact = list},
    {.words = NULL},
};
/* clang-format on */
