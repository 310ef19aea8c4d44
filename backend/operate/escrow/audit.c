/*
 * What in a deposit would fail ICANN's cases. The rest of them holds by the way it is rendered: its
 * name, its menu and counts, unique names, one host model, and no name both domain and NNDN.
 */

#include <libxml/uri.h>

#include "core/dns_name.h"
#include "core/text.h"
#include "mappings/contact/contact.h"
#include "mappings/domain/domain.h"
#include "operate/escrow/deposit.h"

#define MAX_POSTAL_CODE 16

typedef struct {
    epp_depositor_t *depositor;
    const char *test, *kind, *name;
} subject_t;

static void
expect(const subject_t *subject, bool holds, const char *otherwise)
{
    const epp_observer_t *observer = &subject->depositor->options.observer;
    char text[2 * EPP_ERROR_SIZE];

    if (!holds) {
        snprintf(text, sizeof(text), "%s: %s %s %s", subject->test, subject->kind, subject->name,
                 otherwise);
        subject->depositor->public.findings++;
        observer->remark(0, text, observer->data);
    }
}

int64_t
epp_audit_contact_rule(const epp_config_t *config, const epp_zone_t *zone,
                       const epp_party_t *registrar)
{
    int64_t own = registrar != NULL ? registrar->client.policy.contacts : EPP_CONTACTS_BY_ZONE;

    return !config->policy.contact_objects ? EPP_CONTACTS_FORBIDDEN
           : own != EPP_CONTACTS_BY_ZONE   ? own
                                           : zone->policy.contacts;
}

static void
audit_domain(const subject_t *subject, const epp_config_t *config, const epp_object_t *object,
             const epp_party_t *sponsor)
{
    const epp_depositor_t *depositor = subject->depositor;
    const epp_zone_t *zone = epp_zone_of(config, object->name);
    const epp_domain_t *domain = object->domain;
    bool has_registrant = false;

    for (size_t i = 0; i < domain->n_contacts; i++) {
        has_registrant |= epp_streq(domain->contacts[i]->role, EPP_REGISTRANT);
    }

    expect(subject, object->created_at <= depositor->now, "was created after the watermark");
    expect(subject,
           object->expires_at > depositor->now || domain->deletion != NULL
               || epp_is_held_for(object, EPP_DELETE),
           "has expired, and is not pendingDelete");
    expect(subject,
           has_registrant || epp_audit_contact_rule(config, zone, sponsor) != EPP_CONTACTS_REQUIRED,
           "has no registrant");
    expect(subject, domain->n_contacts == 0 || !depositor->is_thin,
           "has contacts, and the registry is thin");
    expect(subject,
           strncmp(object->name, "xn--", 4) != 0 || zone->record->n_idn_tables == 0
               || epp_domain_idn_table(config, object) != NULL,
           "fits none of the IDN tables");
}

static void
audit_contact(const subject_t *subject, epp_txn_t *txn, const epp_contact_t *contact)
{
    for (size_t i = 0; i < contact->n_postal; i++) {
        expect(subject, epp_country_is_valid(contact->postal[i]->address->cc),
               "has no country code of ISO 3166-1");
    }

    expect(subject, epp_email_is_valid(txn->pool, contact->email),
           "has no e-mail address by RFC 5322");
}

void
epp_audit_object(epp_depositor_t *depositor, epp_txn_t *txn, epp_rde_kind_t kind,
                 const epp_object_t *object)
{
    static const char *const tests[] = {
        [EPP_RDE_DOMAIN] = "rde-07", [EPP_RDE_HOST] = "rde-08", [EPP_RDE_CONTACT] = "rde-09"};
    const subject_t subject = {depositor, tests[kind], epp_rde_names[kind].element, object->name};
    const epp_party_t *sponsor = epp_map_get(&depositor->registrars, object->sponsor);

    expect(&subject, epp_seen_add(&depositor->roids, epp_object_roid(txn, object)),
           "has the ROID of another object");
    expect(&subject, sponsor != NULL, "has a sponsor that is no registrar");

    if (kind == EPP_RDE_DOMAIN) {
        audit_domain(&subject, txn->config, object, sponsor);

    } else if (kind == EPP_RDE_CONTACT) {
        audit_contact(&subject, txn, object->contact);

    } else {
        expect(&subject,
               object->host->n_addresses > 0 || !epp_dns_name_within(object->name, depositor->zone),
               "is in the zone, and has no address");
    }
}

