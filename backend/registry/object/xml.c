/* Reading and answering what the mappings' commands have in common. */

#include "registry/object/xml.h"

#include <stdlib.h>

#include "core/calendar.h"
#include "registry/extension.h"
#include "registry/object/auth_info.h"
#include "registry/object/object.h"
#include "registry/object/transform.h"

epp_result_t
epp_read_request(epp_command_t *cmd)
{
    epp_txn_t *txn = cmd->txn;

    if (!epp_kind_offered(cmd->kind, txn->config)) {
        return epp_refuse_element(cmd, EPP_UNIMPLEMENTED_OBJECT, cmd->element,
                                  "This object service is no longer offered");
    }

    cmd->request = epp_request_new(txn, cmd->kind, cmd->verb);
    cmd->request->op = epp_attribute(txn, cmd->verb_element, "op");
    txn->read_only |=
        cmd->verb == EPP_CHECK || cmd->verb == EPP_INFO || epp_streq(cmd->request->op, "query");

    EPP_TRY(epp_element_bound(txn, cmd->element, EPP_XML_DEPTH));
    EPP_TRY(cmd->kind->wire[cmd->verb].read(cmd));

    return epp_extensions_read(cmd);
}

epp_result_t
epp_read_name(epp_command_t *cmd)
{
    const char *name = epp_token(cmd->txn, epp_child(cmd->element, cmd->kind->name_element));

    cmd->request->name = epp_object_fold(cmd->txn, cmd->kind, name);

    return EPP_OK;
}

/* <domain:null/> has no <pw>, and so gives the empty value that it stands for. */
static epp_result_t
read_auth(epp_txn_t *txn, const xmlNode *auth_info, epp_text_t **password)
{
    if (epp_child(auth_info, "ext") != NULL) {
        return epp_refuse(txn, EPP_UNIMPLEMENTED_OPTION, "authInfo", NULL,
                          "An authInfo must be a <pw>");
    }

    if (auth_info != NULL) {
        *password = epp_text_new(txn->pool, epp_string(txn, epp_child(auth_info, "pw")));
    }

    return EPP_OK;
}

epp_result_t
epp_read_name_and_proof(epp_command_t *cmd)
{
    const xmlNode *auth_info = epp_child(cmd->element, "authInfo");

    cmd->request->auth_roid = epp_attribute(cmd->txn, epp_child(auth_info, "pw"), "roid");
    EPP_TRY(epp_read_name(cmd));

    return read_auth(cmd->txn, auth_info, &cmd->request->auth);
}

epp_result_t
epp_read_new_auth(epp_command_t *cmd, const xmlNode *parent)
{
    return read_auth(cmd->txn, epp_child(parent, "authInfo"), &cmd->request->new_auth);
}

void
epp_read_statuses(epp_txn_t *txn, const xmlNode *parent, epp_object_t *into)
{
    EPP_EACH (element, parent, "status") {
        epp_status_t *status = epp_new(txn, status);

        status->value = epp_attribute(txn, element, "s");
        status->lang = epp_attribute(txn, element, "lang");
        status->text = epp_string(txn, element);
        EPP_PUSH(txn->pool, into, statuses, status);
    }
}

uint32_t
epp_read_period(epp_txn_t *txn, const xmlNode *parent)
{
    const xmlNode *period = epp_child(parent, "period");
    uint32_t count = (uint32_t) strtoul(epp_token(txn, period), NULL, 10);

    return epp_streq(epp_attribute(txn, period, "unit"), "y") ? count * EPP_YEAR_MONTHS : count;
}

epp_result_t
epp_read_check(epp_command_t *cmd)
{
    if (xmlChildElementCount((xmlNode *) cmd->element) > EPP_MAX_CHECK) {
        return epp_refuse_element(cmd, EPP_POLICY_ERROR, cmd->element,
                                  "A check takes at most %d objects", EPP_MAX_CHECK);
    }

    return epp_read_name(cmd); /* the first, for the log */
}

static epp_result_t
find_obstacle(epp_command_t *cmd, const char *name, const char **reason)
{
    const epp_kind_t *kind = cmd->kind;
    epp_txn_t *txn = cmd->txn;
    epp_object_t *object;

    if (kind->name_fault != NULL && (*reason = kind->name_fault(name)) != NULL) {
        return EPP_OK;
    }

    if (kind->availability != NULL) {
        return kind->availability(txn, cmd->request, name, reason);
    }

    EPP_TRY(epp_object_find(txn, kind, name, &object));
    *reason = object != NULL ? "In use" : NULL;

    return EPP_OK;
}

epp_result_t
epp_answer_check(epp_command_t *cmd)
{
    const epp_kind_t *kind = cmd->kind;
    epp_xml_t *xml = &cmd->data;
    epp_result_t result = EPP_OK;

    epp_xml_open_in(xml, epp_kind_prefix(kind), kind->uri, "chkData");

    EPP_EACH (element, cmd->element, NULL) {
        const char *name = epp_object_fold(cmd->txn, kind, epp_token(cmd->txn, element)),
                   *reason = NULL;

        EPP_GATHER(result, find_obstacle(cmd, name, &reason));

        if (result == EPP_AGAIN) {
            continue;
        }

        epp_render_availability(kind, name, reason, xml);
    }

    epp_xml_close(xml);

    return result;
}

epp_result_t
epp_open_for_info(epp_command_t *cmd)
{
    EPP_TRY(epp_object_load(cmd->txn, cmd->kind, cmd->request->name, &cmd->object));
    cmd->authorized = epp_is_sponsor(cmd->txn, cmd->object);

    /* RFC 9154 5.3: an info is how a sponsor tests an authInfo that it can no longer read. */
    if (cmd->request->auth != NULL
        && (!cmd->authorized || epp_extension_keeping_auth(cmd->txn->config) != NULL)) {
        EPP_TRY(epp_auth_verify(cmd->txn, cmd->request, cmd->object));
        cmd->authorized = true;
    }

    return EPP_OK;
}

epp_result_t
epp_answer_create(epp_command_t *cmd)
{
    epp_render_subject(cmd->object, "creData", &cmd->data);
    epp_xml_time(&cmd->data, "crDate", cmd->object->created_at);
    epp_xml_time(&cmd->data, "exDate", cmd->object->expires_at);
    epp_xml_close(&cmd->data);

    return EPP_OK;
}

epp_result_t
epp_answer_renew(epp_command_t *cmd)
{
    epp_render_subject(cmd->object, "renData", &cmd->data);
    epp_xml_time(&cmd->data, "exDate", cmd->object->review == NULL ? cmd->object->expires_at : 0);
    epp_xml_close(&cmd->data);

    return EPP_OK;
}

epp_result_t
epp_answer_transfer(epp_command_t *cmd)
{
    epp_render_transfer(cmd->object, &cmd->data);

    return EPP_OK;
}
