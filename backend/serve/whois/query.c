/* A query of WHOIS: a name, an address or a handle, perhaps after a word that says which. */

#include <strings.h>

#include "core/text.h"
#include "serve/whois/whois.h"

#define A_HOST (EPP_SEEK_HOST | EPP_SEEK_GLUE | EPP_SEEK_HOST_ROID)
#define ANYTHING (EPP_SEEK_DOMAIN | A_HOST | EPP_SEEK_NETWORK | EPP_SEEK_REGISTRAR)

static const struct {
    const char *word, *kind;
    unsigned seeks;
} keywords[] = {
    {"domain", "domain", EPP_SEEK_DOMAIN}, {"nameserver", "nameserver", A_HOST},
    {"host", "nameserver", A_HOST},        {"registrar", "entity", EPP_SEEK_REGISTRAR},
    {"network", "ip", EPP_SEEK_NETWORK},
};

static bool
is_space(char c)
{
    return c == ' ' || c == '\t' || c == '\r' || c == '\n';
}

static epp_bytes_t
trim(const char *text, size_t len)
{
    for (; len > 0 && is_space(*text); len--) {
        text++;
    }

    while (len > 0 && is_space(text[len - 1])) {
        len--;
    }

    return (epp_bytes_t){text, len};
}

static bool
starts_with_word(epp_bytes_t text, const char *word)
{
    size_t len = strlen(word);

    return text.len >= len && strncasecmp(text.data, word, len) == 0
           && (text.len == len || is_space(text.data[len]));
}

/* Like a name, an address or a ROID, and unlike the end of a registrar called "Domain Bank". */
static bool
looks_technical(epp_arena_t *arena, epp_bytes_t text)
{
    const char *copy = epp_memdup(arena, text.data, text.len);

    return strchr(copy, ' ') == NULL && strpbrk(copy, ".:-") != NULL;
}

static epp_result_t
read_line(epp_txn_t *txn, epp_lookup_t *lookup, const void *request)
{
    const epp_bytes_t *line = request;
    epp_bytes_t query = trim(line->data, line->len);

    if (line->len > EPP_QUERY_MAX) {
        return epp_refuse(txn, EPP_VALUE_SYNTAX_ERROR, NULL, NULL, "The query is too long.");
    }

    if (query.len == 0 || (query.len == 1 && *query.data == '?')
        || (query.len == strlen("help") && starts_with_word(query, "help"))) {
        lookup->answer.kind = "help";
        return EPP_OK;
    }

    for (size_t i = 0; i < epp_countof(keywords); i++) {
        size_t len = strlen(keywords[i].word);

        if (query.len <= len || !starts_with_word(query, keywords[i].word)) {
            continue;
        }

        epp_bytes_t rest = trim(query.data + len, query.len - len);

        if (keywords[i].seeks == EPP_SEEK_REGISTRAR || looks_technical(txn->pool, rest)) {
            lookup->answer.kind = keywords[i].kind;
            return epp_lookup_ask(txn, lookup, keywords[i].seeks, rest);
        }
    }

    return epp_lookup_ask(txn, lookup, ANYTHING, query);
}

epp_txn_t *
epp_whois_begin(epp_directory_t *directory, epp_bytes_t line)
{
    static const epp_outlet_t outlet = {read_line, epp_whois_render};

    return epp_lookup_begin(directory, &outlet, &line);
}
