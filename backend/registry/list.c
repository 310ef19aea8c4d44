/* How a list is laid out in records, and finding a name in it. */

#include "list/list.h"

#define BUCKET_NAMES 12 /* on average */
#define SLICE 100       /* buckets in a commit; commands wait behind it */

const char *const epp_list_names[EPP_LISTS] = {"reserved", "premium"};

epp_name_list_t **
epp_zone_list(const Epp__Zone *zone, epp_list_type_t type)
{
    return (epp_name_list_t **) (type == EPP_RESERVED ? &zone->reserved : &zone->premium);
}

/* FNV-1a. It is part of the stored format. */
static uint32_t
bucket_of(const epp_name_list_t *list, const char *label)
{
    uint32_t hash = 2166136261U;

    for (; *label != '\0'; label++) {
        hash = (hash ^ (unsigned char) *label) * 16777619U;
    }

    return list->buckets > 1 ? (hash ^ hash >> 16) % list->buckets : 0;
}

const char *
epp_bucket_key(epp_txn_t *txn, const epp_name_list_t *list, uint32_t bucket)
{
    return epp_format(txn->pool, EPP_KEY_BUCKET "%s:%u", list->generation, bucket);
}

/* The key of the bucket that would hold the name; NULL if its zone has no such list. */
static const char *
locate(epp_txn_t *txn, epp_list_type_t type, const char *name, const char **label)
{
    const char *dot = strchr(name, '.');
    const epp_zone_t *zone = dot != NULL ? epp_zone_named(txn->config, dot + 1) : NULL;
    const epp_name_list_t *list = zone != NULL ? *epp_zone_list(zone->record, type) : NULL;

    if (list == NULL) {
        return NULL;
    }

    *label = epp_memdup(txn->pool, name, (size_t) (dot - name));

    return epp_bucket_key(txn, list, bucket_of(list, *label));
}

void
epp_listings_want(epp_txn_t *txn, const char *name)
{
    for (epp_list_type_t type = 0; type < EPP_LISTS; type++) {
        const char *label, *key = locate(txn, type, name, &label);

        if (key != NULL) {
            epp_txn_want(txn, key);
        }
    }
}

epp_result_t
epp_listing_find(epp_txn_t *txn, epp_list_type_t type, const char *name,
                 const epp_listing_t **listing)
{
    const char *label, *key = locate(txn, type, name, &label);
    Epp__Bucket *bucket;

    *listing = NULL;

    if (key == NULL) {
        return EPP_OK;
    }

    EPP_TRY(epp_txn_get(txn, key, EPP_TYPE(bucket), &bucket));

    /* Even an empty bucket is stored, so that a lost one cannot give names away. */
    if (bucket == NULL) {
        return epp_fault(txn, "the record \"%s\" is missing; load the %s list again", key,
                         epp_list_names[type]);
    }

    for (size_t i = 0; i < bucket->n_listings && *listing == NULL; i++) {
        *listing = epp_streq(bucket->listings[i]->label, label) ? bucket->listings[i] : NULL;
    }

    return EPP_OK;
}

void
epp_draft_deal(epp_draft_t *draft, epp_repository_t *repository)
{
    epp_arena_t *arena = draft->labels.arena;
    epp_name_list_t *list = draft->list = epp_record_new(arena, EPP_TYPE(name_list));

    list->generation = epp_unique_id(repository, arena, 'L');
    list->size = draft->labels.n;
    list->buckets = list->size / BUCKET_NAMES + 1;
    draft->buckets = epp_alloc(arena, list->buckets * sizeof(*draft->buckets));

    for (uint32_t i = 0; i < list->buckets; i++) {
        epp__bucket__init(&draft->buckets[i]);
    }

    for (uint32_t i = 0; i < list->size; i++) {
        epp_listing_t *listing = draft->labels.items[i].value;
        Epp__Bucket *bucket = &draft->buckets[bucket_of(list, listing->label)];

        EPP_PUSH(arena, bucket, listings, listing);
    }
}

uint32_t
epp_draft_put(epp_txn_t *txn, const epp_draft_t *draft)
{
    uint32_t next = draft->written;

    for (; next < draft->list->buckets && next < draft->written + SLICE; next++) {
        epp_txn_put(txn, epp_bucket_key(txn, draft->list, next), &draft->buckets[next]);
    }

    return next;
}
