/*
 * What falls due as soon as a loaded repository is served. Each object that is due is brought up to
 * now by the usual rules, in a transaction that reads from the dump and is never committed.
 */

#include <stdlib.h>

#include "core/money.h"
#include "operate/dump/load.h"
#include "store/exchange.h"

typedef struct {
    epp_forecast_t row;
    int64_t cost;
} share_t;

static epp_object_t *
find_object(epp_load_t *load, const char *key)
{
    const epp_defined_t *defined = epp_map_get(&load->defined, key);
    const epp_kept_line_t *kept = (const epp_kept_line_t *) load->kept.data;
    const epp_line_t *line =
        defined != NULL && defined->kept < load->kept.len / sizeof(*kept)
            ? epp_record_unpack(load->txn->pool, EPP_TYPE(line), kept[defined->kept].packed)
            : NULL;

    return line != NULL && line->object != NULL && epp_succeeded(epp_load_link(load, line->object))
               ? line->object
               : NULL;
}

/* The rules ask only whether a domain has hosts, so one stands for all. */
static const epp_names_t *
find_subordinates(epp_load_t *load, const char *name)
{
    const epp_defined_t *domain = epp_map_get(&load->defined, epp_key(load->txn, "domain:", name));
    epp_names_t *names = epp_new(load->txn, names);

    if (domain != NULL && *domain->identity != '\0') {
        EPP_PUSH(load->txn->pool, names, names, domain->identity);
    }

    return names;
}

/* From "GENERATION:NUMBER". */
static const Epp__Bucket *
find_bucket(const epp_load_t *load, const char *name)
{
    for (size_t i = 0; i < load->config->n_zones * EPP_LISTS; i++) {
        const epp_name_list_t *list = load->lists[i].list;

        if (list != NULL && strncmp(name, list->generation, strlen(list->generation)) == 0) {
            return &load->lists[i].buckets[strtoul(strchr(name, ':') + 1, NULL, 10)];
        }
    }

    return NULL;
}

static const void *
find_record(epp_load_t *load, const char *key)
{
    if (strncmp(key, EPP_KEY_SUBORDINATES, strlen(EPP_KEY_SUBORDINATES)) == 0) {
        return find_subordinates(load, key + strlen(EPP_KEY_SUBORDINATES));
    }

    if (strncmp(key, EPP_KEY_BUCKET, strlen(EPP_KEY_BUCKET)) == 0) {
        return find_bucket(load, key + strlen(EPP_KEY_BUCKET));
    }

    return find_object(load, key);
}

/* In place of a fetch. Every query finds nothing. */
static void
supply(epp_load_t *load, epp_txn_t *txn)
{
    for (uint32_t i = 0; i < txn->records.n; i++) {
        epp_record_slot_t *slot = txn->records.items[i].value;
        const void *record =
            slot->read.in_hand ? NULL : find_record(load, txn->records.items[i].key);

        if (record != NULL) {
            slot->fetched = epp_record_pack(txn->lasting, record, EPP_STAMP_SIZE);
        }

        slot->read.in_hand = true;
    }

    for (uint32_t i = 0; i < txn->queries.n; i++) {
        ((epp_query_slot_t *) txn->queries.items[i].value)->read.in_hand = true;
    }

    epp_txn_rollback(txn);
}

static share_t *
share_of(epp_map_t *shares, const char *registrar)
{
    share_t *share = epp_map_get(shares, registrar);

    if (share == NULL) {
        share = epp_calloc(shares->arena, sizeof(*share));
        share->row.registrar = epp_strdup(shares->arena, registrar);
        epp_map_add(shares, share->row.registrar, share);
    }

    return share;
}

static void
add_up(epp_map_t *shares, const epp_run_t *run)
{
    for (size_t i = 0; run->journal != NULL && i < run->journal->n_changes; i++) {
        const Epp__Change *change = run->journal->changes[i];

        if (change->due_at != 0) {
            epp_forecast_t *row = &share_of(shares, change->registrar)->row;

            row->renewals += epp_streq(change->action, "autoRenew");
            row->deletions += epp_streq(change->action, "autoDelete");
            row->purges += epp_streq(change->action, "purge");
            row->transfers += epp_streq(change->action, "transfer");
        }
    }

    for (uint32_t i = 0; i < run->counters.n; i++) {
        const epp_counter_t *counter = run->counters.items[i].value;

        if (epp_streq(counter->key, EPP_KEY_BALANCES)) {
            int64_t *cost = &share_of(shares, counter->field)->cost;

            if (__builtin_sub_overflow(*cost, counter->delta, cost)) {
                *cost = INT64_MAX;
            }
        }
    }
}

/* One that the rules refuse is left out; once served, it is set aside too. */
static bool
foresee(epp_load_t *load, const epp_object_t *due, int64_t now, epp_map_t *shares)
{
    epp_txn_t *txn = epp_txn_create(load->txn->repository, NULL, NULL);
    epp_object_t *object;
    epp_result_t result;

    if (txn == NULL) {
        return false;
    }

    txn->now = now;

    while ((result = epp_object_find(txn, epp_kind_of(due), due->name, &object)) == EPP_AGAIN) {
        supply(load, txn);
    }

    if (epp_succeeded(result)) {
        add_up(shares, &txn->run);
    }

    epp_txn_free(txn);

    return true;
}

bool
epp_load_forecast(epp_load_t *load, epp_forecast_pt visit, void *data)
{
    const epp_config_t *config = load->txn->config;
    const epp_kept_line_t *kept = (const epp_kept_line_t *) load->kept.data;
    epp_map_t shares = {.arena = &load->arena};
    int64_t now = epp_config_now(config);

    for (size_t i = 0; i < load->kept.len / sizeof(*kept); i++) {
        if (kept[i].due_at == 0 || kept[i].due_at > now) {
            continue;
        }

        epp_arena_reset(load->txn->pool);

        const epp_line_t *line = epp_record_unpack(load->txn->pool, EPP_TYPE(line), kept[i].packed);

        if (!foresee(load, line->object, now, &shares)) {
            return false;
        }
    }

    for (uint32_t i = 0; i < shares.n; i++) {
        share_t *share = shares.items[i].value;

        share->row.cost = epp_money_format(&load->arena, share->cost, config->decimals);
        share->row.currency = config->policy.currency;
        visit(&share->row, data);
    }

    return true;
}
