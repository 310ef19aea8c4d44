/* The two monthly reports of ICANN's Registry Agreement, Specification 3. */

#include "core/calendar.h"
#include "core/text.h"
#include "mappings/domain/tally.h"
#include "operate/report/report.h"
#include "registry/registrar/registrar.h"
#include "registry/tally.h"

/* clang-format off */
#define BY_TERM(what) \
    what "-1-yr|" what "-2-yr|" what "-3-yr|" what "-4-yr|" what "-5-yr|" \
    what "-6-yr|" what "-7-yr|" what "-8-yr|" what "-9-yr|" what "-10-yr"
#define TRANSFERS(of) \
    of "-transfer-approve|" of "-transfer-cancel|" of "-transfer-query|" \
    of "-transfer-reject|" of "-transfer-request"

/* What the repository cannot know. */
#define DISPUTES "transfer-disputed-won|transfer-disputed-lost|transfer-disputed-nodecision"
#define EXEMPTIONS "agp-exemption-requests|agp-exemptions-granted|agp-exempted-domains"
#define DNS_QUERIES \
    "dns-udp-queries-received|dns-udp-queries-responded|" \
    "dns-tcp-queries-received|dns-tcp-queries-responded"
#define OTHER_ACCESS "zfa-passwords|whois-43-queries|web-whois-queries|searchable-whois-queries"

typedef struct {
    const char *columns; /* the numbers of a row, in order */
    const char *given;   /* those that the operator may add to */
    bool by_registrar;
} form_t;

static const form_t transactions = {
    "total-domains|total-nameservers|" BY_TERM("net-adds") "|" BY_TERM("net-renews") "|"
    "transfer-gaining-successful|transfer-gaining-nacked|"
    "transfer-losing-successful|transfer-losing-nacked|" DISPUTES "|"
    "deleted-domains-grace|deleted-domains-nograce|restored-domains|restored-noreport|"
    EXEMPTIONS "|attempted-adds",
    DISPUTES "|" EXEMPTIONS,
    true,
};

static const form_t activity = {
    "operational-registrars|" OTHER_ACCESS "|" DNS_QUERIES "|"
    "srs-dom-check|srs-dom-create|srs-dom-delete|srs-dom-info|srs-dom-renew|"
    "srs-dom-rgp-restore-report|srs-dom-rgp-restore-request|" TRANSFERS("srs-dom") "|"
    "srs-dom-update|"
    "srs-host-check|srs-host-create|srs-host-delete|srs-host-info|srs-host-update|"
    "srs-cont-check|srs-cont-create|srs-cont-delete|srs-cont-info|" TRANSFERS("srs-cont") "|"
    "srs-cont-update|rdap-queries",
    OTHER_ACCESS "|" DNS_QUERIES "|rdap-queries",
    false,
};
/* clang-format on */

#define MAX_COLUMNS 38
#define MAX_GIVEN 15 /* digits */

typedef struct {
    const char *id; /* of the first account that has it */
    bool operational;
    epp_map_t hosts;
    int64_t numbers[MAX_COLUMNS];
} row_t;

typedef struct {
    epp_report_t *report;
    const form_t *form;
    int64_t end;        /* of the month */
    epp_map_t rows;     /* of row_t. Accounts that share an IANA id share a row. */
    epp_map_t accounts; /* a registrar's id -> its row_t */
    row_t total;
    bool uses_czds, has_dns;
} sheet_t;

static int
place_of(const char *words, const char *column)
{
    return epp_word_index(words, column, strlen(column));
}

static row_t *
row_of(sheet_t *sheet, const char *id)
{
    row_t *row = epp_map_get(&sheet->accounts, id);

    if (row == NULL) {
        epp_arena_t *arena = &sheet->report->arena;
        const char *number = epp_report_detail(sheet->report, id, "iana-id");

        id = epp_strdup(arena, id);
        row = epp_map_entry(&sheet->rows, *number != '\0' ? number : epp_concat(arena, ":", id),
                            sizeof(*row));
        row->id = row->id != NULL ? row->id : id;
        row->hosts.arena = arena;
        epp_map_add(&sheet->accounts, id, row);
    }

    return row;
}

/* "id" is empty in the report that has no registrars. */
static void
add(sheet_t *sheet, const char *id, const char *column, int64_t number)
{
    int place = place_of(sheet->form->columns, column);

    if (place < 0) {
        return;
    }

    sheet->total.numbers[place] += number;

    if (*id != '\0') {
        row_of(sheet, id)->numbers[place] += number;
    }
}

