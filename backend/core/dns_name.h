/* Names in the DNS, in lower case and without the final dot. */

#ifndef EPP_DNS_NAME_H
#define EPP_DNS_NAME_H

#include "core/arena.h"

/* What is wrong with a name by RFC 1123, in at most 32 characters (a check's reason); or NULL. */
const char *epp_dns_name_fault(const char *name);
/* The same, for a name server, which needs two labels and must not look like an address. */
const char *epp_host_name_fault(const char *name);
/* The same, by IDNA2008, for the first label, which is the one being registered. */
const char *epp_first_label_fault(const char *name);
/* The name with its U-labels; NULL if it has none. */
const char *epp_name_to_unicode(epp_arena_t *arena, const char *name);
/* Whether "name" is "ancestor" or lies below it. */
bool epp_dns_name_within(const char *name, const char *ancestor);

#endif
