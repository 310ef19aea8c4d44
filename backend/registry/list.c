/* How a list is laid out in records, and finding a name in it. */

#include "registry/list.h"

const char *const epp_list_names[EPP_LIST_TYPES] = {"reserved", "premium", "dnl", "smdrl"};

epp_name_list_t **
epp_zone_list(const Epp__Zone *zone, epp_list_type_t type)
{
    return (epp_name_list_t **) (type == EPP_RESERVED ? &zone->reserved : &zone->premium);
}

epp_name_list_t *
epp_tmch_list(const Epp__Config *config, epp_list_type_t type)
{
    return config->tmch == NULL ? NULL : type == EPP_DNL ? config->tmch->dnl : config->tmch->smdrl;
}

Epp__Clearinghouse *
epp_tmch_edit(epp_arena_t *arena, Epp__Config *config)
{
    if (config->tmch == NULL) {
        config->tmch = epp_record_new(arena, EPP_TYPE(clearinghouse));
    }

    return config->tmch;
}

epp_name_list_t **
epp_list_place(epp_arena_t *arena, Epp__Config *config, epp_list_type_t type, const char *zone)
{
    Epp__Zone **named = config->zones;

    if (type >= EPP_LISTS) {
        Epp__Clearinghouse *tmch = epp_tmch_edit(arena, config);

        return type == EPP_DNL ? &tmch->dnl : &tmch->smdrl;
    }

    while (!epp_streq((*named)->name, zone)) {
        named++;
    }

    return epp_zone_list(*named, type);
}

/* FNV-1a. It is part of the stored format. */
uint32_t
epp_bucket_of(const epp_name_list_t *list, const char *label)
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
    const char *dot = strchrnul(name, '.');
    const epp_zone_t *zone = *dot != '\0' ? epp_zone_named(txn->config, dot + 1) : NULL;
    const epp_name_list_t *list = type >= EPP_LISTS ? epp_tmch_list(txn->config->record, type)
                                  : zone != NULL    ? *epp_zone_list(zone->record, type)
                                                    : NULL;

    if (list == NULL) {
        return NULL;
    }

    *label = epp_memdup(txn->pool, name, (size_t) (dot - name));

    return epp_bucket_key(txn, list, epp_bucket_of(list, *label));
}

void
epp_listing_want(epp_txn_t *txn, epp_list_type_t type, const char *name)
{
    const char *label, *key = locate(txn, type, name, &label);

    if (key != NULL) {
        epp_txn_want(txn, key);
    }
}

void
epp_listings_want(epp_txn_t *txn, const char *name)
{
    for (epp_list_type_t type = 0; type < EPP_LISTS; type++) {
        epp_listing_want(txn, type, name);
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
