/* RFC 8748: the fee that a client accepts, and what a transform has cost. */

#include "extensions/fee/fee.h"

#include "core/calendar.h"
#include "core/money.h"
#include "core/text.h"
#include "mappings/domain/domain.h"
#include "registry/list.h"

/* The element that answers each transform. */
static const char *const results[EPP_VERBS] = {
    [EPP_CREATE] = "creData", [EPP_UPDATE] = "updData",   [EPP_RENEW] = "renData",
    [EPP_DELETE] = "delData", [EPP_TRANSFER] = "trnData",
};

static bool
offered(const epp_config_t *config)
{
    return config->policy.fee;
}

static const char *
money(const epp_txn_t *txn, int64_t amount)
{
    return epp_money_format(txn->pool, amount, txn->config->decimals);
}

/* Any xs:decimal, less its fraction of a minor unit. No price is above what it stops at. */
static int64_t
minor_units(const char *decimal, int decimals)
{
    const char *digit = decimal + strspn(decimal, "+-");
    const int64_t most = 1000 * EPP_MONEY_MAX;
    int64_t amount = 0;

    for (; *digit >= '0' && *digit <= '9'; digit++) {
        amount = amount < most ? amount * 10 + (*digit - '0') : most;
    }

    for (digit += *digit == '.'; decimals-- > 0; digit += *digit != '\0') {
        amount = amount < most ? amount * 10 + (*digit != '\0' ? *digit - '0' : 0) : most;
    }

    return *decimal == '-' ? -amount : amount;
}

static epp_result_t
read_fee(epp_command_t *cmd, const xmlNode *element)
{
    const xmlNode *currency = epp_child(element, "currency");
    const epp_config_t *config = cmd->txn->config;
    epp_verb_t verb = cmd->verb == EPP_INFO || cmd->verb == EPP_DELETE ? EPP_CHECK : cmd->verb;

    EPP_TRY(epp_extension_expect(cmd, element, epp_verb_names[verb], &epp_domain_kind, verb));

    if (currency != NULL && !epp_streq(epp_token(cmd->txn, currency), config->policy.currency)) {
        return epp_refuse_element(cmd, EPP_VALUE_RANGE_ERROR, currency, "The only currency is %s",
                                  config->policy.currency);
    }

    cmd->request->fee = epp_new(cmd->txn, fee);

    if (verb == EPP_CHECK) {
        return epp_fee_read_check(cmd, element);
    }

    /* 3.4: fees and credits add up. */
    EPP_EACH (amount, element, NULL) {
        cmd->request->fee->amount +=
            amount != currency ? minor_units(epp_token(cmd->txn, amount), config->decimals) : 0;
    }

    return EPP_OK;
}

/* Section 4: a premium name is there for those who ask for its fee or state it. */
static epp_result_t
release(epp_txn_t *txn, const epp_request_t *request, const char *name, bool *listed)
{
    (void) txn;
    (void) name;

    listed[EPP_PREMIUM] &= request->fee == NULL;

    return EPP_OK;
}

/* Section 4. A held request was accepted and paid for when it came, and is charged nothing now. */
static epp_result_t
require_acceptance(epp_txn_t *txn, const epp_request_t *request, epp_object_t *object)
{
    const char *currency = txn->config->policy.currency;
    const epp_listing_t *premium = NULL;
    int64_t charged = txn->run.charged + txn->run.deferred;

    if (charged == 0 || object->domain == NULL) {
        return EPP_OK;
    }

    if (request->fee != NULL && request->fee->amount < charged) {
        return epp_refuse(txn, EPP_VALUE_RANGE_ERROR, "fee:fee", money(txn, request->fee->amount),
                          "The fee is %s %s", money(txn, charged), currency);
    }

    /* A restore has a premium price only if it renews. */
    if (request->fee == NULL
        && (epp_verb_named(request->verb) != EPP_RESTORE || txn->run.deferred > 0)) {
        EPP_TRY(epp_listing_find(txn, EPP_PREMIUM, object->name, &premium));
    }

    if (premium != NULL) {
        return epp_refuse(txn, EPP_PARAMETER_MISSING, "fee:fee", NULL,
                          "%s is a premium name; accept its fee of %s %s in <fee:%s>", object->name,
                          money(txn, charged), currency,
                          txn->run.deferred > 0 ? "update" : request->verb);
    }

    return EPP_OK;
}

/* 5.1.2: only the registrar that pays for a transfer sees its fee. */
static void
answer_transfer_query(epp_command_t *cmd)
{
    const epp_transfer_t *transfer = cmd->object->transfer;

    if (epp_transfer_is_pending(cmd->object)
        && epp_streq(transfer->gaining, cmd->txn->client->id)) {
        epp_fee_open(cmd, "trnData");
        epp_fee_render_period(cmd, transfer->months != 0 ? transfer->months : EPP_YEAR_MONTHS);
        epp_fee_render(cmd, epp_domain_policy(cmd->txn, cmd->object), EPP_TRANSFER,
                       transfer->amount);
        epp_xml_close(&cmd->extensions);
    }
}

static bool
is_domain_transform(const epp_command_t *cmd)
{
    return cmd->kind == &epp_domain_kind && !cmd->txn->read_only;
}

static epp_counter_t *
balance_of(epp_txn_t *txn)
{
    return epp_txn_count(txn, EPP_KEY_BALANCES, txn->client->id, 0);
}

static epp_result_t
answer(epp_command_t *cmd)
{
    if (is_domain_transform(cmd)) {
        balance_of(cmd->txn)->watched = true;

    } else if (cmd->kind == &epp_domain_kind && cmd->verb == EPP_TRANSFER) {
        answer_transfer_query(cmd);

    } else if (cmd->request->fee != NULL) {
        return epp_fee_answer_check(cmd, epp_extension_element(cmd, &epp_fee_extension));
    }

    return EPP_OK;
}

/* 5.2, and 3.5: the balance is the one that this very commit left. */
static void
report(epp_command_t *cmd)
{
    epp_txn_t *txn = cmd->txn;
    epp_xml_t *xml = &cmd->extensions;

    if (!is_domain_transform(cmd)) {
        return;
    }

    int64_t credit =
        epp_streq(cmd->request->op, "cancel") ? cmd->object->transfer->amount : txn->run.credited;

    epp_fee_open(cmd, results[cmd->verb]);
    epp_fee_render(cmd, epp_domain_policy(txn, cmd->object), epp_verb_named(cmd->request->verb),
                   txn->run.charged + txn->run.settled);
    epp_xml_optional(xml, "credit", credit > 0 ? money(txn, -credit) : "");
    epp_xml_leaf(xml, "balance", money(txn, balance_of(txn)->value));
    epp_xml_leaf(xml, "creditLimit", money(txn, txn->client->policy.credit_limit));
    epp_xml_close(xml);
}

const epp_extension_t epp_fee_extension = {
    .prefix = "fee",
    .uri = EPP_URI("epp:fee-1.0"),
    .offered = offered,
    .read = read_fee,
    .answer = answer,
    .report = report,
    .apply = require_acceptance,
    .release = release,
};
