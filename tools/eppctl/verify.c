/* eppctl verify. */

#include "ctl.h"

static void
report(const char *key, const char *problem, void *ctl)
{
    ctl_progress_end();
    ctl_row(ctl,
            json_pack("{so so}", "key", ctl_json_text(key), "problem", ctl_json_text(problem)));
}

static int
verify(ctl_t *ctl)
{
    epp_verifier_t verifier = {.report = report, .data = ctl, .progress = ctl_progress};
    int status = ctl_connect(ctl);

    if (status != CTL_DONE) {
        return status;
    }

    epp_result_t result = epp_admin_verify(ctl->admin, &verifier);

    ctl_progress_end();

    if (epp_succeeded(result) || verifier.problems > 0) {
        ctl_rows_end(ctl);
        fflush(stdout);
    }

    if (!epp_succeeded(result)) {
        return ctl_status(ctl, result);
    }

    if (verifier.unsettled > 0) {
        ctl_fail("counts that kept changing, and were not judged: %zu", verifier.unsettled);
    }

    if (verifier.problems > 0) {
        return ctl_fail("%zu problem%s in %zu records", verifier.problems,
                        verifier.problems > 1 ? "s" : "", verifier.records);
    }

    if (ctl_is_for_people(ctl)) {
        printf("No problems in %zu records.\n", verifier.records);
    }

    return CTL_DONE;
}

const ctl_verb_t ctl_verify_verbs[] = {
    {"verify", "", "Check references, indexes, queues and ledgers against the records.",
     .run = verify},
    {.words = NULL},
};
