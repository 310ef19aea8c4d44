/* Writing a snapshot of a repository as lines. What follows from other records is left out. */

#include <inttypes.h>
#include <stdlib.h>

#include "core/text.h"
#include "extensions/launch/application.h"
#include "mappings/domain/domain.h"
#include "operate/dump/load.h"
#include "operate/link/snapshot.h"
#include "operate/link/stream.h"
#include "operate/report/stored.h"
#include "operate/ledger/ledger.h"

typedef struct key_type_s key_type_t;

typedef struct {
    epp_admin_t *admin;
    epp_line_pt sink;
    void *data;
    epp_arena_t arena;
    uint64_t lines;

    /* The keys that are being written, all of one type, and their records. */
    const key_type_t *type;
    const char *const *keys;
    size_t n;
    void *records[EPP_SNAPSHOT_BATCH];

    /* What was read of a key that is no record. */
    epp_items_t items;
    epp_figures_t *figures;
    int64_t length;
    epp_position_t end;
} dump_t;

struct key_type_s {
    const char *key; /* a prefix, if it ends with a colon */
    epp_result_t (*write)(dump_t *dump);
    const char *line;
};

static epp_result_t
emit(dump_t *dump, const char *field, const void *record, const char *of, const char *id)
{
    const ProtobufCFieldDescriptor *place =
        protobuf_c_message_descriptor_get_field_by_name(EPP_TYPE(line), field);
    epp_line_t line = EPP__LINE__INIT;

    if (record == NULL) {
        return epp_admin_fail(dump->admin, EPP_COMMAND_FAILED,
                              "\"%s\" is damaged; run \"eppctl verify\"", *dump->keys);
    }

    memcpy((char *) &line + place->offset, &record, sizeof(record));
    line.of = of;
    line.id = id;
    dump->lines++;

    const char *fault = dump->sink(&line, dump->data);

    return fault == NULL ? EPP_OK : epp_admin_fail(dump->admin, EPP_COMMAND_FAILED, "%s", fault);
}

static epp_record_type_t
record_type(const dump_t *dump)
{
    return protobuf_c_message_descriptor_get_field_by_name(EPP_TYPE(line), dump->type->line)
        ->descriptor;
}

/* ---- Records ---- */

/* A dump refers to hosts by name, and has no index labels. */
static epp_result_t
name_servers(epp_txn_t *txn, const epp_object_t *object)
{
    const epp_domain_t *domain = object != NULL ? epp_domain_part(object) : NULL;
    const char **names;

    if (domain == NULL) {
        return EPP_OK;
    }

    EPP_TRY(epp_domain_server_names(txn, domain, &names));

    for (size_t i = 0; i < domain->n_servers; i++) {
        domain->servers[i]->name = names[i];
        domain->servers[i]->host = "";
    }

    return EPP_OK;
}

static epp_result_t
read_records(epp_txn_t *txn, void *data)
{
    dump_t *dump = data;
    epp_record_type_t type = record_type(dump);
    epp_result_t result = EPP_OK;

    for (size_t i = 0; i < dump->n; i++) {
        dump->records[i] = NULL;
        EPP_GATHER(result, epp_txn_get(txn, dump->keys[i], type, &dump->records[i]));
        EPP_GATHER(result, type == EPP_TYPE(object) ? name_servers(txn, dump->records[i]) : EPP_OK);
    }

    return result;
}

static epp_result_t
write_records(dump_t *dump)
{
    EPP_TRY(epp_admin_query(dump->admin, read_records, dump));

    for (size_t i = 0; i < dump->n; i++) {
        if (dump->records[i] != NULL) {
            EPP_TRY(emit(dump, dump->type->line, dump->records[i], "", ""));
        }
    }

    return EPP_OK;
}

typedef struct {
    dump_t *dump;
    const char *line;
} listing_place_t;

static epp_result_t
write_listing(epp_txn_t *txn, const epp_listing_t *listing, const char *zone, void *data)
{
    const listing_place_t *place = data;

    (void) txn;

    return emit(place->dump, place->line, listing, zone, "");
}

/* The configuration, and in place of its lists' generations, their names. */
static epp_result_t
write_config(dump_t *dump)
{
    Epp__Config *config = epp_record_copy(&dump->arena, dump->admin->repository->config->record);

    for (size_t i = 0; i < config->n_zones; i++) {
        config->zones[i]->reserved = config->zones[i]->premium = NULL;
    }

    for (epp_list_type_t type = EPP_LISTS; type < EPP_LIST_TYPES; type++) {
        epp_name_list_t *list = epp_tmch_list(config, type);

        if (list != NULL) {
            list->generation = "";
            list->buckets = list->size = 0;
        }
    }

    EPP_TRY(emit(dump, "config", config, "", ""));

    for (epp_list_type_t type = EPP_LISTS; type < EPP_LIST_TYPES; type++) {
        EPP_TRY(epp_list_each(dump->admin, type, "", write_listing,
                              &(listing_place_t){dump, epp_list_names[type]}));
    }

    for (size_t i = 0; i < config->n_zones; i++) {
        for (epp_list_type_t type = 0; type < EPP_LISTS; type++) {
            EPP_TRY(epp_list_each(dump->admin, type, config->zones[i]->name, write_listing,
                                  &(listing_place_t){dump, epp_list_names[type]}));
        }
    }

    return EPP_OK;
}

