/* A registrar's statement. */

#include "core/calendar.h"
#include "operate/ledger/ledger.h"
#include "registry/registrar/registrar.h"

typedef struct {
    epp_statement_t *statement;
    epp_statement_pt visit;
    void *data;
    epp_ledger_t ledger;
    epp_arena_t arena;
    int decimals;
    int64_t balance, opened_at;
} account_t;

static void
add_line(account_t *account, const char *operation, int64_t time, const Epp__LedgerEntry *entry)
{
    epp_statement_line_t line =
        epp_booking_line(&account->arena, entry, account->balance, account->decimals);

    line.operation = operation;
    line.time = time;
    account->visit(&line, account->data);
    epp_arena_reset(&account->arena);
}

/* A statement without a start begins where the archive ends. */
static epp_result_t
bring_forward(epp_admin_t *admin, account_t *account, const Epp__LedgerEntry *entry)
{
    const epp_statement_t *statement = account->statement;
    char time[EPP_TIME_SIZE];

    if ((statement->since != 0 && statement->since <= entry->booked_at)
        || statement->until < entry->booked_at) {
        return epp_admin_fail(admin, EPP_USE_ERROR,
                              "the ledger of %s is archived up to %s; ask for a later time, or "
                              "read the archive",
                              statement->registrar, epp_time_format(entry->booked_at, time));
    }

    account->balance += entry->amount;
    account->opened_at = statement->since != 0 ? statement->since : entry->booked_at;

    return EPP_OK;
}

/* The nodes' clocks may differ, so the ledger is not quite in the order of time. */
static epp_result_t
add_earlier(epp_admin_t *admin, const char *id, const void *record, void *data)
{
    const Epp__LedgerEntry *entry = record;
    account_t *account = data;

    if (entry == NULL) {
        return epp_booking_damaged(admin, account->ledger.registrar, id);
    }

    if (epp_booking_is_carried(entry)) {
        return bring_forward(admin, account, entry);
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
        return epp_booking_damaged(admin, account->ledger.registrar, id);
    }

    if (!epp_booking_is_carried(entry) && entry->booked_at >= account->statement->since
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
    EPP_TRY(epp_ledger_open(txn, &account->ledger));

    account->decimals = txn->config->decimals;
    snprintf(statement->currency, sizeof(statement->currency), "%s", txn->config->policy.currency);
    statement->until = statement->until == INT64_MAX ? txn->now : statement->until;

    return EPP_OK;
}

static epp_result_t
write_statement(epp_admin_t *admin, account_t *account)
{
    EPP_TRY(epp_admin_query(admin, find_account, account));
    EPP_TRY(epp_ledger_read(admin, &account->ledger, add_earlier, account));
    add_line(account, "opening-balance", account->opened_at, NULL);

    EPP_TRY(epp_ledger_read(admin, &account->ledger, add_entry, account));
    add_line(account, "closing-balance", account->statement->until, NULL);

    return EPP_OK;
}

epp_result_t
epp_admin_statement(epp_admin_t *admin, epp_statement_t *statement, epp_statement_pt visit,
                    void *data)
{
    account_t account = {.statement = statement,
                         .visit = visit,
                         .data = data,
                         .ledger.registrar = statement->registrar,
                         .opened_at = statement->since};
    epp_result_t result = write_statement(admin, &account);

    epp_arena_free(&account.arena);

    return result;
}
