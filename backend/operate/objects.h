/* What the operator's ways of looking at objects share. */

#ifndef EPP_OPERATE_OBJECTS_H
#define EPP_OPERATE_OBJECTS_H

#include "registry/kind.h"

/* Of a copy, which its kind has filled in. */
epp_result_t epp_view_of(epp_txn_t *txn, const epp_object_t *object, epp_view_t *view);
/* Of the object itself, with its statuses alone. */
epp_result_t epp_brief_view_of(epp_txn_t *txn, const epp_object_t *object, epp_view_t *view);

/* A time, or a date: its first second, or its last for "end". */
bool epp_moment_parse(epp_arena_t *arena, const char *text, bool end, int64_t *time);

#endif
