/* IDN tables: which names a zone takes, and which of them block each other. */

#ifndef EPP_IDN_H
#define EPP_IDN_H

#include "extensions/idn/rules.h"
#include "extensions/idn/tables.h"
#include "registry/extension.h"

extern const epp_extension_t epp_idn_extension;

/* ---- name.c ---- */

/* A name directly under a zone, with the rules of that zone's tables in hand. */
typedef struct {
    const char *name;
    const epp_zone_t *zone;
    epp_word_t label;
    bool is_idn;
    size_t n_tables; /* in force; none also if the label does not decode */
    const epp_idn_rules_t **rules, *pending;
} epp_idn_name_t;

epp_result_t epp_idn_open(epp_txn_t *txn, const char *text, epp_idn_name_t *name);

/*
 * The first table in which the label is valid, or only the one with that tag unless it is empty.
 * Without one, *table is the one that came closest, if any, and the result says what is wrong.
 */
const char *epp_idn_fit(epp_txn_t *txn, const epp_idn_name_t *name, const char *tag,
                        const epp_idn_table_t **table);
/* Another domain that is a variant of the name; or NULL. */
epp_result_t epp_idn_rival(epp_txn_t *txn, const epp_idn_name_t *name, const char **rival);
void epp_idn_want_rivals(epp_txn_t *txn, const epp_idn_name_t *name);
/* Gives a domain its index labels, and keeps its table if that fits or else finds it one. */
epp_result_t epp_idn_assign(epp_txn_t *txn, epp_object_t *object);

#endif
