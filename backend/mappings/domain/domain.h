/* Domains (RFC 5731), and their life cycle (RFC 3915). */

#ifndef EPP_DOMAIN_H
#define EPP_DOMAIN_H

#include "registry/object/object.h"

extern const epp_kind_t epp_domain_kind;

/* ---- name.c ---- */

/* The zone in which a name can be registered: 2005, 2306. */
epp_result_t epp_domain_registrable(epp_txn_t *txn, const char *name, const epp_zone_t **zone);
epp_result_t epp_domain_availability(epp_txn_t *txn, const epp_request_t *request, const char *name,
                                     const char **reason);
/*
 * 2306 for a reserved name and 2003 for a premium one, unless an extension releases it; and the
 * code of an extension that does not admit it.
 */
epp_result_t epp_domain_require_released(epp_txn_t *txn, const epp_request_t *request,
                                         const char *name);
/* The rules of an existing domain's zone. */
const epp_zone_policy_t *epp_domain_policy(const epp_txn_t *txn, const epp_object_t *object);

/* ---- period.c ---- */

/* The months that a period (0 if none was stated) adds to a date: 2306 if the zone forbids it. */
epp_result_t epp_domain_period(epp_txn_t *txn, const epp_zone_policy_t *policy, int64_t from,
                               uint32_t *months);
/* What a create, renew, transfer or restore costs. The last takes no notice of the months. */
epp_result_t epp_domain_price(epp_txn_t *txn, const char *name, epp_verb_t verb, uint32_t months,
                              int64_t *price);

/* ---- servers.c and contacts.c. What is wanted comes in the same trip as the domain. ---- */

#define EPP_REGISTRANT "registrant"

void epp_domain_want_hosts(epp_txn_t *txn, const epp_request_t *request);
epp_result_t epp_domain_change_servers(epp_txn_t *txn, const epp_request_t *request,
                                       epp_object_t *object);
/* The name of each name server, as it is now. */
epp_result_t epp_domain_server_names(epp_txn_t *txn, const epp_domain_t *domain,
                                     const char ***names);

void epp_domain_want_contacts(epp_txn_t *txn, const epp_request_t *request);
epp_result_t epp_domain_change_contacts(epp_txn_t *txn, const epp_request_t *request,
                                        epp_object_t *object);
/* Links the domain to copies of its contacts, which the gaining registrar of its transfer owns. */
epp_result_t epp_domain_copy_contacts(epp_txn_t *txn, epp_object_t *object, int64_t when);
/* Gives "code" if a contact is missing that the zone or the registrar must have. */
epp_result_t epp_domain_require_contacts(epp_txn_t *txn, const epp_object_t *object,
                                         epp_result_t code);

/* ---- grace.c ---- */

#define EPP_ADD_PERIOD "addPeriod"
#define EPP_RENEW_PERIOD "renewPeriod"
#define EPP_AUTO_RENEW_PERIOD "autoRenewPeriod"
#define EPP_TRANSFER_PERIOD "transferPeriod"
#define EPP_REDEMPTION_PERIOD "redemptionPeriod"
#define EPP_PENDING_RESTORE "pendingRestore"

/* Adds the months to the expiry, with a grace period in which they and the amount can be undone. */
void epp_grace_begin(epp_txn_t *txn, epp_object_t *object, const char *type, int64_t ends_at,
                     uint32_t months, int64_t amount);
/* Forgets the periods that have ended by then. */
void epp_grace_prune(const epp_txn_t *txn, epp_object_t *object, int64_t when);
bool epp_grace_has(const epp_domain_t *domain, const char *type);
/* The expiry less the months of the periods of that type, or of all for NULL. */
int64_t epp_grace_expiry_without(const epp_object_t *object, const char *type);
/* Takes those months back, credits the sponsor, and ends all periods. Returns the credit. */
int64_t epp_grace_undo(epp_txn_t *txn, epp_object_t *object, const char *type);
/* Takes back the automatic renewals that came after that time, and credits the sponsor. */
void epp_grace_undo_since(epp_txn_t *txn, epp_object_t *object, int64_t time);
/* The statuses of RFC 3915 3.1; ends with a NULL. */
const char **epp_domain_grace_statuses(epp_txn_t *txn, const epp_object_t *object);

/* ---- The rules, and what time does ---- */

epp_result_t epp_domain_create(epp_txn_t *txn, const epp_request_t *request, epp_object_t *object);
epp_result_t epp_domain_confirm(epp_txn_t *txn, epp_object_t *object, const epp_review_t *review);
epp_result_t epp_domain_update(epp_txn_t *txn, const epp_request_t *request, epp_object_t *object);
epp_result_t epp_domain_renew(epp_txn_t *txn, const epp_request_t *request, epp_object_t *object);
epp_result_t epp_domain_delete(epp_txn_t *txn, const epp_request_t *request, epp_object_t *object);
epp_result_t epp_domain_restore(epp_txn_t *txn, const epp_request_t *request, epp_object_t *object);
/* What a restore that is requested now adds to a deleted domain, and what that costs. */
epp_result_t epp_domain_restore_renewal(epp_txn_t *txn, const epp_object_t *object,
                                        Epp__Renewal **renewal);

#define EPP_DELETED_BY_COMMAND ""
#define EPP_DELETED_BY_EXPIRY "expiry"
#define EPP_DELETED_BY_REVIEW "review"
#define EPP_DELETED_BY_ORDER "order"

/* The "op" of an order's delete, whatever grace period runs. */
#define EPP_TO_REDEMPTION "to redemption"
#define EPP_PURGE "purge"

void epp_domain_enter_redemption(epp_txn_t *txn, epp_object_t *object, int64_t when,
                                 epp_trid_t *trid, const char *cause);
/* Tells the sponsor of a deleted domain that it is gone, unless that was told already. */
void epp_domain_notify_purge(epp_txn_t *txn, const epp_object_t *object, int64_t when);

extern const epp_transfer_rules_t epp_domain_transfer;

int64_t epp_domain_due(const epp_object_t *object);
epp_result_t epp_domain_lapse(epp_txn_t *txn, epp_object_t *object, int64_t when, bool *gone);

/* ---- domain_xml.c ---- */

/* The statuses, contacts and name servers in "parent". A <hostObj> is left in server->host. */
epp_result_t epp_domain_read_lists(epp_txn_t *txn, const xmlNode *parent, epp_object_t *into);
void epp_domain_render_contacts(const epp_domain_t *domain, epp_xml_t *xml);
void epp_domain_render_servers(const epp_domain_t *domain, const char **names, epp_xml_t *xml);
epp_result_t epp_domain_read_create(epp_command_t *cmd);
epp_result_t epp_domain_read_update(epp_command_t *cmd);
epp_result_t epp_domain_read_renew(epp_command_t *cmd);
epp_result_t epp_domain_read_transfer(epp_command_t *cmd);
epp_result_t epp_domain_answer_info(epp_command_t *cmd);
epp_result_t epp_domain_render_info(epp_txn_t *txn, const epp_object_t *object,
                                    const epp_sight_t *sight, epp_xml_t *xml);

#endif
