/* The operator's decisions on what is held for review. */

#ifndef EPP_OPERATE_REVIEW_H
#define EPP_OPERATE_REVIEW_H

#include "operate.h"
#include "registry/object/object.h"

/* Carries out or undoes what is held of the object, and tells the registrar that asked. */
epp_result_t epp_review_settle(epp_txn_t *txn, epp_object_t *object, bool approved,
                               const char *reason);

#endif
