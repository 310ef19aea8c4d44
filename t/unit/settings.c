/* Settings, from the words of an operator to a policy. */

#include "unit.h"

#include "core/calendar.h"
#include "store/records.h"
#include "store/settings.h"

static char error[EPP_ERROR_SIZE];
static epp_zone_policy_t policy;

#define APPLY(...) apply((const char *const[]){__VA_ARGS__, NULL})

static bool
apply(const char *const *words)
{
    Epp__Settings *stored = NULL;

    return epp_settings_change(&arena, EPP_SCOPE_ZONE, &stored, words, error)
           && epp_settings_parse(EPP_SCOPE_ZONE, stored, 2, &policy, error);
}

TEST(every_initial_value_is_valid)
{
    epp_repository_policy_t repository;
    epp_registrar_policy_t registrar;

    assert_true(epp_settings_parse(EPP_SCOPE_REPOSITORY, NULL, 2, &repository, error));
    assert_true(epp_settings_parse(EPP_SCOPE_REGISTRAR, NULL, 0, &registrar, error));
    assert_true(epp_settings_parse(EPP_SCOPE_ZONE, NULL, 3, &policy, error));
    assert_string_equal(repository.currency, "USD");
    assert_int_equal(policy.redemption, 30 * EPP_DAY);
}

TEST(each_type_of_value)
{
    assert_true(APPLY("max-name-servers=4", "add-grace=2h", "period-max=5y", "price-create=9.99",
                      "contacts=forbidden", "required-roles=tech,admin"));
    assert_int_equal(policy.max_name_servers, 4);
    assert_int_equal(policy.add_grace, 2 * EPP_HOUR);
    assert_int_equal(policy.period_max, 60);
    assert_int_equal(policy.price_create, 999);
    assert_int_equal(policy.contacts, EPP_CONTACTS_FORBIDDEN);
    assert_int_equal(policy.required_roles, 5);
}

TEST(the_last_word_counts_and_an_empty_one_restores)
{
    assert_true(APPLY("add-grace=1d", "add-grace=2d", "max-name-servers=4", "max-name-servers="));
    assert_int_equal(policy.add_grace, 2 * EPP_DAY);
    assert_int_equal(policy.max_name_servers, 13);
}

TEST(a_mistake_says_what_would_be_right)
{
    assert_each(!APPLY(text) && strstr(error, "; it takes ") != NULL, "max-name-servers=0",
                "max-name-servers=33", "add-grace=5", "period-max=5d", "price-create=-1",
                "price-create=0.001", "contacts=some", "required-roles=owner",
                epp_concat(&arena, "contacts=", repeated("x", 5000)));
    assert_each(!APPLY(text) && strstr(error, "known key") != NULL, "add-grace", "=1",
                "colour=blue", "currency=EUR");
}

TEST(keys_of_a_newer_release_are_left_alone)
{
    Epp__Setting *newer = epp_record_new(&arena, EPP_TYPE(setting));
    Epp__Settings *stored = epp_record_new(&arena, EPP_TYPE(settings));

    newer->key = "colour";
    newer->value = "blue";
    EPP_PUSH(&arena, stored, items, newer);

    assert_true(epp_settings_change(&arena, EPP_SCOPE_ZONE, &stored,
                                    (const char *const[]){"add-grace=0", NULL}, error));
    assert_true(epp_settings_parse(EPP_SCOPE_ZONE, stored, 2, &policy, error));
    assert_string_equal(stored->items[0]->value, "blue");
}

RUN(cmocka_unit_test(every_initial_value_is_valid), cmocka_unit_test(each_type_of_value),
    cmocka_unit_test(the_last_word_counts_and_an_empty_one_restores),
    cmocka_unit_test(a_mistake_says_what_would_be_right),
    cmocka_unit_test(keys_of_a_newer_release_are_left_alone))
