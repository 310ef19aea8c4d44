/* For each mark, how much of it the records ask for and how much is stored. */

#include <stdlib.h>
#include <sys/param.h>

#include "operate/verify/verify.h"

#define SCAN_FORMAT "ZSCAN %s%s %s COUNT 1000"
#define MAX_NAME 1024

typedef struct {
    uint64_t hash;
    uint32_t *marks; /* how many, and then the number of each one's tally */
} owner_t;

static const epp_mark_type_t types[] = {EPP_MARK_LINK, EPP_MARK_SORTED, EPP_MARK_LISTED};

/* "links:" for "links:contact:abc", and "due" for itself. */
static const char *
index_of(const char *key, char *index)
{
    size_t len = strnlen(key, MIN(strcspn(key, ":") + 1, MAX_NAME - 1));

    index[len] = '\0';

    return memcpy(index, key, len);
}

static void
learn_index(epp_audit_t *audit, const char *key, epp_mark_type_t type)
{
    char index[MAX_NAME];

    if (epp_map_get(&audit->indexes, index_of(key, index)) == NULL) {
        epp_map_add(&audit->indexes, epp_strdup(&audit->arena, index), (void *) &types[type]);
    }
}

/*
 * Any other index is known by the first mark in it. These are checked even if they should be empty.
 */
void
epp_tally_begin(epp_audit_t *audit)
{
    uint64_t seed;

    epp_random(audit->admin->repository, &seed, sizeof(seed));
    audit->tallies = (epp_slots_t){.item_size = sizeof(epp_tally_t), .seed = seed};
    audit->owners = (epp_slots_t){.item_size = sizeof(owner_t), .seed = seed};
    audit->suspects = (epp_buffer_t){.arena = &audit->arena};
    audit->indexes = (epp_map_t){.arena = &audit->arena};

    learn_index(audit, EPP_KEY_LINKS, EPP_MARK_LINK);
    learn_index(audit, EPP_KEY_DUE, EPP_MARK_SORTED);
    learn_index(audit, EPP_KEY_REVIEWS, EPP_MARK_SORTED);
    learn_index(audit, EPP_KEY_REGISTRARS, EPP_MARK_SORTED);
    learn_index(audit, EPP_KEY_TREE, EPP_MARK_SORTED);
    learn_index(audit, EPP_KEY_INDEX, EPP_MARK_SORTED);
    learn_index(audit, EPP_KEY_ORGANIZATION, EPP_MARK_LISTED);
    learn_index(audit, EPP_KEY_HOST_NAME, EPP_MARK_LISTED);
    learn_index(audit, EPP_KEY_SUBORDINATES, EPP_MARK_LISTED);
    learn_index(audit, EPP_KEY_VARIANTS, EPP_MARK_LISTED);
}

/* Until a migration has built them, the newer indexes may lack anything. */
static bool
is_checked(const epp_audit_t *audit, const char *key)
{
    return audit->indexed || epp_key_after(key, EPP_KEY_INDEX) == NULL;
}

epp_tally_t *
epp_tally_of(epp_audit_t *audit, const epp_mark_t *mark)
{
    return epp_slots_item(&audit->tallies,
                          epp_slots_number(&audit->tallies, mark->key, mark->member));
}

bool
epp_tally_is_new(epp_audit_t *audit, const char *key)
{
    uint32_t known = audit->owners.n;

    return epp_slots_number(&audit->owners, key, "") == known;
}

