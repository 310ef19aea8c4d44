/* The life of a transaction: run the handler, fetch, run it again, commit. */

#include <stdlib.h>

#include "store/exchange.h"

/* Of those who conflict one always wins, so this many may fight over one record at once. */
#define MAX_CONFLICTS 200
#define MAX_FETCHES (4 * MAX_CONFLICTS)

static void
begin_run(epp_txn_t *txn)
{
    txn->generation++;
    txn->run = (epp_run_t){.counters.arena = txn->pool,
                           .checks = epp_part_new(txn->pool),
                           .writes = epp_part_new(txn->pool)};
}

static void
name_transaction(epp_txn_t *txn, const void *unused)
{
    (void) unused;
    txn->svtrid = epp_unique_id(txn->repository, txn->lasting, 'T');
}

epp_txn_t *
epp_txn_create(epp_repository_t *repository, epp_handler_pt handler, void *data)
{
    epp_txn_t *txn = calloc(1, sizeof(*txn));

    if (txn == NULL) {
        return NULL;
    }

    txn->pool = &txn->arenas[0];
    txn->lasting = txn->records.arena = txn->queries.arena = &txn->arenas[1];
    txn->repository = repository;
    txn->config = epp_config_retain(repository->config);
    txn->actor = "server";
    txn->cltrid = "";
    txn->handler = handler;
    txn->data = data;
    begin_run(txn);

    if (!epp_txn_guard(txn, name_transaction, NULL)) {
        epp_txn_free(txn);
        return NULL;
    }

    return txn;
}

void
epp_txn_free(epp_txn_t *txn)
{
    if (txn == NULL) {
        return;
    }

    if (txn->cleanup != NULL) {
        txn->cleanup(txn->data);
    }

    epp_config_release(txn->config);
    epp_arena_free(txn->pool);
    epp_arena_free(txn->lasting);
    free(txn);
}

bool
epp_txn_guard(epp_txn_t *txn, void (*body)(epp_txn_t *txn, const void *arg), const void *arg)
{
    jmp_buf escape;

    txn->pool->escape = txn->lasting->escape = &escape;

    if (setjmp(escape) != 0) {
        txn->pool->escape = txn->lasting->escape = NULL;
        return false;
    }

    body(txn, arg);
    txn->pool->escape = txn->lasting->escape = NULL;

    return true;
}

void
epp_txn_conclude(epp_txn_t *txn, epp_result_t result)
{
    txn->result = result;
    txn->state = EPP_TXN_DONE;
}

static void
give_up(epp_txn_t *txn)
{
    txn->contended = true;
    epp_txn_conclude(txn, epp_fault(txn, "gave up after %u conflicts and %u fetches",
                                    txn->conflicts, txn->fetches));
}

static void
send_request(epp_txn_t *txn, epp_txn_state_t state)
{
    txn->state = state;
    txn->durable = state == EPP_TXN_COMMIT && epp_commit_is_durable(txn);
    txn->request = txn->census = (epp_buffer_t){.arena = txn->pool};

    if (state == EPP_TXN_FETCH) {
        epp_fetch_request(txn);
    } else {
        epp_commit_request(txn);
    }

    txn->send_script = false;
}

/* The configuration's version rides along with each fetch, and each commit relies on it. */
static void
rely_on_config(epp_txn_t *txn)
{
    epp_read_t *version = &epp_record_slot(txn, EPP_KEY_VERSION)->read;

    version->wanted = txn->generation;

    if (version->in_hand) {
        version->relied = txn->generation;
    }
}

void
epp_txn_rollback(epp_txn_t *txn)
{
    unsigned undone = txn->generation;
    epp_map_t *maps[] = {&txn->records, &txn->queries};

    begin_run(txn);

    /* What was read still counts: it is why the handler went this way. */
    for (size_t i = 0; i < epp_countof(maps); i++) {
        for (uint32_t j = 0; j < maps[i]->n; j++) {
            epp_read_t *read = maps[i]->items[j].value;

            read->wanted += read->wanted == undone;
            read->relied += read->relied == undone;
        }
    }
}

static void
run_handler(epp_txn_t *txn, const void *unused)
{
    (void) unused;

    epp_arena_reset(txn->pool);
    begin_run(txn);
    rely_on_config(txn);

    if (txn->config == NULL && !txn->bare) {
        epp_txn_want(txn, EPP_KEY_CONFIG);
        txn->result = EPP_AGAIN;
    } else {
        txn->now = epp_config_now(txn->config);
        txn->result = txn->handler(txn, txn->data);
    }

    if (txn->state == EPP_TXN_WORK) {
        return;
    }

    /* Even a refusal needs one trip, since the configuration may be out of date. */
    if (txn->result == EPP_AGAIN || !txn->fetched) {
        if (++txn->fetches > MAX_FETCHES) {
            give_up(txn);
        } else {
            send_request(txn, EPP_TXN_FETCH);
        }

    } else if ((epp_succeeded(txn->result) || txn->run.commits_refusal) && !txn->read_only
               && epp_commit_prepare(txn)) {
        send_request(txn, EPP_TXN_COMMIT);

    } else {
        txn->state = EPP_TXN_DONE;
    }
}

static void
send_group(epp_txn_t *txn, const void *unused)
{
    (void) unused;
    txn->result = EPP_OK;
    send_request(txn, EPP_TXN_COMMIT);
}

epp_step_t
epp_txn_step(epp_txn_t *txn)
{
    if (txn->state == EPP_TXN_RUN
        && !epp_txn_guard(txn, txn->handler != NULL ? run_handler : send_group, NULL)) {
        epp_txn_fail(txn, false, "out of memory");
    }

    switch (txn->state) {
    case EPP_TXN_FETCH:
        return EPP_STEP_FETCH;
    case EPP_TXN_COMMIT:
        return txn->durable ? EPP_STEP_COMMIT : EPP_STEP_FETCH;
    case EPP_TXN_WORK:
        return EPP_STEP_WORK;
    default:
        return EPP_STEP_DONE;
    }
}

