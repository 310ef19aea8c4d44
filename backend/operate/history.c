/* What has happened: the journal, a registrar's ledger, and a domain's restore reports. */

#include "core/calendar.h"
#include "core/dns_name.h"
#include "core/money.h"
#include "core/text.h"
#include "operate/link/stream.h"
#include "operate/objects.h"
#include "registry/registrar/registrar.h"

#define TRIM_BATCH 10000

static epp_result_t
damaged(epp_admin_t *admin, const char *what, const char *id)
{
    return epp_admin_fail(admin, EPP_COMMAND_FAILED, "entry %s of the %s is damaged", id, what);
}

typedef struct {
    const char *text;
    bool end;
    int64_t time;
} moment_t;

bool
epp_moment_parse(epp_arena_t *arena, const char *text, bool end, int64_t *time)
{
    char *strict = epp_strdup(arena, text), *space = strchr(strict, ' ');

    if (space != NULL) {
        *space = 'T';
    }

    if (!epp_time_parse(strict, time)) {
        return false;
    }

    *time += end && strchr(strict, 'T') == NULL ? EPP_DAY - 1 : 0;

    return true;
}

static epp_result_t
parse_moment(epp_txn_t *txn, void *data)
{
    moment_t *moment = data;
    int64_t ago;

    if (epp_duration_parse(moment->text, &ago)) {
        moment->time = txn->now - ago;
    } else if (!epp_moment_parse(txn->pool, moment->text, moment->end, &moment->time)) {
        return epp_refuse(
            txn, EPP_VALUE_SYNTAX_ERROR, NULL, NULL,
            "\"%s\" is not a time such as 2030-01-31, 2030-01-31T12:00:00Z or 7d (ago)",
            moment->text);
    }

    return EPP_OK;
}

epp_result_t
epp_admin_parse_time(epp_admin_t *admin, const char *text, bool end, int64_t *time)
{
    moment_t moment = {.text = text, .end = end};

    EPP_TRY(epp_admin_query(admin, parse_moment, &moment));
    *time = moment.time;

    return EPP_OK;
}

typedef struct {
    epp_history_pt visit;
    void *data;
    bool stopped;
} reader_t;

static epp_result_t
pass_on(epp_admin_t *admin, const char *id, const void *record, void *data)
{
    reader_t *reader = data;

    (void) admin;
    reader->stopped = !reader->visit(id, record, reader->data);

    return reader->stopped ? EPP_COMMAND_FAILED : EPP_OK;
}

static epp_result_t
read_history(epp_admin_t *admin, const char *key, epp_record_type_t type, epp_position_t *at,
             reader_t reader)
{
    epp_stream_t stream = {key, type, pass_on, &reader, *at};
    epp_result_t result = epp_stream_read(admin, &stream, NULL);

    *at = stream.at;

    return reader.stopped ? EPP_OK : result;
}

epp_result_t
epp_admin_journal(epp_admin_t *admin, epp_position_t *at, epp_history_pt visit, void *data)
{
    return read_history(admin, EPP_KEY_JOURNAL, EPP_TYPE(journal_entry), at,
                        (reader_t){.visit = visit, .data = data});
}

static bool
note_time(const char *id, const void *record, void *time)
{
    (void) id;

    if (record != NULL) {
        *(int64_t *) time = ((const Epp__JournalEntry *) record)->committed_at;
    }

    return false;
}

/* By bisecting the ids. */
epp_result_t
epp_admin_journal_seek(epp_admin_t *admin, int64_t time, epp_position_t *at)
{
    for (long long low = 0, step = 1LL << 44; step > 0; step /= 2) {
        epp_position_t probe;
        int64_t next = INT64_MAX;

        snprintf(probe.id, sizeof(probe.id), "%lld-0", low + step);
        EPP_TRY(epp_admin_journal(admin, &probe, note_time, &next));

        if (next < time - EPP_CLOCK_SKEW) {
            low += step;
            *at = probe;
        }
    }

    return EPP_OK;
}

static epp_result_t
check_domain_name(epp_txn_t *txn, void *name)
{
    const char *fault = epp_dns_name_fault(name), *dot = strchr(name, '.');

    if (fault == NULL && (dot == NULL || epp_zone_named(txn->config, dot + 1) == NULL)) {
        fault = "It is not directly under a zone";
    }

    return fault == NULL ? EPP_OK
                         : epp_refuse(txn, EPP_VALUE_SYNTAX_ERROR, NULL, NULL,
                                      "\"%s\" cannot be a domain: %s", (char *) name, fault);
}

epp_result_t
epp_admin_restore_reports(epp_admin_t *admin, const char *domain, epp_history_pt visit, void *data)
{
    epp_arena_t arena = {0};
    const char *name = epp_text_lower(&arena, domain);
    epp_result_t result = epp_admin_query(admin, check_domain_name, (void *) name);

    if (result == EPP_OK) {
        result =
            read_history(admin, epp_concat(&arena, EPP_KEY_REPORTS, name), EPP_TYPE(restore_report),
                         &(epp_position_t){""}, (reader_t){.visit = visit, .data = data});
    }

    epp_arena_free(&arena);

    return result;
}

