/* Between blocks of addresses and their names (RFC 1035 3.5, RFC 3596 2.5). */

#include "core/dns_name.h"
#include "core/text.h"
#include "mappings/ipnetwork/network.h"
#include "mappings/ipnetwork/reverse.h"

#define V4_TOP "in-addr.arpa"
#define V6_TOP "ip6.arpa"

static const char nibbles[] = "0123456789abcdef";

unsigned
epp_reverse_label_bits(const epp_ip_t *ip)
{
    return ip->size == 4 ? 8 : 4;
}

const char *
epp_reverse_name(epp_arena_t *arena, const epp_ip_t *ip, unsigned bits)
{
    epp_buffer_t name = {.arena = arena};

    for (unsigned i = bits / epp_reverse_label_bits(ip); i-- > 0;) {
        if (ip->size == 4) {
            epp_buffer_add_number(&name, ip->bytes[i]);
        } else {
            epp_buffer_add(&name, &nibbles[ip->bytes[i / 2] >> (i % 2 == 0 ? 4 : 0) & 0xf], 1);
        }

        epp_buffer_add_text(&name, ".");
    }

    epp_buffer_add_text(&name, ip->size == 4 ? V4_TOP : V6_TOP);

    return epp_buffer_text(&name);
}

bool
epp_name_is_reverse(const char *name)
{
    return epp_dns_name_within(name, V4_TOP) || epp_dns_name_within(name, V6_TOP);
}

/* -1 unless the label is an octet or a nibble as its names spell it. */
static int64_t
label_value(const epp_ip_t *ip, const char *label, size_t len)
{
    int64_t value;

    if (ip->size == 4) {
        return epp_digits_parse(label, len, &value) && value <= UINT8_MAX
                       && (len == 1 || *label != '0')
                   ? value
                   : -1;
    }

    const char *nibble = len == 1 ? strchr(nibbles, *label) : NULL;

    return nibble != NULL ? nibble - nibbles : -1;
}

bool
epp_reverse_zone_parse(const char *name, epp_ip_t *ip, unsigned *bits)
{
    if (!epp_name_is_reverse(name)) {
        return false;
    }

    *ip = (epp_ip_t){.size = epp_dns_name_within(name, V4_TOP) ? 4 : 16};
    *bits = 0;

    const char *label = name + strlen(name) - strlen(ip->size == 4 ? V4_TOP : V6_TOP);
    unsigned step = epp_reverse_label_bits(ip);

    while (label > name) {
        const char *dot = --label;

        while (label > name && label[-1] != '.') {
            label--;
        }

        int64_t value = label_value(ip, label, (size_t) (dot - label));

        /* The name of one address has nothing below it. */
        if (value < 0 || *bits + step == ip->size * 8) {
            return false;
        }

        ip->bytes[*bits / 8] |= (unsigned char) (value << (8 - step - *bits % 8));
        *bits += step;
    }

    return true;
}

bool
epp_zone_is_reverse(const epp_config_t *config, const char *name)
{
    epp_ip_t ip;
    unsigned bits;

    if (!epp_reverse_zone_parse(name, &ip, &bits)) {
        return false;
    }

    epp_range_t range = epp_range_block(&ip, bits);

    return epp_pool_meeting(config, &range) != NULL;
}
