/* RFC 3915: grace periods on the wire. */

#include "extensions/rgp/rgp.h"

#include "mappings/domain/domain.h"
#include "registry/object/transform.h"

static bool
offered(const epp_config_t *config)
{
    return config->policy.rgp;
}

/* 4.2.5 */
static epp_result_t
read_restore(epp_command_t *cmd, const xmlNode *element)
{
    const xmlNode *restore = epp_child(element, "restore"), *report = epp_child(restore, "report");
    epp_request_t *request = cmd->request;

    EPP_TRY(epp_extension_expect(cmd, element, "update", &epp_domain_kind, EPP_UPDATE));

    request->verb = epp_verb_names[EPP_RESTORE];
    request->op = epp_attribute(cmd->txn, restore, "op");

    if (epp_streq(request->op, "request")) {
        return report == NULL ? EPP_OK
                              : epp_refuse_element(
                                  cmd, EPP_POLICY_ERROR, report,
                                  "A restore request has no report; send that with op=\"report\"");
    }

    if (report == NULL) {
        return epp_refuse_element(cmd, EPP_PARAMETER_MISSING, restore,
                                  "op=\"report\" needs a <report>");
    }

    return epp_element_markup(cmd->txn, report, &request->report);
}

static void
render_statuses(epp_txn_t *txn, const epp_object_t *object, const char *element, epp_xml_t *xml)
{
    const char **status = epp_domain_grace_statuses(txn, object);

    if (*status != NULL) {
        epp_xml_open_in(xml, epp_rgp_extension.prefix, epp_rgp_extension.uri, element);

        for (; *status != NULL; status++) {
            epp_xml_leaf_with(xml, "rgpStatus", "s", *status, "");
        }

        epp_xml_close(xml);
    }
}

static void
show(epp_txn_t *txn, const epp_object_t *object, epp_xml_t *xml)
{
    if (object->domain != NULL) {
        render_statuses(txn, object, "infData", xml);
    }
}

static epp_result_t
answer(epp_command_t *cmd)
{
    if (epp_streq(cmd->request->op, "request")
        && epp_verb_named(cmd->request->verb) == EPP_RESTORE) {
        render_statuses(cmd->txn, cmd->object, "upData", &cmd->extensions);
    }

    return EPP_OK;
}

const epp_extension_t epp_rgp_extension = {
    .prefix = "rgp",
    .uri = EPP_URI("rgp-1.0"),
    .offered = offered,
    .read = read_restore,
    .answer = answer,
    .show = show,
};
