/* Every setting: one row serves the parser, the help text and the reference. */

#include "store/settings_table.h"

#include "core/address.h"
#include "core/country.h"
#include "core/text.h"

#define REPOSITORY(name) .field = offsetof(epp_repository_policy_t, name)
#define ZONE(name) .field = offsetof(epp_zone_policy_t, name)
#define REGISTRAR(name) .field = offsetof(epp_registrar_policy_t, name)
#define STORED_ONLY .field = EPP_NO_FIELD

#define NUMBER(least, most) .type = EPP_SETTING_NUMBER, .min = (least), .max = (most)
#define DURATION .type = EPP_SETTING_DURATION
#define PERIOD .type = EPP_SETTING_PERIOD
#define MONEY .type = EPP_SETTING_MONEY
#define THRESHOLD .type = EPP_SETTING_THRESHOLD
#define CHOICE(list) .type = EPP_SETTING_CHOICE, .words = (list)
#define SWITCH CHOICE("off|on")
#define SET(list) .type = EPP_SETTING_SET, .words = (list)
#define TEXT(form, test) .type = EPP_SETTING_TEXT, .words = (form), .accepts = (test)

static bool
is_currency(const char *text)
{
    return strlen(text) == 3 && strspn(text, "ABCDEFGHIJKLMNOPQRSTUVWXYZ") == 3;
}

static bool
is_prefix_list(const char *text)
{
    return epp_prefix_list_match(text, NULL) >= 0;
}

static bool
is_iana_id(const char *text)
{
    int64_t id;

    return *text == '\0' || (epp_digits_parse(text, strlen(text), &id) && *text != '0');
}

static bool
is_email(const char *text)
{
    const char *at = strrchr(text, '@');

    return *text == '\0' || (at != NULL && at > text && at[1] != '\0' && strchr(text, ' ') == NULL);
}

/* RFC 5733 2.5 */
static bool
is_phone(const char *text)
{
    if (*text != '+') {
        return *text == '\0';
    }

    size_t code = strspn(text + 1, EPP_DIGITS);
    const char *dot = text + 1 + code;

    return code >= 1 && code <= 3 && *dot == '.' && dot[1] != '\0'
           && dot[1 + strspn(dot + 1, EPP_DIGITS)] == '\0' && strlen(text) <= 17;
}

static bool
is_country(const char *text)
{
    return *text == '\0' || epp_country_is_valid(text);
}

#define LINE TEXT("one line", NULL)
#define EMAIL TEXT("an e-mail address", is_email)
#define PHONE TEXT("a number such as +31.152000000", is_phone)
#define URL TEXT("an address that starts with https:// or http://", epp_text_is_url)

/* clang-format off */

static const epp_setting_row_t repository[] = {
    {{"currency", "USD", "ISO 4217 code of all prices and balances"},
     REPOSITORY(currency), TEXT("three capital letters", is_currency)},
    {{"host-model", "objects", "name servers are host objects, or attributes of domains"},
     REPOSITORY(host_model), CHOICE("objects|attributes")},
    {{"contact-objects", "on", "offer contacts; off for a thin registry"},
     REPOSITORY(contact_objects), SWITCH},
    {{"review-host", "", "transforms of hosts to hold: create, update, delete"},
     REPOSITORY(review_host), SET(EPP_REVIEW_WORDS)},
    {{"review-contact", "", "transforms of contacts to hold: create, update, delete"},
     REPOSITORY(review_contact), SET(EPP_REVIEW_WORDS)},
    {{"review-network", "", "transforms of networks to hold: create, update, renew, delete"},
     REPOSITORY(review_network), SET(EPP_REVIEW_WORDS)},
    {{"network-period", "1y", "validity of a new network, and of a renewal that states none"},
     REPOSITORY(network_period), PERIOD},
    {{"network-period-max", "10y", "how far ahead a renewal may put a network's expiry"},
     REPOSITORY(network_period_max), PERIOD},
    {{"transfer-timeout", "5d", "time to answer a transfer of anything but a domain"},
     REPOSITORY(transfer_timeout), DURATION},
    {{"delete-unused", "0", "delete contacts and hosts that are unused for so long; 0 for never"},
     REPOSITORY(delete_unused), DURATION},
    {{"password-cost", "14", "scrypt cost of new passwords, as log2 of N"},
     REPOSITORY(password_cost), NUMBER(10, 18)},
    {{"rgp", "on", "offer the grace period extension (RFC 3915)"},
     REPOSITORY(rgp), SWITCH},
    {{"fee", "on", "offer fees (RFC 8748); without them no premium name can be created"},
     REPOSITORY(fee), SWITCH},
    {{"allocation-token", "on", "let tokens release reserved names (RFC 8495)"},
     REPOSITORY(allocation_token), SWITCH},
    {{"secdns", "on", "offer DNSSEC data (RFC 5910)"},
     REPOSITORY(secdns), SWITCH},
    {{"secdns-interface", "ds", "registrars send DS records (ds) or keys (key)"},
     REPOSITORY(secdns_interface), CHOICE("ds|key")},
    {{"secdns-algorithms", "8,10,13,14,15,16", "DNSSEC algorithms to accept; also 5 and 7"},
     REPOSITORY(secdns_algorithms), SET(EPP_ALGORITHM_WORDS)},
    {{"secdns-digests", "2,4", "digest types to accept in DS records; also 1"},
     REPOSITORY(secdns_digests), SET(EPP_DIGEST_WORDS)},
    {{"ttl", "on", "let registrars set TTLs (RFC 9803)"},
     REPOSITORY(ttl), SWITCH},
    {{"change-poll", "on", "put the object into messages about changes (RFC 8590)"},
     REPOSITORY(change_poll), SWITCH},
    {{"unhandled-namespaces", "on", "announce the practice of RFC 9038"},
     REPOSITORY(unhandled_namespaces), SWITCH},
    {{"secure-authinfo", "off", "authInfo must be strong, is hashed and never shown (RFC 9154)"},
     REPOSITORY(secure_authinfo), SWITCH},
    {{"login-security", "on", "offer long passwords and warnings at login (RFC 8807)"},
     REPOSITORY(login_security), SWITCH},
    {{"certificate-warning", "30d", "how long before its certificate expires a client is warned"},
     REPOSITORY(certificate_warning), DURATION},
    {{"launch", "off", "offer launch phases (RFC 8334), and keep to those of the zones"},
     REPOSITORY(launch), SWITCH},
    {{"public-contacts", "redacted", "what RDAP and WHOIS show of contacts: none, redacted or full"},
     REPOSITORY(public_contacts), CHOICE("none|redacted|full")},
    {{"rdap-profile", "none", "icann makes RDAP and WHOIS follow the rules for a gTLD"},
     REPOSITORY(icann_profile), CHOICE("none|icann")},
    {{"terms-url", "", "the page with the terms of service of RDAP and WHOIS"},
     REPOSITORY(terms_url), URL},
    {.about.key = NULL},
};

