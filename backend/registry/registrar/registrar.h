/* Registrars' accounts. */

#ifndef EPP_REGISTRAR_H
#define EPP_REGISTRAR_H

#include "registry/public.h"
#include "store/txn.h"

/* NULL if there never was one. A removed account keeps its record, for the sake of its past. */
epp_result_t epp_registrar_get(epp_txn_t *txn, const char *id, epp_registrar_t **registrar);
/* The same, but 2303 instead of NULL. */
epp_result_t epp_registrar_recall(epp_txn_t *txn, const char *id, epp_registrar_t **registrar);
/* NULL if there is none, or if it was removed. */
epp_result_t epp_registrar_find(epp_txn_t *txn, const char *id, epp_registrar_t **registrar);
/* 2303 if there is none. */
epp_result_t epp_registrar_require(epp_txn_t *txn, const char *id, epp_registrar_t **registrar);
/* Also 2304 while it is being removed, so that nothing is given to it. */
epp_result_t epp_registrar_load(epp_txn_t *txn, const char *id, epp_registrar_t **registrar);
void epp_registrar_save(epp_txn_t *txn, epp_registrar_t *registrar);
/* Saves it, and puts it among the ids. */
void epp_registrar_enrol(epp_txn_t *txn, epp_registrar_t *registrar);
/* As epp_registrar_ids(), and then those that were removed. */
epp_result_t epp_registrar_ids_ever(epp_txn_t *txn, const char ***ids);
epp_result_t epp_registrar_client(epp_txn_t *txn, const epp_registrar_t *registrar,
                                  epp_client_t *client);
/* The place of a fingerprint among its certificates, or -1. */
int epp_registrar_certificate(const epp_registrar_t *registrar, const unsigned char *fingerprint);

/* The zones that it is accredited for, ending with a NULL. None stands for all. */
const char **epp_registrar_zones(epp_txn_t *txn, const epp_registrar_t *registrar);
/* Whether the client may gain domains in a zone, as any may by an order. Most cost no read. */
epp_result_t epp_is_accredited(epp_txn_t *txn, const epp_zone_t *zone, bool *accredited);
/* 2201 unless it may in the zone of that domain. */
epp_result_t epp_require_accredited(epp_txn_t *txn, const char *domain);

#endif
