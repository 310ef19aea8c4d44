/* Keeping link counts, indexes and the due set in step with the records. */

#include "registry/object/footprint.h"

#include <inttypes.h>

#include "core/text.h"
#include "registry/extension.h"
#include "registry/object/object.h"
#include "registry/object/unused.h"

static void
add_mark(epp_footprint_t *footprint, epp_mark_t mark)
{
    EPP_PUSH(footprint->txn->pool, footprint, marks, mark);
}

void
epp_footprint_link(epp_footprint_t *footprint, const epp_kind_t *kind, const char *identity)
{
    add_mark(footprint, (epp_mark_t){EPP_MARK_LINK, epp_links_key(footprint->txn, kind, identity),
                                     footprint->object->sponsor, 0});
}

void
epp_footprint_sorted(epp_footprint_t *footprint, const char *key, const char *member, int64_t score)
{
    add_mark(footprint, (epp_mark_t){EPP_MARK_SORTED, key, member, score});
}

const char *
epp_index_key(epp_txn_t *txn, const char *index, const char *owner)
{
    return epp_key(txn, EPP_KEY_INDEX, epp_concat(txn->pool, index, owner));
}

void
epp_footprint_indexed(epp_footprint_t *footprint, const char *index, const char *owner,
                      const char *member)
{
    const epp_config_t *config = footprint->txn->config; /* a load may have none yet */

    if (config == NULL || config->record->format == EPP_FORMAT) {
        epp_footprint_sorted(footprint, epp_index_key(footprint->txn, index, owner), member, 0);
    }
}

void
epp_footprint_listed(epp_footprint_t *footprint, const char *prefix, const char *owner,
                     const char *name)
{
    add_mark(footprint,
             (epp_mark_t){EPP_MARK_LISTED, epp_key(footprint->txn, prefix, owner), name, 0});
}

epp_footprint_t
epp_footprint_of(epp_txn_t *txn, const epp_object_t *object)
{
    epp_footprint_t footprint = {.txn = txn, .object = object};

    if (object == NULL) {
        return footprint;
    }

    const epp_kind_t *kind = epp_kind_of(object);
    const char *key = epp_object_key(txn, kind, object->name);
    int64_t due = epp_object_due(object);

    if (due != 0) {
        epp_footprint_sorted(&footprint, EPP_KEY_DUE, key, due);
    }

    if (object->review != NULL) {
        epp_footprint_sorted(&footprint, EPP_KEY_REVIEWS, key, object->review->requested_at);
    }

    if (kind->footprint != NULL) {
        kind->footprint(&footprint, object);
    }

    epp_extensions_footprint(&footprint, object);

    return footprint;
}

epp_result_t
epp_names_get(epp_txn_t *txn, const char *prefix, const char *owner, epp_names_t **names)
{
    EPP_TRY(epp_txn_get(txn, epp_key(txn, prefix, owner), EPP_TYPE(names), names));

    if (*names == NULL) {
        *names = epp_new(txn, names);
    }

    return EPP_OK;
}

static epp_result_t
set_listed(epp_txn_t *txn, const epp_mark_t *mark, bool present)
{
    epp_names_t *list;

    EPP_TRY(epp_names_get(txn, mark->key, "", &list));

    int i = epp_text_find(list->names, list->n_names, mark->member);

    if (present && i < 0) {
        EPP_PUSH(txn->pool, list, names, mark->member);
    } else if (!present && i >= 0) {
        EPP_REMOVE(list, names, i);
    }

    epp_txn_put(txn, mark->key, list->n_names > 0 ? list : NULL);

    return EPP_OK;
}

static bool
has_mark(const epp_footprint_t *footprint, const epp_mark_t *mark)
{
    for (size_t i = 0; i < footprint->n_marks; i++) {
        const epp_mark_t *other = &footprint->marks[i];

        if (other->score == mark->score && epp_streq(other->key, mark->key)
            && epp_streq(other->member, mark->member)) {
            return true;
        }
    }

    return false;
}

/* Adds or removes the marks of one footprint, but for those that the other has too. */
static epp_result_t
set_marks(epp_txn_t *txn, const epp_footprint_t *footprint, const epp_footprint_t *other,
          bool present)
{
    for (size_t i = 0; i < footprint->n_marks; i++) {
        const epp_mark_t *mark = &footprint->marks[i];

        if (mark->type == EPP_MARK_LINK) {
            epp_txn_count(txn, mark->key, mark->member, present ? 1 : -1);
        } else if (has_mark(other, mark)) {
            continue;
        } else if (mark->type == EPP_MARK_LISTED) {
            EPP_TRY(set_listed(txn, mark, present));
        } else if (present) {
            epp_txn_write(txn,
                          EPP_ARGS("ZADD", mark->key,
                                   epp_format(txn->pool, "%" PRId64, mark->score), mark->member));
        } else {
            epp_txn_write(txn, EPP_ARGS("ZREM", mark->key, mark->member));
        }
    }

    return EPP_OK;
}

static void
want_lists(epp_txn_t *txn, const epp_footprint_t *footprint)
{
    for (size_t i = 0; i < footprint->n_marks; i++) {
        if (footprint->marks[i].type == EPP_MARK_LISTED) {
            epp_txn_want(txn, footprint->marks[i].key);
        }
    }
}

epp_result_t
epp_footprint_move(epp_txn_t *txn, const epp_object_t *before, const epp_object_t *after)
{
    epp_footprint_t old = epp_footprint_of(txn, before), new = epp_footprint_of(txn, after);

    epp_idle_note(&old, &new);
    want_lists(txn, &old);
    want_lists(txn, &new);
    EPP_TRY(set_marks(txn, &old, &new, false));

    return set_marks(txn, &new, &old, true);
}

void
epp_footprint_catch_up(epp_txn_t *txn, const epp_object_t *object)
{
    epp_footprint_t footprint = epp_footprint_of(txn, object);

    for (size_t i = 0; i < footprint.n_marks; i++) {
        const epp_mark_t *mark = &footprint.marks[i];

        if (strncmp(mark->key, EPP_KEY_INDEX, strlen(EPP_KEY_INDEX)) == 0) {
            epp_txn_write(txn, EPP_ARGS("ZADD", mark->key, "0", mark->member));
        }
    }
}
