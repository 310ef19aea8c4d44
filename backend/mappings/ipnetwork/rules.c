/* The transforms of a network (section 3.2 of the draft). A create is an update of nothing. */

#include "core/calendar.h"
#include "mappings/contact/contact.h"
#include "mappings/ipnetwork/network.h"

static epp_result_t
require_childless(epp_txn_t *txn, const epp_network_t *network, const char *element)
{
    epp_range_t range = epp_range_of(network->range);
    epp_nodes_t children;

    EPP_TRY(epp_tree_list(txn, &range, network->depth + 1, 1, &children));

    if (children.n > 0) {
        return epp_refuse(txn, EPP_ASSOCIATION_PROHIBITS, element, NULL,
                          "The network has children, such as %s; delete them first",
                          children.nodes[0].roid);
    }

    return EPP_OK;
}

static epp_result_t
change_organization(epp_txn_t *txn, const char *id, epp_network_t *network)
{
    epp_object_t *holder;

    if (*id == '\0' || epp_streq(id, network->organization)) {
        return EPP_OK;
    }

    EPP_TRY(epp_organization_contact(txn, id, &network->holder));

    if (network->holder == NULL) {
        return epp_refuse(
            txn, EPP_OBJECT_MISSING, "organization", id,
            "There is no organization %s; create a contact with the brorg extension first", id);
    }

    network->organization = id;
    EPP_TRY(epp_object_load(txn, &epp_contact_kind, network->holder, &holder));

    /* The link keeps it from being deleted, and lets the network's sponsor read it. */
    if (!epp_may_act_on(txn, holder)) {
        return epp_refuse(txn, EPP_AUTHORIZATION_ERROR, "organization", id,
                          "You can name only organizations that you sponsor");
    }

    return epp_require_linkable(txn, holder, "organization");
}

static epp_result_t
change_contacts(epp_txn_t *txn, const epp_request_t *request, epp_network_t *network)
{
    const epp_network_t *removed = request->remove->network, *added = request->add->network;

    for (size_t i = 0; i < removed->n_contacts; i++) {
        EPP_TRY(epp_contact_link_remove(txn, network->contacts, &network->n_contacts,
                                        removed->contacts[i]));
    }

    for (size_t i = 0; i < added->n_contacts; i++) {
        EPP_TRY(epp_contact_link_admit(txn, "contact", network->contacts, network->n_contacts,
                                       added->contacts[i]));
        EPP_PUSH(txn->pool, network, contacts, added->contacts[i]);
    }

    return EPP_OK;
}

/* Has the contacts fetched along with the tree, whose refusals come before theirs. */
static void
want_contacts(epp_txn_t *txn, const epp_network_t *given)
{
    const char *holder = NULL;

    epp_contact_links_want(txn, given->contacts, given->n_contacts);

    if (*given->organization != '\0'
        && epp_organization_contact(txn, given->organization, &holder) == EPP_OK
        && holder != NULL) {
        epp_txn_want(txn, epp_object_key(txn, &epp_contact_kind, holder));
    }
}

static epp_result_t
change(epp_txn_t *txn, const epp_request_t *request, epp_object_t *object)
{
    const epp_network_t *given = request->add->network;
    epp_network_t *network = object->network;

    want_contacts(txn, given);

    if (*given->type != '\0') {
        if (epp_streq(network->type, EPP_ALLOCATION) && !epp_streq(given->type, EPP_ALLOCATION)) {
            EPP_TRY(require_childless(txn, network, "allocType"));
        }

        network->type = given->type;
    }

    network->asn = given->asn != 0 ? given->asn : network->asn;

    EPP_TRY(change_organization(txn, given->organization, network));
    EPP_TRY(change_contacts(txn, request, network));
    EPP_TRY(epp_network_change_dns(txn, request, network));
    EPP_TRY(epp_network_require_dns_unlocked(txn, object, request->remove->network));

    return epp_network_require_dns_unlocked(txn, object, given);
}

epp_result_t
epp_network_update(epp_txn_t *txn, const epp_request_t *request, epp_object_t *object)
{
    const char *organization = object->network->organization, *type = object->network->type;

    EPP_TRY(change(txn, request, object));

    return epp_streq(organization, object->network->organization)
                   && epp_streq(type, object->network->type)
               ? EPP_OK
               : epp_network_require_unique(txn, object);
}

epp_result_t
epp_network_create(epp_txn_t *txn, const epp_request_t *request, epp_object_t *object)
{
    want_contacts(txn, request->add->network);
    EPP_TRY(epp_network_settle(txn, request->add->network, object->network));

    object->name = epp_object_roid(txn, object);
    object->expires_at = epp_time_add_months(txn->now, txn->config->policy.network_period);

    return change(txn, request, object);
}

epp_result_t
epp_network_renew(epp_txn_t *txn, const epp_request_t *request, epp_object_t *object)
{
    const epp_repository_policy_t *policy = &txn->config->policy;
    int64_t limit = epp_time_add_months(txn->now, policy->network_period_max);
    char time[EPP_TIME_SIZE];

    /* 3.2.3 asks for "the date", and its example gives that day's midnight. */
    if (request->current_expires_at != object->expires_at
        && request->current_expires_at != object->expires_at - object->expires_at % EPP_DAY) {
        return epp_refuse(txn, EPP_POLICY_ERROR, "curExpDate", NULL, "%s expires at %s",
                          object->name, epp_time_format(object->expires_at, time));
    }

    object->expires_at = epp_time_add_months(
        object->expires_at, request->months != 0 ? request->months : policy->network_period);

    /* The default period may have changed while it was held. */
    if (txn->run.approved != NULL && txn->run.approved->expires_at != 0) {
        object->expires_at = txn->run.approved->expires_at;
    }

    if (object->expires_at > limit) {
        return epp_refuse(txn, EPP_POLICY_ERROR, "period", NULL,
                          "A network's validity cannot end after %s", epp_time_format(limit, time));
    }

    return EPP_OK;
}

epp_result_t
epp_network_delete(epp_txn_t *txn, const epp_request_t *request, epp_object_t *object)
{
    (void) request;

    EPP_TRY(require_childless(txn, object->network, NULL));

    return epp_network_require_dns_unlocked(txn, object, object->network);
}
