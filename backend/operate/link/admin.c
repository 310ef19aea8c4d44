/* The operator's connection to Redis. */

#include "operate/link/admin.h"

#include <stdlib.h>

#include "core/text.h"
#include "operate/link/snapshot.h"

epp_admin_t *
epp_admin_open(epp_repository_t *repository, const epp_redis_options_t *redis, const char *actor,
               char *error)
{
    epp_admin_t *admin = calloc(1, sizeof(*admin));

    if (admin == NULL) {
        snprintf(error, EPP_ERROR_SIZE, "out of memory");
        return NULL;
    }

    admin->repository = repository;
    admin->actor = actor;
    admin->options = *redis;
    admin->seed = redis->address;

    if (!epp_admin_connect(admin)) {
        memcpy(error, admin->error, EPP_ERROR_SIZE);
        epp_admin_close(admin);
        return NULL;
    }

    return admin;
}

const epp_probe_t *
epp_admin_probe(const epp_admin_t *admin, const char **address)
{
    *address = admin->address;

    return &admin->probe;
}

void
epp_admin_close(epp_admin_t *admin)
{
    if (admin != NULL) {
        epp_txn_free(admin->last);
        epp_ahead_forget(admin);
        redisFree(admin->redis);
        free(admin);
    }
}

void
epp_admin_watch(epp_admin_t *admin, epp_watcher_pt watcher, void *data)
{
    admin->watcher = watcher;
    admin->watcher_data = data;
}

const char *
epp_admin_error(const epp_admin_t *admin)
{
    return admin->error;
}

static void
make_trip(epp_admin_t *admin, epp_txn_t *txn)
{
    bool sent = false;
    redisReply *reply = admin->snapshot != NULL && txn->read_only
                            ? epp_snapshot_fetch(admin, txn)
                            : epp_admin_exchange_txn(admin, txn, &sent);

    if (reply == NULL) {
        epp_txn_fail(txn, sent, epp_strdup(txn->lasting, admin->error));
        return;
    }

    epp_txn_reply(txn, reply);
    freeReplyObject(reply);

    if (epp_txn_committed(txn) && !epp_admin_replicated(admin)) {
        epp_txn_fail(txn, true, "too few replicas confirmed it");
    }
}

static void
run_to_end(epp_admin_t *admin, epp_txn_t *txn)
{
    for (epp_step_t step; (step = epp_txn_step(txn)) != EPP_STEP_DONE;) {
        if (step == EPP_STEP_WORK) {
            epp_txn_work(txn);
        } else {
            make_trip(admin, txn);
        }
    }
}

epp_result_t
epp_admin_drive(epp_admin_t *admin, epp_txn_t *txn)
{
    if (txn == NULL) {
        return epp_admin_fail(admin, EPP_COMMAND_FAILED, "out of memory");
    }

    run_to_end(admin, txn);
    epp_txn_free(admin->last);
    admin->last = txn;

    if (epp_succeeded(txn->result)) {
        if (admin->watcher != NULL && txn->actor == admin->actor
            && (!txn->read_only || txn->order != NULL) && txn->run.journal != NULL) {
            admin->watcher(txn->run.journal, admin->watcher_data);
        }

        return txn->result;
    }

    const char *why = txn->run.diagnosis != NULL ? txn->run.diagnosis : txn->run.refusal.reason;

    return epp_admin_fail(
        admin, txn->result, "%s%s", why != NULL ? why : "refused",
        txn->result == EPP_FATE_UNKNOWN ? "; the change may or may not have been made" : "");
}

static epp_result_t
run_as_operator(epp_admin_t *admin, epp_handler_pt handler, void *data, bool read_only)
{
    epp_txn_t *txn = epp_txn_create(admin->repository, handler, data);

    if (txn != NULL) {
        txn->actor = admin->actor;
        txn->read_only = read_only;
    }

    return epp_admin_drive(admin, txn);
}

epp_result_t
epp_admin_run(epp_admin_t *admin, epp_handler_pt handler, void *data)
{
    return run_as_operator(admin, handler, data, false);
}

typedef struct {
    epp_handler_pt handler;
    void *data;
    int64_t time;
} dated_t;

static epp_result_t
run_dated(epp_txn_t *txn, void *data)
{
    const dated_t *dated = data;

    txn->now = dated->time + txn->config->record->clock_offset;

    return dated->handler(txn, dated->data);
}

epp_result_t
epp_admin_query(epp_admin_t *admin, epp_handler_pt handler, void *data)
{
    if (admin->snapshot == NULL) {
        return run_as_operator(admin, handler, data, true);
    }

    return run_as_operator(admin, run_dated,
                           &(dated_t){handler, data, epp_snapshot_time(admin->snapshot)}, true);
}
