/* Which records the settings, the domains and the hosts put into a zone. */

#include "operate/zone/records.h"

#include <inttypes.h>

#include "core/dns_name.h"
#include "core/text.h"
#include "mappings/domain/domain.h"
#include "mappings/host/host.h"
#include "mappings/ipnetwork/reverse.h"
#include "operate.h"
#include "operate/zone/settings.h"
#include "registry/extension.h"
#include "registry/object/status.h"

const char *const epp_rr_type_names[EPP_RR_TYPES] = {"NS", "DS", "A", "AAAA", "CNAME"};

epp_rr_t *
epp_rrs_add(epp_rrs_t *rrs, const char *owner, epp_rr_type_t type, int64_t ttl, const char *data)
{
    epp_rr_t *rr = epp_alloc(rrs->arena, sizeof(*rr));

    *rr = (epp_rr_t){.owner = owner, .type = type, .ttl = ttl, .data = data};
    *(rrs->last != NULL ? &rrs->last->next : &rrs->first) = rr;
    rrs->last = rr;

    return rr;
}

epp_rr_t *
epp_rrs_add_ds(epp_rrs_t *rrs, const char *owner, int64_t ttl, epp_ds_t ds)
{
    return epp_rrs_add(rrs, owner, EPP_RR_DS, ttl,
                       epp_format(rrs->arena, "%" PRIu32 " %" PRIu32 " %" PRIu32 " %s", ds.key_tag,
                                  ds.algorithm, ds.digest_type, ds.digest));
}

static epp_rr_type_t
address_type(const char *address)
{
    return strchr(address, ':') != NULL ? EPP_RR_AAAA : EPP_RR_A;
}

/* ---- The head ---- */

epp_result_t
epp_zone_find(epp_txn_t *txn, const char *name, const epp_zone_t **zone)
{
    const Epp__Zone *record;
    char error[EPP_ERROR_SIZE];

    if ((*zone = epp_zone_named(txn->config, name)) != NULL
        || !epp_zone_is_reverse(txn->config, name)) {
        return epp_zone_get(txn, name, &record);
    }

    epp_zone_t *plain = epp_calloc(txn->pool, sizeof(*plain));

    plain->name = name;
    *zone = plain;

    return epp_settings_parse(EPP_SCOPE_ZONE, NULL, txn->config->decimals, &plain->policy, error)
               ? EPP_OK
               : epp_fault(txn, "%s", error);
}

static void
add_servers(epp_rrs_t *rrs, const epp_zone_t *zone)
{
    for (const char **server = epp_text_split(rrs->arena, zone->policy.name_servers);
         *server != NULL; server++) {
        epp_rrs_add(rrs, zone->name, EPP_RR_NS, rrs->ttl,
                    epp_own_server_parse(rrs->arena, *server)->name);
    }
}

static void
add_child(epp_rrs_t *rrs, const epp_zone_t *child)
{
    epp_ds_t ds;

    add_servers(rrs, child);

    for (const char **text = epp_zone_ds_list(rrs->arena, child); *text != NULL; text++) {
        if (epp_zone_ds_parse(rrs->arena, *text, &ds) == NULL) {
            epp_rrs_add_ds(rrs, child->name, rrs->ttl, ds);
        }
    }
}

epp_rrs_t
epp_zone_head(epp_txn_t *txn, const epp_zone_t *zone)
{
    const epp_config_t *config = txn->config;
    epp_rrs_t rrs = {.arena = txn->pool, .origin = zone->name, .ttl = zone->policy.ttl};

    add_servers(&rrs, zone);

    for (size_t i = 0; i < config->n_zones; i++) {
        const char *dot = strchr(config->zones[i].name, '.');

        if (dot != NULL && epp_zone_of(config, dot + 1) == zone) {
            add_child(&rrs, &config->zones[i]);
        }
    }

    for (uint32_t i = 0; i < config->own_servers.n; i++) {
        const epp_own_server_t *server = config->own_servers.items[i].value;

        for (size_t j = 0; j < server->n_addresses && epp_dns_name_within(server->name, zone->name);
             j++) {
            epp_rrs_add(&rrs, server->name, address_type(server->addresses[j]), rrs.ttl,
                        server->addresses[j]);
        }
    }

    return rrs;
}

