/* Which objects a deposit has. Domains come first, and decide which of the others are linked. */

#include <stdlib.h>

#include "core/dns_name.h"
#include "mappings/contact/contact.h"
#include "mappings/domain/domain.h"
#include "mappings/host/host.h"
#include "operate/escrow/deposit.h"
#include "operate/link/snapshot.h"
#include "operate/lists/draft.h"
#include "registry/object/status.h"
#include "registry/registrar/registrar.h"

#define WALK_MEMORY ((size_t) 128 << 20)

static const epp_kind_t *const kinds[] = {
    [EPP_RDE_DOMAIN] = &epp_domain_kind,
    [EPP_RDE_HOST] = &epp_host_kind,
    [EPP_RDE_CONTACT] = &epp_contact_kind,
};

/* Keys are walked in this order. */
enum {
    REGISTRARS,
    OBJECTS /* plus an epp_rde_kind_t */
};

typedef struct {
    epp_depositor_t *depositor;
    epp_rde_kind_t kind;
    size_t n;
    const char *names[EPP_SNAPSHOT_BATCH];
    epp_item_t items[EPP_SNAPSHOT_BATCH];
    epp_party_t registrars[EPP_SNAPSHOT_BATCH];
} batch_t;

static epp_result_t
spool(epp_depositor_t *depositor)
{
    epp_buffer_t *out = &depositor->xml.out;
    bool written = epp_spool_write(&depositor->spool, out->data, out->len, depositor->admin->error);

    out->len = 0;

    return written ? EPP_OK : EPP_COMMAND_FAILED;
}

static bool
covers(const epp_depositor_t *depositor, const char *name)
{
    return epp_dns_name_within(name, depositor->zone);
}

/* ---- Domains, hosts and contacts ---- */

static bool
is_used(const epp_depositor_t *depositor, epp_rde_kind_t kind, const char *name)
{
    return epp_seen_has(&depositor->used[kind], name);
}

static bool
belongs(const epp_depositor_t *depositor, epp_rde_kind_t kind, const char *name)
{
    if (kind == EPP_RDE_CONTACT) {
        return is_used(depositor, kind, name) || (depositor->is_alone && !depositor->is_thin);
    }

    return depositor->is_alone || covers(depositor, name) || is_used(depositor, kind, name);
}

static epp_result_t
read_item(epp_txn_t *txn, const batch_t *batch, const char *name, epp_item_t *item)
{
    EPP_TRY(epp_object_find(txn, kinds[batch->kind], name, &item->object));

    if (item->object == NULL) {
        return EPP_OK;
    }

    if (batch->kind == EPP_RDE_DOMAIN) {
        EPP_TRY(epp_domain_server_names(txn, item->object->domain, &item->servers));
    }

    return epp_status_list_as(txn, item->object, is_used(batch->depositor, batch->kind, name),
                              &item->statuses);
}

static epp_result_t
read_items(epp_txn_t *txn, void *data)
{
    batch_t *batch = data;
    epp_result_t result = EPP_OK;

    for (size_t i = 0; i < batch->n; i++) {
        EPP_GATHER(result, read_item(txn, batch, batch->names[i], &batch->items[i]));
    }

    return result;
}

static void
note_domain(epp_depositor_t *depositor, const epp_item_t *item)
{
    const epp_domain_t *domain = item->object->domain;
    bool *is_registered = epp_map_get(&depositor->reserved, item->object->name);

    if (is_registered != NULL) {
        *is_registered = true;
    }

    /* rde-07 wants it before the watermark, which may be anywhere in the snapshot's second. */
    if (item->object->created_at == depositor->now) {
        depositor->public.manifest.watermark = depositor->now + 1;
    }

    for (size_t i = 0; i < domain->n_contacts; i++) {
        epp_seen_add(&depositor->used[EPP_RDE_CONTACT], domain->contacts[i]->id);
    }

    for (size_t i = 0; i < domain->n_servers; i++) {
        if (*domain->servers[i]->host != '\0') {
            epp_seen_add(&depositor->used[EPP_RDE_HOST], item->servers[i]);
        }
    }
}

static void
add_item(epp_depositor_t *depositor, epp_txn_t *txn, epp_rde_kind_t kind, const epp_item_t *item)
{
    if (kind == EPP_RDE_DOMAIN) {
        note_domain(depositor, item);
    }

    /* Its glue is another TLD's. */
    if (kind == EPP_RDE_HOST && !covers(depositor, item->object->name)) {
        item->object->host->n_addresses = 0;
    }

    depositor->found[kind] += is_used(depositor, kind, item->object->name);
    epp_audit_object(depositor, txn, kind, item->object);
    epp_rde_render_item(depositor, txn, kind, item);
}

