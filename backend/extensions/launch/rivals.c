/* The lists of undecided applications: one for each name, and one for each registrar's share. */

#include "core/text.h"
#include "extensions/idn/idn.h"
#include "extensions/launch/application.h"
#include "mappings/domain/domain.h"
#include "registry/object/footprint.h"

static const char *
share_of(epp_txn_t *txn, const char *name, const char *registrar)
{
    return epp_format(txn->pool, "%s %s", name, registrar);
}

/* Variants of each other have one of these in common: the name, and its index labels. */
static epp_names_t
names_of(epp_txn_t *txn, const char *name, const epp_domain_t *domain)
{
    epp_names_t names = EPP__NAMES__INIT;

    EPP_PUSH(txn->pool, &names, names, name);

    for (size_t i = 0; i < domain->n_idn_index; i++) {
        EPP_PUSH(txn->pool, &names, names,
                 epp_concat(txn->pool, domain->idn_index[i], strchrnul(name, '.')));
    }

    return names;
}

void
epp_applications_want(epp_txn_t *txn, const char *name)
{
    epp_txn_want(txn, epp_key(txn, EPP_KEY_APPLICATIONS, name));
}

epp_result_t
epp_applications_for(epp_txn_t *txn, const char *name, epp_names_t *ids)
{
    epp_object_t *probe = epp_object_blank(txn, &epp_domain_kind);

    probe->name = name;
    *ids = (epp_names_t) EPP__NAMES__INIT;
    EPP_TRY(txn->config->has_idn_tables ? epp_idn_assign(txn, probe) : EPP_OK);

    epp_names_t names = names_of(txn, name, probe->domain), *list;

    for (size_t i = 0; i < names.n_names; i++) {
        EPP_TRY(epp_names_get(txn, EPP_KEY_APPLICATIONS, names.names[i], &list));

        for (size_t j = 0; j < list->n_names; j++) {
            if (epp_text_find(ids->names, ids->n_names, list->names[j]) < 0) {
                EPP_PUSH(txn->pool, ids, names, list->names[j]);
            }
        }
    }

    return EPP_OK;
}

epp_result_t
epp_applications_of(epp_txn_t *txn, const char *name, const char *registrar, epp_names_t **ids)
{
    return epp_names_get(txn, EPP_KEY_APPLICATIONS, share_of(txn, name, registrar), ids);
}

void
epp_applications_mark(epp_footprint_t *marks, const epp_object_t *object)
{
    const epp_application_t *application = object->application;
    epp_names_t names = names_of(marks->txn, application->name, application->domain);

    epp_footprint_indexed(marks, EPP_INDEX_APPLICATIONS, "", object->name);

    for (size_t i = 0; i < names.n_names; i++) {
        epp_footprint_listed(marks, EPP_KEY_APPLICATIONS, names.names[i], object->name);
    }

    epp_footprint_listed(marks, EPP_KEY_APPLICATIONS,
                         share_of(marks->txn, application->name, object->sponsor), object->name);
}
