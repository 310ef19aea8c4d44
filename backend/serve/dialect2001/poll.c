/* <poll> (section 2.9.2.3): the registrar's one queue, of which this dialect shows the texts. */

#include "registry/registrar/queue.h"

#include <inttypes.h>

#include "serve/dialect2001/dialect.h"

static void
render_count(epp_command_t *cmd, int64_t length)
{
    epp_xml_leaf_with(&cmd->queue, "msgQ", "count", epp_format(cmd->txn->pool, "%" PRId64, length),
                      "");
}

static epp_result_t
request(epp_command_t *cmd, int64_t length)
{
    epp_message_t *message;
    int64_t id;

    EPP_TRY(epp_queue_head(cmd->txn, &id, &message));

    if (message == NULL) {
        return EPP_NO_MESSAGES;
    }

    epp_xml_leaf_with(&cmd->values, "msg", "id", epp_format(cmd->txn->pool, "%" PRId64, id),
                      message->text);
    render_count(cmd, length);

    return EPP_ACK_TO_DEQUEUE;
}

static epp_result_t
acknowledge(epp_command_t *cmd, int64_t length)
{
    const char *id = epp_attribute(cmd->txn, cmd->verb_element, "msgID");

    if (*id == '\0') {
        return epp_refuse_element(cmd, EPP_PARAMETER_MISSING, cmd->verb_element,
                                  "op=\"ack\" needs a msgID");
    }

    EPP_TRY(epp_queue_acknowledge(cmd->txn, id));
    render_count(cmd, length > 0 ? length - 1 : 0);

    return EPP_OK;
}

epp_result_t
epp_2001_poll(epp_command_t *cmd)
{
    int64_t length;

    EPP_TRY(epp_queue_length(cmd->txn, cmd->txn->client->id, &length));

    return epp_streq(epp_attribute(cmd->txn, cmd->verb_element, "op"), "ack")
               ? acknowledge(cmd, length)
               : request(cmd, length);
}
