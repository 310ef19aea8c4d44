/* Taking the lines of a dump: each is checked as it comes, and its references after the last. */

#include "operate/dump/load.h"

#include <stdlib.h>

#include "core/dns_name.h"
#include "core/text.h"
#include "operate/configure.h"
#include "registry/registrar/registrar.h"
#include "store/keyring.h"

epp_load_t *
epp_load_create(epp_repository_t *repository, const epp_load_options_t *options)
{
    epp_load_t *load = calloc(1, sizeof(*load));

    if (load == NULL || (load->txn = epp_txn_create(repository, NULL, NULL)) == NULL) {
        free(load);
        return NULL;
    }

    load->options = *options;
    load->subject = "";
    load->kept.arena = load->nests.arena = &load->arena;
    load->rules.arena = load->defined.arena = load->last_ids.arena = load->accounts.arena =
        &load->arena;

    return load;
}

void
epp_load_free(epp_load_t *load)
{
    if (load != NULL) {
        epp_txn_free(load->txn);
        epp_arena_free(&load->arena);
        free(load);
    }
}

static epp_result_t
take_start(epp_load_t *load, epp_line_t *line)
{
    const Epp__DumpStart *start = line->dump;

    if (start->version == 0 || start->version > EPP_DUMP_VERSION) {
        return epp_bad_line(load, "the dump has version %u, and this release reads 1 to %d",
                            start->version, EPP_DUMP_VERSION);
    }

    if (*start->repository != '\0' && !epp_repository_id_is_valid(start->repository)) {
        return epp_bad_line(load, "a repository's id has 1 to 8 letters and digits");
    }

    load->exported = start->made_at != 0;
    load->origin = *start->repository != '\0' ? epp_strdup(&load->arena, start->repository)
                                              : load->txn->repository->id;

    return EPP_OK;
}

/* A stored key that is unknown is left alone, but in a file it is more likely a slip. */
static epp_result_t
check_keys(epp_load_t *load, epp_scope_t scope, const Epp__Settings *settings)
{
    for (size_t i = 0; settings != NULL && i < settings->n_items; i++) {
        const char *word = epp_format(load->txn->pool, "%s=%s", settings->items[i]->key,
                                      settings->items[i]->value);
        Epp__Settings *trial = NULL;
        char error[EPP_ERROR_SIZE];

        if (!epp_settings_change(load->txn->pool, scope, &trial, EPP_ARGS(word), error)) {
            return epp_bad_line(load, "%s", error);
        }
    }

    return EPP_OK;
}

static epp_result_t
check_zone(epp_load_t *load, const Epp__Zone *zone)
{
    const char *fault = epp_dns_name_fault(zone->name);

    if (fault != NULL || zone->reserved != NULL || zone->premium != NULL) {
        return epp_bad_line(load, "the zone \"%s\": %s", zone->name,
                            fault != NULL ? fault : "its lists have lines of their own");
    }

    EPP_TRY(epp_load_define(load, epp_key(load->txn, "zone:", zone->name), NULL));

    return check_keys(load, EPP_SCOPE_ZONE, zone->settings);
}

/* The process takes it for the repository's, so that the usual code can seal and save. */
static epp_result_t
take_config(epp_load_t *load, epp_line_t *line)
{
    epp_txn_t *txn = load->txn;
    Epp__Config *config = line->config;
    char error[EPP_ERROR_SIZE];

    config->format = config->format > EPP_FORMAT ? config->format : EPP_FORMAT;
    config->migrating = false; /* a load makes every index */
    config->key = config->key != 0 ? config->key : epp_keyring_first(txn->repository->keyring);

    if (config->clock_offset != 0
        && (!config->sandbox || config->clock_offset < 0
            || config->clock_offset > EPP_MAX_CLOCK_OFFSET)) {
        return epp_bad_line(load, "only a sandbox has a clock_offset, of up to 1000 years");
    }

    if (config->counted_from_at == 0) {
        config->counted_from_at = epp_config_now(NULL) + config->clock_offset;
    }

    EPP_TRY(check_keys(load, EPP_SCOPE_REPOSITORY, config->settings));
    EPP_TRY(epp_load_pools(load, config));

    for (size_t i = 0; i < config->n_zones; i++) {
        EPP_TRY(check_zone(load, config->zones[i]));
        EPP_TRY(epp_load_idn_tables(load, config->zones[i]));
    }

    EPP_TRY(epp_config_check(txn, config));

    if (!epp_repository_adopt(txn->repository, epp_record_pack(txn->pool, config, EPP_STAMP_SIZE),
                              0, error)) {
        return epp_bad_line(load, "%s", error);
    }

    epp_config_release(txn->config);
    txn->config = epp_config_retain(txn->repository->config);
    load->config = epp_record_copy(&load->arena, config);
    load->lists = epp_calloc(&load->arena, config->n_zones * EPP_LISTS * sizeof(*load->lists));

    return EPP_OK;
}

