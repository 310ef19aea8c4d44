/* What a process knows of a repository: its name, its keys, and its latest configuration. */

#ifndef EPP_REPOSITORY_H
#define EPP_REPOSITORY_H

#include "core/map.h"
#include "store/settings.h"

/* The stored format that this release writes, and the newest that it opens. */
#define EPP_FORMAT 2

typedef struct {
    const char *name;
    epp_zone_policy_t policy;
    const Epp__Zone *record;
    bool has_zones_below;
} epp_zone_t;

/* A name server of a served zone, with all the addresses that the operator has given it. */
typedef struct {
    const char *name;
    size_t n_addresses;
    const char **addresses;
} epp_own_server_t;

/* Never changed once made; shared by the transactions that saw its version. */
typedef struct {
    uint64_t version;
    const Epp__Config *record;
    epp_repository_policy_t policy;
    int decimals;
    size_t n_zones;
    epp_zone_t *zones;     /* in the order of their names */
    epp_map_t own_servers; /* name -> epp_own_server_t */
    epp_map_t own_domains; /* the registrable names that hold one of those */
    bool has_idn_tables;

    unsigned references;
    epp_arena_t arena;
} epp_config_t;

/* See memo.h. */
typedef struct {
    uint64_t stamp, version;
    epp_map_t texts;
    epp_arena_t arena;
} epp_memo_t;

typedef struct epp_lease_s epp_lease_t;
typedef struct epp_cached_s epp_cached_t;

struct epp_repository_s {
    char id[9];
    char tag[11]; /* "{ID}" */
    epp_keyring_t *keyring;
    epp_config_t *config; /* NULL until the first fetch */
    uint64_t process;     /* tells this process from all others */
    epp_lease_t *leases;
    epp_cached_t *cache;
    epp_memo_t memo;
    bool census_denied; /* the ACL lacks EXISTS; see fetch.c */

    unsigned char random[1024];
    size_t random_left;
};

/* Makes the stored configuration the current one, unless this process cannot work with it. */
bool epp_repository_adopt(epp_repository_t *repository, epp_bytes_t stored, uint64_t version,
                          char *error);

/* A few bytes that are fit for keys and nonces. */
void epp_random(epp_repository_t *repository, void *bytes, size_t len);
/* The letter, then the time in milliseconds and 55 random bits: unique without asking Redis. */
char *epp_unique_id(epp_repository_t *repository, epp_arena_t *arena, char letter);

/* Fills in all but the version from a record, which must outlive it. */
bool epp_config_parse(epp_config_t *config, const Epp__Config *record, epp_arena_t *arena,
                      char *error);
/* These three take NULL too. */
epp_config_t *epp_config_retain(epp_config_t *config);
void epp_config_release(epp_config_t *config);
int64_t epp_config_now(const epp_config_t *config);

const epp_zone_t *epp_zone_named(const epp_config_t *config, const char *name);
/* The longest zone that "name" is or lies under; NULL if none. */
const epp_zone_t *epp_zone_of(const epp_config_t *config, const char *name);
/* The domain under a served zone that a name is or lies below; NULL if there is none. */
const char *epp_superordinate(const epp_config_t *config, const char *name);
/* From "NAME/ADDRESS/ADDRESS", one item of the setting "name-servers". It checks nothing. */
epp_own_server_t *epp_own_server_parse(epp_arena_t *arena, const char *text);
/* Whether the indexes of this release's format are whole; see "eppctl migrate". */
bool epp_config_is_indexed(const epp_config_t *config);

/* How many sessions of a registrar this process holds; see registrar/lease.h. */
struct epp_lease_s {
    epp_lease_t *next;
    int64_t sessions, publishing, published, published_at;
    char registrar[];
};

#endif
