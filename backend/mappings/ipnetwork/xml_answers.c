/* The responses about networks (section 3 of the draft). */

#include <inttypes.h>

#include "mappings/contact/contact.h"
#include "mappings/ipnetwork/network.h"

#define MAX_CHILDREN 1000 /* that an info lists */

static void
open_data(epp_xml_t *xml, const char *name)
{
    epp_xml_open_in(xml, epp_network_kind.prefix, epp_network_kind.uri, name);
}

/* "flag" is one more attribute, or NULL. */
static void
render_flagged_range(const epp_range_t *range, const char *flag, const char *value, epp_xml_t *xml)
{
    epp_xml_open(xml, "ipRange");
    epp_xml_attribute(xml, "version", epp_range_version(range));

    if (flag != NULL) {
        epp_xml_attribute(xml, flag, value);
    }

    epp_xml_leaf(xml, "startAddress", epp_ip_format(xml->out.arena, &range->first));
    epp_xml_leaf(xml, "endAddress", epp_ip_format(xml->out.arena, &range->last));
    epp_xml_close(xml);
}

static void
render_range(const char *stored, epp_xml_t *xml)
{
    epp_range_t range = epp_range_of(stored);

    render_flagged_range(&range, NULL, NULL, xml);
}

static epp_result_t
check_one(epp_command_t *cmd, const xmlNode *element)
{
    epp_txn_t *txn = cmd->txn;
    epp_xml_t *xml = &cmd->data;
    epp_range_t range;
    const char *reason;

    EPP_TRY(epp_network_read_range(txn, element, &range));

    if (*cmd->request->name == '\0') {
        cmd->request->name = epp_range_format(txn->pool, &range); /* for the log */
    }

    EPP_TRY(epp_network_availability(txn, &range, &reason));
    epp_xml_open(xml, "cd");
    render_flagged_range(&range, "avail", reason == NULL ? "1" : "0", xml);
    epp_xml_optional(xml, "reason", reason == NULL ? "" : reason);
    epp_xml_close(xml);

    return EPP_OK;
}

epp_result_t
epp_network_answer_check(epp_command_t *cmd)
{
    epp_result_t result = EPP_OK;

    open_data(&cmd->data, "chkData");

    EPP_EACH (element, cmd->element, NULL) {
        EPP_GATHER(result, check_one(cmd, element));
    }

    epp_xml_close(&cmd->data);

    return result;
}

epp_result_t
epp_network_answer_create(epp_command_t *cmd)
{
    epp_xml_t *xml = &cmd->data;

    open_data(xml, "creData");
    render_range(cmd->object->network->range, xml);
    epp_xml_leaf(xml, "roid", cmd->object->name);
    epp_xml_time(xml, "crDate", cmd->object->created_at);
    epp_xml_time(xml, "exDate", cmd->object->expires_at);
    epp_xml_close(xml);

    return EPP_OK;
}

void
epp_network_render_decided(const epp_object_t *object, const char *result, epp_xml_t *xml)
{
    epp_range_t range = epp_range_of(object->network->range);

    render_flagged_range(&range, "paResult", result, xml);
}

/* The schema wants a contact, though a create needs none. Of brorg's types, it knows only admin. */
static void
render_contacts_of(const epp_organization_t *organization, epp_xml_t *xml)
{
    for (size_t i = 0; i < organization->n_contacts; i++) {
        const epp_contact_link_t *link = organization->contacts[i];

        epp_xml_leaf_with(xml, "contact", "type", epp_streq(link->role, "admin") ? link->role : "",
                          link->id);
    }
}

static void
render_dns(const epp_network_t *network, epp_xml_t *xml)
{
    for (size_t i = 0; i < network->n_delegations; i++) {
        const epp_reverse_delegation_t *delegation = network->delegations[i];

        epp_xml_open(xml, "reverseDNS");
        render_range(delegation->range, xml);

        for (size_t j = 0; j < delegation->n_hosts; j++) {
            epp_xml_leaf(xml, "hostName", delegation->hosts[j]);
        }

        epp_xml_close(xml);
    }

    for (size_t i = 0; i < network->n_ds; i++) {
        const epp_reverse_ds_t *ds = network->ds[i];

        epp_xml_open(xml, "dsData");
        render_range(ds->range, xml);
        epp_ds_render(epp_ds_of_network(ds), xml);
        epp_xml_close(xml);
    }
}

static void
render_relative(const epp_node_t *node, const char *name, epp_xml_t *xml)
{
    epp_xml_open(xml, name);
    render_flagged_range(&node->range, NULL, NULL, xml);
    epp_xml_leaf(xml, "roid", node->roid);
    epp_xml_close(xml);
}

/* What an info shows of a network beside its record. */
typedef struct {
    epp_node_t parent;
    epp_nodes_t children;
    epp_object_t *holder; /* only if it has no contacts of its own */
} relatives_t;

