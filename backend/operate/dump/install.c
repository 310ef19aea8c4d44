/*
 * Storing a dump that has been checked. The configuration comes last, and until then there is no
 * repository. A marker says whose the keys are meanwhile, and every commit relies on it: so the
 * next load can remove what a killed one has left, and of two at once only the later goes on.
 *
 * To replace a repository, the commit that sets the marker also takes the configuration away. No
 * node serves or commits after that, and the rest is cleared as if a killed load had left it.
 */

#include <inttypes.h>

#include "extensions/idn/idn.h"
#include "extensions/launch/launch.h"
#include "operate/configure.h"
#include "operate/dump/load.h"
#include "operate/link/admin.h"
#include "registry/registrar/account.h"
#include "registry/registrar/registrar.h"

#define BATCH 100 /* lines in a commit */

typedef struct install_s install_t;
typedef epp_result_t (*step_pt)(epp_txn_t *txn, install_t *install);

struct install_s {
    epp_admin_t *admin;
    epp_load_t *load; /* NULL if there is only clearing to do */
    char mark[32];
    bool found_mark;

    step_pt step;
    const char *const *keys;
    size_t first, n;
    epp_draft_t *draft;
};

static epp_result_t
require_vacancy(epp_txn_t *txn, epp_text_t **marker)
{
    Epp__Config *config;

    epp_txn_want(txn, EPP_KEY_LOADING);
    EPP_TRY(epp_txn_get(txn, EPP_KEY_CONFIG, EPP_TYPE(config), &config));

    if (config != NULL) {
        return epp_refuse(txn, EPP_OBJECT_EXISTS, NULL, NULL,
                          "Repository %s exists already; \"load --replace\" overwrites it",
                          txn->repository->id);
    }

    return epp_txn_get(txn, EPP_KEY_LOADING, EPP_TYPE(text), marker);
}

static epp_result_t
look(epp_txn_t *txn, install_t *install)
{
    (void) txn;
    (void) install;

    return EPP_OK;
}

static epp_result_t
claim(epp_txn_t *txn, install_t *install)
{
    epp_txn_put(txn, EPP_KEY_LOADING, epp_text_new(txn->pool, txn->svtrid));
    snprintf(install->mark, sizeof(install->mark), "%s", txn->svtrid);

    return EPP_OK;
}

/* It reads nothing, since anything may be damaged. A dump that is under way ends too. */
static epp_result_t
evict(epp_txn_t *txn, install_t *install)
{
    epp_txn_put(txn, EPP_KEY_CONFIG, NULL);
    epp_txn_put(txn, EPP_KEY_VERSION, NULL);
    epp_txn_put(txn, EPP_KEY_SNAPSHOTS, NULL);

    return claim(txn, install);
}

static epp_result_t
run_step(epp_txn_t *txn, void *data)
{
    install_t *install = data;
    epp_text_t *marker = NULL;

    if (install->step == evict) {
        return evict(txn, install);
    }

    EPP_TRY(require_vacancy(txn, &marker));
    install->found_mark = marker != NULL;

    if (install->step != look && install->step != claim
        && (marker == NULL || !epp_streq(marker->value, install->mark))) {
        return epp_refuse(txn, EPP_USE_ERROR, NULL, NULL, "Another load has taken over");
    }

    return install->step(txn, install);
}

static epp_result_t
run(install_t *install, step_pt step)
{
    epp_txn_t *txn = epp_txn_create(install->admin->repository, run_step, install);

    if (txn != NULL) {
        txn->actor = install->admin->actor;
        txn->bare = true;
    }

    install->step = step;

    return epp_admin_drive(install->admin, txn);
}

/* ---- Leftovers ---- */

static epp_result_t
remove_keys(epp_txn_t *txn, install_t *install)
{
    for (size_t i = 0; i < install->n; i++) {
        if (!epp_streq(install->keys[i], EPP_KEY_LOADING)) {
            epp_txn_write(txn, EPP_ARGS("UNLINK", install->keys[i]));
        }
    }

    return EPP_OK;
}

