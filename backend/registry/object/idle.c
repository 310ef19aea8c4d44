/* Noting since when a contact or a host may have been unused. */

#include <inttypes.h>

#include "registry/object/object.h"
#include "registry/object/unused.h"

void
epp_idle_set(epp_txn_t *txn, const char *member, bool idle)
{
    if (idle) {
        epp_txn_write(txn, EPP_ARGS("ZADD", EPP_KEY_IDLE,
                                    epp_format(txn->pool, "%" PRId64, txn->now), member));
    } else {
        epp_txn_write(txn, EPP_ARGS("ZREM", EPP_KEY_IDLE, member));
    }
}

static void
set_object_idle(epp_txn_t *txn, const epp_object_t *object, bool idle)
{
    const epp_kind_t *kind = epp_kind_of(object);

    if (kind->linkable) {
        epp_idle_set(txn, epp_object_key(txn, kind, kind->renamable ? object->id : object->name),
                     idle);
    }
}

static bool
has_key(const epp_footprint_t *footprint, const char *key)
{
    for (size_t i = 0; i < footprint->n_marks; i++) {
        if (epp_streq(footprint->marks[i].key, key)) {
            return true;
        }
    }

    return false;
}

void
epp_idle_note(const epp_footprint_t *before, const epp_footprint_t *after)
{
    epp_txn_t *txn = after->txn;

    if (txn->config == NULL || txn->config->policy.delete_unused == 0) {
        return;
    }

    for (size_t i = 0; i < before->n_marks; i++) {
        const epp_mark_t *mark = &before->marks[i];

        if (mark->type == EPP_MARK_LINK && !has_key(after, mark->key)) {
            epp_idle_set(txn, mark->key + strlen(EPP_KEY_LINKS), true);
        }
    }

    if (after->object != NULL) {
        set_object_idle(txn, after->object, true);
    } else if (before->object != NULL) {
        set_object_idle(txn, before->object, false);
    }
}

void
epp_idle_reset(epp_txn_t *txn, const epp_object_t *object)
{
    set_object_idle(txn, object, txn->config->policy.delete_unused != 0);
}
