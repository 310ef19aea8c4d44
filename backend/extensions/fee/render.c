/* The elements that quotes and receipts have in common. */

#include <inttypes.h>

#include "core/calendar.h"
#include "core/money.h"
#include "extensions/fee/fee.h"

void
epp_fee_open(epp_command_t *cmd, const char *element)
{
    epp_xml_open_in(&cmd->extensions, epp_fee_extension.prefix, epp_fee_extension.uri, element);
    epp_xml_leaf(&cmd->extensions, "currency", cmd->txn->config->policy.currency);
}

void
epp_fee_render_period(epp_command_t *cmd, uint32_t months)
{
    bool years = months % EPP_YEAR_MONTHS == 0;

    epp_xml_leaf_with(&cmd->extensions, "period", "unit", years ? "y" : "m",
                      epp_format(cmd->txn->pool, "%u", years ? months / EPP_YEAR_MONTHS : months));
}

void
epp_fee_render(epp_command_t *cmd, const epp_zone_policy_t *policy, epp_verb_t verb, int64_t amount)
{
    const int64_t graces[EPP_VERBS] = {
        [EPP_CREATE] = policy->add_grace,
        [EPP_RENEW] = policy->renew_grace,
        [EPP_TRANSFER] = policy->transfer_grace,
    };
    epp_xml_t *xml = &cmd->extensions;
    int64_t grace = graces[verb];

    if (amount == 0) {
        return;
    }

    epp_xml_open(xml, "fee");
    epp_xml_attribute(xml, "description", epp_verb_names[verb]);
    epp_xml_attribute(xml, "refundable", grace > 0 ? "1" : "0");

    if (grace > 0) {
        epp_xml_attribute(xml, "grace-period",
                          grace % EPP_DAY == 0
                              ? epp_format(cmd->txn->pool, "P%" PRId64 "D", grace / EPP_DAY)
                              : epp_format(cmd->txn->pool, "PT%" PRId64 "S", grace));
    }

    epp_xml_text(xml, epp_money_format(cmd->txn->pool, amount, cmd->txn->config->decimals));
    epp_xml_close(xml);
}
