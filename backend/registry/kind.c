/* Finding a kind of object in the catalog. */

#include "registry/kind.h"

static const epp_kind_t *
find(const char *name, size_t len)
{
    const epp_kind_t *const *kind = epp_kinds;

    while (*kind != NULL
           && (strncmp((*kind)->name, name, len) != 0 || (*kind)->name[len] != '\0')) {
        kind++;
    }

    return *kind;
}

const epp_kind_t *
epp_kind_named(const char *name)
{
    return find(name, strlen(name));
}

const epp_kind_t *
epp_kind_of_key(const char *key, const char **name)
{
    size_t len = strcspn(key, ":");

    *name = key + len + (key[len] == ':');

    return find(key, len);
}

void *
epp_kind_body(const epp_kind_t *kind, const epp_object_t *object)
{
    return *(void *const *) ((const char *) object + kind->body);
}

const epp_kind_t *
epp_kind_of(const epp_object_t *object)
{
    const epp_kind_t *const *kind = epp_kinds;

    /* Loading has made sure that it is one of them. */
    while (kind[1] != NULL && epp_kind_body(*kind, object) == NULL) {
        kind++;
    }

    return *kind;
}

const char *
epp_kind_prefix(const epp_kind_t *kind)
{
    return kind->prefix != NULL ? kind->prefix : kind->name;
}

bool
epp_kind_offered(const epp_kind_t *kind, const epp_config_t *config)
{
    return kind->offered == NULL || kind->offered(config);
}
