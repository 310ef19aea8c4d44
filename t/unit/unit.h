/* What the unit tests share: cmocka, speaking TAP, and an arena. */

#ifndef EPP_UNIT_H
#define EPP_UNIT_H

#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>

#include "core/arena.h"

static epp_arena_t arena;

#define TEST(name) static void name(void **state)

/* Defines main(), given each test as cmocka_unit_test(name). */
#define RUN(...) \
    int main(void) \
    { \
        const struct CMUnitTest tests[] = {__VA_ARGS__}; \
        cmocka_set_message_output(CM_OUTPUT_TAP); \
        int failed = cmocka_run_group_tests(tests, NULL, NULL); \
        epp_arena_free(&arena); \
        return failed; \
    }

/* Checks that a condition on "text" holds for each string, and names one for which it does not. */
#define assert_each(condition, ...) \
    for (const char *const *next = (const char *const[]){__VA_ARGS__, NULL}; *next != NULL; \
         next++) { \
        const char *text = *next; \
        if (!(condition)) { \
            fail_msg("%s is false for \"%s\"", #condition, text); \
        } \
    }

static inline const char *
repeated(const char *text, size_t times)
{
    epp_buffer_t all = {.arena = &arena};

    while (times-- > 0) {
        epp_buffer_add_text(&all, text);
    }

    return epp_buffer_text(&all);
}

#endif