/* Makes txn->config the one of the snapshot just fetched, or asks for it. */
static epp_result_t
refresh_config(epp_txn_t *txn)
{
    epp_repository_t *repository = txn->repository;
    uint64_t version = epp_stamp_of(epp_record_slot(txn, EPP_KEY_VERSION)->fetched);

    if (txn->bare || (txn->config != NULL && txn->config->version == version)) {
        return EPP_OK;
    }

    if (version == 0) {
        return epp_fault(txn,
                         "Redis holds no repository \"%s\"; check the id, or run \"eppctl init\"",
                         repository->id);
    }

    if (repository->config == NULL || repository->config->version != version) {
        epp_record_slot_t *slot = epp_record_slot(txn, EPP_KEY_CONFIG);
        char error[EPP_ERROR_SIZE];

        if (!slot->read.in_hand) {
            epp_txn_want(txn, EPP_KEY_CONFIG);
            return EPP_AGAIN;
        }

        if (!epp_repository_adopt(repository, slot->fetched, version, error)) {
            return epp_fault(txn, "%s", error);
        }
    }

    epp_config_release(txn->config);
    txn->config = epp_config_retain(repository->config);

    return EPP_OK;
}

static void
take_snapshot(epp_txn_t *txn, const redisReply *reply)
{
    if (epp_fetch_is_doubtful(txn, reply)) {
        txn->doubts_absence = true;
        send_request(txn, EPP_TXN_FETCH);
        return;
    }

    epp_result_t result = epp_fetch_reply(txn, reply)
                              ? refresh_config(txn)
                              : epp_fault(txn, "Redis sent an unexpected reply");

    txn->fetched = true;

    if (result == EPP_OK) {
        txn->state = EPP_TXN_RUN;
    } else if (result == EPP_AGAIN) {
        send_request(txn, EPP_TXN_FETCH);
    } else {
        epp_txn_conclude(txn, result);
    }
}

void
epp_txn_end_commit(epp_txn_t *txn, epp_result_t result)
{
    epp_txn_conclude(txn, result);

    if (epp_succeeded(result) && txn->committed != NULL) {
        txn->committed(txn->data);
    }
}

static void
take_verdict(epp_txn_t *txn, const redisReply *reply)
{
    epp_result_t result = epp_commit_reply(txn, reply);

    if (result != EPP_AGAIN || txn->handler == NULL) {
        epp_txn_end_commit(txn, result);

    } else if (++txn->conflicts > MAX_CONFLICTS) {
        give_up(txn);

    } else {
        send_request(txn, EPP_TXN_FETCH);
    }
}

static void
take_damage(epp_txn_t *txn, const char *damage)
{
    txn->damage = damage;

    if (++txn->damages > txn->spare_commits) {
        epp_txn_fail(txn, false, damage);
    } else {
        txn->state = EPP_TXN_RUN;
    }
}

static void
take_reply(epp_txn_t *txn, const void *arg)
{
    const redisReply *reply = arg;

    if (reply->type == REDIS_REPLY_STRING && txn->state == EPP_TXN_COMMIT) {
        take_damage(txn, epp_strdup(txn->lasting, reply->str));

    } else if (reply->type != REDIS_REPLY_ERROR) {
        (txn->state == EPP_TXN_FETCH ? take_snapshot : take_verdict)(txn, reply);

    } else if (strncmp(reply->str, "NOSCRIPT", 8) == 0) {
        txn->send_script = true;
        send_request(txn, txn->state);

    } else {
        epp_txn_fail(txn, !epp_redis_refused(reply),
                     epp_format(txn->pool, "Redis answered: %s", reply->str));
    }
}

void
epp_txn_reply(epp_txn_t *txn, const redisReply *reply)
{
    if (!epp_txn_guard(txn, take_reply, reply)) {
        epp_txn_fail(txn, true, "out of memory");
    }
}

static bool
is_tally(const epp_txn_t *txn)
{
    return txn->state == EPP_TXN_COMMIT && txn->run.commits_refusal;
}

bool
epp_txn_may_repeat(const epp_txn_t *txn)
{
    return !txn->durable && !is_tally(txn);
}

void
epp_txn_fail(epp_txn_t *txn, bool sent, const char *why)
{
    /* A refusal stands whatever becomes of its tally, or guesses at a password would be free. */
    if (is_tally(txn)) {
        txn->state = EPP_TXN_DONE;
        return;
    }

    txn->run.diagnosis = why;
    epp_txn_conclude(txn, sent && txn->durable ? EPP_FATE_UNKNOWN : EPP_COMMAND_FAILED);
}

bool
epp_txn_committed(const epp_txn_t *txn)
{
    return txn->durable && txn->state == EPP_TXN_DONE && epp_succeeded(txn->result);
}

epp_result_t
epp_txn_offload(epp_txn_t *txn, void (*work)(void *data), void *data)
{
    txn->state = EPP_TXN_WORK;
    txn->work = work;
    txn->work_data = data;

    return EPP_AGAIN;
}

void
epp_txn_work(epp_txn_t *txn)
{
    txn->work(txn->work_data);
    txn->state = EPP_TXN_RUN;
}

epp_bytes_t
epp_txn_request(const epp_txn_t *txn)
{
    return (epp_bytes_t){txn->request.data, txn->request.len};
}

epp_result_t
epp_txn_result(const epp_txn_t *txn)
{
    return txn->result;
}

const char *
epp_txn_diagnosis(const epp_txn_t *txn)
{
    return txn->run.diagnosis;
}
