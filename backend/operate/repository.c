/* Making a repository, and changing its settings. */

#include "core/calendar.h"
#include "core/money.h"
#include "operate/configure.h"
#include "operate/link/admin.h"
#include "registry/registrar/registrar.h"
#include "registry/tally.h"
#include "store/keyring.h"

typedef struct {
    bool sandbox;
    const char *const *settings;
} founding_t;

static epp_result_t
found(epp_txn_t *txn, void *data)
{
    const founding_t *founding = data;
    Epp__Config *config;
    epp_text_t *loading;

    epp_txn_want(txn, EPP_KEY_LOADING);
    EPP_TRY(epp_txn_get(txn, EPP_KEY_CONFIG, EPP_TYPE(config), &config));
    EPP_TRY(epp_txn_get(txn, EPP_KEY_LOADING, EPP_TYPE(text), &loading));

    if (loading != NULL) {
        return epp_refuse(
            txn, EPP_OBJECT_EXISTS, NULL, NULL,
            "A load is under way, or was killed; \"eppctl load --discard\" removes it");
    }

    if (config != NULL) {
        return epp_refuse(txn, EPP_OBJECT_EXISTS, NULL, NULL, "Repository %s exists already",
                          txn->repository->id);
    }

    config = epp_new(txn, config);
    config->format = EPP_FORMAT;
    config->key = epp_keyring_first(txn->repository->keyring);
    config->sandbox = founding->sandbox;
    config->counted_from_at = epp_month_start(txn->now); /* nothing has happened since */

    EPP_TRY(epp_settings_apply(txn, EPP_SCOPE_REPOSITORY, &config->settings, founding->settings,
                               epp_txn_journal(txn, "init", "repository", txn->repository->id)));

    return epp_config_save(txn, config);
}

epp_result_t
epp_admin_init(epp_admin_t *admin, bool sandbox, const char *const *settings)
{
    founding_t founding = {sandbox, settings};
    epp_txn_t *txn = epp_txn_create(admin->repository, found, &founding);

    if (txn != NULL) {
        txn->actor = admin->actor;
        txn->bare = true;
    }

    return epp_admin_drive(admin, txn);
}

static bool
changes(const epp_txn_t *txn, const Epp__Config *config, const char *key)
{
    return !epp_streq(epp_settings_text(EPP_SCOPE_REPOSITORY, config->settings, key),
                      epp_settings_text(EPP_SCOPE_REPOSITORY, txn->config->record->settings, key));
}

/* Stored amounts would silently change their meaning. */
static epp_result_t
require_no_money(epp_txn_t *txn, int decimals)
{
    char error[EPP_ERROR_SIZE];
    const char **ids;

    for (size_t i = 0; i < txn->config->n_zones; i++) {
        if (txn->config->zones[i].record->premium != NULL) {
            return epp_refuse(txn, EPP_POLICY_ERROR, NULL, NULL,
                              "The currency cannot change while %s has premium prices",
                              txn->config->zones[i].name);
        }
    }

    EPP_TRY(epp_registrar_ids_ever(txn, &ids));

    for (; *ids != NULL; ids++) {
        epp_registrar_policy_t policy;
        epp_registrar_t *registrar;
        Epp__Carried *carried;
        int64_t entries;

        EPP_TRY(epp_registrar_get(txn, *ids, &registrar));
        EPP_TRY(epp_txn_query_number(
            txn, EPP_RELY, EPP_ARGS("XLEN", epp_key(txn, EPP_KEY_LEDGER, *ids)), &entries));
        EPP_TRY(epp_txn_get(txn, epp_key(txn, EPP_KEY_CARRIED, *ids), EPP_TYPE(carried), &carried));

        if (entries > 0 || carried != NULL) {
            return epp_refuse(txn, EPP_POLICY_ERROR, NULL, NULL,
                              "The currency cannot change once money has been booked");
        }

        if (registrar != NULL
            && !epp_settings_parse(EPP_SCOPE_REGISTRAR, registrar->settings, decimals, &policy,
                                   error)) {
            return epp_refuse(txn, EPP_POLICY_ERROR, NULL, NULL, "Registrar %s: %s", *ids, error);
        }
    }

    return EPP_OK;
}

/* A domain is always either due at some time, or held for review. */
static epp_result_t
require_no_domains(epp_txn_t *txn)
{
    int64_t due, held;

    EPP_TRY(epp_txn_query_number(txn, EPP_RELY, EPP_ARGS("ZCARD", EPP_KEY_DUE), &due));
    EPP_TRY(epp_txn_query_number(txn, EPP_RELY, EPP_ARGS("ZCARD", EPP_KEY_REVIEWS), &held));

    return due + held == 0 ? EPP_OK
                           : epp_refuse(txn, EPP_POLICY_ERROR, NULL, NULL,
                                        "The host model cannot change once there are domains");
}

/* While it is off, nothing notes when an object was last used. */
static epp_result_t
switch_unused(epp_txn_t *txn, Epp__Config *config)
{
    int64_t after;

    if (!epp_duration_parse(
            epp_settings_text(EPP_SCOPE_REPOSITORY, config->settings, "delete-unused"), &after)
        || (after == 0) == (txn->config->policy.delete_unused == 0)) {
        return EPP_OK;
    }

    config->idle_reset = txn->svtrid;

    return epp_require_migrated(txn, "delete-unused");
}

static epp_result_t
require_no_applications(epp_txn_t *txn)
{
    int64_t n;

    EPP_TRY(epp_txn_query_number(txn, EPP_RELY,
                                 EPP_ARGS("ZCARD", EPP_KEY_INDEX EPP_INDEX_APPLICATIONS), &n));

    return n == 0 ? EPP_OK
                  : epp_refuse(txn, EPP_POLICY_ERROR, NULL, NULL,
                               "This cannot change while applications are undecided");
}

epp_result_t
epp_repository_set(epp_txn_t *txn, const char *const *settings)
{
    Epp__Config *config = epp_config_edit(txn);

    EPP_TRY(epp_settings_apply(txn, EPP_SCOPE_REPOSITORY, &config->settings, settings,
                               epp_txn_journal(txn, "set", "repository", txn->repository->id)));
    EPP_TRY(switch_unused(txn, config));
    EPP_TRY(epp_config_save(txn, config));

    if (changes(txn, config, "currency")) {
        EPP_TRY(require_no_money(txn, epp_currency_decimals(epp_settings_text(
                                          EPP_SCOPE_REPOSITORY, config->settings, "currency"))));
    }

    EPP_TRY(changes(txn, config, "launch") ? epp_require_migrated(txn, "A launch") : EPP_OK);

    if (changes(txn, config, "launch") || changes(txn, config, "host-model")) {
        EPP_TRY(require_no_applications(txn));
    }

    return changes(txn, config, "host-model") ? require_no_domains(txn) : EPP_OK;
}

const char *
epp_amount_text(epp_txn_t *txn, int64_t amount)
{
    return epp_money_format(txn->pool, amount, txn->config->decimals);
}
