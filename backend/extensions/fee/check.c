/* RFC 8748 5.1.1: what commands would cost. One that cannot be priced does not stop the others. */

#include <stdlib.h>

#include "core/calendar.h"
#include "core/text.h"
#include "extensions/fee/fee.h"
#include "extensions/launch/launch.h"
#include "mappings/domain/domain.h"
#include "registry/list.h"
#include "registry/object/xml.h"

#define MAX_COMMANDS 16 /* each is answered for each name */
#define MAX_PERIOD 99

typedef struct {
    const xmlNode *command;
    epp_verb_t verb; /* EPP_VERBS for a custom one */
    uint32_t months;
    epp_phase_t phase; /* EPP_PHASES in a zone that has none */
    int64_t price;
    bool renews;        /* a restore, of a domain that has expired */
    const char *reason; /* why it has no price; or NULL */
} quote_t;

static bool
has_attribute(const xmlNode *element, const char *name)
{
    return xmlHasProp(element, (const xmlChar *) name) != NULL;
}

epp_result_t
epp_fee_read_check(epp_command_t *cmd, const xmlNode *check)
{
    int n = 0;

    EPP_EACH (command, check, "command") {
        if (++n > MAX_COMMANDS) {
            return epp_refuse_element(cmd, EPP_POLICY_ERROR, check,
                                      "A fee check takes at most %d commands", MAX_COMMANDS);
        }

        if (has_attribute(command, "phase") && !cmd->txn->config->policy.launch) { /* 3.8 */
            return epp_refuse_element(cmd, EPP_VALUE_RANGE_ERROR, command,
                                      "There are no launch phases; leave out \"phase\"");
        }

        if (has_attribute(command, "subphase")) {
            return epp_refuse_element(cmd,
                                      has_attribute(command, "phase") ? EPP_VALUE_RANGE_ERROR
                                                                      : EPP_PARAMETER_MISSING,
                                      command, "There are no subphases; name only a phase");
        }

        if (epp_streq(epp_attribute(cmd->txn, command, "name"), "custom")
            && !has_attribute(command, "customName")) {
            return epp_refuse_element(cmd, EPP_PARAMETER_MISSING, command,
                                      "A custom command needs a customName");
        }
    }

    return EPP_OK;
}

static bool
is_by_the_year(epp_verb_t verb)
{
    return verb == EPP_CREATE || verb == EPP_RENEW || verb == EPP_TRANSFER;
}

static epp_result_t
add_renewal(epp_txn_t *txn, const char *name, quote_t *quote)
{
    Epp__Renewal *renewal;
    epp_object_t *object;

    EPP_TRY(epp_object_find(txn, &epp_domain_kind, name, &object));

    if (object != NULL && object->domain->deletion != NULL) {
        EPP_TRY(epp_domain_restore_renewal(txn, object, &renewal));
        quote->price += renewal->amount;
        quote->renews = renewal->months > 0;
    }

    return EPP_OK;
}

/* 3.8: the one that is named, or the active one, or in a quiet period the last. */
static epp_result_t
find_phase(epp_command_t *cmd, const epp_zone_t *zone, const xmlNode *command, epp_phase_t *phase)
{
    epp_schedule_t schedule = epp_schedule_of(cmd->txn, zone->name);
    bool has_phases = epp_zone_has_phases(cmd->txn->config, zone);

    if (!has_attribute(command, "phase")) {
        *phase = !has_phases                     ? EPP_PHASES
                 : schedule.active != EPP_CLOSED ? schedule.active
                                                 : schedule.last;
        return EPP_OK;
    }

    *phase = epp_phase_named(epp_attribute(cmd->txn, command, "phase"));

    return has_phases && (schedule.phases >> *phase & 1)
               ? EPP_OK
               : epp_refuse_element(cmd, EPP_VALUE_RANGE_ERROR, command,
                                    "The zone %s has no such launch phase", zone->name);
}

