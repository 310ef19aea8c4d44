/* The parts of responses and messages that the mappings have in common. */

#include "registry/object/auth_info.h"
#include "registry/object/object.h"
#include "registry/object/status.h"
#include "registry/object/xml.h"

void
epp_render_availability(const epp_kind_t *kind, const char *name, const char *reason,
                        epp_xml_t *xml)
{
    epp_xml_open(xml, "cd");
    epp_xml_leaf_with(xml, kind->name_element, "avail", reason == NULL ? "1" : "0", name);
    epp_xml_optional(xml, "reason", reason == NULL ? "" : reason);
    epp_xml_close(xml);
}

void
epp_render_subject(const epp_object_t *object, const char *element, epp_xml_t *xml)
{
    const epp_kind_t *kind = epp_kind_of(object);

    epp_xml_open_in(xml, epp_kind_prefix(kind), kind->uri, element);
    epp_xml_leaf(xml, kind->name_element, object->name);
}

void
epp_render_statuses(const epp_status_t **status, const epp_sight_t *sight, epp_xml_t *xml)
{
    for (; *status != NULL; status++) {
        epp_xml_open(xml, "status");
        epp_xml_attribute(xml, "s", (*status)->value);

        if (*(*status)->lang != '\0') {
            epp_xml_attribute(xml, "lang", (*status)->lang);
        }

        epp_xml_text(xml, epp_status_text(*status, sight));
        epp_xml_close(xml);
    }
}

epp_result_t
epp_render_info_head(epp_txn_t *txn, const epp_object_t *object, const epp_sight_t *sight,
                     epp_xml_t *xml)
{
    const epp_status_t **status;

    EPP_TRY(epp_status_list(txn, object, &status));

    epp_render_subject(object, "infData", xml);
    epp_xml_leaf(xml, "roid", epp_object_roid(txn, object));
    epp_render_statuses(status, sight, xml);

    return EPP_OK;
}

epp_result_t
epp_render_info_history(epp_txn_t *txn, const epp_object_t *object, const epp_sight_t *sight,
                        epp_xml_t *xml)
{
    epp_xml_leaf(xml, "clID", object->sponsor);
    epp_xml_optional(xml, "crID", sight->details ? object->creator : "");
    epp_xml_time(xml, "crDate", object->created_at);
    epp_xml_optional(xml, "upID", sight->details ? object->updater : "");
    epp_xml_time(xml, "upDate", object->updated_at);
    epp_xml_time(xml, "exDate", object->expires_at);
    epp_xml_time(xml, "trDate", object->transferred_at);

    return sight->auth_info ? epp_auth_render(txn, object, xml) : EPP_OK;
}

void
epp_render_transfer(const epp_object_t *object, epp_xml_t *xml)
{
    const epp_transfer_t *transfer = object->transfer;

    epp_render_subject(object, "trnData", xml);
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
render_base_leaf(epp_xml_t *xml, const char *name, const char *text)
{
    if (*text != '\0') {
        epp_xml_open_in(xml, NULL, EPP_NAMESPACE, name);
        epp_xml_text(xml, text);
        epp_xml_close(xml);
    }
}

void
epp_render_outcome(const epp_object_t *object, const epp_outcome_t *outcome, epp_xml_t *xml)
{
    const epp_kind_t *kind = epp_kind_of(object);
    const char *result = outcome->done ? "1" : "0";

    epp_xml_open_in(xml, epp_kind_prefix(kind), kind->uri, "panData");

    if (kind->render_decided != NULL) {
        kind->render_decided(object, result, xml);
    } else {
        epp_xml_leaf_with(xml, kind->name_element, "paResult", result, object->name);
    }

    epp_xml_open(xml, "paTRID");
    render_base_leaf(xml, "clTRID", outcome->trid->client);
    render_base_leaf(xml, "svTRID", outcome->trid->server);
    epp_xml_close(xml);

    epp_xml_time(xml, "paDate", outcome->when);
    epp_xml_close(xml);
}
