/* Patterns as in a shell, for texts of any script and in any case. */

#ifndef EPP_PATTERN_H
#define EPP_PATTERN_H

#include "core/arena.h"

/* NULL unless it is UTF-8. A "part" matches anywhere in a text, unless it has * or ?. */
const char *epp_pattern_new(epp_arena_t *arena, const char *typed, bool part);
bool epp_pattern_matches(epp_arena_t *arena, const char *pattern, const char *text);
/* By its A-labels, or else by its U-labels. */
bool epp_pattern_matches_name(epp_arena_t *arena, const char *pattern, const char *name);

#endif
