/* Any transform of EPP, as an order. */

#include "operate/orders/order.h"
#include "protocol/dcp.h"
#include "registry/object/transfer.h"
#include "registry/object/xml.h"
#include "registry/services.h"

/* Sets what a dialect's routing would. */
static epp_result_t
route(epp_command_t *cmd, const xmlDoc *frame)
{
    const xmlNode *command = epp_child(xmlDocGetRootElement(frame), "command");

    cmd->verb_element = epp_child(command, NULL);
    cmd->element = epp_child(cmd->verb_element, NULL);
    cmd->extension = epp_child(command, "extension");

    if (cmd->element != NULL) {
        uint32_t kinds = epp_service_of(epp_element_uri(cmd->element)).kinds;

        cmd->name = epp_element_name(cmd->verb_element);
        cmd->verb = epp_verb_named(cmd->name);
        cmd->kind = kinds != 0 ? epp_kinds[ffs((int) kinds) - 1] : NULL;
    }

    if (cmd->kind == NULL || cmd->verb > EPP_TRANSFER
        || !epp_streq(epp_element_name(cmd->element), cmd->name)
        || cmd->kind->wire[cmd->verb].read == NULL
        || epp_streq(epp_attribute(cmd->txn, cmd->verb_element, "op"), "query")) {
        return epp_refuse(cmd->txn, EPP_UNIMPLEMENTED_COMMAND, NULL, NULL,
                          "The frame must be a create, update, renew, delete or transfer that its "
                          "kind of object has; \"eppctl send\" sends any other");
    }

    return EPP_OK;
}

static epp_result_t
act_for(epp_txn_t *txn, const epp_request_t *request, const char *registrar)
{
    epp_verb_t verb = epp_verb_named(request->verb);
    bool needed = verb == EPP_CREATE || (verb == EPP_TRANSFER && epp_streq(request->op, "request"));

    if (needed != (registrar != NULL)) {
        return epp_refuse(txn, EPP_PARAMETER_MISSING, NULL, NULL, "%s",
                          needed ? "Say with --for which registrar is to be the sponsor"
                                 : "--for goes only with a create or a transfer request");
    }

    return needed ? epp_order_act_for(txn, registrar) : EPP_OK;
}

static epp_result_t
transfer(epp_txn_t *txn, const epp_request_t *request)
{
    epp_object_t *object;

    if (!epp_streq(request->op, "request")) {
        return epp_order_settle_transfer(txn, request->kind, request->name,
                                         epp_streq(request->op, "approve"));
    }

    EPP_TRY(epp_transfer(txn, request, &object));

    return epp_notify_transfer(txn, object, object->transfer->gaining, txn->now);
}

epp_result_t
epp_order_apply(epp_txn_t *txn, const xmlDoc *frame, const char *registrar)
{
    epp_server_t server = {0};
    epp_session_t session = {.server = &server, .services = epp_services_offered(txn->config)};
    epp_command_t cmd = {.txn = txn, .session = &session};
    char error[EPP_ERROR_SIZE];

    /* No greeting has announced a policy that would bind the operator. */
    epp_dcp_parse(&server.dcp, EPP_ARGS("purpose=prov", "recipient=public", "retention=stated"),
                  error);

    EPP_TRY(route(&cmd, frame));
    EPP_TRY(epp_read_request(&cmd));
    EPP_TRY(act_for(txn, cmd.request, registrar));

    return cmd.verb == EPP_TRANSFER ? transfer(txn, cmd.request)
                                    : epp_order_transform(txn, cmd.request);
}
