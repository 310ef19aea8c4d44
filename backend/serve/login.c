/* Login binds an id, a password and a certificate. Every failure looks the same to the client. */

#include "serve/login.h"

#include "core/address.h"
#include "core/text.h"
#include "registry/extension.h"
#include "registry/registrar/lease.h"
#include "registry/registrar/password.h"
#include "registry/registrar/registrar.h"
#include "registry/services.h"

/* It outlasts the runs of the handler, so that a conflict costs no second hash. */
typedef struct {
    const char *password, *new_password;
    Epp__Password *stored, *replacement;
    bool hashed, matches;

    epp_client_t client;
    epp_services_t services;
    epp_lease_t *lease;
} attempt_t;

static bool
may_connect_from(const epp_registrar_t *registrar, const char *address)
{
    static const char mapped[] = "::ffff:"; /* an IPv4 client of a listener for both families */
    const char *allowed = epp_settings_text(EPP_SCOPE_REGISTRAR, registrar->settings, "allow");
    epp_ip_t ip;

    if (strncmp(address, mapped, strlen(mapped)) == 0 && strchr(address, '.') != NULL) {
        address += strlen(mapped);
    }

    return *allowed == '\0'
           || (epp_ip_parse(address, &ip) && epp_prefix_list_match(allowed, &ip) == 1);
}

/* Why this peer cannot act as the registrar, whatever its password; or NULL. */
static const char *
obstacle(const epp_command_t *cmd, const epp_registrar_t *registrar)
{
    const epp_peer_t *peer = &cmd->session->peer;

    if (registrar == NULL) {
        return "there is no such registrar";
    }

    if (registrar->suspended) {
        return "the registrar is suspended";
    }

    if (*registrar->closed_by != '\0') {
        return "the registrar is being removed";
    }

    if (!may_connect_from(registrar, peer->address)) {
        return "its address is not on the registrar's list";
    }

    if (!peer->has_certificate) {
        return cmd->session->server->certificate_optional ? NULL : "it sent no certificate";
    }

    if (epp_registrar_certificate(registrar, peer->fingerprint) < 0) {
        return epp_format(
            cmd->txn->pool, "certificate %s is not registered for it",
            epp_text_hex(cmd->txn->pool, peer->fingerprint, sizeof(peer->fingerprint)));
    }

    return NULL;
}

static void
hash_passwords(void *data)
{
    attempt_t *attempt = data;

    attempt->hashed = epp_password_verify(attempt->stored, attempt->password, &attempt->matches);

    if (attempt->matches && attempt->replacement != NULL) {
        attempt->hashed = epp_password_hash(attempt->replacement, attempt->new_password);
    }
}

static bool
same_salt(const Epp__Password *a, const Epp__Password *b)
{
    return a->salt.len == b->salt.len
           && (a->salt.len == 0 || memcmp(a->salt.data, b->salt.data, a->salt.len) == 0);
}

/* An unknown registrar costs a hash too, so that the time taken tells nothing. */
static epp_result_t
check_password(epp_command_t *cmd, const epp_credentials_t *credentials,
               const epp_registrar_t *registrar, bool admissible)
{
    epp_txn_t *txn = cmd->txn;
    const Epp__Password *stored = registrar != NULL ? registrar->password : NULL;
    bool replaces = admissible && *credentials->new_password != '\0';
    attempt_t *attempt = cmd->state;

    if (attempt != NULL && (stored == NULL || same_salt(stored, attempt->stored))
        && replaces == (attempt->replacement != NULL)) {
        attempt->matches &= stored != NULL;

        return attempt->hashed ? EPP_OK : epp_fault(txn, "OpenSSL could not hash a password");
    }

    attempt = cmd->state = epp_calloc(txn->lasting, sizeof(*attempt));
    attempt->password = epp_strdup(txn->lasting, credentials->password);
    attempt->new_password = epp_strdup(txn->lasting, credentials->new_password);
    attempt->stored = stored != NULL ? epp_record_copy(txn->lasting, stored)
                                     : epp_password_new(txn, txn->lasting);
    attempt->replacement = replaces ? epp_password_new(txn, txn->lasting) : NULL;

    return epp_txn_offload(txn, hash_passwords, attempt);
}