/* ---- The other types of Redis ---- */

static const char *
owner_of(const dump_t *dump, const char *key)
{
    return key + strlen(dump->type->key);
}

static epp_result_t
emit_count(dump_t *dump, const char *of, const char *number)
{
    Epp__Count count = EPP__COUNT__INIT;

    count.value = strtoll(number, NULL, 10);

    return emit(dump, dump->type->line, &count, of, "");
}

static epp_result_t
read_counts(epp_txn_t *txn, void *data)
{
    dump_t *dump = data;

    return epp_txn_query(txn, EPP_PEEK, EPP_ARGS("HGETALL", *dump->keys), &dump->items);
}

static epp_result_t
write_counts(dump_t *dump)
{
    EPP_TRY(epp_admin_query(dump->admin, read_counts, dump));

    for (size_t i = 0; i + 1 < dump->items.n; i += 2) {
        EPP_TRY(emit_count(dump, dump->items.items[i].data, dump->items.items[i + 1].data));
    }

    return EPP_OK;
}

static epp_result_t
read_figures(epp_txn_t *txn, void *data)
{
    dump_t *dump = data;

    return epp_figures_get(txn, *dump->keys, &dump->figures);
}

static epp_result_t
write_figures(dump_t *dump)
{
    EPP_TRY(epp_admin_query(dump->admin, read_figures, dump));

    return dump->figures->n_counts > 0 ? emit(dump, dump->type->line, dump->figures, "", "")
                                       : EPP_OK;
}

static epp_result_t
read_number(epp_txn_t *txn, void *data)
{
    dump_t *dump = data;

    return epp_txn_query(txn, EPP_PEEK, EPP_ARGS("GET", *dump->keys), &dump->items);
}

static epp_result_t
write_number(dump_t *dump)
{
    EPP_TRY(epp_admin_query(dump->admin, read_number, dump));

    return dump->items.n > 0 ? emit_count(dump, "", dump->items.items[0].data) : EPP_OK;
}

static epp_result_t
write_message(epp_bytes_t entry, void *data)
{
    dump_t *dump = data;
    epp_arena_t arena = {0};
    const epp_message_t *message = NULL;
    int64_t id = 0;

    if (entry.len >= EPP_SERIAL_DIGITS && epp_digits_parse(entry.data, EPP_SERIAL_DIGITS, &id)) {
        message = epp_record_unpack(
            &arena, EPP_TYPE(message),
            (epp_bytes_t){entry.data + EPP_SERIAL_DIGITS, entry.len - EPP_SERIAL_DIGITS});
    }

    epp_result_t result = emit(dump, "message", message, owner_of(dump, *dump->keys),
                               epp_format(&arena, "%" PRId64, id));

    epp_arena_free(&arena);

    return result;
}

static epp_result_t
write_queue(dump_t *dump)
{
    return epp_snapshot_queue(dump->admin, *dump->keys, write_message, dump);
}

static epp_result_t
write_entry(epp_admin_t *admin, const char *id, const void *record, void *data)
{
    dump_t *dump = data;

    (void) admin;

    /* A report names its domain itself. */
    return emit(dump, dump->type->line, record,
                record_type(dump) == EPP_TYPE(ledger_entry) ? owner_of(dump, *dump->keys) : "", id);
}

static epp_result_t
measure_stream(epp_txn_t *txn, void *data)
{
    dump_t *dump = data;
    epp_result_t result = EPP_OK;

    EPP_GATHER(result, epp_stream_end(txn, *dump->keys, &dump->end));
    EPP_GATHER(result,
               epp_txn_query_number(txn, EPP_PEEK, EPP_ARGS("XLEN", *dump->keys), &dump->length));

    return result;
}

/* A snapshot knows where a stream ended, but does not keep what is trimmed off it. */
static epp_result_t
write_stream(dump_t *dump)
{
    epp_stream_t stream = {
        .key = *dump->keys, .type = record_type(dump), .visit = write_entry, .data = dump};
    uint64_t before = dump->lines;

    EPP_TRY(epp_admin_query(dump->admin, measure_stream, dump));
    EPP_TRY(epp_stream_read(dump->admin, &stream, &dump->end));

    if (dump->lines - before != (uint64_t) dump->length) {
        return epp_admin_fail(dump->admin, EPP_USE_ERROR,
                              "\"%s\" was archived while it was read; run the dump again",
                              *dump->keys);
    }

    return EPP_OK;
}

static epp_result_t
write_ledger(dump_t *dump)
{
    epp_ledger_t ledger = {.registrar = owner_of(dump, *dump->keys)};

    EPP_TRY(epp_admin_query(dump->admin, epp_ledger_open, &ledger));

    return epp_ledger_read(dump->admin, &ledger, write_entry, dump);
}

/*
 * Every key of store/keys.h, in the order of the dump. Objects come under the first row without
 * one.
 */
