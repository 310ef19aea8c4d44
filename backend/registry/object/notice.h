/* Service messages about objects. */

#ifndef EPP_NOTICE_H
#define EPP_NOTICE_H

#include "registry/kind.h"

/* How a pending action ended. */
typedef struct {
    const char *registrar;
    bool done;
    const epp_trid_t *trid; /* of the command that asked for it */
    int64_t when;
    const char *text;
} epp_outcome_t;

/* What a message shows of the object, as it is when the message is made. */
typedef enum {
    EPP_SHOWS_AFTER,
    EPP_SHOWS_BEFORE,
    EPP_SHOWS_TRANSFER /* only its <trnData> */
} epp_shown_t;

/* A change that a registrar did not ask for. */
typedef struct {
    const char *operation; /* as in RFC 8590: "update", "autoRenew", "autoDelete", … */
    const char *who;
    const char *reason; /* may be empty */
    int64_t when;
    const char *text;
    const char *registrar; /* who is told: one that uses a host, or NULL for the sponsor */
    const char *op;        /* such as "purge"; may be NULL */
    epp_shown_t shown;
    const epp_order_t *order; /* that made the change, if any */
} epp_notice_t;

/* The notice of the transaction's order, for the sponsor. The reason is added to the text. */
epp_notice_t epp_order_notice(epp_txn_t *txn, const char *operation, const char *text);

/* 2306 unless the operator's reason is fit for a notice. */
epp_result_t epp_require_reason(epp_txn_t *txn, const char *reason);

/* With <trnData>, and with what extensions say of an order. */
epp_result_t epp_notify_transfer(epp_txn_t *txn, const epp_object_t *object, const char *registrar,
                                 int64_t when);
/* With <panData>. */
void epp_notify_outcome(epp_txn_t *txn, const epp_object_t *object, const epp_outcome_t *outcome);
/* Extensions may add to it. */
epp_result_t epp_notify_change(epp_txn_t *txn, const epp_object_t *object,
                               const epp_notice_t *notice);

#endif
