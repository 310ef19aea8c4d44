/* What the phase of a zone asks of a create (RFC 8334 3.3). */

#include "extensions/launch/application.h"
#include "mappings/domain/domain.h"
#include "registry/list.h"
#include "registry/registrar/account.h"

static bool
offered(const epp_config_t *config)
{
    return config->policy.launch;
}

/* A held create or an application was judged when it came, and no phase binds the operator. */
static bool
is_exempt(const epp_txn_t *txn)
{
    return txn->run.approved != NULL || txn->order != NULL;
}

static void
want(epp_txn_t *txn, const char *name)
{
    epp_applications_want(txn, name);

    if (epp_schedule_of(txn, name).needs_notices) {
        epp_listing_want(txn, EPP_DNL, name);
    }
}

/* A token is the operator's leave, and is judged by its own extension. */
static epp_result_t
admit(epp_txn_t *txn, const epp_request_t *request, const char *name, epp_obstacle_t *obstacle)
{
    epp_schedule_t schedule = epp_schedule_of(txn, name);
    epp_names_t waiting = {0};

    if (is_exempt(txn)) {
        return EPP_OK;
    }

    if (schedule.active == EPP_CLOSED && request->token == NULL) {
        *obstacle = (epp_obstacle_t){EPP_POLICY_ERROR, "The zone is closed",
                                     "The zone is closed: no launch phase is active"};
        return EPP_OK;
    }

    EPP_TRY(schedule.takes_applications ? EPP_OK : epp_applications_for(txn, name, &waiting));

    /* In the words for a name on the reserved list, so that no application shows. */
    if (waiting.n_names > 0) {
        *obstacle = (epp_obstacle_t){EPP_POLICY_ERROR, "Reserved",
                                     epp_format(txn->pool, "%s is reserved", name)};
    }

    return EPP_OK;
}

static epp_result_t
require_form(epp_txn_t *txn, const epp_request_t *request, const epp_schedule_t *schedule)
{
    if (schedule->active == EPP_SUNRISE
        && (request->launch == NULL || *request->launch->mark_id == '\0')) {
        return epp_refuse(txn, EPP_PARAMETER_MISSING, "launch:create", NULL,
                          "The zone is in sunrise; send a signed mark in <launch:create>");
    }

    if (schedule->takes_applications && request->launch == NULL) {
        return epp_refuse(txn, EPP_PARAMETER_MISSING, "launch:create", NULL,
                          "The zone takes applications; send <launch:create> with the phase %s",
                          epp_phase_names[schedule->active]);
    }

    return EPP_OK;
}

/* It goes back with the rest if the domain is deleted in its add grace period. */
static void
charge(epp_txn_t *txn, epp_object_t *object, epp_phase_t phase)
{
    object->domain->grace[0]->amount +=
        epp_charge(txn, epp_phase_price(epp_domain_policy(txn, object), phase),
                   epp_concat(txn->pool, epp_phase_names[phase], "-fee"), object->name);
}

static epp_result_t
apply(epp_txn_t *txn, const epp_request_t *request, epp_object_t *object)
{
    if (object->domain == NULL || epp_verb_named(request->verb) != EPP_CREATE || is_exempt(txn)) {
        return EPP_OK;
    }

    epp_schedule_t schedule = epp_schedule_of(txn, object->name);
    epp_launch_t *launch = request->launch != NULL ? request->launch : epp_new(txn, launch);

    if (schedule.active == EPP_CLOSED) {
        return EPP_OK;
    }

    EPP_TRY(request->token == NULL ? require_form(txn, request, &schedule) : EPP_OK);
    EPP_TRY(epp_claim_require_notice(txn, object->name, launch));
    charge(txn, object, schedule.active);

    if (schedule.active != EPP_OPEN || request->launch != NULL || *launch->notice != '\0') {
        launch->phase = epp_phase_names[schedule.active];
        object->domain->launch = launch;
    }

    if (*launch->application == '\0') {
        epp_allocation_note(txn, object, 0);
    }

    return EPP_OK;
}

static epp_result_t
undo(epp_txn_t *txn, const epp_object_t *object, const epp_review_t *review)
{
    if (object->domain != NULL && epp_verb_named(review->verb) == EPP_CREATE) {
        epp_allocation_forget(txn, object);
    }

    return EPP_OK;
}

const epp_extension_t epp_launch_extension = {
    .prefix = EPP_LAUNCH_PREFIX,
    .uri = EPP_LAUNCH_URI,
    .offered = offered,
    .read = epp_launch_read,
    .answer = epp_launch_answer,
    .want = want,
    .admit = admit,
    .apply = apply,
    .undo = undo,
};
