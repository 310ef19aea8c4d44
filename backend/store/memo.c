/* What a process remembers between transactions, and when it forgets. */

#include "store/memo.h"

#include "store/exchange.h"

#define MAX_TEXTS 65536 /* some 8 MB; then it starts again */

/* A release of format 1 changes texts and leaves the stamp. */
static bool
is_kept(const epp_txn_t *txn)
{
    return txn->config->record->format >= 2;
}

static void
forget(epp_memo_t *memo)
{
    epp_arena_free(&memo->arena);
    memo->arena = (epp_arena_t){0};
    memo->texts = (epp_map_t){.arena = &memo->arena};
}

/* The memo of the snapshot in hand; NULL if this run has none. */
static epp_memo_t *
current(epp_txn_t *txn)
{
    epp_memo_t *memo = &txn->repository->memo;
    epp_record_slot_t *slot = epp_map_get(&txn->records, EPP_KEY_MEMO);

    if (slot == NULL || slot->read.wanted != txn->generation || !slot->read.in_hand
        || slot->written) {
        return NULL;
    }

    uint64_t stamp = epp_stamp_of(slot->fetched);

    /* A load brings other texts and no stamp, but always another version. */
    if (memo->stamp != stamp || memo->version != txn->config->version) {
        forget(memo);
        memo->stamp = stamp;
        memo->version = txn->config->version;
    }

    slot->read.relied = txn->generation;

    return memo;
}

void
epp_memo_want(epp_txn_t *txn)
{
    if (is_kept(txn)) {
        epp_txn_want(txn, EPP_KEY_MEMO);
    }
}

const char *
epp_memo_recall(epp_txn_t *txn, const char *id)
{
    const epp_memo_t *memo = current(txn);
    const char *text = memo != NULL ? epp_map_get(&memo->texts, id) : NULL;

    return text != NULL ? epp_strdup(txn->pool, text) : NULL;
}

void
epp_memo_learn(epp_txn_t *txn, const char *id, const char *text, const char *key)
{
    epp_memo_t *memo = current(txn);

    if (memo == NULL || epp_record_slot(txn, key)->written
        || epp_map_get(&memo->texts, id) != NULL) {
        return;
    }

    if (memo->texts.n == MAX_TEXTS) {
        forget(memo);
    }

    memo->arena.escape = txn->pool->escape;
    epp_map_add(&memo->texts, epp_strdup(&memo->arena, id), epp_strdup(&memo->arena, text));
}

void
epp_memo_outdate(epp_txn_t *txn)
{
    if (is_kept(txn)) {
        epp_txn_put(txn, EPP_KEY_MEMO, epp_new(txn, text));
    }
}
