#include "base/calendar.h"

#include <stdio.h>

const char *sw_calendar_name(sw_calendar calendar) {
    static const char *const names[] = {"proleptic_gregorian", "julian", "noleap", "all_leap", "360_day"};
    return names[calendar];
}

/* Days from the start of year 1 to the start of `year`. */
static int64_t days_before_year(sw_calendar calendar, int64_t year) {
    const int64_t past = year - 1;
    switch (calendar) {
    case SW_360_DAY: return 360 * past;
    case SW_NO_LEAP: return 365 * past;
    case SW_ALL_LEAP: return 366 * past;
    case SW_JULIAN: return 365 * past + sw_floor_divide(past, 4);
    default:
        return 365 * past + sw_floor_divide(past, 4) - sw_floor_divide(past, 100) +
               sw_floor_divide(past, 400);
    }
}

/* `month` runs to 13. */
static int days_before_month(sw_calendar calendar, int year, int month) {
    static const int common[] = {0, 31, 59, 90, 120, 151, 181, 212, 243, 273, 304, 334, 365};
    if (calendar == SW_360_DAY)
        return 30 * (month - 1);
    const bool leap = days_before_year(calendar, year + 1) - days_before_year(calendar, year) == 366;
    return month >= 1 && month <= 13 ? common[month - 1] + (leap && month > 2) : 0;
}

bool sw_date_is_valid(sw_calendar calendar, sw_date date) {
    if (date.year < 0 || date.year > 9999 || date.month < 1 || date.month > 12)
        return false;
    const int days = days_before_month(calendar, date.year, date.month + 1) -
                     days_before_month(calendar, date.year, date.month);
    return date.day >= 1 && date.day <= days && date.hour >= 0 && date.hour < 24 && date.minute >= 0 &&
           date.minute < 60 && date.second >= 0 && date.second < 60;
}

int64_t sw_instant_of(sw_calendar calendar, sw_date date) {
    const int64_t days = days_before_year(calendar, date.year) - days_before_year(calendar, 1970) +
                         days_before_month(calendar, date.year, date.month) + date.day - 1;
    return days * SW_DAY + date.hour * 3600 + date.minute * 60 + date.second;
}

sw_date sw_date_of(sw_calendar calendar, int64_t instant) {
    const int64_t day = sw_floor_divide(instant, SW_DAY);
    const int seconds = (int)(instant - day * SW_DAY);
    const int64_t days = day + days_before_year(calendar, 1970);
    int year = (int)sw_floor_divide(days * 400, days_before_year(calendar, 401)); /* never too late */
    while (days_before_year(calendar, year + 1) <= days)
        year++;
    const int day_of_year = (int)(days - days_before_year(calendar, year));
    int month = day_of_year / 31 + 1;
    while (month < 12 && days_before_month(calendar, year, month + 1) <= day_of_year)
        month++;
    return (sw_date){year,
                     month,
                     day_of_year - days_before_month(calendar, year, month) + 1,
                     seconds / 3600,
                     seconds / 60 % 60,
                     seconds % 60};
}

const char *sw_instant_text(sw_calendar calendar, int64_t instant, char text[SW_INSTANT_TEXT]) {
    const sw_date date = sw_date_of(calendar, instant);
    snprintf(text, SW_INSTANT_TEXT, "%04d-%02d-%02dT%02d:%02d:%02d", date.year, date.month, date.day,
             date.hour, date.minute, date.second);
    return text;
}

size_t sw_count_before(const int64_t *instants, size_t count, int64_t instant) {
    size_t low = 0, high = count;
    while (low < high) {
        const size_t middle = low + (high - low) / 2;
        if (instants[middle] < instant)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}