/* ---- Domains and hosts ---- */

bool
epp_zone_has_label(const char *origin, const char *name)
{
    const char *dot = strchr(name, '.');

    return dot != NULL && epp_streq(dot + 1, origin);
}

epp_result_t
epp_zone_find_domain(epp_txn_t *txn, const char *name, epp_object_t **object)
{
    uint32_t statuses;

    EPP_TRY(epp_object_find(txn, &epp_domain_kind, name, object));

    if (*object == NULL) {
        return EPP_OK;
    }

    EPP_TRY(epp_statuses_of(txn, *object, &statuses));

    /* Not by pendingDelete, which a delete that is still under review has too. */
    if ((*object)->domain->deletion != NULL
        || (statuses & (EPP_HOLD | EPP_STATUS_INACTIVE | EPP_STATUS_PENDING_CREATE))) {
        *object = NULL;
    }

    return EPP_OK;
}

static void
add_glue(epp_txn_t *txn, epp_rrs_t *rrs, const epp_object_t *owner, const char *name,
         const char *const *addresses, size_t n)
{
    const epp_own_server_t *own = epp_map_get(&txn->config->own_servers, name);

    /* The head has the operator's addresses. */
    if (own != NULL && own->n_addresses > 0) {
        return;
    }

    for (size_t i = 0; i < n; i++) {
        epp_rr_type_t type = address_type(addresses[i]);

        epp_rrs_add(rrs, name, type,
                    epp_extensions_ttl(txn, owner, epp_rr_type_names[type], rrs->ttl),
                    addresses[i]);
    }
}

void
epp_zone_add_domain(epp_txn_t *txn, epp_rrs_t *rrs, const epp_object_t *object,
                    const char *const *servers)
{
    epp_delegation_t delegation = epp_extensions_delegate(txn, object);
    int64_t ttl = epp_extensions_ttl(txn, object, "NS", rrs->ttl);

    for (size_t i = 0; i < object->domain->n_servers; i++) {
        const epp_name_server_t *server = object->domain->servers[i];

        epp_rrs_add(rrs, object->name, EPP_RR_NS, ttl, servers[i]);

        /* Otherwise anybody could give another's name server an address. */
        if (server->n_addresses > 0 && epp_dns_name_within(server->name, object->name)) {
            add_glue(txn, rrs, object, server->name, server->addresses, server->n_addresses);
        }
    }

    for (size_t i = 0; i < delegation.n_ds; i++) {
        epp_rrs_add_ds(rrs, object->name, epp_extensions_ttl(txn, object, "DS", rrs->ttl),
                       delegation.ds[i]);
    }

    rrs->delegations++;
}

epp_result_t
epp_zone_add_host(epp_txn_t *txn, epp_rrs_t *rrs, const char *name)
{
    const char *superordinate = epp_superordinate(txn->config, name);
    epp_object_t *host, *parent;

    if (superordinate == NULL || !epp_dns_name_within(name, rrs->origin)) {
        return EPP_OK;
    }

    epp_txn_want(txn, epp_object_key(txn, &epp_host_kind, name));
    EPP_TRY(epp_object_get(txn, &epp_domain_kind, superordinate, &parent));
    EPP_TRY(epp_object_get(txn, &epp_host_kind, name, &host));

    if (host == NULL) {
        return epp_fault(txn, "the host %s is in use but has no record; run \"eppctl verify\"",
                         name);
    }

    /* Glue with no delegation above it would resolve. */
    if (parent == NULL || !(epp_statuses_stored(parent) & EPP_SERVER_HOLD)) {
        add_glue(txn, rrs, host, name, host->host->addresses, host->host->n_addresses);
    }

    return EPP_OK;
}
