/* RDAP's classes of object (RFC 9083 section 5). */

#include "core/dns_name.h"
#include "serve/rdap/rdap.h"

void
epp_rdap_link(epp_buffer_t *out, const char *value, const char *rel, const char *href,
              const char *type)
{
    epp_json_put(out, "{");
    epp_json_member(out, "value", value);
    epp_json_member(out, "rel", rel);
    epp_json_member(out, "href", href);
    epp_json_member(out, "type", type);
    epp_json_close(out, "}");
}

/* The caller closes the array. */
static void
open_links(const epp_rdap_t *rdap, const char *path, const char *name)
{
    epp_arena_t *pool = rdap->txn->pool;
    const char *encoded = epp_url_encode(pool, epp_bytes(name), EPP_URL_UNRESERVED ":/");

    epp_json_open(rdap->out, "links", "[");
    epp_rdap_link(rdap->out, rdap->lookup->url, "self",
                  epp_concat(pool, rdap->lookup->base, epp_concat(pool, path, encoded)),
                  EPP_RDAP_TYPE);
}

static void
render_self(const epp_rdap_t *rdap, const char *path, const char *name)
{
    open_links(rdap, path, name);
    epp_json_close(rdap->out, "]");
}

/* RFC 8056: but for two, a status is its words in small letters. */
static void
render_status(epp_buffer_t *out, const char *status)
{
    if (epp_streq(status, "ok") || epp_streq(status, "linked")) {
        epp_json_string(out, *status == 'o' ? "active" : "associated");
        return;
    }

    char *words = epp_alloc(out->arena, 2 * strlen(status) + 1), *p = words;

    for (; *status != '\0'; status++) {
        if (*status >= 'A' && *status <= 'Z') {
            *p++ = ' ';
        }

        *p++ = (char) (*status | 0x20);
    }

    *p = '\0';
    epp_json_string(out, words);
}

static void
render_event(epp_buffer_t *out, const char *action, int64_t time)
{
    char date[EPP_TIME_SIZE];

    if (time != 0) {
        epp_json_put(out, "{");
        epp_json_member(out, "eventAction", action);
        epp_json_member(out, "eventDate", epp_time_format(time, date));
        epp_json_close(out, "}");
    }
}

static void
render_events(const epp_rdap_t *rdap, const epp_entry_t *entry, bool topmost)
{
    epp_buffer_t *out = rdap->out;

    if (entry->created_at == 0 && !topmost) {
        return;
    }

    epp_json_open(out, "events", "[");
    render_event(out, "registration", entry->created_at);
    render_event(out, "expiration", entry->expires_at);
    render_event(out, "last changed", entry->updated_at);
    render_event(out, "transfer", entry->transferred_at);
    render_event(out, "last update of RDAP database", topmost ? rdap->txn->now : 0);
    epp_json_close(out, "]");
}

void
epp_rdap_last_update(const epp_rdap_t *rdap)
{
    render_events(rdap, &(epp_entry_t){0}, true);
}

static void
render_role(epp_buffer_t *out, const char *role)
{
    epp_json_member(out, "objectClassName", "entity");

    if (*role != '\0') {
        epp_json_open(out, "roles", "[");
        epp_json_string(out, role);
        epp_json_close(out, "]");
    }
}

static void
render_contact(const epp_rdap_t *rdap, const epp_card_t *card, const char *handle)
{
    render_role(rdap->out, card->role->rdap);

    if (*handle != '\0') {
        epp_json_member(rdap->out, "handle", handle);
        render_self(rdap, "entity/", handle);
    }

    epp_rdap_card(rdap->out, card);
}

/* One of a registrar's desks, as an item of "entities". */
static void
render_desk(epp_buffer_t *out, const epp_public_registrar_t *registrar, const char *role,
            const char *phone, const char *email)
{
    epp_card_t card = epp_card_blank();

    card.fields[EPP_CARD_NAME] = registrar->card.fields[EPP_CARD_NAME];
    card.fields[EPP_CARD_PHONE] = phone;
    card.fields[EPP_CARD_EMAIL] = email;

    epp_json_put(out, "{");
    render_role(out, role);
    epp_rdap_card(out, &card);
    epp_json_close(out, "}");
}

