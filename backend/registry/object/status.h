/*
 * Statuses (section 2.3 of RFC 5731 and 5732, 2.2 of RFC 5733). Only client… and server… are
 * stored.
 */

#ifndef EPP_STATUS_H
#define EPP_STATUS_H

#include "registry/kind.h"

enum {
    EPP_CLIENT_DELETE_PROHIBITED = 1 << 0,
    EPP_CLIENT_HOLD = 1 << 1,
    EPP_CLIENT_RENEW_PROHIBITED = 1 << 2,
    EPP_CLIENT_TRANSFER_PROHIBITED = 1 << 3,
    EPP_CLIENT_UPDATE_PROHIBITED = 1 << 4,
    EPP_SERVER_DELETE_PROHIBITED = 1 << 5,
    EPP_SERVER_HOLD = 1 << 6,
    EPP_SERVER_RENEW_PROHIBITED = 1 << 7,
    EPP_SERVER_TRANSFER_PROHIBITED = 1 << 8,
    EPP_SERVER_UPDATE_PROHIBITED = 1 << 9,
    EPP_STATUS_PENDING_CREATE = 1 << 10,
    EPP_STATUS_PENDING_DELETE = 1 << 11,
    EPP_STATUS_PENDING_RENEW = 1 << 12,
    EPP_STATUS_PENDING_TRANSFER = 1 << 13,
    EPP_STATUS_PENDING_UPDATE = 1 << 14,
    EPP_STATUS_INACTIVE = 1 << 15,
    EPP_STATUS_OK = 1 << 16,
    EPP_STATUS_LINKED = 1 << 17,

    EPP_DELETE_PROHIBITED = EPP_CLIENT_DELETE_PROHIBITED | EPP_SERVER_DELETE_PROHIBITED,
    EPP_HOLD = EPP_CLIENT_HOLD | EPP_SERVER_HOLD,
    EPP_RENEW_PROHIBITED = EPP_CLIENT_RENEW_PROHIBITED | EPP_SERVER_RENEW_PROHIBITED,
    EPP_TRANSFER_PROHIBITED = EPP_CLIENT_TRANSFER_PROHIBITED | EPP_SERVER_TRANSFER_PROHIBITED,
    EPP_UPDATE_PROHIBITED = EPP_CLIENT_UPDATE_PROHIBITED | EPP_SERVER_UPDATE_PROHIBITED,
    EPP_PROHIBITED = EPP_DELETE_PROHIBITED | EPP_RENEW_PROHIBITED | EPP_TRANSFER_PROHIBITED
                     | EPP_UPDATE_PROHIBITED,
    EPP_PENDING = EPP_STATUS_PENDING_CREATE | EPP_STATUS_PENDING_DELETE | EPP_STATUS_PENDING_RENEW
                  | EPP_STATUS_PENDING_TRANSFER | EPP_STATUS_PENDING_UPDATE
};

/* 0 if there is none of that name. */
uint32_t epp_status_named(const char *name);
/* Those that a registrar or the operator has set. */
uint32_t epp_statuses_stored(const epp_object_t *object);
/* Whether it has serverUpdateProhibited, which also guards what its DNS records are made of. */
bool epp_is_locked(const epp_object_t *object);
/* Whether that lock stands in the way of the one who is acting. */
bool epp_lock_binds(const epp_txn_t *txn, const epp_object_t *object);
/* Takes those of them away that it has. */
void epp_statuses_clear(epp_object_t *object, uint32_t statuses);
/* All but "ok" and "linked". */
epp_result_t epp_statuses_of(epp_txn_t *txn, const epp_object_t *object, uint32_t *statuses);
/* All that an info shows, with their texts; ends with a NULL. */
epp_result_t epp_status_list(epp_txn_t *txn, const epp_object_t *object,
                             const epp_status_t ***list);
/* The same, for one who knows whether it is linked. */
epp_result_t epp_status_list_as(epp_txn_t *txn, const epp_object_t *object, bool linked,
                                const epp_status_t ***list);

/* Its text, which is "" if that is the operator's reason and the reader is not the sponsor. */
const char *epp_status_text(const epp_status_t *status, const epp_sight_t *sight);

/* Those among "statuses" that forbid the verb. */
uint32_t epp_statuses_against(uint32_t statuses, epp_verb_t verb);
/* A forbidden pair among them, as "pendingDelete and clientDeleteProhibited"; or NULL. */
const char *epp_statuses_clash(epp_arena_t *arena, uint32_t statuses);
/* 2304, unless each status that forbids the verb is among the excused. */
epp_result_t epp_status_permits(epp_txn_t *txn, const epp_object_t *object, epp_verb_t verb,
                                uint32_t excused);

/* Removes, then adds. "owner" is "client", "server" or "": only its statuses may be touched. */
epp_result_t epp_status_change(epp_txn_t *txn, const epp_request_t *request, const char *owner,
                               epp_object_t *object);

#endif
