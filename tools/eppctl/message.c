/* eppctl message. */

#include "ctl.h"

static epp_result_t
tell_one(epp_txn_t *txn, void *data)
{
    const ctl_t *ctl = data;

    return epp_registrar_tell(txn, ctl->args[0], ctl->args[1]);
}

static epp_result_t
tell_all(epp_txn_t *txn, void *data)
{
    return epp_registrar_tell(txn, NULL, ((ctl_t *) data)->args[0]);
}

static void
add_message(int64_t id, const Epp__Message *message, void *data)
{
    ctl_row(data,
            json_pack("{so so so}", "id", json_sprintf("%lld", (long long) id), "queued_at",
                      ctl_json_time(message->queued_at), "text", ctl_json_text(message->text)));
}

static int
list(ctl_t *ctl)
{
    int status = ctl_connect(ctl);

    if (status == CTL_DONE) {
        status =
            ctl_status(ctl, epp_admin_each_message(ctl->admin, ctl->args[0], add_message, ctl));
    }

    if (status == CTL_DONE) {
        ctl_rows_end(ctl);
    }

    return status;
}

/* clang-format off */
const ctl_verb_t ctl_message_verbs[] = {
    {"message send", "ID TEXT", "Put a message in a registrar's queue.",
     2, 2, .transact = tell_one},
    {"message broadcast", "TEXT", "Put a message in every registrar's queue.",
     1, 1, .transact = tell_all},
    {"message list", "ID", "List what waits in a registrar's queue, the oldest first.",
     1, 1, .run = list},
    {.words = NULL},
};
/* clang-format on */