/* A transfer that is due may copy contacts, which so far exist only in this transaction. */
static epp_result_t
add_copies(epp_depositor_t *depositor, epp_txn_t *txn)
{
    for (size_t i = 0; txn->run.journal != NULL && i < txn->run.journal->n_changes; i++) {
        const Epp__Change *change = txn->run.journal->changes[i];
        epp_item_t item = {0};

        if (epp_streq(change->kind, epp_contact_kind.name) && epp_streq(change->action, "create")) {
            EPP_TRY(epp_object_get(txn, &epp_contact_kind, change->name, &item.object));
            EPP_TRY(epp_status_list_as(txn, item.object, true, &item.statuses));
            add_item(depositor, txn, EPP_RDE_CONTACT, &item);
        }
    }

    return EPP_OK;
}

static epp_result_t
add_items(batch_t *batch)
{
    epp_depositor_t *depositor = batch->depositor;
    const size_t *counts = depositor->public.manifest.counts;

    EPP_TRY(epp_admin_query(depositor->admin, read_items, batch));

    for (size_t i = 0; i < batch->n; i++) {
        if (batch->items[i].object != NULL) {
            add_item(depositor, depositor->admin->last, batch->kind, &batch->items[i]);
        }
    }

    EPP_TRY(batch->kind == EPP_RDE_DOMAIN ? add_copies(depositor, depositor->admin->last) : EPP_OK);
    depositor->options.progress("objects", counts[EPP_RDE_DOMAIN] + counts[EPP_RDE_HOST]
                                               + counts[EPP_RDE_CONTACT]);

    return spool(depositor);
}

/* ---- Registrars ---- */

static epp_result_t
read_registrars(epp_txn_t *txn, void *data)
{
    batch_t *batch = data;
    epp_result_t result = EPP_OK;

    for (size_t i = 0; i < batch->n; i++) {
        epp_registrar_t *record = NULL;

        EPP_GATHER(result, epp_registrar_get(txn, batch->names[i], &record));
        EPP_TRY(record != NULL ? epp_registrar_client(txn, record, &batch->registrars[i].client)
                               : EPP_OK);
        batch->registrars[i].record = record;
    }

    return result;
}

static void
keep_registrar(epp_depositor_t *depositor, const epp_config_t *config, const epp_party_t *read)
{
    epp_party_t *party = epp_alloc(&depositor->arena, sizeof(*party));

    *party = (epp_party_t){epp_record_copy(&depositor->arena, read->record), read->client, false};
    epp_map_add(&depositor->registrars, party->record->id, party);

    for (const epp_zone_t *zone = config->zones; zone < config->zones + config->n_zones; zone++) {
        if (covers(depositor, zone->name) && party->record->removed_at == 0) {
            int64_t rule = epp_audit_contact_rule(config, zone, party);

            depositor->is_thick &= rule == EPP_CONTACTS_REQUIRED;
            depositor->is_thin &= rule == EPP_CONTACTS_FORBIDDEN;
        }
    }
}

static epp_result_t
keep_registrars(batch_t *batch)
{
    epp_admin_t *admin = batch->depositor->admin;

    EPP_TRY(epp_admin_query(admin, read_registrars, batch));

    for (size_t i = 0; i < batch->n; i++) {
        if (batch->registrars[i].record != NULL) {
            keep_registrar(batch->depositor, admin->last->config, &batch->registrars[i]);
        }
    }

    return EPP_OK;
}

static void
add_registrars(epp_depositor_t *depositor)
{
    for (uint32_t i = 0; i < depositor->registrars.n; i++) {
        const epp_party_t *party = depositor->registrars.items[i].value;

        if (party->is_named || (depositor->is_alone && party->record->removed_at == 0)) {
            epp_audit_registrar(depositor, party->record);
            epp_rde_render_registrar(depositor, party->record);
        }
    }
}

/* ---- The walk ---- */

static epp_result_t
rank_key(epp_admin_t *admin, const char *key, int *rank, void *data)
{
    const batch_t *batch = data;
    const char *name = strchr(key, ':');
    const epp_kind_t *kind = name != NULL ? epp_kind_of_key(key, &name) : NULL;

    (void) admin;

    if (strncmp(key, EPP_KEY_REGISTRAR, strlen(EPP_KEY_REGISTRAR)) == 0) {
        *rank = REGISTRARS;
    }

    for (int i = 0; i < (int) epp_countof(kinds); i++) {
        if (kind == kinds[i] && (i != EPP_RDE_DOMAIN || covers(batch->depositor, name))) {
            *rank = OBJECTS + i;
        }
    }

    return EPP_OK;
}

