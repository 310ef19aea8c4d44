/* What the orders share. */

#ifndef EPP_ORDER_H
#define EPP_ORDER_H

#include "operate/link/admin.h"
#include "registry/object/notice.h"
#include "registry/object/object.h"

/* ---- order.c ---- */

/* Makes that registrar the one for whom the order acts. */
epp_result_t epp_order_act_for(epp_txn_t *txn, const char *registrar);
/*
 * Cancels a pending transfer and rejects a held request, if its pending status is among those.
 * 2304 for a held create, which only a review can decide.
 */
epp_result_t epp_order_clear_way(epp_txn_t *txn, epp_object_t *object, uint32_t pending);
/* Carries out a request for the object's sponsor, and tells the sponsor. */
epp_result_t epp_order_transform(epp_txn_t *txn, const epp_request_t *request);

/* ---- transfers.c ---- */

/* Gives an object to a registrar, and saves it. It tells nobody but of what it ends. */
epp_result_t epp_order_hand_over(epp_txn_t *txn, epp_object_t *object, const char *registrar);

/* ---- each.c ---- */

typedef struct {
    const epp_order_t *order;
    const epp_kind_t *kind;
    /* By its name, and then by its record as it is stored. The first may be NULL. */
    bool (*may_concern)(const char *name, void *data);
    bool (*concerns)(const epp_object_t *object, void *data);
    /* Is given the object as of now. An object may come twice. */
    epp_result_t (*change)(epp_txn_t *txn, epp_object_t *object, void *data);
    /* After each transaction that changed some. It may be NULL. */
    void (*changed)(const epp_txn_t *txn, void *data);
    void *data;
    epp_progress_pt progress;

    size_t seen; /* private */
} epp_each_t;

/* Changes every object that is concerned, in small transactions, while registrars work. */
epp_result_t epp_order_each(epp_admin_t *admin, epp_each_t *each);
/* Likewise, of those that are named. */
epp_result_t epp_order_each_of(epp_admin_t *admin, epp_each_t *each, const char *const *names,
                               size_t n);

#endif
