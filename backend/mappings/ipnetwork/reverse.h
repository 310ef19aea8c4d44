/* Zones under in-addr.arpa and ip6.arpa, which hold the delegations of networks. */

#ifndef EPP_REVERSE_H
#define EPP_REVERSE_H

#include "core/address.h"
#include "store/txn.h"

/* How many bits of such an address one label stands for. */
unsigned epp_reverse_label_bits(const epp_ip_t *ip);
/* Of the block with the address's first "bits", which make whole labels. */
const char *epp_reverse_name(epp_arena_t *arena, const epp_ip_t *ip, unsigned bits);
/* The other way round; false unless it names a block of more than one address. */
bool epp_reverse_zone_parse(const char *name, epp_ip_t *ip, unsigned *bits);
/* Whether it lies anywhere in either tree. */
bool epp_name_is_reverse(const char *name);
/* Whether it names a block that overlaps a pool. Such a zone has networks in place of domains. */
bool epp_zone_is_reverse(const epp_config_t *config, const char *name);

#endif
