/* Grace periods (RFC 3915 3.1). They end by the clock alone, so their end needs no commit. */

#include "core/calendar.h"
#include "core/text.h"
#include "mappings/domain/domain.h"
#include "mappings/domain/tally.h"
#include "registry/registrar/account.h"

void
epp_grace_begin(epp_txn_t *txn, epp_object_t *object, const char *type, int64_t ends_at,
                uint32_t months, int64_t amount)
{
    epp_grace_t *grace = epp_new(txn, grace);

    grace->type = type;
    grace->ends_at = ends_at;
    grace->amount = amount;
    grace->months = months;
    grace->old_expires_at = object->expires_at;

    EPP_PUSH(txn->pool, object->domain, grace, grace);
    epp_domain_tally_begun(txn, object, grace);
    object->expires_at = epp_time_add_months(object->expires_at, months);
}

static bool
is_of_type(const epp_grace_t *grace, const char *type)
{
    return type == NULL || epp_streq(grace->type, type);
}

/*
 * A command that waits is settled as of the time when it came, however long that takes. So the
 * periods that it will undo stop ending then.
 */
static int64_t
clock_of(const epp_txn_t *txn, const epp_object_t *object, const epp_grace_t *grace, int64_t when)
{
    const epp_review_t *review = object->review != NULL ? object->review : txn->run.approved;
    epp_verb_t held = review != NULL ? epp_verb_named(review->verb) : EPP_VERBS;
    bool automatic = is_of_type(grace, EPP_AUTO_RENEW_PERIOD);

    if (automatic && epp_transfer_is_pending(object)) {
        return object->transfer->requested_at;
    }

    return held == EPP_DELETE || (held == EPP_RENEW && automatic) ? review->requested_at : when;
}

void
epp_grace_prune(const epp_txn_t *txn, epp_object_t *object, int64_t when)
{
    epp_domain_t *domain = object->domain;

    for (size_t i = domain->n_grace; i-- > 0;) {
        if (domain->grace[i]->ends_at <= clock_of(txn, object, domain->grace[i], when)) {
            EPP_REMOVE(domain, grace, i);
        }
    }
}

bool
epp_grace_has(const epp_domain_t *domain, const char *type)
{
    for (size_t i = 0; i < domain->n_grace; i++) {
        if (is_of_type(domain->grace[i], type)) {
            return true;
        }
    }

    return false;
}

int64_t
epp_grace_expiry_without(const epp_object_t *object, const char *type)
{
    int64_t expiry = object->expires_at;

    for (size_t i = object->domain->n_grace; i-- > 0;) {
        const epp_grace_t *grace = object->domain->grace[i];

        if (!is_of_type(grace, type)) {
            continue;
        }

        /* Where it can, it goes back to the very date, which may have been a 29 February. */
        bool is_latest = epp_time_add_months(grace->old_expires_at, grace->months) == expiry;

        expiry = is_latest ? grace->old_expires_at
                           : epp_time_add_months(expiry, -(int64_t) grace->months);
    }

    return expiry;
}

static int64_t
give_back(epp_txn_t *txn, const epp_object_t *object, const epp_grace_t *grace)
{
    /* A transfer ends all periods, so each was paid for by the present sponsor. */
    epp_book(txn, object->sponsor, grace->amount, epp_concat(txn->pool, grace->type, "-credit"),
             object->name);
    epp_domain_tally_undone(txn, object, grace);

    return grace->amount;
}

void
epp_grace_undo_since(epp_txn_t *txn, epp_object_t *object, int64_t time)
{
    epp_domain_t *domain = object->domain;

    for (; domain->n_grace > 0; domain->n_grace--) {
        const epp_grace_t *latest = domain->grace[domain->n_grace - 1];

        if (!is_of_type(latest, EPP_AUTO_RENEW_PERIOD) || latest->old_expires_at <= time) {
            return;
        }

        give_back(txn, object, latest);
        object->expires_at = latest->old_expires_at;
    }
}

int64_t
epp_grace_undo(epp_txn_t *txn, epp_object_t *object, const char *type)
{
    int64_t credit = 0;

    for (size_t i = 0; i < object->domain->n_grace; i++) {
        const epp_grace_t *grace = object->domain->grace[i];

        credit += is_of_type(grace, type) ? give_back(txn, object, grace) : 0;
    }

    object->expires_at = epp_grace_expiry_without(object, type);
    object->domain->n_grace = 0;

    return credit;
}

const char **
epp_domain_grace_statuses(epp_txn_t *txn, const epp_object_t *object)
{
    const epp_domain_t *domain = object->domain;
    const epp_deletion_t *deletion = domain->deletion;
    const char **statuses = epp_calloc(txn->pool, (domain->n_grace + 2) * sizeof(*statuses));
    size_t n = 0;

    if (deletion != NULL) {
        statuses[0] = txn->now < deletion->report_due_at        ? EPP_PENDING_RESTORE
                      : txn->now < deletion->redemption_ends_at ? EPP_REDEMPTION_PERIOD
                                                                : "pendingDelete";
        return statuses;
    }

    for (size_t i = 0; i < domain->n_grace && !epp_is_held_for(object, EPP_CREATE); i++) {
        if (txn->now < domain->grace[i]->ends_at
            && epp_text_find(statuses, n, domain->grace[i]->type) < 0) {
            statuses[n++] = domain->grace[i]->type;
        }
    }

    return statuses;
}
