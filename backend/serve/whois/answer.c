/* Answers of WHOIS, in the layout that ICANN last prescribed, which most parsers know. */

#include "core/dns_name.h"
#include "serve/whois/whois.h"

#define CRLF "\r\n"
#define STATUS_URL "https://icann.org/epp"
#define WITHHELD "REDACTED FOR PRIVACY"

#define HELP \
    "% Send one line: a domain, a name server, an IP address or a registrar." CRLF \
    "% A word in front says which is meant:" CRLF "%   domain NAME" CRLF \
    "%   nameserver NAME, ADDRESS or ROID" CRLF "%   registrar NAME or IANA-ID" CRLF \
    "%   network ADDRESS or ADDRESS/LENGTH" CRLF

/* A character that could end the line, or disguise it, becomes a space. */
static void
add_text(epp_buffer_t *out, const char *text)
{
    for (size_t len; *text != '\0'; text += len) {
        bool disrupts = false;
        uint32_t code;

        len = *text >= ' ' && *text <= '~' ? 1 : epp_char_read(text, &code, &disrupts);
        epp_buffer_add(out, disrupts ? " " : text, disrupts ? 1 : len);
    }
}

/* There is no line for a value that is NULL or empty. */
static void
line(epp_buffer_t *out, const char *key, const char *value)
{
    if (value != NULL && *value != '\0') {
        epp_buffer_add_text(out, key);
        epp_buffer_add_text(out, ": ");
        add_text(out, value);
        epp_buffer_add_text(out, CRLF);
    }
}

static void
date_line(epp_buffer_t *out, const char *key, int64_t time)
{
    char date[EPP_TIME_SIZE];

    line(out, key, time != 0 ? epp_time_format(time, date) : NULL);
}

static void
render_name(epp_buffer_t *out, const char *key, const char *name)
{
    line(out, key, name);
    line(out, epp_concat(out->arena, "Internationalized ", key),
         epp_name_to_unicode(out->arena, name));
}

static void
render_card(epp_buffer_t *out, const char *whose, const epp_card_t *card, epp_card_field_t first)
{
    for (epp_card_field_t field = first; field < EPP_CARD_FIELDS; field++) {
        const char *key =
            epp_format(out->arena, "%s%s %s", field == EPP_CARD_HANDLE ? "Registry " : "", whose,
                       epp_card_labels[field]);

        line(out, key, card->withheld >> field & 1 ? WITHHELD : card->fields[field]);

        for (size_t i = 1; field == EPP_CARD_STREET && i < card->n_street; i++) {
            line(out, key, card->street[i]);
        }
    }
}

static void
render_contacts(epp_buffer_t *out, const epp_entry_t *entry)
{
    for (size_t i = 0; i < entry->n_cards; i++) {
        render_card(out, entry->cards[i].role->label, &entry->cards[i], EPP_CARD_HANDLE);
    }
}

static void
render_registrar_name(epp_buffer_t *out, const epp_public_registrar_t *registrar)
{
    line(out, "Registrar", registrar->card.fields[EPP_CARD_NAME]);
    line(out, "Registrar IANA ID", registrar->iana_id);
}

static void
render_registrar_sites(epp_buffer_t *out, const epp_public_registrar_t *registrar)
{
    line(out, "Registrar WHOIS Server", registrar->whois_server);
    line(out, "Registrar URL", registrar->url);
}

static void
render_abuse_desk(epp_buffer_t *out, const epp_public_registrar_t *registrar)
{
    line(out, "Registrar Abuse Contact Email", registrar->abuse_email);
    line(out, "Registrar Abuse Contact Phone", registrar->abuse_phone);
}

/* What domains and networks have in common. */
static void
render_registration(epp_buffer_t *out, const epp_entry_t *entry, const char *status_key, bool icann)
{
    render_registrar_sites(out, entry->registrar);
    date_line(out, "Updated Date", entry->updated_at);
    date_line(out, "Creation Date", entry->created_at);
    date_line(out, "Registry Expiry Date", entry->expires_at);
    render_registrar_name(out, entry->registrar);
    render_abuse_desk(out, entry->registrar);

    for (size_t i = 0; i < entry->n_statuses; i++) {
        const char *status = entry->statuses[i];

        line(out, status_key,
             icann ? epp_format(out->arena, "%s " STATUS_URL "#%s", status, status) : status);
    }

    render_contacts(out, entry->network != NULL ? entry->network : entry);
}

