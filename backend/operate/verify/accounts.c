/* Registrars' queues, and their ledgers against their balances. */

#include <inttypes.h>

#include "core/money.h"
#include "core/text.h"
#include "operate/verify/verify.h"
#include "registry/registrar/account.h"
#include "registry/registrar/registrar.h"
#include "operate/ledger/ledger.h"

#define QUEUE_BATCH 200

typedef struct {
    epp_audit_t *audit;
    epp_arena_t arena;
    const char *key, *id;

    /* One snapshot. */
    bool exists;
    int64_t balance, serial;
    epp_ledger_t ledger;
    epp_items_t items;

    const char *from; /* in a queue */
    int64_t sum;      /* of a ledger */
} account_t;

static epp_result_t
read_account(epp_txn_t *txn, void *data)
{
    account_t *account = data;
    epp_registrar_t *registrar = NULL;
    epp_result_t result = epp_registrar_get(txn, account->id, &registrar);

    /* A damaged record has been reported already. */
    account->exists = registrar != NULL || result == EPP_COMMAND_FAILED;
    result = result == EPP_AGAIN ? result : EPP_OK;

    EPP_GATHER(result, epp_balance(txn, account->id, &account->balance));
    account->ledger.registrar = account->id;
    EPP_GATHER(result, epp_ledger_open(txn, &account->ledger));

    return result;
}

static epp_result_t
open_account(account_t *account)
{
    EPP_TRY(epp_admin_query(account->audit->admin, read_account, account));

    if (!account->exists) {
        epp_audit_report(account->audit, account->key, "there is no registrar %s", account->id);
    }

    return EPP_OK;
}

static epp_result_t
add_entry(epp_admin_t *admin, const char *id, const void *record, void *data)
{
    const Epp__LedgerEntry *entry = record;
    account_t *account = data;

    (void) admin;

    if (entry == NULL) {
        epp_audit_report(account->audit, account->key, "the entry %s is damaged", id);
    } else {
        account->sum += entry->amount;
    }

    return EPP_OK;
}

static void
compare(account_t *account)
{
    int decimals = account->audit->admin->repository->config->decimals;

    if (account->sum != account->balance) {
        epp_audit_report(account->audit, account->key,
                         "the ledger of %s sums to %s, and the balance is %s", account->id,
                         epp_money_format(&account->arena, account->sum, decimals),
                         epp_money_format(&account->arena, account->balance, decimals));
    }
}

/* The part that the balance stood for is read at leisure, and again if an archive took from it. */
static epp_result_t
check_ledger(account_t *account)
{
    epp_result_t result;

    do {
        account->sum = 0;
        EPP_TRY(open_account(account));
        result = epp_ledger_read(account->audit->admin, &account->ledger, add_entry, account);
    } while (account->ledger.overtaken);

    EPP_TRY(result);
    compare(account);

    return EPP_OK;
}

static epp_result_t
read_holders(epp_txn_t *txn, void *data)
{
    return epp_txn_query(txn, EPP_PEEK, EPP_ARGS("HKEYS", EPP_KEY_BALANCES),
                         &((account_t *) data)->items);
}

/* Those that have no ledger at all, and so are not met by the scan. */
static epp_result_t
check_balances(account_t *account)
{
    EPP_TRY(epp_admin_query(account->audit->admin, read_holders, account));

    const char **ids = epp_calloc(&account->arena, (account->items.n + 1) * sizeof(*ids));

    for (size_t i = 0; i < account->items.n; i++) {
        ids[i] = epp_strdup(&account->arena, account->items.items[i].data);
    }

    for (; (account->id = *ids) != NULL; ids++) {
        EPP_TRY(epp_admin_query(account->audit->admin, read_account, account));

        if (epp_ledger_is_empty(&account->ledger)) {
            compare(account);
        }
    }

    return EPP_OK;
}

static epp_result_t
read_messages(epp_txn_t *txn, void *data)
{
    account_t *account = data;
    epp_result_t result =
        epp_txn_query_number(txn, EPP_PEEK, EPP_ARGS("GET", EPP_KEY_SERIAL), &account->serial);

    EPP_GATHER(result,
               epp_txn_query(txn, EPP_PEEK,
                             EPP_ARGS("ZRANGEBYLEX", account->key, account->from, "+", "LIMIT", "0",
                                      epp_format(txn->pool, "%d", QUEUE_BATCH)),
                             &account->items));

    return result;
}

/* False if it has no id to go on from. */
static bool
check_message(account_t *account, epp_bytes_t entry)
{
    epp_arena_t *arena = &account->arena;
    int64_t id;

    if (entry.len < EPP_SERIAL_DIGITS || !epp_digits_parse(entry.data, EPP_SERIAL_DIGITS, &id)) {
        epp_audit_report(account->audit, account->key, "a message has no id");
        return false;
    }

    epp_arena_reset(arena);

    if (epp_record_unpack(
            arena, EPP_TYPE(message),
            (epp_bytes_t){entry.data + EPP_SERIAL_DIGITS, entry.len - EPP_SERIAL_DIGITS})
        == NULL) {
        epp_audit_report(account->audit, account->key, "the message %" PRId64 " is damaged", id);
    } else if (id > account->serial) {
        epp_audit_report(account->audit, account->key,
                         "the message %" PRId64 " is ahead of the last id given, %" PRId64, id,
                         account->serial);
    }

    account->from = epp_format(arena, "[%0*" PRId64, EPP_SERIAL_DIGITS, id + 1);

    return true;
}

static epp_result_t
check_queue(account_t *account)
{
    bool more = true;

    EPP_TRY(open_account(account));

    for (account->from = "-"; more;) {
        EPP_TRY(epp_admin_query(account->audit->admin, read_messages, account));
        more = account->items.n == QUEUE_BATCH;

        for (size_t i = 0; i < account->items.n; i++) {
            more &= check_message(account, account->items.items[i]);
        }
    }

    return EPP_OK;
}

epp_result_t
epp_audit_account_key(epp_audit_t *audit, const char *key)
{
    account_t account = {.audit = audit, .key = key};
    epp_result_t result = EPP_OK;

    if ((account.id = epp_key_after(key, EPP_KEY_LEDGER)) != NULL) {
        result = check_ledger(&account);
    } else if ((account.id = epp_key_after(key, EPP_KEY_QUEUE)) != NULL) {
        result = check_queue(&account);
    } else if (epp_streq(key, EPP_KEY_BALANCES)) {
        result = check_balances(&account);
    }

    epp_arena_free(&account.arena);

    return result;
}
