#include "result/period.h"

#include "base/calendar.h"
#include "stats/layout.h"

#include <stdlib.h>

#define LONGEST_PERIOD (1e4 * 366 * SW_DAY)

double sw_stored_instant(const char *text) {
    sw_date date = {0};
    int *const fields[] = {&date.year, &date.month, &date.day, &date.hour, &date.minute, &date.second};
    for (size_t i = 0; i < SW_LENGTH(fields) && *text; i++) {
        char *end = NULL;
        *fields[i] = (int)(strtol(text, &end, 10) % 100000);
        text = *end ? end + 1 : end;
    }
    return date.month >= 1 && date.month <= 12 ? (double)sw_instant_of(SW_GREGORIAN, date) : NAN;
}

const char *sw_days_text(sw_arena *arena, double days) {
    if (days >= 2)
        return sw_arena_format(arena, "%.0f days", days);
    return days * 24 >= 1.5 ? sw_arena_format(arena, "%.0f hours", days * 24)
                            : sw_arena_format(arena, "%.0f minutes", days * 24 * 60);
}

static double instants_in_period(sw_result *result, size_t place) {
    const sw_focus focus = {0, 0, place == SW_EVERY ? 0 : place};
    const sw_values rejected = sw_result_values(result, "rejected_count", focus);
    double instants = sw_result_value(result, "record_count", focus);
    for (size_t reason = SW_REASON_PERIOD + 1; reason < rejected.count; reason++)
        instants += rejected.at[reason];
    return instants;
}

sw_period sw_period_of(sw_result *result, size_t place) {
    const sw_focus focus = {0, 0, place};
    if (!result->is_grid && place != SW_EVERY && sw_dataset_find(result->file, "time_step") >= 0)
        return (sw_period){sw_result_value(result, "period_start", focus),
                           sw_result_value(result, "period_end", focus),
                           sw_result_value(result, "time_step", focus)};
    sw_period period = {sw_stored_instant(sw_dataset_text(result->file, NULL, "time_coverage_start")),
                        sw_stored_instant(sw_dataset_text(result->file, NULL, "time_coverage_end")),
                        sw_dataset_number(result->file, "time_step")};
    if (isnan(period.step))
        period.step = (period.last - period.first) / fmax(instants_in_period(result, place) - 1, 1);
    return period;
}

size_t sw_used_places(sw_result *result, size_t recipe) {
    double *counts = sw_allocate(result->places, sizeof *counts);
    size_t used = 0;
    sw_result_field(result, "record_count", (sw_focus){.recipe = recipe}, 0, counts);
    for (size_t place = 0; place < result->places; place++)
        used += counts[place] > 0;
    free(counts);
    return used;
}

/* Adds the records that so many places could hold in each calendar month. */
static void add_capacity(sw_period period, double places, double capacity[SW_MONTHS]) {
    if (!(period.step > 0 && fabs(period.first) + fabs(period.last) + period.step < LONGEST_PERIOD))
        return;
    const int64_t end = (int64_t)(period.last + period.step);
    for (int64_t from = (int64_t)period.first, to = 0; from < end; from = to) {
        const sw_date date = sw_date_of(SW_GREGORIAN, from);
        const sw_date next = {.year = date.year + date.month / 12, .month = date.month % 12 + 1, .day = 1};
        to = SW_MIN(sw_instant_of(SW_GREGORIAN, next), end);
        if ((double)from <= period.last)
            capacity[date.month - 1] += places * (double)(to - from) / period.step;
    }
}

static void find_capacity(sw_result *result, sw_focus focus, double capacity[SW_MONTHS]) {
    if (focus.place != SW_EVERY || result->is_grid) {
        add_capacity(sw_period_of(result, focus.place),
                     focus.place == SW_EVERY ? (double)sw_used_places(result, focus.recipe) : 1, capacity);
        return;
    }
    for (focus.place = 0; focus.place < result->places; focus.place++)
        if (sw_result_value(result, "record_count", focus) > 0)
            add_capacity(sw_period_of(result, focus.place), 1, capacity);
}

double sw_coverage(sw_result *result, sw_focus focus) {
    double capacity[SW_MONTHS] = {0}, total = 0;
    find_capacity(result, focus, capacity);
    for (size_t month = 0; month < SW_MONTHS; month++)
        total += capacity[month];
    return total > 0 ? fmin(1, sw_result_value(result, "record_count", focus) / total) : NAN;
}

bool sw_coverage_by_month(sw_result *result, sw_focus focus, double shares[SW_MONTHS]) {
    const sw_values counts = sw_result_by(result, "record_count", "month", focus);
    double capacity[SW_MONTHS] = {0};
    if (counts.count != SW_MONTHS)
        return false;
    find_capacity(result, focus, capacity);
    for (size_t month = 0; month < SW_MONTHS; month++)
        shares[month] = capacity[month] > 0 ? fmin(1, counts.at[month] / capacity[month]) : NAN;
    return true;
}