void
epp_tally_record(epp_audit_t *audit, const char *key, const epp_footprint_t *footprint)
{
    owner_t *owner = epp_slots_item(&audit->owners, epp_slots_number(&audit->owners, key, ""));

    for (uint32_t i = 1; owner->marks != NULL && i <= owner->marks[0]; i++) {
        ((epp_tally_t *) epp_slots_item(&audit->tallies, owner->marks[i]))->count--;
    }

    owner->marks = epp_alloc(&audit->arena, (1 + footprint->n_marks) * sizeof(*owner->marks));
    owner->marks[0] = (uint32_t) footprint->n_marks;

    for (size_t i = 0; i < footprint->n_marks; i++) {
        const epp_mark_t *mark = &footprint->marks[i];
        uint32_t number = epp_slots_number(&audit->tallies, mark->key, mark->member);
        epp_tally_t *tally = epp_slots_item(&audit->tallies, number);

        owner->marks[1 + i] = number;
        tally->score = mark->score;
        tally->met |= !is_checked(audit, mark->key);

        if (tally->count++ == 0) {
            learn_index(audit, mark->key, mark->type);
        }
    }
}

epp_weight_t
epp_tally_excess(const epp_tally_t *tally, epp_weight_t stored)
{
    return (epp_weight_t){stored.count - tally->count,
                          stored.score - (tally->count > 0 ? tally->score : 0)};
}

static void
suspect(epp_audit_t *audit, epp_tally_t *tally, const epp_mark_t *mark)
{
    epp_suspect_t *named = epp_alloc(&audit->arena, sizeof(*named));

    *named = (epp_suspect_t){.type = mark->type,
                             .key = epp_strdup(&audit->arena, mark->key),
                             .member = epp_strdup(&audit->arena, mark->member),
                             .tally = tally};
    tally->met = tally->suspected = true;
    epp_buffer_add(&audit->suspects, &named, sizeof(epp_suspect_t *));
}

/* An index has so many of that mark. */
static void
meet(epp_audit_t *audit, const epp_mark_t *mark, int64_t count)
{
    epp_tally_t *tally = epp_tally_of(audit, mark);
    epp_weight_t excess = epp_tally_excess(tally, (epp_weight_t){count, mark->score});

    tally->met = true;

    if ((excess.count != 0 || excess.score != 0) && !tally->suspected
        && is_checked(audit, mark->key)) {
        suspect(audit, tally, mark);
    }
}

static bool
is_lacking(const epp_tally_t *tally)
{
    return !tally->met && tally->count > 0;
}

bool
epp_tally_any_lacking(const epp_audit_t *audit, uint32_t n)
{
    for (uint32_t i = 0; i < n; i++) {
        if (is_lacking(epp_slots_item(&audit->tallies, i))) {
            return true;
        }
    }

    return false;
}

void
epp_tally_name_lacking(epp_audit_t *audit, const epp_footprint_t *footprint)
{
    for (size_t i = 0; i < footprint->n_marks; i++) {
        epp_tally_t *tally = epp_tally_of(audit, &footprint->marks[i]);

        if (is_lacking(tally)) {
            suspect(audit, tally, &footprint->marks[i]);
        }
    }
}

static int64_t
number(const char *text)
{
    return strtoll(text, NULL, 10);
}

static const epp_mark_type_t *
type_of(const epp_audit_t *audit, const char *key)
{
    char index[MAX_NAME];

    return epp_map_get(&audit->indexes, index_of(key, index));
}

static epp_result_t
read_sorted(epp_audit_t *audit, const char *key)
{
    char cursor[32] = "0";

    do {
        unsigned detours = audit->admin->detours;
        redisReply *reply = epp_admin_command(audit->admin, SCAN_FORMAT,
                                              audit->admin->repository->tag, key, cursor);

        if (reply == NULL) {
            return EPP_COMMAND_FAILED;
        }

        const redisReply *found = reply->element[1];

        snprintf(cursor, sizeof(cursor), "%s", reply->element[0]->str);

        if (!epp_streq(cursor, "0")) {
            epp_admin_expect(audit->admin, SCAN_FORMAT, audit->admin->repository->tag, key, cursor);
            epp_ahead_send(audit->admin);
        }

        for (size_t i = 0; i + 1 < found->elements; i += 2) {
            meet(audit,
                 &(epp_mark_t){EPP_MARK_SORTED, key, found->element[i]->str,
                               number(found->element[i + 1]->str)},
                 1);
        }

        freeReplyObject(reply);

        /* A cursor means nothing to another node. */
        if (detours != audit->admin->detours) {
            return epp_admin_fail(audit->admin, EPP_COMMAND_FAILED,
                                  "the repository has moved to another node; try again");
        }

    } while (!epp_streq(cursor, "0"));

    return EPP_OK;
}

