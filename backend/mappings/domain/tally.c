/* Which of ICANN's columns each change of a domain belongs to, and in which month. */

#include "mappings/domain/tally.h"

#include "core/calendar.h"
#include "mappings/domain/domain.h"
#include "registry/tally.h"

const char *
epp_domain_zone_name(const epp_object_t *object)
{
    const char *dot = strchr(object->name, '.');

    return dot != NULL ? dot + 1 : "";
}

static void
count(epp_txn_t *txn, const epp_object_t *object, const char *registrar, int64_t when,
      const char *counter, int delta)
{
    epp_tally_add(txn, epp_domain_zone_name(object), registrar, when, counter, delta);
}

/* A year that is begun counts as one. */
static const char *
by_term(epp_txn_t *txn, const char *what, uint32_t months)
{
    uint32_t years = months > 0 ? (months - 1) / EPP_YEAR_MONTHS + 1 : 1;

    return epp_format(txn->pool, "net-%s-%u-yr", what,
                      years < EPP_TALLY_MAX_YEARS ? years : EPP_TALLY_MAX_YEARS);
}

static bool
is_add(const epp_grace_t *grace)
{
    return epp_streq(grace->type, EPP_ADD_PERIOD);
}

static void
count_period(epp_txn_t *txn, const epp_object_t *object, const epp_grace_t *grace, int sign)
{
    uint32_t months = grace->months;

    /* A delete takes back the year of a transfer, but not the transfer. */
    if (epp_streq(grace->type, EPP_TRANSFER_PERIOD)) {
        return;
    }

    /* The period of a create that was held began after its term. */
    if (is_add(grace) && months == 0) {
        months = epp_months_between(object->created_at, grace->old_expires_at);
    }

    count(txn, object, object->sponsor, grace->ends_at,
          by_term(txn, is_add(grace) ? "adds" : "renews", months), sign);
}

static bool
is_registered(const epp_object_t *object)
{
    return object != NULL && !epp_is_held_for(object, EPP_CREATE);
}

static int64_t
sponsored_since(const epp_object_t *object)
{
    return object->transferred_at != 0 ? object->transferred_at : object->created_at;
}

void
epp_domain_tally_shown(epp_txn_t *txn, const epp_object_t *object, int sign)
{
    if (!is_registered(object)) {
        return;
    }

    const epp_domain_t *domain = object->domain;
    int64_t report_due_at = domain->deletion != NULL ? domain->deletion->report_due_at : 0;

    count(txn, object, object->sponsor, sponsored_since(object), EPP_TALLY_DOMAINS, sign);

    for (size_t i = 0; i < domain->n_grace; i++) {
        count_period(txn, object, domain->grace[i], sign);
    }

    if (report_due_at != 0 && report_due_at <= txn->now) {
        count(txn, object, object->sponsor, report_due_at, "restored-noreport", sign);
    }
}

/* An add grace period begins with the record, which shows it from the start. */
void
epp_domain_tally_begun(epp_txn_t *txn, const epp_object_t *object, const epp_grace_t *grace)
{
    if (!is_add(grace)) {
        count_period(txn, object, grace, 1);
    }
}

void
epp_domain_tally_undone(epp_txn_t *txn, const epp_object_t *object, const epp_grace_t *grace)
{
    const char *key = epp_object_key(txn, &epp_domain_kind, object->name);

    if (is_registered(epp_txn_stored(txn, key, EPP_TYPE(object)))) {
        count_period(txn, object, grace, -1);
    }
}

static void
move(epp_txn_t *txn, const epp_object_t *object, const char *from, int64_t left_at, int64_t came_at)
{
    count(txn, object, from, left_at, EPP_TALLY_DOMAINS, -1);
    count(txn, object, object->sponsor, came_at, EPP_TALLY_DOMAINS, 1);
}

/* Only one that a registrar asked for. An order moves the domain, and nothing else. */
static void
count_transfer(epp_txn_t *txn, const epp_object_t *before, const epp_object_t *after)
{
    const epp_transfer_t *transfer = after->transfer;

    if (!epp_transfer_is_pending(before) || transfer == NULL || transfer->by_order) {
        return;
    }

    int64_t when = transfer->action_at;

    if (epp_streq(transfer->state, "clientRejected")) {
        count(txn, after, transfer->gaining, when, "transfer-gaining-nacked", 1);
        count(txn, after, transfer->losing, when, "transfer-losing-nacked", 1);

    } else if (strstr(transfer->state, "Approved") != NULL) {
        when += epp_domain_policy(txn, after)->transfer_grace;
        count(txn, after, transfer->gaining, when, "transfer-gaining-successful", 1);
        count(txn, after, transfer->losing, when, "transfer-losing-successful", 1);
    }
}

static void
count_restore(epp_txn_t *txn, const epp_object_t *before, const epp_object_t *after)
{
    uint32_t months = epp_months_between(before->expires_at, after->expires_at);

    count(txn, after, after->sponsor, txn->now, "restored-domains", 1);

    /* These have no grace period. */
    if (months > 0) {
        count(txn, after, after->sponsor, txn->now, by_term(txn, "renews", months), 1);
    }
}

static void
count_purge(epp_txn_t *txn, const epp_object_t *before, const epp_object_t *after)
{
    const epp_deletion_t *deletion = after->domain->deletion;
    int64_t when =
        deletion != NULL && deletion->purge_at < txn->now ? deletion->purge_at : txn->now;
    int64_t asked_at = epp_is_held_for(before, EPP_DELETE) ? before->review->requested_at : when;
    bool was_new = false;

    for (size_t i = 0; i < before->domain->n_grace; i++) {
        was_new |= is_add(before->domain->grace[i]) && asked_at < before->domain->grace[i]->ends_at;
    }

    count(txn, after, after->sponsor, when, EPP_TALLY_DOMAINS, -1);
    count(txn, after, after->sponsor, when,
          was_new ? "deleted-domains-grace" : "deleted-domains-nograce", 1);
}

void
epp_domain_tally(epp_txn_t *txn, const epp_object_t *before, const epp_object_t *after, bool gone)
{
    /* One that was held keeps the date of its create, but was nobody's until now. */
    if (!is_registered(before)) {
        if (before != NULL && !gone && is_registered(after)) {
            move(txn, after, after->sponsor, sponsored_since(after), txn->now);
        }

        return;
    }

    epp_domain_tally_shown(txn, before, 1);
    epp_domain_tally_shown(txn, gone ? NULL : after, -1);

    if (!epp_streq(before->sponsor, after->sponsor)) {
        int64_t when =
            after->transferred_at > before->transferred_at ? after->transferred_at : txn->now;

        move(txn, after, before->sponsor, when, when);
    }

    count_transfer(txn, before, after);

    if (gone) {
        count_purge(txn, before, after);
    } else if (before->domain->deletion != NULL && after->domain->deletion == NULL) {
        count_restore(txn, before, after);
    }
}
