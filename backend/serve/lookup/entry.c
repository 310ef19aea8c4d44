/* From records to what the public may know of them. */

#include "serve/lookup/entry.h"

#include "core/text.h"
#include "mappings/contact/contact.h"
#include "mappings/domain/domain.h"
#include "mappings/ipnetwork/network.h"
#include "registry/object/status.h"
#include "registry/registrar/registrar.h"

#define OWN(member) offsetof(epp_public_registrar_t, member)
#define CARD(field) OWN(card.fields[EPP_CARD_##field])

/* The settings of a registrar that are public. */
static const struct {
    const char *key;
    size_t offset;
} details[] = {
    {"name", CARD(NAME)},
    {"iana-id", OWN(iana_id)},
    {"street", CARD(STREET)},
    {"city", CARD(CITY)},
    {"province", CARD(PROVINCE)},
    {"postal-code", CARD(POSTAL_CODE)},
    {"country", CARD(COUNTRY)},
    {"phone", CARD(PHONE)},
    {"fax", CARD(FAX)},
    {"email", CARD(EMAIL)},
    {"url", OWN(url)},
    {"rdap-url", OWN(rdap_url)},
    {"whois-server", OWN(whois_server)},
    {"abuse-email", OWN(abuse_email)},
    {"abuse-phone", OWN(abuse_phone)},
};

static const char *
stored_text(const Epp__Settings *settings, const char *key)
{
    for (size_t i = 0; settings != NULL && i < settings->n_items; i++) {
        if (*settings->items[i]->key == *key && epp_streq(settings->items[i]->key, key)) {
            return settings->items[i]->value;
        }
    }

    return "";
}

static epp_result_t
add_registrar(epp_txn_t *txn, const char *id, epp_entry_t *entry)
{
    epp_registrar_t *record;

    EPP_TRY(epp_registrar_find(txn, id, &record));

    if (record == NULL) {
        return epp_fault(txn, "the registrar %s has no record; run \"eppctl verify\"", id);
    }

    epp_public_registrar_t *registrar = epp_calloc(txn->pool, sizeof(*registrar));
    const char **fields = registrar->card.fields;

    registrar->card = epp_card_blank();

    for (size_t i = 0; i < epp_countof(details); i++) {
        *(const char **) ((char *) registrar + details[i].offset) =
            stored_text(record->settings, details[i].key);
    }

    fields[EPP_CARD_HANDLE] = *registrar->iana_id != '\0' ? registrar->iana_id : record->id;
    fields[EPP_CARD_NAME] = *fields[EPP_CARD_NAME] != '\0' ? fields[EPP_CARD_NAME] : record->id;
    registrar->card.street = &fields[EPP_CARD_STREET];
    registrar->card.n_street = *fields[EPP_CARD_STREET] != '\0';
    entry->registrar = registrar;

    return EPP_OK;
}

epp_result_t
epp_entry_of_registrar(epp_txn_t *txn, const char *id, epp_entry_t *entry)
{
    *entry = (epp_entry_t){.type = EPP_ENTRY_REGISTRAR};

    return add_registrar(txn, id, entry);
}

epp_entry_t
epp_entry_of_server(const char *name, const char *const *addresses, size_t n)
{
    return (epp_entry_t){
        .type = EPP_ENTRY_HOST, .name = name, .addresses = addresses, .n_addresses = n};
}

static void
add_status(epp_txn_t *txn, epp_entry_t *entry, const char *status)
{
    if (epp_text_find(entry->statuses, entry->n_statuses, status) < 0) {
        EPP_PUSH(txn->pool, entry, statuses, status);
    }
}

/* Only their words: a text may be the operator's reason. */
static epp_result_t
add_statuses(epp_txn_t *txn, const epp_object_t *object, epp_entry_t *entry)
{
    const epp_status_t **statuses;

    EPP_TRY(epp_status_list(txn, object, &statuses));

    for (; *statuses != NULL; statuses++) {
        add_status(txn, entry, (*statuses)->value);
    }

    return EPP_OK;
}

/* The entry has room for it. */
static epp_result_t
add_contact(epp_txn_t *txn, const char *id, const epp_role_t *role, bool trusted,
            epp_entry_t *entry)
{
    epp_object_t *contact;

    if (role == NULL) {
        return EPP_OK;
    }

    EPP_TRY(epp_object_get(txn, &epp_contact_kind, id, &contact));

    if (contact == NULL) {
        return epp_fault(txn, "a contact of %s has no record; run \"eppctl verify\"", entry->name);
    }

    entry->cards[entry->n_cards] = epp_public_card(txn, contact, trusted);
    entry->cards[entry->n_cards++].role = role;

    return EPP_OK;
}

