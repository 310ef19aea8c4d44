/* eppctl doctor. */

#include "ctl.h"

static bool
report(ctl_t *ctl, const char *check, epp_severity_t severity, const char *text)
{
    static const char *const statuses[] = {"ok", "unknown", "warning", "error"};

    ctl_row(ctl, json_pack("{ss ss so}", "check", check, "status", statuses[severity], "detail",
                           ctl_json_text(text)));

    return severity != EPP_FINDING_ERROR;
}

/* Any transaction begins by opening the repository with the key file. */
static epp_result_t
do_nothing(epp_txn_t *txn, void *data)
{
    (void) txn;
    (void) data;

    return EPP_OK;
}

static int
doctor(ctl_t *ctl)
{
    int status = ctl_connect(ctl);

    if (status != CTL_DONE) {
        return status;
    }

    const char *address;
    const epp_probe_t *probe = epp_admin_probe(ctl->admin, &address);
    bool fit = report(ctl, "redis", EPP_FINDING_OK, address);

    for (size_t i = 0; i < probe->n_findings; i++) {
        const epp_finding_t *finding = &probe->findings[i];

        fit &= report(ctl, finding->check, finding->severity, finding->text);
    }

    if (epp_succeeded(epp_admin_run(ctl->admin, do_nothing, NULL))) {
        report(ctl, "repository", EPP_FINDING_OK, "the key file opens it");
    } else {
        fit &= report(ctl, "repository", EPP_FINDING_ERROR, epp_admin_error(ctl->admin));
    }

    ctl_rows_end(ctl);

    return fit ? CTL_DONE : CTL_FAILED;
}

/* clang-format off */
const ctl_verb_t ctl_doctor_verbs[] = {
    {"doctor", "", "Check that Redis is fit to hold the repository, and that the key file opens it.",
     .run = doctor},
    {.words = NULL},
};
/* clang-format on */
