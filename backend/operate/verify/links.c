/*
 * What records link to must exist. Reading it in one snapshot with them would fetch and unpack them
 * twice, so that is done only for a batch in which a look of its own misses something.
 */

#include "operate/verify/verify.h"
#include "registry/object/object.h"

typedef struct {
    epp_buffer_t targets; /* keys, each with its NUL */
    bool found;
} search_t;

/* A host is linked by its id. That the id's name has a record is left to the tallies. */
static epp_result_t
check_link(epp_txn_t *txn, const char *links)
{
    const char *identity, *target = epp_key_after(links, EPP_KEY_LINKS);
    const epp_kind_t *kind = epp_kind_of_key(target, &identity);
    void *record;

    EPP_TRY(kind->renamable ? epp_txn_get(txn, epp_key(txn, EPP_KEY_HOST_NAME, identity),
                                          EPP_TYPE(names), &record)
                            : epp_txn_get(txn, target, EPP_TYPE(object), &record));

    return record != NULL
               ? EPP_OK
               : epp_fault(txn, "it uses the %s %s, which does not exist", kind->name, identity);
}

epp_result_t
epp_audit_links(epp_txn_t *txn, const epp_footprint_t *footprint)
{
    epp_result_t result = EPP_OK;

    for (size_t i = 0; i < footprint->n_marks; i++) {
        if (footprint->marks[i].type == EPP_MARK_LINK) {
            EPP_GATHER(result, check_link(txn, footprint->marks[i].key));
        }
    }

    return result;
}

static epp_result_t
seek(epp_txn_t *txn, void *data)
{
    search_t *search = data;
    bool again = false;

    search->found = true;

    for (size_t at = 0; at < search->targets.len; at += strlen(search->targets.data + at) + 1) {
        epp_result_t result = check_link(txn, search->targets.data + at);

        again |= result == EPP_AGAIN;
        search->found &= result == EPP_OK;
    }

    return again ? EPP_AGAIN : EPP_OK;
}

epp_result_t
epp_audit_seek_linked(const epp_audit_batch_t *batch, bool *found)
{
    epp_audit_t *audit = batch->audit;
    epp_arena_t arena = {0};
    search_t search = {.targets.arena = &arena, .found = true};

    for (size_t i = 0; i < batch->n; i++) {
        for (size_t j = 0; j < batch->footprints[i].n_marks; j++) {
            const epp_mark_t *mark = &batch->footprints[i].marks[j];
            epp_tally_t *tally = mark->type == EPP_MARK_LINK ? epp_tally_of(audit, mark) : NULL;

            /* Once something has been missed, a tally that was sought may be of that. */
            if (tally != NULL && (!tally->sought || audit->has_missed)) {
                tally->sought = true;
                epp_buffer_add(&search.targets, mark->key, strlen(mark->key) + 1);
            }
        }
    }

    epp_result_t result =
        search.targets.len > 0 ? epp_admin_query(audit->admin, seek, &search) : EPP_OK;

    *found = search.found;
    audit->has_missed |= !search.found;
    epp_arena_free(&arena);

    return result;
}
