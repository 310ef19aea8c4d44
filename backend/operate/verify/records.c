/* What can be wrong with one record. Each is judged in one snapshot with all that it refers to. */

#include <sys/param.h>

#include "operate/idn/stored.h"
#include "operate/verify/verify.h"
#include "registry/object/object.h"
#include "registry/object/status.h"
#include "registry/registrar/registrar.h"
#include "store/keyring.h"

#define BATCH 400 /* records; more would not stay in the processor's cache */

typedef epp_result_t (*check_pt)(epp_txn_t *txn, const epp_footprint_t *footprint);

bool
epp_audit_is_record(const char *key)
{
    const char *name;

    return strchr(key, ':') != NULL
           && (epp_kind_of_key(key, &name) != NULL || epp_key_after(key, EPP_KEY_REGISTRAR) != NULL
               || epp_key_after(key, EPP_KEY_FORMER) != NULL);
}

/* One that has been seen is not read again, which would have each batch fetched twice. */
static epp_result_t
require_registrar(epp_txn_t *txn, epp_map_t *seen, const char *role, const char *id)
{
    epp_registrar_t *registrar;

    if (epp_map_get(seen, id) != NULL) {
        return EPP_OK;
    }

    EPP_TRY(epp_registrar_find(txn, id, &registrar));

    if (registrar == NULL) {
        return epp_fault(txn, "its %s \"%s\" is no registrar", role, id);
    }

    epp_map_entry(seen, id, 1);

    return EPP_OK;
}

static epp_result_t
check_registrars(epp_txn_t *txn, epp_map_t *seen, const epp_object_t *object)
{
    /* A host's record may still name a former sponsor of its domain. */
    if (object->host == NULL || epp_superordinate(txn->config, object->name) == NULL) {
        EPP_TRY(require_registrar(txn, seen, "sponsor", object->sponsor));
    }

    if (epp_transfer_is_pending(object)) {
        EPP_TRY(require_registrar(txn, seen, "gaining registrar", object->transfer->gaining));
    }

    return object->review != NULL
               ? require_registrar(txn, seen, "requester", object->review->registrar)
               : EPP_OK;
}

static epp_result_t
require_opens(epp_txn_t *txn, const epp_object_t *object, const epp_secret_t *secret,
              const char *what)
{
    epp_bytes_t plain;

    if (secret != NULL && epp_unseal(txn, object->id, secret, &plain) != EPP_OK) {
        return epp_fault(txn, "no key in the key file opens its %s", what);
    }

    return EPP_OK;
}

static epp_result_t
check_secrets(epp_txn_t *txn, const epp_footprint_t *footprint)
{
    const epp_object_t *object = footprint->object;

    if (object->review != NULL) {
        EPP_TRY(require_opens(txn, object, object->review->request, "held request"));
    }

    return require_opens(txn, object, object->auth, "authInfo");
}

static epp_result_t
check_statuses(epp_txn_t *txn, const epp_footprint_t *footprint)
{
    const epp_object_t *object = footprint->object;
    const epp_kind_t *kind = epp_kind_of(object);
    uint32_t statuses;

    for (size_t i = 0; i < object->n_statuses; i++) {
        if ((epp_status_named(object->statuses[i]->value) & kind->statuses) == 0) {
            return epp_fault(txn, "a %s cannot be given the status %s", kind->name,
                             object->statuses[i]->value);
        }
    }

    EPP_TRY(epp_statuses_of(txn, object, &statuses));

    const char *pair = epp_statuses_clash(txn->pool, statuses);

    return pair == NULL ? EPP_OK : epp_fault(txn, "it has both %s", pair);
}

static epp_result_t
check_own_part(epp_txn_t *txn, const epp_footprint_t *footprint)
{
    const epp_kind_t *kind = epp_kind_of(footprint->object);

    return kind->verify != NULL ? kind->verify(txn, footprint->object) : EPP_OK;
}

