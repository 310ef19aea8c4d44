/*
 * EPP as of April 2001: draft-hollenbeck-epp-host-01 over draft-ietf-provreg-epp-01. Sections
 * cited in this folder are the base draft's, unless the host mapping is named.
 */

#ifndef EPP_2001_DIALECT_H
#define EPP_2001_DIALECT_H

#include "serve/route.h"

#define EPP_2001_NAMESPACE "urn:iana:xml:ns:epp"
#define EPP_2001_HOST_NAMESPACE "urn:iana:xml:ns:host"
#define EPP_2001_LANGUAGE "en-US"

/* The one result that RFC 5730 has dropped. */
#define EPP_2001_NOTHING_DONE ((epp_result_t) 1302)

extern const epp_dialect_t epp_2001_dialect;

void epp_2001_greet(epp_command_t *cmd, epp_xml_t *xml);
void epp_2001_respond(epp_command_t *cmd, epp_result_t result, epp_xml_t *xml);

/* The handlers. */
epp_result_t epp_2001_host(epp_command_t *cmd);
epp_result_t epp_2001_poll(epp_command_t *cmd);

/* Opens the outermost element of the host mapping in a frame. */
void epp_2001_open_host(epp_xml_t *xml, const char *name);
/* Renders <clTRID> and <svTRID>, in whatever element is open. */
void epp_2001_render_ids(epp_xml_t *xml, const epp_trid_t *trid);
/* Never empty: the svTRID stands in for a clTRID that was not given. */
const char *epp_2001_cltrid(const epp_trid_t *trid);

#endif
