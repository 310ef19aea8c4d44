/*
 * A zone of domains as a master file. A host is read once, in one snapshot with the first domain
 * that uses it, and keeps that name and glue for the whole file. So whatever changes meanwhile,
 * every NS record has its glue, and most domains cost one read.
 */

#include "core/text.h"
#include "mappings/domain/domain.h"
#include "mappings/ipnetwork/reverse.h"
#include "operate/link/admin.h"
#include "operate/zone/master_file.h"
#include "operate/zone/reverse.h"

typedef struct {
    epp_admin_t *admin;
    const char *origin;
    int64_t ttl;
    epp_zone_sink_pt sink;
    void *data;
    epp_map_t hosts; /* id -> name, of those whose glue is in the file */

    /* The batch. */
    const char **domains;
    size_t n_domains;
    epp_map_t wanted; /* the ids of new hosts; with none, a domain that has one is put off */

    /* What the handler's last run made of it. */
    epp_rrs_t rrs;
    epp_buffer_t soa;
    epp_map_t met; /* like "hosts" */
    epp_map_t put_off, unknown;
} export_t;

/* NULL for a host object that has not been read yet. */
static const char *
server_name(const export_t *export, const epp_name_server_t *server)
{
    const char *name =
        *server->host == '\0' ? server->name : epp_map_get(&export->hosts, server->host);

    return name != NULL ? name : epp_map_get(&export->met, server->host);
}

static epp_result_t
meet_hosts(epp_txn_t *txn, export_t *export, const epp_domain_t *domain)
{
    epp_result_t result = EPP_OK;
    const char **names;

    EPP_TRY(epp_domain_server_names(txn, domain, &names));

    for (size_t i = 0; i < domain->n_servers; i++) {
        if (server_name(export, domain->servers[i]) == NULL) {
            EPP_GATHER(result, epp_zone_add_host(txn, &export->rrs, names[i]));
            epp_map_add(&export->met, domain->servers[i]->host, (void *) names[i]);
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

static epp_result_t
read_domain(epp_txn_t *txn, export_t *export, const char *name)
{
    epp_object_t *object;

    EPP_TRY(epp_zone_find_domain(txn, name, &object));

    if (object == NULL) {
        return EPP_OK;
    }

    if (export->wanted.n > 0) {
        EPP_TRY(meet_hosts(txn, export, object->domain));
    } else if (put_off(export, object)) {
        return EPP_OK;
    }

    const char **servers = epp_alloc(txn->pool, object->domain->n_servers * sizeof(*servers));

    for (size_t i = 0; i < object->domain->n_servers; i++) {
        servers[i] = server_name(export, object->domain->servers[i]);
    }

    epp_zone_add_domain(txn, &export->rrs, object, servers);

    return EPP_OK;
}

static epp_result_t
read_domains(epp_txn_t *txn, void *data)
{
    export_t *export = data;
    epp_result_t result = EPP_OK;

    export->rrs = (epp_rrs_t){.arena = txn->pool, .origin = export->origin, .ttl = export->ttl};
    export->met = export->put_off = export->unknown = (epp_map_t){.arena = txn->pool};

    for (uint32_t i = 0; i < export->wanted.n; i++) {
        epp_txn_want(txn, epp_key(txn, EPP_KEY_HOST_NAME, export->wanted.items[i].key));
    }

    for (size_t i = 0; i < export->n_domains; i++) {
        EPP_GATHER(result, read_domain(txn, export, export->domains[i]));
    }

    return result;
}

static epp_result_t
emit(const export_t *export, const epp_buffer_t *text, size_t delegations)
{
    if (!export->sink((epp_bytes_t){text->data, text->len}, delegations, export->data)) {
        return epp_admin_fail(export->admin, EPP_COMMAND_FAILED, "could not write all of the zone");
    }

    return EPP_OK;
}

static epp_result_t
render(const epp_rrs_t *rrs, void *export)
{
    epp_buffer_t text = {.arena = rrs->arena};

    epp_master_file_records(&text, rrs);

    return emit(export, &text, rrs->delegations);
}

static epp_result_t
export_domains(epp_admin_t *admin, export_t *export)
{
    epp_arena_t *arena = export->hosts.arena;

    if (export->n_domains == 0) {
        return EPP_OK;
    }

    EPP_TRY(epp_admin_query(admin, read_domains, export));
    EPP_TRY(render(&export->rrs, export));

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
        const char *name = strchr(keys[i], ':') + 1;

        if (epp_zone_has_label(export->origin, name)) {
            export->domains[export->n_domains++] = name;
        }
    }

    epp_result_t result = export_domains(admin, export);

    epp_arena_free(&arena);

    return result;
}

static epp_result_t
read_head(epp_txn_t *txn, void *data)
{
    export_t *export = data;
    const epp_zone_t *zone;
    uint32_t serial;

    EPP_TRY(epp_zone_find(txn, export->origin, &zone));
    EPP_TRY(epp_master_file_serial(txn, export->origin, &serial));

    export->ttl = zone->policy.ttl;
    export->soa = (epp_buffer_t){.arena = txn->pool};
    export->rrs = epp_zone_head(txn, zone);
    epp_master_file_soa(&export->soa, zone, serial);

    return EPP_OK;
}

static epp_result_t
export_networks(epp_admin_t *admin, export_t *export)
{
    epp_reverse_t reverse;
    epp_result_t result = epp_reverse_read(&reverse, admin, export->origin, export->ttl);

    if (epp_succeeded(result)) {
        result = epp_reverse_records(&reverse, admin->repository->config, render, export);
    }

    epp_reverse_free(&reverse);

    return result;
}

static epp_result_t
export_zone(epp_admin_t *admin, export_t *export)
{
    EPP_TRY(epp_admin_run(admin, read_head, export));
    EPP_TRY(emit(export, &export->soa, 0));
    EPP_TRY(render(&export->rrs, export));

    if (epp_zone_is_reverse(admin->repository->config, export->origin)) {
        EPP_TRY(export_networks(admin, export));
    }

    return epp_admin_scan(admin, "domain:", export_batch, export);
}

epp_result_t
epp_admin_export_zone(epp_admin_t *admin, const char *name, epp_zone_sink_pt sink, void *data)
{
    epp_arena_t arena = {0};
    export_t export = {.admin = admin,
                       .origin = epp_text_lower(&arena, name),
                       .sink = sink,
                       .data = data,
                       .hosts.arena = &arena};
    epp_result_t result = export_zone(admin, &export);

    epp_arena_free(&arena);

    return result;
}
