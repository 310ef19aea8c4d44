/* The greeting (RFC 5730 2.4) and the response (2.6). */

#include "core/text.h"
#include "protocol/dcp.h"
#include "protocol/result.h"
#include "registry/extension.h"
#include "registry/services.h"
#include "serve/std69/std69.h"

static void
render_menu(epp_services_t offered, epp_xml_t *xml)
{
    epp_xml_open(xml, "svcMenu");
    epp_xml_leaf(xml, "version", "1.0");
    epp_xml_leaf(xml, "lang", "en");

    for (unsigned i = 0; epp_kinds[i] != NULL; i++) {
        epp_xml_optional(xml, "objURI", offered.kinds >> i & 1 ? epp_kinds[i]->uri : "");
    }

    if (offered.extensions != 0) {
        epp_xml_open(xml, "svcExtension");

        for (unsigned i = 0; epp_extensions[i] != NULL; i++) {
            epp_xml_optional(xml, "extURI",
                             offered.extensions >> i & 1 ? epp_extensions[i]->uri : "");
        }

        epp_xml_close(xml);
    }

    epp_xml_close(xml);
}

void
epp_std69_greet(epp_command_t *cmd, epp_xml_t *xml)
{
    const epp_server_t *server = cmd->session->server;

    epp_xml_open_in(xml, NULL, EPP_NAMESPACE, "epp");
    epp_xml_open(xml, "greeting");
    epp_xml_leaf(xml, "svID", server->name);
    epp_xml_time(xml, "svDate", epp_config_now(cmd->txn->config));
    render_menu(epp_services_offered(cmd->txn->config), xml);
    epp_dcp_render(&server->dcp, xml);
    epp_xml_close(xml);
    epp_xml_close(xml);
}

/* An element as it was sent, without its children, and without its text if that is a secret. */
static void
echo_element(epp_txn_t *txn, const xmlNode *element, epp_xml_t *xml)
{
    const char *uri = epp_element_uri(element), *name = epp_element_name(element);

    /*
     * What a client calls its elements and namespaces may not be fit to write. In a namespace,
     * libxml2 may give "&" as "&#38;", and a client's libxml2 takes "*" for a wildcard.
     */
    if (strlen(uri) > EPP_MAX_ECHO || strlen(name) > EPP_MAX_ECHO || strpbrk(uri, "&*") != NULL
        || xmlValidateNCName(element->name, 0) != 0
        || epp_streq(uri, (const char *) XML_XML_NAMESPACE)) {
        epp_xml_leaf(xml, "undef", "");
        return;
    }

    epp_xml_open_in(xml, NULL, uri, name);

    if (epp_may_echo(txn, element)) {
        epp_xml_text(xml, epp_text_clip(txn->pool, epp_token(txn, element), EPP_MAX_ECHO));
    }

    epp_xml_close(xml);
}

/* An element that a rule has named. */
static void
render_element(const epp_command_t *cmd, epp_refusal_t refusal, epp_xml_t *xml)
{
    const char *prefix = cmd->kind != NULL ? epp_kind_prefix(cmd->kind) : NULL;

    if (refusal.element == NULL && cmd->kind != NULL) {
        refusal.element = cmd->kind->name_element;
        refusal.value =
            refusal.value == NULL && cmd->request != NULL ? cmd->request->name : refusal.value;
    }

    const char *name = refusal.element != NULL ? refusal.element : "undef",
               *colon = strchr(name, ':');

    if (colon != NULL) {
        prefix = epp_memdup(cmd->txn->pool, name, (size_t) (colon - name));
        name = colon + 1;
    }

    const char *uri = prefix != NULL ? epp_service_uri(prefix) : NULL;

    epp_xml_open_in(xml, uri != NULL ? prefix : NULL, uri, name);
    epp_xml_text(xml, refusal.value != NULL
                          ? epp_text_clip(cmd->txn->pool, refusal.value, EPP_MAX_ECHO)
                          : "");
    epp_xml_close(xml);
}

static void
render_refusal(epp_command_t *cmd, epp_result_t result, epp_xml_t *xml)
{
    epp_refusal_t refusal = cmd->txn->run.refusal;

    if (result == EPP_COMMAND_FAILED || refusal.reason == NULL) {
        refusal = (epp_refusal_t){
            .reason =
                "The server could not carry out the command; nothing was changed, so try again"};
        cmd->culprit = NULL;
    }

    epp_xml_open(xml, "extValue");
    epp_xml_open(xml, "value");

    if (cmd->culprit != NULL) {
        echo_element(cmd->txn, cmd->culprit, xml);
    } else {
        render_element(cmd, refusal, xml);
    }

    epp_xml_close(xml);
    epp_xml_leaf(xml, "reason", epp_text_clip(cmd->txn->pool, refusal.reason, EPP_MAX_EXPLANATION));
    epp_xml_close(xml);
}

static void
render_trid(const epp_txn_t *txn, epp_xml_t *xml)
{
    epp_xml_open(xml, "trID");
    epp_xml_optional(xml, "clTRID", txn->cltrid);
    epp_xml_leaf(xml, "svTRID", txn->svtrid);
    epp_xml_close(xml);
}

void
epp_std69_respond(epp_command_t *cmd, epp_result_t result, epp_xml_t *xml)
{
    epp_buffer_t code = {.arena = cmd->txn->pool};

    epp_buffer_add_number(&code, result);

    epp_xml_open_in(xml, NULL, EPP_NAMESPACE, "epp");
    epp_xml_open(xml, "response");
    epp_xml_open(xml, "result");
    epp_xml_attribute(xml, "code", epp_buffer_text(&code));
    epp_xml_leaf(xml, "msg", epp_result_text(result));

    if (epp_succeeded(result)) {
        epp_extensions_report(cmd);
        epp_xml_include(xml, epp_xml_bytes(&cmd->values));
        epp_xml_close(xml);
        epp_xml_include(xml, epp_xml_bytes(&cmd->queue));
        epp_xml_wrap(xml, "resData", &cmd->data);
        epp_xml_include(&cmd->extensions, epp_xml_bytes(&cmd->warnings));
        epp_xml_wrap(xml, "extension", &cmd->extensions);

    } else {
        render_refusal(cmd, result, xml);
        epp_xml_close(xml);

        /* A failure may have cut them short. */
        if (result != EPP_COMMAND_FAILED) {
            epp_xml_wrap(xml, "extension", &cmd->warnings);
        }
    }

    render_trid(cmd->txn, xml);
    epp_xml_close(xml);
    epp_xml_close(xml);
}
