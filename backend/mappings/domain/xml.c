/* Domains on the wire (RFC 5731 section 3). */

#include "core/calendar.h"
#include "core/text.h"
#include "mappings/contact/contact.h"
#include "mappings/domain/domain.h"
#include "mappings/host/host.h"
#include "registry/object/auth_info.h"
#include "registry/object/footprint.h"
#include "registry/object/xml.h"
#include "store/memo.h"

static epp_result_t
read_servers(epp_txn_t *txn, const xmlNode *ns, epp_domain_t *domain)
{
    EPP_EACH (element, ns, NULL) {
        epp_name_server_t *server = epp_new(txn, name_server);
        const xmlNode *name = epp_child(element, "hostName");

        if (name == NULL) {
            server->host = epp_text_lower(txn->pool, epp_token(txn, element));
        } else {
            server->name = epp_text_lower(txn->pool, epp_token(txn, name));
        }

        EPP_TRY(
            epp_addresses_read(txn, element, "hostAddr", &server->addresses, &server->n_addresses));
        EPP_PUSH(txn->pool, domain, servers, server);
    }

    return EPP_OK;
}

/* The lists that <create>, <add> and <rem> have in common. */
epp_result_t
epp_domain_read_lists(epp_txn_t *txn, const xmlNode *parent, epp_object_t *into)
{
    epp_read_statuses(txn, parent, into);

    EPP_EACH (element, parent, "contact") {
        EPP_PUSH(txn->pool, into->domain, contacts, epp_contact_link_read(txn, element));
    }

    return read_servers(txn, epp_child(parent, "ns"), into->domain);
}

/* What <create> and <chg> have in common. */
static epp_result_t
read_values(epp_command_t *cmd, const xmlNode *parent)
{
    const xmlNode *registrant = epp_child(parent, "registrant");

    if (registrant != NULL) {
        cmd->request->registrant = epp_text_new(cmd->txn->pool, epp_token(cmd->txn, registrant));
    }

    return epp_read_new_auth(cmd, parent);
}

epp_result_t
epp_domain_read_create(epp_command_t *cmd)
{
    cmd->request->months = epp_read_period(cmd->txn, cmd->element);
    EPP_TRY(epp_read_name(cmd));
    EPP_TRY(epp_domain_read_lists(cmd->txn, cmd->element, cmd->request->add));

    return read_values(cmd, cmd->element);
}

epp_result_t
epp_domain_read_update(epp_command_t *cmd)
{
    EPP_TRY(epp_read_name(cmd));
    EPP_TRY(epp_domain_read_lists(cmd->txn, epp_child(cmd->element, "add"), cmd->request->add));
    EPP_TRY(epp_domain_read_lists(cmd->txn, epp_child(cmd->element, "rem"), cmd->request->remove));

    return read_values(cmd, epp_child(cmd->element, "chg"));
}

epp_result_t
epp_domain_read_renew(epp_command_t *cmd)
{
    const xmlNode *date = epp_child(cmd->element, "curExpDate");

    cmd->request->months = epp_read_period(cmd->txn, cmd->element);

    if (!epp_time_parse(epp_token(cmd->txn, date), &cmd->request->current_expires_at)) {
        return epp_refuse_element(cmd, EPP_VALUE_RANGE_ERROR, date,
                                  "A date has a year of four digits");
    }

    return epp_read_name(cmd);
}

epp_result_t
epp_domain_read_transfer(epp_command_t *cmd)
{
    cmd->request->months = epp_read_period(cmd->txn, cmd->element);

    return epp_read_name_and_proof(cmd);
}

void
epp_domain_render_contacts(const epp_domain_t *domain, epp_xml_t *xml)
{
    for (size_t i = 0; i < domain->n_contacts; i++) {
        if (epp_streq(domain->contacts[i]->role, EPP_REGISTRANT)) {
            epp_xml_leaf(xml, "registrant", domain->contacts[i]->id);
        }
    }

    for (size_t i = 0; i < domain->n_contacts; i++) {
        if (!epp_streq(domain->contacts[i]->role, EPP_REGISTRANT)) {
            epp_xml_leaf_with(xml, "contact", "type", domain->contacts[i]->role,
                              domain->contacts[i]->id);
        }
    }
}

void
epp_domain_render_servers(const epp_domain_t *domain, const char **names, epp_xml_t *xml)
{
    epp_xml_open(xml, "ns");
    epp_xml_children_in(xml, epp_domain_kind.name);

    for (size_t i = 0; i < domain->n_servers; i++) {
        const epp_name_server_t *server = domain->servers[i];

        if (*server->host != '\0') {
            epp_xml_leaf(xml, "hostObj", names[i]);
            continue;
        }

        epp_xml_open(xml, "hostAttr");
        epp_xml_leaf(xml, "hostName", names[i]);
        epp_addresses_render(xml, "hostAddr", server->addresses, server->n_addresses);
        epp_xml_close(xml);
    }

    epp_xml_close(xml);
}

epp_result_t
epp_domain_render_info(epp_txn_t *txn, const epp_object_t *object, const epp_sight_t *sight,
                       epp_xml_t *xml)
{
    const char **servers = NULL;
    epp_names_t *hosts = NULL;

    if (sight->delegated_hosts && object->domain->n_servers > 0) {
        EPP_TRY(epp_domain_server_names(txn, object->domain, &servers));
    }

    if (sight->subordinate_hosts) {
        EPP_TRY(epp_names_get(txn, EPP_KEY_SUBORDINATES, object->name, &hosts));
    }

    EPP_TRY(epp_render_info_head(txn, object, sight, xml));

    if (sight->details) {
        epp_domain_render_contacts(object->domain, xml);
    }

    if (servers != NULL) {
        epp_domain_render_servers(object->domain, servers, xml);
    }

    for (size_t i = 0; hosts != NULL && i < hosts->n_names; i++) {
        epp_xml_leaf(xml, "host", hosts->names[i]);
    }

    EPP_TRY(epp_render_info_history(txn, object, sight, xml));
    epp_xml_close(xml);

    return EPP_OK;
}

epp_result_t
epp_domain_answer_info(epp_command_t *cmd)
{
    const char *hosts = epp_attribute(cmd->txn, epp_child(cmd->element, "name"), "hosts");
    bool all = *hosts == '\0' || epp_streq(hosts, "all");

    epp_txn_want(cmd->txn, epp_key(cmd->txn, EPP_KEY_SUBORDINATES, cmd->request->name));
    epp_memo_want(cmd->txn);
    EPP_TRY(epp_open_for_info(cmd));

    bool is_sponsor = epp_is_sponsor(cmd->txn, cmd->object);
    bool by_contact = !is_sponsor && epp_auth_is_by_proxy(cmd->txn, cmd->request, cmd->object);
    const epp_sight_t sight = {
        .details = cmd->authorized,
        .auth_info = cmd->authorized && !by_contact,
        .reasons = is_sponsor,
        .delegated_hosts = all || epp_streq(hosts, "del"),
        .subordinate_hosts = cmd->authorized && (all || epp_streq(hosts, "sub")),
    };

    return epp_domain_render_info(cmd->txn, cmd->object, &sight, &cmd->data);
}
