/* Amounts of money. */

#include "unit.h"

#include "core/money.h"

TEST(amounts_become_minor_units)
{
    int64_t amount;

    assert_each(epp_money_parse(text, 2, &amount) && amount == 1050, "10.5", "10.50", "010.5000");
    assert_each(epp_money_parse(text, 2, &amount) && amount == -1, "-0.01");
    assert_each(epp_money_parse(text, 0, &amount) && amount == 7, "7", "7.00");
    assert_each(epp_money_parse(text, 3, &amount) && amount == 7000, "7", "7.000");
    assert_each(epp_money_parse(text, 2, &amount) && amount == EPP_MONEY_MAX, "100000000000");
}

TEST(nothing_is_rounded_or_overflows)
{
    int64_t amount;

    assert_each(!epp_money_parse(text, 2, &amount), "", "-", "0.001", "1,50", "1e3", "1.5.0", "--1",
                " 1", "100000000000.01", "999999999999999999", "99999999999999999999");
    assert_false(epp_money_parse("0.5", 0, &amount));
}

TEST(amounts_print_with_their_decimals)
{
    assert_string_equal(epp_money_format(&arena, 0, 2), "0.00");
    assert_string_equal(epp_money_format(&arena, -5, 2), "-0.05");
    assert_string_equal(epp_money_format(&arena, 12345, 3), "12.345");
    assert_string_equal(epp_money_format(&arena, -12345, 0), "-12345");
    assert_string_equal(epp_money_format(&arena, INT64_MIN, 2), "-92233720368547758.08");
}

TEST(currencies)
{
    assert_int_equal(epp_currency_decimals("EUR"), 2);
    assert_int_equal(epp_currency_decimals("JPY"), 0);
    assert_int_equal(epp_currency_decimals("KWD"), 3);
}

RUN(cmocka_unit_test(amounts_become_minor_units), cmocka_unit_test(nothing_is_rounded_or_overflows),
    cmocka_unit_test(amounts_print_with_their_decimals), cmocka_unit_test(currencies))
