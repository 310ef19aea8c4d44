/* RFC 9038 section 5: an <info> gives what the session cannot read in <extValue>, if it asked. */

#include "extensions/unhandled/unhandled.h"

#include "registry/services.h"

static bool
offered(const epp_config_t *config)
{
    return config->policy.unhandled_namespaces;
}

static epp_result_t
answer(epp_command_t *cmd)
{
    if (cmd->verb != EPP_INFO || cmd->object == NULL) {
        return EPP_OK;
    }

    for (unsigned i = 0; epp_extensions[i] != NULL; i++) {
        epp_xml_t xml;

        if ((cmd->session->services.extensions >> i & 1) == 0
            && epp_extension_show(cmd->txn, epp_extensions[i], cmd->object, &xml)) {
            epp_render_unhandled(cmd, epp_extensions[i]->uri, epp_xml_bytes(&xml));
        }
    }

    return EPP_OK;
}

const epp_extension_t epp_unhandled_extension = {
    .prefix = "unhandled",
    .uri = EPP_URI("epp:unhandled-namespaces-1.0"),
    .offered = offered,
    .answer = answer,
};