static bool
is_url(const char *text)
{
    xmlURI *uri = xmlParseURI(text);
    bool is_whole = uri != NULL && uri->scheme != NULL && uri->server != NULL;

    xmlFreeURI(uri);

    return is_whole;
}

static size_t
length_of(const epp_registrar_t *registrar, const char *key)
{
    return epp_char_count(epp_registrar_detail(registrar, key));
}

const char *
epp_registrar_address_fault(const epp_registrar_t *registrar)
{
    size_t street = length_of(registrar, "street"), city = length_of(registrar, "city"),
           province = length_of(registrar, "province"), code = length_of(registrar, "postal-code"),
           country = length_of(registrar, "country");

    if (street > EPP_RDE_LINE || city > EPP_RDE_LINE || province > EPP_RDE_LINE
        || code > MAX_POSTAL_CODE) {
        return "has an address with too long a line, which is left out";
    }

    return street + city + province + code + country > 0 && (city == 0 || country == 0)
               ? "has an address without a city or a country, which is left out"
               : NULL;
}

void
epp_audit_registrar(epp_depositor_t *depositor, const epp_registrar_t *registrar)
{
    subject_t subject = {depositor, "rde-10", "registrar", registrar->id};
    const char *fault = epp_registrar_address_fault(registrar),
               *url = epp_registrar_detail(registrar, "url");

    expect(&subject, length_of(registrar, "name") > 0, "has no name, so its id stands for one");
    expect(&subject, length_of(registrar, "iana-id") > 0, "has no iana-id");

    subject.test = "rde-04";
    expect(&subject, fault == NULL, fault != NULL ? fault : "");
    expect(&subject, *url == '\0' || is_url(url), "has a url that is not valid");
    expect(&subject, length_of(registrar, "whois-server") <= EPP_RDE_LINE,
           "has too long a whois-server");
}

void
epp_audit_table(epp_depositor_t *depositor, const epp_idn_table_t *table)
{
    const subject_t subject = {depositor, "rde-11", "IDN table", table->tag};

    expect(&subject, is_url(table->url), "has no valid URL");
    expect(&subject, is_url(table->policy_url), "has no valid URL of its policy");
}

void
epp_audit_whole(epp_depositor_t *depositor, const epp_config_t *config)
{
    const size_t *counts = depositor->public.manifest.counts;
    subject_t subject = {depositor, "rde-05", "zone", depositor->zone};

    expect(&subject, counts[EPP_RDE_DOMAIN] > 0, "has no domain");
    expect(&subject, counts[EPP_RDE_REGISTRAR] > 0, "has no registrar");
    expect(&subject, counts[EPP_RDE_HOST] > 0 || config->policy.host_model != EPP_HOST_OBJECTS,
           "has no host, though it has host objects");
    expect(&subject, counts[EPP_RDE_CONTACT] > 0 || depositor->is_thin,
           "has no contact, though it is not thin");

    subject.test = "rde-07";
    expect(&subject,
           depositor->found[EPP_RDE_HOST] == depositor->used[EPP_RDE_HOST].n
               && depositor->found[EPP_RDE_CONTACT] == depositor->used[EPP_RDE_CONTACT].n,
           "has domains whose hosts or contacts are missing; \"eppctl verify\" names them");

    subject.test = "rde-13";
    expect(&subject, config->policy.secdns, "is served with secdns=off");
    expect(&subject, config->policy.rgp, "is served with rgp=off");
}
