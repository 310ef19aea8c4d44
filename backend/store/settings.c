/* Reading and changing settings, by the tables in settings_table.c. */

#include <inttypes.h>

#include "core/calendar.h"
#include "core/money.h"
#include "core/text.h"
#include "store/settings_table.h"

#define MAX_TEXT 4096

const epp_setting_t *
epp_setting_at(epp_scope_t scope, size_t i)
{
    const epp_setting_t *setting = &epp_setting_tables[scope][i].about;

    return setting->key != NULL ? setting : NULL;
}

static const epp_setting_t *
setting_named(epp_scope_t scope, const char *key)
{
    const epp_setting_t *setting;

    for (size_t i = 0; (setting = epp_setting_at(scope, i)) != NULL; i++) {
        if (epp_streq(setting->key, key)) {
            break;
        }
    }

    return setting;
}

static int
find_stored(const Epp__Settings *stored, const char *key)
{
    for (size_t i = 0; stored != NULL && i < stored->n_items; i++) {
        if (epp_streq(stored->items[i]->key, key)) {
            return (int) i;
        }
    }

    return -1;
}

const char *
epp_setting_value(const epp_setting_t *setting, const Epp__Settings *stored)
{
    int i = find_stored(stored, setting->key);

    return i < 0 ? setting->initial : stored->items[i]->value;
}

const char *
epp_settings_text(epp_scope_t scope, const Epp__Settings *stored, const char *key)
{
    return epp_setting_value(setting_named(scope, key), stored);
}

static bool
parse_value(const epp_setting_row_t *row, const char *text, int decimals, int64_t *value)
{
    unsigned set;

    switch (row->type) {
    case EPP_SETTING_NUMBER:
        return epp_digits_parse(text, strlen(text), value) && *value >= row->min
               && *value <= row->max;
    case EPP_SETTING_DURATION:
        return epp_duration_parse(text, value);
    case EPP_SETTING_PERIOD:
        return epp_period_parse(text, value);
    case EPP_SETTING_MONEY:
        return epp_money_parse(text, decimals, value) && *value >= 0;
    case EPP_SETTING_THRESHOLD:
        *value = EPP_NO_THRESHOLD;
        return epp_streq(text, "off") || epp_money_parse(text, decimals, value);
    case EPP_SETTING_CHOICE:
        return (*value = epp_word_index(row->words, text, strlen(text))) >= 0;
    case EPP_SETTING_SET:
        if (!epp_word_set(row->words, epp_streq(text, "none") || epp_streq(text, "off") ? "" : text,
                          &set)) {
            return false;
        }

        *value = set;
        return true;
    default:
        return epp_text_is_line(text, 0, MAX_TEXT) && (row->accepts == NULL || row->accepts(text));
    }
}

static void
describe_fault(const epp_setting_row_t *row, const char *text, int decimals, char *error)
{
    int len =
        snprintf(error, EPP_ERROR_SIZE, "%s cannot be \"%.100s\"; it takes ", row->about.key, text);
    char *rest = error + len;
    size_t size = EPP_ERROR_SIZE - (size_t) len;

    switch (row->type) {
    case EPP_SETTING_NUMBER:
        snprintf(rest, size, "a number from %" PRId64 " to %" PRId64, row->min, row->max);
        break;
    case EPP_SETTING_DURATION:
        snprintf(rest, size, "a duration such as 90s, 15m, 12h or 5d");
        break;
    case EPP_SETTING_PERIOD:
        snprintf(rest, size, "a period from 1m to 99y");
        break;
    case EPP_SETTING_MONEY:
        snprintf(rest, size, "an amount such as %.*f", decimals, 10.0);
        break;
    case EPP_SETTING_THRESHOLD:
        snprintf(rest, size, "off, or an amount such as %.*f", decimals, 100.0);
        break;
    case EPP_SETTING_SET:
        snprintf(rest, size, "none, or any of %s joined by commas", row->words);
        break;
    default:
        snprintf(rest, size, "%s", row->words);
    }
}

bool
epp_settings_parse(epp_scope_t scope, const Epp__Settings *stored, int decimals, void *policy,
                   char *error)
{
    for (const epp_setting_row_t *row = epp_setting_tables[scope]; row->about.key != NULL; row++) {
        const char *text = epp_setting_value(&row->about, stored);
        int64_t value = 0;

        if (!parse_value(row, text, decimals, &value)) {
            describe_fault(row, text, decimals, error);
            return false;
        }

        if (row->field == EPP_NO_FIELD) {
            continue;
        }

        if (row->type == EPP_SETTING_TEXT) {
            memcpy((char *) policy + row->field, &text, sizeof(text));
        } else {
            memcpy((char *) policy + row->field, &value, sizeof(value));
        }
    }

    return true;
}

bool
epp_settings_change(epp_arena_t *arena, epp_scope_t scope, Epp__Settings **stored,
                    const char *const *words, char *error)
{
    if (*stored == NULL) {
        *stored = epp_record_new(arena, EPP_TYPE(settings));
    }

    for (; *words != NULL; words++) {
        size_t len = strcspn(*words, "=");
        Epp__Setting *item = epp_record_new(arena, EPP_TYPE(setting));

        item->key = epp_memdup(arena, *words, len);

        if ((*words)[len] == '\0' || setting_named(scope, item->key) == NULL) {
            snprintf(error, EPP_ERROR_SIZE,
                     "\"%.100s\" is not KEY=VALUE with a known key; --help lists the keys", *words);
            return false;
        }

        int i = find_stored(*stored, item->key);

        if (i >= 0) {
            EPP_REMOVE(*stored, items, i);
        }

        item->value = *words + len + 1;

        if (*item->value != '\0') {
            EPP_PUSH(arena, *stored, items, item);
        }
    }

    return true;
}
