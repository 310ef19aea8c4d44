/* The XML that the mappings have in common. */

#ifndef EPP_OBJECT_XML_H
#define EPP_OBJECT_XML_H

#include "registry/object/notice.h"

#define EPP_MAX_CHECK 50

/* Makes cmd->request from the command's element and its extensions: 2307 if it is not offered. */
epp_result_t epp_read_request(epp_command_t *cmd);

/* ---- Reading, into cmd->request. Each serves as a wire's read(), or a part of one. ---- */

epp_result_t epp_read_name(epp_command_t *cmd);
/* The name, and the authInfo that is offered as proof: for an info or a transfer. */
epp_result_t epp_read_name_and_proof(epp_command_t *cmd);
/* The <authInfo> in "parent", if any, as the new value. */
epp_result_t epp_read_new_auth(epp_command_t *cmd, const xmlNode *parent);
void epp_read_statuses(epp_txn_t *txn, const xmlNode *parent, epp_object_t *into);
/* The <period> in "parent" as months; 0 if there is none. */
uint32_t epp_read_period(epp_txn_t *txn, const xmlNode *parent);
/* 2306 if it names too many objects. */
epp_result_t epp_read_check(epp_command_t *cmd);

/* ---- Answering, into cmd->data ---- */

epp_result_t epp_answer_check(epp_command_t *cmd);
/* Loads cmd->object, and sets cmd->authorized for the sponsor and for the right authInfo. */
epp_result_t epp_open_for_info(epp_command_t *cmd);
epp_result_t epp_answer_create(epp_command_t *cmd);
epp_result_t epp_answer_renew(epp_command_t *cmd);
epp_result_t epp_answer_transfer(epp_command_t *cmd);

/* ---- Rendering ---- */

/* Opens an element of the object's mapping, with its name in it. */
void epp_render_subject(const epp_object_t *object, const char *element, epp_xml_t *xml);
/* One <cd> of a check; "reason" is NULL if the name is available. */
void epp_render_availability(const epp_kind_t *kind, const char *name, const char *reason,
                             epp_xml_t *xml);
/* A list from epp_status_list(). */
void epp_render_statuses(const epp_status_t **status, const epp_sight_t *sight, epp_xml_t *xml);
/* Opens <infData>, and renders the name, the ROID and the statuses. */
epp_result_t epp_render_info_head(epp_txn_t *txn, const epp_object_t *object,
                                  const epp_sight_t *sight, epp_xml_t *xml);
/* Renders from <clID> to <authInfo>. */
epp_result_t epp_render_info_history(epp_txn_t *txn, const epp_object_t *object,
                                     const epp_sight_t *sight, epp_xml_t *xml);
void epp_render_transfer(const epp_object_t *object, epp_xml_t *xml);
void epp_render_outcome(const epp_object_t *object, const epp_outcome_t *outcome, epp_xml_t *xml);

#endif
