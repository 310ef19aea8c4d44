/* A look-up: a protocol reads the query, the entries are found, and the protocol renders them. */

#ifndef EPP_LOOKUP_H
#define EPP_LOOKUP_H

#include "serve/lookup/entry.h"
#include "serve/lookup/public.h"

#define EPP_SEARCH_MAX 50 /* name servers with one address */

typedef enum {
    EPP_HTTP_OK = 200,
    EPP_HTTP_BAD_REQUEST = 400,
    EPP_HTTP_NOT_FOUND = 404,
    EPP_HTTP_NOT_IMPLEMENTED = 501,
    EPP_HTTP_UNAVAILABLE = 503
} epp_http_status_t;

/* What a query may mean. They are tried in this order, until one finds something. */
enum {
    EPP_SEEK_DOMAIN = 1 << 0,
    EPP_SEEK_HOST = 1 << 1,
    EPP_SEEK_NETWORK = 1 << 2,
    EPP_SEEK_GLUE = 1 << 3, /* which is tried even so */
    EPP_SEEK_HOST_ROID = 1 << 4,
    EPP_SEEK_REGISTRAR = 1 << 5,
    EPP_SEEK_CONTACT = 1 << 6
};

typedef struct epp_lookup_s epp_lookup_t;

typedef struct {
    /* Calls epp_lookup_ask(), but for a query for help; or refuses. */
    epp_result_t (*read)(epp_txn_t *txn, epp_lookup_t *lookup, const void *request);
    /* "why" is NULL, or a sentence that explains the status. */
    epp_bytes_t (*render)(epp_txn_t *txn, const epp_lookup_t *lookup, const char *why);
} epp_outlet_t;

struct epp_lookup_s {
    const epp_outlet_t *outlet;
    epp_directory_t *directory;
    epp_lookup_answer_t answer;

    /* The query. */
    epp_result_t verdict;
    const char *refusal;
    unsigned seeks; /* none, for help */
    const char *text;
    epp_range_t range;
    bool trusted;
    const char *base, *url; /* in RDAP: of the service, and of the query */

    /* What the last run has found. */
    epp_entry_t *entries;
    size_t n_entries;
    bool truncated;
};

/* ---- lookup.c ---- */

epp_txn_t *epp_lookup_begin(epp_directory_t *directory, const epp_outlet_t *outlet,
                            const void *request);
/* Takes those meanings that the text can have: 2005 if there is none. */
epp_result_t epp_lookup_ask(epp_txn_t *txn, epp_lookup_t *lookup, unsigned seeks, epp_bytes_t text);
/*
 * Reads a character, which is U+FFFD for bad UTF-8, and gives its length. "*disrupts" if it could
 * end a line, command a terminal, or turn the text around it.
 */
size_t epp_char_read(const char *text, uint32_t *code, bool *disrupts);

/* ---- find.c and reverse.c ---- */

/* 2303 if there is nothing, and 2101 for what this repository cannot look for. */
epp_result_t epp_lookup_find(epp_txn_t *txn, epp_lookup_t *lookup);
/* Sets entry->name only if a network delegates that name. */
epp_result_t epp_reverse_find(epp_txn_t *txn, const char *name, bool trusted, epp_entry_t *entry);

/* ---- directory.c ---- */

epp_repository_t *epp_directory_repository(const epp_directory_t *directory);
/* The id of the registrar that has this IANA id, id or name; or NULL. */
epp_result_t epp_directory_find(epp_txn_t *txn, epp_directory_t *directory, const char *text,
                                const char **id);

#endif
