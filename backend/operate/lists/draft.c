/* Laying a list out in buckets. */

#include "operate/lists/draft.h"

#define BUCKET_NAMES 12 /* on average */
#define SLICE 100       /* buckets in a commit; commands wait behind it */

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
        Epp__Bucket *bucket = &draft->buckets[epp_bucket_of(list, listing->label)];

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
