/* Registrars' accounts. */

#include "registry/registrar/registrar.h"

epp_result_t
epp_registrar_find(epp_txn_t *txn, const char *id, epp_registrar_t **registrar)
{
    return epp_txn_get(txn, epp_key(txn, EPP_KEY_REGISTRAR, id), EPP_TYPE(registrar), registrar);
}

epp_result_t
epp_registrar_load(epp_txn_t *txn, const char *id, epp_registrar_t **registrar)
{
    EPP_TRY(epp_registrar_find(txn, id, registrar));

    return *registrar != NULL
               ? EPP_OK
               : epp_refuse(txn, EPP_OBJECT_MISSING, NULL, NULL,
                            "There is no registrar %s; \"eppctl registrar list\" shows them", id);
}

void
epp_registrar_save(epp_txn_t *txn, epp_registrar_t *registrar)
{
    epp_txn_put(txn, epp_key(txn, EPP_KEY_REGISTRAR, registrar->id), registrar);
}

epp_result_t
epp_registrar_client(epp_txn_t *txn, const epp_registrar_t *registrar, epp_client_t *client)
{
    char error[EPP_ERROR_SIZE];

    snprintf(client->id, sizeof(client->id), "%s", registrar->id);

    if (!epp_settings_parse(EPP_SCOPE_REGISTRAR, registrar->settings, txn->config->decimals,
                            &client->policy, error)) {
        return epp_fault(txn, "registrar %s: %s", registrar->id, error);
    }

    return EPP_OK;
}

int
epp_registrar_certificate(const epp_registrar_t *registrar, const unsigned char *fingerprint)
{
    for (size_t i = 0; i < registrar->n_certificates; i++) {
        const ProtobufCBinaryData *known = &registrar->certificates[i];

        if (known->len == EPP_FINGERPRINT_SIZE
            && memcmp(known->data, fingerprint, known->len) == 0) {
            return (int) i;
        }
    }

    return -1;
}

epp_result_t
epp_registrar_ids(epp_txn_t *txn, const char ***ids)
{
    epp_items_t found;

    EPP_TRY(
        epp_txn_query(txn, EPP_RELY, EPP_ARGS("ZRANGE", EPP_KEY_REGISTRARS, "0", "-1"), &found));
    *ids = epp_calloc(txn->pool, (found.n + 1) * sizeof(**ids));

    for (size_t i = 0; i < found.n; i++) {
        (*ids)[i] = found.items[i].data;
    }

    return EPP_OK;
}