static epp_result_t
remove_batch(epp_admin_t *admin, const char *const *keys, size_t n, void *data)
{
    install_t *install = data;

    install->keys = keys;
    install->n = n;

    epp_result_t result = run(install, remove_keys);

    if (result != EPP_COMMAND_FAILED || strstr(admin->error, "OOM") == NULL) {
        return result;
    }

    /* A full Redis runs no commit, but it does run UNLINK; and the marker was just seen. */
    for (size_t i = 0; i < n; i++) {
        if (!epp_streq(keys[i], EPP_KEY_LOADING)) {
            freeReplyObject(
                epp_admin_command(admin, "UNLINK %s%s", admin->repository->tag, keys[i]));
        }
    }

    return EPP_OK;
}

static epp_result_t
release(epp_txn_t *txn, install_t *install)
{
    (void) install;
    epp_txn_put(txn, EPP_KEY_LOADING, NULL);

    return EPP_OK;
}

/* Keys that no load has written may be all that is left of a repository. */
static epp_result_t
refuse_strangers(epp_admin_t *admin, const char *const *keys, size_t n, void *data)
{
    (void) n;
    (void) data;

    return epp_admin_fail(
        admin, EPP_OBJECT_EXISTS,
        "Redis has keys of this repository that no load has left, such as \"%s%s\"; "
        "\"load --replace\" removes them",
        admin->repository->tag, keys[0]);
}

static epp_result_t
take_over(install_t *install)
{
    EPP_TRY(run(install, look));

    if (!install->found_mark) {
        EPP_TRY(epp_admin_sweep(install->admin, "", refuse_strangers, NULL));
    }

    EPP_TRY(run(install, claim));

    return install->found_mark ? epp_admin_sweep(install->admin, "", remove_batch, install)
                               : EPP_OK;
}

epp_result_t
epp_admin_discard_load(epp_admin_t *admin)
{
    install_t install = {.admin = admin};

    EPP_TRY(take_over(&install));

    return run(&install, release);
}

/* ---- The lines ---- */

static epp_result_t
store_line(epp_txn_t *txn, epp_load_t *load, const epp_line_t *line)
{
    const void *record;

    if (line->object != NULL) {
        EPP_TRY(epp_load_link(load, line->object));
        EPP_TRY(line->object->domain != NULL ? epp_idn_assign(txn, line->object) : EPP_OK);
        return epp_object_save(txn, line->object);
    }

    if (line->registrar != NULL) {
        epp_registrar_enrol(txn, line->registrar);

    } else if (line->token != NULL) {
        epp_txn_put(txn, epp_key(txn, EPP_KEY_TOKEN, line->token->name), line->token);

    } else if (line->former != NULL) {
        epp_txn_put(txn, epp_key(txn, EPP_KEY_FORMER, line->former->id), line->former);

    } else if (line->idn_rules != NULL) {
        if (epp_idn_cache.is_in_use(txn->config, line->idn_rules->id)) {
            epp_txn_put(txn, epp_key(txn, EPP_KEY_IDN_RULES, line->idn_rules->id), line->idn_rules);
        }

    } else if (line->tally != NULL || line->activity != NULL) {
        epp_load_store_figures(txn, line);

    } else if (line->allocation != NULL) {
        epp_txn_put(txn, epp_allocation_key(txn, line->allocation->list, line->allocation->roid),
                    line->allocation);

    } else if (line->zone_serial != NULL) {
        epp_txn_count(txn, EPP_KEY_ZONE_SERIALS, line->of, line->zone_serial->value);

    } else if (line->message != NULL) {
        epp_bytes_t entry = epp_record_pack(txn->pool, line->message, EPP_SERIAL_DIGITS);

        memcpy((char *) entry.data, line->id, EPP_SERIAL_DIGITS);
        epp_txn_write_bytes(txn, EPP_ARGS("ZADD", epp_key(txn, EPP_KEY_QUEUE, line->of), "0"),
                            entry);

    } else {
        const char *stream = epp_load_stream(txn, line, &record);

        epp_txn_write_bytes(txn, EPP_ARGS("XADD", stream, line->id, EPP_STREAM_FIELD),
                            epp_record_pack(txn->pool, record, 0));
    }

    return EPP_OK;
}

