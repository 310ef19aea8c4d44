/* Hosts on the wire (RFC 5732 section 3). */

#include "core/address.h"
#include "core/text.h"
#include "mappings/host/host.h"
#include "registry/object/xml.h"

epp_result_t
epp_addresses_read(epp_txn_t *txn, const xmlNode *parent, const char *name, const char ***addresses,
                   size_t *n)
{
    EPP_EACH (element, parent, name) {
        const char *text = epp_token(txn, element);
        bool v6 = epp_streq(epp_attribute(txn, element, "ip"), "v6");
        epp_ip_t ip;

        if (!epp_ip_parse(text, &ip) || v6 != (ip.size == 16)) {
            return epp_refuse(txn, EPP_VALUE_SYNTAX_ERROR, name, text, "%s",
                              v6 ? "This is not an IPv6 address"
                                 : "This is not an IPv4 address; an IPv6 address needs ip=\"v6\"");
        }

        *addresses = epp_list_grow(txn->pool, *addresses, *n, sizeof(**addresses));
        (*addresses)[(*n)++] = epp_ip_format(txn->pool, &ip);
    }

    return EPP_OK;
}

void
epp_addresses_render(epp_xml_t *xml, const char *name, const char *const *addresses, size_t n)
{
    for (size_t i = 0; i < n; i++) {
        epp_xml_leaf_with(xml, name, "ip", strchr(addresses[i], ':') != NULL ? "v6" : "v4",
                          addresses[i]);
    }
}

static epp_result_t
read_lists(epp_txn_t *txn, const xmlNode *parent, epp_object_t *into)
{
    epp_read_statuses(txn, parent, into);

    return epp_addresses_read(txn, parent, "addr", &into->host->addresses,
                              &into->host->n_addresses);
}

epp_result_t
epp_host_read_create(epp_command_t *cmd)
{
    EPP_TRY(epp_read_name(cmd));

    return read_lists(cmd->txn, cmd->element, cmd->request->add);
}

epp_result_t
epp_host_read_update(epp_command_t *cmd)
{
    epp_txn_t *txn = cmd->txn;
    const xmlNode *name = epp_child(epp_child(cmd->element, "chg"), "name");

    if (name != NULL) {
        cmd->request->new_name =
            epp_text_new(txn->pool, epp_text_lower(txn->pool, epp_token(txn, name)));
    }

    EPP_TRY(epp_read_name(cmd));
    EPP_TRY(read_lists(txn, epp_child(cmd->element, "add"), cmd->request->add));

    return read_lists(txn, epp_child(cmd->element, "rem"), cmd->request->remove);
}

epp_result_t
epp_host_render_info(epp_txn_t *txn, const epp_object_t *object, const epp_sight_t *sight,
                     epp_xml_t *xml)
{
    EPP_TRY(epp_render_info_head(txn, object, sight, xml));
    epp_addresses_render(xml, "addr", object->host->addresses, object->host->n_addresses);
    EPP_TRY(epp_render_info_history(txn, object, sight, xml));
    epp_xml_close(xml);

    return EPP_OK;
}

/* Any registrar may use any host, so each may see all of it but the operator's reasons. */
epp_result_t
epp_host_answer_info(epp_command_t *cmd)
{
    EPP_TRY(epp_open_for_info(cmd));

    const epp_sight_t sight = {.details = true, .reasons = cmd->authorized};

    return epp_host_render_info(cmd->txn, cmd->object, &sight, &cmd->data);
}