static epp_result_t
check_idn(epp_txn_t *txn, const epp_footprint_t *footprint)
{
    return epp_idn_check_domain(txn, footprint->object);
}

static const check_pt checks[] = {check_secrets, check_statuses, check_own_part, check_idn};

static epp_result_t
check_name(epp_txn_t *txn, const char *name, const char *stored)
{
    return epp_streq(name, stored) ? EPP_OK
                                   : epp_fault(txn, "it holds the record of \"%s\"", stored);
}

static epp_result_t
read_registrar(epp_txn_t *txn, const char *id, epp_footprint_t *footprint)
{
    epp_registrar_t *registrar;
    epp_client_t client;

    EPP_TRY(epp_registrar_get(txn, id, &registrar));

    if (registrar == NULL) {
        return EPP_OK;
    }

    epp_footprint_sorted(footprint, EPP_KEY_REGISTRARS, id, registrar->removed_at != 0);
    EPP_TRY(check_name(txn, id, registrar->id));

    return epp_registrar_client(txn, registrar, &client);
}

static epp_result_t
read_record(epp_txn_t *txn, const char *key, epp_footprint_t *footprint)
{
    const char *name;
    const epp_kind_t *kind = epp_kind_of_key(key, &name);
    epp_object_t *object;

    *footprint = epp_footprint_of(txn, NULL);

    if (epp_key_after(key, EPP_KEY_FORMER) != NULL) {
        return epp_txn_get(txn, key, EPP_TYPE(former_data), &(Epp__FormerData *){NULL});
    }

    if (kind == NULL) {
        return read_registrar(txn, name, footprint);
    }

    EPP_TRY(epp_object_get(txn, kind, name, &object));

    if (object != NULL) {
        EPP_TRY(check_name(txn, name, object->name));
        *footprint = epp_footprint_of(txn, object);
    }

    return EPP_OK;
}

/* A fault is kept as a finding, and does not end the batch. */
static epp_result_t
note(epp_txn_t *txn, epp_names_t *faults, epp_result_t result)
{
    if (result == EPP_AGAIN || epp_succeeded(result)) {
        return result;
    }

    EPP_PUSH(txn->pool, faults, names,
             txn->run.diagnosis != NULL ? txn->run.diagnosis : txn->run.refusal.reason);
    txn->run.diagnosis = NULL;

    return EPP_OK;
}

static epp_result_t
read_batch(epp_txn_t *txn, void *data)
{
    epp_audit_batch_t *batch = data;
    epp_result_t result = EPP_OK;

    batch->footprints = epp_alloc(txn->pool, batch->n * sizeof(*batch->footprints));
    batch->faults = epp_calloc(txn->pool, batch->n * sizeof(*batch->faults));

    for (size_t i = 0; i < batch->n; i++) {
        EPP_GATHER(result, note(txn, &batch->faults[i],
                                read_record(txn, batch->keys[i], &batch->footprints[i])));
    }

    return result;
}

/* The marks come first, since a check may bring another record of the batch up to now. */
static epp_result_t
check_batch(epp_txn_t *txn, void *data)
{
    epp_audit_batch_t *batch = data;
    epp_result_t result = EPP_OK;

    EPP_TRY(read_batch(txn, batch));

    for (size_t i = 0; i < batch->n; i++) {
        const epp_footprint_t *footprint = &batch->footprints[i];

        if (footprint->object == NULL) {
            continue;
        }

        EPP_GATHER(result,
                   note(txn, &batch->faults[i],
                        check_registrars(txn, &batch->audit->registrars, footprint->object)));

        for (size_t j = 0; j < epp_countof(checks); j++) {
            EPP_GATHER(result, note(txn, &batch->faults[i], checks[j](txn, footprint)));
        }
    }

    return result;
}

