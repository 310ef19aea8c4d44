/* What the operator can set, stored as text and used as these structures. */

#ifndef EPP_SETTINGS_H
#define EPP_SETTINGS_H

#include "store/records.h"

/*
 * Each field is an int64_t or a string. A choice is its word's place, and a set has a bit for each.
 */

typedef enum {
    EPP_HOST_OBJECTS,
    EPP_HOST_ATTRIBUTES
} epp_host_model_t;
typedef enum {
    EPP_CONTACTS_OPTIONAL,
    EPP_CONTACTS_REQUIRED,
    EPP_CONTACTS_FORBIDDEN,
    EPP_CONTACTS_BY_ZONE
} epp_contact_rule_t;
typedef enum {
    EPP_EXPIRY_RENEWS,
    EPP_EXPIRY_DELETES
} epp_expiry_rule_t;
typedef enum {
    EPP_DNSSEC_BY_DS,
    EPP_DNSSEC_BY_KEY
} epp_dnssec_interface_t;
typedef enum {
    EPP_PUBLIC_NONE,
    EPP_PUBLIC_REDACTED,
    EPP_PUBLIC_FULL
} epp_public_contacts_t;

#define EPP_NO_THRESHOLD INT64_MIN

#define EPP_REVIEW_WORDS "create|update|renew|delete"
#define EPP_PHASE_WORDS "sunrise|landrush|claims|open"
#define EPP_ROLE_WORDS "admin|billing|tech"
#define EPP_ALGORITHM_WORDS "5|7|8|10|13|14|15|16"
#define EPP_DIGEST_WORDS "1|2|4"

typedef struct {
    const char *currency;
    int64_t host_model, contact_objects;
    int64_t review_host, review_contact, review_network;
    int64_t network_period, network_period_max;
    int64_t transfer_timeout, password_cost;
    int64_t rgp, fee, allocation_token;
    int64_t secdns, secdns_interface, secdns_algorithms, secdns_digests;
    int64_t ttl, change_poll, unhandled_namespaces, secure_authinfo;
    int64_t login_security, certificate_warning;
    int64_t delete_unused;
    int64_t launch;
    int64_t public_contacts, icann_profile;
    const char *terms_url;
} epp_repository_policy_t;

typedef struct {
    int64_t period_default, period_min, period_max;
    int64_t max_name_servers, contacts, required_roles;
    int64_t transfer_timeout, transfer_lock, copies_contacts;
    int64_t add_grace, renew_grace, transfer_grace, auto_renew_grace;
    int64_t redemption, restore_report, pending_delete, at_expiry;
    int64_t price_create, price_renew, price_transfer, price_restore;
    int64_t review;
    int64_t ttl_min, ttl_max;
    const char *phases;
    int64_t applications, claims_phases, claims_acceptance;
    int64_t price_sunrise, price_landrush, price_claims;
    int64_t idn_only;
    const char *name_servers, *hostmaster;
    int64_t ttl;
} epp_zone_policy_t;

/* Sessions keep a copy, so it has no strings. */
typedef struct {
    int64_t max_sessions, max_rate, credit_limit, low_balance, contacts;
} epp_registrar_policy_t;

/*
 * Fills in the scope's policy; money has "decimals" digits after the point. A key that this
 * release does not know is left alone, since a newer one may run beside it.
 */
bool epp_settings_parse(epp_scope_t scope, const Epp__Settings *stored, int decimals, void *policy,
                        char *error);
/* Stores "key=value" words, of which "key=" restores the initial value. Checks only the keys. */
bool epp_settings_change(epp_arena_t *arena, epp_scope_t scope, Epp__Settings **stored,
                         const char *const *words, char *error);
/* The text of a setting, for those that no policy holds. */
const char *epp_settings_text(epp_scope_t scope, const Epp__Settings *stored, const char *key);

#endif
