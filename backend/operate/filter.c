/* What the journal can be searched by. A typing error must not look like an empty history. */

#include "core/dns_name.h"
#include "core/text.h"
#include "registry/kind.h"
#include "registry/registrar/registrar.h"
#include "operate.h"

/* What epp_txn_journal() is given, beside the kinds of object. */
#define DNS_KINDS "zone|token"
#define OTHER_KINDS "registrar|message|pool|repository|clock|key|tmch|journal|ledger"

#define MAX_ID 16 /* of a contact or a registrar; longer names are ROIDs, ranges or in the DNS */

static bool
is_among(const char *kinds, const char *kind)
{
    return epp_word_index(kinds, kind, strlen(kind)) >= 0;
}

bool
epp_kind_is_in_dns(const char *kind)
{
    const epp_kind_t *of_object = epp_kind_named(kind);

    return of_object != NULL ? of_object->folds_case : is_among(DNS_KINDS, kind);
}

static epp_result_t
check_kind(epp_txn_t *txn, const char *kind)
{
    char *known = epp_strdup(txn->pool, DNS_KINDS "|" OTHER_KINDS);

    if (epp_kind_named(kind) != NULL || is_among(known, kind)) {
        return EPP_OK;
    }

    epp_buffer_t list = {.arena = txn->pool};

    for (size_t i = 0; epp_kinds[i] != NULL; i++) {
        epp_buffer_add_text(&list, epp_concat(txn->pool, epp_kinds[i]->name, ", "));
    }

    while (known != NULL) {
        epp_buffer_add_text(&list, strsep(&known, "|"));
        epp_buffer_add_text(&list, known != NULL ? ", " : "");
    }

    return epp_refuse(txn, EPP_VALUE_SYNTAX_ERROR, NULL, NULL,
                      "\"%s\" is no kind in the journal; there are %s", kind,
                      epp_buffer_text(&list));
}

static epp_result_t
check_object(epp_txn_t *txn, epp_filter_t *filter)
{
    const char *typed = filter->object, *fault;
    char error[EPP_ERROR_SIZE];

    if (!epp_name_to_ascii(typed, filter->dns_name, error)) {
        fault = error;
    } else if ((fault = epp_dns_name_fault(filter->dns_name)) != NULL) {
        fault = epp_concat(txn->pool, "is not a name: ", fault);
    }

    bool may_be_other =
        (filter->kind == NULL || !epp_kind_is_in_dns(filter->kind))
        && (epp_text_is_token(typed, 1, MAX_ID)
            || (*typed != '\0' && typed[strspn(typed, EPP_LETTERS EPP_DIGITS "_-.:/")] == '\0'));

    return fault == NULL || may_be_other
               ? EPP_OK
               : epp_refuse(txn, EPP_VALUE_SYNTAX_ERROR, NULL, NULL, "\"%s\" %s", typed, fault);
}

epp_result_t
epp_filter_check(epp_txn_t *txn, void *data)
{
    epp_filter_t *filter = data;
    const char *actor = filter->registrar;
    epp_registrar_t *registrar;

    EPP_TRY(filter->kind != NULL ? check_kind(txn, filter->kind) : EPP_OK);
    EPP_TRY(filter->object != NULL ? check_object(txn, filter) : EPP_OK);

    return actor == NULL || epp_streq(actor, "server") || strncmp(actor, "operator:", 9) == 0
               ? EPP_OK
               : epp_registrar_recall(txn, actor, &registrar);
}

static bool
concerns(const epp_filter_t *filter, const Epp__Change *change)
{
    if (epp_streq(change->kind, "contact")) {
        return epp_streq(change->name, filter->object);
    }

    const char *name = epp_kind_is_in_dns(change->kind) ? filter->dns_name : filter->object;

    return strcasecmp(change->name, name) == 0
           || (epp_streq(change->action, "rename") && strcasecmp(change->detail, name) == 0);
}

bool
epp_filter_takes(const epp_filter_t *filter, const Epp__JournalEntry *entry,
                 const Epp__Change *change)
{
    const char *registrar = filter->registrar;

    if ((filter->object != NULL && !concerns(filter, change))
        || (filter->kind != NULL && !epp_streq(change->kind, filter->kind))) {
        return false;
    }

    return registrar == NULL || epp_streq(change->registrar, registrar)
           || epp_streq(change->other_registrar, registrar)
           || (change->due_at == 0 && epp_streq(entry->actor, registrar));
}
