/* Organizations on the wire. */

#include "extensions/brorg/brorg.h"

#include "core/calendar.h"
#include "core/text.h"
#include "mappings/contact/contact.h"
#include "mappings/ipnetwork/network.h"
#include "registry/object/xml.h"

#define YEAR_10000 INT64_C(253402300800)

static bool
offered(const epp_config_t *config)
{
    return epp_kind_offered(&epp_network_kind, config);
}

static epp_organization_t *
read_contacts(epp_txn_t *txn, const xmlNode *parent)
{
    epp_organization_t *organization = epp_new(txn, organization);

    EPP_EACH (element, parent, "contact") {
        EPP_PUSH(txn->pool, organization, contacts, epp_contact_link_read(txn, element));
    }

    epp_contact_links_want(txn, organization->contacts, organization->n_contacts);

    return organization;
}

/* A <create> holds itself what an <update> has in <add> and <chg>. */
static epp_result_t
read_changes(epp_command_t *cmd, const xmlNode *add, const xmlNode *rem, const xmlNode *chg)
{
    epp_txn_t *txn = cmd->txn;
    epp_organization_t *added = read_contacts(txn, add), *removed = read_contacts(txn, rem);
    const xmlNode *expiry = epp_child(chg, "exDate"), *suspended = epp_child(chg, "suspended");

    if (expiry != NULL
        && (!epp_time_parse(epp_token(txn, expiry), &added->expires_at) || added->expires_at <= 0
            || added->expires_at >= YEAR_10000)) {
        return epp_refuse_element(cmd, EPP_VALUE_RANGE_ERROR, expiry,
                                  "Give a time in the years 1970 to 9999");
    }

    added->responsible = epp_string(txn, epp_child(chg, "responsible"));
    added->suspended = epp_is_true(epp_token(txn, suspended));
    removed->suspended = suspended != NULL && !added->suspended;

    if (added->n_contacts + removed->n_contacts > 0 || epp_child(chg, NULL) != NULL) {
        cmd->request->add->contact->organization = added;
        cmd->request->remove->contact->organization = removed;
    }

    return EPP_OK;
}

static epp_result_t
read_element(epp_command_t *cmd, const xmlNode *element)
{
    EPP_TRY(epp_extension_expect(cmd, element, cmd->name, &epp_contact_kind, cmd->verb));
    cmd->request->organization = epp_token(cmd->txn, epp_child(element, "organization"));

    if (cmd->verb == EPP_CREATE) {
        return read_changes(cmd, element, NULL, element);
    }

    if (cmd->verb == EPP_UPDATE) {
        return read_changes(cmd, epp_child(element, "add"), epp_child(element, "rem"),
                            epp_child(element, "chg"));
    }

    return EPP_OK;
}

/* Why the contact could not be created with the organizations that <brorg:check> gives it. */
static epp_result_t
find_obstacle(epp_txn_t *txn, const char *id, const xmlNode *check, const char **reason)
{
    epp_result_t result = EPP_OK;
    epp_object_t *contact = NULL;

    EPP_EACH (pair, check, "cd") {
        const char *taken = NULL;

        if (epp_streq(id, epp_token(txn, epp_child(pair, "id")))) {
            EPP_GATHER(result, epp_organization_contact(
                                   txn, epp_token(txn, epp_child(pair, "organization")), &taken));
        }

        *reason = taken != NULL ? "Organization in use" : *reason;
    }

    EPP_TRY(epp_object_find(txn, &epp_contact_kind, id, &contact));
    *reason = contact != NULL ? "In use" : *reason;

    return result;
}

/*
 * <brorg:chkData> holds only Brazil's tickets, so the answer is in the contacts' own, written anew.
 */
static epp_result_t
answer_check(epp_command_t *cmd, const xmlNode *check)
{
    epp_txn_t *txn = cmd->txn;
    epp_names_t *ids = epp_new(txn, names);
    epp_result_t result = EPP_OK;

    EPP_EACH (element, cmd->element, "id") {
        EPP_PUSH(txn->pool, ids, names, epp_token(txn, element));
    }

    EPP_EACH (pair, check, "cd") {
        const char *id = epp_token(txn, epp_child(pair, "id"));

        if (epp_text_find(ids->names, ids->n_names, id) < 0) {
            EPP_PUSH(txn->pool, ids, names, id);
        }
    }

    epp_xml_init(&cmd->data, txn->pool);
    epp_xml_open_in(&cmd->data, epp_contact_kind.name, epp_contact_kind.uri, "chkData");

    for (size_t i = 0; i < ids->n_names; i++) {
        const char *reason = NULL;

        EPP_GATHER(result, find_obstacle(txn, ids->names[i], check, &reason));
        epp_render_availability(&epp_contact_kind, ids->names[i], reason, &cmd->data);
    }

    epp_xml_close(&cmd->data);

    return result;
}

static void
open_data(const epp_organization_t *organization, const char *name, epp_xml_t *xml)
{
    epp_xml_open_in(xml, epp_brorg_extension.prefix, epp_brorg_extension.uri, name);
    epp_xml_leaf(xml, "organization", organization->id);
}

static void
show(epp_txn_t *txn, const epp_object_t *object, epp_xml_t *xml)
{
    const epp_organization_t *organization =
        object->contact != NULL ? object->contact->organization : NULL;

    (void) txn;

    if (organization == NULL) {
        return;
    }

    open_data(organization, "infData", xml);

    for (size_t i = 0; i < organization->n_contacts; i++) {
        epp_xml_leaf_with(xml, "contact", "type", organization->contacts[i]->role,
                          organization->contacts[i]->id);
    }

    epp_xml_optional(xml, "responsible", organization->responsible);
    epp_xml_time(xml, "exDate", organization->expires_at);
    epp_xml_optional(xml, "suspended", organization->suspended ? "true" : "");
    epp_xml_close(xml);
}

static epp_result_t
answer(epp_command_t *cmd)
{
    const xmlNode *element = epp_extension_element(cmd, &epp_brorg_extension);

    if (element == NULL) {
        return EPP_OK;
    }

    if (cmd->verb == EPP_CHECK) {
        return answer_check(cmd, element);
    }

    if (cmd->verb == EPP_CREATE) {
        open_data(cmd->object->contact->organization, "creData", &cmd->extensions);
        epp_xml_close(&cmd->extensions);
    }

    return epp_brorg_require_match(cmd->txn, cmd->request, cmd->object);
}

const epp_extension_t epp_brorg_extension = {
    .prefix = "brorg",
    .uri = EPP_URI("brorg-1.0"),
    .offered = offered,
    .read = read_element,
    .answer = answer,
    .show = show,
    .apply = epp_brorg_apply,
    .finishes_held = true,
};
