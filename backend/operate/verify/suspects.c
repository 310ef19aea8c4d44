/*
 * Telling damage from change. A suspect is read again in one snapshot with the end of the journal,
 * and then so is each record that the journal names up to there. If it names none, the comparison
 * is exact. Otherwise it is repeated: damage stays the same, and the effect of a race does not.
 */

#include <inttypes.h>

#include "operate/verify/verify.h"

#define BATCH 200
#define ROUNDS 50

typedef struct {
    epp_audit_t *audit;
    epp_suspect_t *suspects[BATCH];
    size_t n;
    epp_position_t end;
    epp_map_t changed; /* the keys of records */
} trial_t;

static epp_result_t
fetch_suspects(epp_txn_t *txn, void *data)
{
    trial_t *trial = data;
    epp_result_t result = epp_stream_end(txn, EPP_KEY_JOURNAL, &trial->end);

    for (size_t i = 0; i < trial->n; i++) {
        EPP_GATHER(result, epp_tally_fetch(txn, trial->suspects[i]));
    }

    return result;
}

static epp_result_t
note_changes(epp_admin_t *admin, const char *id, const void *record, void *data)
{
    const Epp__JournalEntry *entry = record;
    epp_map_t *changed = data;

    (void) admin;
    (void) id;

    for (size_t i = 0; entry != NULL && i < entry->n_changes; i++) {
        const char *key =
            epp_format(changed->arena, "%s:%s", entry->changes[i]->kind, entry->changes[i]->name);

        if (epp_audit_is_record(key) && epp_map_get(changed, key) == NULL) {
            epp_map_add(changed, key, changed);
        }
    }

    return EPP_OK;
}

static epp_result_t
catch_up(trial_t *trial)
{
    epp_stream_t *journal = &trial->audit->journal;
    const char *keys[BATCH];
    size_t n = 0;

    *journal = (epp_stream_t){EPP_KEY_JOURNAL, EPP_TYPE(journal_entry), note_changes,
                              &trial->changed, journal->at};
    EPP_TRY(epp_stream_read(trial->audit->admin, journal, &trial->end));

    for (uint32_t i = 0; i < trial->changed.n; i++) {
        keys[n++] = trial->changed.items[i].key;

        if (n == BATCH || i + 1 == trial->changed.n) {
            EPP_TRY(epp_audit_reread(trial->audit, keys, n));
            n = 0;
        }
    }

    return EPP_OK;
}

static void
acquit(trial_t *trial, bool first_round)
{
    size_t kept = 0;

    for (size_t i = 0; i < trial->n; i++) {
        epp_suspect_t *suspect = trial->suspects[i];
        epp_weight_t excess = epp_tally_excess(suspect->tally, suspect->stored);

        suspect->wavers |=
            !first_round
            && (excess.count != suspect->excess.count || excess.score != suspect->excess.score);
        suspect->excess = excess;

        if (excess.count != 0 || excess.score != 0) {
            trial->suspects[kept++] = suspect;
        }
    }

    trial->n = kept;
}

static void
convict(epp_audit_t *audit, const epp_suspect_t *suspect)
{
    if (suspect->type == EPP_MARK_LINK) {
        epp_audit_report(
            audit, suspect->key, "it counts %" PRId64 " links of %s, and the records have %" PRId64,
            suspect->stored.count, suspect->member, suspect->stored.count - suspect->excess.count);
    } else if (suspect->excess.count < 0) {
        epp_audit_report(audit, suspect->key, "it lacks %s", suspect->member);
    } else if (suspect->excess.count > 0) {
        epp_audit_report(audit, suspect->key, "it has %s, which no record accounts for",
                         suspect->member);
    } else {
        epp_audit_report(audit, suspect->key,
                         "it has %s at %" PRId64 ", and the record says %" PRId64, suspect->member,
                         suspect->stored.score, suspect->stored.score - suspect->excess.score);
    }
}

static epp_result_t
look_again(trial_t *trial)
{
    epp_arena_reset(trial->changed.arena);
    trial->changed = (epp_map_t){.arena = trial->changed.arena};

    EPP_TRY(epp_admin_query(trial->audit->admin, fetch_suspects, trial));

    return catch_up(trial);
}

static epp_result_t
try_suspects(trial_t *trial)
{
    bool exact = false;

    for (int round = 0; round < ROUNDS && trial->n > 0 && !exact; round++) {
        EPP_TRY(look_again(trial));
        acquit(trial, round == 0);
        exact = trial->changed.n == 0;
    }

    for (size_t i = 0; i < trial->n; i++) {
        if (exact || !trial->suspects[i]->wavers) {
            convict(trial->audit, trial->suspects[i]);
        } else {
            trial->audit->verifier->unsettled++;
        }
    }

    trial->n = 0;

    return EPP_OK;
}

static size_t
n_suspects(const epp_audit_t *audit)
{
    return audit->suspects.len / sizeof(epp_suspect_t *);
}

static epp_result_t
try_all(trial_t *trial)
{
    epp_audit_t *audit = trial->audit;
    uint32_t n = audit->tallies.n; /* catching up adds more, for as long as others write */

    /* A mark that has gone from its record is not lacking. The others' names take a scan. */
    if (epp_tally_any_lacking(audit, n)) {
        EPP_TRY(look_again(trial));
    }

    if (epp_tally_any_lacking(audit, n)) {
        EPP_TRY(epp_audit_scan(audit, "records, read again", epp_audit_name_lacking));
    }

    for (size_t i = 0; i < n_suspects(audit); i++) {
        trial->suspects[trial->n++] = ((epp_suspect_t **) audit->suspects.data)[i];

        if (trial->n == BATCH || i + 1 == n_suspects(audit)) {
            EPP_TRY(try_suspects(trial));
        }
    }

    return EPP_OK;
}

epp_result_t
epp_audit_suspects(epp_audit_t *audit)
{
    epp_arena_t arena = {0};
    epp_result_t result = try_all(&(trial_t){.audit = audit, .changed.arena = &arena});

    epp_arena_free(&arena);

    return result;
}
