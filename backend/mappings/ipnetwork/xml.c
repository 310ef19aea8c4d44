/* Reading the commands on networks (section 3 of the draft). */

#include "core/calendar.h"
#include "core/text.h"
#include "mappings/contact/contact.h"
#include "mappings/ipnetwork/network.h"
#include "registry/object/xml.h"

epp_result_t
epp_network_read_range(epp_txn_t *txn, const xmlNode *element, epp_range_t *range)
{
    const char *version = epp_attribute(txn, element, "version");
    const char *first = epp_token(txn, epp_child(element, "startAddress"));
    const char *last = epp_token(txn, epp_child(element, "endAddress"));
    const char *fault = epp_range_between(first, last, range);

    if (fault == NULL && !epp_streq(*version != '\0' ? version : "v4", epp_range_version(range))) {
        fault = epp_streq(version, "v6") ? "IPv4 needs version v4" : "IPv6 needs version v6";
    }

    if (fault != NULL) {
        return epp_refuse(txn, EPP_VALUE_SYNTAX_ERROR, "ipRange",
                          epp_format(txn->pool, "%s-%s", first, last), "%s", fault);
    }

    return EPP_OK;
}

/* The <ipRange> in "parent", as records have it. */
static epp_result_t
read_range(epp_txn_t *txn, const xmlNode *parent, const char **text)
{
    epp_range_t range;

    EPP_TRY(epp_network_read_range(txn, epp_child(parent, "ipRange"), &range));
    *text = epp_range_format(txn->pool, &range);

    return EPP_OK;
}

static epp_result_t
read_delegation(epp_txn_t *txn, const xmlNode *element, epp_network_t *network)
{
    epp_reverse_delegation_t *delegation = epp_new(txn, reverse_delegation);

    EPP_EACH (host, element, "hostName") {
        EPP_PUSH(txn->pool, delegation, hosts, epp_text_lower(txn->pool, epp_token(txn, host)));
    }

    EPP_PUSH(txn->pool, network, delegations, delegation);

    return read_range(txn, element, &delegation->range);
}

static epp_result_t
read_ds(epp_txn_t *txn, const xmlNode *element, epp_network_t *network)
{
    epp_reverse_ds_t *ds = epp_new(txn, reverse_ds);
    epp_ds_t given = epp_ds_read(txn, element);

    ds->key_tag = given.key_tag;
    ds->algorithm = given.algorithm;
    ds->digest_type = given.digest_type;
    ds->digest = given.digest;
    EPP_PUSH(txn->pool, network, ds, ds);

    return read_range(txn, element, &ds->range);
}

/* What <create>, <add> and <rem> have in common. */
static epp_result_t
read_lists(epp_txn_t *txn, const xmlNode *parent, epp_network_t *network)
{
    EPP_EACH (element, parent, "contact") {
        EPP_PUSH(txn->pool, network, contacts, epp_contact_link_read(txn, element));
    }

    EPP_EACH (element, parent, "reverseDNS") {
        EPP_TRY(read_delegation(txn, element, network));
    }

    EPP_EACH (element, parent, "dsData") {
        EPP_TRY(read_ds(txn, element, network));
    }

    return EPP_OK;
}

/* What <create> and <chg> have in common. */
static void
read_values(epp_txn_t *txn, const xmlNode *parent, epp_network_t *network)
{
    network->organization = epp_token(txn, epp_child(parent, "organization"));
    network->type = epp_token(txn, epp_child(parent, "allocType"));
    network->asn = epp_child_number(txn, parent, "asn");
}

/* An element that later revisions of the schema have. */
static epp_result_t
decline(epp_command_t *cmd, const char *name)
{
    const xmlNode *element = epp_child(cmd->element, name);

    return element == NULL ? EPP_OK
                           : epp_refuse_element(cmd, EPP_UNIMPLEMENTED_OPTION, element,
                                                "<%s> is not offered; leave it out", name);
}

/* The request's name is for the log: the ROID, or else the range. */
epp_result_t
epp_network_read_info(epp_command_t *cmd)
{
    epp_network_t *given = cmd->request->add->network;

    EPP_TRY(read_range(cmd->txn, cmd->element, &given->range));
    cmd->request->name = given->range;

    return epp_child(cmd->element, "roid") != NULL ? epp_read_name(cmd) : EPP_OK;
}

epp_result_t
epp_network_read_create(epp_command_t *cmd)
{
    epp_network_t *given = cmd->request->add->network;

    EPP_TRY(read_range(cmd->txn, cmd->element, &given->range));
    cmd->request->name = given->range;
    EPP_TRY(decline(cmd, "reserveType"));

    read_values(cmd->txn, cmd->element, given);
    given->type = *given->type != '\0' ? given->type : "assignment";

    return read_lists(cmd->txn, cmd->element, given);
}

epp_result_t
epp_network_read_update(epp_command_t *cmd)
{
    epp_request_t *request = cmd->request;

    EPP_TRY(epp_read_name(cmd));
    EPP_TRY(decline(cmd, "aggr"));
    EPP_TRY(decline(cmd, "creation_date"));

    read_values(cmd->txn, epp_child(cmd->element, "chg"), request->add->network);
    EPP_TRY(read_lists(cmd->txn, epp_child(cmd->element, "add"), request->add->network));

    return read_lists(cmd->txn, epp_child(cmd->element, "rem"), request->remove->network);
}

epp_result_t
epp_network_read_renew(epp_command_t *cmd)
{
    const xmlNode *expiry = epp_child(cmd->element, "curExpDate");

    EPP_TRY(epp_read_name(cmd));

    if (!epp_time_parse(epp_token(cmd->txn, expiry), &cmd->request->current_expires_at)) {
        return epp_refuse_element(cmd, EPP_VALUE_SYNTAX_ERROR, expiry,
                                  "Give the exDate as an info shows it");
    }

    cmd->request->months = epp_read_period(cmd->txn, cmd->element);

    return EPP_OK;
}
