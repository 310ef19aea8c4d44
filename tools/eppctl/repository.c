/* eppctl init, set, show, migrate and clock. */

#include <unistd.h>

#include "ctl.h"

static int
init(ctl_t *ctl)
{
    const char *secret_file = ctl_option(ctl, "secret-file");
    bool makes_key = secret_file != NULL && access(secret_file, F_OK) != 0;
    char error[EPP_ERROR_SIZE];

    if (makes_key && !epp_keyring_generate(secret_file, error)) {
        return ctl_fail("%s", error);
    }

    int status = ctl_connect(ctl);
    epp_result_t result =
        status == CTL_DONE
            ? epp_admin_init(ctl->admin, ctl_option(ctl, "sandbox") != NULL, ctl->args)
            : EPP_COMMAND_FAILED;

    if (makes_key && result == EPP_OK) {
        fprintf(ctl_option(ctl, "json") != NULL ? stderr : stdout,
                "Made the key file %s. Keep a copy: without it the repository cannot be opened.\n",
                secret_file);
    } else if (makes_key && result != EPP_FATE_UNKNOWN) {
        unlink(secret_file);
    }

    return status == CTL_DONE ? ctl_status(ctl, result) : status;
}

static epp_result_t
set(epp_txn_t *txn, void *data)
{
    return epp_repository_set(txn, ((ctl_t *) data)->args);
}

int
ctl_follow_up(ctl_t *ctl, const char *what_is_done)
{
    epp_result_t result = epp_admin_adopt_hosts(ctl->admin, ctl_progress);

    ctl_progress_end();

    return epp_succeeded(result) ? CTL_DONE
                                 : ctl_fail("%s, but \"eppctl migrate\" must finish the work: %s",
                                            what_is_done, epp_admin_error(ctl->admin));
}

static int
set_and_follow_up(ctl_t *ctl)
{
    int status = ctl_transact(ctl, set);

    return status == CTL_DONE ? ctl_follow_up(ctl, "the setting is changed") : status;
}

static epp_result_t
show(epp_txn_t *txn, void *data)
{
    const Epp__Config *config = epp_config_record(txn);

    return ctl_result(data,
                      json_pack("{ss si sb so so}", "repository", ctl_option(data, "repository"),
                                "format", (int) config->format, "sandbox", config->sandbox, "now",
                                ctl_json_time(epp_txn_now(txn)), "settings",
                                ctl_json_settings(EPP_SCOPE_REPOSITORY, config->settings)));
}

static int
migrate(ctl_t *ctl)
{
    int status = ctl_connect(ctl);
    size_t objects = 0;

    if (status == CTL_DONE) {
        status = ctl_status(ctl, epp_admin_migrate(ctl->admin, ctl_progress, &objects));
        ctl_progress_end();
    }

    if (status == CTL_DONE) {
        ctl_show(ctl, json_pack("{sI}", "objects", (json_int_t) objects));
    }

    return status;
}

static epp_result_t
show_clock(epp_txn_t *txn, void *data)
{
    return ctl_result(data, json_pack("{so}", "now", ctl_json_time(epp_txn_now(txn))));
}

static int
advance_clock(ctl_t *ctl)
{
    int status = ctl_connect(ctl);

    if (status == CTL_DONE) {
        status = ctl_status(ctl, epp_admin_advance_clock(ctl->admin, ctl->args[0], ctl_progress));
        ctl_progress_end();
    }

    return status == CTL_DONE ? ctl_transact(ctl, show_clock) : status;
}

/* clang-format off */
const ctl_verb_t ctl_repository_verbs[] = {
    {"init", "[KEY=VALUE...]", "Make a repository, and its key file if that is missing.",
     0, CTL_MANY, CTL_OPTIONS({"sandbox", NULL, "let its clock be moved"}),
     CTL_SCOPE(EPP_SCOPE_REPOSITORY), .run = init},
    {"set", "KEY=VALUE...", "Change the repository's settings.",
     1, CTL_MANY, .settings = CTL_SCOPE(EPP_SCOPE_REPOSITORY), .run = set_and_follow_up},
    {"show", "", "Show the repository's settings.",
     .transact = show},
    {"migrate", "", "Bring an older repository to this release's format, while it serves.\n"
                    "Upgrade every node first: an older release refuses the repository from then on.",
     .run = migrate},
    {"clock show", "", "Show the repository's time.",
     .transact = show_clock},
    {"clock advance", "DURATION", "Move a sandbox's clock, as by 31d, and do what falls due.",
     1, 1, .run = advance_clock},
    {.words = NULL},
};
/* clang-format on */