/* The profile wants two more desks where the registrar itself is looked up. */
static void
render_desks(const epp_rdap_t *rdap, const epp_public_registrar_t *registrar, bool topmost)
{
    const char *phone = registrar->card.fields[EPP_CARD_PHONE];
    const char *email = registrar->card.fields[EPP_CARD_EMAIL];
    bool has_abuse = *registrar->abuse_phone != '\0' || *registrar->abuse_email != '\0';
    bool has_others = topmost && rdap->icann && *phone != '\0' && *email != '\0';

    if (!has_abuse && !has_others) {
        return;
    }

    epp_json_open(rdap->out, "entities", "[");

    if (has_abuse) {
        render_desk(rdap->out, registrar, "abuse", registrar->abuse_phone, registrar->abuse_email);
    }

    if (has_others) {
        render_desk(rdap->out, registrar, "administrative", phone, email);
        render_desk(rdap->out, registrar, "technical", phone, email);
    }

    epp_json_close(rdap->out, "]");
}

static void
render_registrar(const epp_rdap_t *rdap, const epp_entry_t *entry)
{
    const epp_public_registrar_t *registrar = entry->registrar;
    const char *handle = registrar->card.fields[EPP_CARD_HANDLE];
    bool has_iana_id = *registrar->iana_id != '\0';
    epp_buffer_t *out = rdap->out;

    render_role(out, "registrar");
    epp_json_member(out, "handle",
                    rdap->icann && !has_iana_id && entry->type == EPP_ENTRY_HOST ? "not applicable"
                                                                                 : handle);

    if (has_iana_id) {
        epp_json_open(out, "publicIds", "[{\"type\":\"IANA Registrar ID\"");
        epp_json_member(out, "identifier", registrar->iana_id);
        epp_json_close(out, "}]");
    }

    open_links(rdap, "entity/", handle);

    if (*registrar->url != '\0') {
        epp_rdap_link(out, *registrar->rdap_url != '\0' ? registrar->rdap_url : rdap->lookup->url,
                      "about", registrar->url, "text/html");
    }

    epp_json_close(out, "]");
    epp_rdap_card(out, &registrar->card);
    render_desks(rdap, registrar, entry->type == EPP_ENTRY_REGISTRAR);
}

/* The contacts come first, since redactions count on their places. */
static void
render_entities(const epp_rdap_t *rdap, const epp_entry_t *entry)
{
    epp_json_open(rdap->out, "entities", "[");

    for (size_t i = 0; i < entry->n_cards && entry->type != EPP_ENTRY_CONTACT; i++) {
        epp_json_put(rdap->out, "{");
        render_contact(rdap, &entry->cards[i], entry->cards[i].fields[EPP_CARD_HANDLE]);
        epp_json_close(rdap->out, "}");
    }

    epp_json_put(rdap->out, "{");
    render_registrar(rdap, entry);
    epp_json_close(rdap->out, "}]");
}

static void
render_identity(epp_buffer_t *out, const char *class, const epp_entry_t *entry)
{
    const char *unicode = epp_name_to_unicode(out->arena, entry->name);

    epp_json_member(out, "objectClassName", class);

    if (entry->roid != NULL) {
        epp_json_member(out, "handle", entry->roid);
    }

    if (entry->type != EPP_ENTRY_NETWORK) {
        epp_json_member(out, "ldhName", entry->name);
    }

    if (unicode != NULL) {
        epp_json_member(out, "unicodeName", unicode);
    }
}

static void
render_addresses(epp_buffer_t *out, const epp_entry_t *host, bool v6)
{
    bool any = false;

    for (size_t i = 0; i < host->n_addresses; i++) {
        if ((strchr(host->addresses[i], ':') != NULL) == v6) {
            if (!any) {
                epp_json_put(out, v6 ? "\"v6\":[" : "\"v4\":[");
            }

            epp_json_string(out, host->addresses[i]);
            any = true;
        }
    }

    epp_json_close(out, any ? "]" : "");
}

static void
render_server(epp_buffer_t *out, const epp_entry_t *host)
{
    render_identity(out, "nameserver", host);

    if (host->n_addresses > 0) {
        epp_json_open(out, "ipAddresses", "{");
        render_addresses(out, host, false);
        render_addresses(out, host, true);
        epp_json_close(out, "}");
    }
}

static void
render_secure_dns(epp_buffer_t *out, const epp_delegation_t *delegation)
{
    if (delegation->n_ds == 0) {
        epp_json_open(out, "secureDNS", "{\"delegationSigned\":false}");
        return;
    }

    epp_json_open(out, "secureDNS", "{\"delegationSigned\":true,\"dsData\":[");

    for (const epp_ds_t *ds = delegation->ds; ds < delegation->ds + delegation->n_ds; ds++) {
        epp_json_put(out, "{");
        epp_json_number(out, "keyTag", ds->key_tag);
        epp_json_number(out, "algorithm", ds->algorithm);
        epp_json_number(out, "digestType", ds->digest_type);
        epp_json_member(out, "digest", ds->digest);
        epp_json_close(out, "}");
    }

    epp_json_close(out, "]}");
}

