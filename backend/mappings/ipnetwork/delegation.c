/* A network's reverse DNS: delegations of its parts, and their DS records. */

#include "core/dns_name.h"
#include "core/text.h"
#include "mappings/ipnetwork/cut.h"
#include "mappings/ipnetwork/network.h"
#include "mappings/ipnetwork/reverse.h"

#define MAX_DELEGATIONS 256 /* one for each /24 of a /16 */
#define MAX_DS 256
#define MAX_HOSTS 13

static epp_result_t
remove_hosts(epp_txn_t *txn, epp_network_t *network, const epp_reverse_delegation_t *given)
{
    size_t at = 0;

    while (at < network->n_delegations
           && !epp_streq(network->delegations[at]->range, given->range)) {
        at++;
    }

    if (at == network->n_delegations) {
        return epp_refuse(txn, EPP_POLICY_ERROR, "reverseDNS", given->range,
                          "No delegation has exactly this range");
    }

    epp_reverse_delegation_t *delegation = network->delegations[at];

    for (size_t i = 0; i < given->n_hosts; i++) {
        int host = epp_text_find(delegation->hosts, delegation->n_hosts, given->hosts[i]);

        if (host < 0) {
            return epp_refuse(txn, EPP_POLICY_ERROR, "hostName", given->hosts[i],
                              "%s is not delegated to this host", given->range);
        }

        EPP_REMOVE(delegation, hosts, host);
    }

    if (delegation->n_hosts == 0) {
        EPP_REMOVE(network, delegations, at);
    }

    return EPP_OK;
}

static epp_result_t
check_hosts(epp_txn_t *txn, const epp_reverse_delegation_t *given)
{
    if (given->n_hosts > MAX_HOSTS) {
        return epp_refuse(txn, EPP_POLICY_ERROR, "reverseDNS", given->range,
                          "A delegation has at most %d hosts", MAX_HOSTS);
    }

    for (size_t i = 0; i < given->n_hosts; i++) {
        const char *host = given->hosts[i], *fault = epp_host_name_fault(host);

        if (fault != NULL) {
            return epp_refuse(txn, EPP_VALUE_SYNTAX_ERROR, "hostName", host, "%s", fault);
        }

        if (epp_name_is_reverse(host)) {
            return epp_refuse(
                txn, EPP_POLICY_ERROR, "hostName", host,
                "A host in a reverse zone would need glue, which a network cannot have");
        }

        if (epp_text_find(given->hosts, i, host) >= 0) {
            return epp_refuse(txn, EPP_POLICY_ERROR, "hostName", host, "This host is named twice");
        }
    }

    return EPP_OK;
}

/* "ranges" are those of the network's delegations, and stay so. */
static epp_result_t
add_delegation(epp_txn_t *txn, epp_network_t *network, epp_range_t *ranges,
               epp_reverse_delegation_t *given)
{
    epp_range_t whole = epp_range_of(network->range), range = epp_range_of(given->range);

    EPP_TRY(check_hosts(txn, given));

    if (!epp_range_contains(&whole, &range)) {
        return epp_refuse(txn, EPP_POLICY_ERROR, "reverseDNS", given->range,
                          "A delegation must lie inside the network, %s", network->range);
    }

    for (size_t i = 0; i < network->n_delegations; i++) {
        if (epp_range_overlaps(&ranges[i], &range)) {
            return epp_refuse(
                txn, EPP_POLICY_ERROR, "reverseDNS", given->range,
                "It overlaps the delegation of %s; an update can remove that and add this",
                network->delegations[i]->range);
        }
    }

    if (network->n_delegations >= MAX_DELEGATIONS) {
        return epp_refuse(txn, EPP_POLICY_ERROR, "reverseDNS", given->range,
                          "A network has at most %d delegations", MAX_DELEGATIONS);
    }

    ranges[network->n_delegations] = range;
    EPP_PUSH(txn->pool, network, delegations, given);

    return EPP_OK;
}

static int
find_ds(const epp_network_t *network, const epp_reverse_ds_t *given)
{
    for (size_t i = 0; i < network->n_ds; i++) {
        const epp_reverse_ds_t *ds = network->ds[i];

        if (epp_ds_equal(epp_ds_of_network(ds), epp_ds_of_network(given))
            && epp_streq(ds->range, given->range)) {
            return (int) i;
        }
    }

    return -1;
}

