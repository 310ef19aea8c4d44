/* Sorting in bounded memory. */

#include "unit.h"

#include "operate/link/window.h"

/* Offers 0 to n - 1 in steps of "stride", each so many times. Gives the number of passes. */
static int
passes_to_sort(size_t size, size_t n, size_t stride, size_t repeats)
{
    epp_window_t window = {.size = size};
    size_t next = 0, kept;
    int passes = 0;

    do {
        for (size_t i = 0; i < n * repeats; i++) {
            epp_window_offer(&window, epp_format(&arena, "%07zu", i / repeats * stride % n));
        }

        assert_true(window.len + 2 * sizeof(char *) * window.n <= size);

        const char **texts = epp_window_sort(&window, &arena, &kept);

        for (size_t i = 0; i < kept; i++) {
            assert_string_equal(texts[i], epp_format(&arena, "%07zu", next++));
        }

        passes++;
    } while (epp_window_advance(&window));

    assert_int_equal(next, n);
    epp_window_free(&window);

    return passes;
}

TEST(what_fits_takes_one_pass)
{
    assert_int_equal(passes_to_sort(1000, 0, 1, 1), 1);
    assert_int_equal(passes_to_sort(24000, 999, 7, 1), 1);
}

TEST(five_times_as_much_takes_a_few_in_any_order)
{
    static const size_t strides[] = {1, 7919, 20010};

    for (size_t i = 0; i < epp_countof(strides); i++) {
        assert_in_range(passes_to_sort(96000, 20011, strides[i], 1), 6, 7);
    }
}

TEST(repeats_are_given_once)
{
    assert_true(passes_to_sort(2400, 211, 17, 3) > 1);
    assert_true(passes_to_sort(240, 5, 2, 100) > 0);
}

RUN(cmocka_unit_test(what_fits_takes_one_pass),
    cmocka_unit_test(five_times_as_much_takes_a_few_in_any_order),
    cmocka_unit_test(repeats_are_given_once))
