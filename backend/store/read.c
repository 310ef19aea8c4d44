/* What a handler reads: noted in one run, fetched, and in hand in the next. */

#include <stdlib.h>

#include "store/exchange.h"

epp_record_slot_t *
epp_record_slot(epp_txn_t *txn, const char *key)
{
    epp_record_slot_t *slot = epp_map_get(&txn->records, key);

    if (slot == NULL) {
        slot = epp_calloc(txn->lasting, sizeof(*slot));
        epp_map_add(&txn->records, epp_strdup(txn->lasting, key), slot);
    }

    if (slot->generation != txn->generation) {
        slot->generation = txn->generation;
        slot->current = slot->read.in_hand ? slot->fetched : (epp_bytes_t){NULL, 0};
        slot->record = NULL;
        slot->written = false;
    }

    return slot;
}

uint64_t
epp_stamp_of(epp_bytes_t value)
{
    uint64_t stamp = 0;

    if (value.data != NULL && value.len >= EPP_STAMP_SIZE) {
        memcpy(&stamp, value.data, EPP_STAMP_SIZE);
    }

    return stamp;
}

static void *
unpack_current(epp_txn_t *txn, const epp_record_slot_t *slot, epp_record_type_t type)
{
    epp_bytes_t value = slot->current;

    if (value.data == NULL || value.len < EPP_STAMP_SIZE) {
        return NULL;
    }

    return epp_record_unpack(
        txn->pool, type, (epp_bytes_t){value.data + EPP_STAMP_SIZE, value.len - EPP_STAMP_SIZE});
}

void
epp_txn_want(epp_txn_t *txn, const char *key)
{
    epp_record_slot(txn, key)->read.wanted = txn->generation;
}

epp_result_t
epp_txn_get(epp_txn_t *txn, const char *key, epp_record_type_t type, void *record)
{
    epp_record_slot_t *slot = epp_record_slot(txn, key);

    if (!slot->written) {
        slot->read.wanted = txn->generation;

        if (!slot->read.in_hand) {
            return EPP_AGAIN;
        }

        slot->read.relied = txn->generation;
    }

    if (slot->record == NULL && slot->current.data != NULL
        && (slot->record = unpack_current(txn, slot, type)) == NULL) {
        return epp_fault(txn, "the record \"%s\" is damaged", key);
    }

    memcpy(record, &slot->record, sizeof(slot->record));

    return EPP_OK;
}

void *
epp_txn_stored(epp_txn_t *txn, const char *key, epp_record_type_t type)
{
    return unpack_current(txn, epp_record_slot(txn, key), type);
}

static epp_query_slot_t *
query_slot(epp_txn_t *txn, const char *const *args)
{
    epp_buffer_t name = {.arena = txn->pool};
    size_t n = 0;

    for (; args[n] != NULL; n++) {
        epp_buffer_add_text(&name, args[n]);
        epp_buffer_add(&name, "\x1f", 1); /* which XML cannot carry */
    }

    epp_query_slot_t *slot = epp_map_get(&txn->queries, epp_buffer_text(&name));

    if (slot == NULL) {
        slot = epp_calloc(txn->lasting, sizeof(*slot));
        slot->args = epp_calloc(txn->lasting, (n + 1) * sizeof(*slot->args));

        for (size_t i = 0; i < n; i++) {
            slot->args[i] = epp_strdup(txn->lasting, args[i]);
        }

        epp_map_add(&txn->queries, epp_strdup(txn->lasting, name.data), slot);
    }

    return slot;
}

epp_result_t
epp_txn_query(epp_txn_t *txn, epp_reliance_t reliance, const char *const *args, epp_items_t *reply)
{
    epp_query_slot_t *slot = query_slot(txn, args);

    slot->read.wanted = txn->generation;

    if (!slot->read.in_hand) {
        return EPP_AGAIN;
    }

    if (slot->damaged) {
        return epp_fault(txn, "the key \"%s\" is damaged: it has the wrong type", args[1]);
    }

    if (reliance == EPP_RELY) {
        slot->read.relied = txn->generation;
    }

    *reply = slot->reply;

    return EPP_OK;
}

epp_result_t
epp_txn_query_number(epp_txn_t *txn, epp_reliance_t reliance, const char *const *args,
                     int64_t *number)
{
    epp_items_t reply;

    EPP_TRY(epp_txn_query(txn, reliance, args, &reply));
    *number = reply.n > 0 ? strtoll(reply.items[0].data, NULL, 10) : 0;

    return EPP_OK;
}
