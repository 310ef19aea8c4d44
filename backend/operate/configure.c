/* Making a repository, and changing its settings, its zones and its clock. */

#include "operator/configure.h"

#include <unistd.h>

#include "core/calendar.h"
#include "core/dns_name.h"
#include "core/money.h"
#include "core/text.h"
#include "domain/domain.h"
#include "registrar/registrar.h"
#include "store/admin.h"
#include "store/keyring.h"
#include "zonefile/writer.h"

#define STAND_BACK 20000 /* microseconds */

Epp__Config *
epp_config_edit(epp_txn_t *txn)
{
    return epp_record_copy(txn->pool, txn->config->record);
}

void
epp_config_touch(epp_txn_t *txn)
{
    epp_txn_put(txn, EPP_KEY_VERSION, epp_new(txn, text));
}

epp_result_t
epp_config_check(epp_txn_t *txn, const Epp__Config *config)
{
    char error[EPP_ERROR_SIZE];
    epp_config_t parsed;

    if (!epp_config_parse(&parsed, config, txn->pool, error)) {
        return epp_refuse(txn, EPP_POLICY_ERROR, NULL, NULL, "%s", error);
    }

    for (size_t i = 0; i < parsed.n_zones; i++) {
        const epp_zone_policy_t *policy = &parsed.zones[i].policy;
        const char *fault = epp_zonefile_policy_fault(txn->pool, parsed.zones[i].name, policy);

        if (fault != NULL) {
            return epp_refuse(txn, EPP_POLICY_ERROR, NULL, NULL, "%s", fault);
        }

        if (policy->period_default < policy->period_min
            || policy->period_default > policy->period_max) {
            return epp_refuse(txn, EPP_POLICY_ERROR, NULL, NULL,
                              "period-default must lie between period-min and period-max");
        }

        if (policy->ttl_min >= policy->ttl_max || policy->ttl_max > INT32_MAX) {
            return epp_refuse(txn, EPP_POLICY_ERROR, NULL, NULL,
                              "ttl-max must be above ttl-min, and at most %ds", INT32_MAX);
        }
    }

    return EPP_OK;
}

epp_result_t
epp_config_save(epp_txn_t *txn, Epp__Config *config)
{
    EPP_TRY(epp_config_check(txn, config));
    epp_txn_put(txn, EPP_KEY_CONFIG, config);
    epp_config_touch(txn);

    return EPP_OK;
}