static epp_result_t
take_registrar(epp_load_t *load, epp_line_t *line)
{
    epp_client_t client;

    EPP_TRY(
        epp_load_define(load, epp_key(load->txn, EPP_KEY_REGISTRAR, line->registrar->id), NULL));
    EPP_TRY(check_keys(load, EPP_SCOPE_REGISTRAR, line->registrar->settings));

    return epp_registrar_client(load->txn, line->registrar, &client);
}

static epp_result_t
take_token(epp_load_t *load, epp_line_t *line)
{
    const char *fault = epp_dns_name_fault(line->token->name);

    return fault != NULL
               ? epp_bad_line(load, "%s", fault)
               : epp_load_define(load, epp_key(load->txn, EPP_KEY_TOKEN, line->token->name), NULL);
}

static epp_result_t
take_former(epp_load_t *load, epp_line_t *line)
{
    if (!epp_text_is_token(line->former->id, 1, EPP_NAME_SIZE) || line->former->contact == NULL) {
        return epp_bad_line(load, "former data has an \"id\" and a \"contact\"");
    }

    return epp_load_define(load, epp_key(load->txn, EPP_KEY_FORMER, line->former->id), NULL);
}

static epp_result_t
take_listing(epp_load_t *load, const epp_line_t *line, epp_list_type_t type,
             const epp_listing_t *listing)
{
    const epp_zone_t *zone = epp_zone_named(load->txn->config, line->of);
    epp_draft_t *draft =
        &load->lists[(size_t) (zone - load->txn->config->zones) * EPP_LISTS + type];

    if (epp_dns_name_fault(listing->label) != NULL || strchr(listing->label, '.') != NULL
        || epp_map_get(&draft->labels, listing->label) != NULL) {
        return epp_bad_line(load, "\"%s\" is listed twice, or is not one label in lower case",
                            listing->label);
    }

    epp_listing_t *copy = epp_record_copy(&load->arena, listing);

    draft->labels.arena = &load->arena;
    epp_map_add(&draft->labels, copy->label, copy);

    return EPP_OK;
}

static epp_result_t
take_reserved(epp_load_t *load, epp_line_t *line)
{
    return take_listing(load, line, EPP_RESERVED, line->reserved);
}

static epp_result_t
take_premium(epp_load_t *load, epp_line_t *line)
{
    return take_listing(load, line, EPP_PREMIUM, line->premium);
}

static epp_result_t
take_serial(epp_load_t *load, epp_line_t *line)
{
    int64_t value = (line->zone_serial != NULL ? line->zone_serial : line->message_serial)->value;

    if (value < 0) {
        return epp_bad_line(load, "a serial is not negative");
    }

    /* A reverse zone has a serial too, and is not in the configuration. */
    if (line->zone_serial != NULL && epp_dns_name_fault(line->of) != NULL) {
        return epp_bad_line(load, "\"of\" must name a zone");
    }

    load->serial = line->message_serial != NULL && value > load->serial ? value : load->serial;

    return epp_load_define(load, epp_key(load->txn, "serial:", line->of), NULL);
}

static epp_result_t
take_end(epp_load_t *load, epp_line_t *line)
{
    load->ended = true;

    if (line->end->lines != 0 && line->end->lines != load->lines) {
        return epp_bad_line(
            load, "the dump had %llu lines, and has %zu now; after editing it, write {\"end\":{}}",
            (unsigned long long) line->end->lines, load->lines);
    }

    return EPP_OK;
}

typedef struct {
    const char *name;
    epp_result_t (*take)(epp_load_t *load, epp_line_t *line);
    const char
        *of;   /* the prefix of its owner's definition; "" if none is needed; NULL for no owner */
    bool kept; /* as a line, to be stored later */
    bool history; /* its texts go into no response, and were never restricted */
} line_type_t;

/* By the numbers of their fields. */
/* clang-format off */
static const line_type_t line_types[] = {
    {"dump",           take_start,       NULL,              false, false},
    {"config",         take_config,      NULL,              false, false},
    {"registrar",      take_registrar,   NULL,              true,  false},
    {"object",         epp_load_object,  NULL,              true,  false},
    {"token",          take_token,       NULL,              true,  false},
    {"reserved",       take_reserved,    "zone:",           false, false},
    {"premium",        take_premium,     "zone:",           false, false},
    {"balance",        epp_load_balance, EPP_KEY_REGISTRAR, false, false},
    {"zone_serial",    take_serial,      "",                true,  false},
    {"message_serial", take_serial,      NULL,              false, false},
    {"message",        epp_load_message, EPP_KEY_REGISTRAR, true,  false},
    {"ledger",         epp_load_entry,   EPP_KEY_REGISTRAR, true,  false},
    {"report",         epp_load_entry,   NULL,              true,  false},
    {"journal",        epp_load_entry,   NULL,              true,  true},
    {"end",            take_end,         NULL,              false, false},
    {"former",         take_former,      NULL,              true,  true},
    {"idn_rules",      epp_load_idn_rules, NULL,            true,  true},
    {"tally",          epp_load_figures, NULL,              true,  false},
    {"activity",       epp_load_figures, NULL,              true,  false},
    {"dnl",            epp_load_tmch_listing, NULL,         false, false},
    {"smdrl",          epp_load_tmch_listing, NULL,         false, false},
    {"allocation",     epp_load_allocation, NULL,           true,  false},
};
/* clang-format on */

