/*
 * What the public may know of an object or a registrar. RDAP and WHOIS render these entries and
 * never see a record, so what is not here cannot be shown.
 */

#ifndef EPP_ENTRY_H
#define EPP_ENTRY_H

#include "mappings/ipnetwork/range.h"
#include "registry/extension.h"

/* In the order in which WHOIS shows them. */
typedef enum {
    EPP_CARD_HANDLE,
    EPP_CARD_NAME,
    EPP_CARD_ORG,
    EPP_CARD_STREET,
    EPP_CARD_CITY,
    EPP_CARD_PROVINCE,
    EPP_CARD_POSTAL_CODE,
    EPP_CARD_COUNTRY,
    EPP_CARD_PHONE,
    EPP_CARD_PHONE_EXT,
    EPP_CARD_FAX,
    EPP_CARD_FAX_EXT,
    EPP_CARD_EMAIL,
    EPP_CARD_FIELDS
} epp_card_field_t;

#define EPP_FIELD(name) (1U << EPP_CARD_##name)

/* The word for each field, which WHOIS and RDAP's redactions share: "Postal Code". */
extern const char *const epp_card_labels[EPP_CARD_FIELDS];

typedef struct {
    const char *epp, *rdap, *label;
    unsigned in_profile; /* the fields for which ICANN's has a place */
} epp_role_t;

/* How to reach a contact or a registrar. */
typedef struct {
    const epp_role_t *role;
    const char *fields[EPP_CARD_FIELDS]; /* "" if there is none, or if it is withheld */
    const char *const *street;           /* all its lines; the field has the first */
    size_t n_street;
    unsigned withheld; /* a bit for each field */
} epp_card_t;

/* Each text is "" if the operator has not set it. */
typedef struct {
    epp_card_t card; /* its handle is its IANA id, or else its id */
    const char *iana_id, *url, *rdap_url, *whois_server, *abuse_email, *abuse_phone;
} epp_public_registrar_t;

typedef enum {
    EPP_ENTRY_DOMAIN,
    EPP_ENTRY_HOST,
    EPP_ENTRY_NETWORK,
    EPP_ENTRY_CONTACT,
    EPP_ENTRY_REGISTRAR
} epp_entry_type_t;

typedef struct epp_entry_s epp_entry_t;

/* What does not apply is zero. */
struct epp_entry_s {
    epp_entry_type_t type;
    const char *name, *roid;
    const char **statuses; /* the words of EPP and of RFC 3915, each once */
    size_t n_statuses;
    int64_t created_at, updated_at, expires_at, transferred_at;
    const epp_public_registrar_t *registrar;
    epp_card_t *cards; /* of its contacts; a contact has its own */
    size_t n_cards;

    /* A domain. */
    epp_entry_t *servers; /* with their names, and the addresses of host attributes */
    size_t n_servers;
    epp_delegation_t delegation;
    const epp_entry_t *network; /* that delegates it, if it is a reverse domain */

    /* A host. */
    const char *const *addresses;
    size_t n_addresses;

    /* A network. */
    epp_range_t range;
    const char *allocation, *parent;
};

/* ---- privacy.c ---- */

/* Whether a requester may know of contacts at all. */
bool epp_contacts_are_public(const epp_txn_t *txn, bool trusted);
/* The role of that name in EPP; NULL if a requester is not told who has it. */
const epp_role_t *epp_public_role(const epp_txn_t *txn, const char *name, bool trusted);
/* The one place that decides which of a contact's data are public. */
epp_card_t epp_public_card(epp_txn_t *txn, const epp_object_t *object, bool trusted);
/* Leaves only what ICANN's profile has a place for, as if there were no more. */
void epp_card_trim(epp_card_t *card);
/* A card with nothing on it. */
epp_card_t epp_card_blank(void);

/* ---- entry.c ---- */

epp_result_t epp_entry_of_registrar(epp_txn_t *txn, const char *id, epp_entry_t *entry);
/* Of a domain, host, network or contact that has been brought up to now. */
epp_result_t epp_entry_of(epp_txn_t *txn, const epp_object_t *object, bool trusted,
                          epp_entry_t *entry);
epp_entry_t epp_entry_of_server(const char *name, const char *const *addresses, size_t n);

#endif
