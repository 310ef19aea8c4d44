/* EPP as RFC 5730 spells it. */

#ifndef EPP_STD69_H
#define EPP_STD69_H

#include "protocol/command.h"

extern const epp_dialect_t epp_std69_dialect;

epp_result_t epp_std69_route(epp_command_t *cmd);

/* For other dialects too. */

/* How many characters a refusal gives of the value at fault, and of its reason. */
#define EPP_MAX_ECHO 255
#define EPP_MAX_EXPLANATION 600

/* A row of a dialect's table of commands, which ends with one that has no name. */
typedef struct {
    const char *name;
    epp_command_pt route, handler;
    epp_result_t result; /* without a handler */
} epp_command_row_t;

/* Moves "row" on to that of cmd->verb_element, and takes its name and handler: 2000. */
epp_result_t epp_find_command(epp_command_t *cmd, const char *uri, const epp_command_row_t **row);
/* Takes the clTRID of a <command>, which may be NULL, if it is fit to be echoed. */
void epp_note_cltrid(epp_command_t *cmd, const xmlNode *command);
/* What the gate found wrong with the document, as a refusal; or EPP_OK. */
epp_result_t epp_require_valid(epp_command_t *cmd);
/* Whether a refusal may repeat the text of the element that it is about. */
bool epp_may_echo(const epp_txn_t *txn, const xmlNode *element);

#endif
