/*
 * A zone of domains as a master file. A host is read once, in one snapshot with the first domain
 * that uses it, and keeps that name and glue for the whole file. So whatever changes meanwhile,
 * every NS record has its glue, and most domains cost one read.
 */

#include "core/dns_name.h"
#include "core/text.h"
#include "mappings/domain/domain.h"
#include "mappings/host/host.h"
#include "mappings/ipnetwork/reverse.h"
#include "operate/link/admin.h"
#include "operate/zone/reverse.h"
#include "operate/zone/writer.h"
#include "registry/extension.h"
#include "registry/object/status.h"

typedef struct {
    const char *origin;
    int64_t ttl;
    epp_zone_sink_pt sink;
    void *data;
    epp_map_t hosts; /* id -> name, of those whose glue is written */

    /* The batch. */
    const char **domains;
    size_t n_domains;
    epp_map_t wanted; /* the ids of new hosts; with none, a domain that has one is put off */

    /* What the handler's last run made of it. */
    epp_buffer_t text;
    size_t n_written;
    epp_map_t met; /* like "hosts" */
    epp_map_t put_off, unknown;
} export_t;

static void
write_glue(epp_txn_t *txn, export_t *export, const epp_object_t *owner, const char *name,
           const char *const *addresses, size_t n)
{
    const epp_own_server_t *own = epp_map_get(&txn->config->own_servers, name);

    /* The head has the operator's addresses. */
    if (own != NULL && own->n_addresses > 0) {
        return;
    }

    for (size_t i = 0; i < n; i++) {
        const char *type = epp_zonefile_address_type(addresses[i]);

        epp_zonefile_record(&export->text, name, epp_extensions_ttl(txn, owner, type, export->ttl),
                            type, addresses[i]);
    }
}

/* NULL for a host object that has not been read yet. */
static const char *
server_name(const export_t *export, const epp_name_server_t *server)
{
    const char *name =
        *server->host == '\0' ? server->name : epp_map_get(&export->hosts, server->host);

    return name != NULL ? name : epp_map_get(&export->met, server->host);
}

static epp_result_t
meet_host(epp_txn_t *txn, export_t *export, const char *id, const char *name)
{
    const char *superordinate = epp_superordinate(txn->config, name);
    epp_object_t *host, *parent;

    if (superordinate != NULL && epp_dns_name_within(name, export->origin)) {
        epp_txn_want(txn, epp_object_key(txn, &epp_host_kind, name));
        EPP_TRY(epp_object_get(txn, &epp_domain_kind, superordinate, &parent));
        EPP_TRY(epp_object_get(txn, &epp_host_kind, name, &host));

        if (host == NULL) {
            return epp_fault(txn, "the host %s is in use but has no record; run \"eppctl verify\"",
                             name);
        }

        /* Glue with no delegation above it would resolve. */
        if (parent == NULL || !(epp_statuses_stored(parent) & EPP_SERVER_HOLD)) {
            write_glue(txn, export, host, name, host->host->addresses, host->host->n_addresses);
        }
    }

    epp_map_add(&export->met, id, (void *) name);

    return EPP_OK;
}

static epp_result_t
meet_hosts(epp_txn_t *txn, export_t *export, const epp_domain_t *domain)
{
    epp_result_t result = EPP_OK;
    const char **names;

    EPP_TRY(epp_domain_server_names(txn, domain, &names));

    for (size_t i = 0; i < domain->n_servers; i++) {
        if (server_name(export, domain->servers[i]) == NULL) {
            EPP_GATHER(result, meet_host(txn, export, domain->servers[i]->host, names[i]));
        }
    }

    return result;
}

/* Whether it has hosts that must be read first, which are noted. */
static bool
put_off(export_t *export, const epp_object_t *object)
{
    bool waits = false;

    for (size_t i = 0; i < object->domain->n_servers; i++) {
        const epp_name_server_t *server = object->domain->servers[i];

        if (server_name(export, server) == NULL) {
            waits = true;

            if (epp_map_get(&export->unknown, server->host) == NULL) {
                epp_map_add(&export->unknown, server->host, export);
            }
        }
    }

    if (waits) {
        epp_map_add(&export->put_off, object->name, export);
    }

    return waits;
}

static void
write_delegation(epp_txn_t *txn, export_t *export, const epp_object_t *object)
{
    epp_delegation_t delegation = epp_extensions_delegate(txn, object);
    int64_t ttl = epp_extensions_ttl(txn, object, "NS", export->ttl);

    for (size_t i = 0; i < object->domain->n_servers; i++) {
        const epp_name_server_t *server = object->domain->servers[i];

        epp_zonefile_pointer(&export->text, object->name, ttl, "NS", server_name(export, server));

        /* Otherwise anybody could give another's name server an address. */
        if (server->n_addresses > 0 && epp_dns_name_within(server->name, object->name)) {
            write_glue(txn, export, object, server->name, server->addresses, server->n_addresses);
        }
    }

    for (size_t i = 0; i < delegation.n_ds; i++) {
        epp_zonefile_ds(&export->text, object->name,
                        epp_extensions_ttl(txn, object, "DS", export->ttl), delegation.ds[i]);
    }

    export->n_written++;
}

