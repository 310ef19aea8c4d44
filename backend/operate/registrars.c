/* The operator's work on registrars. */

#include "core/money.h"
#include "core/text.h"
#include "operate/configure.h"
#include "registry/registrar/account.h"
#include "registry/registrar/lease.h"
#include "registry/registrar/password.h"
#include "registry/registrar/queue.h"
#include "registry/registrar/registrar.h"

#define MAX_CERTIFICATES 16
#define MAX_NOTE 255

/* A new version makes open sessions look at their registrar again. */
static epp_result_t
save(epp_txn_t *txn, epp_registrar_t *registrar)
{
    epp_client_t client;

    EPP_TRY(epp_registrar_client(txn, registrar, &client));
    epp_registrar_save(txn, registrar);
    epp_config_touch(txn);

    return EPP_OK;
}

static Epp__Change *
record(epp_txn_t *txn, const char *action, const char *id)
{
    Epp__Change *change = epp_txn_journal(txn, action, "registrar", id);

    change->registrar = id;

    return change;
}

static epp_result_t
apply_settings(epp_txn_t *txn, epp_registrar_t *registrar, const char *const *settings,
               const char *action)
{
    epp_client_t client;
    const Epp__Zone *zone;

    EPP_TRY(epp_settings_apply(txn, EPP_SCOPE_REGISTRAR, &registrar->settings, settings,
                               record(txn, action, registrar->id)));
    EPP_TRY(epp_registrar_client(txn, registrar, &client));

    for (const char **name = epp_registrar_zones(txn, registrar); *name != NULL; name++) {
        EPP_TRY(epp_zone_get(txn, *name, &zone));
    }

    if (client.has_zones || client.policy.low_balance != EPP_NO_THRESHOLD) {
        EPP_TRY(epp_require_migrated(txn, client.has_zones ? "zones" : "low-balance"));
    }

    return save(txn, registrar);
}

epp_result_t
epp_registrar_add(epp_txn_t *txn, const char *id, const char *const *settings)
{
    epp_registrar_t *registrar;

    if (!epp_text_is_token(id, 3, 16)) {
        return epp_refuse(txn, EPP_VALUE_SYNTAX_ERROR, NULL, NULL,
                          "A registrar's id has 3 to 16 characters");
    }

    EPP_TRY(epp_registrar_find(txn, id, &registrar));

    if (registrar != NULL) {
        return epp_refuse(txn, EPP_OBJECT_EXISTS, NULL, NULL, "The registrar %s exists already",
                          id);
    }

    registrar = epp_new(txn, registrar);
    registrar->id = id;
    registrar->created_at = txn->now;

    epp_registrar_enrol(txn, registrar);

    return apply_settings(txn, registrar, settings, "add");
}

epp_result_t
epp_registrar_set(epp_txn_t *txn, const char *id, const char *const *settings)
{
    epp_registrar_t *registrar;

    EPP_TRY(epp_registrar_load(txn, id, &registrar));

    return apply_settings(txn, registrar, settings, "set");
}

epp_result_t
epp_registrar_set_password(epp_txn_t *txn, const char *id, const char *password)
{
    epp_registrar_t *registrar;

    if (!epp_password_is_valid(password)) {
        return epp_refuse(txn, EPP_VALUE_SYNTAX_ERROR, NULL, NULL, EPP_PASSWORD_RULE);
    }

    EPP_TRY(epp_registrar_load(txn, id, &registrar));
    registrar->password = epp_password_new(txn, txn->pool);

    if (!epp_password_hash(registrar->password, password)) {
        return epp_fault(txn, "OpenSSL could not hash the password");
    }

    record(txn, "password", id);

    return save(txn, registrar);
}

static int
find_expiry(const epp_registrar_t *registrar, const unsigned char *fingerprint)
{
    for (size_t i = 0; i < registrar->n_expiries; i++) {
        const ProtobufCBinaryData *known = &registrar->expiries[i]->certificate;

        if (known->len == EPP_FINGERPRINT_SIZE
            && memcmp(known->data, fingerprint, known->len) == 0) {
            return (int) i;
        }
    }

    return -1;
}

int64_t
epp_certificate_expiry(const Epp__Registrar *registrar, const ProtobufCBinaryData *fingerprint)
{
    int place =
        fingerprint->len == EPP_FINGERPRINT_SIZE ? find_expiry(registrar, fingerprint->data) : -1;

    return place >= 0 ? registrar->expiries[place]->expires_at : 0;
}

