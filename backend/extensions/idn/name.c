/*
 * A name under its zone's tables. It has an index label in each table that can give it variants,
 * and is on the list of each of those. A label in ASCII that is its own index label is on no list:
 * the key of its domain serves as well, so most names take no room.
 */

#include "core/text.h"
#include "extensions/idn/idn.h"
#include "mappings/domain/domain.h"
#include "registry/object/footprint.h"

epp_result_t
epp_idn_open(epp_txn_t *txn, const char *text, epp_idn_name_t *name)
{
    const char *dot = strchr(text, '.');
    epp_result_t result = EPP_OK;

    *name = (epp_idn_name_t){.name = text,
                             .zone = dot != NULL ? epp_zone_named(txn->config, dot + 1) : NULL,
                             .is_idn = strncmp(text, "xn--", 4) == 0};

    const Epp__Zone *zone = name->zone != NULL ? name->zone->record : NULL;

    if (zone == NULL || (zone->n_idn_tables == 0 && zone->idn_pending == NULL)
        || !epp_idn_decode(txn->pool, text, &name->label)) {
        return EPP_OK;
    }

    name->n_tables = zone->n_idn_tables;
    name->rules = epp_alloc(txn->pool, name->n_tables * sizeof(const epp_idn_rules_t *));

    for (size_t i = 0; i < name->n_tables; i++) {
        EPP_GATHER(result,
                   epp_cache_get(txn, &epp_idn_cache, zone->idn_tables[i]->rules, &name->rules[i]));
    }

    if (zone->idn_pending != NULL) {
        EPP_GATHER(result,
                   epp_cache_get(txn, &epp_idn_cache, zone->idn_pending->rules, &name->pending));
    }

    return result;
}

const char *
epp_idn_fit(epp_txn_t *txn, const epp_idn_name_t *name, const char *tag,
            const epp_idn_table_t **table)
{
    epp_idn_verdict_t best = {"The zone has no such IDN table", 0};

    *table = NULL;

    for (size_t i = 0; i < name->n_tables && best.fault != NULL; i++) {
        const epp_idn_table_t *candidate = name->zone->record->idn_tables[i];

        if (*tag != '\0' && candidate != epp_idn_table_named(name->zone->record, tag)) {
            continue;
        }

        epp_idn_verdict_t verdict = epp_idn_judge(txn->pool, name->rules[i], name->label);

        if (*table == NULL || verdict.fault == NULL || verdict.reached > best.reached) {
            best = verdict;
            *table = candidate;
        }
    }

    return best.fault;
}

/* As a name in the zone, and only if it is new. */
static void
add_index(epp_txn_t *txn, const epp_idn_name_t *name, const epp_idn_rules_t *rules,
          epp_names_t *indexes)
{
    const char *label = epp_idn_index_label(txn->pool, rules, name->label);
    const char *index =
        label != NULL ? epp_concat(txn->pool, label, strchr(name->name, '.')) : NULL;

    if (index != NULL && epp_text_find(indexes->names, indexes->n_names, index) < 0) {
        EPP_PUSH(txn->pool, indexes, names, index);
    }
}

static epp_names_t
indexes_in_force(epp_txn_t *txn, const epp_idn_name_t *name)
{
    epp_names_t indexes = EPP__NAMES__INIT;

    for (size_t i = 0; i < name->n_tables; i++) {
        add_index(txn, name, name->rules[i], &indexes);
    }

    return indexes;
}

static bool
is_other_domain(const epp_idn_name_t *name, const char *index)
{
    return epp_text_is_ascii(index) && !epp_streq(index, name->name);
}

void
epp_idn_want_rivals(epp_txn_t *txn, const epp_idn_name_t *name)
{
    epp_names_t indexes = indexes_in_force(txn, name);

    for (size_t i = 0; i < indexes.n_names; i++) {
        epp_txn_want(txn, epp_key(txn, EPP_KEY_VARIANTS, indexes.names[i]));

        if (is_other_domain(name, indexes.names[i])) {
            epp_txn_want(txn, epp_object_key(txn, &epp_domain_kind, indexes.names[i]));
        }
    }
}

/* Time may have purged it already. */
static epp_result_t
find_alive(epp_txn_t *txn, const char *candidate, const char **rival)
{
    epp_object_t *object;

    EPP_TRY(epp_object_find(txn, &epp_domain_kind, candidate, &object));
    *rival = object != NULL ? candidate : NULL;

    return EPP_OK;
}

/* While tables change, a list also has names that are on it for a table that is not in force. */
static epp_result_t
find_on_list(epp_txn_t *txn, const epp_idn_name_t *name, const char *index, const char **rival)
{
    epp_names_t *list;

    EPP_TRY(epp_names_get(txn, EPP_KEY_VARIANTS, index, &list));
    list = epp_record_copy(txn->pool, list); /* a purge takes a name off it */

    for (size_t i = 0; i < list->n_names && *rival == NULL; i++) {
        epp_idn_name_t other;

        EPP_TRY(epp_idn_open(txn, list->names[i], &other));

        epp_names_t indexes = indexes_in_force(txn, &other);

        if (!epp_streq(other.name, name->name)
            && epp_text_find(indexes.names, indexes.n_names, index) >= 0) {
            EPP_TRY(find_alive(txn, other.name, rival));
        }
    }

    return EPP_OK;
}

epp_result_t
epp_idn_rival(epp_txn_t *txn, const epp_idn_name_t *name, const char **rival)
{
    epp_names_t indexes = indexes_in_force(txn, name);

    *rival = NULL;

    for (size_t i = 0; i < indexes.n_names && *rival == NULL; i++) {
        if (is_other_domain(name, indexes.names[i])) {
            EPP_TRY(find_alive(txn, indexes.names[i], rival));
        }

        EPP_TRY(find_on_list(txn, name, indexes.names[i], rival));
    }

    return EPP_OK;
}

epp_result_t
epp_idn_assign(epp_txn_t *txn, epp_object_t *object)
{
    epp_domain_t *domain = object->domain;
    const epp_idn_table_t *table = NULL;
    epp_idn_name_t name;

    EPP_TRY(epp_idn_open(txn, object->name, &name));

    bool fits = name.is_idn
                && (epp_idn_fit(txn, &name, domain->idn_table, &table) == NULL
                    || epp_idn_fit(txn, &name, "", &table) == NULL);
    epp_names_t indexes = indexes_in_force(txn, &name);

    if (name.pending != NULL) {
        add_index(txn, &name, name.pending, &indexes);
    }

    domain->idn_table = fits ? table->tag : "";
    domain->n_idn_index = 0;

    for (size_t i = 0; i < indexes.n_names; i++) {
        const char *index = indexes.names[i];

        if (!epp_streq(index, object->name)) {
            EPP_PUSH(txn->pool, domain, idn_index,
                     epp_memdup(txn->pool, index, strlen(index) - strlen(name.zone->name) - 1));
        }
    }

    return EPP_OK;
}
