/*
 * The setting "delete-unused". While it is on, a sorted set says when each contact and host was
 * last saved or lost a link. One that has no links now has had none since then.
 */

#ifndef EPP_UNUSED_H
#define EPP_UNUSED_H

#include "registry/object/footprint.h"

/* Notes what a change of an object leaves idle: itself, and what it no longer uses. */
void epp_idle_note(const epp_footprint_t *before, const epp_footprint_t *after);
/* Starts an object's time now; or forgets it, if the setting is off. */
void epp_idle_reset(epp_txn_t *txn, const epp_object_t *object);
/* Starts the time of a member now, or takes it out. */
void epp_idle_set(epp_txn_t *txn, const char *member, bool idle);

/* Deletes a member of the set whose time is up, if its sponsor could. */
epp_result_t epp_unused_delete(epp_txn_t *txn, const char *member);

#endif
