/* RFC 8807: long passwords, the user agent, and warnings at login. */

#include "extensions/login_security/login_security.h"

#include <inttypes.h>

#include "core/calendar.h"
#include "core/text.h"
#include "registry/registrar/password.h"
#include "registry/registrar/registrar.h"
#include "registry/services.h"

#define MAX_AGENT_PART 64 /* characters */

#define NO_REGISTRAR "-" /* too short to be an id */

static bool
offered(const epp_config_t *config)
{
    return config->policy.login_security;
}

static epp_result_t
read_element(epp_command_t *cmd, const xmlNode *element)
{
    if (!epp_streq(cmd->name, "login") || !epp_streq(epp_element_name(element), "loginSec")) {
        return epp_refuse_element(cmd, EPP_UNIMPLEMENTED_EXTENSION, element,
                                  "This element does not extend this command");
    }

    if (epp_child(element, NULL) == NULL) {
        return epp_refuse_element(cmd, EPP_PARAMETER_MISSING, element,
                                  "This needs a <userAgent>, a <pw> or a <newPW>");
    }

    return EPP_OK;
}

static const xmlNode *
part_named(const epp_command_t *cmd, const char *name)
{
    return epp_child(epp_extension_element(cmd, &epp_login_security_extension), name);
}

/* 3.2: the marker and the extension's element come together or not at all. */
static epp_result_t
override(epp_command_t *cmd, const char *name, const char **password)
{
    const xmlNode *part = part_named(cmd, name);
    bool marked = epp_streq(*password, EPP_PASSWORD_MARKER);

    if (marked && part == NULL) {
        return epp_refuse_element(
            cmd, EPP_PARAMETER_MISSING, epp_child(cmd->verb_element, name),
            EPP_PASSWORD_MARKER " stands for a <loginSec:%s>, and there is none", name);
    }

    if (!marked && part != NULL) {
        return epp_refuse_element(cmd, EPP_POLICY_ERROR, part,
                                  "With this, the login's own <%s> must be " EPP_PASSWORD_MARKER,
                                  name);
    }

    *password = marked ? epp_token(cmd->txn, part) : *password;

    return EPP_OK;
}

static epp_result_t
before_login(epp_command_t *cmd, epp_credentials_t *credentials)
{
    EPP_TRY(override(cmd, "pw", &credentials->password));

    return override(cmd, "newPW", &credentials->new_password);
}

/* ---- Failed logins, in one hash for each day ---- */

static const char *
failures_key(epp_txn_t *txn, int64_t day)
{
    return epp_format(txn->pool, EPP_KEY_FAILED_LOGINS "%" PRId64, day);
}

/*
 * Nothing is ever refused because of the count. Unknown ids share one field: they take the same
 * trips as a known one, and cannot make the hash grow.
 */
static epp_result_t
count_failure(epp_txn_t *txn, const char *id)
{
    const char *key = failures_key(txn, txn->now / EPP_DAY);
    epp_registrar_t *registrar;

    EPP_TRY(epp_registrar_find(txn, id, &registrar));

    epp_txn_count(txn, key, registrar != NULL ? id : NO_REGISTRAR, 1);
    epp_txn_write(txn, EPP_ARGS("EXPIRE", key, epp_format(txn->pool, "%" PRId64, 2 * EPP_DAY)));
    txn->run.commits_refusal = true;

    return EPP_OK;
}

/* Those of yesterday and today. */
static epp_result_t
recent_failures(epp_txn_t *txn, const char *id, int64_t *total)
{
    int64_t today = txn->now / EPP_DAY;
    epp_result_t result = EPP_OK;

    for (int64_t day = today - 1; day <= today; day++) {
        int64_t count = 0;

        EPP_GATHER(result,
                   epp_txn_query_number(txn, EPP_PEEK, EPP_ARGS("HGET", failures_key(txn, day), id),
                                        &count));
        *total += count;
    }

    return result;
}

/* ---- The response, and the log ---- */

static void
open_event(epp_xml_t *xml, const char *type, const char *level)
{
    if (xml->depth == 0) {
        epp_xml_open_in(xml, epp_login_security_extension.prefix, epp_login_security_extension.uri,
                        "loginSecData");
    }

    epp_xml_open(xml, "event");
    epp_xml_attribute(xml, "type", type);
    epp_xml_attribute(xml, "level", level);
}

