/* Reading the registry into the mirror, by the same functions as an export. */

#include "operate/publish/source.h"

#include "mappings/domain/domain.h"
#include "mappings/host/host.h"
#include "mappings/ipnetwork/reverse.h"
#include "operate/link/stream.h"

#define BATCH 500
#define NO_SERVERS "localhost" /* what "name-servers" is until it is set */

/* ---- The head and the networks ---- */

static epp_result_t
read_head(epp_txn_t *txn, void *data)
{
    epp_rrs_t *head = data;
    const epp_zone_t *zone;

    EPP_TRY(epp_zone_find(txn, head->origin, &zone));
    *head = epp_zone_head(txn, zone);

    /* A placeholder must not push out the servers that the operator has put at the apex. */
    if (epp_streq(zone->policy.name_servers, NO_SERVERS)) {
        head->first = head->first->next;
    }

    return EPP_OK;
}

static epp_result_t
fix_records(const epp_rrs_t *rrs, void *mirror)
{
    for (const epp_rr_t *rr = rrs->first; rr != NULL; rr = rr->next) {
        epp_owner_t *owner = epp_mirror_get(mirror, rr->owner);
        epp_part_t part = epp_part_of(rr->type);

        if (!(owner->fixed & 1U << part)) {
            owner->fixed |= 1U << part;
            epp_mirror_want(mirror, owner, part, rr);
        }
    }

    return EPP_OK;
}

/* One network can hide or reveal any number of others, so all their records are made again. */
static epp_result_t
fix_all(epp_source_t *source)
{
    epp_mirror_t *mirror = source->mirror;
    epp_rrs_t head = {.origin = mirror->origin};

    EPP_TRY(epp_admin_query(source->admin, read_head, &head));

    for (epp_owner_t *owner = NULL; (owner = epp_mirror_next(mirror, owner)) != NULL;) {
        owner->was_fixed = owner->fixed;
        owner->fixed = 0;
    }

    fix_records(&head, mirror);

    if (source->is_reverse) {
        epp_reverse_records(&source->reverse, source->admin->repository->config, fix_records,
                            mirror);
    }

    for (epp_owner_t *owner = NULL; (owner = epp_mirror_next(mirror, owner)) != NULL;) {
        for (epp_part_t part = 0; part < EPP_PARTS; part++) {
            if (owner->was_fixed & ~owner->fixed & 1U << part) {
                epp_mirror_want(mirror, owner, part, NULL);
            }
        }
    }

    return EPP_OK;
}

static epp_result_t
read_networks(epp_source_t *source)
{
    const epp_map_t *marked = &source->networks;
    const char *roids[BATCH];
    bool changed = false;

    for (uint32_t done = 0, n; done < marked->n; done += n) {
        for (n = 0; n < BATCH && done + n < marked->n; n++) {
            roids[n] = marked->items[done + n].key;
        }

        EPP_TRY(epp_reverse_refresh(&source->reverse, source->admin, roids, n, &changed));
    }

    epp_arena_reset(&source->arena);
    source->networks = (epp_map_t){.arena = &source->arena};

    return changed ? fix_all(source) : EPP_OK;
}

/* ---- Domains and hosts ---- */

typedef struct {
    epp_result_t (*read)(epp_txn_t *txn, const char *name, epp_rrs_t *rrs);
    void (*keep)(const epp_source_t *source, epp_owner_t *owner, const epp_rr_t *rrs);
} role_t;

static void
want(const epp_source_t *source, epp_owner_t *owner, epp_part_t part, const epp_rr_t *rrs)
{
    if (!(owner->fixed & 1U << part)) {
        epp_mirror_want(source->mirror, owner, part, rrs);
    }
}

/* With the glue of all its hosts, so that no NS record is ever ahead of that. */
static epp_result_t
read_domain(epp_txn_t *txn, const char *name, epp_rrs_t *rrs)
{
    epp_result_t result = EPP_OK;
    epp_object_t *object;
    const char **servers;

    EPP_TRY(epp_zone_find_domain(txn, name, &object));

    if (object == NULL) {
        return EPP_OK;
    }

    EPP_TRY(epp_domain_server_names(txn, object->domain, &servers));
    epp_zone_add_domain(txn, rrs, object, servers);

    for (size_t i = 0; i < object->domain->n_servers; i++) {
        if (*object->domain->servers[i]->host != '\0') {
            EPP_GATHER(result, epp_zone_add_host(txn, rrs, servers[i]));
        }
    }

    return result;
}

static void
keep_domain(const epp_source_t *source, epp_owner_t *owner, const epp_rr_t *rrs)
{
    owner->as_domain = false;
    want(source, owner, EPP_PART_NS, rrs);
    want(source, owner, EPP_PART_DS, rrs);

    /* Host attributes have their addresses from the domain that they lie under, and no other. */
    for (; !source->has_host_objects && owner != NULL; owner = owner->relative) {
        want(source, owner, EPP_PART_ADDRESSES, rrs);
    }

    for (const epp_rr_t *rr = rrs; source->has_host_objects && rr != NULL; rr = rr->next) {
        if (rr->type == EPP_RR_NS) {
            want(source, epp_mirror_get(source->mirror, rr->data), EPP_PART_ADDRESSES, rrs);
        }
    }
}

/* Its name may be gone by now. Then the journal has a rename or a delete yet to come. */
static epp_result_t
read_host(epp_txn_t *txn, const char *name, epp_rrs_t *rrs)
{
    epp_object_t *host;

    EPP_TRY(epp_object_get(txn, &epp_host_kind, name, &host));

    if (host == NULL) {
        rrs->origin = NULL;
        return EPP_OK;
    }

    return epp_zone_add_host(txn, rrs, name);
}