static epp_result_t
take_figure(sheet_t *sheet, const char *word)
{
    epp_report_t *report = sheet->report;
    char *column = epp_strdup(&report->arena, word), *value = strrchr(column, '=');
    const char *id = "";
    int64_t number = 0;

    if (value != NULL) {
        *value++ = '\0';
    }

    char *colon = strrchr(column, ':');

    if (colon != NULL) {
        *colon = '\0';
        id = column;
        column = colon + 1;
    }

    if (value == NULL || (colon != NULL) != sheet->form->by_registrar
        || place_of(sheet->form->given, column) < 0) {
        return epp_admin_fail(report->admin, EPP_VALUE_SYNTAX_ERROR,
                              "\"%.80s\" is not %sCOLUMN=NUMBER with one of the columns %s", word,
                              sheet->form->by_registrar ? "REGISTRAR:" : "", sheet->form->given);
    }

    if (colon != NULL && epp_map_get(&report->registrars, id) == NULL) {
        return epp_admin_fail(report->admin, EPP_OBJECT_MISSING, "There is no registrar %s", id);
    }

    if (epp_streq(word, "zfa-passwords=CZDS")) {
        sheet->uses_czds = true;

    } else if (strlen(value) > MAX_GIVEN || !epp_digits_parse(value, strlen(value), &number)) {
        return epp_admin_fail(report->admin, EPP_VALUE_SYNTAX_ERROR,
                              "%s must be a number of up to %d digits, not \"%s\"", column,
                              MAX_GIVEN, value);
    }

    sheet->has_dns |= place_of(DNS_QUERIES, column) >= 0;
    add(sheet, id, column, number);

    return EPP_OK;
}

static epp_result_t
check_month(sheet_t *sheet)
{
    epp_report_t *report = sheet->report;
    const char *month = report->options.month;
    int64_t began = report->config->record->counted_from_at, start;
    char time[EPP_TIME_SIZE];

    if (!epp_month_parse(month, &start)) {
        return epp_admin_fail(report->admin, EPP_VALUE_SYNTAX_ERROR,
                              "\"%s\" is not a month such as %s", month,
                              epp_month_format(report->now, time));
    }

    sheet->end = epp_time_add_months(start, 1);

    if (!epp_tally_is_kept(report->config)) {
        return epp_admin_fail(report->admin, EPP_POLICY_ERROR,
                              "Nothing is counted until \"eppctl migrate\" has run");
    }

    if (sheet->end <= began) {
        return epp_admin_fail(report->admin, EPP_POLICY_ERROR,
                              "Counting began on %.10s, so there are no figures for %s",
                              epp_time_format(began, time), month);
    }

    if (start > report->now) {
        return epp_admin_fail(report->admin, EPP_POLICY_ERROR, "%s has not begun; today is %.10s",
                              month, epp_time_format(report->now, time));
    }

    if (start < began) {
        epp_report_warn(report, "counting began only at %s, so %s is not whole",
                        epp_time_format(began, time), month);
    }

    if (report->now < sheet->end) {
        epp_report_warn(report, "%s is not over, so its figures will change", month);
    }

    return EPP_OK;
}

static bool
is_accredited(const epp_report_t *report, const epp_registrar_t *registrar)
{
    const char **zones = epp_registrar_zones(report->admin->last, registrar);
    bool accredited = *zones == NULL;

    for (; *zones != NULL; zones++) {
        accredited |= epp_streq(*zones, report->options.zone);
    }

    return accredited;
}

static epp_result_t
open_sheet(sheet_t *sheet)
{
    epp_report_t *report = sheet->report;

    sheet->rows.arena = sheet->accounts.arena = &report->arena;
    EPP_TRY(epp_report_open(report));

    for (uint32_t i = 0; i < report->registrars.n; i++) {
        const epp_registrar_t *registrar = report->registrars.items[i].value;

        if (registrar->removed_at == 0) {
            row_of(sheet, registrar->id);
        }
    }

    for (const char *const *word = report->options.figures; *word != NULL; word++) {
        EPP_TRY(take_figure(sheet, *word));
    }

    EPP_TRY(check_month(sheet));

    for (uint32_t i = 0; i < report->registrars.n; i++) {
        const epp_registrar_t *registrar = report->registrars.items[i].value;

        /* One that had been removed by then has a row only if it has figures. */
        if (registrar->removed_at == 0 || registrar->removed_at >= sheet->end) {
            row_of(sheet, registrar->id)->operational |= registrar->created_at < sheet->end
                                                         && !registrar->suspended
                                                         && is_accredited(report, registrar);
        }
    }

    return EPP_OK;
}

