/* Sets of object services and extensions. */

#include "registry/services.h"

#include "registry/extension.h"

epp_services_t
epp_services_offered(const epp_config_t *config)
{
    epp_services_t services = {0};

    if (config == NULL) {
        services.kinds = epp_service_of(EPP_URI("domain-1.0")).kinds
                         | epp_service_of(EPP_URI("host-1.0")).kinds
                         | epp_service_of(EPP_URI("contact-1.0")).kinds;
        return services;
    }

    for (unsigned i = 0; epp_kinds[i] != NULL; i++) {
        services.kinds |= (uint32_t) epp_kind_offered(epp_kinds[i], config) << i;
    }

    for (unsigned i = 0; epp_extensions[i] != NULL; i++) {
        services.extensions |= (uint32_t) epp_extensions[i]->offered(config) << i;
    }

    return services;
}

epp_services_t
epp_service_of(const char *uri)
{
    for (unsigned i = 0; epp_kinds[i] != NULL; i++) {
        if (epp_streq(epp_kinds[i]->uri, uri)) {
            return (epp_services_t){.kinds = 1U << i};
        }
    }

    for (unsigned i = 0; epp_extensions[i] != NULL; i++) {
        if (epp_streq(epp_extensions[i]->uri, uri)) {
            return (epp_services_t){.extensions = 1U << i};
        }
    }

    return (epp_services_t){0};
}

bool
epp_services_have(epp_services_t services, const char *uri)
{
    epp_services_t one = epp_service_of(uri);

    return (services.kinds & one.kinds) != 0 || (services.extensions & one.extensions) != 0;
}

const char *
epp_service_uri(const char *prefix)
{
    for (unsigned i = 0; epp_kinds[i] != NULL; i++) {
        if (epp_streq(epp_kind_prefix(epp_kinds[i]), prefix)) {
            return epp_kinds[i]->uri;
        }
    }

    for (unsigned i = 0; epp_extensions[i] != NULL; i++) {
        if (epp_streq(epp_extensions[i]->prefix, prefix)) {
            return epp_extensions[i]->uri;
        }
    }

    return NULL;
}

void
epp_render_unhandled(epp_command_t *cmd, const char *uri, epp_bytes_t element)
{
    epp_xml_open(&cmd->values, "extValue");
    epp_xml_open(&cmd->values, "value");
    epp_xml_include(&cmd->values, element);
    epp_xml_close(&cmd->values);
    epp_xml_leaf(&cmd->values, "reason", epp_concat(cmd->txn->pool, uri, " not in login services"));
    epp_xml_close(&cmd->values);
}
