/* Dates and durations. */

#include "core/calendar.h"

#include <string.h>
#include <time.h>

#include "core/text.h"

#define LAST_TIME INT64_C(253402300799) /* the end of the year 9999 */
#define MAX_DURATION (EPP_DAY * 365 * 100)

static struct tm
split(int64_t time)
{
    time_t bounded = time < 0 ? 0 : time > LAST_TIME ? LAST_TIME : time;
    struct tm tm;

    gmtime_r(&bounded, &tm);

    return tm;
}

static int
days_in_month(int year, int month)
{
    static const int days[] = {31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31};
    bool leap = year % 4 == 0 && (year % 100 != 0 || year % 400 == 0);

    return days[month] + (month == 1 && leap);
}

int64_t
epp_time_add_months(int64_t time, int64_t months)
{
    struct tm tm = split(time);
    int64_t total = (tm.tm_year + INT64_C(1900)) * 12 + tm.tm_mon + months;
    int year = (int) (total / 12), month = (int) (total % 12);

    if (tm.tm_mday > days_in_month(year, month)) {
        tm.tm_mday = days_in_month(year, month);
    }

    tm.tm_year = year - 1900;
    tm.tm_mon = month;

    return timegm(&tm);
}

uint32_t
epp_months_between(int64_t from, int64_t to)
{
    struct tm first = split(from), last = split(to);
    int months = (last.tm_year - first.tm_year) * EPP_YEAR_MONTHS + last.tm_mon - first.tm_mon;

    return to <= from ? 0 : (uint32_t) months + (epp_time_add_months(from, months) < to);
}

static char *
put_digits(char *p, int number, int width, char after)
{
    for (int i = width - 1; i >= 0; i--, number /= 10) {
        p[i] = (char) ('0' + number % 10);
    }

    p[width] = after;

    return p + width + 1;
}

char *
epp_time_format(int64_t time, char *text)
{
    struct tm tm = split(time);
    char *p = text;

    p = put_digits(p, tm.tm_year + 1900, 4, '-');
    p = put_digits(p, tm.tm_mon + 1, 2, '-');
    p = put_digits(p, tm.tm_mday, 2, 'T');
    p = put_digits(p, tm.tm_hour, 2, ':');
    p = put_digits(p, tm.tm_min, 2, ':');
    p = put_digits(p, tm.tm_sec, 2, 'Z');
    *p = '\0';

    return text;
}

static bool
parse_offset(const char *text, int64_t *offset)
{
    struct tm tm = {0};

    *offset = 0;

    if (*text == '\0' || strcmp(text, "Z") == 0) {
        return true;
    }

    const char *end = *text == '+' || *text == '-' ? strptime(text + 1, "%H:%M", &tm) : NULL;

    *offset = (tm.tm_hour * EPP_HOUR + tm.tm_min * INT64_C(60)) * (*text == '-' ? -1 : 1);

    return end != NULL && *end == '\0';
}

bool
epp_time_parse(const char *text, int64_t *time)
{
    struct tm tm = {0};
    int64_t offset;
    const char *p = strptime(text, "%Y-%m-%d", &tm);

    if (p == NULL || p - text != 10 || tm.tm_mday > days_in_month(tm.tm_year + 1900, tm.tm_mon)) {
        return false;
    }

    bool has_clock = *p == 'T';

    if (has_clock && (p = strptime(p, "T%H:%M:%S", &tm)) == NULL) {
        return false;
    }

    if (has_clock && *p == '.') {
        p += 1 + strspn(p + 1, EPP_DIGITS);
    }

    if (!parse_offset(p, &offset)) {
        return false;
    }

    *time = timegm(&tm) - (has_clock ? offset : 0);

    return true;
}

static bool
parse_with_unit(const char *text, const char *units, const int64_t *factors, int64_t max,
                int64_t *value)
{
    size_t len = strspn(text, EPP_DIGITS);
    const char *unit = strchr(units, text[len]);

    if (text[len] == '\0' || unit == NULL || text[len + 1] != '\0'
        || !epp_digits_parse(text, len, value) || *value > max / factors[unit - units]) {
        return false;
    }

    *value *= factors[unit - units];

    return true;
}

bool
epp_duration_parse(const char *text, int64_t *seconds)
{
    static const int64_t factors[] = {1, 60, EPP_HOUR, EPP_DAY, 7 * EPP_DAY, 365 * EPP_DAY};

    return parse_with_unit(strcmp(text, "0") == 0 ? "0s" : text, "smhdwy", factors, MAX_DURATION,
                           seconds);
}

bool
epp_period_parse(const char *text, int64_t *months)
{
    static const int64_t factors[] = {1, EPP_YEAR_MONTHS};

    return parse_with_unit(text, "my", factors, INT64_C(99) * EPP_YEAR_MONTHS, months)
           && *months > 0;
}
