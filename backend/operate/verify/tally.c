/* For each mark, how much of it the records ask for and how much is stored. */

#include <stdlib.h>

#include "operate/verify/verify.h"

#define SCAN_BATCH 500
#define MAX_NAME 1024

typedef struct {
    epp_tally_t *tally;
    int64_t score;
} share_t;

typedef struct {
    size_t n;
    share_t *shares;
} owner_t;

static const epp_mark_type_t types[] = {EPP_MARK_LINK, EPP_MARK_SORTED, EPP_MARK_LISTED};

/* "links:" for "links:contact:abc", and "due" for itself. */
static const char *
index_of(const char *key, char *index)
{
    snprintf(index, MAX_NAME, "%.*s", (int) strcspn(key, ":") + 1, key);

    return index;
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
    audit->tallies = audit->owners = audit->indexes = (epp_map_t){.arena = &audit->arena};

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

static epp_tally_t *
tally_of(epp_audit_t *audit, epp_mark_type_t type, const char *key, const char *member)
{
    char name[2 * MAX_NAME];

    snprintf(name, sizeof(name), "%.*s\x1f%s", MAX_NAME, key, member);

    epp_tally_t *tally = epp_map_get(&audit->tallies, name);

    if (tally == NULL) {
        const char *kept = epp_strdup(&audit->arena, name);

        tally = epp_alloc(&audit->arena, sizeof(*tally));
        *tally = (epp_tally_t){.type = type,
                               .key = epp_strdup(&audit->arena, key),
                               .member = kept + strnlen(key, MAX_NAME) + 1};
        epp_map_add(&audit->tallies, kept, tally);
        learn_index(audit, key, type);
    }

    return tally;
}

static void
add_shares(const owner_t *owner, int sign)
{
    for (size_t i = 0; i < owner->n; i++) {
        owner->shares[i].tally->expected.count += sign;
        owner->shares[i].tally->expected.score += sign * owner->shares[i].score;
    }
}

void
epp_tally_record(epp_audit_t *audit, const char *key, const epp_footprint_t *footprint)
{
    owner_t *owner = epp_map_get(&audit->owners, key);

    if (owner == NULL) {
        owner = epp_calloc(&audit->arena, sizeof(*owner));
        epp_map_add(&audit->owners, epp_strdup(&audit->arena, key), owner);
    }

    add_shares(owner, -1);
    owner->n = footprint->n_marks;
    owner->shares = epp_alloc(&audit->arena, owner->n * sizeof(*owner->shares));

    for (size_t i = 0; i < owner->n; i++) {
        const epp_mark_t *mark = &footprint->marks[i];

        owner->shares[i] =
            (share_t){tally_of(audit, mark->type, mark->key, mark->member), mark->score};
    }

    add_shares(owner, 1);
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
        redisReply *reply =
            epp_admin_command(audit->admin, "ZSCAN %s%s %s COUNT %d", audit->admin->repository->tag,
                              key, cursor, SCAN_BATCH);

        if (reply == NULL) {
            return EPP_COMMAND_FAILED;
        }

        const redisReply *found = reply->element[1];

        for (size_t i = 0; i + 1 < found->elements; i += 2) {
            tally_of(audit, EPP_MARK_SORTED, key, found->element[i]->str)->stored =
                (epp_weight_t){1, number(found->element[i + 1]->str)};
        }

        snprintf(cursor, sizeof(cursor), "%s", reply->element[0]->str);
        freeReplyObject(reply);

        /* A cursor means nothing to another node. */
        if (detours != audit->admin->detours) {
            return epp_admin_fail(audit->admin, EPP_COMMAND_FAILED,
                                  "the repository has moved to another node; try again");
        }

    } while (!epp_streq(cursor, "0"));

    return EPP_OK;
}

/* A list that is damaged counts as empty, so each name that it should have is reported. */
static epp_result_t
count_listed(epp_txn_t *txn, epp_tally_t *tally)
{
    epp_names_t *list;
    epp_result_t result = epp_names_get(txn, tally->key, "", &list);

    tally->stored.count = 0;

    for (size_t i = 0; result == EPP_OK && i < list->n_names; i++) {
        tally->stored.count += epp_streq(list->names[i], tally->member);
    }

    return result == EPP_AGAIN ? result : EPP_OK;
}

epp_result_t
epp_tally_fetch(epp_txn_t *txn, epp_tally_t *tally)
{
    epp_items_t score;

    if (tally->type == EPP_MARK_LISTED) {
        return count_listed(txn, tally);
    }

    if (tally->type == EPP_MARK_LINK) {
        return epp_txn_query_number(txn, EPP_PEEK, EPP_ARGS("HGET", tally->key, tally->member),
                                    &tally->stored.count);
    }

    EPP_TRY(epp_txn_query(txn, EPP_PEEK, EPP_ARGS("ZSCORE", tally->key, tally->member), &score));
    tally->stored =
        score.n > 0 ? (epp_weight_t){1, number(score.items[0].data)} : (epp_weight_t){0, 0};

    return EPP_OK;
}

static epp_result_t
read_links(epp_txn_t *txn, epp_audit_t *audit, const char *key)
{
    epp_items_t counts;

    EPP_TRY(epp_txn_query(txn, EPP_PEEK, EPP_ARGS("HGETALL", key), &counts));

    for (size_t i = 0; i + 1 < counts.n; i += 2) {
        tally_of(audit, EPP_MARK_LINK, key, counts.items[i].data)->stored.count =
            number(counts.items[i + 1].data);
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
        EPP_TRY(count_listed(txn, tally_of(audit, EPP_MARK_LISTED, key, list->names[i])));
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
