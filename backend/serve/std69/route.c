/* From a document to its handler: the command table, and the order in which faults are named. */

#include "registry/extension.h"
#include "registry/object/transfer.h"
#include "registry/object/transform.h"
#include "registry/registrar/queue.h"
#include "registry/services.h"
#include "serve/login.h"
#include "serve/std69/std69.h"
#include "registry/object/xml.h"

static epp_result_t
run_object_command(epp_command_t *cmd)
{
    const epp_wire_t *wire = &cmd->kind->wire[cmd->verb];
    epp_txn_t *txn = cmd->txn;
    epp_result_t result = EPP_OK;

    EPP_TRY(epp_read_request(cmd));

    if (cmd->instead != NULL) {
        result = cmd->instead(cmd);
    } else if (cmd->verb == EPP_TRANSFER) {
        result = epp_transfer(txn, cmd->request, &cmd->object);
    } else if (!txn->read_only) {
        result = epp_transform(txn, cmd->request, &cmd->object);
    }

    EPP_TRY(result);
    EPP_TRY(wire->answer != NULL && cmd->instead == NULL ? wire->answer(cmd) : EPP_OK);
    EPP_TRY(epp_extensions_answer(cmd));

    return result;
}

static epp_result_t
run_poll(epp_command_t *cmd)
{
    EPP_TRY(epp_extensions_read(cmd));

    return epp_poll(cmd);
}

static epp_result_t
run_login(epp_command_t *cmd)
{
    epp_txn_t *txn = cmd->txn;
    const xmlNode *login = cmd->verb_element, *services = epp_child(login, "svcs");
    epp_credentials_t credentials = {
        .id = epp_token(txn, epp_child(login, "clID")),
        .password = epp_token(txn, epp_child(login, "pw")),
        .new_password = epp_token(txn, epp_child(login, "newPW")),
    };

    EPP_EACH (uri, services, "objURI") {
        credentials.services.kinds |= epp_service_of(epp_token(txn, uri)).kinds;
    }

    EPP_EACH (uri, epp_child(services, "svcExtension"), "extURI") {
        credentials.services.extensions |= epp_service_of(epp_token(txn, uri)).extensions;
    }

    EPP_TRY(epp_extensions_read(cmd));
    EPP_TRY(epp_extensions_before_login(cmd, &credentials));

    return epp_login(cmd, &credentials);
}

static epp_result_t
route_login(epp_command_t *cmd)
{
    return epp_require_options(cmd, epp_child(cmd->verb_element, "options"), "en");
}

/* RFC 5730 2.9.1.2, where the schema allows anything. */
static epp_result_t
route_logout(epp_command_t *cmd)
{
    return epp_child(cmd->verb_element, NULL) == NULL
               ? EPP_OK
               : epp_refuse_element(cmd, EPP_SYNTAX_ERROR, cmd->verb_element,
                                    "<logout> must be empty");
}

static epp_result_t
route_object(epp_command_t *cmd)
{
    const xmlNode *element = cmd->element = epp_child(cmd->verb_element, NULL);
    const char *uri = epp_element_uri(element);
    uint32_t kind = epp_service_of(uri).kinds;

    if (*uri == '\0' || epp_streq(uri, EPP_NAMESPACE)) {
        return epp_refuse_element(cmd, EPP_SYNTAX_ERROR, cmd->verb_element,
                                  "<%s> must hold an element in an object's namespace", cmd->name);
    }

    if ((kind & cmd->session->services.kinds) == 0) {
        return epp_refuse_element(cmd, EPP_UNIMPLEMENTED_OBJECT, element,
                                  "This object service is not offered, or was not named at login");
    }

    return epp_route_kind(cmd, epp_kinds[ffs((int) kind) - 1]);
}

static const epp_command_row_t commands[] = {
    {"check", route_object, run_object_command, EPP_OK},
    {"info", route_object, run_object_command, EPP_OK},
    {"create", route_object, run_object_command, EPP_OK},
    {"update", route_object, run_object_command, EPP_OK},
    {"renew", route_object, run_object_command, EPP_OK},
    {"delete", route_object, run_object_command, EPP_OK},
    {"transfer", route_object, run_object_command, EPP_OK},
    {"poll", NULL, run_poll, EPP_OK},
    {"login", route_login, run_login, EPP_OK},
    {"logout", route_logout, NULL, EPP_ENDING_SESSION},
    {.name = NULL},
};

static bool
is_base(const xmlNode *element, const char *name)
{
    return epp_element_is(element, EPP_NAMESPACE, name);
}

static epp_result_t
route_extensions(epp_command_t *cmd)
{
    /* A login's extensions cannot be in a session yet. */
    uint32_t usable = cmd->session->lease != NULL ? cmd->session->services.extensions : UINT32_MAX;

    EPP_EACH (element, cmd->extension, NULL) {
        if ((epp_service_of(epp_element_uri(element)).extensions & usable) == 0) {
            return epp_extension_refuse(cmd, element);
        }
    }

    return EPP_OK;
}

static epp_result_t
route_command(epp_command_t *cmd, const xmlNode *command)
{
    const xmlNode *verb = cmd->verb_element = epp_child(command, NULL);
    const epp_command_row_t *row = commands;

    if (verb == NULL || is_base(verb, "clTRID") || is_base(verb, "extension")) {
        return epp_refuse_element(cmd, EPP_SYNTAX_ERROR, command,
                                  "<command> must start with a command, such as <check>");
    }

    EPP_TRY(epp_find_command(cmd, EPP_NAMESPACE, &row));
    cmd->extension = epp_child(command, "extension");

    bool logs_in = cmd->handler == run_login;

    if (logs_in == (cmd->session->lease != NULL)) {
        return epp_refuse_element(cmd, EPP_USE_ERROR, verb, "%s",
                                  logs_in ? "You are logged in already" : "Log in first");
    }

    EPP_TRY(row->route != NULL ? row->route(cmd) : EPP_OK);
    EPP_TRY(route_extensions(cmd));
    EPP_TRY(epp_require_valid(cmd));

    return row->result;
}

static epp_result_t
route(epp_command_t *cmd)
{
    const xmlNode *root;

    EPP_TRY(epp_route_root(cmd, EPP_NAMESPACE,
                           "The root must be <epp> in the namespace " EPP_NAMESPACE, &root));

    const xmlNode *message = epp_child(root, NULL);

    if (is_base(message, "command")) {
        return route_command(cmd, message);
    }

    if (is_base(message, "extension")) {
        return epp_refuse_element(cmd, EPP_UNKNOWN_COMMAND, message,
                                  "No protocol extension is offered");
    }

    if (!is_base(message, "hello") || epp_child(message, NULL) != NULL) {
        return epp_refuse_element(cmd, EPP_SYNTAX_ERROR, message != NULL ? message : root,
                                  "A client sends a <command> or an empty <hello>");
    }

    return epp_route_hello(cmd);
}

const epp_dialect_t epp_std69_dialect = {
    .name = "std69",
    .schema = "std69.xsd",
    .route = route,
    .greet = epp_std69_greet,
    .respond = epp_std69_respond,
};
