/* The names that a deposit uses, in both directions. */

#ifndef EPP_RDE_H
#define EPP_RDE_H

#include "operate.h"
#include "protocol/xml.h"

#define EPP_RDE_URI EPP_URI("rde-1.0")
#define EPP_RDE_LINE 255 /* characters in a name, or in a line of an address */

/* RFC 9022 has no place for the end of a grace period. By custom, it is the status's text. */
#define EPP_RDE_END_DATE "endDate="

typedef struct {
    const char *element, *uri;
} epp_rde_name_t;

static const epp_rde_name_t epp_rde_names[EPP_RDE_KINDS] = {
    [EPP_RDE_DOMAIN] = {"domain", EPP_URI("rdeDomain-1.0")},
    [EPP_RDE_HOST] = {"host", EPP_URI("rdeHost-1.0")},
    [EPP_RDE_CONTACT] = {"contact", EPP_URI("rdeContact-1.0")},
    [EPP_RDE_REGISTRAR] = {"registrar", EPP_URI("rdeRegistrar-1.0")},
    [EPP_RDE_IDN] = {"idnTableRef", EPP_URI("rdeIDN-1.0")},
    [EPP_RDE_NNDN] = {"NNDN", EPP_URI("rdeNNDN-1.0")},
    [EPP_RDE_PARAMS] = {"eppParams", EPP_URI("rdeEppParams-1.0")},
    [EPP_RDE_POLICY] = {"policy", EPP_URI("rdePolicy-1.0")},
    [EPP_RDE_HEADER] = {"header", EPP_URI("rdeHeader-1.0")},
};

#endif
