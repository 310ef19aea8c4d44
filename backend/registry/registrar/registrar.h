/* Registrars' accounts. */

#ifndef EPP_REGISTRAR_H
#define EPP_REGISTRAR_H

#include "registry/public.h"
#include "store/txn.h"

/* NULL if there is none. */
epp_result_t epp_registrar_find(epp_txn_t *txn, const char *id, epp_registrar_t **registrar);
/* 2303 if there is none. */
epp_result_t epp_registrar_load(epp_txn_t *txn, const char *id, epp_registrar_t **registrar);
void epp_registrar_save(epp_txn_t *txn, epp_registrar_t *registrar);
epp_result_t epp_registrar_client(epp_txn_t *txn, const epp_registrar_t *registrar,
                                  epp_client_t *client);
/* The place of a fingerprint among its certificates, or -1. */
int epp_registrar_certificate(const epp_registrar_t *registrar, const unsigned char *fingerprint);

#endif