static void
render_domain(const epp_rdap_t *rdap, const epp_entry_t *domain)
{
    const char *theirs = domain->registrar->rdap_url;
    epp_buffer_t *out = rdap->out;

    render_identity(out, "domain", domain);
    open_links(rdap, "domain/", domain->name);

    if (*theirs != '\0' && domain->network == NULL) {
        const char *path = theirs[strlen(theirs) - 1] == '/' ? "domain/" : "/domain/";

        epp_rdap_link(out, rdap->lookup->url, "related",
                      epp_concat(out->arena, theirs, epp_concat(out->arena, path, domain->name)),
                      EPP_RDAP_TYPE);
    }

    epp_json_close(out, "]");
    epp_json_open(out, "nameservers", "[");

    for (size_t i = 0; i < domain->n_servers; i++) {
        epp_json_put(out, "{");
        render_server(out, &domain->servers[i]);
        epp_json_close(out, "}");
    }

    epp_json_close(out, "]");
    render_secure_dns(out, &domain->delegation);
}

/* The range as the fewest prefixes. Gives the first of them. */
static const char *
render_cidrs(epp_buffer_t *out, const epp_range_t *range)
{
    const char *first = NULL;
    epp_range_t block;

    epp_json_open(out, "cidr0_cidrs", "[");

    for (epp_ip_t start = range->first;; start = epp_ip_next(&block.last)) {
        const char *address = epp_ip_format(out->arena, &start);
        unsigned bits = 0;

        for (block = epp_range_block(&start, bits);
             !epp_range_contains(&(epp_range_t){start, range->last}, &block);) {
            block = epp_range_block(&start, ++bits);
        }

        epp_json_put(out, start.size == 4 ? "{\"v4prefix\":" : "{\"v6prefix\":");
        epp_json_string(out, address);
        epp_json_number(out, "length", bits);
        epp_json_close(out, "}");
        first = first != NULL ? first : epp_format(out->arena, "%s/%u", address, bits);

        if (epp_ip_compare(&block.last, &range->last) == 0) {
            epp_json_close(out, "]");
            return first;
        }
    }
}

static void
render_network(const epp_rdap_t *rdap, const epp_entry_t *network)
{
    epp_buffer_t *out = rdap->out;

    render_identity(out, "ip network", network);
    epp_json_member(out, "startAddress", epp_ip_format(out->arena, &network->range.first));
    epp_json_member(out, "endAddress", epp_ip_format(out->arena, &network->range.last));
    epp_json_member(out, "ipVersion", epp_range_version(&network->range));
    epp_json_member(out, "type", network->allocation);

    if (*network->parent != '\0') {
        epp_json_member(out, "parentHandle", network->parent);
    }

    render_self(rdap, "ip/", render_cidrs(out, &network->range));
}

static void
render_common(const epp_rdap_t *rdap, const epp_entry_t *entry, bool topmost)
{
    if (entry->n_statuses > 0) {
        epp_json_open(rdap->out, "status", "[");

        for (size_t i = 0; i < entry->n_statuses; i++) {
            render_status(rdap->out, entry->statuses[i]);
        }

        epp_json_close(rdap->out, "]");
    }

    render_events(rdap, entry, topmost);

    if (entry->registrar != NULL && entry->type != EPP_ENTRY_REGISTRAR) {
        render_entities(rdap, entry);
    }
}

void
epp_rdap_object(const epp_rdap_t *rdap, const epp_entry_t *entry, bool topmost)
{
    switch (entry->type) {
    case EPP_ENTRY_DOMAIN:
        render_domain(rdap, entry);
        break;
    case EPP_ENTRY_HOST:
        render_server(rdap->out, entry);
        render_self(rdap, "nameserver/", entry->name);
        break;
    case EPP_ENTRY_NETWORK:
        render_network(rdap, entry);
        break;
    case EPP_ENTRY_CONTACT:
        render_contact(rdap, entry->cards, entry->roid);
        break;
    case EPP_ENTRY_REGISTRAR:
        render_registrar(rdap, entry);
        break;
    }

    render_common(rdap, entry, topmost);

    if (entry->network != NULL) {
        epp_json_open(rdap->out, "network", "{");
        render_network(rdap, entry->network);
        render_common(rdap, entry->network, false);
        epp_json_close(rdap->out, "}");
    }
}
