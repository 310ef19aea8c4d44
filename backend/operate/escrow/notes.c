/* What an import notes as it reads: faults, what it skips, references and counts. */

#include <inttypes.h>

#include "operate/escrow/import.h"

typedef struct {
    epp_whereabouts_t first; /* its subject is NULL until something refers to it */
    bool is_defined;
} mention_t;

typedef struct {
    int64_t found, expected;
    size_t line; /* of its count; 0 if it has none */
    bool is_total;
} tally_t;

void
epp_import_note(epp_importer_t *importer, epp_result_t result)
{
    const epp_observer_t *observer = &importer->options.load.observer;
    const epp_run_t *run = &importer->txn->run;
    const char *subject = importer->place.subject;

    if (!epp_succeeded(result)) {
        importer->public.faults++;
        observer->remark(
            importer->place.line,
            epp_format(importer->txn->pool, "%s%s%s", subject, *subject != '\0' ? ": " : "",
                       result == EPP_COMMAND_FAILED ? run->diagnosis : run->refusal.reason),
            observer->data);
    }
}

epp_result_t
epp_import_time(epp_importer_t *importer, const xmlNode *element, int64_t *time)
{
    *time = 0;

    return element == NULL
                   || (epp_time_parse(epp_token(importer->txn, element), time) && *time >= 0)
               ? EPP_OK
               : epp_bad_object(importer, "<%s> is no time between the years 1970 and 9999",
                                epp_element_name(element));
}

void
epp_import_skip(epp_importer_t *importer, const char *what)
{
    epp_skipped_t *skipped = (epp_skipped_t *) importer->skipped.data;

    for (size_t i = 0; i < importer->public.n_skipped; i++) {
        if (epp_streq(skipped[i].what, what)) {
            skipped[i].count++;
            return;
        }
    }

    epp_skipped_t first = {what, epp_strdup(&importer->arena, importer->place.subject), 1};

    epp_buffer_add(&importer->skipped, &first, sizeof(first));
    importer->public.skipped = (epp_skipped_t *) importer->skipped.data;
    importer->public.n_skipped++;
}

void
epp_import_collect(epp_map_t *set, const char *text)
{
    epp_map_entry(set, text, 1);
}

void
epp_import_keep(epp_importer_t *importer, const epp_line_t *line)
{
    epp_kept_line_t kept = {importer->place.line, epp_record_pack(&importer->waiting, line, 0), 0};

    epp_buffer_add(&importer->lines, &kept, sizeof(kept));
}

static mention_t *
mention_of(epp_importer_t *importer, const char *kind, const char *name)
{
    return epp_map_entry(&importer->mentions,
                         epp_format(importer->txn->pool, "%s \"%s\"", kind, name),
                         sizeof(mention_t));
}

const char *
epp_import_refer(epp_importer_t *importer, const char *kind, const char *name)
{
    mention_t *mention = *name != '\0' ? mention_of(importer, kind, name) : NULL;

    if (mention != NULL && mention->first.subject == NULL) {
        mention->first = (epp_whereabouts_t){importer->place.line,
                                             epp_strdup(&importer->arena, importer->place.subject)};
    }

    return name;
}

void
epp_import_define(epp_importer_t *importer, const char *kind, const char *name)
{
    mention_of(importer, kind, name)->is_defined = true;
}

void
epp_import_count(epp_importer_t *importer, const char *uri)
{
    ((tally_t *) epp_map_entry(&importer->tallies, uri, sizeof(tally_t)))->found++;
}

void
epp_import_expect(epp_importer_t *importer, const char *uri, int64_t count, size_t line)
{
    tally_t *tally = epp_map_entry(&importer->tallies, uri, sizeof(*tally));

    /* Of two totals that differ, one is wrong whatever is found. */
    if (count >= 0 && tally->is_total && tally->expected != count) {
        epp_import_note(importer, epp_bad_object(importer, "it has two counts of %s", uri));
    }

    if (count >= 0 || tally->line == 0) {
        *tally = (tally_t){tally->found, count, line, count >= 0};
    }
}

static epp_result_t
check_tally(epp_importer_t *importer, const char *uri, const tally_t *tally)
{
    if (tally->is_total && tally->expected != tally->found) {
        return epp_bad_object(importer, "it counts %" PRId64 " of %s, and the deposit has %" PRId64,
                              tally->expected, uri, tally->found);
    }

    /* Registries differ on whether the others are counted. */
    for (epp_rde_kind_t kind = 0; kind < EPP_RDE_PARAMS; kind++) {
        if (tally->line == 0 && epp_streq(uri, epp_rde_names[kind].uri)) {
            return epp_bad_object(importer, "it has no count of %s, and the deposit has %" PRId64,
                                  uri, tally->found);
        }
    }

    return EPP_OK;
}

void
epp_import_reconcile(epp_importer_t *importer)
{
    for (uint32_t i = 0; i < importer->mentions.n; i++) {
        const mention_t *mention = importer->mentions.items[i].value;

        if (!mention->is_defined) {
            importer->place = mention->first;
            epp_import_note(importer, epp_bad_object(importer, "the deposit has no %s",
                                                     importer->mentions.items[i].key));
        }
    }

    for (uint32_t i = 0; i < importer->tallies.n; i++) {
        const tally_t *tally = importer->tallies.items[i].value;

        importer->place =
            (epp_whereabouts_t){tally->line != 0 ? tally->line : importer->header_line, "header"};
        epp_import_note(importer, check_tally(importer, importer->tallies.items[i].key, tally));
    }
}
