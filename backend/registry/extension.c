/* The calls of the hooks of the extensions in the catalog. */

#include "registry/extension.h"

epp_result_t
epp_extension_expect(epp_command_t *cmd, const xmlNode *element, const char *name,
                     const epp_kind_t *kind, epp_verb_t verb)
{
    if (cmd->kind != kind || cmd->verb != verb || !epp_streq(epp_element_name(element), name)) {
        return epp_refuse_element(cmd, EPP_UNIMPLEMENTED_EXTENSION, element,
                                  "This element does not extend this command");
    }

    return EPP_OK;
}

/* "fee" for "urn:ietf:params:xml:ns:fee-0.11". */
static const char *
family_of(epp_txn_t *txn, const char *uri)
{
    const char *name = strrchr(uri, ':') != NULL ? strrchr(uri, ':') + 1 : uri;
    const char *version = strrchr(name, '-');

    return version != NULL ? epp_memdup(txn->pool, name, (size_t) (version - name)) : name;
}

epp_result_t
epp_extension_refuse(epp_command_t *cmd, const xmlNode *element)
{
    const char *uri = epp_element_uri(element), *family = family_of(cmd->txn, uri);
    const epp_extension_t *const *row = epp_extensions;
    const epp_config_t *config = cmd->txn->config;
    const char *reason;

    while (*row != NULL && !epp_streq(family_of(cmd->txn, (*row)->uri), family)) {
        row++;
    }

    if (*row == NULL) {
        reason = "This extension is unknown here; the greeting lists those that are offered";
    } else if (config != NULL && !(*row)->offered(config)) {
        reason = "This extension is switched off in this registry";
    } else if (!epp_streq((*row)->uri, uri)) {
        reason =
            epp_format(cmd->txn->pool, "This version is not served; name %s at login, and use that",
                       (*row)->uri);
    } else if ((*row)->read == NULL) {
        reason = "No command takes this extension";
    } else {
        reason = "This extension was not named at login; log in again with its extURI";
    }

    return epp_refuse_element(cmd, EPP_UNIMPLEMENTED_EXTENSION, element, "%s", reason);
}

const xmlNode *
epp_extension_element(const epp_command_t *cmd, const epp_extension_t *extension)
{
    EPP_EACH (element, cmd->extension, NULL) {
        if (epp_streq(epp_element_uri(element), extension->uri)) {
            return element;
        }
    }

    return NULL;
}

bool
epp_extension_show(epp_txn_t *txn, const epp_extension_t *extension, const epp_object_t *object,
                   epp_xml_t *xml)
{
    if (extension->show == NULL || !extension->offered(txn->config)) {
        return false;
    }

    epp_xml_init(xml, txn->pool);
    extension->show(txn, object, xml);

    return xml->out.len > 0;
}

const epp_extension_t *
epp_extension_keeping_auth(const epp_config_t *config)
{
    for (const epp_extension_t *const *row = epp_extensions; *row != NULL; row++) {
        if ((*row)->keep_auth != NULL && (*row)->offered(config)) {
            return *row;
        }
    }

    return NULL;
}

static const epp_extension_t *
reader_of(const epp_config_t *config, const xmlNode *element)
{
    for (const epp_extension_t *const *row = epp_extensions; *row != NULL; row++) {
        if ((*row)->read != NULL && epp_streq((*row)->uri, epp_element_uri(element))
            && (*row)->offered(config)) {
            return *row;
        }
    }

    return NULL;
}

epp_result_t
epp_extensions_read(epp_command_t *cmd)
{
    EPP_EACH (element, cmd->extension, NULL) {
        const epp_extension_t *extension = reader_of(cmd->txn->config, element);

        if (extension == NULL) {
            return epp_extension_refuse(cmd, element);
        }

        for (const xmlNode *later = epp_sibling(element, NULL); later != NULL;
             later = epp_sibling(later, NULL)) {
            if (epp_streq(epp_element_uri(later), extension->uri)) {
                return epp_refuse_element(cmd, EPP_SYNTAX_ERROR, later,
                                          "A command takes each extension once");
            }
        }

        EPP_TRY(epp_element_bound(cmd->txn, element, 2));
        EPP_TRY(extension->read(cmd, element));
    }

    return EPP_OK;
}

epp_result_t
epp_extensions_answer(epp_command_t *cmd)
{
    for (size_t i = 0; epp_extensions[i] != NULL; i++) {
        const epp_extension_t *extension = epp_extensions[i];

        if ((cmd->session->services.extensions >> i & 1) == 0
            || !extension->offered(cmd->txn->config)) {
            continue;
        }

        if (extension->show != NULL && cmd->verb == EPP_INFO && cmd->object != NULL) {
            extension->show(cmd->txn, cmd->object, &cmd->extensions);
        }

        if (extension->answer != NULL) {
            EPP_TRY(extension->answer(cmd));
        }
    }

    return EPP_OK;
}

