/* Contacts on the wire (RFC 5733 section 3). */

#include "core/text.h"
#include "mappings/contact/contact.h"
#include "protocol/dcp.h"
#include "registry/object/xml.h"

static epp_address_t *
read_address(epp_txn_t *txn, const xmlNode *element)
{
    epp_address_t *address = epp_new(txn, address);

    EPP_EACH (street, element, "street") {
        if (*epp_string(txn, street) != '\0') {
            EPP_PUSH(txn->pool, address, street, epp_string(txn, street));
        }
    }

    address->city = epp_string(txn, epp_child(element, "city"));
    address->sp = epp_string(txn, epp_child(element, "sp"));
    address->pc = epp_token(txn, epp_child(element, "pc"));
    address->cc = epp_text_upper(txn->pool, epp_token(txn, epp_child(element, "cc")));

    return address;
}

static epp_postal_t *
read_postal(epp_txn_t *txn, const xmlNode *element)
{
    epp_postal_t *postal = epp_new(txn, postal);
    const xmlNode *org = epp_child(element, "org"), *address = epp_child(element, "addr");

    postal->type = epp_attribute(txn, element, "type");
    postal->name = epp_string(txn, epp_child(element, "name"));
    postal->org = epp_string(txn, org);
    postal->clear_org = org != NULL && *postal->org == '\0';
    postal->address = address != NULL ? read_address(txn, address) : NULL;

    return postal;
}

static epp_phone_t *
read_phone(epp_txn_t *txn, const xmlNode *element)
{
    if (element == NULL) {
        return NULL;
    }

    epp_phone_t *phone = epp_new(txn, phone);

    phone->number = epp_token(txn, element);
    phone->extension = epp_attribute(txn, element, "x");

    return phone;
}

/* 2.9 */
static Epp__Disclose *
read_disclose(epp_txn_t *txn, const xmlNode *element)
{
    Epp__Disclose *disclose = epp_new(txn, disclose);

    disclose->flag = epp_is_true(epp_attribute(txn, element, "flag"));

    EPP_EACH (child, element, NULL) {
        const char *field = epp_element_name(child);

        /* The other fields may have any attribute at all. */
        if (epp_word_index("name|org|addr", field, strlen(field)) >= 0) {
            field = epp_format(txn->pool, "%s:%s", field, epp_attribute(txn, child, "type"));
        }

        if (epp_text_find(disclose->fields, disclose->n_fields, field) < 0) {
            EPP_PUSH(txn->pool, disclose, fields, field);
        }
    }

    return disclose;
}

void
epp_contact_read_details(epp_txn_t *txn, const xmlNode *parent, epp_contact_t *contact)
{
    const xmlNode *disclose = epp_child(parent, "disclose");

    EPP_EACH (element, parent, "postalInfo") {
        if (epp_child(element, NULL) != NULL) {
            EPP_PUSH(txn->pool, contact, postal, read_postal(txn, element));
        }
    }

    contact->voice = read_phone(txn, epp_child(parent, "voice"));
    contact->fax = read_phone(txn, epp_child(parent, "fax"));
    contact->email = epp_token(txn, epp_child(parent, "email"));
    contact->disclose = disclose != NULL ? read_disclose(txn, disclose) : NULL;
}

/* What <create> and <chg> have in common. */
static epp_result_t
read_values(epp_command_t *cmd, const xmlNode *parent)
{
    epp_contact_t *contact = cmd->request->add->contact;

    EPP_TRY(epp_read_name(cmd));
    epp_contact_read_details(cmd->txn, parent, contact);

    if (contact->disclose != NULL && contact->disclose->flag && contact->disclose->n_fields > 0
        && !epp_dcp_discloses(&cmd->session->server->dcp)) {
        return epp_refuse_element(
            cmd, EPP_DATA_POLICY_VIOLATION, epp_child(parent, "disclose"),
            "The data collection policy in the greeting allows no disclosure to third parties");
    }

    return epp_read_new_auth(cmd, parent);
}

epp_result_t
epp_contact_read_create(epp_command_t *cmd)
{
    return read_values(cmd, cmd->element);
}

