/* What time does to a domain: it expires, and once deleted it is purged. */

#include "core/calendar.h"
#include "mappings/domain/domain.h"
#include "registry/object/footprint.h"
#include "registry/object/notice.h"
#include "registry/object/status.h"
#include "registry/registrar/account.h"

int64_t
epp_domain_due(const epp_object_t *object)
{
    if (object->domain->deletion != NULL) {
        return object->domain->deletion->purge_at;
    }

    return epp_is_held_for(object, EPP_CREATE) ? 0 : object->expires_at;
}

static epp_result_t
announce(epp_txn_t *txn, const epp_object_t *object, const char *operation, int64_t when,
         const char *text)
{
    epp_object_journal(txn, object, operation, when);

    return epp_notify_change(
        txn, object,
        &(epp_notice_t){
            .operation = operation, .who = "server", .reason = "", .when = when, .text = text});
}

static epp_result_t
auto_renew(epp_txn_t *txn, epp_object_t *object, int64_t when)
{
    char date[EPP_TIME_SIZE];
    int64_t price;

    EPP_TRY(epp_domain_price(txn, object->name, EPP_RENEW, EPP_YEAR_MONTHS, &price));

    EPP_TRY(epp_debit(txn, object->sponsor, price, "autoRenew", object->name));
    epp_grace_begin(txn, object, EPP_AUTO_RENEW_PERIOD,
                    when + epp_domain_policy(txn, object)->auto_renew_grace, EPP_YEAR_MONTHS,
                    price);

    return announce(txn, object, "autoRenew", when,
                    epp_format(txn->pool, "Domain %s was renewed automatically until %s",
                               object->name, epp_time_format(object->expires_at, date)));
}

/* Whatever would refuse its sponsor's delete stops the clock's too; but no lock stops an order. */
static epp_result_t
can_be_deleted(epp_txn_t *txn, const epp_object_t *object, bool *can)
{
    epp_names_t *hosts;
    uint32_t statuses;

    EPP_TRY(epp_statuses_of(txn, object, &statuses));
    statuses &= *object->domain->at_expiry != '\0' ? ~(uint32_t) EPP_DELETE_PROHIBITED : ~0U;
    EPP_TRY(epp_names_get(txn, EPP_KEY_SUBORDINATES, object->name, &hosts));
    *can = epp_statuses_against(statuses, EPP_DELETE) == 0 && hosts->n_names == 0;

    return EPP_OK;
}

static epp_result_t
expire(epp_txn_t *txn, epp_object_t *object, int64_t when)
{
    epp_trid_t *trid = epp_new(txn, transaction_id);
    bool deletes = *object->domain->at_expiry != '\0'
                       ? epp_streq(object->domain->at_expiry, "redemption")
                       : epp_domain_policy(txn, object)->at_expiry == EPP_EXPIRY_DELETES;

    epp_grace_prune(txn, object, when);

    if (deletes) {
        EPP_TRY(can_be_deleted(txn, object, &deletes));
    }

    if (!deletes) {
        return auto_renew(txn, object, when);
    }

    trid->server = txn->svtrid;
    object->domain->n_grace = 0;
    epp_statuses_clear(object, EPP_DELETE_PROHIBITED);
    epp_domain_enter_redemption(txn, object, when, trid, EPP_DELETED_BY_EXPIRY);

    return announce(txn, object, "autoDelete", when,
                    epp_format(txn->pool, "Domain %s has expired, and is in its redemption period",
                               object->name));
}

epp_result_t
epp_domain_lapse(epp_txn_t *txn, epp_object_t *object, int64_t when, bool *gone)
{
    if (object->domain->deletion == NULL) {
        return expire(txn, object, when);
    }

    epp_domain_notify_purge(txn, object, when);
    epp_object_journal(txn, object, "purge", when);
    *gone = true;

    return EPP_OK;
}
