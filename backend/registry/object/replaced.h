/*
 * What a change replaced, kept in its line of the journal. Today's record and those lines, undone
 * from the newest back, give an object as it was at any time.
 */

#ifndef EPP_REPLACED_H
#define EPP_REPLACED_H

#include "registry/kind.h"

typedef Epp__Replaced epp_replaced_t;

/* An object's line and its save may come in either order. "saved" is NULL for a removal. */
void epp_replaced_note_line(epp_txn_t *txn, const epp_object_t *object, Epp__Change *line);
void epp_replaced_note_save(epp_txn_t *txn, const epp_object_t *object, const epp_object_t *saved);

/* Puts the values back into an object that has its kind's own part. */
void epp_replaced_undo(epp_txn_t *txn, const epp_replaced_t *replaced, const epp_kind_t *kind,
                       epp_object_t *object);

#endif
