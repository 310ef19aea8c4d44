/* Sets of object services and extensions. */

#ifndef EPP_SERVICES_H
#define EPP_SERVICES_H

#include "protocol/command.h"

/* Without a configuration, the objects of STD 69. */
epp_services_t epp_services_offered(const epp_config_t *config);
/* The set of the one with that URI; empty if it is unknown. */
epp_services_t epp_service_of(const char *uri);
bool epp_services_have(epp_services_t services, const char *uri);
/* The namespace that responses write with this prefix; NULL if there is none. */
const char *epp_service_uri(const char *prefix);
/* RFC 9038 section 3: answers with an element whose namespace the session did not name. */
void epp_render_unhandled(epp_command_t *cmd, const char *uri, epp_bytes_t element);

#endif
