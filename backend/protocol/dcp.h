/* The data collection policy (RFC 5730 2.4). */

#ifndef EPP_DCP_H
#define EPP_DCP_H

#include "protocol/public.h"
#include "protocol/xml.h"

void epp_dcp_render(const epp_dcp_t *dcp, epp_xml_t *xml);
/* The same without the <dcp> around it. */
void epp_dcp_render_content(const epp_dcp_t *dcp, epp_xml_t *xml);
/* Whether it lets data go to anyone but the operator. */
bool epp_dcp_discloses(const epp_dcp_t *dcp);

#endif
