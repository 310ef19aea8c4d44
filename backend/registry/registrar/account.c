/* A registrar's money. */

#include "registry/registrar/account.h"

#include "core/money.h"
#include "registry/registrar/queue.h"
#include "registry/registrar/registrar.h"

void
epp_book(epp_txn_t *txn, const char *registrar, int64_t amount, const char *operation,
         const char *object)
{
    if (amount == 0) {
        return;
    }

    Epp__LedgerEntry *entry = epp_new(txn, ledger_entry);

    entry->booked_at = txn->now;
    entry->amount = amount;
    entry->operation = operation;
    entry->object = object;
    entry->svtrid = txn->svtrid;

    epp_txn_count(txn, EPP_KEY_BALANCES, registrar, amount);
    epp_txn_append(txn, epp_key(txn, EPP_KEY_LEDGER, registrar), entry);
}

/* Only the commit knows the balance, so it is given the message to send if it crosses. */
static void
take(epp_txn_t *txn, const epp_client_t *payer, int64_t amount, const char *operation,
     const char *object)
{
    int64_t threshold = payer->policy.low_balance;

    epp_book(txn, payer->id, -amount, operation, object);

    if (threshold == EPP_NO_THRESHOLD || amount == 0) {
        return;
    }

    const char *text = epp_format(txn->pool, "Your balance has fallen below %s %s",
                                  epp_money_format(txn->pool, threshold, txn->config->decimals),
                                  txn->config->policy.currency);

    epp_txn_count(txn, EPP_KEY_BALANCES, payer->id, 0)->alarm = (epp_alarm_t){
        threshold, epp_key(txn, EPP_KEY_QUEUE, payer->id), epp_message_new(txn, txn->now, text)};
}

epp_result_t
epp_debit(epp_txn_t *txn, const char *registrar, int64_t amount, const char *operation,
          const char *object)
{
    epp_client_t *payer = epp_alloc(txn->pool, sizeof(*payer));
    epp_registrar_t *account = NULL;

    /* A query's writes are dropped, so it need not know the threshold. */
    EPP_TRY(amount != 0 && !txn->read_only ? epp_registrar_get(txn, registrar, &account) : EPP_OK);

    if (account == NULL) {
        epp_book(txn, registrar, -amount, operation, object);
        return EPP_OK;
    }

    EPP_TRY(epp_registrar_client(txn, account, payer));
    take(txn, payer, amount, operation, object);

    return EPP_OK;
}

static void
require_cover(epp_txn_t *txn)
{
    epp_counter_t *balance = epp_txn_count(txn, EPP_KEY_BALANCES, txn->client->id, 0);

    balance->watched = true; /* so that it is judged even if nothing is booked yet */
    balance->floor = txn->run.deferred - txn->client->policy.credit_limit;
    balance->code = EPP_BILLING_FAILURE;
    balance->reason = epp_format(
        txn->pool, "Your balance and credit limit do not cover %s %s",
        epp_money_format(txn->pool, txn->run.charged + txn->run.deferred, txn->config->decimals),
        txn->config->policy.currency);
}

int64_t
epp_charge(epp_txn_t *txn, int64_t price, const char *operation, const char *object)
{
    if (txn->run.approved != NULL) {
        return txn->run.approved->amount;
    }

    if (txn->order != NULL) {
        return 0;
    }

    if (price > 0) {
        txn->run.charged += price;
        take(txn, txn->client, price, operation, object);
        require_cover(txn);
    }

    return price;
}

void
epp_charge_later(epp_txn_t *txn, int64_t price)
{
    if (price > 0 && txn->order == NULL) {
        txn->run.deferred += price;
        require_cover(txn);
    }
}

void
epp_charge_as_agreed(epp_txn_t *txn, int64_t price, const char *operation, const char *object)
{
    if (txn->order == NULL) {
        txn->run.settled += price;
        take(txn, txn->client, price, operation, object);
    }
}

epp_result_t
epp_balance(epp_txn_t *txn, const char *registrar, int64_t *balance)
{
    return epp_txn_query_number(txn, EPP_PEEK, EPP_ARGS("HGET", EPP_KEY_BALANCES, registrar),
                                balance);
}
