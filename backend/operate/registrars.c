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
#define MAX_MESSAGE 4000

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

    EPP_TRY(epp_settings_apply(txn, EPP_SCOPE_REGISTRAR, &registrar->settings, settings,
                               record(txn, "add", id)));
    epp_txn_write(txn, EPP_ARGS("ZADD", EPP_KEY_REGISTRARS, "0", id));

    return save(txn, registrar);
}

epp_result_t
epp_registrar_set(epp_txn_t *txn, const char *id, const char *const *settings)
{
    epp_registrar_t *registrar;

    EPP_TRY(epp_registrar_load(txn, id, &registrar));
    EPP_TRY(epp_settings_apply(txn, EPP_SCOPE_REGISTRAR, &registrar->settings, settings,
                               record(txn, "set", id)));

    return save(txn, registrar);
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

    epp_book(txn, id, units, units > 0 ? "deposit" : "withdrawal", note);
    record(txn, "deposit", id)->detail = epp_money_format(txn->pool, units, decimals);

    return EPP_OK;
}

epp_result_t
epp_registrar_tell(epp_txn_t *txn, const char *id, const char *text)
{
    const char *one[] = {id, NULL}, **ids = one;
    epp_registrar_t *registrar;

    if (!epp_text_is_line(text, 1, MAX_MESSAGE)) {
        return epp_refuse(txn, EPP_POLICY_ERROR, NULL, NULL,
                          "A message is one line of 1 to %d characters of UTF-8", MAX_MESSAGE);
    }

    EPP_TRY(id != NULL ? epp_registrar_load(txn, id, &registrar) : epp_registrar_ids(txn, &ids));

    for (; *ids != NULL; ids++) {
        epp_message_send(txn, *ids, epp_message_new(txn, txn->now, text));
    }

    record(txn, "message", id != NULL ? id : "")->detail = text;

    return EPP_OK;
}

epp_result_t
epp_registrar_view(epp_txn_t *txn, const char *id, epp_registrar_view_t *view)
{
    epp_registrar_t *registrar = NULL;
    epp_result_t result = EPP_OK;
    int64_t balance = 0;

    EPP_GATHER(result, epp_registrar_load(txn, id, &registrar));
    EPP_GATHER(result, epp_balance(txn, id, &balance));
    EPP_GATHER(result, epp_lease_count(txn, id, &view->sessions));
    EPP_GATHER(result, epp_queue_length(txn, id, &view->messages));
    EPP_TRY(result);

    view->record = registrar;
    view->balance = epp_money_format(txn->pool, balance, txn->config->decimals);

    return EPP_OK;
}