static epp_result_t
take_keys(int rank, const char *const *keys, size_t n, void *data)
{
    batch_t *batch = data;

    batch->kind = rank == REGISTRARS ? EPP_RDE_REGISTRAR : (epp_rde_kind_t) (rank - OBJECTS);
    batch->n = 0;

    for (size_t i = 0; i < n; i++) {
        const char *name = strchr(keys[i], ':') + 1;

        if (rank == REGISTRARS || belongs(batch->depositor, batch->kind, name)) {
            batch->names[batch->n++] = name;
        }
    }

    return rank == REGISTRARS ? keep_registrars(batch) : add_items(batch);
}

/* ---- What the configuration names ---- */

static epp_result_t
keep_reserved(epp_txn_t *txn, const epp_listing_t *listing, const char *zone, void *data)
{
    epp_depositor_t *depositor = data;

    (void) txn;
    epp_map_add(&depositor->reserved, epp_format(&depositor->arena, "%s.%s", listing->label, zone),
                epp_calloc(&depositor->arena, sizeof(bool)));

    return EPP_OK;
}

static int
compare_names(const void *a, const void *b)
{
    return strcmp(((const epp_map_item_t *) a)->key, ((const epp_map_item_t *) b)->key);
}

/* No name is both a domain and an NNDN. This is the last use of the map. */
static epp_result_t
add_reserved(epp_depositor_t *depositor)
{
    epp_map_t *reserved = &depositor->reserved;

    if (reserved->n > 0) {
        qsort(reserved->items, reserved->n, sizeof(*reserved->items), compare_names);
    }

    for (uint32_t i = 0; i < reserved->n; i++) {
        if (!*(bool *) reserved->items[i].value) {
            epp_rde_render_reserved(depositor, reserved->items[i].key);
        }

        EPP_TRY(i % EPP_SNAPSHOT_BATCH == 0 ? spool(depositor) : EPP_OK);
    }

    return EPP_OK;
}

static void
add_tables(epp_depositor_t *depositor, const epp_config_t *config)
{
    epp_map_t tags = {.arena = &depositor->arena};

    for (const epp_zone_t *zone = config->zones; zone < config->zones + config->n_zones; zone++) {
        for (size_t i = 0; covers(depositor, zone->name) && i < zone->record->n_idn_tables; i++) {
            epp_idn_table_t *table = zone->record->idn_tables[i];

            if (epp_map_get(&tags, table->tag) == NULL) {
                epp_map_add(&tags, table->tag, table);
                epp_audit_table(depositor, table);
                epp_rde_render_table(depositor, table);
            }
        }
    }
}

static epp_result_t
begin(epp_txn_t *txn, void *data)
{
    epp_depositor_t *depositor = data;
    const Epp__Zone *zone;

    EPP_TRY(epp_zone_get(txn, depositor->options.zone, &zone));
    depositor->zone = epp_strdup(&depositor->arena, zone->name);
    depositor->now = depositor->public.manifest.watermark = txn->now;

    return EPP_OK;
}

epp_result_t
epp_deposit_gather(epp_admin_t *admin, void *data)
{
    epp_depositor_t *depositor = data;
    batch_t *batch = epp_calloc(&depositor->arena, sizeof(*batch));

    EPP_TRY(epp_admin_query(admin, begin, depositor));

    const epp_config_t *config = admin->repository->config; /* it cannot change in a snapshot */

    batch->depositor = depositor;
    depositor->is_alone = depositor->is_thick = depositor->is_thin = true;

    for (const epp_zone_t *zone = config->zones; zone < config->zones + config->n_zones; zone++) {
        if (covers(depositor, zone->name)) {
            EPP_TRY(epp_list_each(admin, EPP_RESERVED, zone->name, keep_reserved, depositor));
        } else {
            depositor->is_alone = false;
        }
    }

    EPP_TRY(epp_snapshot_walk(admin, &(epp_walk_t){rank_key, take_keys, batch, WALK_MEMORY}));
    add_registrars(depositor);
    add_tables(depositor, config);
    EPP_TRY(add_reserved(depositor));
    epp_rde_render_tail(depositor, config);
    epp_audit_whole(depositor, config);

    return spool(depositor);
}