static int64_t
times_listed(const epp_names_t *list, const char *name)
{
    int64_t count = 0;

    for (size_t i = 0; i < list->n_names; i++) {
        count += epp_streq(list->names[i], name);
    }

    return count;
}

epp_result_t
epp_tally_fetch(epp_txn_t *txn, epp_suspect_t *named)
{
    epp_items_t score;
    epp_names_t *list;

    /* A list that is damaged counts as empty, so each name that it should have is reported. */
    if (named->type == EPP_MARK_LISTED) {
        epp_result_t result = epp_names_get(txn, named->key, "", &list);

        named->stored.count = result == EPP_OK ? times_listed(list, named->member) : 0;

        return result == EPP_AGAIN ? result : EPP_OK;
    }

    if (named->type == EPP_MARK_LINK) {
        return epp_txn_query_number(txn, EPP_PEEK, EPP_ARGS("HGET", named->key, named->member),
                                    &named->stored.count);
    }

    EPP_TRY(epp_txn_query(txn, EPP_PEEK, EPP_ARGS("ZSCORE", named->key, named->member), &score));
    named->stored =
        score.n > 0 ? (epp_weight_t){1, number(score.items[0].data)} : (epp_weight_t){0, 0};

    return EPP_OK;
}

static epp_result_t
read_links(epp_txn_t *txn, epp_audit_t *audit, const char *key)
{
    epp_items_t counts;

    EPP_TRY(epp_txn_query(txn, EPP_PEEK, EPP_ARGS("HGETALL", key), &counts));

    for (size_t i = 0; i + 1 < counts.n; i += 2) {
        meet(audit, &(epp_mark_t){EPP_MARK_LINK, key, counts.items[i].data, 0},
             number(counts.items[i + 1].data));
    }

    return EPP_OK;
}

static epp_result_t
read_list(epp_txn_t *txn, epp_audit_t *audit, const char *key)
{
    epp_names_t *list;
    epp_result_t result = epp_names_get(txn, key, "", &list);

    if (result == EPP_COMMAND_FAILED) {
        epp_audit_report(audit, key, "%s", txn->run.diagnosis);
        return EPP_OK;
    }

    for (size_t i = 0; result == EPP_OK && i < list->n_names; i++) {
        meet(audit, &(epp_mark_t){EPP_MARK_LISTED, key, list->names[i], 0},
             times_listed(list, list->names[i]));
    }

    return result;
}

/* All of it comes in one trip, so only the last run finds anything. */
static epp_result_t
read_small_indexes(epp_txn_t *txn, void *data)
{
    const epp_audit_batch_t *batch = data;
    epp_result_t result = EPP_OK;

    for (size_t i = 0; i < batch->n; i++) {
        const epp_mark_type_t *type = type_of(batch->audit, batch->keys[i]);

        if (type != NULL && *type != EPP_MARK_SORTED) {
            EPP_GATHER(result, (*type == EPP_MARK_LINK ? read_links : read_list)(txn, batch->audit,
                                                                                 batch->keys[i]));
        }
    }

    return result;
}

epp_result_t
epp_tally_indexes(epp_audit_t *audit, const char *const *keys, size_t n)
{
    for (size_t i = 0; i < n; i++) {
        if (type_of(audit, keys[i]) == &types[EPP_MARK_SORTED]) {
            EPP_TRY(read_sorted(audit, keys[i]));
        }
    }

    return epp_admin_query(audit->admin, read_small_indexes,
                           &(epp_audit_batch_t){.audit = audit, .keys = keys, .n = n});
}
