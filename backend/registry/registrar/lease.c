/*
 * Counting a registrar's sessions over all nodes. Leases go by the real clock, also in a sandbox.
 */

#include "registry/registrar/lease.h"

#include <inttypes.h>
#include <stdlib.h>
#include <time.h>

#define LEASE_SECONDS 10
#define RENEW_SECONDS 3

static const char *
own_field(epp_txn_t *txn)
{
    return epp_format(txn->pool, "%016" PRIx64, txn->repository->process);
}

static void
publish(epp_txn_t *txn, const epp_lease_t *lease, int64_t sessions)
{
    const char *key = epp_key(txn, EPP_KEY_SESSIONS, lease->registrar);

    /* The svTRID makes each value new, so that of two logins at once the second conflicts. */
    const char *value = epp_format(txn->pool, "%" PRId64 " %" PRId64 " %s", sessions,
                                   (int64_t) time(NULL) + LEASE_SECONDS, txn->svtrid);

    if (sessions == 0) {
        epp_txn_write_transient(txn, EPP_ARGS("HDEL", key, own_field(txn)));
    } else {
        epp_txn_write_transient(txn, EPP_ARGS("HSET", key, own_field(txn), value));
    }
}

/* The sessions of other processes. With "tidy", leases that have run out are removed. */
static epp_result_t
count_others(epp_txn_t *txn, const char *registrar, bool tidy, int64_t *sessions)
{
    const char *key = epp_key(txn, EPP_KEY_SESSIONS, registrar), *own = own_field(txn);
    epp_items_t leases;

    *sessions = 0;
    EPP_TRY(epp_txn_query(txn, tidy ? EPP_RELY : EPP_PEEK, EPP_ARGS("HGETALL", key), &leases));

    for (size_t i = 0; i + 1 < leases.n; i += 2) {
        char *expiry;
        int64_t count = strtoll(leases.items[i + 1].data, &expiry, 10);

        if (epp_streq(leases.items[i].data, own)) {
            continue;
        }

        if (strtoll(expiry, NULL, 10) >= time(NULL)) {
            *sessions += count;
        } else if (tidy) {
            epp_txn_write_transient(txn, EPP_ARGS("HDEL", key, leases.items[i].data));
        }
    }

    return EPP_OK;
}

epp_result_t
epp_lease_count(epp_txn_t *txn, const char *registrar, int64_t *sessions)
{
    return count_others(txn, registrar, false, sessions);
}

static epp_lease_t *
lease_of(epp_repository_t *repository, const char *registrar)
{
    epp_lease_t *lease = repository->leases;
    size_t size = strlen(registrar) + 1;

    while (lease != NULL && !epp_streq(lease->registrar, registrar)) {
        lease = lease->next;
    }

    if (lease == NULL && (lease = calloc(1, sizeof(*lease) + size)) != NULL) {
        memcpy(lease->registrar, registrar, size);
        lease->next = repository->leases;
        repository->leases = lease;
    }

    return lease;
}

epp_result_t
epp_lease_take(epp_txn_t *txn, const epp_client_t *client, epp_lease_t **lease)
{
    int64_t others;

    EPP_TRY(count_others(txn, client->id, true, &others));

    if ((*lease = lease_of(txn->repository, client->id)) == NULL) {
        return epp_fault(txn, "out of memory");
    }

    if (others + (*lease)->sessions >= client->policy.max_sessions) {
        epp_txn_diagnose(txn, "login of \"%s\" refused: it has its %" PRId64 " sessions",
                         client->id, client->policy.max_sessions);

        return epp_refuse(txn, EPP_SESSION_LIMIT, "clID", client->id,
                          "You may have %" PRId64 " sessions at once", client->policy.max_sessions);
    }

    publish(txn, *lease, (*lease)->sessions + 1);

    return EPP_OK;
}

void
epp_lease_hold(epp_lease_t *lease)
{
    lease->published = ++lease->sessions;
    lease->published_at = time(NULL);
}

void
epp_lease_release(epp_lease_t *lease)
{
    lease->sessions--;
}

static bool
is_stale(const epp_lease_t *lease)
{
    return lease->sessions != lease->published
           || (lease->sessions > 0 && time(NULL) - lease->published_at >= RENEW_SECONDS);
}

static epp_result_t
publish_stale(epp_txn_t *txn, void *data)
{
    epp_repository_t *repository = data;
    epp_result_t result = EPP_OK;
    epp_items_t before;

    for (epp_lease_t *lease = repository->leases; lease != NULL; lease = lease->next) {
        lease->publishing = is_stale(lease) ? lease->sessions : -1;

        if (lease->publishing < 0) {
            continue;
        }

        /* Relying on the old value keeps this from overwriting a login that is on its way. */
        epp_result_t read = epp_txn_query(
            txn, EPP_RELY,
            EPP_ARGS("HGET", epp_key(txn, EPP_KEY_SESSIONS, lease->registrar), own_field(txn)),
            &before);

        /* One registrar's damaged key must not hold up the others. */
        if (read == EPP_OK) {
            publish(txn, lease, lease->publishing);
        } else if (read == EPP_AGAIN) {
            result = read;
        }
    }

    return result;
}

static void
note_published(void *data)
{
    const epp_repository_t *repository = data;

    for (epp_lease_t *lease = repository->leases; lease != NULL; lease = lease->next) {
        if (lease->publishing >= 0) {
            lease->published = lease->publishing;
            lease->published_at = time(NULL);
        }
    }
}

epp_txn_t *
epp_leases_begin(epp_repository_t *repository)
{
    const epp_lease_t *lease = repository->leases;

    while (lease != NULL && !is_stale(lease)) {
        lease = lease->next;
    }

    epp_txn_t *txn = lease != NULL ? epp_txn_create(repository, publish_stale, repository) : NULL;

    if (txn != NULL) {
        txn->committed = note_published;
    }

    return txn;
}
