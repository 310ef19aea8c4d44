/* Characters, numbers and lists of words. */

#include "unit.h"

#include "core/text.h"

TEST(only_characters_that_xml_allows)
{
    assert_each(epp_char_size(text) == strlen(text), "a", "\t", "é", "山", "\U0001F98A");
    /* A control, a stray and a cut sequence, overlong forms, a surrogate, U+FFFF, U+110000. */
    assert_each(epp_char_size(text) == 0, "\x01", "\x80\x80", "\xe5\xb1", "\xc0\xaf",
                "\xe0\x80\xaf", "\xed\xa0\x80", "\xef\xbf\xbf", "\xf4\x90\x80\x80");
}

TEST(lengths_count_characters)
{
    assert_int_equal(epp_char_count("aé山"), 3);
    assert_string_equal(epp_text_clip(&arena, "aé山b", 2), "aé");
    assert_string_equal(epp_text_clip(&arena, "aé山", 3), "aé山");
    assert_each(epp_text_is_line(text, 2, 3), "山山山", " a");
    assert_each(!epp_text_is_line(text, 2, 3), "山", "abcd", "a\n", "a\tb", "a\xff");
}

TEST(tokens)
{
    assert_each(epp_text_is_token(text, 0, 9), "", "a", "a b");
    assert_each(!epp_text_is_token(text, 0, 9), " a", "a ", "a  b");
}

TEST(case_and_ascii)
{
    assert_string_equal(epp_text_lower(&arena, "@AZ[É"), "@az[É");
    assert_true(epp_text_is_ascii("~"));
    assert_false(epp_text_is_ascii("aé"));
    assert_string_equal(epp_text_hex(&arena, "\x00\xaf", 2), "00af");
}

TEST(numbers)
{
    int64_t number;

    assert_true(epp_digits_parse("0421", 3, &number));
    assert_int_equal(number, 42);
    assert_each(!epp_digits_parse(text, strlen(text), &number), "", "-1", "+1", "1 ",
                repeated("9", 19));
}

TEST(words)
{
    unsigned set;

    assert_int_equal(epp_word_index("on|one|once", "once", 3), -1);
    assert_int_equal(epp_word_index("on|one|once", "once", 4), 2);
    assert_string_equal(epp_word_at(&arena, "on|one", 1), "one");
    assert_null(epp_word_at(&arena, "on|one", 2));
    assert_true(epp_word_set("a|b|c", "c,a", &set));
    assert_int_equal(set, 5);
    assert_each(!epp_word_set("a|b|c", text, &set), "d", "a,,b", "a|b");

    const char **parts = epp_text_split(&arena, "a,,b");

    assert_string_equal(parts[1], "");
    assert_string_equal(parts[2], "b");
    assert_null(parts[3]);
}

RUN(cmocka_unit_test(only_characters_that_xml_allows), cmocka_unit_test(lengths_count_characters),
    cmocka_unit_test(tokens), cmocka_unit_test(case_and_ascii), cmocka_unit_test(numbers),
    cmocka_unit_test(words))
