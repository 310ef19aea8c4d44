/* What responses and messages say of an application or a registration (RFC 8334 3.2). */

#include "extensions/launch/application.h"

void
epp_launch_render(const epp_launch_t *launch, const epp_application_t *application, bool with_mark,
                  epp_xml_t *xml)
{
    epp_xml_open_in(xml, EPP_LAUNCH_PREFIX, EPP_LAUNCH_URI, "infData");
    epp_xml_leaf(xml, "phase", launch->phase);
    epp_xml_optional(xml, "applicationID", launch->application);

    if (application != NULL) {
        epp_xml_leaf_with(xml, "status", "s", application->status, application->reason);
    }

    if (with_mark) {
        epp_xml_include(xml, epp_bytes(launch->mark));
    }

    epp_xml_close(xml);
}
