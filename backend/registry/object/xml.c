/* Writing what the mappings' responses have in common. */

#include "extension/extension.h"
#include "object/auth_info.h"
#include "object/object.h"
#include "object/object_xml.h"
#include "object/status.h"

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

void
epp_write_availability(const epp_kind_t *kind, const char *name, const char *reason, epp_xml_t *xml)
{
    epp_xml_open(xml, "cd");
    epp_xml_leaf_with(xml, kind->name_element, "avail", reason == NULL ? "1" : "0", name);
    epp_xml_optional(xml, "reason", reason == NULL ? "" : reason);
    epp_xml_close(xml);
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

        epp_write_availability(kind, name, reason, xml);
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

/* Opens an element of the object's mapping, and writes its name in it. */
static void
open_subject(const epp_object_t *object, const char *element, epp_xml_t *xml)
{
    const epp_kind_t *kind = epp_kind_of(object);

    epp_xml_open_in(xml, epp_kind_prefix(kind), kind->uri, element);
    epp_xml_leaf(xml, kind->name_element, object->name);
}

epp_result_t
epp_answer_create(epp_command_t *cmd)
{
    open_subject(cmd->object, "creData", &cmd->data);
    epp_xml_time(&cmd->data, "crDate", cmd->object->created_at);
    epp_xml_time(&cmd->data, "exDate", cmd->object->expires_at);
    epp_xml_close(&cmd->data);

    return EPP_OK;
}

epp_result_t
epp_answer_renew(epp_command_t *cmd)
{
    open_subject(cmd->object, "renData", &cmd->data);
    epp_xml_time(&cmd->data, "exDate", cmd->object->review == NULL ? cmd->object->expires_at : 0);
    epp_xml_close(&cmd->data);

    return EPP_OK;
}

epp_result_t
epp_answer_transfer(epp_command_t *cmd)
{
    epp_write_transfer(cmd->object, &cmd->data);

    return EPP_OK;
}

epp_result_t
epp_write_info_head(epp_txn_t *txn, const epp_object_t *object, const epp_sight_t *sight,
                    epp_xml_t *xml)
{
    const epp_status_t **status;

    EPP_TRY(epp_status_list(txn, object, &status));

    open_subject(object, "infData", xml);
    epp_xml_leaf(xml, "roid", epp_object_roid(txn, object));

    for (; *status != NULL; status++) {
        epp_xml_open(xml, "status");
        epp_xml_attribute(xml, "s", (*status)->value);

        if (*(*status)->lang != '\0') {
            epp_xml_attribute(xml, "lang", (*status)->lang);
        }

        epp_xml_text(xml, epp_status_text(*status, sight));
        epp_xml_close(xml);
    }

    return EPP_OK;
}

epp_result_t
epp_write_info_history(epp_txn_t *txn, const epp_object_t *object, const epp_sight_t *sight,
                       epp_xml_t *xml)
{
    epp_xml_leaf(xml, "clID", object->sponsor);
    epp_xml_optional(xml, "crID", sight->details ? object->creator : "");
    epp_xml_time(xml, "crDate", object->created_at);
    epp_xml_optional(xml, "upID", sight->details ? object->updater : "");
    epp_xml_time(xml, "upDate", object->updated_at);
    epp_xml_time(xml, "exDate", object->expires_at);
    epp_xml_time(xml, "trDate", object->transferred_at);

    return sight->auth_info ? epp_auth_write(txn, object, xml) : EPP_OK;
}

void
epp_write_transfer(const epp_object_t *object, epp_xml_t *xml)
{
    const epp_transfer_t *transfer = object->transfer;

    open_subject(object, "trnData", xml);
    epp_xml_leaf(xml, "trStatus", transfer->state);
    epp_xml_leaf(xml, "reID", transfer->gaining);
    epp_xml_time(xml, "reDate", transfer->requested_at);

    /* RFC 5731 3.1.3: who should act, or else who did. */
    epp_xml_leaf(xml, "acID",
                 epp_streq(transfer->state, "clientCancelled") ? transfer->gaining
                                                               : transfer->losing);
    epp_xml_time(xml, "acDate", transfer->action_at);
    epp_xml_time(xml, "exDate", transfer->expires_at);
    epp_xml_close(xml);
}

static void
write_base_leaf(epp_xml_t *xml, const char *name, const char *text)
{
    if (*text != '\0') {
        epp_xml_open_in(xml, NULL, EPP_NAMESPACE, name);
        epp_xml_text(xml, text);
        epp_xml_close(xml);
    }
}

void
epp_write_outcome(const epp_object_t *object, const epp_outcome_t *outcome, epp_xml_t *xml)
{
    const epp_kind_t *kind = epp_kind_of(object);
    const char *result = outcome->done ? "1" : "0";

    epp_xml_open_in(xml, epp_kind_prefix(kind), kind->uri, "panData");

    if (kind->write_decided != NULL) {
        kind->write_decided(object, result, xml);
    } else {
        epp_xml_leaf_with(xml, kind->name_element, "paResult", result, object->name);
    }

    epp_xml_open(xml, "paTRID");
    write_base_leaf(xml, "clTRID", outcome->trid->client);
    write_base_leaf(xml, "svTRID", outcome->trid->server);
    epp_xml_close(xml);

    epp_xml_time(xml, "paDate", outcome->when);
    epp_xml_close(xml);
}