static epp_result_t
write_domain(epp_txn_t *txn, export_t *export, const char *name)
{
    epp_object_t *object;
    uint32_t statuses;

    EPP_TRY(epp_object_find(txn, &epp_domain_kind, name, &object));

    /* Not by pendingDelete, which a delete that is still under review has too. */
    if (object == NULL || object->domain->deletion != NULL) {
        return EPP_OK;
    }

    EPP_TRY(epp_statuses_of(txn, object, &statuses));

    if (statuses & (EPP_HOLD | EPP_STATUS_INACTIVE | EPP_STATUS_PENDING_CREATE)) {
        return EPP_OK;
    }

    if (export->wanted.n > 0) {
        EPP_TRY(meet_hosts(txn, export, object->domain));
    } else if (put_off(export, object)) {
        return EPP_OK;
    }

    write_delegation(txn, export, object);

    return EPP_OK;
}

static epp_result_t
write_domains(epp_txn_t *txn, void *data)
{
    export_t *export = data;
    epp_result_t result = EPP_OK;

    export->text = (epp_buffer_t){.arena = txn->pool};
    export->met = export->put_off = export->unknown = (epp_map_t){.arena = txn->pool};
    export->n_written = 0;

    for (uint32_t i = 0; i < export->wanted.n; i++) {
        epp_txn_want(txn, epp_key(txn, EPP_KEY_HOST_NAME, export->wanted.items[i].key));
    }

    for (size_t i = 0; i < export->n_domains; i++) {
        EPP_GATHER(result, write_domain(txn, export, export->domains[i]));
    }

    return result;
}

static epp_result_t
flush(epp_admin_t *admin, const export_t *export)
{
    if (!export->sink((epp_bytes_t){export->text.data, export->text.len}, export->n_written,
                      export->data)) {
        return epp_admin_fail(admin, EPP_COMMAND_FAILED, "could not write all of the zone");
    }

    return EPP_OK;
}

static epp_result_t
export_domains(epp_admin_t *admin, export_t *export)
{
    epp_arena_t *arena = export->hosts.arena;

    if (export->n_domains == 0) {
        return EPP_OK;
    }

    EPP_TRY(epp_admin_query(admin, write_domains, export));
    EPP_TRY(flush(admin, export));

    for (uint32_t i = 0; i < export->met.n; i++) {
        const epp_map_item_t *host = &export->met.items[i];

        epp_map_add(&export->hosts, epp_strdup(arena, host->key), epp_strdup(arena, host->value));
    }

    /* Once more, for those that were put off. What is in hand lives until that run has ended. */
    for (export->n_domains = 0; export->n_domains < export->put_off.n; export->n_domains++) {
        export->domains[export->n_domains] = export->put_off.items[export->n_domains].key;
    }

    export->wanted = export->unknown;

    return export_domains(admin, export);
}

static epp_result_t
export_batch(epp_admin_t *admin, const char *const *keys, size_t n, void *data)
{
    export_t *export = data;
    epp_arena_t arena = {0};

    export->domains = epp_alloc(&arena, n * sizeof(*export->domains));
    export->n_domains = export->wanted.n = 0;

    for (size_t i = 0; i < n; i++) {
        const char *name = strchr(keys[i], ':') + 1, *parent = strchr(name, '.');

        if (parent != NULL && epp_streq(parent + 1, export->origin)) {
            export->domains[export->n_domains++] = name;
        }
    }

    epp_result_t result = export_domains(admin, export);

    epp_arena_free(&arena);

    return result;
}

/* A reverse zone needs to be added only if it is to have settings of its own. */
static epp_result_t
find_zone(epp_txn_t *txn, const char *name, const epp_zone_t **zone)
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

/* The apex, the served zones that lie next below it, and the operator's addresses. */
static epp_result_t
write_head(epp_txn_t *txn, void *data)
{
    export_t *export = data;
    const epp_zone_t *zone;
    uint32_t serial;

    EPP_TRY(find_zone(txn, export->origin, &zone));
    EPP_TRY(epp_zonefile_serial(txn, export->origin, &serial));

    export->ttl = zone->policy.ttl;
    export->text = (epp_buffer_t){.arena = txn->pool};
    epp_zonefile_apex(&export->text, zone->name, &zone->policy, serial);

    for (size_t i = 0; i < txn->config->n_zones; i++) {
        const epp_zone_t *child = &txn->config->zones[i];
        const char *dot = strchr(child->name, '.');

        if (dot != NULL && epp_zone_of(txn->config, dot + 1) == zone) {
            epp_zonefile_servers(&export->text, child->name, export->ttl,
                                 child->policy.name_servers);
        }
    }

    epp_zonefile_own_addresses(&export->text, txn->config, zone->name, export->ttl);

    return EPP_OK;
}

static epp_result_t
export_zone(epp_admin_t *admin, export_t *export)
{
    EPP_TRY(epp_admin_run(admin, write_head, export));
    EPP_TRY(flush(admin, export));

    if (epp_zone_is_reverse(admin->repository->config, export->origin)) {
        EPP_TRY(epp_reverse_export(admin, export->origin, export->ttl, export->sink, export->data));
    }

    return epp_admin_scan(admin, "domain:", export_batch, export);
}

epp_result_t
epp_admin_export_zone(epp_admin_t *admin, const char *name, epp_zone_sink_pt sink, void *data)
{
    epp_arena_t arena = {0};
    export_t export = {
        .origin = epp_text_lower(&arena, name), .sink = sink, .data = data, .hosts.arena = &arena};
    epp_result_t result = export_zone(admin, &export);

    epp_arena_free(&arena);

    return result;
}
