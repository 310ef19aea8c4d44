/* What a process knows of a repository. */

#include <stdlib.h>

#include "core/text.h"
#include "store/cache.h"
#include "store/keyring.h"
#include "store/txn.h"

bool
epp_repository_id_is_valid(const char *id)
{
    size_t len = strspn(id, EPP_LETTERS EPP_DIGITS);

    return len >= 1 && len <= 8 && id[len] == '\0'; /* a ROID's suffix, RFC 5730 2.8 */
}

epp_repository_t *
epp_repository_create(const char *id, epp_keyring_t *keyring)
{
    epp_repository_t *repository =
        epp_repository_id_is_valid(id) ? calloc(1, sizeof(*repository)) : NULL;

    if (repository != NULL) {
        snprintf(repository->id, sizeof(repository->id), "%s", id);
        snprintf(repository->tag, sizeof(repository->tag), "{%s}", id);
        repository->keyring = keyring;
        epp_random(repository, &repository->process, sizeof(repository->process));
    }

    return repository;
}

void
epp_repository_free(epp_repository_t *repository)
{
    if (repository == NULL) {
        return;
    }

    for (epp_lease_t *lease = repository->leases, *next; lease != NULL; lease = next) {
        next = lease->next;
        free(lease);
    }

    epp_cache_prune(repository, NULL);
    epp_arena_free(&repository->memo.arena);
    epp_config_release(repository->config);
    free(repository);
}

static bool
open_config(const epp_repository_t *repository, epp_config_t *config, epp_bytes_t stored,
            char *error)
{
    const Epp__Config *record = NULL;

    if (stored.len >= EPP_STAMP_SIZE) {
        record = epp_record_unpack(
            &config->arena, EPP_TYPE(config),
            (epp_bytes_t){stored.data + EPP_STAMP_SIZE, stored.len - EPP_STAMP_SIZE});
    }

    if (record == NULL) {
        snprintf(error, EPP_ERROR_SIZE, "the configuration of repository \"%s\" is damaged",
                 repository->id);
        return false;
    }

    if (record->format > EPP_FORMAT) {
        snprintf(
            error, EPP_ERROR_SIZE,
            "repository \"%s\" has format %u, and this release knows only up to %d; upgrade it",
            repository->id, record->format, EPP_FORMAT);
        return false;
    }

    if (repository->keyring != NULL && !epp_keyring_has(repository->keyring, record->key)) {
        snprintf(error, EPP_ERROR_SIZE,
                 "wrong key file: it lacks key %08x, which repository \"%s\" uses; restore the one "
                 "that init made, or its latest rotation",
                 record->key, repository->id);
        return false;
    }

    return epp_config_parse(config, record, &config->arena, error);
}

static bool
open_config_guarded(const epp_repository_t *repository, epp_config_t *config, epp_bytes_t stored,
                    char *error)
{
    jmp_buf escape;

    config->arena.escape = &escape;

    if (setjmp(escape) != 0) {
        return false;
    }

    bool opened = open_config(repository, config, stored, error);

    config->arena.escape = NULL;

    return opened;
}

bool
epp_repository_adopt(epp_repository_t *repository, epp_bytes_t stored, uint64_t version,
                     char *error)
{
    epp_config_t *config = epp_config_retain(calloc(1, sizeof(*config)));

    snprintf(error, EPP_ERROR_SIZE, "out of memory");

    if (config == NULL || !open_config_guarded(repository, config, stored, error)) {
        epp_config_release(config);
        return false;
    }

    epp_cache_prune(repository, config);
    config->version = version;
    epp_config_release(repository->config);
    repository->config = config;

    return true;
}
