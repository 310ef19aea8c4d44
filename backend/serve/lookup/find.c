/* Finding what a query may mean. */

#include "core/text.h"
#include "mappings/contact/contact.h"
#include "mappings/domain/domain.h"
#include "mappings/host/host.h"
#include "mappings/ipnetwork/network.h"
#include "serve/lookup/lookup.h"
#include "store/memo.h"

static epp_result_t
add_object(epp_txn_t *txn, epp_lookup_t *lookup, const epp_kind_t *kind, const char *name)
{
    epp_object_t *object;
    epp_entry_t entry;

    EPP_TRY(epp_object_find(txn, kind, name, &object));

    if (object != NULL) {
        EPP_TRY(epp_entry_of(txn, object, lookup->trusted, &entry));
        EPP_PUSH(txn->pool, lookup, entries, entry);
    }

    return EPP_OK;
}

/* What follows a word and a space in the members of an index. */
static epp_result_t
search_index(epp_txn_t *txn, const char *index, const char *word, unsigned limit,
             const char ***names, size_t *n)
{
    epp_items_t found;

    if (!epp_config_is_indexed(txn->config)) {
        return epp_refuse(txn, EPP_UNIMPLEMENTED_COMMAND, NULL, NULL,
                          "This query needs an index, which the registry's operator builds with "
                          "\"eppctl migrate\".");
    }

    EPP_TRY(epp_txn_query(txn, EPP_PEEK,
                          EPP_ARGS("ZRANGEBYLEX", epp_index_key(txn, index, ""),
                                   epp_format(txn->pool, "[%s ", word),
                                   epp_format(txn->pool, "(%s!", word), "LIMIT", "0",
                                   epp_format(txn->pool, "%u", limit)),
                          &found));

    *names = epp_alloc(txn->pool, found.n * sizeof(**names));

    for (*n = 0; *n < found.n; ++*n) {
        (*names)[*n] = found.items[*n].data + strnlen(found.items[*n].data, strlen(word) + 1);
    }

    return EPP_OK;
}

/* A ROID is a word, a hyphen and the id of a repository (RFC 5730 2.8). NULL for other text. */
static const char *
as_roid(epp_txn_t *txn, const char *text)
{
    const char *hyphen = strchr(text, '-');

    return hyphen != NULL && strpbrk(text, " .") == NULL && strchr(hyphen + 1, '-') == NULL
               ? epp_text_upper(txn->pool, text)
               : NULL;
}

static epp_result_t
seek_domain(epp_txn_t *txn, epp_lookup_t *lookup)
{
    epp_entry_t entry = {0};

    epp_memo_want(txn);
    EPP_TRY(add_object(txn, lookup, &epp_domain_kind, lookup->answer.name));

    if (lookup->n_entries == 0) {
        EPP_TRY(epp_reverse_find(txn, lookup->answer.name, lookup->trusted, &entry));
    }

    if (entry.name != NULL) {
        EPP_PUSH(txn->pool, lookup, entries, entry);
    }

    return EPP_OK;
}

/* Of a host attribute, only what its superordinate domain says is published as glue. */
static epp_result_t
add_host(epp_txn_t *txn, epp_lookup_t *lookup, const char *name)
{
    const char *superordinate = epp_superordinate(txn->config, name);
    epp_object_t *parent = NULL;

    if (epp_kind_offered(&epp_host_kind, txn->config)) {
        return add_object(txn, lookup, &epp_host_kind, name);
    }

    if (superordinate != NULL) {
        EPP_TRY(epp_object_find(txn, &epp_domain_kind, superordinate, &parent));
    }

    for (size_t i = 0; parent != NULL && i < parent->domain->n_servers; i++) {
        const epp_name_server_t *server = parent->domain->servers[i];

        if (epp_streq(server->name, name)) {
            EPP_PUSH(txn->pool, lookup, entries,
                     epp_entry_of_server(name, server->addresses, server->n_addresses));
        }
    }

    return EPP_OK;
}

static epp_result_t
seek_host(epp_txn_t *txn, epp_lookup_t *lookup)
{
    return add_host(txn, lookup, lookup->answer.name);
}