typedef struct {
    const char *last, *note;
} trim_t;

static epp_result_t
finish_trim(epp_txn_t *txn, void *data)
{
    const trim_t *trim = data;

    epp_txn_write(txn, EPP_ARGS("XTRIM", EPP_KEY_JOURNAL, "MINID", trim->last));
    epp_txn_write(txn, EPP_ARGS("XDEL", EPP_KEY_JOURNAL, trim->last));
    epp_txn_journal(txn, "archive", "journal", txn->repository->id)->detail = trim->note;

    return EPP_OK;
}

epp_result_t
epp_admin_trim_journal(epp_admin_t *admin, const epp_position_t *last, const char *note)
{
    /* Only an approximate trim takes a limit, which keeps Redis from stalling. */
    for (long long trimmed = 1; trimmed > 0;) {
        redisReply *reply =
            epp_admin_command(admin, "XTRIM %s" EPP_KEY_JOURNAL " MINID ~ %s LIMIT %d",
                              admin->repository->tag, last->id, TRIM_BATCH);

        if (reply == NULL) {
            return EPP_COMMAND_FAILED;
        }

        trimmed = reply->integer;
        freeReplyObject(reply);
    }

    return epp_admin_run(admin, finish_trim, &(trim_t){last->id, note});
}

typedef struct {
    epp_statement_t *statement;
    epp_statement_pt visit;
    void *data;
    epp_arena_t arena;
    int decimals;
    int64_t balance;
} account_t;

static void
add_line(account_t *account, const char *operation, int64_t time, const Epp__LedgerEntry *entry)
{
    const epp_statement_line_t line = {
        .time = time,
        .operation = operation,
        .object = entry != NULL ? entry->object : "",
        .svtrid = entry != NULL ? entry->svtrid : "",
        .amount = entry != NULL
                      ? epp_money_format(&account->arena, entry->amount, account->decimals)
                      : "",
        .balance = epp_money_format(&account->arena, account->balance, account->decimals),
    };

    account->visit(&line, account->data);
    epp_arena_reset(&account->arena);
}

/* The nodes' clocks may differ, so the ledger is not quite in the order of time. */
static epp_result_t
add_earlier(epp_admin_t *admin, const char *id, const void *record, void *data)
{
    const Epp__LedgerEntry *entry = record;
    account_t *account = data;

    if (entry == NULL) {
        return damaged(admin, "ledger", id);
    }

    account->balance += entry->booked_at < account->statement->since ? entry->amount : 0;

    return EPP_OK;
}

static epp_result_t
add_entry(epp_admin_t *admin, const char *id, const void *record, void *data)
{
    const Epp__LedgerEntry *entry = record;
    account_t *account = data;

    if (entry == NULL) {
        return damaged(admin, "ledger", id);
    }

    if (entry->booked_at >= account->statement->since
        && entry->booked_at <= account->statement->until) {
        account->balance += entry->amount;
        add_line(account, entry->operation, entry->booked_at, entry);
    }

    return EPP_OK;
}

static epp_result_t
find_account(epp_txn_t *txn, void *data)
{
    account_t *account = data;
    epp_statement_t *statement = account->statement;
    epp_registrar_t *registrar;

    EPP_TRY(epp_registrar_recall(txn, statement->registrar, &registrar));

    account->decimals = txn->config->decimals;
    snprintf(statement->currency, sizeof(statement->currency), "%s", txn->config->policy.currency);
    statement->until = statement->until == INT64_MAX ? txn->now : statement->until;

    return EPP_OK;
}

static epp_result_t
write_statement(epp_admin_t *admin, account_t *account, const char *key)
{
    epp_stream_t earlier = {
        .key = key, .type = EPP_TYPE(ledger_entry), .visit = add_earlier, .data = account};
    epp_stream_t within = earlier;

    EPP_TRY(epp_admin_query(admin, find_account, account));
    EPP_TRY(epp_stream_read(admin, &earlier, NULL));
    add_line(account, "opening-balance", account->statement->since, NULL);

    within.visit = add_entry;
    EPP_TRY(epp_stream_read(admin, &within, &earlier.at));
    add_line(account, "closing-balance", account->statement->until, NULL);

    return EPP_OK;
}

epp_result_t
epp_admin_statement(epp_admin_t *admin, epp_statement_t *statement, epp_statement_pt visit,
                    void *data)
{
    epp_arena_t arena = {0};
    account_t account = {.statement = statement, .visit = visit, .data = data};
    epp_result_t result =
        write_statement(admin, &account, epp_concat(&arena, EPP_KEY_LEDGER, statement->registrar));

    epp_arena_free(&account.arena);
    epp_arena_free(&arena);

    return result;
}
