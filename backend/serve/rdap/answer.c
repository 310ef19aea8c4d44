/* What an RDAP answer has around its objects: conformance, notices and errors (RFC 9083 4, 6). */

#include "mappings/ipnetwork/network.h"
#include "serve/rdap/rdap.h"

#define USUAL_SIZE 7000 /* an arena has blocks of this size to spare */

/* The profile prescribes these words. */
#define STATUS_URL "https://icann.org/epp"
#define COMPLAINT_URL "https://icann.org/wicf"

static const char *
title_of(unsigned status)
{
    static const struct {
        unsigned status;
        const char *title;
    } titles[] = {
        {400, "Bad Request"},     {401, "Unauthorized"},        {403, "Forbidden"},
        {404, "Not Found"},       {405, "Method Not Allowed"},  {429, "Too Many Requests"},
        {501, "Not Implemented"}, {503, "Service Unavailable"},
    };

    for (size_t i = 0; i < epp_countof(titles); i++) {
        if (titles[i].status == status) {
            return titles[i].title;
        }
    }

    return "Error";
}

/* The caller closes the notice. */
static void
open_text(epp_buffer_t *out, const char *title, const char *text)
{
    epp_json_member(out, "title", title);
    epp_json_open(out, "description", "[");
    epp_json_string(out, text);
}

static void
render_notice(const epp_rdap_t *rdap, const char *title, const char *text, const char *rel,
              const char *href, const char *type)
{
    epp_json_put(rdap->out, "{");
    open_text(rdap->out, title, text);
    epp_json_close(rdap->out, "]");
    epp_json_open(rdap->out, "links", "[");
    epp_rdap_link(rdap->out, rdap->lookup->url, rel, href, type);
    epp_json_close(rdap->out, "]}");
}

/* The profile asks for the link, so "help" stands in for a page that the operator has not named. */
static void
render_terms(const epp_rdap_t *rdap)
{
    const char *url = rdap->txn->config != NULL ? rdap->txn->config->policy.terms_url : "";
    bool named = *url != '\0';

    if (named || rdap->icann) {
        render_notice(rdap, "Terms of Service", "Use of this service is subject to its terms.",
                      "terms-of-service",
                      named ? url : epp_concat(rdap->txn->pool, rdap->lookup->base, "help"),
                      named ? "text/html" : EPP_RDAP_TYPE);
    }
}

static void
render_help(const epp_rdap_t *rdap, bool has_networks)
{
    epp_buffer_t *out = rdap->out;

    epp_json_put(out, "{");
    open_text(out, "Queries", "domain/NAME: a domain, in A-labels or U-labels.");
    epp_json_string(out, "nameserver/NAME: a name server.");
    epp_json_string(out, "nameservers?ip=ADDRESS: the name servers that have that address.");
    epp_json_string(out, "entity/HANDLE: a registrar by its IANA id, id or name, or a contact by "
                         "its ROID.");

    if (has_networks) {
        epp_json_string(out, "ip/ADDRESS or ip/ADDRESS/LENGTH: the smallest network around it.");
    }

    epp_json_close(out, "]");
    epp_json_open(out, "links", "[");
    epp_rdap_link(out, rdap->lookup->url, "help", "https://www.rfc-editor.org/rfc/rfc9082",
                  "text/html");
    epp_json_close(out, "]}");
}

static void
render_truncation(epp_buffer_t *out)
{
    epp_json_put(out, "{");
    epp_json_member(out, "type", "result set truncated due to excessive load");
    open_text(out, "Search Results",
              epp_format(out->arena, "Only the first %d are shown.", EPP_SEARCH_MAX));
    epp_json_close(out, "]}");
}

static void
render_notices(const epp_rdap_t *rdap, const epp_entry_t *entry, bool helps, bool has_networks)
{
    epp_buffer_t *out = rdap->out;
    size_t before = out->len;

    epp_json_open(out, "notices", "[");

    size_t empty = out->len;

    render_terms(rdap);

    if (helps) {
        render_help(rdap, has_networks);
    }

    if (entry != NULL && rdap->lookup->truncated) {
        render_truncation(out);
    }

    if (entry != NULL && entry->type == EPP_ENTRY_DOMAIN && rdap->icann) {
        render_notice(rdap, "Status Codes",
                      "For more information on domain status codes, please visit " STATUS_URL,
                      "glossary", STATUS_URL, "text/html");
        render_notice(rdap, "RDDS Inaccuracy Complaint Form",
                      "URL of the ICANN RDDS Inaccuracy Complaint Form: " COMPLAINT_URL, "help",
                      COMPLAINT_URL, "text/html");
    }

    if (out->len == empty) {
        out->len = before;
    } else {
        epp_json_close(out, "]");
    }
}

static void
render_conformance(const epp_rdap_t *rdap, bool redacts, bool has_networks)
{
    epp_json_open(rdap->out, "rdapConformance", "[\"rdap_level_0\"");

    if (rdap->icann) {
        epp_json_put(rdap->out, "\"icann_rdap_technical_implementation_guide_1\","
                                "\"icann_rdap_response_profile_1\"");
    }

    if (redacts) {
        epp_json_string(rdap->out, "redacted");
    }

    if (has_networks) {
        epp_json_string(rdap->out, "cidr0");
    }

    epp_json_close(rdap->out, "]");
}

static void
render_search(const epp_rdap_t *rdap)
{
    epp_json_open(rdap->out, "nameserverSearchResults", "[");

    for (size_t i = 0; i < rdap->lookup->n_entries; i++) {
        epp_json_put(rdap->out, "{");
        epp_rdap_object(rdap, &rdap->lookup->entries[i], false);
        epp_json_close(rdap->out, "}");
    }

    epp_json_close(rdap->out, "]");
    epp_rdap_last_update(rdap);
}

epp_bytes_t
epp_rdap_render(epp_txn_t *txn, const epp_lookup_t *lookup, const char *why)
{
    epp_buffer_t out = {.arena = txn->pool};
    bool helps = why == NULL && lookup->seeks == 0, redacts = helps;
    const epp_entry_t *entry = why == NULL && !helps ? lookup->entries : NULL;
    bool has_networks = entry != NULL ? entry->type == EPP_ENTRY_NETWORK || entry->network != NULL
                                      : helps && epp_kind_offered(&epp_network_kind, txn->config);

    /* The profile is for names, and not for addresses. */
    const epp_rdap_t rdap = {txn, lookup, &out,
                             txn->config != NULL && txn->config->policy.icann_profile
                                 && (helps || !has_networks)};

    epp_buffer_reserve(&out, USUAL_SIZE);
    epp_json_put(&out, "{");

    if (why != NULL) {
        epp_json_number(&out, "errorCode", lookup->answer.status);
        open_text(&out, title_of(lookup->answer.status), why);
        epp_json_close(&out, "]");

    } else if (lookup->seeks == EPP_SEEK_GLUE) {
        render_search(&rdap);

    } else if (entry != NULL) {
        epp_rdap_object(&rdap, entry, true);
        redacts = entry->network != NULL ? epp_rdap_redactions(&rdap, entry->network, "$.network")
                                         : epp_rdap_redactions(&rdap, entry, "$");
    }

    render_notices(&rdap, entry, helps, has_networks);
    render_conformance(&rdap, redacts, has_networks);
    epp_json_close(&out, "}\n");

    return (epp_bytes_t){out.data, out.len};
}