epp_result_t
epp_registrar_add_certificate(epp_txn_t *txn, const char *id, const unsigned char *fingerprint,
                              int64_t expires_at)
{
    Epp__Expiry *expiry = epp_new(txn, expiry);
    epp_registrar_t *registrar;

    EPP_TRY(epp_registrar_load(txn, id, &registrar));

    bool is_news = expires_at > 0 && find_expiry(registrar, fingerprint) < 0;

    if (is_news && epp_registrar_certificate(registrar, fingerprint) >= 0) {
        record(txn, "date-cert", id)->detail =
            epp_text_hex(txn->pool, fingerprint, EPP_FINGERPRINT_SIZE);
    } else {
        EPP_TRY(epp_registrar_set_certificate(txn, id, fingerprint, true));
    }

    if (is_news) {
        expiry->certificate = (ProtobufCBinaryData){EPP_FINGERPRINT_SIZE, (uint8_t *) fingerprint};
        expiry->expires_at = expires_at;
        EPP_PUSH(txn->pool, registrar, expiries, expiry);
    }

    return save(txn, registrar);
}

epp_result_t
epp_registrar_set_certificate(epp_txn_t *txn, const char *id, const unsigned char *fingerprint,
                              bool accepted)
{
    const char *hex = epp_text_hex(txn->pool, fingerprint, EPP_FINGERPRINT_SIZE);
    epp_registrar_t *registrar;

    EPP_TRY(epp_registrar_load(txn, id, &registrar));

    int place = epp_registrar_certificate(registrar, fingerprint);

    if (accepted == (place >= 0)) {
        return epp_refuse(txn, EPP_POLICY_ERROR, NULL, NULL, "%s %s the certificate %s", id,
                          accepted ? "already has" : "does not have", hex);
    }

    if (!accepted) {
        EPP_REMOVE(registrar, certificates, place);

        if ((place = find_expiry(registrar, fingerprint)) >= 0) {
            EPP_REMOVE(registrar, expiries, place);
        }

    } else if (registrar->n_certificates < MAX_CERTIFICATES) {
        ProtobufCBinaryData certificate = {EPP_FINGERPRINT_SIZE, (uint8_t *) fingerprint};

        EPP_PUSH(txn->pool, registrar, certificates, certificate);

    } else {
        return epp_refuse(txn, EPP_POLICY_ERROR, NULL, NULL,
                          "A registrar has at most %d certificates; remove an old one",
                          MAX_CERTIFICATES);
    }

    record(txn, accepted ? "add-cert" : "remove-cert", id)->detail = hex;

    return save(txn, registrar);
}

epp_result_t
epp_registrar_suspend(epp_txn_t *txn, const char *id, bool suspended)
{
    epp_registrar_t *registrar;

    EPP_TRY(epp_registrar_load(txn, id, &registrar));
    registrar->suspended = suspended;
    record(txn, suspended ? "suspend" : "resume", id);

    return save(txn, registrar);
}

epp_result_t
epp_registrar_deposit(epp_txn_t *txn, const char *id, const char *amount, const char *note)
{
    int decimals = txn->config->decimals;
    epp_registrar_t *registrar;
    int64_t units;

    EPP_TRY(epp_registrar_load(txn, id, &registrar));

    if (!epp_money_parse(amount, decimals, &units) || units == 0) {
        return epp_refuse(txn, EPP_VALUE_SYNTAX_ERROR, NULL, NULL,
                          "\"%s\" is not an amount of %s such as %.*f", amount,
                          txn->config->policy.currency, decimals, 100.0);
    }

    if (!epp_text_is_line(note, 0, MAX_NOTE)) {
        return epp_refuse(txn, EPP_POLICY_ERROR, NULL, NULL,
                          "A note is one line of at most %d characters", MAX_NOTE);
    }

    if (units > 0) {
        epp_book(txn, id, units, "deposit", note);
    } else {
        EPP_TRY(epp_debit(txn, id, -units, "withdrawal", note));
    }

    record(txn, "deposit", id)->detail = epp_money_format(txn->pool, units, decimals);

    return EPP_OK;
}

epp_result_t
epp_registrar_view(epp_txn_t *txn, const char *id, epp_registrar_view_t *view)
{
    epp_registrar_t *registrar = NULL;
    epp_result_t result = EPP_OK;
    int64_t balance = 0;

    EPP_GATHER(result, epp_registrar_require(txn, id, &registrar));
    EPP_GATHER(result, epp_balance(txn, id, &balance));
    EPP_GATHER(result, epp_lease_count(txn, id, &view->sessions));
    EPP_GATHER(result, epp_queue_length(txn, id, &view->messages));
    EPP_TRY(result);

    view->record = registrar;
    view->balance = epp_money_format(txn->pool, balance, txn->config->decimals);

    return EPP_OK;
}