static epp_result_t
store_lines(epp_txn_t *txn, install_t *install)
{
    const epp_kept_line_t *kept =
        (const epp_kept_line_t *) install->load->kept.data + install->first;
    epp_result_t result = EPP_OK;

    epp_arena_reset(install->load->txn->pool);

    for (size_t i = 0; i < install->n; i++) {
        EPP_GATHER(result,
                   store_line(txn, install->load,
                              epp_record_unpack(txn->pool, EPP_TYPE(line), kept[i].packed)));
    }

    return result;
}

static epp_result_t
store_buckets(epp_txn_t *txn, install_t *install)
{
    install->n = epp_draft_put(txn, install->draft);

    return EPP_OK;
}

static epp_result_t
store_list(install_t *install, epp_draft_t *draft)
{
    install->draft = draft;

    while (draft->list != NULL && draft->written < draft->list->buckets) {
        EPP_TRY(run(install, store_buckets));
        draft->written = (uint32_t) install->n;
    }

    return EPP_OK;
}

static epp_result_t
open_repository(epp_txn_t *txn, install_t *install)
{
    const epp_load_t *load = install->load;

    for (uint32_t i = 0; i < load->accounts.n; i++) {
        const char *registrar = load->accounts.items[i].key;
        const epp_account_t *account = load->accounts.items[i].value;

        epp_txn_count(txn, EPP_KEY_BALANCES, registrar, account->booked);
        epp_book(txn, registrar, account->has_ledger ? 0 : account->balance, "deposit",
                 "carried over");
    }

    if (load->serial > 0) {
        epp_txn_write(
            txn, EPP_ARGS("SET", EPP_KEY_SERIAL,
                          epp_format(txn->pool, "%0*" PRId64, EPP_SERIAL_DIGITS, load->serial)));
    }

    epp_txn_journal(txn, "load", "repository", txn->repository->id)->detail =
        epp_format(txn->pool, "%zu lines", load->lines);
    EPP_TRY(epp_config_save(txn, load->config));

    return release(txn, install);
}

static epp_result_t
store_all(install_t *install)
{
    epp_load_t *load = install->load;
    size_t n = load->kept.len / sizeof(epp_kept_line_t);

    for (install->first = 0; install->first < n; install->first += BATCH) {
        install->n = n - install->first < BATCH ? n - install->first : BATCH;
        EPP_TRY(run(install, store_lines));
        load->options.progress("records stored", install->first + install->n);
    }

    for (size_t i = 0; i < load->config->n_zones * EPP_LISTS; i++) {
        EPP_TRY(store_list(install, &load->lists[i]));
    }

    for (size_t i = 0; i < epp_countof(load->tmch); i++) {
        EPP_TRY(store_list(install, &load->tmch[i]));
    }

    return run(install, open_repository);
}

epp_result_t
epp_admin_load(epp_admin_t *admin, epp_load_t *load)
{
    install_t install = {.admin = admin, .load = load};
    char why[EPP_ERROR_SIZE];

    EPP_TRY(take_over(&install));

    epp_result_t result = store_all(&install);

    if (!epp_succeeded(result)) {
        memcpy(why, admin->error, sizeof(why));

        if (epp_succeeded(epp_admin_sweep(admin, "", remove_batch, &install))) {
            run(&install, release);
        }

        memcpy(admin->error, why, sizeof(why));
        return result;
    }

    return epp_admin_adopt_hosts(admin, load->options.progress);
}

epp_result_t
epp_admin_replace(epp_admin_t *admin, epp_load_t *load)
{
    install_t install = {.admin = admin};
    char why[EPP_ERROR_SIZE];

    EPP_TRY(run(&install, evict));

    epp_result_t result = epp_admin_load(admin, load);

    if (!epp_succeeded(result)) {
        memcpy(why, admin->error, sizeof(why));
        epp_admin_fail(admin, result, "the old repository is gone, and this load failed: %s", why);
    }

    return result;
}
