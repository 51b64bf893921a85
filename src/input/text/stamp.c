#include "input/text/stamp.h"

#include "base/memory.h"

#include <ctype.h>
#include <string.h>
#include <strings.h>

#define DIGITS "0123456789"

static size_t count_letters(const char *text) {
    size_t length = 0;
    while (isalpha((unsigned char)text[length]))
        length++;
    return length;
}

static int take_digits(const char **text, size_t count) {
    int value = 0;
    for (size_t i = 0; i < count; i++)
        value = 10 * value + *(*text)++ - '0';
    return value;
}

static bool take_word(const char **text, const char *word) {
    const bool found = strncasecmp(*text, word, strlen(word)) == 0;
    *text += found ? strlen(word) : 0;
    return found;
}

/* Takes one of the names, or its first three letters or more. Returns its number from 1, or 0. */
static int take_name(const char **text, const char *const *names, size_t count) {
    const size_t length = count_letters(*text);
    for (size_t i = 0; i < count && length >= 3; i++) {
        if (strncasecmp(*text, names[i], length) == 0) {
            *text += length;
            return (int)i + 1;
        }
    }
    return 0;
}

static int take_month(const char **text) {
    static const char *const months[] = {"january",   "february", "march",    "april",
                                         "may",       "june",     "july",     "august",
                                         "september", "october",  "november", "december"};
    return take_name(text, months, SW_LENGTH(months));
}

static void skip_weekday(const char **text) {
    static const char *const days[] = {"monday", "tuesday",  "wednesday", "thursday",
                                       "friday", "saturday", "sunday"};
    if (take_name(text, days, SW_LENGTH(days)))
        *text += strspn(*text, ",. ");
}

typedef struct {
    int value;
    size_t digits; /* 0 for a month's name */
} date_part;

static bool take_parts(const char **text, date_part parts[3]) {
    for (size_t i = 0; i < 3; i++) {
        const size_t gap = i ? strspn(*text, "-/., _") : 0;
        *text += gap;
        parts[i].digits = strspn(*text, DIGITS);
        if (parts[i].digits > 4 || parts[i].digits == 3)
            return false;
        parts[i].value = parts[i].digits ? take_digits(text, parts[i].digits) : take_month(text);
        if (!parts[i].digits && !parts[i].value)
            return false;
        if (parts[i].digits && count_letters(*text) == 2)
            (void)(take_word(text, "st") || take_word(text, "nd") || take_word(text, "rd") ||
                   take_word(text, "th"));
    }
    return **text != ':';
}

static bool take_date(const char **text, sw_date_order order, sw_date *date, bool *needs_order) {
    const size_t run = strspn(*text, DIGITS);
    if (run >= 8) {
        date->year = take_digits(text, 4);
        date->month = take_digits(text, 2);
        date->day = take_digits(text, 2);
        return run % 2 == 0 && date->year >= 1800 && date->year < 2400;
    }
    date_part parts[3];
    if (!take_parts(text, parts))
        return false;
    if (parts[0].digits == 4)
        order = SW_YEAR_FIRST;
    else if (parts[0].digits == 0)
        order = SW_MONTH_FIRST;
    else if (parts[1].digits == 0)
        order = SW_DAY_FIRST;
    else
        *needs_order = true;
    const date_part year = parts[order == SW_YEAR_FIRST ? 0 : 2],
                    month = parts[order == SW_MONTH_FIRST ? 0 : 1],
                    day = parts[order == SW_DAY_FIRST     ? 0
                                : order == SW_MONTH_FIRST ? 1
                                                          : 2];
    date->year = year.value + (year.digits == 4 ? 0 : year.value < 70 ? 2000 : 1900);
    date->month = month.value;
    date->day = day.value;
    return year.digits >= 2 && month.digits <= 2 && day.digits >= 1 && day.digits <= 2;
}

/* Takes 16:00:00.5, 16.00, 16 00, 1600, 16 or 4:00 PM, as seconds into the day. */
static bool take_clock(const char **text, int *seconds) {
    int fields[3] = {0, 0, 0};
    size_t count = 0;
    const size_t run = strspn(*text, DIGITS);
    if (run > 6 || run == 5)
        return false;
    fields[count++] = take_digits(text, 2 - run % 2);
    while (count < (run + 1) / 2)
        fields[count++] = take_digits(text, 2);
    const char mark = **text;
    while (run <= 2 && count < 3 && mark && strchr(":. h", mark) && **text == mark) {
        const size_t digits = strspn(*text + 1, DIGITS);
        if (digits == 0 || digits > 2 || (digits == 1 && mark == '.')) /* 16.5 is not five past */
            break;
        ++*text;
        fields[count++] = take_digits(text, digits);
    }
    bool round_up = false;
    if (count == 3 && (**text == '.' || **text == ',') && isdigit((unsigned char)(*text)[1])) {
        round_up = (*text)[1] >= '5';
        *text += 1 + strspn(*text + 1, DIGITS);
    }
    while (take_word(text, " ") || take_word(text, "\xe2\x80\xaf") || take_word(text, "\xc2\xa0")) {
    }
    const bool morning = take_word(text, "am") || take_word(text, "a.m.");
    if (morning || take_word(text, "pm") || take_word(text, "p.m.")) {
        if (fields[0] < 1 || fields[0] > 12)
            return false;
        fields[0] = fields[0] % 12 + (morning ? 0 : 12);
    }
    *seconds = fields[0] * 3600 + fields[1] * 60 + fields[2] + round_up;
    return fields[1] < 60 && fields[2] < 60 && *seconds <= SW_DAY; /* loggers end a day at 24:00 */
}

bool sw_parse_zone(const char *text, int *offset) {
    *offset = 0;
    const bool named = take_word(&text, "utc") || take_word(&text, "gmt") || take_word(&text, "z");
    text += strspn(text, " ");
    if (*text != '+' && *text != '-')
        return named && *text == '\0';
    const int sign = *text++ == '-' ? -1 : 1;
    const size_t run = strspn(text, DIGITS);
    if (run == 0 || run > 4)
        return false;
    const int hours = take_digits(&text, 2 - run % 2);
    int minutes = 0;
    if (run > 2 || (text[0] == ':' && strspn(text + 1, DIGITS) == 2 && take_word(&text, ":")))
        minutes = take_digits(&text, 2);
    else if (take_word(&text, ".5"))
        minutes = 30;
    *offset = sign * (hours * 3600 + minutes * 60);
    return *text == '\0' && hours <= 14 && minutes < 60;
}

bool sw_parse_written_time(const char *text, sw_date_order order, sw_written_time *time) {
    *time = (sw_written_time){0};
    sw_date date = {0};
    text += strspn(text, " '");
    skip_weekday(&text);
    if (!take_date(&text, order, &date, &time->needs_order) || !sw_date_is_valid(SW_GREGORIAN, date))
        return false;
    const size_t gap = strspn(text, "Tt_, :");
    int seconds = 0;
    time->has_time = isdigit((unsigned char)text[gap]) != 0;
    if (time->has_time) {
        text += gap;
        if (!take_clock(&text, &seconds))
            return false;
    }
    time->clock = sw_instant_of(SW_GREGORIAN, date) + seconds;
    text += strspn(text, " ");
    time->has_zone = *text != '\0';
    if (!time->has_time && (*text == '+' || *text == '-'))
        return false; /* in 2022-01-22-16 the last number is more likely an hour than a zone */
    return !time->has_zone || sw_parse_zone(text, &time->offset);
}