/* clang-format off */
static const key_type_t key_types[] = {
    {EPP_KEY_CONFIG,       write_config,  "config"},
    {EPP_KEY_IDN_RULES,    write_records, "idn_rules"},
    {EPP_KEY_REGISTRAR,    write_records, "registrar"},
    {NULL,                 write_records, "object"},
    {EPP_KEY_TOKEN,        write_records, "token"},
    {EPP_KEY_ALLOCATION,   write_records, "allocation"},
    {EPP_KEY_BALANCES,     write_counts,  "balance"},
    {EPP_KEY_LEDGER,       write_ledger,  "ledger"},
    {EPP_KEY_ZONE_SERIALS, write_counts,  "zone_serial"},
    {EPP_KEY_SERIAL,       write_number,  "message_serial"},
    {EPP_KEY_QUEUE,        write_queue,   "message"},
    {EPP_KEY_REPORTS,      write_stream,  "report"},
    {EPP_KEY_FORMER,       write_records, "former"},
    {EPP_KEY_TALLY,        write_figures, "tally"},
    {EPP_KEY_ACTIVITY,     write_figures, "activity"},
    {EPP_KEY_JOURNAL,      write_stream,  "journal"},

    /* Its sum is the first line of its ledger. */
    {.key = EPP_KEY_CARRIED},

    /* A load makes these again. */
    {.key = EPP_KEY_VERSION}, {.key = EPP_KEY_BUCKET}, {.key = EPP_KEY_REGISTRARS},
    {.key = EPP_KEY_HOST_NAME}, {.key = EPP_KEY_SUBORDINATES}, {.key = EPP_KEY_LINKS},
    {.key = EPP_KEY_DUE}, {.key = EPP_KEY_REVIEWS}, {.key = EPP_KEY_ORGANIZATION},
    {.key = EPP_KEY_IDLE}, {.key = EPP_KEY_APPLICATIONS},
    {.key = EPP_KEY_TREE}, {.key = EPP_KEY_INDEX}, {.key = EPP_KEY_VARIANTS},

    /* These pass. */
    {.key = EPP_KEY_PUBLISHERS}, {.key = EPP_KEY_MEMO}, {.key = EPP_KEY_MOVED},
    {.key = EPP_KEY_SESSIONS}, {.key = EPP_KEY_FAILED_LOGINS}, {.key = EPP_KEY_SPARE_LIST},
    {.key = EPP_KEY_LOADING}, {.key = EPP_KEY_SNAPSHOTS}, {.key = EPP_KEY_SNAPSHOT},
};
/* clang-format on */

static bool
is_of_type(const char *key, const key_type_t *type)
{
    const char *name;

    if (type->key == NULL) {
        return strchr(key, ':') != NULL && epp_kind_of_key(key, &name) != NULL;
    }

    size_t len = strlen(type->key);

    return strncmp(key, type->key, len) == 0 && (key[len] == '\0' || type->key[len - 1] == ':');
}

static epp_result_t
rank_key(epp_admin_t *admin, const char *key, int *rank, void *data)
{
    (void) data;

    for (size_t t = 0; t < epp_countof(key_types); t++) {
        if (is_of_type(key, &key_types[t])) {
            *rank = key_types[t].write != NULL ? (int) t : EPP_RANK_NONE;
            return EPP_OK;
        }
    }

    return epp_admin_fail(admin, EPP_COMMAND_FAILED,
                          "this release does not know the key \"%s%s\", and would lose it; "
                          "use a newer eppctl",
                          admin->repository->tag, key);
}

static epp_result_t
write_keys(int rank, const char *const *keys, size_t n, void *data)
{
    dump_t *dump = data;

    dump->type = &key_types[rank];
    dump->n = dump->type->write == write_records ? n : 1;

    for (dump->keys = keys; dump->keys < keys + n; dump->keys += dump->n) {
        EPP_TRY(dump->type->write(dump));
    }

    return EPP_OK;
}

static epp_result_t
note_time(epp_txn_t *txn, void *time)
{
    *(int64_t *) time = txn->now;

    return EPP_OK;
}

static epp_result_t
write_all(epp_admin_t *admin, void *dump)
{
    Epp__DumpStart start = EPP__DUMP_START__INIT;

    start.version = EPP_DUMP_VERSION;
    start.repository = admin->repository->id;

    EPP_TRY(epp_admin_query(admin, note_time, &start.made_at));
    EPP_TRY(emit(dump, "dump", &start, "", ""));

    return epp_snapshot_walk(admin, &(epp_walk_t){rank_key, write_keys, dump, EPP_WALK_MEMORY});
}

epp_result_t
epp_admin_dump(epp_admin_t *admin, epp_line_pt sink, void *data)
{
    dump_t dump = {.admin = admin, .sink = sink, .data = data};
    Epp__DumpEnd end = EPP__DUMP_END__INIT;
    epp_result_t result = epp_admin_snapshot(admin, write_all, &dump);

    epp_arena_free(&dump.arena);
    end.lines = dump.lines + 1;

    return epp_succeeded(result) ? emit(&dump, "end", &end, "", "") : result;
}
