/* Dates and durations. */

#include "unit.h"

#include "core/calendar.h"

static const char *
plus(const char *date, int64_t months)
{
    int64_t time;

    assert_true(epp_time_parse(date, &time));

    return epp_time_format(epp_time_add_months(time, months), epp_alloc(&arena, EPP_TIME_SIZE));
}

TEST(months_keep_the_day_and_the_clock)
{
    assert_string_equal(plus("2025-11-15T23:59:58Z", 2), "2026-01-15T23:59:58Z");
    assert_string_equal(plus("2026-01-15", -13), "2024-12-15T00:00:00Z");
    assert_string_equal(plus("2030-06-30", 120), "2040-06-30T00:00:00Z");
}

TEST(a_missing_day_becomes_the_last)
{
    assert_string_equal(plus("2024-02-29", 12), "2025-02-28T00:00:00Z");
    assert_string_equal(plus("2024-02-29", 48), "2028-02-29T00:00:00Z");
    assert_string_equal(plus("2096-02-29", 48), "2100-02-28T00:00:00Z");
    assert_string_equal(plus("2000-01-31", 1), "2000-02-29T00:00:00Z");
    assert_string_equal(plus("2025-03-31", 1), "2025-04-30T00:00:00Z");
}

TEST(a_zone_moves_a_time_but_not_a_date)
{
    assert_string_equal(plus("2025-01-01T01:00:00.999+02:30", 0), "2024-12-31T22:30:00Z");
    assert_string_equal(plus("2025-01-01T23:00:00-01:00", 0), "2025-01-02T00:00:00Z");
    assert_string_equal(plus("2025-01-01+13:00", 0), "2025-01-01T00:00:00Z");
}

TEST(bad_dates)
{
    int64_t time;

    assert_each(!epp_time_parse(text, &time), "", "2025-02-29", "2025-13-01", "2025-1-1",
                "12025-01-01", "-2025-01-01", "2025-01-01T", "2025-01-01T25:00:00Z",
                "2025-01-01Zulu", "2025-01-01+1");
}

TEST(times_always_print_with_four_digits)
{
    char text[EPP_TIME_SIZE];

    assert_string_equal(epp_time_format(INT64_MAX, text), "9999-12-31T23:59:59Z");
    assert_string_equal(epp_time_format(-1, text), "1970-01-01T00:00:00Z");
}

TEST(durations)
{
    int64_t seconds;

    assert_each(epp_duration_parse(text, &seconds) && seconds == 14 * EPP_DAY, "2w", "14d", "336h",
                "20160m", "1209600s");
    assert_each(epp_duration_parse(text, &seconds) && seconds == 0, "0", "0d");
    assert_each(!epp_duration_parse(text, &seconds), "", "5", "d", "-1d", "1.5h", "5days", "101y",
                "999999999999999999w");
}

TEST(periods)
{
    int64_t months;

    assert_each(epp_period_parse(text, &months) && months == 24, "2y", "24m");
    assert_each(!epp_period_parse(text, &months), "", "0y", "100y", "1d", "12");
}

RUN(cmocka_unit_test(months_keep_the_day_and_the_clock),
    cmocka_unit_test(a_missing_day_becomes_the_last),
    cmocka_unit_test(a_zone_moves_a_time_but_not_a_date), cmocka_unit_test(bad_dates),
    cmocka_unit_test(times_always_print_with_four_digits), cmocka_unit_test(durations),
    cmocka_unit_test(periods))
