/* RDAP's queries (RFC 9082). */

#include <openssl/crypto.h>

#include "core/text.h"
#include "serve/rdap/rdap.h"

#define URL_SIGNS EPP_URL_UNRESERVED "%!$&'()*+,;=:@/?"
#define METHOD_NOT_ALLOWED 405
#define TOO_MANY_REQUESTS 429

static const struct {
    const char *kind;
    unsigned seeks;
} lookups[] = {
    {"domain", EPP_SEEK_DOMAIN},
    {"nameserver", EPP_SEEK_HOST},
    {"entity", EPP_SEEK_REGISTRAR | EPP_SEEK_CONTACT},
    {"ip", EPP_SEEK_NETWORK},
};

static epp_bytes_t
decode(epp_arena_t *arena, const char *text, size_t len)
{
    char *decoded = epp_alloc(arena, len + 1), *p = decoded;

    for (size_t i = 0; i < len; i++) {
        int high = text[i] == '%' && i + 2 < len ? OPENSSL_hexchar2int(text[i + 1]) : -1;
        int low = high >= 0 ? OPENSSL_hexchar2int(text[i + 2]) : -1;

        *p++ = (char) (low >= 0 ? high * 16 + low : text[i]);
        i += low >= 0 ? 2 : 0;
    }

    return (epp_bytes_t){decoded, (size_t) (p - decoded)};
}

/* False if there is none of that name. Others are ignored, by RFC 7480 4.3. */
static bool
find_argument(epp_arena_t *arena, epp_bytes_t args, const char *name, epp_bytes_t *value)
{
    char *rest = epp_memdup(arena, args.data, args.len);
    size_t len = strlen(name);

    for (const char *pair; (pair = strsep(&rest, "&")) != NULL;) {
        if (strncmp(pair, name, len) == 0 && pair[len] == '=') {
            *value = decode(arena, pair + len + 1, strlen(pair + len + 1));
            return true;
        }
    }

    return false;
}

static const char *
refusal_of(unsigned status)
{
    switch (status) {
    case METHOD_NOT_ALLOWED:
        return "Use GET or HEAD.";
    case TOO_MANY_REQUESTS:
        return "There have been too many queries. Try again later.";
    default:
        return "The server has refused the query.";
    }
}

static epp_result_t
read_path(epp_txn_t *txn, epp_lookup_t *lookup, const epp_rdap_request_t *request)
{
    const char *path = epp_memdup(txn->pool, request->path.data, request->path.len);
    size_t len = strcspn(path, "/"), skipped = len + (path[len] == '/');
    epp_bytes_t rest = {path + skipped, request->path.len - skipped};
    const char *word = epp_memdup(txn->pool, path, len);

    for (size_t i = 0; i < epp_countof(lookups); i++) {
        if (epp_streq(word, lookups[i].kind)) {
            lookup->answer.kind = lookups[i].kind;
            return epp_lookup_ask(txn, lookup, lookups[i].seeks, rest);
        }
    }

    if (rest.len == 0 && epp_streq(word, "help")) {
        lookup->answer.kind = "help";
        return EPP_OK;
    }

    if (rest.len == 0 && epp_streq(word, "nameservers")
        && find_argument(txn->pool, request->args, "ip", &rest)) {
        lookup->answer.kind = "nameserver";
        return epp_lookup_ask(txn, lookup, EPP_SEEK_GLUE, rest);
    }

    if (epp_word_index("autnum|autnums|domains|entities|ips|nameservers", word, len) >= 0) {
        return epp_refuse(txn, EPP_UNIMPLEMENTED_COMMAND, NULL, NULL,
                          "This server does not offer that query; \"help\" lists those it does.");
    }

    return epp_refuse(txn, EPP_VALUE_SYNTAX_ERROR, NULL, NULL,
                      "This is no RDAP query; \"help\" lists those that the server offers.");
}

static epp_result_t
read_request(epp_txn_t *txn, epp_lookup_t *lookup, const void *data)
{
    const epp_rdap_request_t *request = data;

    lookup->base = request->base;
    lookup->url = epp_concat(txn->lasting, request->base,
                             epp_url_encode(txn->pool, request->asked, URL_SIGNS));
    lookup->trusted = request->trusted;
    lookup->answer.status = request->refused;

    if (request->refused != 0) {
        return epp_refuse(txn, EPP_VALUE_SYNTAX_ERROR, NULL, NULL, "%s",
                          refusal_of(request->refused));
    }

    if (request->path.len > EPP_QUERY_MAX) {
        return epp_refuse(txn, EPP_VALUE_SYNTAX_ERROR, NULL, NULL, "The query is too long.");
    }

    return read_path(txn, lookup, request);
}

epp_txn_t *
epp_rdap_begin(epp_directory_t *directory, const epp_rdap_request_t *request)
{
    static const epp_outlet_t outlet = {read_request, epp_rdap_render};

    return epp_lookup_begin(directory, &outlet, request);
}
