/* Names in the DNS. */

#include "unit.h"

#include "core/dns_name.h"

#define MAX_REASON 32 /* of a check */

static bool
is_reason(const char *fault)
{
    return fault != NULL && strlen(fault) <= MAX_REASON;
}

TEST(names)
{
    assert_each(epp_dns_name_fault(text) == NULL, "a", "1.example", "a-b.c--d.example",
                repeated("a", 63), epp_concat(&arena, repeated("a.", 126), "a"));
    assert_each(is_reason(epp_dns_name_fault(text)), "", ".", "a.", ".a", "a..b", "-a.b", "a-.b",
                "a.-b", "a_b", "a b", "A.b", "*.b", "é.b", repeated("a", 64),
                epp_concat(&arena, repeated("a.", 126), "ab"));
}

TEST(host_names)
{
    assert_each(epp_host_name_fault(text) == NULL, "a.b", "1.2.3.4a");
    assert_each(is_reason(epp_host_name_fault(text)), "localhost", "192.0.2.1", "a.b.");
}

TEST(internationalised_labels)
{
    assert_each(epp_first_label_fault(text) == NULL, "xn--bcher-kva.example", "xn--fa-hia.example",
                "a--b.example", "abc--d.example", "a.zz--main-1234");
    /* A pile of poo, no Punycode, plain ASCII, and a prefix that is reserved. */
    assert_each(is_reason(epp_first_label_fault(text)), "xn--ls8h.example",
                "xn--999999999a.example", "xn--abc-.example", "ab--c.example");
}

TEST(ancestors_match_whole_labels)
{
    assert_each(epp_dns_name_within(text, "a.example"), "a.example", "ns.a.example",
                "b.c.a.example");
    assert_each(!epp_dns_name_within(text, "a.example"), "example", "ba.example", "a.example.net");
}

RUN(cmocka_unit_test(names), cmocka_unit_test(host_names),
    cmocka_unit_test(internationalised_labels), cmocka_unit_test(ancestors_match_whole_labels))
