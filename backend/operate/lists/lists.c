/*
 * Replacing a list. The new generation is written beside the old one, in slices, and one commit
 * switches. The generation that is not in use is the "spare": a record names it, so that whoever
 * comes next can remove what a killed load has left. A load whose spare is taken away gives up.
 */

#include "core/money.h"
#include "operate/configure.h"
#include "operate/link/admin.h"
#include "operate/lists/reader.h"

#define SLICE 200 /* buckets to remove or to read at once */

typedef struct {
    epp_list_form_t form;
    epp_draft_t draft;
    const char *doomed; /* the generation to remove; NULL for whichever is spare */
    uint32_t next;
    bool done;
} job_t;

static const char *
spare_key(epp_txn_t *txn, const job_t *job)
{
    return epp_format(txn->pool, EPP_KEY_SPARE_LIST "%s:%s", epp_list_names[job->form.type],
                      job->form.zone);
}

static epp_result_t
find_zone(epp_txn_t *txn, void *data)
{
    job_t *job = data;
    const Epp__Zone *zone;

    job->form.decimals = txn->config->decimals;

    if (job->form.type >= EPP_LISTS) {
        return epp_require_migrated(txn, "A launch");
    }

    EPP_TRY(epp_zone_get(txn, job->form.zone, &zone));
    job->form.zone = epp_strdup(job->draft.labels.arena, zone->name);

    return EPP_OK;
}

static epp_result_t
shrink_spare(epp_txn_t *txn, void *data)
{
    job_t *job = data;
    epp_name_list_t *spare;

    EPP_TRY(epp_txn_get(txn, spare_key(txn, job), EPP_TYPE(name_list), &spare));
    job->done =
        spare == NULL || (job->doomed != NULL && !epp_streq(spare->generation, job->doomed));

    if (!job->done) {
        for (int i = 0; i < SLICE && spare->buckets > 0; i++) {
            epp_txn_put(txn, epp_bucket_key(txn, spare, --spare->buckets), NULL);
        }

        epp_txn_put(txn, spare_key(txn, job), spare->buckets > 0 ? spare : NULL);
    }

    return EPP_OK;
}

static epp_result_t
remove_spare(epp_admin_t *admin, job_t *job, const char *generation)
{
    job->doomed = generation;

    do {
        EPP_TRY(epp_admin_run(admin, shrink_spare, job));
    } while (!job->done);

    return EPP_OK;
}

/* The spare must be the whole draft, or absent before the first slice. */
static epp_result_t
require_spare(epp_txn_t *txn, const job_t *job)
{
    const epp_name_list_t *own = job->draft.written > 0 ? job->draft.list : NULL, *spare;

    EPP_TRY(epp_txn_get(txn, spare_key(txn, job), EPP_TYPE(name_list), &spare));

    if (own == NULL ? spare != NULL
                    : spare == NULL || !epp_streq(spare->generation, own->generation)
                          || spare->buckets != own->buckets) {
        return epp_refuse(txn, EPP_USE_ERROR, NULL, NULL,
                          "Another load of this list has begun; this one changed nothing");
    }

    return EPP_OK;
}

static epp_result_t
write_slice(epp_txn_t *txn, void *data)
{
    job_t *job = data;

    EPP_TRY(require_spare(txn, job));

    if (job->draft.written == 0) {
        epp_txn_put(txn, spare_key(txn, job), job->draft.list);
    }

    job->next = epp_draft_put(txn, &job->draft);

    return EPP_OK;
}

static epp_result_t
switch_lists(epp_txn_t *txn, void *data)
{
    job_t *job = data;
    Epp__Config *config = epp_config_edit(txn);

    EPP_TRY(require_spare(txn, job));

    if (txn->config->decimals != job->form.decimals) {
        return epp_refuse(txn, EPP_USE_ERROR, NULL, NULL, "The currency has changed meanwhile");
    }

    epp_name_list_t **list = epp_list_place(txn->pool, config, job->form.type, job->form.zone);
    const char *name = epp_list_names[job->form.type];
    Epp__Change *change = job->form.type < EPP_LISTS
                              ? epp_txn_journal(txn, name, "zone", job->form.zone)
                              : epp_txn_journal(txn, "load", "tmch", name);

    job->doomed = epp_strdup(job->draft.labels.arena, *list != NULL ? (*list)->generation : "");
    epp_txn_put(txn, spare_key(txn, job), *list);
    *list = job->draft.list;
    change->detail = epp_format(txn->pool, "%u names", job->draft.labels.n);

    return epp_config_save(txn, config);
}

static epp_result_t
read_file(epp_admin_t *admin, job_t *job, epp_bytes_t file, const epp_observer_t *observer)
{
    bool of_zone = job->form.type < EPP_LISTS;
    int64_t created_at = 0;
    size_t faults = of_zone ? epp_list_read(&job->form, file, observer, &job->draft.labels)
                            : epp_tmch_list_read(job->form.type, file, observer, &job->draft.labels,
                                                 &created_at);

    if (faults > 0) {
        return epp_admin_fail(admin, EPP_VALUE_SYNTAX_ERROR, "%zu bad line%s; nothing was loaded",
                              faults, faults == 1 ? "" : "s");
    }

    if (of_zone && job->draft.labels.n == 0) {
        return epp_admin_fail(admin, EPP_PARAMETER_MISSING,
                              "The file has no names; \"eppctl %s clear\" empties the list",
                              epp_list_names[job->form.type]);
    }

    epp_draft_deal(&job->draft, admin->repository);
    job->draft.list->created_at = created_at;

    return EPP_OK;
}

