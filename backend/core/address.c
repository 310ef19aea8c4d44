/* IPv4 and IPv6 addresses. */

#include "core/address.h"

#include <arpa/inet.h>

#include "core/text.h"

static const struct {
    epp_ip_t prefix;
    unsigned bits;
    const char *use;
} special[] = {
    {{4, {0}}, 8, "unspecified"},
    {{4, {10}}, 8, "private"},
    {{4, {100, 64}}, 10, "private"},
    {{4, {127}}, 8, "loopback"},
    {{4, {169, 254}}, 16, "link-local"},
    {{4, {172, 16}}, 12, "private"},
    {{4, {192, 168}}, 16, "private"},
    {{4, {224}}, 4, "multicast"},
    {{4, {240}}, 4, "reserved"},
    {{16, {0}}, 128, "unspecified"},
    {{16, {[15] = 1}}, 128, "loopback"},
    {{16, {0}}, 96, "IPv4-compatible"},
    {{16, {[10] = 0xff, 0xff}}, 96, "IPv4-mapped"},
    {{16, {0xfc}}, 7, "private"},
    {{16, {0xfe, 0x80}}, 10, "link-local"},
    {{16, {0xfe, 0xc0}}, 10, "private"},
    {{16, {0xff}}, 8, "multicast"},
};

bool
epp_ip_parse(const char *text, epp_ip_t *ip)
{
    *ip = (epp_ip_t){.size = strchr(text, ':') != NULL ? 16 : 4};

    return inet_pton(ip->size == 4 ? AF_INET : AF_INET6, text, ip->bytes) == 1;
}

const char *
epp_ip_format(epp_arena_t *arena, const epp_ip_t *ip)
{
    char *text = epp_calloc(arena, INET6_ADDRSTRLEN);

    inet_ntop(ip->size == 4 ? AF_INET : AF_INET6, ip->bytes, text, INET6_ADDRSTRLEN);

    return text;
}

bool
epp_prefix_parse(const char *text, epp_ip_t *ip, unsigned *bits)
{
    char address[INET6_ADDRSTRLEN] = "";
    size_t len = strcspn(text, "/");

    if (len >= sizeof(address) || !epp_ip_parse(memcpy(address, text, len), ip)) {
        return false;
    }

    int64_t all = ip->size * INT64_C(8), given = all;

    if (text[len] == '/' && !epp_digits_parse(text + len + 1, strlen(text + len + 1), &given)) {
        return false;
    }

    *bits = (unsigned) given;

    return given <= all;
}

bool
epp_prefix_contains(const epp_ip_t *prefix, unsigned bits, const epp_ip_t *ip)
{
    unsigned whole = bits / 8, rest = bits % 8;

    return prefix->size == ip->size && memcmp(prefix->bytes, ip->bytes, whole) == 0
           && (rest == 0 || (prefix->bytes[whole] ^ ip->bytes[whole]) >> (8 - rest) == 0);
}

int
epp_prefix_list_match(const char *list, const epp_ip_t *ip)
{
    bool found = false;

    while (*list != '\0') {
        char item[INET6_ADDRSTRLEN + sizeof("/128")] = "";
        size_t len = strcspn(list, ",");
        epp_ip_t prefix;
        unsigned bits;

        if (len >= sizeof(item) || !epp_prefix_parse(memcpy(item, list, len), &prefix, &bits)) {
            return -1;
        }

        found |= ip != NULL && epp_prefix_contains(&prefix, bits, ip);
        list += len + (list[len] == ',');
        list += strspn(list, " ");
    }

    return found;
}

const char *
epp_ip_special_use(const epp_ip_t *ip)
{
    for (size_t i = 0; i < epp_countof(special); i++) {
        if (epp_prefix_contains(&special[i].prefix, special[i].bits, ip)) {
            return special[i].use;
        }
    }

    return NULL;
}
