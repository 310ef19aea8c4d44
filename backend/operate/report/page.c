/* A summary as a page. It has no script, and its policy lets it fetch nothing. */

#include "core/text.h"
#include "operate/report/chart.h"
#include "operate/report/report.h"

static const char head[] =
    "<meta charset=\"utf-8\">\n"
    "<meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n"
    "<meta http-equiv=\"Content-Security-Policy\""
    " content=\"default-src 'none'; style-src 'unsafe-inline'\">\n"
    "<style>\n"
    ":root { color-scheme: light dark; --page: #f5f6f8; --card: #fff; --ink: #1c2330;\n"
    "  --soft: #5b6575; --line: #e1e4ea; --s0: #2a6fc9; --s1: #1d9a7c; --s2: #d9632b;\n"
    "  --s3: #9560c2 }\n"
    "@media screen and (prefers-color-scheme: dark) { :root { --page: #14171c; --card: #1e232b;\n"
    "  --ink: #e6e9ee; --soft: #9aa4b3; --line: #333a46; --s0: #5c9bee } }\n"
    "body { max-width: 1100px; margin: 0 auto; padding: 16px 16px 48px; background: var(--page);\n"
    "  color: var(--ink); font: 15px/1.45 system-ui, sans-serif }\n"
    "h1 { margin: 16px 0 0; font-size: 26px } h2 { margin: 32px 0 4px; font-size: 19px }\n"
    "p { margin: 0 0 12px } p, dt, th, figcaption span { color: var(--soft) }\n"
    "dl, .charts { display: flex; flex-wrap: wrap; gap: 12px; margin: 0 0 12px }\n"
    "dl div, figure, .table { box-sizing: border-box; margin: 0; padding: 12px 16px;\n"
    "  border: 1px solid var(--line); border-radius: 8px; background: var(--card);\n"
    "  break-inside: avoid }\n"
    "dl div { flex: 1 1 150px } dd { margin: 0; font-size: 26px; font-weight: 600 }\n"
    ".half { flex: 1 1 400px } .wide { flex: 1 1 100% } .wide, .table { overflow-x: auto }\n"
    ".wide svg { min-width: 700px } svg { display: block; margin-top: 8px }\n"
    "figcaption b { margin-right: 16px } figcaption span { margin-right: 14px; white-space: pre }\n"
    "figcaption span::before { content: '\\25a0  '; color: var(--c) }\n"
    ".s0 { --c: var(--s0) } .s1 { --c: var(--s1) }\n"
    ".s2 { --c: var(--s2) } .s3 { --c: var(--s3) }\n"
    "rect { fill: var(--c) } .grid { fill: var(--line) } .axis, text { fill: var(--soft) }\n"
    "rect.coming { opacity: .45 } text { font-size: 12px; text-anchor: middle }\n"
    "text.y { text-anchor: end }\n"
    "table { width: 100%; border-collapse: collapse; font-variant-numeric: tabular-nums }\n"
    "th, td { padding: 5px 8px; text-align: right; white-space: nowrap } th { font-weight: 500 }\n"
    "td { border-top: 1px solid var(--line) } .word { text-align: left }\n"
    ".name { min-width: 12em; text-align: left; white-space: normal; overflow-wrap: anywhere }\n"
    "td.share { min-width: 90px; background: linear-gradient(90deg, #5c9bee55 var(--share),\n"
    "  transparent 0) content-box }\n"
    "</style>\n";

/* How each column is headed and set. */
/* clang-format off */
static const struct {
    const char *column, *heading, *class;
} columns[] = {
    {"zone",         "Zone",                "word"},
    {"registrar",    "Registrar",           "word"},
    {"name",         "Name",                "name"},
    {"month",        "Month",               "word"},
    {"state",        "State",               "word"},
    {"domains",      "Domains",             ""},
    {"share",        "Share",               "share"},
    {"dnssec_share", "With DNSSEC",         ""},
    {"expiring",     "Expiring in 30 days", ""},
    {"deleted",      "Awaiting purge",      ""},
    {"creates",      "Creates",             ""},
    {"renewals",     "Renewals",            ""},
    {"deletes",      "Deletes",             ""},
    {"transfers",    "Transfers",           ""},
    {"restores",     "Restores",            ""},
    {"revenue",      "Revenue",             ""},
};
/* clang-format on */

/* In the order of summary.c. */
enum {
    TOTALS,
    ZONES,
    REGISTRARS,
    MONTHS,
    EXPIRIES
};

static void
open_class(epp_xml_t *xml, const char *element, const char *class)
{
    epp_xml_open(xml, element);

    if (*class != '\0') {
        epp_xml_attribute(xml, "class", class);
    }
}

