/* Column charts, as SVG inside a page. */

#ifndef EPP_REPORT_CHART_H
#define EPP_REPORT_CHART_H

#include "operate/report/public.h"
#include "protocol/xml.h"

#define EPP_CHART_SERIES 4

typedef struct {
    const char *title;
    const char *series[EPP_CHART_SERIES + 1]; /* columns of the table, ending with a NULL */
    int decimals;                             /* of their numbers */
    bool wide;
} epp_chart_t;

/* NULL if the row has no such column. */
const epp_cell_t *epp_cell_named(const epp_cell_t *row, const char *column);
/* For people: with separators between the thousands, and a dash for what is not known. */
const char *epp_cell_text(epp_arena_t *arena, const epp_cell_t *cell);
/* A group of columns for each row, labelled with the row's first cell. */
void epp_chart_render(epp_xml_t *xml, const epp_chart_t *chart, const epp_table_t *table);

#endif
