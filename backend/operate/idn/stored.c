/* Checking what is stored for IDN tables. */

#include "operate/idn/stored.h"

#include "core/text.h"
#include "operate/idn/draft.h"

#define MAX_TABLES 128
#define MAX_TAG 63
#define MAX_URL 1000

epp_result_t
epp_idn_check_table(epp_txn_t *txn, const epp_idn_table_t *table, size_t n_tables)
{
    size_t len = strspn(table->tag, EPP_LETTERS EPP_DIGITS "-");
    const char *urls[] = {table->url, table->policy_url};

    if (len == 0 || len > MAX_TAG || table->tag[len] != '\0') {
        return epp_refuse(
            txn, EPP_VALUE_SYNTAX_ERROR, NULL, NULL,
            "A table's tag has up to %d letters, digits and hyphens, as de or und-Grek", MAX_TAG);
    }

    for (size_t i = 0; i < epp_countof(urls); i++) {
        if (!epp_text_is_line(urls[i], 0, MAX_URL) || !epp_text_is_url(urls[i])) {
            return epp_refuse(txn, EPP_VALUE_SYNTAX_ERROR, NULL, NULL,
                              "A table's URL is an address that starts with https:// or http://");
        }
    }

    return n_tables <= MAX_TABLES ? EPP_OK
                                  : epp_refuse(txn, EPP_POLICY_ERROR, NULL, NULL,
                                               "A zone has at most %d IDN tables", MAX_TABLES);
}

epp_result_t
epp_idn_check_rules(epp_txn_t *txn, const char *id)
{
    const epp_idn_rules_t *rules;
    char hash[EPP_IDN_ID_SIZE];

    EPP_TRY(epp_cache_get(txn, &epp_idn_cache, id, &rules));

    return epp_streq(epp_idn_id(txn->pool, rules, hash), id)
               ? EPP_OK
               : epp_fault(txn, "the IDN rules %s have been changed", id);
}

epp_result_t
epp_idn_reassign(epp_txn_t *txn, epp_object_t *object, bool *changed)
{
    const epp_domain_t before = *object->domain, *after = object->domain;

    EPP_TRY(epp_idn_assign(txn, object));
    *changed =
        !epp_streq(before.idn_table, after->idn_table) || before.n_idn_index != after->n_idn_index;

    for (size_t i = 0; i < after->n_idn_index; i++) {
        *changed |= epp_text_find(before.idn_index, before.n_idn_index, after->idn_index[i]) < 0;
    }

    return EPP_OK;
}

epp_result_t
epp_idn_check_domain(epp_txn_t *txn, const epp_object_t *object)
{
    const epp_zone_t *zone = object->domain != NULL ? epp_zone_of(txn->config, object->name) : NULL;
    bool wrong = false;

    if (zone != NULL && *zone->record->idn_change == '\0') {
        epp_domain_t domain = *object->domain;
        epp_object_t copy = *object;

        copy.domain = &domain;
        EPP_TRY(epp_idn_reassign(txn, &copy, &wrong));
    }

    return wrong ? epp_fault(txn, "its IDN table or index is wrong; run \"eppctl idn index %s\"",
                             zone->name)
                 : EPP_OK;
}
