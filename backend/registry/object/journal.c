/* An object's lines in the journal. */

#include "registry/object/object.h"
#include "registry/object/replaced.h"

Epp__Change *
epp_object_journal(epp_txn_t *txn, const epp_object_t *object, const char *action, int64_t due_at)
{
    Epp__Change *change = epp_txn_journal(txn, action, epp_kind_of(object)->name, object->name);

    change->registrar =
        due_at == 0 && epp_streq(object->sponsor, txn->actor) ? "" : object->sponsor;
    change->due_at = due_at;
    epp_replaced_note_line(txn, object, change);

    return change;
}

void
epp_transform_journal(epp_txn_t *txn, const epp_object_t *object, const char *verb,
                      const char *detail)
{
    const epp_kind_t *kind = epp_kind_of(object);

    if (kind->caption != NULL) {
        detail = epp_format(txn->pool, "%s%s%s", kind->caption(object), *detail != '\0' ? ", " : "",
                            detail);
    }

    epp_object_journal(txn, object, verb, 0)->detail = detail;
}
