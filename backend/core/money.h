/* Amounts of money: integer minor units inside, decimals outside. */

#ifndef EPP_MONEY_H
#define EPP_MONEY_H

#include "core/arena.h"

/* A price for 99 years still stays far below 2^53, up to which Redis's Lua counts exactly. */
#define EPP_MONEY_MAX INT64_C(10000000000000)

/* The digits after the point in an ISO 4217 currency. */
int epp_currency_decimals(const char *currency);
/* "10", "10.5" or "-10.50", but no fraction of a minor unit. */
bool epp_money_parse(const char *text, int decimals, int64_t *amount);
const char *epp_money_format(epp_arena_t *arena, int64_t amount, int decimals);

#endif
