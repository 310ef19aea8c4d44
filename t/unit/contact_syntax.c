/* E-mail addresses and country codes. */

#include "unit.h"

#include "mappings/contact/contact.h"

#define ISO_3166_COUNTRIES 249

TEST(addresses_by_rfc_5322)
{
    assert_each(epp_email_is_valid(&arena, text), "a@example.net", "A.b+c@Example.NET",
                "o'neil/{x}@example.net", "\"a b@\\\"c\"@example.net", "a@[192.0.2.1]",
                "a@[IPv6:2001:db8::1]", "a@xn--bcher-kva.example",
                epp_concat(&arena, repeated("a", 64), "@example.net"));
}

TEST(what_is_no_address)
{
    assert_each(!epp_email_is_valid(&arena, text), "", "a", "a@", "@example.net", "a@localhost",
                "a@b@example.net", ".a@example.net", "a.@example.net", "a..b@example.net",
                "a b@example.net", "é@example.net", "a@example.net.", "a@192.0.2.1", "a@[]",
                "a@[192.0.2]", "\"a@example.net", "\"a\\", "A <a@example.net>",
                epp_concat(&arena, repeated("a", 65), "@example.net"),
                epp_format(&arena, "abc@%snet", repeated("a.", 124)));
}

TEST(countries)
{
    int n = 0;

    for (int i = 0; i < 26 * 26; i++) {
        n += epp_country_is_valid(
            (const char[]){(char) ('A' + i / 26), (char) ('A' + i % 26), '\0'});
    }

    assert_int_equal(n, ISO_3166_COUNTRIES);
    assert_each(epp_country_is_valid(text), "AD", "GB", "ZW");
    assert_each(!epp_country_is_valid(text), "", "UK", "EU", "gb", "GBR");
}

RUN(cmocka_unit_test(addresses_by_rfc_5322), cmocka_unit_test(what_is_no_address),
    cmocka_unit_test(countries))
