/* A domain's name servers: host objects or host attributes (RFC 5731 1.1). */

#include <inttypes.h>

#include "core/dns_name.h"
#include "mappings/domain/domain.h"
#include "mappings/host/host.h"
#include "registry/object/footprint.h"
#include "store/memo.h"

/* In a request, "host" holds a host object's name; in a record, its id. */
static bool
is_object(const epp_name_server_t *server)
{
    return *server->host != '\0';
}

static const char *
given_name(const epp_name_server_t *server)
{
    return is_object(server) ? server->host : server->name;
}

static const char *
element_of(const epp_name_server_t *server)
{
    return is_object(server) ? "hostObj" : "hostName";
}

static void
want_hosts(epp_txn_t *txn, const epp_domain_t *given)
{
    for (size_t i = 0; i < given->n_servers; i++) {
        if (is_object(given->servers[i])) {
            epp_txn_want(txn, epp_object_key(txn, &epp_host_kind, given->servers[i]->host));
        }
    }
}

void
epp_domain_want_hosts(epp_txn_t *txn, const epp_request_t *request)
{
    want_hosts(txn, request->add->domain);
    want_hosts(txn, request->remove->domain);
}

/* The host object that a request names, if any, and its place among the domain's servers or -1. */
static epp_result_t
look_up(epp_txn_t *txn, const epp_domain_t *domain, const epp_name_server_t *given,
        epp_object_t **host, int *place)
{
    bool objects = txn->config->policy.host_model == EPP_HOST_OBJECTS;

    *host = NULL;
    *place = -1;

    if (is_object(given) != objects) {
        return epp_refuse(txn, EPP_POLICY_ERROR, element_of(given), given_name(given),
                          "This registry takes name servers as <%s>",
                          objects ? "hostObj" : "hostAttr");
    }

    EPP_TRY(epp_require_name(txn, &epp_host_kind, element_of(given), given_name(given)));

    if (objects) {
        EPP_TRY(epp_object_get(txn, &epp_host_kind, given->host, host));
    }

    for (size_t i = 0; i < domain->n_servers; i++) {
        const epp_name_server_t *server = domain->servers[i];

        if (objects ? *host != NULL && epp_streq(server->host, (*host)->id)
                    : epp_streq(server->name, given->name)) {
            *place = (int) i;
        }
    }

    return EPP_OK;
}

static epp_result_t
link_host(epp_txn_t *txn, const char *name, const epp_object_t *host, epp_name_server_t *server)
{
    if (host == NULL) {
        return epp_refuse(txn, EPP_OBJECT_MISSING, "hostObj", name,
                          "There is no host %s; create it first", name);
    }

    EPP_TRY(epp_require_linkable(txn, host, "hostObj"));

    if (host->host->leaving) {
        return epp_refuse(txn, EPP_STATUS_PROHIBITS, "hostObj", name,
                          "The registry is deleting this host");
    }

    if (host->host->n_addresses == 0 && epp_superordinate(txn->config, name) != NULL) {
        return epp_refuse(txn, EPP_POLICY_ERROR, "hostObj", name,
                          "A host in a served zone needs an address before it is used");
    }

    server->host = host->id;

    return EPP_OK;
}

static epp_result_t
describe_host(epp_txn_t *txn, const epp_object_t *object, const epp_name_server_t *given,
              epp_name_server_t *server)
{
    if (given->n_addresses == 0 && epp_dns_name_within(given->name, object->name)) {
        return epp_refuse(txn, EPP_POLICY_ERROR, "hostName", given->name,
                          "A name server under the domain itself needs an address");
    }

    if (given->n_addresses > 0 && epp_zone_of(txn->config, given->name) == NULL) {
        return epp_refuse(txn, EPP_POLICY_ERROR, "hostName", given->name,
                          "A name server outside the served zones has no addresses here");
    }

    server->name = given->name;

    for (size_t i = 0; i < given->n_addresses; i++) {
        EPP_TRY(epp_address_admit(txn, "hostAddr", server->addresses, server->n_addresses,
                                  given->addresses[i]));
        EPP_PUSH(txn->pool, server, addresses, given->addresses[i]);
    }

    return EPP_OK;
}

static epp_result_t
add_server(epp_txn_t *txn, epp_object_t *object, const epp_name_server_t *given)
{
    int64_t max = epp_domain_policy(txn, object)->max_name_servers;
    epp_name_server_t *server = epp_new(txn, name_server);
    epp_object_t *host;
    int place;

    EPP_TRY(look_up(txn, object->domain, given, &host, &place));

    if (place >= 0) {
        return epp_refuse(txn, EPP_POLICY_ERROR, element_of(given), given_name(given),
                          "This is a name server of %s already", object->name);
    }

    if ((int64_t) object->domain->n_servers >= max) {
        return epp_refuse(txn, EPP_POLICY_ERROR, element_of(given), given_name(given),
                          "A domain has at most %" PRId64 " name servers", max);
    }

    EPP_TRY(is_object(given) ? link_host(txn, given->host, host, server)
                             : describe_host(txn, object, given, server));
    EPP_PUSH(txn->pool, object->domain, servers, server);

    return EPP_OK;
}

epp_result_t
epp_domain_change_servers(epp_txn_t *txn, const epp_request_t *request, epp_object_t *object)
{
    for (size_t i = 0; i < request->remove->domain->n_servers; i++) {
        const epp_name_server_t *given = request->remove->domain->servers[i];
        epp_object_t *host;
        int place;

        EPP_TRY(look_up(txn, object->domain, given, &host, &place));

        if (place < 0) {
            return epp_refuse(txn, EPP_POLICY_ERROR, element_of(given), given_name(given),
                              "This is not a name server of %s", object->name);
        }

        EPP_REMOVE(object->domain, servers, place);
    }

    for (size_t i = 0; i < request->add->domain->n_servers; i++) {
        EPP_TRY(add_server(txn, object, request->add->domain->servers[i]));
    }

    return EPP_OK;
}

static epp_result_t
host_name(epp_txn_t *txn, const char *id, const char **name)
{
    epp_names_t *found;

    if ((*name = epp_memo_recall(txn, id)) != NULL) {
        return EPP_OK;
    }

    EPP_TRY(epp_names_get(txn, EPP_KEY_HOST_NAME, id, &found));

    if (found->n_names != 1) {
        return epp_fault(txn, "a domain uses host %s, which has no name; run \"eppctl verify\"",
                         id);
    }

    *name = found->names[0];
    epp_memo_learn(txn, id, *name, epp_key(txn, EPP_KEY_HOST_NAME, id));

    return EPP_OK;
}

epp_result_t
epp_domain_server_names(epp_txn_t *txn, const epp_domain_t *domain, const char ***names)
{
    epp_result_t result = EPP_OK;

    *names = epp_alloc(txn->pool, domain->n_servers * sizeof(**names));

    for (size_t i = 0; i < domain->n_servers; i++) {
        const epp_name_server_t *server = domain->servers[i];

        (*names)[i] = server->name;
        EPP_GATHER(result, is_object(server) ? host_name(txn, server->host, &(*names)[i]) : EPP_OK);
    }

    return result;
}