static epp_result_t
tally_batch(epp_audit_batch_t *batch, epp_handler_pt handler)
{
    EPP_TRY(epp_admin_query(batch->audit->admin, handler, batch));

    for (size_t i = 0; i < batch->n; i++) {
        epp_tally_record(batch->audit, batch->keys[i], &batch->footprints[i]);
    }

    return EPP_OK;
}

static void
report_faults(const epp_audit_batch_t *batch)
{
    for (size_t i = 0; i < batch->n; i++) {
        for (size_t j = 0; j < batch->faults[i].n_names; j++) {
            epp_audit_report(batch->audit, batch->keys[i], "%s", batch->faults[i].names[j]);
        }
    }
}

static epp_result_t
check_links(epp_txn_t *txn, void *data)
{
    epp_audit_batch_t *batch = data;
    epp_result_t result = EPP_OK;

    EPP_TRY(read_batch(txn, batch));

    for (size_t i = 0; i < batch->n; i++) {
        batch->faults[i].n_names = 0; /* they have been reported */
        EPP_GATHER(result,
                   note(txn, &batch->faults[i], epp_audit_links(txn, &batch->footprints[i])));
    }

    return result;
}

static epp_result_t
check_records(epp_audit_t *audit, const char *const *keys, size_t n)
{
    const char *unseen[BATCH];
    epp_audit_batch_t batch = {.audit = audit, .keys = unseen};
    bool found;

    /* A sweep may give a key twice, whose faults must not be reported twice. */
    for (size_t i = 0; i < n; i++) {
        if (epp_tally_is_new(audit, keys[i])) {
            unseen[batch.n++] = keys[i];
        }
    }

    EPP_TRY(tally_batch(&batch, check_batch));
    audit->verifier->records += batch.n;
    report_faults(&batch);

    EPP_TRY(epp_audit_seek_linked(&batch, &found));

    if (!found) {
        EPP_TRY(epp_admin_query(audit->admin, check_links, &batch));
        report_faults(&batch);
    }

    return EPP_OK;
}

epp_result_t
epp_audit_reread(epp_audit_t *audit, const char *const *keys, size_t n)
{
    return tally_batch(&(epp_audit_batch_t){.audit = audit, .keys = keys, .n = n}, read_batch);
}

epp_result_t
epp_audit_name_lacking(epp_audit_t *audit, const char *const *keys, size_t n)
{
    epp_audit_batch_t batch = {.audit = audit, .keys = keys, .n = n};

    EPP_TRY(epp_admin_query(audit->admin, read_batch, &batch));

    for (size_t i = 0; i < n; i++) {
        epp_tally_name_lacking(audit, &batch.footprints[i]);
    }

    return EPP_OK;
}

typedef struct {
    epp_audit_t *audit;
    const char *what;
    epp_audit_step_pt step;
    size_t n;
} scan_t;

static epp_result_t
take_records(epp_admin_t *admin, const char *const *keys, size_t n, void *data)
{
    scan_t *scan = data;
    epp_arena_t arena = {0};
    const char **records = epp_alloc(&arena, n * sizeof(*records));
    size_t n_records = 0;

    (void) admin;

    for (size_t i = 0; i < n; i++) {
        if (epp_audit_is_record(keys[i])) {
            records[n_records++] = keys[i];
        }
    }

    epp_result_t result = EPP_OK;

    for (size_t first = 0; first < n_records && result == EPP_OK; first += BATCH) {
        result = scan->step(scan->audit, records + first, MIN(n_records - first, BATCH));
    }

    epp_arena_free(&arena);
    scan->n += n_records;
    scan->audit->verifier->progress(scan->what, scan->n);

    return result;
}

epp_result_t
epp_audit_scan(epp_audit_t *audit, const char *what, epp_audit_step_pt step)
{
    return epp_admin_sweep(audit->admin, "", take_records, &(scan_t){audit, what, step, 0});
}

epp_result_t
epp_audit_records(epp_audit_t *audit)
{
    return epp_audit_scan(audit, "records", check_records);
}
