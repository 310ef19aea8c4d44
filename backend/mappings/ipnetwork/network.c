/* The IP network as a kind of object. */

#include "mappings/ipnetwork/network.h"

#include "mappings/contact/contact.h"
#include "registry/object/status.h"
#include "registry/object/xml.h"

/* A network needs an organization, which is a contact. */
static bool
offered(const epp_config_t *config)
{
    return config->record->n_pools > 0 && epp_kind_offered(&epp_contact_kind, config);
}

static int64_t
reviewed(const epp_txn_t *txn, const epp_object_t *object)
{
    (void) object;

    return txn->config->policy.review_network;
}

static void
footprint(epp_footprint_t *footprint, const epp_object_t *object)
{
    const epp_network_t *network = object->network;

    epp_tree_mark(footprint, object);
    epp_footprint_link(footprint, &epp_contact_kind, network->holder);

    for (size_t i = 0; i < network->n_contacts; i++) {
        epp_footprint_link(footprint, &epp_contact_kind, network->contacts[i]->id);
    }
}

static const char *
caption(const epp_object_t *object)
{
    return object->network->range;
}

static const epp_transfer_rules_t transfer = {.needs_auth = false,
                                              .request = epp_network_request_transfer};

const epp_kind_t epp_network_kind = {
    .name = "network",
    .prefix = "ipnetwork",
    .uri = EPP_URI("ipnetwork-1.0"),
    .name_element = "roid",
    .letter = 'N',
    .body = offsetof(epp_object_t, network),
    .body_type = EPP_TYPE(network),
    .statuses = EPP_SERVER_DELETE_PROHIBITED | EPP_SERVER_HOLD | EPP_SERVER_RENEW_PROHIBITED
                | EPP_SERVER_TRANSFER_PROHIBITED | EPP_SERVER_UPDATE_PROHIBITED,
    .offered = offered,
    .wire =
        {
            [EPP_CHECK] = {epp_read_check, epp_network_answer_check},
            [EPP_INFO] = {epp_network_read_info, epp_network_answer_info},
            [EPP_CREATE] = {epp_network_read_create, epp_network_answer_create},
            [EPP_UPDATE] = {epp_network_read_update, NULL},
            [EPP_RENEW] = {epp_network_read_renew, epp_answer_renew},
            [EPP_DELETE] = {epp_read_name, NULL},
            [EPP_TRANSFER] = {epp_read_name, epp_answer_transfer},
        },
    .rules =
        {
            [EPP_CREATE] = epp_network_create,
            [EPP_UPDATE] = epp_network_update,
            [EPP_RENEW] = epp_network_renew,
            [EPP_DELETE] = epp_network_delete,
        },
    .transfer = &transfer,
    .reviewed = reviewed,
    .confirm = epp_network_confirm,
    .footprint = footprint,
    .verify = epp_network_verify,
    .render_info = epp_network_render_info,
    .render_decided = epp_network_render_decided,
    .caption = caption,
};
