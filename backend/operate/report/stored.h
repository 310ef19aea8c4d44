/* The reports' counters as they are stored, for reports, dumps and verify. See registry/tally.h. */

#ifndef EPP_REPORT_STORED_H
#define EPP_REPORT_STORED_H

#include "operate/link/admin.h"

typedef Epp__Figures epp_figures_t;

/* The start of a month such as "2001-02"; false for anything else. */
bool epp_month_parse(const char *text, int64_t *start);

/* Whether a key is under either prefix. */
bool epp_figures_is_key(const char *key);
/* No figures yet, but the month, zone and registrar of such a key; NULL if it has none. */
epp_figures_t *epp_figures_of_key(epp_arena_t *arena, const char *key);
/* Gives epp_fault() if the key is damaged. */
epp_result_t epp_figures_get(epp_txn_t *txn, const char *key, epp_figures_t **figures);
/* The key that a line of a dump goes to, and its figures. */
const char *epp_figures_of_line(epp_txn_t *txn, const Epp__Line *line,
                                const epp_figures_t **figures);

#endif
