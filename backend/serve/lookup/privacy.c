/* What the public may know of a contact: the operator's policy, and the contact's exceptions. */

#include "registry/object/object.h"
#include "serve/lookup/entry.h"

#define REGION (EPP_FIELD(PROVINCE) | EPP_FIELD(COUNTRY))
#define ADDRESS (EPP_FIELD(STREET) | EPP_FIELD(CITY) | EPP_FIELD(POSTAL_CODE) | REGION)
#define VOICE (EPP_FIELD(PHONE) | EPP_FIELD(PHONE_EXT))
#define EVERYTHING ((1U << EPP_CARD_FIELDS) - 1)

const char *const epp_card_labels[] = {
    "ID",      "Name",  "Organization", "Street", "City",    "State/Province", "Postal Code",
    "Country", "Phone", "Phone Ext",    "Fax",    "Fax Ext", "Email",
};

/* The last is for a link without a type. */
static const epp_role_t roles[] = {
    {"registrant", "registrant", "Registrant", EVERYTHING},
    {"admin", "administrative", "Admin", 0},
    {"tech", "technical", "Tech", EPP_FIELD(HANDLE) | EPP_FIELD(NAME) | VOICE | EPP_FIELD(EMAIL)},
    {"billing", "billing", "Billing", 0},
    {"abuse", "abuse", "Abuse", 0},
    {"", "", "Contact", 0},
};

/* The children of <contact:disclose> (RFC 5733 2.9). */
static const struct {
    const char *element;
    unsigned fields;
} exceptions[] = {
    {"name", EPP_FIELD(NAME)},
    {"org", EPP_FIELD(ORG)},
    {"addr", ADDRESS},
    {"voice", VOICE},
    {"fax", EPP_FIELD(FAX) | EPP_FIELD(FAX_EXT)},
    {"email", EPP_FIELD(EMAIL)},
};

bool
epp_contacts_are_public(const epp_txn_t *txn, bool trusted)
{
    return trusted || txn->config->policy.public_contacts != EPP_PUBLIC_NONE;
}

const epp_role_t *
epp_public_role(const epp_txn_t *txn, const char *name, bool trusted)
{
    const epp_role_t *role = roles;

    while (*role->epp != '\0' && !epp_streq(role->epp, name)) {
        role++;
    }

    return epp_contacts_are_public(txn, trusted) ? role : NULL;
}

/*
 * The fields that a <disclose> names. Consent is for one form of the postal data, "int" or "loc".
 * A refusal holds for both, since one gives the other away.
 */
static unsigned
excepted(const Epp__Disclose *disclose, const char *form)
{
    unsigned fields = 0;

    for (size_t i = 0; i < disclose->n_fields; i++) {
        const char *given = disclose->fields[i];
        size_t len = strcspn(given, ":");

        if (disclose->flag && given[len] == ':' && !epp_streq(given + len + 1, form)) {
            continue;
        }

        for (size_t j = 0; j < epp_countof(exceptions); j++) {
            if (strncmp(exceptions[j].element, given, len) == 0) {
                fields |= exceptions[j].fields;
            }
        }
    }

    return fields;
}

static unsigned
public_fields(const epp_txn_t *txn, const Epp__Disclose *disclose, const char *form)
{
    const epp_repository_policy_t *policy = &txn->config->policy;
    unsigned fields = policy->public_contacts == EPP_PUBLIC_FULL ? EVERYTHING : REGION;

    if (disclose != NULL) {
        unsigned named = excepted(disclose, form);

        fields = disclose->flag ? fields | named : fields & ~named;
    }

    /* ICANN's profile has no way to withhold these. */
    return policy->icann_profile ? fields | REGION : fields;
}

epp_card_t
epp_card_blank(void)
{
    epp_card_t card = {.role = &roles[epp_countof(roles) - 1]};

    for (size_t i = 0; i < EPP_CARD_FIELDS; i++) {
        card.fields[i] = "";
    }

    return card;
}

void
epp_card_trim(epp_card_t *card)
{
    unsigned kept = card->role->in_profile;

    for (size_t i = 0; i < EPP_CARD_FIELDS; i++) {
        card->fields[i] = kept >> i & 1 ? card->fields[i] : "";
    }

    card->n_street = kept & EPP_FIELD(STREET) ? card->n_street : 0;
    card->withheld &= kept;
}

/* Fills in a field that is still empty, or notes that it is withheld. */
static void
offer(epp_card_t *card, unsigned shown, epp_card_field_t field, const char *value)
{
    if (*value == '\0' || *card->fields[field] != '\0') {
        return;
    }

    if (shown >> field & 1) {
        card->fields[field] = value;
        card->withheld &= ~(1U << field);
    } else {
        card->withheld |= 1U << field;
    }
}

static void
offer_postal(epp_card_t *card, unsigned shown, const epp_postal_t *postal)
{
    const epp_address_t *address = postal->address;

    offer(card, shown, EPP_CARD_NAME, postal->name);
    offer(card, shown, EPP_CARD_ORG, postal->org);

    /* Two addresses are not mixed. */
    if (*card->fields[EPP_CARD_CITY] != '\0') {
        return;
    }

    if (shown & EPP_FIELD(STREET)) {
        card->street = address->street;
        card->n_street = address->n_street;
        card->withheld &= ~ADDRESS;
        card->fields[EPP_CARD_PROVINCE] = card->fields[EPP_CARD_COUNTRY] = "";
    }

    offer(card, shown, EPP_CARD_STREET, address->n_street > 0 ? address->street[0] : "");
    offer(card, shown, EPP_CARD_CITY, address->city);
    offer(card, shown, EPP_CARD_PROVINCE, address->sp);
    offer(card, shown, EPP_CARD_POSTAL_CODE, address->pc);
    offer(card, shown, EPP_CARD_COUNTRY, address->cc);
}

static void
offer_phone(epp_card_t *card, unsigned shown, epp_card_field_t field, const epp_phone_t *phone)
{
    if (phone != NULL && *phone->number != '\0') {
        offer(card, shown, field, phone->number);
        offer(card, shown, field + 1, phone->extension);
    }
}

epp_card_t
epp_public_card(epp_txn_t *txn, const epp_object_t *object, bool trusted)
{
    static const char *const forms[] = {"int", "loc"}; /* the first is preferred */

    const epp_contact_t *contact = object->contact;
    epp_card_t card = epp_card_blank();
    unsigned shown = EVERYTHING;

    for (size_t i = 0; i < epp_countof(forms); i++) {
        shown = trusted ? EVERYTHING : public_fields(txn, contact->disclose, forms[i]);

        for (size_t j = 0; j < contact->n_postal; j++) {
            if (epp_streq(contact->postal[j]->type, forms[i])) {
                offer_postal(&card, shown, contact->postal[j]);
            }
        }
    }

    offer(&card, shown, EPP_CARD_HANDLE, epp_object_roid(txn, object));
    offer_phone(&card, shown, EPP_CARD_PHONE, contact->voice);
    offer_phone(&card, shown, EPP_CARD_FAX, contact->fax);
    offer(&card, shown, EPP_CARD_EMAIL, contact->email);

    return card;
}