void
epp_extensions_report(epp_command_t *cmd)
{
    for (size_t i = 0; cmd->request != NULL && epp_extensions[i] != NULL; i++) {
        const epp_extension_t *extension = epp_extensions[i];

        if (extension->report != NULL && (cmd->session->services.extensions >> i & 1)
            && extension->offered(cmd->txn->config)) {
            extension->report(cmd);
        }
    }
}

epp_result_t
epp_extensions_release(epp_txn_t *txn, const epp_request_t *request, const char *name, bool *listed)
{
    for (const epp_extension_t *const *row = epp_extensions; *row != NULL; row++) {
        if ((*row)->release != NULL && (*row)->offered(txn->config)) {
            EPP_TRY((*row)->release(txn, request, name, listed));
        }
    }

    return EPP_OK;
}

epp_result_t
epp_extensions_admit(epp_txn_t *txn, const epp_request_t *request, const char *name,
                     epp_obstacle_t *obstacle)
{
    *obstacle = (epp_obstacle_t){0};

    for (const epp_extension_t *const *row = epp_extensions; *row != NULL; row++) {
        if ((*row)->admit != NULL && obstacle->code == 0 && (*row)->offered(txn->config)) {
            EPP_TRY((*row)->admit(txn, request, name, obstacle));
        }
    }

    return EPP_OK;
}

void
epp_extensions_want(epp_txn_t *txn, const char *name)
{
    for (const epp_extension_t *const *row = epp_extensions; *row != NULL; row++) {
        if ((*row)->want != NULL && (*row)->offered(txn->config)) {
            (*row)->want(txn, name);
        }
    }
}

void
epp_extensions_footprint(epp_footprint_t *footprint, const epp_object_t *object)
{
    for (const epp_extension_t *const *row = epp_extensions; *row != NULL; row++) {
        if ((*row)->footprint != NULL) {
            (*row)->footprint(footprint, object);
        }
    }
}

epp_result_t
epp_extensions_undo(epp_txn_t *txn, const epp_object_t *object, const epp_review_t *review)
{
    for (const epp_extension_t *const *row = epp_extensions; *row != NULL; row++) {
        EPP_TRY((*row)->undo != NULL ? (*row)->undo(txn, object, review) : EPP_OK);
    }

    return EPP_OK;
}

epp_result_t
epp_extensions_apply(epp_txn_t *txn, const epp_request_t *request, epp_object_t *object)
{
    for (const epp_extension_t *const *row = epp_extensions; *row != NULL; row++) {
        bool finishes = (*row)->finishes_held && txn->run.approved != NULL;

        if ((*row)->apply != NULL && (finishes || (*row)->offered(txn->config))) {
            EPP_TRY((*row)->apply(txn, request, object));
        }
    }

    return EPP_OK;
}

epp_result_t
epp_extensions_describe(epp_txn_t *txn, const epp_object_t *object, const epp_notice_t *notice,
                        epp_message_t *message)
{
    for (const epp_extension_t *const *row = epp_extensions; *row != NULL; row++) {
        if ((*row)->describe != NULL && (*row)->offered(txn->config)) {
            EPP_TRY((*row)->describe(txn, object, notice, message));
        }
    }

    return EPP_OK;
}

epp_result_t
epp_extensions_before_login(epp_command_t *cmd, epp_credentials_t *credentials)
{
    for (const epp_extension_t *const *row = epp_extensions; *row != NULL; row++) {
        if ((*row)->before_login != NULL && (*row)->offered(cmd->txn->config)) {
            EPP_TRY((*row)->before_login(cmd, credentials));
        }
    }

    return EPP_OK;
}

epp_result_t
epp_extensions_after_login(epp_command_t *cmd, const epp_credentials_t *credentials,
                           epp_result_t result)
{
    for (const epp_extension_t *const *row = epp_extensions; *row != NULL; row++) {
        if ((*row)->after_login != NULL && (*row)->offered(cmd->txn->config)) {
            EPP_TRY((*row)->after_login(cmd, credentials, result));
        }
    }

    return EPP_OK;
}

epp_delegation_t
epp_extensions_delegate(epp_txn_t *txn, const epp_object_t *object)
{
    epp_delegation_t delegation = {0};

    for (const epp_extension_t *const *row = epp_extensions; *row != NULL; row++) {
        if ((*row)->delegate != NULL && (*row)->offered(txn->config)) {
            (*row)->delegate(txn, object, &delegation);
        }
    }

    return delegation;
}

int64_t
epp_extensions_ttl(const epp_txn_t *txn, const epp_object_t *object, const char *type, int64_t ttl)
{
    for (const epp_extension_t *const *row = epp_extensions; *row != NULL; row++) {
        if ((*row)->ttl != NULL && (*row)->offered(txn->config)) {
            ttl = (*row)->ttl(txn, object, type, ttl);
        }
    }

    return ttl;
}
