/* The contact as a kind of object. */

#include "mappings/contact/contact.h"

#include "core/text.h"
#include "registry/object/footprint.h"
#include "registry/object/status.h"
#include "registry/object/xml.h"

static bool
offered(const epp_config_t *config)
{
    return config->policy.contact_objects;
}

static int64_t
reviewed(const epp_txn_t *txn, const epp_object_t *object)
{
    (void) object;

    return txn->config->policy.review_contact;
}

static void
footprint(epp_footprint_t *marks, const epp_object_t *object)
{
    epp_txn_t *txn = marks->txn;
    const char *roid = epp_text_upper(txn->pool, epp_object_roid(txn, object));

    epp_footprint_indexed(marks, EPP_INDEX_CONTACTS, "",
                          epp_format(txn->pool, "%s %s", roid, object->name));
    epp_organization_footprint(marks, object);
}

static const epp_transfer_rules_t transfer = {.needs_auth = true};

const epp_kind_t epp_contact_kind = {
    .name = "contact",
    .uri = EPP_URI("contact-1.0"),
    .name_element = "id",
    .letter = 'C',
    .body = offsetof(epp_object_t, contact),
    .body_type = EPP_TYPE(contact),
    .linkable = true,
    .statuses = EPP_DELETE_PROHIBITED | EPP_TRANSFER_PROHIBITED | EPP_UPDATE_PROHIBITED,
    .offered = offered,
    .wire =
        {
            [EPP_CHECK] = {epp_read_check, epp_answer_check},
            [EPP_INFO] = {epp_read_name_and_proof, epp_contact_answer_info},
            [EPP_CREATE] = {epp_contact_read_create, epp_answer_create},
            [EPP_UPDATE] = {epp_contact_read_update, NULL},
            [EPP_DELETE] = {epp_read_name, NULL},
            [EPP_TRANSFER] = {epp_read_name_and_proof, epp_answer_transfer},
        },
    .rules =
        {
            [EPP_CREATE] = epp_contact_create,
            [EPP_UPDATE] = epp_contact_update,
            [EPP_DELETE] = epp_require_unlinked,
        },
    .transfer = &transfer,
    .reviewed = reviewed,
    .footprint = footprint,
    .render_info = epp_contact_render_info,
};