static epp_result_t
find_type(epp_load_t *load, const epp_line_t *line, const line_type_t **type, const void **record)
{
    size_t n = 0;

    for (size_t i = 0; i < epp_countof(line_types); i++) {
        const void *field =
            *(const void *const *) ((const char *) line + EPP_TYPE(line)->fields[i].offset);

        if (field != NULL) {
            *type = &line_types[i];
            *record = field;
            n++;
        }
    }

    return n == 1 ? EPP_OK
                  : epp_bad_line(load, "a line has exactly one record, such as \"object\"");
}

static epp_result_t
take_line(epp_load_t *load, epp_line_t *line)
{
    const line_type_t *type = NULL;
    const void *record = NULL;

    EPP_TRY(find_type(load, line, &type, &record));

    if ((line->dump != NULL) != (load->lines == 1) || (line->config != NULL) != (load->lines == 2)
        || load->ended) {
        return epp_bad_line(load,
                            "a dump starts with \"dump\" and \"config\", and ends with \"end\"");
    }

    if ((type->of == NULL && *line->of != '\0')
        || (line->object == NULL && *line->auth_info != '\0')
        || (*line->id != '\0' && type->take != epp_load_entry && line->message == NULL)) {
        return epp_bad_line(load, "\"of\", \"id\" or \"auth_info\" does not go with \"%s\"",
                            type->name);
    }

    EPP_TRY(type->of != NULL && *type->of != '\0' ? epp_load_resolve(load, type->of, line->of, NULL)
                                                  : EPP_OK);
    EPP_TRY(type->history ? EPP_OK : epp_load_check_fields(load, record, type->name));
    EPP_TRY(type->take(load, line));

    if (type->kept) {
        epp_kept_line_t kept = {load->number, epp_record_pack(&load->arena, line, 0),
                                line->object != NULL ? epp_object_due(line->object) : 0};

        epp_buffer_add(&load->kept, &kept, sizeof(kept));
    }

    return EPP_OK;
}

bool
epp_load_add(epp_load_t *load, size_t number, const Epp__Line *line)
{
    epp_arena_reset(load->txn->pool);
    load->number = number;
    load->lines++;
    load->subject = load->is_deposit ? epp_line_subject(load->txn, line) : "";

    if (line == NULL) {
        load->faults++;
    } else {
        epp_load_note(load, number, take_line(load, epp_record_copy(load->txn->pool, line)));
    }

    /* Without its first two lines, nothing else can be judged. */
    return load->lines > 2 || load->faults == 0;
}

/* Gives each list its buckets, in the configuration that is stored and in the one in use. */
static void
deal_lists(epp_load_t *load)
{
    const epp_config_t *config = load->txn->config;

    for (size_t i = 0; i < load->config->n_zones; i++) {
        const epp_zone_t *zone = epp_zone_named(config, load->config->zones[i]->name);

        for (epp_list_type_t type = 0; type < EPP_LISTS; type++) {
            epp_draft_t *draft = &load->lists[(size_t) (zone - config->zones) * EPP_LISTS + type];

            if (draft->labels.n > 0) {
                epp_draft_deal(draft, load->txn->repository);
                *epp_zone_list(load->config->zones[i], type) = draft->list;
                *epp_zone_list(zone->record, type) =
                    epp_record_copy(&load->txn->config->arena, draft->list);
            }
        }
    }
}

size_t
epp_load_check(epp_load_t *load)
{
    const epp_kept_line_t *kept = (const epp_kept_line_t *) load->kept.data;

    if (!load->ended && (load->config != NULL || load->faults == 0)) {
        epp_load_note(load, 0, epp_bad_line(load, "it has no \"end\" line, so it is not whole"));
    }

    epp_load_nest(load);
    epp_load_settle(load);
    epp_load_link_idn_tables(load);

    for (size_t i = 0; i < load->kept.len / sizeof(*kept); i++) {
        epp_arena_reset(load->txn->pool);

        const epp_line_t *line = epp_record_unpack(load->txn->pool, EPP_TYPE(line), kept[i].packed);

        load->subject = load->is_deposit ? epp_line_subject(load->txn, line) : "";
        epp_load_note(load, kept[i].number,
                      line->object != NULL ? epp_load_link(load, line->object) : EPP_OK);
    }

    if (load->warnings > EPP_MAX_WARNINGS) {
        load->options.observer.remark(
            0, epp_format(load->txn->pool, "%zu warnings in all", load->warnings),
            load->options.observer.data);
    }

    if (load->faults == 0) {
        deal_lists(load);
        epp_load_deal_tmch(load);
    }

    return load->faults;
}
