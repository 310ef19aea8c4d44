/* The <poll> command. */

#include <inttypes.h>

#include "registry/registrar/queue.h"
#include "registry/services.h"
#include "serve/std69/std69.h"

static void
open_queue(epp_command_t *cmd, int64_t length, const char *id)
{
    epp_xml_open(&cmd->queue, "msgQ");
    epp_xml_attribute(&cmd->queue, "count", epp_format(cmd->txn->pool, "%" PRId64, length));
    epp_xml_attribute(&cmd->queue, "id", id);
}

/* RFC 9038 section 6: what the session cannot read must not block its queue. */
static void
render_fragment(epp_command_t *cmd, const Epp__Fragment *fragment)
{
    if (epp_services_have(cmd->session->services, fragment->uri)) {
        epp_xml_include(fragment->extension ? &cmd->extensions : &cmd->data,
                        epp_bytes(fragment->xml));
    } else {
        epp_render_unhandled(cmd, fragment->uri, epp_bytes(fragment->xml));
    }
}

static epp_result_t
request(epp_command_t *cmd)
{
    epp_message_t *message;
    int64_t length, id;
    epp_result_t counted = epp_queue_length(cmd->txn, cmd->txn->client->id, &length);

    EPP_TRY(epp_queue_head(cmd->txn, &id, &message));
    EPP_TRY(counted);

    if (message == NULL) {
        return EPP_NO_MESSAGES;
    }

    open_queue(cmd, length, epp_format(cmd->txn->pool, "%" PRId64, id));
    epp_xml_time(&cmd->queue, "qDate", message->queued_at);
    epp_xml_leaf(&cmd->queue, "msg", message->text);
    epp_xml_close(&cmd->queue);

    for (size_t i = 0; i < message->n_fragments; i++) {
        render_fragment(cmd, message->fragments[i]);
    }

    return EPP_ACK_TO_DEQUEUE;
}

static epp_result_t
acknowledge(epp_command_t *cmd)
{
    const char *id = epp_attribute(cmd->txn, cmd->verb_element, "msgID");
    int64_t length;

    if (*id == '\0') {
        return epp_refuse_element(cmd, EPP_PARAMETER_MISSING, cmd->verb_element,
                                  "op=\"ack\" needs a msgID");
    }

    epp_result_t counted = epp_queue_length(cmd->txn, cmd->txn->client->id, &length);

    EPP_TRY(epp_queue_acknowledge(cmd->txn, id));
    EPP_TRY(counted);

    /* RFC 5730 2.6: there is no <msgQ> for an empty queue. */
    if (length > 1) {
        open_queue(cmd, length - 1, id);
        epp_xml_close(&cmd->queue);
    }

    return EPP_OK;
}

epp_result_t
epp_poll(epp_command_t *cmd)
{
    return epp_streq(epp_attribute(cmd->txn, cmd->verb_element, "op"), "ack") ? acknowledge(cmd)
                                                                              : request(cmd);
}
