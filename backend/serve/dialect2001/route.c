/* From a document to its handler, and the login (sections 2.4 and 2.9.1). */

#include "mappings/host/host.h"
#include "registry/services.h"
#include "serve/dialect2001/dialect.h"
#include "serve/login.h"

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
    if (creds_of(cmd) == NULL) {
        return epp_refuse_element(cmd, EPP_PARAMETER_MISSING, cmd->verb_element,
                                  "<creds> must come before <login>");
    }

    return epp_require_options(cmd, epp_child(creds_of(cmd), "options"), EPP_2001_LANGUAGE);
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

    return epp_route_kind(cmd, &epp_host_kind);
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

static epp_result_t
route(epp_command_t *cmd)
{
    const xmlNode *root;

    EPP_TRY(epp_route_root(cmd, EPP_2001_NAMESPACE,
                           "This port speaks the EPP of April 2001: the root must be <epp> in the "
                           "namespace " EPP_2001_NAMESPACE,
                           &root));

    const xmlNode *message = epp_child(root, NULL);

    if (is_base(message, "command")) {
        return route_command(cmd, message);
    }

    if (!is_base(message, "hello")) {
        return epp_refuse_element(cmd, EPP_SYNTAX_ERROR, root,
                                  "A client sends a <command> or a <hello>");
    }

    return epp_route_hello(cmd);
}

const epp_dialect_t epp_2001_dialect = {
    .name = "2001",
    .schema = "host-2001.xsd",
    .route = route,
    .greet = epp_2001_greet,
    .respond = epp_2001_respond,
};
