/* RFC 8748: fees and credits on the wire. Prices are in domain/, and money in registrar/. */

#ifndef EPP_FEE_H
#define EPP_FEE_H

#include "registry/extension.h"

extern const epp_extension_t epp_fee_extension;

/* 5.1.1, in check.c. Both are given the <fee:check>. */
epp_result_t epp_fee_read_check(epp_command_t *cmd, const xmlNode *check);
epp_result_t epp_fee_answer_check(epp_command_t *cmd, const xmlNode *check);

/* Opens an element of the response, with its <fee:currency>. */
void epp_fee_open(epp_command_t *cmd, const char *element);
void epp_fee_render_period(epp_command_t *cmd, uint32_t months);
/* A <fee:fee> for a verb in a zone; nothing for an amount of 0. */
void epp_fee_render(epp_command_t *cmd, const epp_zone_policy_t *policy, epp_verb_t verb,
                    int64_t amount);

#endif
