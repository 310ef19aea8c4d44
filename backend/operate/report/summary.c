/* The state of a registry, and its last months, in five tables. */

#include <stdlib.h>

#include "core/calendar.h"
#include "core/money.h"
#include "core/text.h"
#include "mappings/domain/tally.h"
#include "operate/report/report.h"
#include "registry/tally.h"
#include "operate/ledger/ledger.h"
#include "operate/report/stored.h"

#define WEEK (7 * EPP_DAY)
#define WEEKS 13 /* of expiries */
#define SOON (30 * EPP_DAY)
#define MONTHS_AHEAD 12 /* in which grace periods may yet end */

/* The counters that each column of the months adds up, by how their names start. */
static const struct {
    const char *column, *counters;
} events[] = {
    {"creates", "net-adds-"},
    {"renewals", "net-renews-"},
    {"deletes", "deleted-domains-nograce"},
    {"transfers", "transfer-gaining-successful"},
    {"restores", "restored-domains"},
};

/* Of a zone, a registrar or a week. */
typedef struct {
    int64_t domains, dnssec, expiring, deleted, revenue;
} stock_t;

typedef struct {
    int64_t growth, events[epp_countof(events)], revenue;
    bool has_events;
} month_t;

typedef struct {
    epp_report_t *report;
    int64_t since; /* the start of the first month */
    stock_t all;
    epp_map_t zones, registrars; /* of stock_t */
    epp_map_t months;            /* of month_t */
    int64_t weeks[WEEKS];        /* from the start of today */
} summary_t;

static stock_t *
stock_of(epp_map_t *stocks, const char *name)
{
    return epp_map_entry(stocks, name, sizeof(stock_t));
}

static month_t *
month_at(summary_t *summary, int64_t time)
{
    char name[EPP_MONTH_SIZE];

    return epp_map_entry(&summary->months, epp_month_format(time, name), sizeof(month_t));
}

/* ---- Counting ---- */

static void
count_domain(const epp_object_t *object, void *data)
{
    summary_t *summary = data;
    int64_t now = summary->report->now;
    int64_t week = (object->expires_at - now / EPP_DAY * EPP_DAY) / WEEK;
    bool deleted = object->domain->deletion != NULL;
    stock_t *stocks[] = {&summary->all, stock_of(&summary->zones, epp_domain_zone_name(object)),
                         stock_of(&summary->registrars, object->sponsor)};

    for (size_t i = 0; i < epp_countof(stocks); i++) {
        stocks[i]->domains++;
        stocks[i]->dnssec += object->domain->n_ds > 0;
        stocks[i]->expiring += !deleted && object->expires_at < now + SOON;
        stocks[i]->deleted += deleted;
    }

    if (!deleted && week >= 0 && week < WEEKS) {
        summary->weeks[week]++;
    }
}

/* What was charged for a domain, less what was given back. */
static void
count_revenue(summary_t *summary, const char *zone, const char *registrar, int64_t time,
              int64_t amount)
{
    if (time >= summary->since) {
        summary->all.revenue += amount;
        stock_of(&summary->zones, zone)->revenue += amount;
        stock_of(&summary->registrars, registrar)->revenue += amount;
        month_at(summary, time)->revenue += amount;
    }
}

static void
count_event(const epp_figures_t *place, const char *counter, int64_t value, void *data)
{
    summary_t *summary = data;
    int64_t start;

    if (epp_streq(counter, EPP_TALLY_REVENUE) && epp_month_parse(place->month, &start)) {
        count_revenue(summary, place->zone, place->registrar, start, value);
        return;
    }

    month_t *month = epp_map_entry(&summary->months, place->month, sizeof(*month));

    month->growth += epp_streq(counter, EPP_TALLY_DOMAINS) ? value : 0;

    for (size_t i = 0; i < epp_countof(events); i++) {
        if (strncmp(counter, events[i].counters, strlen(events[i].counters)) == 0) {
            month->events[i] += value;
            month->has_events = true;
        }
    }
}

static void
count_booking(const char *registrar, const Epp__LedgerEntry *entry, void *data)
{
    summary_t *summary = data;
    const char *zone = epp_booking_zone(entry), *wanted = summary->report->options.zone;

    if (zone != NULL && (wanted == NULL || epp_streq(zone, wanted))) {
        count_revenue(summary, zone, registrar, entry->booked_at, -entry->amount);
    }
}

/* ---- The tables ---- */

static void
add_share(epp_report_t *report, const char *column, int64_t part, int64_t whole)
{
    int thousandths = whole > 0 ? (int) ((part * 1000 + whole / 2) / whole) : 0;

    epp_report_add_cell(report, column,
                        epp_format(&report->arena, "%d.%d%%", thousandths / 10, thousandths % 10),
                        thousandths);
}

static void
add_revenue(epp_report_t *report, int64_t amount)
{
    epp_report_add_cell(report, "revenue",
                        epp_money_format(&report->arena, amount, report->config->decimals), amount);
}

/* The first so many characters of a time. */
static void
add_time(epp_report_t *report, const char *column, int64_t time, size_t len)
{
    char text[EPP_TIME_SIZE];

    epp_report_add_cell(report, column,
                        epp_memdup(&report->arena, epp_time_format(time, text), len), 0);
}

static void
add_stock(const summary_t *summary, const stock_t *stock)
{
    epp_report_t *report = summary->report;

    epp_report_add_cell(report, "domains", NULL, stock->domains);

    if (stock != &summary->all) {
        add_share(report, "share", stock->domains, summary->all.domains);
    }

    epp_report_add_cell(report, "dnssec", NULL, stock->dnssec);
    add_share(report, "dnssec_share", stock->dnssec, stock->domains);
    epp_report_add_cell(report, "expiring", NULL, stock->expiring);
    epp_report_add_cell(report, "deleted", NULL, stock->deleted);
    add_revenue(report, stock->revenue);
    epp_report_end_row(report);
}