static void
keep_host(const epp_source_t *source, epp_owner_t *owner, const epp_rr_t *rrs)
{
    if (owner->users > 0) {
        want(source, owner, EPP_PART_ADDRESSES, rrs);
    }
}

typedef struct {
    const epp_source_t *source;
    const role_t *role;
    epp_owner_t **owners;
    size_t n;
    epp_rrs_t *rrs; /* of each; one without an origin is to stay as it is */
} batch_t;

static epp_result_t
read_batch(epp_txn_t *txn, void *data)
{
    batch_t *batch = data;
    epp_result_t result = EPP_OK;

    batch->rrs = epp_alloc(txn->pool, batch->n * sizeof(*batch->rrs));

    for (size_t i = 0; i < batch->n; i++) {
        batch->rrs[i] = (epp_rrs_t){
            .arena = txn->pool, .origin = batch->source->mirror->origin, .ttl = batch->source->ttl};
        EPP_GATHER(result, batch->role->read(txn, batch->owners[i]->name, &batch->rrs[i]));
    }

    return result;
}

static epp_result_t
read_owners(const epp_source_t *source, epp_owners_t *owners, const role_t *role)
{
    batch_t batch = {.source = source, .role = role};

    for (size_t done = 0; done < owners->n; done += batch.n) {
        batch.owners = owners->items + done;
        batch.n = owners->n - done < BATCH ? owners->n - done : BATCH;
        EPP_TRY(epp_admin_query(source->admin, read_batch, &batch));

        for (size_t i = 0; i < batch.n; i++) {
            if (batch.rrs[i].origin != NULL) {
                role->keep(source, batch.owners[i], batch.rrs[i].first);
            }
        }
    }

    epp_owners_free(owners);

    return EPP_OK;
}

void
epp_source_mark_domain(epp_source_t *source, epp_owner_t *owner)
{
    if (!owner->as_domain) {
        owner->as_domain = true;
        epp_owners_add(&source->domains, owner);
    }
}

void
epp_source_mark_host(epp_source_t *source, epp_owner_t *owner)
{
    if (source->has_host_objects && owner != NULL && owner->users > 0 && !owner->as_host) {
        owner->as_host = true;
        epp_owners_add(&source->hosts, owner);
    }
}

/* Nothing leads from a host to its domains, in Redis or here, but renames are rare. */
static void
mark_users_of_renamed(epp_source_t *source)
{
    bool any = false;

    for (size_t i = 0; i < source->hosts.n; i++) {
        any |= source->hosts.items[i]->renamed;
    }

    for (epp_owner_t *owner = NULL;
         any && (owner = epp_mirror_next(source->mirror, owner)) != NULL;) {
        epp_rdata_t rdata;

        for (size_t at = 0; epp_owner_read(owner, &at, &rdata);) {
            if (rdata.server != NULL && rdata.server->renamed) {
                epp_source_mark_domain(source, owner);
            }
        }
    }

    for (size_t i = 0; i < source->hosts.n; i++) {
        source->hosts.items[i]->as_host = source->hosts.items[i]->renamed = false;
    }
}

epp_result_t
epp_source_read_marked(epp_source_t *source)
{
    mark_users_of_renamed(source);
    EPP_TRY(read_owners(source, &source->domains, &(role_t){read_domain, keep_domain}));
    EPP_TRY(read_owners(source, &source->hosts, &(role_t){read_host, keep_host}));

    return read_networks(source);
}

/* ---- All of it ---- */

static epp_result_t
read_start(epp_txn_t *txn, void *data)
{
    epp_source_t *source = data;
    const epp_zone_t *zone;

    EPP_TRY(epp_zone_find(txn, source->mirror->origin, &zone));

    source->ttl = zone->policy.ttl;
    source->has_host_objects = txn->config->policy.host_model == EPP_HOST_OBJECTS;
    source->is_reverse = epp_zone_is_reverse(txn->config, zone->name);

    return epp_stream_end(txn, EPP_KEY_JOURNAL, &source->at);
}

epp_result_t
epp_source_open(epp_source_t *source)
{
    EPP_TRY(epp_admin_query(source->admin, read_start, source));
    source->detours = source->admin->detours;
    source->networks.arena = &source->arena;

    return EPP_OK;
}

static epp_result_t
read_keys(epp_admin_t *admin, const char *const *keys, size_t n, void *data)
{
    epp_source_t *source = data;

    (void) admin;

    for (size_t i = 0; i < n; i++) {
        const char *name = strchr(keys[i], ':') + 1;

        if (epp_zone_has_label(source->mirror->origin, name)) {
            epp_source_mark_domain(source, epp_mirror_get(source->mirror, name));
        }
    }

    return epp_source_read_marked(source);
}

epp_result_t
epp_source_read_all(epp_source_t *source)
{
    if (source->is_reverse) {
        EPP_TRY(
            epp_reverse_read(&source->reverse, source->admin, source->mirror->origin, source->ttl));
    }

    EPP_TRY(fix_all(source));

    return epp_admin_sweep(source->admin, "domain:", read_keys, source);
}

void
epp_source_close(epp_source_t *source)
{
    epp_owners_free(&source->domains);
    epp_owners_free(&source->hosts);
    epp_reverse_free(&source->reverse);
    epp_arena_free(&source->arena);
    *source = (epp_source_t){.admin = source->admin, .mirror = source->mirror};
}
