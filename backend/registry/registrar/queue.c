/* Message queues: sorted sets whose members start with a serial number, which is their id. */

#include <inttypes.h>

#include "core/text.h"
#include "registry/registrar/queue.h"

epp_message_t *
epp_message_new(epp_txn_t *txn, int64_t when, const char *text)
{
    epp_message_t *message = epp_new(txn, message);

    message->queued_at = when;
    message->text = text;

    return message;
}

void
epp_message_attach(epp_txn_t *txn, epp_message_t *message, const char *uri, epp_xml_t *xml,
                   bool extension)
{
    Epp__Fragment *fragment = epp_new(txn, fragment);

    fragment->uri = uri;
    fragment->xml = epp_buffer_text(&xml->out);
    fragment->extension = extension;
    EPP_PUSH(txn->pool, message, fragments, fragment);
}

void
epp_message_send(epp_txn_t *txn, const char *registrar, const epp_message_t *message)
{
    epp_txn_enqueue(txn, epp_key(txn, EPP_KEY_QUEUE, registrar), message);
}

epp_result_t
epp_queue_length(epp_txn_t *txn, const char *registrar, int64_t *length)
{
    return epp_txn_query_number(txn, EPP_PEEK,
                                EPP_ARGS("ZCARD", epp_key(txn, EPP_KEY_QUEUE, registrar)), length);
}

epp_result_t
epp_queue_entry(epp_txn_t *txn, const char *registrar, epp_bytes_t entry, int64_t *id,
                epp_message_t **message)
{
    *message = NULL;

    if (entry.len >= EPP_SERIAL_DIGITS && epp_digits_parse(entry.data, EPP_SERIAL_DIGITS, id)) {
        *message = epp_record_unpack(
            txn->pool, EPP_TYPE(message),
            (epp_bytes_t){entry.data + EPP_SERIAL_DIGITS, entry.len - EPP_SERIAL_DIGITS});
    }

    return *message != NULL ? EPP_OK : epp_fault(txn, "the queue of %s is damaged", registrar);
}

epp_result_t
epp_queue_head(epp_txn_t *txn, int64_t *id, epp_message_t **message)
{
    epp_items_t head;

    *message = NULL;
    EPP_TRY(epp_txn_query(
        txn, EPP_PEEK, EPP_ARGS("ZRANGE", epp_key(txn, EPP_KEY_QUEUE, txn->client->id), "0", "0"),
        &head));

    return head.n > 0 ? epp_queue_entry(txn, txn->client->id, head.items[0], id, message) : EPP_OK;
}

epp_result_t
epp_queue_acknowledge(epp_txn_t *txn, const char *id)
{
    const char *queue = epp_key(txn, EPP_KEY_QUEUE, txn->client->id);
    epp_items_t found = {0};
    int64_t serial;

    if (epp_digits_parse(id, strlen(id), &serial) && strlen(id) <= EPP_SERIAL_DIGITS) {
        const char *from = epp_format(txn->pool, "[%0*" PRId64, EPP_SERIAL_DIGITS, serial);
        const char *to = epp_format(txn->pool, "(%0*" PRId64, EPP_SERIAL_DIGITS, serial + 1);

        EPP_TRY(epp_txn_query(txn, EPP_RELY,
                              EPP_ARGS("ZRANGEBYLEX", queue, from, to, "LIMIT", "0", "1"), &found));
    }

    if (found.n == 0) {
        return epp_refuse(txn, EPP_OBJECT_MISSING, "poll", id,
                          "Your queue has no message with this msgID");
    }

    epp_txn_write_bytes(txn, EPP_ARGS("ZREM", queue), found.items[0]);
    epp_txn_journal(txn, "ack", "message", id);

    return EPP_OK;
}
