/* The tables of mappings and extensions: the one file that names them all. */

#include "extensions/brorg/brorg.h"
#include "extensions/change_poll/change_poll.h"
#include "extensions/fee/fee.h"
#include "extensions/idn/idn.h"
#include "extensions/launch/application.h"
#include "extensions/login_security/login_security.h"
#include "extensions/rgp/rgp.h"
#include "extensions/secdns/secdns.h"
#include "extensions/secure_authinfo/secure_authinfo.h"
#include "extensions/token/token.h"
#include "extensions/ttl/ttl.h"
#include "extensions/unhandled/unhandled.h"
#include "mappings/contact/contact.h"
#include "mappings/domain/domain.h"
#include "mappings/host/host.h"
#include "mappings/ipnetwork/network.h"

const epp_kind_t *const epp_kinds[] = {
    &epp_domain_kind,  &epp_host_kind,        &epp_contact_kind,
    &epp_network_kind, &epp_application_kind, NULL,
};

/* In the order in which their hooks run. */
const epp_extension_t *const epp_extensions[] = {
    &epp_rgp_extension,
    &epp_launch_extension, /* before fees, which judge all that was charged */
    &epp_fee_extension,
    &epp_token_extension,
    &epp_secdns_extension,
    &epp_ttl_extension,
    &epp_change_poll_extension,
    &epp_unhandled_extension,
    &epp_secure_authinfo_extension,
    &epp_login_security_extension,
    &epp_brorg_extension,
    &epp_idn_extension,
    NULL,
};