/* The registrant comes first, and the others in the order of their roles. */
static void
sort_cards(epp_entry_t *entry)
{
    for (size_t i = 1; i < entry->n_cards; i++) {
        for (epp_card_t *card = &entry->cards[i]; card > entry->cards && card->role < card[-1].role;
             card--) {
            epp_card_t later = card[-1];

            card[-1] = *card;
            *card = later;
        }
    }
}

static epp_result_t
fill_domain(epp_txn_t *txn, const epp_object_t *object, bool trusted, epp_entry_t *entry)
{
    const epp_domain_t *domain = object->domain;
    bool by_profile = txn->config->policy.icann_profile && !trusted;
    epp_result_t result = EPP_OK;
    const char **names = NULL;

    entry->type = EPP_ENTRY_DOMAIN;
    entry->cards = epp_alloc(txn->pool, domain->n_contacts * sizeof(epp_card_t));

    for (size_t i = 0; i < domain->n_contacts; i++) {
        const epp_role_t *role = epp_public_role(txn, domain->contacts[i]->role, trusted);

        if (role != NULL && (role->in_profile || !by_profile)) {
            EPP_GATHER(result, add_contact(txn, domain->contacts[i]->id, role, trusted, entry));
        }
    }

    EPP_TRY(epp_domain_server_names(txn, domain, &names));
    EPP_TRY(result);

    for (size_t i = 0; by_profile && i < entry->n_cards; i++) {
        epp_card_trim(&entry->cards[i]);
    }

    entry->servers = epp_alloc(txn->pool, domain->n_servers * sizeof(epp_entry_t));

    for (size_t i = 0; i < domain->n_servers; i++) {
        entry->servers[entry->n_servers++] = epp_entry_of_server(
            names[i], domain->servers[i]->addresses, domain->servers[i]->n_addresses);
    }

    for (const char **grace = epp_domain_grace_statuses(txn, object); *grace != NULL; grace++) {
        add_status(txn, entry, *grace);
    }

    entry->delegation = epp_extensions_delegate(txn, object);

    return EPP_OK;
}

static epp_result_t
fill_network(epp_txn_t *txn, const epp_network_t *network, bool trusted, epp_entry_t *entry)
{
    epp_result_t result = EPP_OK;

    entry->type = EPP_ENTRY_NETWORK;
    entry->range = epp_range_of(network->range);
    entry->allocation = network->type;
    entry->parent = network->parent;
    entry->cards = epp_alloc(txn->pool, (1 + network->n_contacts) * sizeof(epp_card_t));

    EPP_GATHER(result, add_contact(txn, network->holder,
                                   epp_public_role(txn, EPP_REGISTRANT, trusted), trusted, entry));

    for (size_t i = 0; i < network->n_contacts; i++) {
        const epp_role_t *role = epp_public_role(txn, network->contacts[i]->role, trusted);

        EPP_GATHER(result, add_contact(txn, network->contacts[i]->id, role, trusted, entry));
    }

    return result;
}

epp_result_t
epp_entry_of(epp_txn_t *txn, const epp_object_t *object, bool trusted, epp_entry_t *entry)
{
    epp_result_t result = EPP_OK;

    *entry = (epp_entry_t){.name = object->name,
                           .roid = epp_object_roid(txn, object),
                           .created_at = object->created_at,
                           .updated_at = object->updated_at,
                           .expires_at = object->expires_at,
                           .transferred_at = object->transferred_at};

    EPP_GATHER(result, add_registrar(txn, object->sponsor, entry));
    EPP_GATHER(result, add_statuses(txn, object, entry));

    if (object->domain != NULL) {
        EPP_TRY(fill_domain(txn, object, trusted, entry));

    } else if (object->network != NULL) {
        EPP_TRY(fill_network(txn, object->network, trusted, entry));

    } else if (object->host != NULL) {
        entry->type = EPP_ENTRY_HOST;
        entry->addresses = object->host->addresses;
        entry->n_addresses = object->host->n_addresses;

    } else {
        /* Its id is the registrar's choice, and may be a person's name. */
        entry->type = EPP_ENTRY_CONTACT;
        entry->name = NULL;
        entry->cards = epp_alloc(txn->pool, sizeof(epp_card_t));
        entry->cards[entry->n_cards++] = epp_public_card(txn, object, trusted);
    }

    sort_cards(entry);

    return result;
}