static epp_result_t
find_relatives(epp_txn_t *txn, const epp_network_t *network, relatives_t *relatives)
{
    epp_range_t range = epp_range_of(network->range);
    epp_result_t result = EPP_OK;

    *relatives = (relatives_t){0};

    if (network->depth > 0) {
        EPP_GATHER(result, epp_tree_meet(txn, &range, network->depth - 1, &relatives->parent));
    }

    if (network->n_contacts == 0) {
        EPP_GATHER(result,
                   epp_object_get(txn, &epp_contact_kind, network->holder, &relatives->holder));
    }

    EPP_TRY(epp_tree_list(txn, &range, network->depth + 1, MAX_CHILDREN, &relatives->children));
    EPP_TRY(result);

    if (network->n_contacts == 0
        && (relatives->holder == NULL || relatives->holder->contact->organization == NULL)) {
        return epp_fault(txn, "the organization of the network %s is missing", network->range);
    }

    return EPP_OK;
}

static epp_result_t
render_network(epp_txn_t *txn, const epp_object_t *object, epp_xml_t *xml)
{
    const epp_network_t *network = object->network;
    relatives_t relatives;

    EPP_TRY(find_relatives(txn, network, &relatives));

    epp_xml_open(xml, "ipRangeInfo");
    epp_xml_leaf(xml, "roid", object->name);
    epp_xml_leaf(xml, "allocType", network->type);
    epp_xml_leaf(xml, "organization", network->organization);

    for (size_t i = 0; i < network->n_contacts; i++) {
        epp_xml_leaf_with(xml, "contact", "type", network->contacts[i]->role,
                          network->contacts[i]->id);
    }

    if (relatives.holder != NULL) {
        render_contacts_of(relatives.holder->contact->organization, xml);
    }

    if (network->asn != 0) {
        epp_xml_number(xml, "asn", network->asn);
    }

    render_dns(network, xml);

    if (relatives.parent.roid != NULL) {
        render_relative(&relatives.parent, "parentNetwork", xml);
    }

    for (size_t i = 0; i < relatives.children.n; i++) {
        render_relative(&relatives.children.nodes[i], "childNetwork", xml);
    }

    epp_xml_leaf(xml, "clID", object->sponsor);
    epp_xml_optional(xml, "crID", object->creator);
    epp_xml_time(xml, "crDate", object->created_at);
    epp_xml_time(xml, "exDate", object->expires_at);
    epp_xml_optional(xml, "upID", object->updater);
    epp_xml_time(xml, "upDate", object->updated_at);
    epp_xml_time(xml, "trDate", object->transferred_at);
    epp_xml_close(xml);

    return EPP_OK;
}

/* The mapping has no authInfo, so everyone sees all. */
epp_result_t
epp_network_render_info(epp_txn_t *txn, const epp_object_t *object, const epp_sight_t *sight,
                        epp_xml_t *xml)
{
    (void) sight;

    open_data(xml, "infData");
    render_range(object->network->range, xml);
    EPP_TRY(render_network(txn, object, xml));
    epp_xml_close(xml);

    return EPP_OK;
}

/* The mapping cannot say that a list was cut short, so the result does. */
static epp_result_t
note_unlisted(epp_command_t *cmd, const epp_node_t *node, unsigned depth)
{
    epp_xml_t *xml = &cmd->values;
    int64_t children;

    EPP_TRY(epp_tree_count(cmd->txn, &node->range, depth + 1, &children));

    if (children > MAX_CHILDREN) {
        epp_xml_open(xml, "extValue");
        epp_xml_open(xml, "value");
        open_data(xml, "roid");
        epp_xml_text(xml, node->roid);
        epp_xml_close(xml);
        epp_xml_close(xml);
        epp_xml_leaf(xml, "reason",
                     epp_format(cmd->txn->pool,
                                "Only the first %d of its %" PRId64 " children are listed",
                                MAX_CHILDREN, children));
        epp_xml_close(xml);
    }

    return EPP_OK;
}

static epp_result_t
show_node(epp_command_t *cmd, const epp_node_t *node)
{
    EPP_TRY(epp_network_at(cmd->txn, node, &cmd->object));

    return render_network(cmd->txn, cmd->object, &cmd->data);
}

epp_result_t
epp_network_answer_info(epp_command_t *cmd)
{
    const char *stored = cmd->request->add->network->range;
    const char *roid = epp_token(cmd->txn, epp_child(cmd->element, "roid"));
    epp_range_t range = epp_range_of(stored);
    epp_result_t result = EPP_OK;
    epp_place_t place;
    bool found = false;

    EPP_TRY(epp_tree_locate(cmd->txn, &range, &place));
    open_data(&cmd->data, "infData");
    render_range(stored, &cmd->data);

    for (unsigned depth = place.same; depth < place.depth; depth++) {
        const epp_node_t *node = &place.around[depth];

        if (*roid == '\0' || epp_streq(roid, node->roid)) {
            EPP_GATHER(result, show_node(cmd, node));
            EPP_GATHER(result, note_unlisted(cmd, node, depth));
            found = true;
        }
    }

    epp_xml_close(&cmd->data);

    if (!found) {
        return epp_refuse(cmd->txn, EPP_OBJECT_MISSING, "ipRange", stored,
                          "No network%s%s has exactly this range", *roid != '\0' ? " " : "", roid);
    }

    return result;
}
