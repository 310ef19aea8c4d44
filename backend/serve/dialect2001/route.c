/* From a document to its handler, and the login (sections 2.4 and 2.9.1). */

#include <strings.h>

#include "dialect2001/dialect.h"
#include "host/host.h"
#include "session/login.h"
#include "session/services.h"
#include "session/std69.h"

static bool
is_base(const xmlNode *element, const char *name)
{
    return epp_element_is(element, EPP_2001_NAMESPACE, name);
}

static const xmlNode *
creds_of(const epp_command_t *cmd)
{
    return epp_child(cmd->verb_element->parent, "creds");
}

static epp_result_t
run_login(epp_command_t *cmd)
{
    const xmlNode *creds = creds_of(cmd);
    epp_credentials_t credentials = {
        .id = epp_token(cmd->txn, epp_child(creds, "clID")),
        .password = epp_token(cmd->txn, epp_child(creds, "pw")),
        .new_password = epp_token(cmd->txn, epp_child(creds, "newPW")),
    };

    EPP_EACH (service, epp_child(cmd->verb_element, "svcs"), "svc") {
        if (epp_streq(epp_element_uri(service), EPP_2001_HOST_NAMESPACE)) {
            credentials.services = epp_service_of(epp_host_kind.uri);
        }
    }

    return epp_login(cmd, &credentials);
}

static epp_result_t
route_login(epp_command_t *cmd)
{
    const xmlNode *options = epp_child(creds_of(cmd), "options");
    const xmlNode *version = epp_child(options, "version"), *lang = epp_child(options, "lang");

    if (creds_of(cmd) == NULL) {
        return epp_refuse_element(cmd, EPP_PARAMETER_MISSING, cmd->verb_element,
                                  "<creds> must come before <login>");
    }

    if (version != NULL && !epp_streq(epp_token(cmd->txn, version), "1.0")) {
        return epp_refuse_element(cmd, EPP_UNIMPLEMENTED_VERSION, version,
                                  "The only version is 1.0");
    }

    if (lang != NULL && strcasecmp(epp_token(cmd->txn, lang), EPP_2001_LANGUAGE) != 0) {
        return epp_refuse_element(cmd, EPP_UNIMPLEMENTED_OPTION, lang,
                                  "The only language is " EPP_2001_LANGUAGE);
    }

    return EPP_OK;
}

static epp_result_t
route_host(epp_command_t *cmd)
{
    const xmlNode *element = cmd->element = epp_child(cmd->verb_element, NULL);
    const char *uri = epp_element_uri(element);

    if (*uri != '\0' && !epp_streq(uri, EPP_2001_NAMESPACE)
        && (!epp_streq(uri, EPP_2001_HOST_NAMESPACE)
            || !epp_services_have(cmd->session->services, epp_host_kind.uri))) {
        return epp_refuse_element(cmd, EPP_UNIMPLEMENTED_OBJECT, element,
                                  "The only object service is " EPP_2001_HOST_NAMESPACE
                                  ", and it must be named at login");
    }

    if (!epp_streq(uri, EPP_2001_HOST_NAMESPACE)
        || !epp_streq(epp_element_name(element), cmd->name)) {
        return epp_refuse_element(cmd, EPP_SYNTAX_ERROR, cmd->verb_element,
                                  "<%s> must hold <host:%s>", cmd->name, cmd->name);
    }

    cmd->kind = &epp_host_kind;
    cmd->verb = epp_verb_named(cmd->name);

    if (cmd->kind->wire[cmd->verb].read == NULL) {
        return epp_refuse_element(cmd, EPP_UNIMPLEMENTED_COMMAND, element, "A host has no %s",
                                  cmd->name);
    }

    return EPP_OK;
}

static const epp_command_row_t commands[] = {
    {"check", route_host, epp_2001_host, EPP_OK},
    {"info", route_host, epp_2001_host, EPP_OK},
    {"create", route_host, epp_2001_host, EPP_OK},
    {"update", route_host, epp_2001_host, EPP_OK},
    {"renew", route_host, epp_2001_host, EPP_OK},
    {"delete", route_host, epp_2001_host, EPP_OK},
    {"transfer", route_host, epp_2001_host, EPP_OK},
    {"poll", NULL, epp_2001_poll, EPP_OK},
    {"login", route_login, run_login, EPP_OK},
    {"logout", NULL, NULL, EPP_ENDING_SESSION},
    {.name = NULL},
};

static epp_result_t
require_mode(epp_command_t *cmd)
{
    bool logs_in = cmd->handler == run_login, has_creds = creds_of(cmd) != NULL;

    if (epp_session_registrar(cmd->session) != NULL) {
        return logs_in || has_creds ? epp_refuse_element(
                   cmd, EPP_USE_ERROR, cmd->verb_element,
                   "You are logged in already, so send neither <login> nor <creds>")
                                    : EPP_OK;
    }

    if (logs_in) {
        return EPP_OK;
    }

    return has_creds ? epp_refuse_element(cmd, EPP_UNIMPLEMENTED_OPTION, cmd->verb_element,
                                          "Session-less commands are not served; log in first")
                     : epp_refuse_element(cmd, EPP_USE_ERROR, cmd->verb_element, "Log in first");
}

static epp_result_t
route_command(epp_command_t *cmd, const xmlNode *command)
{
    const xmlNode *first = epp_child(command, NULL),
                  *extension = epp_child(epp_child(command, "unspec"), NULL);
    const xmlNode *verb = cmd->verb_element =
        is_base(first, "creds") ? epp_sibling(first, NULL) : first;
    const epp_command_row_t *row = commands;

    if (verb == NULL || is_base(verb, "unspec") || is_base(verb, "clTRID")) {
        return epp_refuse_element(cmd, EPP_SYNTAX_ERROR, command,
                                  "<command> must hold a command, such as <check>");
    }

    EPP_TRY(epp_find_command(cmd, EPP_2001_NAMESPACE, &row));
    EPP_TRY(require_mode(cmd));
    EPP_TRY(row->route != NULL ? row->route(cmd) : EPP_OK);

    if (extension != NULL) {
        return epp_refuse_element(cmd, EPP_UNIMPLEMENTED_EXTENSION, extension,
                                  "No extension is offered, so <unspec> must be empty");
    }

    EPP_TRY(epp_require_valid(cmd));

    return row->result;
}

epp_result_t
epp_2001_route(epp_command_t *cmd)
{
    const xmlNode *root =
        cmd->document.doc != NULL ? xmlDocGetRootElement(cmd->document.doc) : NULL;
    const xmlNode *message = epp_child(root, NULL);

    epp_note_cltrid(cmd, epp_child(root, "command"));

    if (root == NULL) {
        return epp_require_valid(cmd);
    }

    if (!is_base(root, "epp")) {
        return epp_refuse_element(cmd, EPP_SYNTAX_ERROR, root,
                                  "This port speaks the EPP of April 2001: the root must be <epp> "
                                  "in the namespace " EPP_2001_NAMESPACE);
    }

    if (is_base(message, "command")) {
        return route_command(cmd, message);
    }

    if (!is_base(message, "hello")) {
        return epp_refuse_element(cmd, EPP_SYNTAX_ERROR, root,
                                  "A client sends a <command> or a <hello>");
    }

    cmd->name = "hello";
    EPP_TRY(epp_require_valid(cmd));
    cmd->greets = true;

    return EPP_OK;
}
