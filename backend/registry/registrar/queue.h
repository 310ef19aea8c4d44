/* A registrar's queue of service messages (RFC 5730 2.9.2.3). */

#ifndef EPP_QUEUE_H
#define EPP_QUEUE_H

#include "protocol/command.h"

epp_message_t *epp_message_new(epp_txn_t *txn, int64_t when, const char *text);
/* Adds the one element that "xml" holds, for <resData> or for <extension>. */
void epp_message_attach(epp_txn_t *txn, epp_message_t *message, const char *uri, epp_xml_t *xml,
                        bool extension);
void epp_message_send(epp_txn_t *txn, const char *registrar, const epp_message_t *message);

epp_result_t epp_queue_length(epp_txn_t *txn, const char *registrar, int64_t *length);
/* Takes apart an entry of that registrar's queue. */
epp_result_t epp_queue_entry(epp_txn_t *txn, const char *registrar, epp_bytes_t entry, int64_t *id,
                             epp_message_t **message);
/* The client's oldest message, or NULL. */
epp_result_t epp_queue_head(epp_txn_t *txn, int64_t *id, epp_message_t **message);
/* 2303 unless the client has a message with that id. */
epp_result_t epp_queue_acknowledge(epp_txn_t *txn, const char *id);

#endif