static void
render_row(epp_xml_t *xml, const epp_cell_t *row, bool heads)
{
    epp_xml_open(xml, "tr");

    for (size_t i = 0; i < epp_countof(columns); i++) {
        const epp_cell_t *cell = epp_cell_named(row, columns[i].column);

        if (cell == NULL) {
            continue;
        }

        open_class(xml, heads ? "th" : "td", columns[i].class);

        if (!heads && epp_streq(cell->column, "share")) {
            epp_xml_attribute(xml, "style", epp_concat(xml->out.arena, "--share:", cell->text));
        }

        epp_xml_text(xml, heads ? columns[i].heading : epp_cell_text(xml->out.arena, cell));
        epp_xml_close(xml);
    }

    epp_xml_close(xml);
    epp_xml_text(xml, "\n");
}

static void
render_table(epp_xml_t *xml, const epp_table_t *table)
{
    if (table->n_rows == 0) {
        epp_xml_leaf(xml, "p", "There are none yet.");
        return;
    }

    open_class(xml, "div", "table");
    epp_xml_open(xml, "table");
    render_row(xml, table->rows[0], true);

    for (size_t i = 0; i < table->n_rows; i++) {
        render_row(xml, table->rows[i], false);
    }

    epp_xml_close(xml);
    epp_xml_close(xml);
}

static void
render_totals(epp_xml_t *xml, const epp_cell_t *totals)
{
    epp_xml_open(xml, "dl");

    for (size_t i = 0; i < epp_countof(columns); i++) {
        const epp_cell_t *cell = epp_cell_named(totals, columns[i].column);

        if (cell != NULL) {
            epp_xml_open(xml, "div");
            epp_xml_leaf(xml, "dt", columns[i].heading);
            epp_xml_leaf(xml, "dd", epp_cell_text(xml->out.arena, cell));
            epp_xml_close(xml);
        }
    }

    epp_xml_close(xml);
}

static void
render_months(epp_xml_t *xml, const epp_config_t *config, const epp_table_t *months)
{
    epp_table_t begun = *months;

    while (epp_streq(epp_cell_named(begun.rows[begun.n_rows - 1], "state")->text, "coming")) {
        begun.n_rows--;
    }

    epp_xml_leaf(xml, "h2", "By month");
    epp_xml_leaf(xml, "p",
                 "A create, renewal or transfer counts in the month in which its grace period "
                 "ends, which may be yet to come, and a delete in the month of the purge.");
    open_class(xml, "div", "charts");
    epp_chart_render(xml, &(epp_chart_t){"Domains at the month's end", .series = {"domains"}},
                     &begun);
    epp_chart_render(
        xml,
        &(epp_chart_t){epp_concat(xml->out.arena, "Revenue in ", config->policy.currency),
                       .series = {"revenue"}, .decimals = config->decimals},
        &begun);
    epp_chart_render(xml,
                     &(epp_chart_t){"Transactions", .wide = true,
                                    .series = {"creates", "renewals", "deletes", "transfers"}},
                     months);
    epp_xml_close(xml);
    render_table(xml, months);
}

static void
render_body(epp_xml_t *xml, const epp_report_t *report, const char *title)
{
    epp_table_t tables[EPP_REPORT_TABLES];

    for (size_t i = 0; i < epp_countof(tables); i++) {
        epp_report_table(report, i, &tables[i]);
    }

    const epp_cell_t *totals = tables[TOTALS].rows[0];
    const char *as_of = epp_cell_named(totals, "as_of")->text;

    epp_xml_leaf(xml, "h1", title);
    epp_xml_leaf(xml, "p",
                 epp_format(xml->out.arena, "As of %.10s, %.5s UTC. Revenue is in %s, since %s.",
                            as_of, strchr(as_of, 'T') + 1, report->config->policy.currency,
                            epp_cell_named(totals, "revenue_since")->text));
    render_totals(xml, totals);
    render_months(xml, report->config, &tables[MONTHS]);

    epp_xml_leaf(xml, "h2", "What expires soon");
    epp_chart_render(xml,
                     &(epp_chart_t){"Domains, by the week that begins on each day", .wide = true,
                                    .series = {"expiring"}},
                     &tables[EXPIRIES]);

    epp_xml_leaf(xml, "h2", "Zones");
    render_table(xml, &tables[ZONES]);
    epp_xml_leaf(xml, "h2", "Registrars");
    render_table(xml, &tables[REGISTRARS]);
}

epp_bytes_t
epp_report_page(epp_report_t *report)
{
    const char *zone = report->options.zone;
    const char *title =
        zone != NULL ? epp_concat(&report->arena, "The zone ", zone)
                     : epp_concat(&report->arena, "The registry ", report->admin->repository->id);
    epp_xml_t xml;

    epp_xml_init(&xml, &report->arena);
    epp_xml_include(&xml, epp_bytes("<!DOCTYPE html>\n"));
    epp_xml_open(&xml, "html");
    epp_xml_attribute(&xml, "lang", "en");
    epp_xml_open(&xml, "head");
    epp_xml_include(&xml, epp_bytes(head));
    epp_xml_leaf(&xml, "title", title);
    epp_xml_close(&xml);
    epp_xml_open(&xml, "body");
    render_body(&xml, report, title);
    epp_xml_close(&xml);
    epp_xml_close(&xml);
    epp_xml_text(&xml, "\n");

    return epp_xml_bytes(&xml);
}
