/* IP networks (draft-neves-epp-ipnetwork-01). */

#ifndef EPP_NETWORK_H
#define EPP_NETWORK_H

#include "mappings/ipnetwork/tree.h"
#include "registry/ds.h"
#include "registry/object/object.h"

#define EPP_ALLOCATION "allocation"

typedef Epp__Network epp_network_t;
typedef Epp__ReverseDelegation epp_reverse_delegation_t;
typedef Epp__ReverseDs epp_reverse_ds_t;

extern const epp_kind_t epp_network_kind;

/* ---- Rules ---- */

/* The network that the index names. */
epp_result_t epp_network_at(epp_txn_t *txn, const epp_node_t *node, epp_object_t **object);
/* Why the client could not create the range, in at most 32 characters; or NULL. */
epp_result_t epp_network_availability(epp_txn_t *txn, const epp_range_t *range,
                                      const char **reason);
/* Finds a new network's place, and keeps it until the commit: 2302, 2306, 2201, 2304. */
epp_result_t epp_network_settle(epp_txn_t *txn, const epp_network_t *given, epp_network_t *network);
/* 2302 if an update has given it the range, organization and type of another. */
epp_result_t epp_network_require_unique(epp_txn_t *txn, const epp_object_t *object);
epp_result_t epp_network_confirm(epp_txn_t *txn, epp_object_t *object, const epp_review_t *review);

epp_result_t epp_network_create(epp_txn_t *txn, const epp_request_t *request, epp_object_t *object);
epp_result_t epp_network_update(epp_txn_t *txn, const epp_request_t *request, epp_object_t *object);
epp_result_t epp_network_renew(epp_txn_t *txn, const epp_request_t *request, epp_object_t *object);
epp_result_t epp_network_delete(epp_txn_t *txn, const epp_request_t *request, epp_object_t *object);
/* The part of a create or an update that is about reverse DNS. */
epp_result_t epp_network_change_dns(epp_txn_t *txn, const epp_request_t *request,
                                    epp_network_t *network);
/* 2304 if adding or removing those delegations and DS records would affect a locked network. */
epp_result_t epp_network_require_dns_unlocked(epp_txn_t *txn, const epp_object_t *object,
                                              const epp_network_t *records);
epp_result_t epp_network_request_transfer(epp_txn_t *txn, const epp_request_t *request,
                                          epp_object_t *object);
epp_result_t epp_network_verify(epp_txn_t *txn, const epp_object_t *object);

/* The first pool that overlaps the range, or NULL. */
const char *epp_pool_meeting(const epp_config_t *config, const epp_range_t *range);
bool epp_pool_holds(const epp_config_t *config, const epp_range_t *range);
/* 2005 unless it is a range as an operator writes one. */
epp_result_t epp_require_range(epp_txn_t *txn, const char *text, epp_range_t *range);

/* ---- XML ---- */

/* Reads an <ipRange>: 2005. */
epp_result_t epp_network_read_range(epp_txn_t *txn, const xmlNode *element, epp_range_t *range);
epp_result_t epp_network_read_info(epp_command_t *cmd);
epp_result_t epp_network_read_create(epp_command_t *cmd);
epp_result_t epp_network_read_update(epp_command_t *cmd);
epp_result_t epp_network_read_renew(epp_command_t *cmd);

epp_result_t epp_network_answer_check(epp_command_t *cmd);
epp_result_t epp_network_answer_info(epp_command_t *cmd);
epp_result_t epp_network_answer_create(epp_command_t *cmd);
epp_result_t epp_network_render_info(epp_txn_t *txn, const epp_object_t *object,
                                     const epp_sight_t *sight, epp_xml_t *xml);
void epp_network_render_decided(const epp_object_t *object, const char *result, epp_xml_t *xml);

#endif
