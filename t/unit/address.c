/* IPv4 and IPv6 addresses. */

#include "unit.h"

#include "core/address.h"

static epp_ip_t *
parsed(const char *text)
{
    epp_ip_t *ip = epp_alloc(&arena, sizeof(*ip));

    assert_true(epp_ip_parse(text, ip));

    return ip;
}

static bool
contains(const char *text, const char *address)
{
    epp_ip_t prefix;
    unsigned bits;

    assert_true(epp_prefix_parse(text, &prefix, &bits));

    return epp_prefix_contains(&prefix, bits, parsed(address));
}

TEST(addresses_print_as_in_rfc_5952)
{
    assert_string_equal(epp_ip_format(&arena, parsed("2001:0DB8:0:0:1:0:0:0001")),
                        "2001:db8::1:0:0:1");
    assert_string_equal(epp_ip_format(&arena, parsed("2001:db8::1:1:1:1:1")),
                        "2001:db8:0:1:1:1:1:1");
    assert_string_equal(epp_ip_format(&arena, parsed("2001:0:0:1:0:0:0:1")), "2001:0:0:1::1");
}

TEST(malformed_addresses_and_prefixes)
{
    epp_ip_t ip;
    unsigned bits;

    assert_each(!epp_ip_parse(text, &ip), "", "192.0.2", "192.0.2.256", "192.0.2.01", "0x7f.0.0.1",
                "1::2::3", "fe80::1%eth0", "192.0.2.0/24");
    assert_each(!epp_prefix_parse(text, &ip, &bits), "192.0.2.0/", "192.0.2.0/33", "::/129",
                "::/-1", "/8", "::/4294967296", repeated("1:", 100));
}

TEST(prefixes)
{
    assert_each(contains("192.0.2.64/26", text), "192.0.2.64", "192.0.2.127");
    assert_each(!contains("192.0.2.64/26", text), "192.0.2.63", "192.0.2.128", "c000:240::");
    assert_each(contains(text, "2001:db8::1"), "::/0", "2001:db8::/127", "2001:db8::1");
    assert_false(contains("0.0.0.0/0", "::1"));
}

TEST(special_ranges_end_where_they_should)
{
    assert_each(epp_ip_special_use(parsed(text)) != NULL, "0.0.0.0", "10.255.255.255", "100.64.0.0",
                "127.0.0.1", "169.254.0.1", "172.31.255.255", "192.168.0.1", "224.0.0.0",
                "255.255.255.255", "::", "::1", "::ffff:192.0.2.1", "fc00::", "febf::1", "ff02::1");
    assert_each(epp_ip_special_use(parsed(text)) == NULL, "11.0.0.0", "100.128.0.0",
                "172.15.255.255", "172.32.0.0", "192.0.2.1", "198.51.100.1", "203.0.113.1",
                "223.255.255.255", "2001:db8::1");
}

RUN(cmocka_unit_test(addresses_print_as_in_rfc_5952),
    cmocka_unit_test(malformed_addresses_and_prefixes), cmocka_unit_test(prefixes),
    cmocka_unit_test(special_ranges_end_where_they_should))
