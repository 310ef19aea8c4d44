/* What a handler writes: collected here, and applied by the commit or not at all. */

#include "store/exchange.h"

void
epp_txn_put(epp_txn_t *txn, const char *key, void *record)
{
    epp_record_slot_t *slot = epp_record_slot(txn, key);

    slot->record = record;
    slot->written = true;
    slot->current = (epp_bytes_t){NULL, 0};

    if (record != NULL) {
        slot->current = epp_record_pack(txn->pool, record, EPP_STAMP_SIZE);

        /* Random, since a counter could repeat after a delete or a fail-over. */
        epp_random(txn->repository, (char *) slot->current.data, EPP_STAMP_SIZE);
    }
}

epp_counter_t *
epp_txn_count(epp_txn_t *txn, const char *key, const char *field, int64_t delta)
{
    const char *name = epp_concat(txn->pool, key, epp_concat(txn->pool, "\x1f", field));
    epp_counter_t *counter = epp_map_get(&txn->run.counters, name);

    if (counter == NULL) {
        counter = epp_alloc(txn->pool, sizeof(*counter));
        *counter = (epp_counter_t){.key = key, .field = field};
        epp_map_add(&txn->run.counters, name, counter);
    }

    counter->delta += delta;

    return counter;
}

void
epp_txn_write(epp_txn_t *txn, const char *const *args)
{
    epp_part_command(txn, &txn->run.writes, args, NULL);
}

void
epp_txn_write_bytes(epp_txn_t *txn, const char *const *args, epp_bytes_t last)
{
    epp_part_command(txn, &txn->run.writes, args, &last);
}

void
epp_txn_write_transient(epp_txn_t *txn, const char *const *args)
{
    epp_txn_write(txn, args);
    txn->run.transient++;
}

void
epp_txn_append(epp_txn_t *txn, const char *stream, const void *record)
{
    epp_txn_write_bytes(txn, EPP_ARGS("XADD", stream, "*", EPP_STREAM_FIELD),
                        epp_record_pack(txn->pool, record, 0));
}

void
epp_txn_enqueue(epp_txn_t *txn, const char *queue, const void *record)
{
    epp_txn_write_bytes(txn, EPP_ARGS("ENQUEUE", queue), epp_record_pack(txn->pool, record, 0));
    epp_part_key(txn, &txn->run.writes, EPP_KEY_SERIAL);
}

void
epp_txn_expect_none(epp_txn_t *txn, const char *const *args)
{
    epp_part_command(txn, &txn->run.checks, args, NULL);
    epp_part_arg(&txn->run.checks, epp_bytes(""));
}

Epp__Change *
epp_txn_journal(epp_txn_t *txn, const char *action, const char *kind, const char *name)
{
    Epp__JournalEntry *entry = txn->run.journal;
    Epp__Change *change = epp_new(txn, change);

    if (entry == NULL) {
        entry = txn->run.journal = epp_new(txn, journal_entry);
        entry->committed_at = txn->now;
        entry->actor = txn->actor;
        entry->cltrid = txn->cltrid;
        entry->svtrid = txn->svtrid;
    }

    change->action = action;
    change->kind = kind;
    change->name = name;
    EPP_PUSH(txn->pool, entry, changes, change);

    return change;
}