epp_result_t
epp_settings_apply(epp_txn_t *txn, epp_scope_t scope, Epp__Settings **stored,
                   const char *const *words, Epp__Change *change)
{
    char error[EPP_ERROR_SIZE];

    if (!epp_settings_change(txn->pool, scope, stored, words, error)) {
        return epp_refuse(txn, EPP_POLICY_ERROR, NULL, NULL, "%s", error);
    }

    for (; *words != NULL; words++) {
        change->detail = epp_format(txn->pool, "%s%s%s", change->detail,
                                    *change->detail != '\0' ? " " : "", *words);
    }

    return EPP_OK;
}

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

    EPP_TRY(epp_registrar_ids(txn, &ids));

    for (; *ids != NULL; ids++) {
        epp_registrar_policy_t policy;
        epp_registrar_t *registrar;
        int64_t entries;

        EPP_TRY(epp_registrar_load(txn, *ids, &registrar));
        EPP_TRY(epp_txn_query_number(
            txn, EPP_RELY, EPP_ARGS("XLEN", epp_key(txn, EPP_KEY_LEDGER, *ids)), &entries));

        if (entries > 0) {
            return epp_refuse(txn, EPP_POLICY_ERROR, NULL, NULL,
                              "The currency cannot change once money has been booked");
        }

        if (!epp_settings_parse(EPP_SCOPE_REGISTRAR, registrar->settings, decimals, &policy,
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

epp_result_t
epp_repository_set(epp_txn_t *txn, const char *const *settings)
{
    Epp__Config *config = epp_config_edit(txn);

    EPP_TRY(epp_settings_apply(txn, EPP_SCOPE_REPOSITORY, &config->settings, settings,
                               epp_txn_journal(txn, "set", "repository", txn->repository->id)));
    EPP_TRY(epp_config_save(txn, config));

    if (changes(txn, config, "currency")) {
        EPP_TRY(require_no_money(txn, epp_currency_decimals(epp_settings_text(
                                          EPP_SCOPE_REPOSITORY, config->settings, "currency"))));
    }

    return changes(txn, config, "host-model") ? require_no_domains(txn) : EPP_OK;
}

epp_result_t
epp_zone_get(epp_txn_t *txn, const char *name, const Epp__Zone **zone)
{
    const epp_zone_t *served = epp_zone_named(txn->config, epp_text_lower(txn->pool, name));

    if (served == NULL) {
        return epp_refuse(txn, EPP_OBJECT_MISSING, NULL, NULL,
                          "There is no zone %s; \"eppctl zone list\" shows them", name);
    }

    *zone = served->record;

    return EPP_OK;
}

epp_result_t
epp_zone_add(epp_txn_t *txn, const char *name, const char *const *settings)
{
    Epp__Config *config = epp_config_edit(txn);
    Epp__Zone *zone = epp_new(txn, zone);
    epp_object_t *domain = NULL;

    zone->name = epp_text_lower(txn->pool, name);

    const char *fault = epp_dns_name_fault(zone->name);

    if (fault != NULL) {
        return epp_refuse(txn, EPP_VALUE_SYNTAX_ERROR, NULL, NULL, "\"%s\" cannot be a zone: %s",
                          name, fault);
    }

    if (epp_zone_named(txn->config, zone->name) != NULL) {
        return epp_refuse(txn, EPP_OBJECT_EXISTS, NULL, NULL, "The zone %s exists already",
                          zone->name);
    }

    const char *superordinate = epp_superordinate(txn->config, zone->name);

    if (superordinate != NULL) {
        EPP_TRY(epp_object_find(txn, &epp_domain_kind, superordinate, &domain));
    }

    if (domain != NULL) {
        return epp_refuse(txn, EPP_ASSOCIATION_PROHIBITS, NULL, NULL,
                          "The zone would take names from the registered domain %s", domain->name);
    }

    /* An older release must not meet a host that is listed under a missing domain. */
    zone->adopting = config->format == EPP_FORMAT;

    EPP_PUSH(txn->pool, config, zones, zone);
    EPP_TRY(epp_settings_apply(txn, EPP_SCOPE_ZONE, &zone->settings, settings,
                               epp_txn_journal(txn, "add", "zone", zone->name)));

    return epp_config_save(txn, config);
}

epp_result_t
epp_zone_set(epp_txn_t *txn, const char *name, const char *const *settings)
{
    Epp__Config *config = epp_config_edit(txn);
    const Epp__Zone *zone;

    EPP_TRY(epp_zone_get(txn, name, &zone));

    for (size_t i = 0; i < config->n_zones; i++) {
        if (epp_streq(config->zones[i]->name, zone->name)) {
            EPP_TRY(epp_settings_apply(txn, EPP_SCOPE_ZONE, &config->zones[i]->settings, settings,
                                       epp_txn_journal(txn, "set", "zone", zone->name)));
        }
    }

    return epp_config_save(txn, config);
}

static epp_result_t
move_clock(epp_txn_t *txn, void *data)
{
    const char *duration = data;
    Epp__Config *config = epp_config_edit(txn);
    int64_t seconds;

    if (!config->sandbox) {
        return epp_refuse(
            txn, EPP_POLICY_ERROR, NULL, NULL,
            "Only the clock of a repository made with \"init --sandbox\" can be moved");
    }

    if (!epp_duration_parse(duration, &seconds)
        || config->clock_offset + seconds > EPP_MAX_CLOCK_OFFSET) {
        return epp_refuse(txn, EPP_VALUE_SYNTAX_ERROR, NULL, NULL,
                          "\"%s\" is not a duration such as 12h or 31d, of at most 100y", duration);
    }

    config->clock_offset += seconds;
    epp_txn_journal(txn, "advance", "clock", txn->repository->id)->detail = duration;

    return epp_config_save(txn, config);
}

epp_result_t
epp_admin_advance_clock(epp_admin_t *admin, const char *duration, epp_progress_pt progress)
{
    epp_due_t due;

    EPP_TRY(epp_admin_run(admin, move_clock, (void *) duration));

    /* Workers drain too. If they keep winning the slices, the work is being done all the same. */
    for (;;) {
        epp_result_t result = epp_admin_drive(admin, epp_due_begin(admin->repository, &due));
        bool outrun =
            epp_succeeded(result) ? due.outrun : admin->last != NULL && admin->last->contended;

        if (!outrun && (!epp_succeeded(result) || !due.more)) {
            return result;
        }

        if (progress != NULL) {
            progress("seconds left to catch up on", (size_t) due.lag);
        }

        if (outrun) {
            usleep(STAND_BACK);
        }
    }
}

const char *
epp_amount_text(epp_txn_t *txn, int64_t amount)
{
    return epp_money_format(txn->pool, amount, txn->config->decimals);
}

int64_t
epp_txn_now(const epp_txn_t *txn)
{
    return txn->now;
}
