/* RFC 8334: launch phases, with the marks and claims of the Trademark Clearinghouse (RFC 9361). */

#ifndef EPP_LAUNCH_H
#define EPP_LAUNCH_H

#include "registry/extension.h"

#define EPP_LAUNCH_PREFIX "launch"
#define EPP_LAUNCH_URI EPP_URI("launch-1.0")

typedef Epp__Launch epp_launch_t;

extern const epp_extension_t epp_launch_extension;

/* ---- phase.c ---- */

/* The first four are in the order of EPP_PHASE_WORDS. */
typedef enum {
    EPP_SUNRISE,
    EPP_LANDRUSH,
    EPP_CLAIMS,
    EPP_OPEN,
    EPP_CLOSED,
    EPP_PHASES
} epp_phase_t;

extern const char *const epp_phase_names[EPP_PHASES];

typedef struct {
    epp_phase_t active;
    epp_phase_t last;                       /* that is not closed */
    unsigned phases;                        /* a bit for each that the zone has, had or will have */
    unsigned ahead;                         /* likewise, without those that are over */
    bool takes_applications, needs_notices; /* the active one */
} epp_schedule_t;

/* EPP_PHASES if there is none of that name. */
epp_phase_t epp_phase_named(const char *name);
/* What is wrong with the setting "phases"; or NULL. */
const char *epp_phases_fault(epp_arena_t *arena, const char *phases);
/* Whether the zone, which may be NULL, keeps to phases. */
bool epp_zone_has_phases(const epp_config_t *config, const epp_zone_t *zone);
/* That of a name's zone, as of now. One without phases is open. */
epp_schedule_t epp_schedule_of(epp_txn_t *txn, const char *name);
/* What a create costs in the phase beyond its usual price. */
int64_t epp_phase_price(const epp_zone_policy_t *policy, epp_phase_t phase);

/* ---- tmch.c ---- */

#define EPP_RECENT_INSERTION "recent-dnl-insertion"

/* The clearinghouse's entry for a name's first label, or NULL. 2306 if no list is loaded. */
epp_result_t epp_claim_find(epp_txn_t *txn, const char *name, const Epp__Listing **claim);
/* Judges the notice that was sent, and 2003 if none was where one is needed. */
epp_result_t epp_claim_require_notice(epp_txn_t *txn, const char *name, epp_launch_t *launch);

const char *epp_allocation_key(epp_txn_t *txn, const char *list, const char *roid);
/* Notes what the clearinghouse must be told of a new domain. "applied_at" may be 0. */
void epp_allocation_note(epp_txn_t *txn, const epp_object_t *domain, int64_t applied_at);
void epp_allocation_forget(epp_txn_t *txn, const epp_object_t *domain);

/* ---- mark.c ---- */

/* Verifies an <smd:signedMark> or <smd:encodedSignedMark> for the name that the command creates. */
epp_result_t epp_mark_read(epp_command_t *cmd, const xmlNode *element, epp_launch_t *launch);

/* ---- xml.c ---- */

epp_result_t epp_launch_read(epp_command_t *cmd, const xmlNode *element);
epp_result_t epp_launch_answer(epp_command_t *cmd);

#endif
