/* The steps from a document to its handler that all dialects take. */

#ifndef EPP_ROUTE_H
#define EPP_ROUTE_H

#include "protocol/command.h"
#include "serve.h"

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
/* Gives the root, if it is <epp> in that namespace; "complaint" is the reason if it is not. */
epp_result_t epp_route_root(epp_command_t *cmd, const char *uri, const char *complaint,
                            const xmlNode **root);
epp_result_t epp_route_hello(epp_command_t *cmd);
/* Makes it a command on that kind of object: 2101 if the kind has no such verb. */
epp_result_t epp_route_kind(epp_command_t *cmd, const epp_kind_t *kind);
/* Of a login: 2100, 2102. Before the schema's verdict, which would call them syntax errors. */
epp_result_t epp_require_options(epp_command_t *cmd, const xmlNode *options, const char *language);
/* What the gate found wrong with the document, as a refusal; or EPP_OK. */
epp_result_t epp_require_valid(epp_command_t *cmd);
/* Whether a refusal may repeat the text of the element that it is about. */
bool epp_may_echo(const epp_txn_t *txn, const xmlNode *element);

#endif