static const epp_setting_row_t zone[] = {
    {{"period-default", "1y", "period of a create or renew that states none"},
     ZONE(period_default), PERIOD},
    {{"period-min", "1y", "shortest period"},
     ZONE(period_min), PERIOD},
    {{"period-max", "10y", "how far ahead a registration may end"},
     ZONE(period_max), PERIOD},
    {{"max-name-servers", "13", "name servers of one domain"},
     ZONE(max_name_servers), NUMBER(1, 32)},
    {{"contacts", "optional", "optional, required (a registrant) or forbidden"},
     ZONE(contacts), CHOICE("optional|required|forbidden")},
    {{"required-roles", "", "needed beside a required registrant: admin, billing, tech"},
     ZONE(required_roles), SET(EPP_ROLE_WORDS)},
    {{"transfer-timeout", "5d", "time after which the server approves a transfer"},
     ZONE(transfer_timeout), DURATION},
    {{"transfer-lock", "0", "time without transfers after a create or a transfer"},
     ZONE(transfer_lock), DURATION},
    {{"transfer-contacts", "keep", "a transferred domain has its contacts (keep), or copies (copy)"},
     ZONE(copies_contacts), CHOICE("keep|copy")},
    {{"add-grace", "5d", "grace period after a create"},
     ZONE(add_grace), DURATION},
    {{"renew-grace", "5d", "grace period after a renew"},
     ZONE(renew_grace), DURATION},
    {{"transfer-grace", "5d", "grace period after a transfer"},
     ZONE(transfer_grace), DURATION},
    {{"auto-renew-grace", "45d", "grace period after an automatic renewal"},
     ZONE(auto_renew_grace), DURATION},
    {{"redemption", "30d", "time in which a deleted domain can be restored"},
     ZONE(redemption), DURATION},
    {{"restore-report", "7d", "time to send the report after a restore request"},
     ZONE(restore_report), DURATION},
    {{"pending-delete", "5d", "time from the end of redemption to the purge"},
     ZONE(pending_delete), DURATION},
    {{"at-expiry", "renew", "an expired domain is renewed (renew) or deleted (redemption)"},
     ZONE(at_expiry), CHOICE("renew|redemption")},
    {{"price-create", "0", "price of a create, for each year"},
     ZONE(price_create), MONEY},
    {{"price-renew", "0", "price of a renewal, for each year"},
     ZONE(price_renew), MONEY},
    {{"price-transfer", "0", "price of a transfer, for each year"},
     ZONE(price_transfer), MONEY},
    {{"price-restore", "0", "price of a restore request"},
     ZONE(price_restore), MONEY},
    {{"review", "", "transforms to hold: create, update, renew, delete"},
     ZONE(review), SET(EPP_REVIEW_WORDS)},
    {{"phases", "", "sunrise, landrush, claims, open or closed, as PHASE[@TIME] joined by commas"},
     ZONE(phases), LINE},
    {{"applications", "", "phases that take applications, and give no name at once"},
     ZONE(applications), SET(EPP_PHASE_WORDS)},
    {{"claims-phases", "claims", "phases in which a label that has claims needs a notice"},
     ZONE(claims_phases), SET(EPP_PHASE_WORDS)},
    {{"claims-acceptance", "1y", "how long ago a claims notice may have been accepted"},
     ZONE(claims_acceptance), DURATION},
    {{"price-sunrise", "0", "added once to the price of a create in sunrise"},
     ZONE(price_sunrise), MONEY},
    {{"price-landrush", "0", "likewise in landrush"},
     ZONE(price_landrush), MONEY},
    {{"price-claims", "0", "likewise in claims"},
     ZONE(price_claims), MONEY},
    {{"idn-only", "off", "once the zone has an IDN table, it takes no name in plain ASCII"},
     ZONE(idn_only), SWITCH},
    {{"name-servers", "localhost", "the zone's own, as NAME[/ADDRESS...] joined by commas"},
     ZONE(name_servers), LINE},
    {{"ds", "", "its DS records for a served parent, as TAG/ALGORITHM/TYPE/DIGEST,..."},
     STORED_ONLY, LINE},
    {{"hostmaster", "", "e-mail address in the SOA; without one, hostmaster@ZONE"},
     ZONE(hostmaster), TEXT("an e-mail address", NULL)},
    {{"ttl", "1h", "time to live of the zone file's records"},
     ZONE(ttl), DURATION},
    {{"ttl-min", "5m", "lowest TTL that a registrar may set"},
     ZONE(ttl_min), DURATION},
    {{"ttl-max", "2d", "highest TTL that a registrar may set"},
     ZONE(ttl_max), DURATION},
    {.about.key = NULL},
};