static void
close_event(epp_xml_t *xml, const char *text)
{
    epp_xml_text(xml, text);
    epp_xml_close(xml);
}

/* 3.1. A failed login is told only of what it sent itself, and so learns nothing of an account. */
static epp_result_t
render_events(epp_command_t *cmd, const epp_credentials_t *credentials, epp_result_t result)
{
    const epp_peer_t *peer = &cmd->session->peer;
    const char *new_password = credentials->new_password;
    epp_txn_t *txn = cmd->txn;
    epp_xml_t *xml = &cmd->warnings;
    char date[EPP_TIME_SIZE];
    int64_t failures = 0;

    if (epp_succeeded(result)) {
        EPP_TRY(recent_failures(txn, credentials->id, &failures));
    }

    if (peer->has_certificate
        && peer->certificate_expires - txn->now <= txn->config->policy.certificate_warning) {
        open_event(xml, "certificate", "warning");
        epp_xml_attribute(xml, "exDate", epp_time_format(peer->certificate_expires, date));
        close_event(xml, "The client certificate expires soon");
    }

    if (*new_password != '\0' && !epp_password_is_valid(new_password)) {
        open_event(xml, "newPW", "error");
        close_event(xml, EPP_PASSWORD_RULE);
    }

    if (failures > 0) {
        open_event(xml, "stat", "warning");
        epp_xml_attribute(xml, "name", "failedLogins");
        epp_xml_attribute(xml, "value", epp_format(txn->pool, "%" PRId64, failures));
        epp_xml_attribute(xml, "duration",
                          epp_format(txn->pool, "P1DT%" PRId64 "S", txn->now % EPP_DAY));
        close_event(xml, "Logins with this id have failed");
    }

    if (xml->depth > 0) {
        epp_xml_close(xml);
    }

    return EPP_OK;
}

/* The log escapes what is not printable; a quote must not be able to end the text either. */
static void
log_agent(epp_command_t *cmd, const char *id, const xmlNode *agent)
{
    epp_txn_t *txn = cmd->txn;
    epp_buffer_t line = {.arena = txn->pool};

    epp_buffer_add_text(&line, txn->run.diagnosis != NULL
                                   ? txn->run.diagnosis
                                   : epp_format(txn->pool, "login of \"%s\"", id));
    epp_buffer_add_text(&line, "; user agent");

    EPP_EACH (part, agent, NULL) {
        epp_buffer_add_text(&line, epp_format(txn->pool, " %s=\"", epp_element_name(part)));

        for (const char *p = epp_text_clip(txn->pool, epp_token(txn, part), MAX_AGENT_PART);
             *p != '\0'; p++) {
            if (*p == '"' || *p == '\\') {
                epp_buffer_add_text(&line, *p == '"' ? "\\x22" : "\\x5C");
            } else {
                epp_buffer_add(&line, p, 1);
            }
        }

        epp_buffer_add_text(&line, "\"");
    }

    epp_txn_diagnose(txn, "%s", epp_buffer_text(&line));
}

static epp_result_t
after_login(epp_command_t *cmd, const epp_credentials_t *credentials, epp_result_t result)
{
    const xmlNode *agent = part_named(cmd, "userAgent");

    if (result == EPP_AUTHENTICATION_ERROR || result == EPP_AUTHENTICATION_CLOSING) {
        EPP_TRY(count_failure(cmd->txn, credentials->id));
    }

    if (epp_services_have(credentials->services, epp_login_security_extension.uri)) {
        EPP_TRY(render_events(cmd, credentials, result));
    }

    if (agent != NULL && (epp_succeeded(result) || cmd->txn->run.diagnosis != NULL)) {
        log_agent(cmd, credentials->id, agent);
    }

    return EPP_OK;
}

const epp_extension_t epp_login_security_extension = {
    .prefix = "loginSec",
    .uri = EPP_URI("epp:loginSec-1.0"),
    .offered = offered,
    .read = read_element,
    .before_login = before_login,
    .after_login = after_login,
};