/* A full Redis runs no commit, but it does run UNLINK; and no one will ever use these buckets. */
static void
give_room_back(epp_admin_t *admin, job_t *job)
{
    char why[EPP_ERROR_SIZE];

    memcpy(why, admin->error, sizeof(why));

    for (uint32_t i = 0; i < job->next; i++) {
        redisReply *reply =
            epp_admin_command(admin, "UNLINK %s" EPP_KEY_BUCKET "%s:%u", admin->repository->tag,
                              job->draft.list->generation, i);

        if (reply == NULL) {
            break;
        }

        freeReplyObject(reply);
    }

    memcpy(admin->error, why, sizeof(why));
}

static epp_result_t
replace(epp_admin_t *admin, job_t *job, const epp_bytes_t *file, const epp_observer_t *observer)
{
    epp_draft_t *draft = &job->draft;

    EPP_TRY(epp_admin_query(admin, find_zone, job));
    EPP_TRY(file != NULL ? read_file(admin, job, *file, observer) : EPP_OK);
    EPP_TRY(remove_spare(admin, job, NULL));

    for (; file != NULL && draft->written < draft->list->buckets; draft->written = job->next) {
        epp_result_t result = epp_admin_run(admin, write_slice, job);

        if (!epp_succeeded(result)) {
            give_room_back(admin, job);
            return result;
        }
    }

    EPP_TRY(epp_admin_run(admin, switch_lists, job));

    if (!epp_succeeded(remove_spare(admin, job, job->doomed))) {
        observer->remark(0, "the list is in force, but the old one takes room until the next load",
                         observer->data);
    }

    return EPP_OK;
}

epp_result_t
epp_admin_set_list(epp_admin_t *admin, epp_list_type_t type, const char *zone,
                   const epp_bytes_t *file, const epp_observer_t *observer, size_t *size)
{
    epp_arena_t arena = {0};
    job_t job = {.form = {type, zone, 0}, .draft.labels.arena = &arena};
    epp_result_t result = replace(admin, &job, file, observer);

    *size = job.draft.labels.n;
    epp_arena_free(&arena);

    return result;
}

typedef struct {
    epp_list_type_t type;
    const char *zone, *served; /* as typed, and as stored */
    char generation[32];
    uint32_t first, n;
    Epp__Bucket *buckets[SLICE];
} page_t;

static epp_result_t
read_page(epp_txn_t *txn, void *data)
{
    page_t *page = data;
    const Epp__Zone *zone = NULL;
    epp_result_t result = EPP_OK;

    EPP_TRY(page->type < EPP_LISTS ? epp_zone_get(txn, page->zone, &zone) : EPP_OK);
    page->served = zone != NULL ? zone->name : "";

    const epp_name_list_t *list = zone != NULL ? *epp_zone_list(zone, page->type)
                                               : epp_tmch_list(txn->config->record, page->type);

    if (page->first == 0) {
        snprintf(page->generation, sizeof(page->generation), "%s",
                 list != NULL ? list->generation : "");
    } else if (list == NULL || !epp_streq(list->generation, page->generation)) {
        return epp_refuse(txn, EPP_USE_ERROR, NULL, NULL, "The list was replaced meanwhile");
    }

    for (page->n = 0; list != NULL && page->n < SLICE && page->first + page->n < list->buckets;
         page->n++) {
        const char *key = epp_bucket_key(txn, list, page->first + page->n);

        EPP_GATHER(result, epp_txn_get(txn, key, EPP_TYPE(bucket), &page->buckets[page->n]));

        if (result == EPP_OK && page->buckets[page->n] == NULL) {
            return epp_fault(txn, "the record \"%s\" is missing", key);
        }
    }

    return result;
}

epp_result_t
epp_list_each(epp_admin_t *admin, epp_list_type_t type, const char *zone, epp_list_visit_pt visit,
              void *data)
{
    page_t page = {.type = type, .zone = zone, .n = SLICE};

    for (; page.n == SLICE; page.first += page.n) {
        EPP_TRY(epp_admin_query(admin, read_page, &page));

        for (uint32_t i = 0; i < page.n; i++) {
            for (size_t j = 0; j < page.buckets[i]->n_listings; j++) {
                EPP_TRY(visit(admin->last, page.buckets[i]->listings[j], page.served, data));
            }
        }
    }

    return EPP_OK;
}

typedef struct {
    epp_list_type_t type;
    epp_listing_pt visit;
    void *data;
} viewer_t;

static epp_result_t
view_listing(epp_txn_t *txn, const epp_listing_t *listing, const char *zone, void *data)
{
    epp_listing_view_t view = {.name = epp_format(txn->pool, "%s.%s", listing->label, zone)};
    const viewer_t *viewer = data;

    if (viewer->type == EPP_PREMIUM) {
        view.create = epp_money_format(txn->pool, listing->create, txn->config->decimals);
        view.renew = epp_money_format(txn->pool, listing->renew, txn->config->decimals);
        view.transfer = epp_money_format(txn->pool, listing->transfer, txn->config->decimals);
    }

    viewer->visit(&view, viewer->data);

    return EPP_OK;
}

epp_result_t
epp_admin_each_listing(epp_admin_t *admin, epp_list_type_t type, const char *zone,
                       epp_listing_pt visit, void *data)
{
    return epp_list_each(admin, type, zone, view_listing, &(viewer_t){type, visit, data});
}