static const epp_setting_row_t registrar[] = {
    {{"name", "", "its full name. This and the details down to abuse-phone are public"},
     STORED_ONLY, LINE},
    {{"iana-id", "", "its number in IANA's list of registrars"},
     STORED_ONLY, TEXT("a positive number", is_iana_id)},
    {{"street", "", "its postal address: the street"},
     STORED_ONLY, LINE},
    {{"city", "", "the city"},
     STORED_ONLY, LINE},
    {{"province", "", "the state or province"},
     STORED_ONLY, LINE},
    {{"postal-code", "", "the postal code"},
     STORED_ONLY, LINE},
    {{"country", "", "the country, by ISO 3166-1"},
     STORED_ONLY, TEXT("a country code such as NL", is_country)},
    {{"phone", "", "its telephone number"},
     STORED_ONLY, PHONE},
    {{"fax", "", "its fax number"},
     STORED_ONLY, PHONE},
    {{"email", "", "its e-mail address"},
     STORED_ONLY, EMAIL},
    {{"url", "", "its web site"},
     STORED_ONLY, URL},
    {{"rdap-url", "", "the base of its own RDAP service"},
     STORED_ONLY, URL},
    {{"whois-server", "", "the name of its own WHOIS server"},
     STORED_ONLY, LINE},
    {{"abuse-email", "", "the e-mail address for reports of abuse"},
     STORED_ONLY, EMAIL},
    {{"abuse-phone", "", "the telephone number for reports of abuse"},
     STORED_ONLY, PHONE},
    {{"max-sessions", "32", "sessions at once, over all nodes"},
     REGISTRAR(max_sessions), NUMBER(0, 1000000)},
    {{"max-rate", "0", "commands a second on each node, kept to by delay; 0 for any"},
     REGISTRAR(max_rate), NUMBER(0, 100000)},
    {{"allow", "", "addresses and prefixes that it may connect from; empty for any"},
     STORED_ONLY, TEXT("a list such as 192.0.2.0/24,2001:db8::1", is_prefix_list)},
    {{"zones", "", "the zones in which it may gain domains, joined by commas; empty for all"},
     STORED_ONLY, LINE},
    {{"low-balance", "off", "it gets a message when its balance falls below this amount"},
     REGISTRAR(low_balance), THRESHOLD},
    {{"credit-limit", "0", "how far below zero the balance may go"},
     REGISTRAR(credit_limit), MONEY},
    {{"contacts", "zone", "optional, required or forbidden, in place of the zone's rule"},
     REGISTRAR(contacts), CHOICE("optional|required|forbidden|zone")},
    {.about.key = NULL},
};

/* clang-format on */

const epp_setting_row_t *const epp_setting_tables[] = {
    [EPP_SCOPE_REPOSITORY] = repository,
    [EPP_SCOPE_ZONE] = zone,
    [EPP_SCOPE_REGISTRAR] = registrar,
};
