/* Changing the key that seals, while the registry serves. */

#include <stdlib.h>

#include "operate/configure.h"
#include "operate/link/tour.h"
#include "registry/object/object.h"
#include "store/keyring.h"

#define BATCH 50 /* objects in a commit */

epp_result_t
epp_key_use(epp_txn_t *txn, const char *id)
{
    Epp__Config *config = epp_config_edit(txn);

    config->key = strlen(id) == 8 && strspn(id, "0123456789abcdef") == 8
                      ? (uint32_t) strtoul(id, NULL, 16)
                      : 0;

    if (!epp_keyring_has(txn->repository->keyring, config->key)) {
        return epp_refuse(txn, EPP_OBJECT_MISSING, NULL, NULL,
                          "The key file has no such key; \"eppctl key list\" shows their ids");
    }

    epp_txn_journal(txn, "use", "key", id);

    return epp_config_save(txn, config);
}

static epp_result_t
reseal(epp_txn_t *txn, const epp_object_t *object, epp_secret_t **secret, bool *changed)
{
    epp_bytes_t plain;

    if (*secret == NULL || (*secret)->key == txn->config->record->key) {
        return EPP_OK;
    }

    *changed = true;
    EPP_TRY(epp_unseal(txn, object->id, *secret, &plain));

    return epp_seal(txn, object->id, plain, secret);
}

static epp_result_t
reseal_object(epp_txn_t *txn, const char *key, void *data, void **resealed)
{
    epp_object_t *object;
    bool changed = false;

    (void) data;
    EPP_TRY(epp_txn_get(txn, key, EPP_TYPE(object), &object));

    if (object == NULL) {
        return EPP_OK;
    }

    EPP_TRY(reseal(txn, object, &object->auth, &changed));
    EPP_TRY(object->review != NULL ? reseal(txn, object, &object->review->request, &changed)
                                   : EPP_OK);

    if (changed) {
        epp_txn_put(txn, key, object);
        *resealed = object;
    }

    return EPP_OK;
}

static epp_result_t
note_key(epp_txn_t *txn, void *key)
{
    *(uint32_t *) key = txn->config->record->key;

    return EPP_OK;
}

static epp_result_t
finish(epp_txn_t *txn, void *key)
{
    if (*(uint32_t *) key != txn->config->record->key) {
        return epp_refuse(txn, EPP_USE_ERROR, NULL, NULL,
                          "The key changed meanwhile; run it again");
    }

    epp_txn_journal(txn, "reseal", "key", epp_format(txn->pool, "%08x", *(uint32_t *) key));

    return EPP_OK;
}

/* One pass is enough: whatever is sealed during it is sealed with the current key. */
epp_result_t
epp_admin_reseal(epp_admin_t *admin, epp_progress_pt progress, size_t *resealed)
{
    epp_tour_t tour = {
        .step = reseal_object, .per_commit = BATCH, .progress = progress, .what = "objects"};
    uint32_t key;

    EPP_TRY(epp_admin_query(admin, note_key, &key));

    for (size_t i = 0; epp_kinds[i] != NULL; i++) {
        char prefix[32];

        snprintf(prefix, sizeof(prefix), "%s:", epp_kinds[i]->name);
        EPP_TRY(epp_admin_scan(admin, prefix, epp_tour, &tour));
    }

    *resealed = tour.found;

    return epp_admin_run(admin, finish, &key);
}