static epp_result_t
turn_away(epp_command_t *cmd, const char *id, const char *cause)
{
    const epp_session_t *session = cmd->session;
    bool last = session->failed_logins + 1 >= session->server->login_attempts;

    epp_txn_diagnose(cmd->txn, "login of \"%s\" failed: %s", id, cause);

    return epp_refuse(
        cmd->txn, last ? EPP_AUTHENTICATION_CLOSING : EPP_AUTHENTICATION_ERROR, "clID", id,
        "The id, the password and the certificate do not belong to one active account");
}

static void
enter(void *data)
{
    const epp_command_t *cmd = data;
    const attempt_t *attempt = cmd->state;
    epp_session_t *session = cmd->session;

    session->client = attempt->client;
    session->services = attempt->services;
    session->version = cmd->txn->config->version;
    session->lease = attempt->lease;
    epp_lease_hold(session->lease);
}

static epp_result_t
authenticate(epp_command_t *cmd, const epp_credentials_t *credentials)
{
    epp_txn_t *txn = cmd->txn;
    epp_services_t offered = epp_services_offered(txn->config);
    epp_registrar_t *registrar;

    if (*credentials->new_password != '\0' && !epp_password_is_valid(credentials->new_password)) {
        return epp_refuse(txn, EPP_POLICY_ERROR, "newPW", NULL, EPP_PASSWORD_RULE);
    }

    EPP_TRY(epp_registrar_find(txn, credentials->id, &registrar));

    const char *cause = obstacle(cmd, registrar);

    EPP_TRY(check_password(cmd, credentials, registrar, cause == NULL));

    attempt_t *attempt = cmd->state;

    if (cause != NULL || !attempt->matches) {
        return turn_away(cmd, credentials->id, cause != NULL ? cause : "wrong password");
    }

    EPP_TRY(epp_registrar_client(txn, registrar, &attempt->client));
    EPP_TRY(epp_lease_take(txn, &attempt->client, &attempt->lease));

    if (attempt->replacement != NULL) {
        registrar->password = attempt->replacement;
        epp_registrar_save(txn, registrar);
        txn->actor = attempt->client.id;
        epp_txn_journal(txn, "password", "registrar", registrar->id);
    }

    attempt->services.kinds = offered.kinds & credentials->services.kinds;
    attempt->services.extensions = offered.extensions & credentials->services.extensions;
    txn->committed = enter;

    return EPP_OK;
}

epp_result_t
epp_login(epp_command_t *cmd, const epp_credentials_t *credentials)
{
    epp_result_t result = authenticate(cmd, credentials);

    if (result != EPP_AGAIN) {
        EPP_TRY(epp_extensions_after_login(cmd, credentials, result));
    }

    return result;
}

epp_result_t
epp_login_revalidate(epp_command_t *cmd)
{
    epp_session_t *session = cmd->session;
    epp_registrar_t *registrar;

    /* The operator cannot change a registrar without changing the version. */
    if (session->version == cmd->txn->config->version) {
        return EPP_OK;
    }

    EPP_TRY(epp_registrar_find(cmd->txn, session->client.id, &registrar));

    const char *cause = obstacle(cmd, registrar);

    if (cause != NULL) {
        epp_txn_diagnose(cmd->txn, "session of \"%s\" ended: %s", session->client.id, cause);

        return epp_refuse(cmd->txn, EPP_AUTHENTICATION_CLOSING, "clID", session->client.id,
                          "The account is suspended, or no longer admits this connection");
    }

    EPP_TRY(epp_registrar_client(cmd->txn, registrar, &session->client));
    session->version = cmd->txn->config->version;

    return EPP_OK;
}
