/* Registrars' accounts. */

#include "registry/registrar/registrar.h"

#include "core/text.h"

epp_result_t
epp_registrar_get(epp_txn_t *txn, const char *id, epp_registrar_t **registrar)
{
    return epp_txn_get(txn, epp_key(txn, EPP_KEY_REGISTRAR, id), EPP_TYPE(registrar), registrar);
}

epp_result_t
epp_registrar_find(epp_txn_t *txn, const char *id, epp_registrar_t **registrar)
{
    EPP_TRY(epp_registrar_get(txn, id, registrar));

    if (*registrar != NULL && (*registrar)->removed_at != 0) {
        *registrar = NULL;
    }

    return EPP_OK;
}

epp_result_t
epp_registrar_require(epp_txn_t *txn, const char *id, epp_registrar_t **registrar)
{
    EPP_TRY(epp_registrar_find(txn, id, registrar));

    return *registrar != NULL
               ? EPP_OK
               : epp_refuse(txn, EPP_OBJECT_MISSING, NULL, NULL,
                            "There is no registrar %s; \"eppctl registrar list\" shows them", id);
}

epp_result_t
epp_registrar_recall(epp_txn_t *txn, const char *id, epp_registrar_t **registrar)
{
    EPP_TRY(epp_registrar_get(txn, id, registrar));

    return *registrar != NULL ? EPP_OK : epp_registrar_require(txn, id, registrar);
}

epp_result_t
epp_registrar_load(epp_txn_t *txn, const char *id, epp_registrar_t **registrar)
{
    EPP_TRY(epp_registrar_require(txn, id, registrar));

    if (*(*registrar)->closed_by != '\0') {
        return epp_refuse(txn, EPP_STATUS_PROHIBITS, NULL, NULL,
                          "%s is being removed; if that was killed, repeat \"registrar remove\"",
                          id);
    }

    return EPP_OK;
}

void
epp_registrar_save(epp_txn_t *txn, epp_registrar_t *registrar)
{
    epp_txn_put(txn, epp_key(txn, EPP_KEY_REGISTRAR, registrar->id), registrar);
}

void
epp_registrar_enrol(epp_txn_t *txn, epp_registrar_t *registrar)
{
    epp_registrar_save(txn, registrar);
    epp_txn_write(txn, EPP_ARGS("ZADD", EPP_KEY_REGISTRARS, registrar->removed_at != 0 ? "1" : "0",
                                registrar->id));
}

epp_result_t
epp_registrar_client(epp_txn_t *txn, const epp_registrar_t *registrar, epp_client_t *client)
{
    char error[EPP_ERROR_SIZE];

    snprintf(client->id, sizeof(client->id), "%s", registrar->id);
    client->has_zones = *epp_registrar_zones(txn, registrar) != NULL;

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

static epp_result_t
ids_up_to(epp_txn_t *txn, const char *score, const char ***ids)
{
    epp_items_t found;

    EPP_TRY(epp_txn_query(txn, EPP_RELY,
                          EPP_ARGS("ZRANGE", EPP_KEY_REGISTRARS, "0", score, "BYSCORE"), &found));
    *ids = epp_calloc(txn->pool, (found.n + 1) * sizeof(**ids));

    for (size_t i = 0; i < found.n; i++) {
        (*ids)[i] = found.items[i].data;
    }

    return EPP_OK;
}

epp_result_t
epp_registrar_ids(epp_txn_t *txn, const char ***ids)
{
    return ids_up_to(txn, "0", ids);
}

epp_result_t
epp_registrar_ids_ever(epp_txn_t *txn, const char ***ids)
{
    return ids_up_to(txn, "1", ids);
}

const char **
epp_registrar_zones(epp_txn_t *txn, const epp_registrar_t *registrar)
{
    const char *zones = epp_settings_text(EPP_SCOPE_REGISTRAR, registrar->settings, "zones");

    return epp_text_split(txn->pool, epp_text_lower(txn->pool, zones));
}

epp_result_t
epp_is_accredited(epp_txn_t *txn, const epp_zone_t *zone, bool *accredited)
{
    epp_registrar_t *registrar;

    if ((*accredited = txn->client == NULL || !txn->client->has_zones || txn->order != NULL)) {
        return EPP_OK;
    }

    EPP_TRY(epp_registrar_load(txn, txn->client->id, &registrar));

    for (const char **name = epp_registrar_zones(txn, registrar); *name != NULL; name++) {
        *accredited |= epp_streq(*name, zone->name);
    }

    return EPP_OK;
}

epp_result_t
epp_require_accredited(epp_txn_t *txn, const char *domain)
{
    const epp_zone_t *zone = epp_zone_of(txn->config, domain);
    bool accredited = true;

    EPP_TRY(zone != NULL ? epp_is_accredited(txn, zone, &accredited) : EPP_OK);

    return accredited
               ? EPP_OK
               : epp_refuse(txn, EPP_AUTHORIZATION_ERROR, NULL, domain,
                            "%s is not accredited for the zone %s", txn->client->id, zone->name);
}
