/* What all objects share: being loaded as of now, saved with their footprint, and linked to. */

#ifndef EPP_OBJECT_H
#define EPP_OBJECT_H

#include "registry/kind.h"

/* Empty but for the kind's own part. */
epp_object_t *epp_object_blank(epp_txn_t *txn, const epp_kind_t *kind);
const char *epp_object_key(epp_txn_t *txn, const epp_kind_t *kind, const char *name);
/* The name as it is stored. */
const char *epp_object_fold(epp_txn_t *txn, const epp_kind_t *kind, const char *name);
const char *epp_object_roid(epp_txn_t *txn, const epp_object_t *object);

/* The record as it is stored, or NULL: for what neither time nor another object changes. */
epp_result_t epp_object_get(epp_txn_t *txn, const epp_kind_t *kind, const char *name,
                            epp_object_t **object);
/* The object as of now, or NULL. What time has changed is written with the transaction. */
epp_result_t epp_object_find(epp_txn_t *txn, const epp_kind_t *kind, const char *name,
                             epp_object_t **object);
/* The same, but 2005 or 2303 instead of NULL. */
epp_result_t epp_object_load(epp_txn_t *txn, const epp_kind_t *kind, const char *name,
                             epp_object_t **object);
/* The same, by the words that an operator typed. */
epp_result_t epp_object_lookup(epp_txn_t *txn, const char *kind, const char *name,
                               epp_object_t **object);
/* 2306 for a kind that is not in the table. */
epp_result_t epp_require_kind(epp_txn_t *txn, const char *name, const epp_kind_t **kind);
/* 2005 for bad syntax. "element" is where the name was given; NULL for the command's own. */
epp_result_t epp_require_name(epp_txn_t *txn, const epp_kind_t *kind, const char *element,
                              const char *name);
/* 2302. */
epp_result_t epp_require_absent(epp_txn_t *txn, const epp_kind_t *kind, const char *name);

/* Each keeps link counts, indexes and the due set in step. The key must have been read. */
epp_result_t epp_object_save(epp_txn_t *txn, epp_object_t *object);
epp_result_t epp_object_remove(epp_txn_t *txn, const epp_object_t *object);

bool epp_transfer_is_pending(const epp_object_t *object);
/* Whether a transform with that verb waits for review. */
bool epp_is_held_for(const epp_object_t *object, epp_verb_t verb);
/* When time next changes it, or 0. */
int64_t epp_object_due(const epp_object_t *object);
/* "due_at" is 0 unless time did it. */
Epp__Change *epp_object_journal(epp_txn_t *txn, const epp_object_t *object, const char *action,
                                int64_t due_at);
/* The line of a client's transform. "detail" may be empty. */
void epp_transform_journal(epp_txn_t *txn, const epp_object_t *object, const char *verb,
                           const char *detail);

bool epp_is_sponsor(const epp_txn_t *txn, const epp_object_t *object);
/* The sponsor may, and so may an order. */
bool epp_may_act_on(const epp_txn_t *txn, const epp_object_t *object);
/* 2201 unless it may. */
epp_result_t epp_require_sponsor(epp_txn_t *txn, const epp_object_t *object);

const char *epp_links_key(epp_txn_t *txn, const epp_kind_t *kind, const char *identity);
/* The registrars whose objects use this one; checked again at commit. */
epp_result_t epp_object_users(epp_txn_t *txn, const epp_object_t *object, epp_items_t *registrars);
/* The same with their counts, which may change before the commit. The last has no registrar. */
epp_result_t epp_object_uses(epp_txn_t *txn, const epp_object_t *object, epp_use_t **uses);
/* 2305. It serves as a delete's rule. */
epp_result_t epp_require_unlinked(epp_txn_t *txn, const epp_request_t *request,
                                  epp_object_t *object);
bool epp_review_may_remove(const epp_object_t *object);
/* 2304 if it may, or if it is being transferred: a link would outlast its sponsor's authority. */
epp_result_t epp_require_linkable(epp_txn_t *txn, const epp_object_t *object, const char *element);

#endif
