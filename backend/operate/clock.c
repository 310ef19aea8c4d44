/* The repository's clock, which a sandbox can move. */

#include <unistd.h>

#include "core/calendar.h"
#include "operate/configure.h"
#include "operate/link/admin.h"

#define STAND_BACK 20000 /* microseconds */

static epp_result_t
move_clock(epp_txn_t *txn, void *data)
{
    const char *duration = data;
    Epp__Config *config = epp_config_edit(txn);
    int64_t seconds;

    if (!config->sandbox) {
        return epp_refuse(
            txn, EPP_POLICY_ERROR, NULL, NULL,
            "Only the clock of a repository made with \"init --sandbox\" can be moved");
    }

    if (!epp_duration_parse(duration, &seconds)
        || config->clock_offset + seconds > EPP_MAX_CLOCK_OFFSET) {
        return epp_refuse(txn, EPP_VALUE_SYNTAX_ERROR, NULL, NULL,
                          "\"%s\" is not a duration such as 12h or 31d, of at most 100y", duration);
    }

    config->clock_offset += seconds;
    epp_txn_journal(txn, "advance", "clock", txn->repository->id)->detail = duration;

    return epp_config_save(txn, config);
}

epp_result_t
epp_admin_advance_clock(epp_admin_t *admin, const char *duration, epp_progress_pt progress)
{
    epp_due_t due;

    EPP_TRY(epp_admin_run(admin, move_clock, (void *) duration));

    /* Workers drain too. If they keep winning the slices, the work is being done all the same. */
    for (;;) {
        epp_result_t result = epp_admin_drive(admin, epp_due_begin(admin->repository, &due));
        bool outrun =
            epp_succeeded(result) ? due.outrun : admin->last != NULL && admin->last->contended;

        if (!outrun && (!epp_succeeded(result) || !due.more)) {
            return result;
        }

        if (progress != NULL) {
            progress("seconds left to catch up on", (size_t) due.lag);
        }

        if (outrun) {
            usleep(STAND_BACK);
        }
    }
}

int64_t
epp_txn_now(const epp_txn_t *txn)
{
    return txn->now;
}
