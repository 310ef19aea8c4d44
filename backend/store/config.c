/* A repository's configuration, parsed once for each version. */

#include <stdlib.h>
#include <time.h>

#include "core/money.h"
#include "core/text.h"
#include "store/txn.h"

static int
compare_zones(const void *a, const void *b)
{
    return strcmp(((const epp_zone_t *) a)->name, ((const epp_zone_t *) b)->name);
}

epp_own_server_t *
epp_own_server_parse(epp_arena_t *arena, const char *text)
{
    epp_own_server_t *server = epp_calloc(arena, sizeof(*server));
    char *rest = epp_text_lower(arena, text);

    server->name = strsep(&rest, "/");

    while (rest != NULL) {
        EPP_PUSH(arena, server, addresses, strsep(&rest, "/"));
    }

    return server;
}

static void
note_own_server(epp_config_t *config, epp_own_server_t *given, epp_arena_t *arena)
{
    epp_own_server_t *known = epp_map_get(&config->own_servers, given->name);
    const char *domain = epp_superordinate(config, given->name);

    if (domain != NULL && epp_map_get(&config->own_domains, domain) == NULL) {
        epp_map_add(&config->own_domains, domain, config);
    }

    if (known == NULL) {
        epp_map_add(&config->own_servers, given->name, given);
        return;
    }

    for (size_t i = 0; i < given->n_addresses; i++) {
        if (epp_text_find(known->addresses, known->n_addresses, given->addresses[i]) < 0) {
            EPP_PUSH(arena, known, addresses, given->addresses[i]);
        }
    }
}

bool
epp_config_parse(epp_config_t *config, const Epp__Config *record, epp_arena_t *arena, char *error)
{
    config->record = record;
    config->has_idn_tables = false;
    config->decimals = epp_currency_decimals(
        epp_settings_text(EPP_SCOPE_REPOSITORY, record->settings, "currency"));
    config->n_zones = record->n_zones;
    config->zones = epp_calloc(arena, record->n_zones * sizeof(*config->zones));
    config->own_servers = config->own_domains = (epp_map_t){.arena = arena};

    if (!epp_settings_parse(EPP_SCOPE_REPOSITORY, record->settings, config->decimals,
                            &config->policy, error)) {
        return false;
    }

    for (size_t i = 0; i < record->n_zones; i++) {
        epp_zone_t *zone = &config->zones[i];

        zone->record = record->zones[i];
        zone->name = zone->record->name;
        config->has_idn_tables |=
            zone->record->n_idn_tables > 0 || zone->record->idn_pending != NULL;

        if (!epp_settings_parse(EPP_SCOPE_ZONE, zone->record->settings, config->decimals,
                                &zone->policy, error)) {
            return false;
        }
    }

    qsort(config->zones, config->n_zones, sizeof(*config->zones), compare_zones);

    for (size_t i = 0; i < config->n_zones; i++) {
        const char *dot = strchr(config->zones[i].name, '.');
        const epp_zone_t *above = dot != NULL ? epp_zone_of(config, dot + 1) : NULL;

        if (above != NULL) {
            config->zones[above - config->zones].has_zones_below = true;
        }

        for (const char **server = epp_text_split(arena, config->zones[i].policy.name_servers);
             *server != NULL; server++) {
            note_own_server(config, epp_own_server_parse(arena, *server), arena);
        }
    }

    return true;
}

epp_config_t *
epp_config_retain(epp_config_t *config)
{
    if (config != NULL) {
        config->references++;
    }

    return config;
}

void
epp_config_release(epp_config_t *config)
{
    if (config != NULL && --config->references == 0) {
        epp_arena_free(&config->arena);
        free(config);
    }
}

int64_t
epp_config_now(const epp_config_t *config)
{
    return time(NULL) + (config != NULL ? config->record->clock_offset : 0);
}

const Epp__Config *
epp_config_record(const epp_txn_t *txn)
{
    return txn->config->record;
}

const epp_zone_t *
epp_zone_named(const epp_config_t *config, const char *name)
{
    epp_zone_t wanted;

    wanted.name = name;

    return bsearch(&wanted, config->zones, config->n_zones, sizeof(wanted), compare_zones);
}

const epp_zone_t *
epp_zone_of(const epp_config_t *config, const char *name)
{
    const epp_zone_t *zone;

    while ((zone = epp_zone_named(config, name)) == NULL && (name = strchr(name, '.')) != NULL) {
        name++;
    }

    return zone;
}

const char *
epp_superordinate(const epp_config_t *config, const char *name)
{
    const epp_zone_t *zone = epp_zone_of(config, name);

    if (zone == NULL || epp_streq(zone->name, name)) {
        return NULL;
    }

    const char *label = name + strlen(name) - strlen(zone->name) - 1;

    while (label > name && label[-1] != '.') {
        label--;
    }

    return label;
}

bool
epp_config_is_indexed(const epp_config_t *config)
{
    return config->record->format == EPP_FORMAT && !config->record->migrating;
}
