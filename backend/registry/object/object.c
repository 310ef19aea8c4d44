/* Loading and saving objects. Time is applied here, on reading. */

#include "registry/object/object.h"

#include "registry/object/footprint.h"
#include "registry/object/replaced.h"
#include "registry/object/transfer.h"

/* Makes each change that has fallen due, in order and as of its own time, however long ago. */
static epp_result_t
advance(epp_txn_t *txn, const epp_kind_t *kind, epp_object_t **object)
{
    bool changed = false, gone = false;

    for (int64_t when; !gone && (when = epp_object_due(*object)) != 0 && when <= txn->now;
         changed = true) {
        if (epp_transfer_is_pending(*object) && (*object)->transfer->action_at == when) {
            EPP_TRY(epp_transfer_time_out(txn, *object));
        } else {
            EPP_TRY(kind->lapse(txn, *object, when, &gone));
        }
    }

    if (gone) {
        EPP_TRY(epp_object_remove(txn, *object));
        *object = NULL;
        return EPP_OK;
    }

    if (kind->refresh != NULL) {
        EPP_TRY(kind->refresh(txn, *object));
    }

    return changed ? epp_object_save(txn, *object) : EPP_OK;
}

epp_result_t
epp_object_find(epp_txn_t *txn, const epp_kind_t *kind, const char *name, epp_object_t **object)
{
    EPP_TRY(epp_object_get(txn, kind, name, object));

    return *object != NULL ? advance(txn, kind, object) : EPP_OK;
}

epp_result_t
epp_require_name(epp_txn_t *txn, const epp_kind_t *kind, const char *element, const char *name)
{
    const char *fault = kind->name_fault != NULL ? kind->name_fault(name) : NULL;

    return fault != NULL ? epp_refuse(txn, EPP_VALUE_SYNTAX_ERROR, element, name, "%s", fault)
                         : EPP_OK;
}

epp_result_t
epp_object_load(epp_txn_t *txn, const epp_kind_t *kind, const char *name, epp_object_t **object)
{
    EPP_TRY(epp_require_name(txn, kind, NULL, name));
    EPP_TRY(epp_object_find(txn, kind, name, object));

    if (*object == NULL) {
        return epp_refuse(txn, EPP_OBJECT_MISSING, NULL, name, "There is no %s %s", kind->name,
                          name);
    }

    return EPP_OK;
}

epp_result_t
epp_require_kind(epp_txn_t *txn, const char *name, const epp_kind_t **kind)
{
    epp_buffer_t known = {.arena = txn->pool};

    if ((*kind = epp_kind_named(name)) != NULL) {
        return EPP_OK;
    }

    for (size_t i = 0; epp_kinds[i] != NULL; i++) {
        epp_buffer_add_text(&known, i > 0 ? ", " : "");
        epp_buffer_add_text(&known, epp_kinds[i]->name);
    }

    return epp_refuse(txn, EPP_POLICY_ERROR, NULL, NULL,
                      "\"%s\" is no kind of object; there are %s", name, epp_buffer_text(&known));
}

epp_result_t
epp_object_lookup(epp_txn_t *txn, const char *kind, const char *name, epp_object_t **object)
{
    const epp_kind_t *found;

    EPP_TRY(epp_require_kind(txn, kind, &found));

    return epp_object_load(txn, found, epp_object_fold(txn, found, name), object);
}

epp_result_t
epp_require_absent(epp_txn_t *txn, const epp_kind_t *kind, const char *name)
{
    epp_object_t *existing;

    EPP_TRY(epp_object_find(txn, kind, name, &existing));

    if (existing != NULL) {
        return epp_refuse(txn, EPP_OBJECT_EXISTS, NULL, name, "The %s %s exists already",
                          kind->name, name);
    }

    return EPP_OK;
}

static epp_result_t
replace(epp_txn_t *txn, const epp_object_t *named, epp_object_t *object)
{
    const epp_kind_t *kind = epp_kind_of(named);
    const char *key = epp_object_key(txn, kind, named->name);
    const epp_object_t *before = epp_txn_stored(txn, key, EPP_TYPE(object));

    EPP_TRY(epp_footprint_move(txn, before, object));

    if (kind->tally != NULL) {
        kind->tally(txn, before, named, object == NULL);
    }

    epp_replaced_note_save(txn, named, object);
    epp_txn_put(txn, key, object);

    return EPP_OK;
}

epp_result_t
epp_object_save(epp_txn_t *txn, epp_object_t *object)
{
    return replace(txn, object, object);
}

epp_result_t
epp_object_remove(epp_txn_t *txn, const epp_object_t *object)
{
    return replace(txn, object, NULL);
}
