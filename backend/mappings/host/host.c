/* The host as a kind of object. */

#include "mappings/host/host.h"

#include "core/dns_name.h"
#include "mappings/host/glue.h"
#include "registry/object/footprint.h"
#include "registry/object/status.h"
#include "registry/object/xml.h"

static bool
offered(const epp_config_t *config)
{
    return config->policy.host_model == EPP_HOST_OBJECTS;
}

static int64_t
reviewed(const epp_txn_t *txn, const epp_object_t *object)
{
    (void) object;

    return txn->config->policy.review_host;
}

/* RFC 5731 3.2.4: a host moves with its domain, and that takes no write to the host. */
static epp_result_t
refresh(epp_txn_t *txn, epp_object_t *object)
{
    epp_object_t *parent;

    EPP_TRY(epp_host_parent(txn, object, &parent));

    if (parent == NULL) {
        return EPP_OK;
    }

    object->sponsor = parent->sponsor;

    if (parent->transferred_by != NULL
        && !epp_streq(parent->transferred_by->server, object->host->attached_after)) {
        object->transferred_at = parent->transferred_at;
        object->transferred_by = parent->transferred_by;
    }

    return EPP_OK;
}

static epp_result_t
imply_statuses(epp_txn_t *txn, const epp_object_t *object, uint32_t *statuses)
{
    epp_object_t *parent;

    EPP_TRY(epp_host_parent(txn, object, &parent));

    /* No object shows two pending statuses. */
    if (object->host->leaving) {
        *statuses |= EPP_STATUS_PENDING_DELETE;

    } else if (parent != NULL && epp_transfer_is_pending(parent) && object->review == NULL) {
        *statuses |= EPP_STATUS_PENDING_TRANSFER;
    }

    return EPP_OK;
}

static void
footprint(epp_footprint_t *marks, const epp_object_t *object)
{
    epp_footprint_listed(marks, EPP_KEY_HOST_NAME, object->id, object->name);
    epp_glue_mark(marks, object->name, object->host->addresses, object->host->n_addresses);

    if (*object->host->parent != '\0') {
        epp_footprint_listed(marks, EPP_KEY_SUBORDINATES, object->host->parent, object->name);
    }
}

static epp_result_t
verify(epp_txn_t *txn, const epp_object_t *object)
{
    const char *name = object->host->parent;
    epp_object_t *parent;

    if (*name == '\0') {
        return EPP_OK;
    }

    EPP_TRY(epp_object_get(txn, EPP_PARENT_KIND, name, &parent));

    /* One that is older than its zone has no addresses until its domain is there. */
    if (object->host->n_addresses > 0 && (parent == NULL || parent->domain->deletion != NULL)) {
        return epp_fault(txn, "its superordinate domain %s is missing or deleted", name);
    }

    return epp_dns_name_within(object->name, name)
               ? EPP_OK
               : epp_fault(txn, "it does not lie under its superordinate domain %s", name);
}

const epp_kind_t epp_host_kind = {
    .name = "host",
    .uri = EPP_URI("host-1.0"),
    .name_element = "name",
    .letter = 'H',
    .body = offsetof(epp_object_t, host),
    .body_type = EPP_TYPE(host),
    .folds_case = true,
    .renamable = true,
    .linkable = true,
    .statuses = EPP_DELETE_PROHIBITED | EPP_UPDATE_PROHIBITED,
    .offered = offered,
    .name_fault = epp_host_name_fault,
    .availability = epp_host_availability,
    .wire =
        {
            [EPP_CHECK] = {epp_read_check, epp_answer_check},
            [EPP_INFO] = {epp_read_name, epp_host_answer_info},
            [EPP_CREATE] = {epp_host_read_create, epp_answer_create},
            [EPP_UPDATE] = {epp_host_read_update, NULL},
            [EPP_DELETE] = {epp_read_name, NULL},
        },
    .rules =
        {
            [EPP_CREATE] = epp_host_create,
            [EPP_UPDATE] = epp_host_update,
            [EPP_DELETE] = epp_host_delete,
        },
    .reviewed = reviewed,
    .confirm = epp_host_confirm,
    .refresh = refresh,
    .imply_statuses = imply_statuses,
    .footprint = footprint,
    .verify = verify,
    .render_info = epp_host_render_info,
};
