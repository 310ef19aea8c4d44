/* What stands in the way of a launch, or is overdue in it. */

#include "core/calendar.h"
#include "extensions/launch/launch.h"
#include "operate/launch/lordn.h"

typedef struct {
    epp_arena_t arena;
    epp_names_t warnings;
    bool is_on;
    int64_t now;
} checkup_t;

#define warn(checkup, ...) \
    EPP_PUSH(&(checkup)->arena, &(checkup)->warnings, names, \
             epp_format(&(checkup)->arena, __VA_ARGS__))

static void
check_file(checkup_t *checkup, const epp_tmch_file_t *file)
{
    char time[EPP_TIME_SIZE];

    if (!file->loaded) {
        warn(checkup, "a phase needs the clearinghouse's %s; run \"eppctl tmch load %s FILE\"",
             file->name, file->name);

    } else if (file->stale_at != 0 && file->stale_at < checkup->now) {
        warn(checkup, "the clearinghouse's %s has been stale since %s; load a new one", file->name,
             epp_time_format(file->stale_at, time));
    }
}

static epp_result_t
check_config(epp_txn_t *txn, void *data)
{
    checkup_t *checkup = data;
    epp_tmch_file_t files[EPP_TMCH_FILES];

    checkup->warnings.n_names = 0;
    checkup->is_on = txn->config->policy.launch;
    checkup->now = txn->now;

    for (size_t i = 0; i < txn->config->n_zones; i++) {
        if (!checkup->is_on && *txn->config->zones[i].policy.phases != '\0') {
            warn(checkup, "the phases of %s have no effect without \"eppctl set launch=on\"",
                 txn->config->zones[i].name);
        }
    }

    epp_tmch_describe(txn, files);

    for (size_t i = 0; i < EPP_TMCH_FILES; i++) {
        if (files[i].needed) {
            check_file(checkup, &files[i]);
        }
    }

    return EPP_OK;
}

/* RFC 9361 5.2.3.3: the clearinghouse must have each within 26 hours. */
static epp_result_t
check_backlog(epp_admin_t *admin, checkup_t *checkup)
{
    const Epp__Allocation *const *allocations;
    size_t n, late = 0;

    EPP_TRY(epp_backlog_find(admin, &(epp_backlog_t){.arena = &checkup->arena}, &allocations, &n));

    while (late < n && allocations[late]->registered_at + EPP_DAY < checkup->now) {
        late++;
    }

    if (late > 0) {
        warn(checkup,
             "allocations that are over a day old and not confirmed: %zu, such as %s (%s); see "
             "\"eppctl tmch lordn\"",
             late, allocations[0]->name, allocations[0]->list);
    }

    return EPP_OK;
}

epp_result_t
epp_admin_examine_launch(epp_admin_t *admin, epp_launch_finding_pt report, void *data)
{
    checkup_t checkup = {0};
    epp_result_t result = epp_admin_query(admin, check_config, &checkup);

    if (epp_succeeded(result) && checkup.is_on) {
        result = check_backlog(admin, &checkup);
    }

    for (size_t i = 0; i < checkup.warnings.n_names; i++) {
        report(EPP_FINDING_WARNING, checkup.warnings.names[i], data);
    }

    if (epp_succeeded(result) && checkup.is_on && checkup.warnings.n_names == 0) {
        report(EPP_FINDING_OK, "the clearinghouse's files are fresh where a phase needs them",
               data);
    }

    epp_arena_free(&checkup.arena);

    return result;
}
