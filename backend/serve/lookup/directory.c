/*
 * The names by which the public knows registrars. They are read from all the records once for each
 * version of the configuration, which every change to a registrar renews.
 */

#include <stdlib.h>
#include <unicase.h>

#include "registry/registrar/registrar.h"
#include "serve/lookup/lookup.h"

struct epp_directory_s {
    epp_repository_t *repository;
    uint64_t version; /* 0 while it is not whole */
    epp_arena_t arena;
    epp_map_t ids; /* by any name */
};

epp_directory_t *
epp_directory_create(epp_repository_t *repository)
{
    epp_directory_t *directory = calloc(1, sizeof(*directory));

    if (directory != NULL) {
        directory->repository = repository;
    }

    return directory;
}

void
epp_directory_free(epp_directory_t *directory)
{
    if (directory != NULL) {
        epp_arena_free(&directory->arena);
        free(directory);
    }
}

epp_repository_t *
epp_directory_repository(const epp_directory_t *directory)
{
    return directory->repository;
}

/* RFC 9082 6.1. A text that is too long for that stays as it is. */
static const char *
fold(epp_arena_t *arena, const char *text)
{
    uint8_t space[EPP_QUERY_MAX];
    size_t len = sizeof(space);
    uint8_t *folded =
        u8_casefold((const uint8_t *) text, strlen(text), NULL, UNINORM_NFKC, space, &len);

    if (folded != space) {
        free(folded);
        return text;
    }

    return epp_memdup(arena, space, len);
}

static void
add_name(epp_directory_t *directory, const char *name, const char *id)
{
    if (*name != '\0' && epp_map_get(&directory->ids, name) == NULL) {
        epp_map_add(&directory->ids, epp_strdup(&directory->arena, name),
                    epp_strdup(&directory->arena, id));
    }
}

/* Where two have one name, a handle wins over an id, and an id over a full name. */
static void
add_names(epp_txn_t *txn, epp_directory_t *directory, const char **ids, const epp_entry_t *entries)
{
    for (size_t i = 0; ids[i] != NULL; i++) {
        add_name(directory, entries[i].registrar->iana_id, ids[i]);
    }

    for (size_t i = 0; ids[i] != NULL; i++) {
        add_name(directory, ids[i], ids[i]);
    }

    for (size_t i = 0; ids[i] != NULL; i++) {
        add_name(directory, fold(txn->pool, ids[i]), ids[i]);
        add_name(directory, fold(txn->pool, entries[i].registrar->card.fields[EPP_CARD_NAME]),
                 ids[i]);
    }
}

static epp_result_t
refill(epp_txn_t *txn, epp_directory_t *directory)
{
    epp_result_t result = EPP_OK;
    const char **ids;
    size_t n = 0;

    EPP_TRY(epp_registrar_ids(txn, &ids));

    while (ids[n] != NULL) {
        n++;
    }

    epp_entry_t *entries = epp_alloc(txn->pool, n * sizeof(*entries));

    for (size_t i = 0; i < n; i++) {
        EPP_GATHER(result, epp_entry_of_registrar(txn, ids[i], &entries[i]));
    }

    EPP_TRY(result);

    epp_arena_free(&directory->arena);
    directory->arena.escape = txn->pool->escape;
    directory->ids = (epp_map_t){.arena = &directory->arena};
    directory->version = 0;
    add_names(txn, directory, ids, entries);
    directory->version = txn->config->version;

    return EPP_OK;
}

epp_result_t
epp_directory_find(epp_txn_t *txn, epp_directory_t *directory, const char *text, const char **id)
{
    if (directory->version != txn->config->version) {
        EPP_TRY(refill(txn, directory));
    }

    *id = epp_map_get(&directory->ids, text);
    *id = *id != NULL ? *id : epp_map_get(&directory->ids, fold(txn->pool, text));

    return EPP_OK;
}