static void
render_domain(epp_buffer_t *out, const epp_entry_t *domain, bool icann)
{
    render_name(out, "Domain Name", domain->name);
    line(out, "Registry Domain ID", domain->roid);
    render_registration(out, domain, "Domain Status", icann);

    for (size_t i = 0; i < domain->n_servers; i++) {
        line(out, "Name Server", domain->servers[i].name);

        for (size_t j = 0; j < domain->servers[i].n_addresses; j++) {
            line(out, "IP Address", domain->servers[i].addresses[j]);
        }
    }

    line(out, "DNSSEC", domain->delegation.n_ds > 0 ? "signedDelegation" : "unsigned");
    line(out, "URL of the ICANN Whois Inaccuracy Complaint Form",
         icann ? "https://www.icann.org/wicf/" : NULL);
}

static void
render_host(epp_buffer_t *out, const epp_entry_t *host)
{
    render_name(out, "Server Name", host->name);

    for (size_t i = 0; i < host->n_addresses; i++) {
        line(out, "IP Address", host->addresses[i]);
    }

    if (host->registrar != NULL) {
        line(out, "Registrar", host->registrar->card.fields[EPP_CARD_NAME]);
        render_registrar_sites(out, host->registrar);
    }
}

static void
render_network(epp_buffer_t *out, const epp_entry_t *network)
{
    line(out, "Network", epp_range_format(out->arena, &network->range));
    line(out, "Registry Network ID", network->roid);
    line(out, "Parent Network ID", network->parent);
    line(out, "Network Type", network->allocation);
    render_registration(out, network, "Network Status", false);
}

static void
render_registrar(epp_buffer_t *out, const epp_public_registrar_t *registrar)
{
    render_registrar_name(out, registrar);
    render_card(out, "Registrar", &registrar->card, EPP_CARD_STREET);
    render_registrar_sites(out, registrar);
    render_abuse_desk(out, registrar);
}

static void
render_entry(epp_buffer_t *out, const epp_entry_t *entry, bool icann)
{
    if (entry->type == EPP_ENTRY_DOMAIN) {
        render_domain(out, entry, icann);
    } else if (entry->type == EPP_ENTRY_HOST) {
        render_host(out, entry);
    } else if (entry->type == EPP_ENTRY_NETWORK) {
        render_network(out, entry);
    } else {
        render_registrar(out, entry->registrar);
    }
}

static void
render_footer(epp_txn_t *txn, epp_buffer_t *out, bool explains_statuses)
{
    const char *terms = txn->config->policy.terms_url;
    char now[EPP_TIME_SIZE];

    epp_buffer_add_text(out,
                        epp_format(out->arena, ">>> Last update of WHOIS database: %s <<<" CRLF,
                                   epp_time_format(txn->now, now)));

    if (explains_statuses) {
        epp_buffer_add_text(
            out, CRLF "For more information on Whois status codes, please visit " STATUS_URL CRLF);
    }

    epp_buffer_add_text(out, *terms != '\0' ? CRLF : "");
    line(out, "Terms of Use", terms);
}

/* The query is never echoed, so nobody can make an answer say what they like. */
epp_bytes_t
epp_whois_render(epp_txn_t *txn, const epp_lookup_t *lookup, const char *why)
{
    epp_buffer_t out = {.arena = txn->pool};

    if (lookup->answer.status == EPP_HTTP_NOT_FOUND) {
        epp_buffer_add_text(&out, "No match found." CRLF);
        render_footer(txn, &out, false);

    } else if (why != NULL) {
        line(&out, "% Error", why);

    } else if (lookup->seeks == 0) {
        epp_buffer_add_text(&out, HELP);

    } else {
        const epp_entry_t *first = lookup->entries;
        bool icann = txn->config->policy.icann_profile && first->type == EPP_ENTRY_DOMAIN
                     && first->network == NULL;

        for (size_t i = 0; i < lookup->n_entries; i++) {
            epp_buffer_add_text(&out, i > 0 ? CRLF : "");
            render_entry(&out, &lookup->entries[i], icann);
        }

        epp_buffer_add_text(
            &out, lookup->truncated ? CRLF "% More name servers have this address." CRLF : "");
        render_footer(txn, &out, icann);
    }

    return (epp_bytes_t){out.data, out.len};
}