static void
end_row(const sheet_t *sheet, const row_t *row)
{
    const char *column;

    for (unsigned i = 0;
         (column = epp_word_at(&sheet->report->arena, sheet->form->columns, i)) != NULL; i++) {
        epp_report_add_cell(sheet->report, column,
                            sheet->uses_czds && epp_streq(column, "zfa-passwords") ? "CZDS" : NULL,
                            row->numbers[i]);
    }

    epp_report_end_row(sheet->report);
}

/* ---- Transactions ---- */

static void
count_name_servers(const epp_object_t *object, void *data)
{
    sheet_t *sheet = data;
    row_t *row = row_of(sheet, object->sponsor);

    for (size_t i = 0; i < object->domain->n_servers && object->created_at < sheet->end; i++) {
        const epp_name_server_t *server = object->domain->servers[i];
        const char *host = *server->host != '\0' ? server->host : server->name;

        if (epp_map_get(&row->hosts, host) == NULL) {
            epp_map_add(&row->hosts, epp_strdup(row->hosts.arena, host), row);
            add(sheet, object->sponsor, "total-nameservers", 1);
        }
    }
}

static void
count_transactions(const epp_figures_t *place, const char *counter, int64_t value, void *data)
{
    sheet_t *sheet = data;
    int order = strcmp(place->month, sheet->report->options.month);
    bool accumulates = epp_streq(counter, EPP_TALLY_DOMAINS);

    if (order == 0 || (order < 0 && accumulates)) {
        add(sheet, place->registrar, accumulates ? "total-domains" : counter, value);
    }
}

static void
add_registrar(const sheet_t *sheet, const row_t *row)
{
    static const int64_t zeros[MAX_COLUMNS];
    epp_report_t *report = sheet->report;
    const char *name = epp_report_detail(report, row->id, "name");
    const char *number = epp_report_detail(report, row->id, "iana-id");

    if (memcmp(row->numbers, zeros, sizeof(zeros)) == 0 && (*number == '\0' || !row->operational)) {
        return;
    }

    if (*number == '\0') {
        epp_report_warn(report, "registrar %s has no iana-id, so ICANN would refuse this report",
                        row->id);
    }

    epp_report_add_cell(report, "registrar-name", *name != '\0' ? name : row->id, 0);
    epp_report_add_cell(report, "iana-id", number, 0);
    end_row(sheet, row);
}

epp_result_t
epp_report_transactions(epp_report_t *report)
{
    sheet_t sheet = {.report = report, .form = &transactions};

    EPP_TRY(open_sheet(&sheet));
    EPP_TRY(epp_report_census(
        report, &(epp_census_t){count_name_servers, count_transactions, NULL, &sheet}));
    epp_report_add_table(report, "transactions");

    for (uint32_t i = 0; i < sheet.rows.n; i++) {
        add_registrar(&sheet, sheet.rows.items[i].value);
    }

    epp_report_add_cell(report, "registrar-name", "Totals", 0);
    epp_report_add_cell(report, "iana-id", "", 0);
    end_row(&sheet, &sheet.total);

    return EPP_OK;
}

/* ---- Activity ---- */

typedef struct {
    const epp_report_options_t *options;
    epp_figures_t *figures[2]; /* the zone's own, and those that belong to no zone */
} requests_t;

static epp_result_t
read_requests(epp_txn_t *txn, void *data)
{
    requests_t *requests = data;
    const char *zones[] = {requests->options->zone, ""};
    epp_result_t result = EPP_OK;

    for (size_t i = 0; i < epp_countof(zones); i++) {
        const char *key =
            epp_tally_key(txn->pool, EPP_KEY_ACTIVITY, requests->options->month, zones[i], "");

        EPP_GATHER(result, epp_figures_get(txn, key, &requests->figures[i]));
    }

    return result;
}

epp_result_t
epp_report_activity(epp_report_t *report)
{
    sheet_t sheet = {.report = report, .form = &activity};
    requests_t requests = {.options = &report->options};

    EPP_TRY(open_sheet(&sheet));
    EPP_TRY(epp_admin_query(report->admin, read_requests, &requests));

    for (size_t i = 0; i < epp_countof(requests.figures); i++) {
        const epp_figures_t *figures = requests.figures[i];

        for (size_t j = 0; j < figures->n_counts; j++) {
            add(&sheet, "", figures->counts[j]->name, figures->counts[j]->value);
        }
    }

    for (uint32_t i = 0; i < sheet.rows.n; i++) {
        add(&sheet, "", "operational-registrars",
            ((const row_t *) sheet.rows.items[i].value)->operational);
    }

    if (!sheet.has_dns) {
        epp_report_warn(report, "the DNS columns are 0; give the name servers' figures, as in "
                                "dns-udp-queries-received=NUMBER");
    }

    epp_report_add_table(report, "activity");
    end_row(&sheet, &sheet.total);

    return EPP_OK;
}
