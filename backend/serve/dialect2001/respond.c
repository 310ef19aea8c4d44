/* The greeting (section 2.3), the response (2.5) and its result codes (3). */

#include "core/text.h"
#include "protocol/result.h"
#include "serve/dialect2001/dialect.h"

#define XSI_NAMESPACE "http://www.w3.org/2000/10/XMLSchema-instance"

static void
open_frame(epp_xml_t *xml, const char *message)
{
    epp_xml_open_in(xml, NULL, EPP_2001_NAMESPACE, "epp");
    epp_xml_attribute(xml, "xmlns:xsi", XSI_NAMESPACE);
    epp_xml_attribute(xml, "xsi:schemaLocation", EPP_2001_NAMESPACE " epp.xsd");
    epp_xml_open(xml, message);
}

void
epp_2001_open_host(epp_xml_t *xml, const char *name)
{
    epp_xml_open_in(xml, "host", EPP_2001_HOST_NAMESPACE, name);
    epp_xml_attribute(xml, "xsi:schemaLocation", EPP_2001_HOST_NAMESPACE " host.xsd");
}

const char *
epp_2001_cltrid(const epp_trid_t *trid)
{
    return *trid->client != '\0' ? trid->client : trid->server;
}

static void
render_base_leaf(epp_xml_t *xml, const char *name, const char *text)
{
    epp_xml_open_in(xml, NULL, NULL, name);
    epp_xml_text(xml, text);
    epp_xml_close(xml);
}

void
epp_2001_render_ids(epp_xml_t *xml, const epp_trid_t *trid)
{
    render_base_leaf(xml, "clTRID", epp_2001_cltrid(trid));
    render_base_leaf(xml, "svTRID", trid->server);
}

void
epp_2001_greet(epp_command_t *cmd, epp_xml_t *xml)
{
    open_frame(xml, "greeting");
    epp_xml_leaf(xml, "svID", cmd->session->server->name);
    epp_xml_time(xml, "svDate", epp_config_now(cmd->txn->config));

    epp_xml_open(xml, "svcMenu");
    epp_xml_leaf(xml, "version", "1.0");
    epp_xml_leaf(xml, "lang", EPP_2001_LANGUAGE);
    epp_2001_open_host(xml, "svc");
    epp_xml_close(xml);
    epp_xml_close(xml);

    epp_xml_close(xml);
    epp_xml_close(xml);
}

static const char *
result_text(epp_result_t result)
{
    switch ((int) result) {
    case EPP_2001_NOTHING_DONE:
        return "Command completed successfully; nothing done";
    case EPP_INVALID_AUTHINFO:
        return "Invalid authorization identifier";
    case EPP_FAILED_CLOSING:
        return "Command failed; server ending session";
    default:
        return epp_result_text(result);
    }
}

/* What the client sent that was wrong; "" if there is nothing to echo. */
static const char *
faulty_value(const epp_command_t *cmd)
{
    const epp_refusal_t *refusal = &cmd->txn->run.refusal;

    if (cmd->culprit != NULL) {
        return epp_may_echo(cmd->txn, cmd->culprit) ? epp_token(cmd->txn, cmd->culprit) : "";
    }

    if (refusal->value != NULL) {
        return refusal->value;
    }

    return refusal->element == NULL && cmd->request != NULL ? cmd->request->name : "";
}

/* There is no <reason> yet, so it follows the code's own text. */
static void
render_refusal(const epp_command_t *cmd, epp_result_t result, epp_xml_t *xml)
{
    epp_arena_t *pool = cmd->txn->pool;
    const char *reason = cmd->txn->run.refusal.reason;

    if (result == EPP_COMMAND_FAILED || reason == NULL) {
        epp_xml_leaf(xml, "msg", result_text(result));
        return;
    }

    epp_xml_leaf(xml, "msg",
                 epp_format(pool, "%s: %s", result_text(result),
                            epp_text_clip(pool, reason, EPP_MAX_EXPLANATION)));
    epp_xml_optional(xml, "value", epp_text_clip(pool, faulty_value(cmd), EPP_MAX_ECHO));
}

void
epp_2001_respond(epp_command_t *cmd, epp_result_t result, epp_xml_t *xml)
{
    /* Here 2501 would mean a time-out. The connection closes all the same. */
    if (result == EPP_AUTHENTICATION_CLOSING) {
        result = EPP_AUTHENTICATION_ERROR;
    }

    open_frame(xml, "response");
    epp_xml_open(xml, "result");
    epp_xml_attribute(xml, "code", epp_format(cmd->txn->pool, "%d", result));

    if (!epp_succeeded(result)) {
        render_refusal(cmd, result, xml);
    } else if (result == EPP_ACK_TO_DEQUEUE) {
        epp_xml_include(xml, epp_xml_bytes(&cmd->values));
    } else {
        epp_xml_leaf(xml, "msg", result_text(result));
    }

    epp_xml_close(xml);

    if (epp_succeeded(result)) {
        epp_xml_include(xml, epp_xml_bytes(&cmd->queue));
        epp_xml_wrap(xml, "resData", &cmd->data);
    }

    epp_xml_open(xml, "trID");
    epp_2001_render_ids(xml, epp_txn_trid(cmd->txn));
    epp_xml_close(xml);

    epp_xml_close(xml);
    epp_xml_close(xml);
}
