/* EPP as RFC 5730 spells it. */

#ifndef EPP_STD69_H
#define EPP_STD69_H

#include "serve/route.h"

extern const epp_dialect_t epp_std69_dialect;

void epp_std69_greet(epp_command_t *cmd, epp_xml_t *xml);
void epp_std69_respond(epp_command_t *cmd, epp_result_t result, epp_xml_t *xml);
/* The handler of <poll>. */
epp_result_t epp_poll(epp_command_t *cmd);

#endif
