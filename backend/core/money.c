/* Amounts of money. */

#include "core/money.h"

#include <inttypes.h>

#include "core/text.h"

int
epp_currency_decimals(const char *currency)
{
    static const char none[] = "BIF|CLP|DJF|GNF|ISK|JPY|KMF|KRW|PYG|RWF|UGX|VND|VUV|XAF|XOF|XPF";
    static const char three[] = "BHD|IQD|JOD|KWD|LYD|OMR|TND";

    if (epp_word_index(none, currency, strlen(currency)) >= 0) {
        return 0;
    }

    return epp_word_index(three, currency, strlen(currency)) >= 0 ? 3 : 2;
}

bool
epp_money_parse(const char *text, int decimals, int64_t *amount)
{
    bool negative = *text == '-';

    text += negative;

    size_t whole = strspn(text, EPP_DIGITS);
    const char *fraction = text + whole + (text[whole] == '.');

    if (!epp_digits_parse(text, whole, amount) || *amount > EPP_MONEY_MAX
        || fraction[strspn(fraction, EPP_DIGITS)] != '\0') {
        return false;
    }

    for (int i = 0; i < decimals; i++) {
        *amount = *amount * 10 + (*fraction != '\0' ? *fraction++ - '0' : 0);
    }

    if (fraction[strspn(fraction, "0")] != '\0' || *amount > EPP_MONEY_MAX) {
        return false;
    }

    *amount = negative ? -*amount : *amount;

    return true;
}

const char *
epp_money_format(epp_arena_t *arena, int64_t amount, int decimals)
{
    uint64_t size = amount < 0 ? -(uint64_t) amount : (uint64_t) amount, unit = 1;

    if (decimals == 0) {
        return epp_format(arena, "%" PRId64, amount);
    }

    for (int i = 0; i < decimals; i++) {
        unit *= 10;
    }

    return epp_format(arena, "%s%" PRIu64 ".%0*" PRIu64, amount < 0 ? "-" : "", size / unit,
                      decimals, size % unit);
}
