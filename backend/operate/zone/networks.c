/* Reading the networks that have a say in a reverse zone. */

#include "mappings/ipnetwork/network.h"
#include "mappings/ipnetwork/reverse.h"
#include "operate/link/admin.h"
#include "operate/zone/reverse.h"
#include "registry/object/status.h"

typedef struct {
    epp_reverse_t *reverse;
    const char *const *roids;
    size_t n;
    epp_say_t *says;
} batch_t;

static epp_result_t
read_say(epp_txn_t *txn, const epp_reverse_t *reverse, const char *roid, epp_say_t *say)
{
    epp_object_t *object;
    uint32_t statuses;

    EPP_TRY(epp_object_find(txn, &epp_network_kind, roid, &object));

    if (object == NULL) {
        return EPP_OK;
    }

    EPP_TRY(epp_statuses_of(txn, object, &statuses));

    epp_range_t range = epp_range_of(object->network->range);
    bool delegates = object->network->n_delegations > 0 && !(statuses & EPP_STATUS_PENDING_CREATE);

    if (epp_range_overlaps(&range, &reverse->range) && (delegates || (statuses & EPP_HOLD))) {
        *say = (epp_say_t){(statuses & EPP_HOLD) != 0, object->network};
    }

    return EPP_OK;
}

static epp_result_t
read_says(epp_txn_t *txn, void *data)
{
    batch_t *batch = data;
    epp_result_t result = EPP_OK;

    batch->says = epp_calloc(txn->pool, batch->n * sizeof(*batch->says));

    for (size_t i = 0; i < batch->n; i++) {
        EPP_GATHER(result, read_say(txn, batch->reverse, batch->roids[i], &batch->says[i]));
    }

    return result;
}

epp_result_t
epp_reverse_refresh(epp_reverse_t *reverse, epp_admin_t *admin, const char *const *roids, size_t n,
                    bool *changed)
{
    batch_t batch = {.reverse = reverse, .roids = roids, .n = n};

    EPP_TRY(epp_admin_query(admin, read_says, &batch));

    for (size_t i = 0; i < n; i++) {
        const epp_network_t *network = batch.says[i].network;
        epp_say_t *say = epp_map_get(&reverse->networks, roids[i]);

        if (say == NULL && network == NULL) {
            continue;
        }

        if (say == NULL) {
            say = epp_calloc(&reverse->arena, sizeof(*say));
            epp_map_add(&reverse->networks, epp_strdup(&reverse->arena, roids[i]), say);
        }

        reverse->stale += say->network != NULL;
        say->held = batch.says[i].held;
        say->network = network != NULL ? epp_record_copy(&reverse->arena, network) : NULL;
        *changed = true;
    }

    return EPP_OK;
}

static epp_result_t
read_keys(epp_admin_t *admin, const char *const *keys, size_t n, void *reverse)
{
    epp_arena_t arena = {0};
    const char **roids = epp_alloc(&arena, n * sizeof(*roids));
    bool changed;

    for (size_t i = 0; i < n; i++) {
        roids[i] = strchr(keys[i], ':') + 1;
    }

    epp_result_t result = epp_reverse_refresh(reverse, admin, roids, n, &changed);

    epp_arena_free(&arena);

    return result;
}

epp_result_t
epp_reverse_read(epp_reverse_t *reverse, epp_admin_t *admin, const char *origin, int64_t ttl)
{
    epp_ip_t ip;

    *reverse = (epp_reverse_t){.origin = origin, .ttl = ttl, .networks.arena = &reverse->arena};
    epp_reverse_zone_parse(origin, &ip, &reverse->bits);
    reverse->range = epp_range_block(&ip, reverse->bits);

    return epp_admin_sweep(admin, "network:", read_keys, reverse);
}

void
epp_reverse_free(epp_reverse_t *reverse)
{
    epp_arena_free(&reverse->arena);
}
