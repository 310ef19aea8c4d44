/*
 * Counting commands and look-ups for ICANN's activity report. Most of them commit nothing, so a
 * worker counts in its memory and writes the sums now and then.
 */

#ifndef EPP_ACTIVITY_H
#define EPP_ACTIVITY_H

#include "store/public.h"

typedef struct epp_activity_s epp_activity_t;

typedef enum {
    EPP_LOOKUP_RDAP,
    EPP_LOOKUP_WHOIS
} epp_lookup_service_t;

/* NULL when memory is short. */
epp_activity_t *epp_activity_create(epp_repository_t *repository);
void epp_activity_free(epp_activity_t *activity);

/* After epp_command_finish(). */
void epp_activity_command(epp_activity_t *activity, epp_txn_t *txn);
/* A name in no served zone, such as "", counts for every zone. */
void epp_activity_lookup(epp_activity_t *activity, epp_lookup_service_t service, const char *name);

bool epp_activity_is_written(const epp_activity_t *activity);
/* Writes what has been counted; one at a time. NULL when memory is short. */
epp_txn_t *epp_activity_begin(epp_activity_t *activity);
/* Call when that is done. What Redis has surely not taken is kept for the next. */
void epp_activity_end(epp_activity_t *activity, const epp_txn_t *txn);

#endif
