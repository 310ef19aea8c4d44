/* The steps from a document to its handler that all dialects take. */

#include <strings.h>

#include "core/text.h"
#include "registry/kind.h"
#include "serve/route.h"

#define MIN_TRID 3
#define MAX_TRID 64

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

/* If it is fit to be echoed. "command" may be NULL. */
static void
note_cltrid(epp_command_t *cmd, const xmlNode *command)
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

/* The text of an element that was not understood may be a secret under a wrong name. */
bool
epp_may_echo(const epp_txn_t *txn, const xmlNode *element)
{
    bool understood = txn->result != EPP_UNKNOWN_COMMAND && txn->result != EPP_SYNTAX_ERROR
                      && txn->result != EPP_UNIMPLEMENTED_EXTENSION
                      && txn->result != EPP_UNIMPLEMENTED_OBJECT;

    return understood && !epp_element_is_secret(element) && epp_child(element, NULL) == NULL;
}

epp_result_t
epp_route_root(epp_command_t *cmd, const char *uri, const char *complaint, const xmlNode **root)
{
    *root = cmd->document.doc != NULL ? xmlDocGetRootElement(cmd->document.doc) : NULL;
    note_cltrid(cmd, epp_child(*root, "command"));

    if (*root == NULL) {
        return epp_require_valid(cmd);
    }

    return epp_element_is(*root, uri, "epp")
               ? EPP_OK
               : epp_refuse_element(cmd, EPP_SYNTAX_ERROR, *root, "%s", complaint);
}

epp_result_t
epp_route_hello(epp_command_t *cmd)
{
    cmd->name = "hello";
    EPP_TRY(epp_require_valid(cmd));
    cmd->greets = true;

    return EPP_OK;
}

epp_result_t
epp_route_kind(epp_command_t *cmd, const epp_kind_t *kind)
{
    cmd->kind = kind;
    cmd->verb = epp_verb_named(cmd->name);

    /* The base schema lets any object's element stand under any verb. */
    if (!epp_streq(epp_element_name(cmd->element), cmd->name)) {
        return epp_refuse_element(cmd, EPP_SYNTAX_ERROR, cmd->element, "<%s> must hold <%s:%s>",
                                  cmd->name, epp_kind_prefix(kind), cmd->name);
    }

    if (kind->wire[cmd->verb].read == NULL) {
        return epp_refuse_element(cmd, EPP_UNIMPLEMENTED_COMMAND, cmd->element, "A %s has no %s",
                                  kind->name, cmd->name);
    }

    return EPP_OK;
}

epp_result_t
epp_require_options(epp_command_t *cmd, const xmlNode *options, const char *language)
{
    const xmlNode *version = epp_child(options, "version"), *lang = epp_child(options, "lang");

    if (version != NULL && !epp_streq(epp_token(cmd->txn, version), "1.0")) {
        return epp_refuse_element(cmd, EPP_UNIMPLEMENTED_VERSION, version,
                                  "The only version is 1.0");
    }

    if (lang != NULL && strcasecmp(epp_token(cmd->txn, lang), language) != 0) {
        return epp_refuse_element(cmd, EPP_UNIMPLEMENTED_OPTION, lang, "The only language is %s",
                                  language);
    }

    return EPP_OK;
}
