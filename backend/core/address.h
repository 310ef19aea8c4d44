/* IPv4 and IPv6 addresses. */

#ifndef EPP_ADDRESS_H
#define EPP_ADDRESS_H

#include "core/arena.h"

typedef struct {
    unsigned size; /* 4 or 16 */
    unsigned char bytes[16];
} epp_ip_t;

bool epp_ip_parse(const char *text, epp_ip_t *ip);
/* As RFC 5952 prints it, so that equal addresses are equal strings. */
const char *epp_ip_format(epp_arena_t *arena, const epp_ip_t *ip);
/* "192.0.2.0/24", or a bare address, which has all its bits. */
bool epp_prefix_parse(const char *text, epp_ip_t *ip, unsigned *bits);
bool epp_prefix_contains(const epp_ip_t *prefix, unsigned bits, const epp_ip_t *ip);
/* Whether a list such as "10.0.0.0/8,::1" has "ip", which may be NULL: 1, 0, or -1 if it is bad. */
int epp_prefix_list_match(const char *list, const epp_ip_t *ip);
/* Why the Internet could not reach the address ("private", "loopback", …), or NULL. */
const char *epp_ip_special_use(const epp_ip_t *ip);

#endif