static void
add_totals(const summary_t *summary)
{
    epp_report_t *report = summary->report;

    epp_report_add_table(report, "totals");
    epp_report_add_cell(report, "repository", report->admin->repository->id, 0);
    add_time(report, "as_of", report->now, EPP_TIME_SIZE - 1);
    add_time(report, "revenue_since", summary->since, strlen("2001-02-03"));
    epp_report_add_cell(report, "currency", report->config->policy.currency, 0);
    add_stock(summary, &summary->all);
}

static int
compare_stocks(const void *first, const void *second)
{
    const epp_map_item_t *a = first, *b = second;
    int64_t more = ((const stock_t *) b->value)->domains - ((const stock_t *) a->value)->domains;

    return more != 0 ? (more > 0) - (more < 0) : strcmp(a->key, b->key);
}

/* The largest first. The map is no use afterwards. */
static void
add_stocks(const summary_t *summary, const char *table, const char *column, epp_map_t *stocks)
{
    epp_report_t *report = summary->report;

    epp_report_add_table(report, table);

    if (stocks->n > 0) {
        qsort(stocks->items, stocks->n, sizeof(*stocks->items), compare_stocks);
    }

    for (uint32_t i = 0; i < stocks->n; i++) {
        const char *name = stocks->items[i].key;

        epp_report_add_cell(report, column, name, 0);

        if (stocks == &summary->registrars) {
            epp_report_add_cell(report, "name", epp_report_detail(report, name, "name"), 0);
        }

        add_stock(summary, stocks->items[i].value);
    }
}

static int64_t
domains_at_end(const summary_t *summary, int64_t start)
{
    char name[EPP_MONTH_SIZE];
    int64_t domains = 0;

    epp_month_format(start, name);

    for (uint32_t i = 0; i < summary->months.n; i++) {
        const month_t *month = summary->months.items[i].value;

        domains += strcmp(summary->months.items[i].key, name) <= 0 ? month->growth : 0;
    }

    return domains;
}

static bool
is_counted(const summary_t *summary, int64_t start)
{
    const epp_config_t *config = summary->report->config;

    return epp_tally_is_kept(config) && start >= epp_month_start(config->record->counted_from_at);
}

static void
add_month(summary_t *summary, int64_t start)
{
    epp_report_t *report = summary->report;
    const month_t *month = month_at(summary, start);
    const char *unknown = is_counted(summary, start) ? NULL : "";
    int64_t current = epp_month_start(report->now);

    add_time(report, "month", start, EPP_MONTH_SIZE - 1);
    epp_report_add_cell(report, "state",
                        start < current   ? "past"
                        : start > current ? "coming"
                                          : "current",
                        0);
    epp_report_add_cell(report, "domains", start > current ? "" : unknown,
                        domains_at_end(summary, start));

    for (size_t i = 0; i < epp_countof(events); i++) {
        epp_report_add_cell(report, events[i].column, unknown, month->events[i]);
    }

    add_revenue(report, month->revenue);
    epp_report_end_row(report);
}

/* From the first of which anything is known, to the last in which a grace period will end. */
static void
add_months(summary_t *summary)
{
    int64_t current = epp_month_start(summary->report->now), first = summary->since;
    int64_t last = epp_time_add_months(current, MONTHS_AHEAD);

    while (first < current && !is_counted(summary, first)
           && month_at(summary, first)->revenue == 0) {
        first = epp_time_add_months(first, 1);
    }

    while (last > current && !month_at(summary, last)->has_events) {
        last = epp_time_add_months(last, -1);
    }

    epp_report_add_table(summary->report, "months");

    for (; first <= last; first = epp_time_add_months(first, 1)) {
        add_month(summary, first);
    }
}

static void
add_expiries(const summary_t *summary)
{
    epp_report_t *report = summary->report;

    epp_report_add_table(report, "expiries");

    for (int64_t week = 0; week < WEEKS; week++) {
        add_time(report, "week_from", report->now + week * WEEK, strlen("2001-02-03"));
        epp_report_add_cell(report, "expiring", NULL, summary->weeks[week]);
        epp_report_end_row(report);
    }
}

epp_result_t
epp_report_summary(epp_report_t *report)
{
    summary_t summary = {.report = report};

    summary.zones.arena = summary.registrars.arena = summary.months.arena = &report->arena;
    EPP_TRY(epp_report_open(report));
    summary.since =
        epp_time_add_months(epp_month_start(report->now), 1 - (int64_t) report->options.months);

    for (size_t i = 0; i < report->config->n_zones; i++) {
        const char *zone = report->config->zones[i].name;

        stock_of(&summary.zones, report->options.zone != NULL ? report->options.zone : zone);
    }

    for (uint32_t i = 0; i < report->registrars.n; i++) {
        const epp_registrar_t *registrar = report->registrars.items[i].value;

        if (registrar->removed_at == 0) {
            stock_of(&summary.registrars, registrar->id);
        }
    }

    if (!epp_tally_is_kept(report->config)) {
        epp_report_warn(report, "the months are not counted until \"eppctl migrate\" has run");
    }

    EPP_TRY(epp_report_census(report,
                              &(epp_census_t){count_domain, count_event, count_booking, &summary}));
    add_totals(&summary);
    add_stocks(&summary, "zones", "zone", &summary.zones);
    add_stocks(&summary, "registrars", "registrar", &summary.registrars);
    add_months(&summary);
    add_expiries(&summary);

    return EPP_OK;
}