epp_result_t
epp_contact_read_update(epp_command_t *cmd)
{
    epp_read_statuses(cmd->txn, epp_child(cmd->element, "add"), cmd->request->add);
    epp_read_statuses(cmd->txn, epp_child(cmd->element, "rem"), cmd->request->remove);

    return read_values(cmd, epp_child(cmd->element, "chg"));
}

epp_contact_link_t *
epp_contact_link_read(epp_txn_t *txn, const xmlNode *element)
{
    epp_contact_link_t *link = epp_new(txn, contact_link);

    link->role = epp_attribute(txn, element, "type");
    link->id = epp_token(txn, element);

    return link;
}

static void
render_postal(const epp_postal_t *postal, epp_xml_t *xml)
{
    const epp_address_t *address = postal->address;

    epp_xml_open(xml, "postalInfo");
    epp_xml_children_in(xml, epp_contact_kind.name);
    epp_xml_attribute(xml, "type", postal->type);
    epp_xml_leaf(xml, "name", postal->name);
    epp_xml_optional(xml, "org", postal->org);
    epp_xml_open(xml, "addr");

    for (size_t i = 0; i < address->n_street; i++) {
        epp_xml_leaf(xml, "street", address->street[i]);
    }

    epp_xml_leaf(xml, "city", address->city);
    epp_xml_optional(xml, "sp", address->sp);
    epp_xml_optional(xml, "pc", address->pc);
    epp_xml_leaf(xml, "cc", address->cc);
    epp_xml_close(xml);
    epp_xml_close(xml);
}

static void
render_phone(const epp_phone_t *phone, const char *name, epp_xml_t *xml)
{
    if (phone != NULL) {
        epp_xml_leaf_with(xml, name, "x", phone->extension, phone->number);
    }
}

void
epp_contact_render_details(const epp_contact_t *contact, epp_xml_t *xml)
{
    for (size_t i = 0; i < contact->n_postal; i++) {
        render_postal(contact->postal[i], xml);
    }

    render_phone(contact->voice, "voice", xml);
    render_phone(contact->fax, "fax", xml);
    epp_xml_leaf(xml, "email", contact->email);
}

void
epp_disclose_render(epp_txn_t *txn, const Epp__Disclose *disclose, epp_xml_t *xml)
{
    epp_xml_open(xml, "disclose");
    epp_xml_children_in(xml, epp_contact_kind.name);
    epp_xml_attribute(xml, "flag", disclose->flag ? "1" : "0");

    for (size_t i = 0; i < disclose->n_fields; i++) {
        const char *field = disclose->fields[i];
        size_t len = strcspn(field, ":");

        epp_xml_leaf_with(xml, epp_memdup(txn->pool, field, len), "type",
                          field + len + (field[len] == ':'), "");
    }

    epp_xml_close(xml);
}

epp_result_t
epp_contact_render_info(epp_txn_t *txn, const epp_object_t *object, const epp_sight_t *sight,
                        epp_xml_t *xml)
{
    const epp_contact_t *contact = object->contact;

    EPP_TRY(epp_render_info_head(txn, object, sight, xml));
    epp_contact_render_details(contact, xml);
    EPP_TRY(epp_render_info_history(txn, object, sight, xml));

    if (contact->disclose != NULL) {
        epp_disclose_render(txn, contact->disclose, xml);
    }

    epp_xml_close(xml);

    return EPP_OK;
}

/* A registrar that has gained a domain must be able to tell whose it is. */
epp_result_t
epp_contact_answer_info(epp_command_t *cmd)
{
    epp_txn_t *txn = cmd->txn;
    epp_items_t users = {0};

    EPP_TRY(epp_open_for_info(cmd));
    EPP_TRY(cmd->authorized ? EPP_OK : epp_object_users(txn, cmd->object, &users));

    for (size_t i = 0; i < users.n; i++) {
        cmd->authorized |= epp_streq(users.items[i].data, txn->client->id);
    }

    if (!cmd->authorized) {
        return epp_refuse(txn, EPP_AUTHORIZATION_ERROR, NULL, NULL,
                          "Another registrar sponsors this contact; send its authInfo");
    }

    bool is_sponsor = epp_is_sponsor(txn, cmd->object);
    const epp_sight_t sight = {.details = true, .auth_info = is_sponsor, .reasons = is_sponsor};

    return epp_contact_render_info(txn, cmd->object, &sight, &cmd->data);
}