static epp_result_t
seek_network(epp_txn_t *txn, epp_lookup_t *lookup)
{
    epp_place_t place;

    if (!epp_kind_offered(&epp_network_kind, txn->config)) {
        return EPP_OK;
    }

    EPP_TRY(epp_tree_locate(txn, &lookup->range, &place));

    return place.depth == 0
               ? EPP_OK
               : add_object(txn, lookup, &epp_network_kind, place.around[place.depth - 1].roid);
}

static epp_result_t
seek_glue(epp_txn_t *txn, epp_lookup_t *lookup)
{
    epp_result_t result = EPP_OK;
    const char **names;
    size_t n;

    if (lookup->n_entries > 0 && !epp_config_is_indexed(txn->config)) {
        return EPP_OK;
    }

    EPP_TRY(search_index(txn, EPP_INDEX_GLUE, epp_ip_format(txn->pool, &lookup->range.first),
                         EPP_SEARCH_MAX + 1, &names, &n));
    lookup->truncated = n > EPP_SEARCH_MAX;

    for (size_t i = 0; i < n && i < EPP_SEARCH_MAX; i++) {
        EPP_GATHER(result, add_host(txn, lookup, names[i]));
    }

    return result;
}

/* A host's id is its ROID less our suffix, or a whole ROID that came from elsewhere. */
static epp_result_t
seek_host_roid(epp_txn_t *txn, epp_lookup_t *lookup)
{
    const char *roid = as_roid(txn, lookup->text);
    epp_names_t *names;

    if (roid == NULL) {
        return EPP_OK;
    }

    size_t len = strcspn(roid, "-");

    EPP_TRY(epp_names_get(txn, EPP_KEY_HOST_NAME, lookup->text, &names));

    if (names->n_names == 0) {
        bool ours = strcasecmp(roid + len + 1, txn->repository->id) == 0;

        EPP_TRY(epp_names_get(txn, EPP_KEY_HOST_NAME,
                              ours ? epp_memdup(txn->pool, roid, len) : roid, &names));
    }

    return names->n_names > 0 ? add_host(txn, lookup, names->names[0]) : EPP_OK;
}

static epp_result_t
seek_registrar(epp_txn_t *txn, epp_lookup_t *lookup)
{
    const char *id;
    epp_entry_t entry;

    EPP_TRY(epp_directory_find(txn, lookup->directory, lookup->text, &id));

    if (id != NULL) {
        EPP_TRY(epp_entry_of_registrar(txn, id, &entry));
        EPP_PUSH(txn->pool, lookup, entries, entry);
    }

    return EPP_OK;
}

static epp_result_t
seek_contact(epp_txn_t *txn, epp_lookup_t *lookup)
{
    const char *roid = as_roid(txn, lookup->text), **ids;
    size_t n;

    if (roid == NULL || !epp_kind_offered(&epp_contact_kind, txn->config)
        || !epp_contacts_are_public(txn, lookup->trusted)) {
        return EPP_OK;
    }

    EPP_TRY(search_index(txn, EPP_INDEX_CONTACTS, roid, 1, &ids, &n));

    return n > 0 ? add_object(txn, lookup, &epp_contact_kind, ids[0]) : EPP_OK;
}

epp_result_t
epp_lookup_find(epp_txn_t *txn, epp_lookup_t *lookup)
{
    /* In the order of their bits. */
    static epp_result_t (*const seekers[])(epp_txn_t *, epp_lookup_t *) = {
        seek_domain,    seek_host,      seek_network, seek_glue,
        seek_host_roid, seek_registrar, seek_contact,
    };

    lookup->n_entries = 0;
    lookup->truncated = false;

    for (unsigned i = 0; i < epp_countof(seekers); i++) {
        unsigned seek = lookup->seeks & 1U << i;

        if (seek != 0 && (lookup->n_entries == 0 || seek == EPP_SEEK_GLUE)) {
            EPP_TRY(seekers[i](txn, lookup));
        }
    }

    return lookup->n_entries > 0 ? EPP_OK
                                 : epp_refuse(txn, EPP_OBJECT_MISSING, NULL, NULL,
                                              "This registry has nothing that matches the query.");
}
