/* From a document to its handler: the command table, and the order in which faults are named. */

#include "core/text.h"
#include "extension/extension.h"
#include "object/transfer.h"
#include "object/transform.h"
#include "poll/poll.h"
#include "session/login.h"
#include "session/services.h"
#include "session/std69.h"

#define MIN_TRID 3
#define MAX_TRID 64

static epp_result_t
run_object_command(epp_command_t *cmd)
{
    const epp_wire_t *wire = &cmd->kind->wire[cmd->verb];
    epp_txn_t *txn = cmd->txn;
    epp_result_t result = EPP_OK;

    if (!epp_kind_offered(cmd->kind, txn->config)) {
        return epp_refuse_element(cmd, EPP_UNIMPLEMENTED_OBJECT, cmd->element,
                                  "This object service is no longer offered");
    }

    cmd->request = epp_request_new(txn, cmd->kind, cmd->verb);
    cmd->request->op = epp_attribute(txn, cmd->verb_element, "op");
    txn->read_only =
        cmd->verb == EPP_CHECK || cmd->verb == EPP_INFO || epp_streq(cmd->request->op, "query");

    EPP_TRY(epp_element_bound(txn, cmd->element, EPP_XML_DEPTH));
    EPP_TRY(wire->read(cmd));
    EPP_TRY(epp_extensions_read(cmd));

    if (cmd->verb == EPP_TRANSFER) {
        result = epp_transfer(txn, cmd->request, &cmd->object);
    } else if (!txn->read_only) {
        result = epp_transform(txn, cmd->request, &cmd->object);
    }

    EPP_TRY(result);
    EPP_TRY(wire->answer != NULL ? wire->answer(cmd) : EPP_OK);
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

/* Before the schema's verdict, which would call another version a syntax error. */
static epp_result_t
route_login(epp_command_t *cmd)
{
    const xmlNode *options = epp_child(cmd->verb_element, "options");
    const xmlNode *version = epp_child(options, "version"), *lang = epp_child(options, "lang");

    if (version != NULL && !epp_streq(epp_token(cmd->txn, version), "1.0")) {
        return epp_refuse_element(cmd, EPP_UNIMPLEMENTED_VERSION, version,
                                  "The only version is 1.0");
    }

    if (lang != NULL && strcasecmp(epp_token(cmd->txn, lang), "en") != 0) {
        return epp_refuse_element(cmd, EPP_UNIMPLEMENTED_OPTION, lang, "The only language is en");
    }

    return EPP_OK;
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

    cmd->kind = epp_kinds[ffs((int) kind) - 1];
    cmd->verb = epp_verb_named(cmd->name);

    /* The base schema lets any object's element stand under any verb. */
    if (!epp_streq(epp_element_name(element), cmd->name)) {
        return epp_refuse_element(cmd, EPP_SYNTAX_ERROR, element, "<%s> must hold <%s:%s>",
                                  cmd->name, epp_kind_prefix(cmd->kind), cmd->name);
    }

    if (cmd->kind->wire[cmd->verb].read == NULL) {
        return epp_refuse_element(cmd, EPP_UNIMPLEMENTED_COMMAND, element, "A %s has no %s",
                                  cmd->kind->name, cmd->name);
    }

    return EPP_OK;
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

epp_result_t
epp_find_command(epp_command_t *cmd, const char *uri, const epp_command_row_t **row)
{
    while ((*row)->name != NULL && !epp_element_is(cmd->verb_element, uri, (*row)->name)) {
        ++*row;
    }

    if ((*row)->name == NULL) {
        return epp_refuse_element(cmd, EPP_UNKNOWN_COMMAND, cmd->verb_element,
                                  "EPP has no such command");
    }

    cmd->name = (*row)->name;
    cmd->handler = (*row)->handler;

    return EPP_OK;
}

void
epp_note_cltrid(epp_command_t *cmd, const xmlNode *command)
{
    const char *cltrid =
        command != NULL ? epp_token(cmd->txn, epp_child(command, "clTRID")) : cmd->document.cltrid;

    if (epp_text_is_token(cltrid, MIN_TRID, MAX_TRID)) {
        cmd->txn->cltrid = epp_strdup(cmd->txn->lasting, cltrid);
    }
}

epp_result_t
epp_require_valid(epp_command_t *cmd)
{
    const epp_document_t *document = &cmd->document;

    return document->verdict == EPP_OK
               ? EPP_OK
               : epp_refuse_element(cmd, document->verdict, document->culprit, "%s",
                                    document->reason);
}

epp_result_t
epp_std69_route(epp_command_t *cmd)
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
                                  "The root must be <epp> in the namespace " EPP_NAMESPACE);
    }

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

    cmd->name = "hello";
    EPP_TRY(epp_require_valid(cmd));
    cmd->greets = true;

    return EPP_OK;
}