static epp_result_t
remove_ds(epp_txn_t *txn, epp_network_t *network, const epp_reverse_ds_t *given)
{
    int at = find_ds(network, given);

    if (at < 0) {
        return epp_refuse(txn, EPP_POLICY_ERROR, "dsData", given->range,
                          "The network has no such dsData");
    }

    EPP_REMOVE(network, ds, at);

    return EPP_OK;
}

static epp_result_t
add_ds(epp_txn_t *txn, epp_network_t *network, epp_reverse_ds_t *given)
{
    const char *fault = epp_ds_fault(txn->pool, epp_ds_of_network(given));

    if (fault != NULL) {
        return epp_refuse(txn, EPP_POLICY_ERROR, "digest", given->digest, "%s", fault);
    }

    if (find_ds(network, given) >= 0) {
        return epp_refuse(txn, EPP_POLICY_ERROR, "dsData", given->range,
                          "The network has this dsData already");
    }

    if (network->n_ds >= MAX_DS) {
        return epp_refuse(txn, EPP_POLICY_ERROR, "dsData", given->range,
                          "A network has at most %d dsData", MAX_DS);
    }

    EPP_PUSH(txn->pool, network, ds, given);

    return EPP_OK;
}

static epp_result_t
require_one_name(epp_txn_t *txn, const epp_reverse_ds_t *ds, const epp_range_t *delegation)
{
    epp_range_t range = epp_range_of(ds->range);
    epp_cut_t cut;

    if (!epp_cut_of_ds(delegation, &range, &cut)) {
        cut = epp_cut_first(delegation, 0);

        return epp_refuse(txn, EPP_POLICY_ERROR, "dsData", ds->range,
                          "A dsData is for one delegated name; give the range of one, such as %s",
                          epp_range_format(txn->pool, &cut.range));
    }

    if (cut.bits != EPP_CLASSLESS
        && epp_zone_named(txn->config, epp_reverse_name(txn->pool, &cut.range.first, cut.bits))
               != NULL) {
        return epp_refuse(txn, EPP_POLICY_ERROR, "dsData", ds->range,
                          "The registry serves this zone itself; delegate and sign its parts");
    }

    return EPP_OK;
}

/* Whether the request gives this record, or the delegation that it lies in. */
static bool
is_new(const epp_network_t *added, const epp_reverse_ds_t *ds,
       const epp_reverse_delegation_t *delegation)
{
    for (size_t i = 0; i < added->n_delegations; i++) {
        if (added->delegations[i] == delegation) {
            return true;
        }
    }

    return find_ds(added, ds) >= 0;
}

static epp_result_t
require_delegated(epp_txn_t *txn, const epp_network_t *network, const epp_range_t *ranges,
                  const epp_network_t *added, const epp_reverse_ds_t *ds)
{
    epp_range_t range = epp_range_of(ds->range);

    for (size_t i = 0; i < network->n_delegations; i++) {
        /* A record from before the rule stops no other change. */
        if (epp_range_contains(&ranges[i], &range)) {
            return is_new(added, ds, network->delegations[i])
                       ? require_one_name(txn, ds, &ranges[i])
                       : EPP_OK;
        }
    }

    return epp_refuse(txn, EPP_POLICY_ERROR, "dsData", ds->range,
                      "The range of each dsData must lie inside one reverseDNS");
}

epp_result_t
epp_network_change_dns(epp_txn_t *txn, const epp_request_t *request, epp_network_t *network)
{
    const epp_network_t *removed = request->remove->network, *added = request->add->network;
    epp_range_t *ranges =
        epp_calloc(txn->pool, (network->n_delegations + added->n_delegations) * sizeof(*ranges));

    for (size_t i = 0; i < removed->n_delegations; i++) {
        EPP_TRY(remove_hosts(txn, network, removed->delegations[i]));
    }

    for (size_t i = 0; i < removed->n_ds; i++) {
        EPP_TRY(remove_ds(txn, network, removed->ds[i]));
    }

    for (size_t i = 0; i < network->n_delegations; i++) {
        ranges[i] = epp_range_of(network->delegations[i]->range);
    }

    for (size_t i = 0; i < added->n_delegations; i++) {
        EPP_TRY(add_delegation(txn, network, ranges, added->delegations[i]));
    }

    for (size_t i = 0; i < added->n_ds; i++) {
        EPP_TRY(add_ds(txn, network, added->ds[i]));
    }

    for (size_t i = 0; i < network->n_ds; i++) {
        EPP_TRY(require_delegated(txn, network, ranges, added, network->ds[i]));
    }

    return EPP_OK;
}