static epp_result_t
make_quote(epp_command_t *cmd, const epp_zone_t *zone, const char *name, const xmlNode *command,
           quote_t *quote)
{
    epp_txn_t *txn = cmd->txn;

    *quote = (quote_t){.command = command,
                       .verb = epp_verb_named(epp_attribute(txn, command, "name")),
                       .months = epp_read_period(txn, command)};

    EPP_TRY(find_phase(cmd, zone, command, &quote->phase));

    if (quote->months == 0) {
        quote->months =
            quote->verb == EPP_TRANSFER ? EPP_YEAR_MONTHS : (uint32_t) zone->policy.period_default;
    }

    /* A default period may be one that <fee:period> cannot state. */
    quote->months -= quote->months > MAX_PERIOD ? quote->months % EPP_YEAR_MONTHS : 0;

    if (quote->verb == EPP_VERBS) {
        quote->reason = "There are no custom commands";
        return EPP_OK;
    }

    /* A transfer that states no period takes what fits. */
    if (is_by_the_year(quote->verb) && epp_child(command, "period") != NULL
        && epp_domain_period(txn, &zone->policy, txn->now, &quote->months) != EPP_OK) {
        quote->reason = txn->run.refusal.reason;
        return EPP_OK;
    }

    EPP_TRY(epp_domain_price(txn, name, quote->verb, quote->months, &quote->price));

    if (quote->verb == EPP_CREATE && quote->phase != EPP_PHASES) {
        quote->price += epp_phase_price(&zone->policy, quote->phase);
    }

    return quote->verb == EPP_RESTORE ? add_renewal(txn, name, quote) : EPP_OK;
}

static void
render_quote(epp_command_t *cmd, const epp_zone_t *zone, const quote_t *quote, bool premium)
{
    const xmlNode *period = epp_child(quote->command, "period");
    epp_xml_t *xml = &cmd->extensions;
    epp_txn_t *txn = cmd->txn;

    epp_xml_open(xml, "command");
    epp_xml_attribute(xml, "name", epp_attribute(txn, quote->command, "name"));

    if (quote->phase != EPP_PHASES) {
        epp_xml_attribute(xml, "phase", epp_phase_names[quote->phase]);
    }

    if (quote->verb == EPP_VERBS) {
        epp_xml_attribute(
            xml, "customName",
            epp_text_clip(txn->pool, epp_attribute(txn, quote->command, "customName"), 64));
    } else {
        epp_xml_attribute(xml, "standard",
                          premium && (is_by_the_year(quote->verb) || quote->renews) ? "0" : "1");
    }

    if (quote->verb != EPP_RESTORE && period != NULL) {
        epp_xml_leaf_with(xml, "period", "unit", epp_attribute(txn, period, "unit"),
                          epp_format(txn->pool, "%lu", strtoul(epp_token(txn, period), NULL, 10)));
    } else if (quote->verb != EPP_RESTORE) {
        epp_fee_render_period(cmd, quote->months);
    }

    if (quote->reason != NULL) {
        epp_xml_leaf(xml, "reason", quote->reason);
    } else {
        epp_fee_render(cmd, &zone->policy, quote->verb, quote->price);
    }

    epp_xml_close(xml);
}

static epp_result_t
answer_name(epp_command_t *cmd, const xmlNode *check, const char *name)
{
    epp_xml_t *xml = &cmd->extensions;
    epp_txn_t *txn = cmd->txn;
    const epp_listing_t *premium = NULL;
    const epp_zone_t *zone = NULL;
    quote_t quotes[MAX_COMMANDS];
    size_t n = 0;
    bool served = epp_domain_registrable(txn, name, &zone) == EPP_OK, priced = served;

    EPP_TRY(served ? epp_listing_find(txn, EPP_PREMIUM, name, &premium) : EPP_OK);

    EPP_EACH (command, served ? check : NULL, "command") {
        EPP_TRY(make_quote(cmd, zone, name, command, &quotes[n]));
        priced &= quotes[n++].reason == NULL;
    }

    epp_xml_open(xml, "cd");
    epp_xml_attribute(xml, "avail", priced ? "1" : "0");
    epp_xml_leaf(xml, "objID", name);

    if (served) {
        epp_xml_leaf(xml, "class", premium != NULL ? "premium" : "standard");
    } else {
        epp_xml_leaf(xml, "reason", txn->run.refusal.reason);
    }

    for (size_t i = 0; i < n; i++) {
        render_quote(cmd, zone, &quotes[i], premium != NULL);
    }

    epp_xml_close(xml);

    return EPP_OK;
}

epp_result_t
epp_fee_answer_check(epp_command_t *cmd, const xmlNode *check)
{
    epp_fee_open(cmd, "chkData");

    EPP_EACH (name, cmd->element, "name") {
        EPP_TRY(answer_name(cmd, check, epp_text_lower(cmd->txn->pool, epp_token(cmd->txn, name))));
    }

    epp_xml_close(&cmd->extensions);

    return EPP_OK;
}
