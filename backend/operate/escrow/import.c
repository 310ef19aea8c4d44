/* An import: the deposit is read, and then given to a load as if it were a dump. */

#include "operate/escrow/import.h"

#include <stdlib.h>

#include "core/calendar.h"
#include "core/dns_name.h"

#define SOON (30 * EPP_DAY)
#define CLOCK_SLACK 60 /* seconds */

static void
pass_on(size_t line, const char *text, void *data)
{
    epp_importer_t *importer = data;

    importer->place = (epp_whereabouts_t){line, ""};
    epp_import_note(importer, epp_bad_object(importer, "%s", text));
}

static epp_result_t
check_envelope(epp_importer_t *importer)
{
    const epp_observer_t *observer = &importer->options.load.observer;
    int64_t watermark = importer->public.manifest.watermark;

    if (watermark == 0 || importer->header_line == 0) {
        return epp_bad_object(importer, "the deposit has no %s",
                              watermark == 0 ? "watermark" : "header");
    }

    if (watermark > epp_config_now(NULL) + CLOCK_SLACK && !importer->options.sandbox) {
        observer->remark(0, "warning: its watermark is in the future", observer->data);
    }

    return EPP_OK;
}

/* False if the load has refused the configuration. */
static bool
begin_load(epp_importer_t *importer, Epp__Config *config)
{
    epp_txn_t *txn = importer->txn;
    epp_load_t *load = importer->public.load;
    epp_line_t *first = epp_new(txn, line), *second = epp_new(txn, line);

    first->dump = epp_new(txn, dump_start);
    first->dump->version = EPP_DUMP_VERSION;
    first->dump->made_at = importer->public.manifest.watermark;
    second->config = config;
    load->is_deposit = true;

    if (!epp_load_add(load, 0, first) || !epp_load_add(load, 0, second)) {
        return false;
    }

    epp_config_release(txn->config);
    txn->config = epp_config_retain(load->txn->config);
    importer->public.config = config;

    return true;
}

static void
give_line(epp_importer_t *importer, const epp_kept_line_t *kept)
{
    epp_txn_t *txn = importer->txn;
    epp_line_t *line = epp_record_unpack(txn->pool, EPP_TYPE(line), kept->packed);

    importer->place = (epp_whereabouts_t){kept->number, epp_line_subject(txn, line)};

    /* One that is terminated but still has objects is only suspended. */
    if (line->registrar != NULL && line->registrar->removed_at != 0) {
        bool is_sponsor = epp_map_get(&importer->sponsors, line->registrar->id) != NULL;

        line->registrar->removed_at = is_sponsor ? 0 : importer->public.manifest.watermark;
    }

    if (line->reserved != NULL && epp_zone_named(txn->config, line->of) == NULL
        && epp_dns_name_within(line->of, importer->public.manifest.zone)) {
        epp_import_skip(importer, "a reserved name at a level that has no domains");

    } else if (line->object != NULL && line->object->host != NULL
               && importer->has_host_attributes) {
        epp_import_skip(importer, "a host object, since the domains have host attributes");

    } else {
        epp_import_note(importer,
                        line->object != NULL ? epp_import_resume(importer, line->object) : EPP_OK);
        epp_load_add(importer->public.load, kept->number, line);
    }
}

static void
finish_load(epp_importer_t *importer)
{
    const epp_kept_line_t *kept = (const epp_kept_line_t *) importer->lines.data;
    epp_load_t *load = importer->public.load;
    epp_txn_t *txn = importer->txn;

    for (size_t i = 0; i < importer->lines.len / sizeof(*kept); i++) {
        epp_arena_reset(txn->pool);
        give_line(importer, &kept[i]);
        importer->options.load.progress("objects checked", i);
    }

    epp_line_t *last = epp_new(txn, line);
    int64_t now = epp_config_now(txn->config);

    epp_arena_free(&importer->waiting);
    last->end = epp_new(txn, dump_end);
    epp_load_add(load, 0, last);
    epp_load_check(load);
    kept = (const epp_kept_line_t *) load->kept.data;

    for (size_t i = 0; i < load->kept.len / sizeof(*kept); i++) {
        importer->public.due_soon += kept[i].due_at > now && kept[i].due_at <= now + SOON;
    }
}

static void
read_and_check(epp_importer_t *importer, epp_input_t xml)
{
    Epp__Config *config = NULL;

    if (!epp_deposit_parse(xml, &(epp_deposit_reader_t){epp_import_take, {pass_on, importer}})) {
        return;
    }

    importer->place = (epp_whereabouts_t){0, ""};
    epp_import_note(importer, check_envelope(importer));

    /* An object that could not be read would make faults of all that refer to it. */
    if (importer->public.faults > 0) {
        return;
    }

    epp_import_note(importer, epp_import_config(importer, &config));

    if (importer->public.faults == 0 && begin_load(importer, config)) {
        finish_load(importer);
        epp_import_reconcile(importer);
    }

    importer->public.faults += importer->public.load->faults;
}

epp_import_t *
epp_import_read(epp_repository_t *repository, epp_input_t xml, const epp_import_options_t *options)
{
    epp_importer_t *importer = calloc(1, sizeof(*importer));

    if (importer == NULL || (importer->txn = epp_txn_create(repository, NULL, NULL)) == NULL
        || (importer->public.load = epp_load_create(repository, &options->load)) == NULL
        || !epp_validator_open(&importer->validator)) {
        epp_import_free((epp_import_t *) importer);
        return NULL;
    }

    importer->options = *options;
    importer->lines.arena = &importer->waiting;
    importer->skipped.arena = importer->tallies.arena = importer->mentions.arena =
        importer->parents.arena = importer->glueless.arena = importer->services.arena =
            importer->sponsors.arena = &importer->arena;
    read_and_check(importer, xml);

    return &importer->public;
}

void
epp_import_free(epp_import_t *import)
{
    epp_importer_t *importer = (epp_importer_t *) import;

    if (importer != NULL) {
        epp_validator_close(&importer->validator);
        epp_load_free(import->load);
        epp_txn_free(importer->txn);
        epp_arena_free(&importer->waiting);
        epp_arena_free(&importer->arena);
        free(importer);
    }
}
