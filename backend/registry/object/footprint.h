/*
 * An object's footprint is all that is stored about it outside its record. It is a pure function
 * of the record, so saving keeps it right, and the two can be compared at any time.
 */

#ifndef EPP_FOOTPRINT_H
#define EPP_FOOTPRINT_H

#include "registry/kind.h"

typedef enum {
    EPP_MARK_LINK,   /* one in the count of "member", a sponsor */
    EPP_MARK_SORTED, /* a member of a sorted set */
    EPP_MARK_LISTED  /* a name in a Names record */
} epp_mark_type_t;

typedef struct {
    epp_mark_type_t type;
    const char *key, *member;
    int64_t score;
} epp_mark_t;

struct epp_footprint_s {
    epp_txn_t *txn;
    const epp_object_t *object;
    size_t n_marks;
    epp_mark_t *marks;
};

/* Empty for NULL. */
epp_footprint_t epp_footprint_of(epp_txn_t *txn, const epp_object_t *object);
/* Writes the difference between two states of an object. Either may be NULL. */
epp_result_t epp_footprint_move(epp_txn_t *txn, const epp_object_t *before,
                                const epp_object_t *after);

/* Writes its marks under EPP_KEY_INDEX, which a record from an older format lacks. */
void epp_footprint_catch_up(epp_txn_t *txn, const epp_object_t *object);

/* For a kind's hook. */
void epp_footprint_link(epp_footprint_t *footprint, const epp_kind_t *kind, const char *identity);
void epp_footprint_sorted(epp_footprint_t *footprint, const char *key, const char *member,
                          int64_t score);
/* A member of one of the sets under EPP_KEY_INDEX; nothing, in a repository of format 1. */
void epp_footprint_indexed(epp_footprint_t *footprint, const char *index, const char *owner,
                           const char *member);
void epp_footprint_listed(epp_footprint_t *footprint, const char *prefix, const char *owner,
                          const char *name);

const char *epp_index_key(epp_txn_t *txn, const char *index, const char *owner);
/* A list that footprints make; empty, never NULL, if nothing is on it. */
epp_result_t epp_names_get(epp_txn_t *txn, const char *prefix, const char *owner,
                           epp_names_t **names);

#endif
