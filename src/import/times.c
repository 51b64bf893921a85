/* The sections' times, put on one axis. */
#include "import/import.h"

#include <stdlib.h>
#include <string.h>

enum { MOST_RECORDS = 100000000 };

const char *const sw_date_order_names[SW_ORDER_COUNT] = {"dmy", "mdy", "ymd"};

static int rising(const void *a, const void *b) {
    const int64_t first = *(const int64_t *)a, second = *(const int64_t *)b;
    return (first > second) - (first < second);
}

static int64_t reading(const sw_section *section, size_t row, unsigned order) {
    return ((const int64_t *)section->readings.data)[row * SW_ORDER_COUNT + order];
}

static bool orders_agree(const sw_section *section, unsigned orders, unsigned first) {
    for (unsigned order = first + 1; order < SW_ORDER_COUNT; order++)
        for (size_t row = 0; (orders >> order & 1) && row < section->row_count; row++)
            if (reading(section, row, order) != reading(section, row, first))
                return false;
    return true;
}

static sw_status ask_for_order(const sw_section *section, unsigned orders, sw_error *error) {
    sw_buffer choices = {0};
    for (unsigned order = 0; order < SW_ORDER_COUNT; order++) {
        char first[SW_INSTANT_TEXT], last[SW_INSTANT_TEXT];
        if (orders >> order & 1)
            sw_buffer_print(
                &choices, "%s--date-order %s (the file then runs from %.10s to %.10s)",
                choices.length ? " or " : "", sw_date_order_names[order],
                sw_instant_text(SW_GREGORIAN, reading(section, 0, order), first),
                sw_instant_text(SW_GREGORIAN, reading(section, section->row_count - 1, order), last));
    }
    sw_error_set(error, SW_FAILED, "%s, %s: day and month cannot be told apart. Add %s.", section->path,
                 section->doubtful_date, sw_buffer_text(&choices));
    sw_buffer_free(&choices);
    return SW_FAILED;
}

/* The orders that fit every file with this time heading. */
static unsigned shared_orders(const sw_import *import, const char *heading) {
    unsigned orders = ~0U;
    for (size_t i = 0; i < import->section_count; i++)
        if (strcmp(import->sections[i].time_heading, heading) == 0)
            orders &= import->sections[i].orders;
    return orders;
}

/* A file whose own dates leave the order open takes it from the files like it, if they agree. */
static sw_status settle_order(sw_import *import, sw_section *section, unsigned shared, sw_error *error) {
    const unsigned orders = shared ? shared : section->orders;
    unsigned order = 0;
    while (!(orders >> order & 1))
        order++;
    if (!orders_agree(section, orders, order))
        return ask_for_order(section, orders, error);
    section->order = section->doubtful_date ? order : SW_ORDER_COUNT;
    int64_t *times = SW_NEW(&import->arena, int64_t, section->row_count);
    for (size_t row = 0; row < section->row_count; row++)
        times[row] = reading(section, row, order);
    section->times = times;
    sw_buffer_free(&section->readings);
    return SW_OK;
}

/* Sorts the values and returns how many are distinct, which then come first. */
static size_t sort_distinct(int64_t *values, size_t count) {
    size_t kept = 0;
    qsort(values, count, sizeof *values, rising);
    for (size_t i = 0; i < count; i++)
        if (kept == 0 || values[i] != values[kept - 1])
            values[kept++] = values[i];
    return kept;
}

size_t sw_section_distinct_times(const sw_section *section) {
    int64_t *times = memcpy(sw_allocate(section->row_count, sizeof *times), section->times,
                            section->row_count * sizeof *times);
    const size_t count = sort_distinct(times, section->row_count);
    free(times);
    return count;
}

/* Finds the span and the median step. Returns the number of distinct pairs of station and time. */
static size_t measure(sw_section *section) {
    const int64_t station_span = INT64_C(1) << 42; /* longer than all the years that a date can have */
    int64_t *keys = sw_allocate(section->row_count, sizeof *keys);
    section->first = section->last = section->times[0];
    for (size_t row = 0; row < section->row_count; row++) {
        keys[row] = (int64_t)section->stations[row] * station_span + section->times[row];
        section->first = SW_MIN(section->first, section->times[row]);
        section->last = SW_MAX(section->last, section->times[row]);
    }
    const size_t count = sort_distinct(keys, section->row_count);
    size_t steps = 0;
    for (size_t i = 0; i + 1 < count; i++)
        if (keys[i + 1] - keys[i] < station_span / 2) {
            const int64_t step = keys[i + 1] - keys[i];
            keys[steps++] = step;
        }
    qsort(keys, steps, sizeof *keys, rising);
    section->step = steps ? keys[(steps - 1) / 2] : 0;
    free(keys);
    return count;
}

static void report_zone(sw_import *import, const sw_section *section) {
    const sw_clock_facts *clock = &section->title.clock;
    char zone[SW_ZONE_TEXT];
    if (clock->may_shift)
        sw_warn(
            import->log,
            "%s: '%s' may not be in %s all year, but is taken so. Summer time is not handled; --time-zone "
            "gives another offset.",
            section->path, clock->doubt, sw_zone_text(clock->offset, zone));
    else if (clock->doubt[0])
        sw_warn(import->log, "%s: '%s' may not be in UTC, but is taken so. Give its offset with --time-zone.",
                section->path, clock->doubt);
    else if (clock->origin == SW_ZONE_UNKNOWN)
        sw_note(import->log, "the times name no zone and are taken as UTC; --time-zone gives another");
}

bool sw_import_clock(const sw_import *import, int *zone) {
    *zone = import->sections[0].least_zone;
    for (size_t i = 0; i < import->section_count; i++)
        if (import->sections[i].least_zone != *zone || import->sections[i].most_zone != *zone)
            return false;
    return true;
}

static sw_status settle_section(sw_import *import, sw_section *section, sw_error *error) {
    const size_t distinct = measure(section);
    if (section->row_count > 2 * distinct)
        return SW_FAIL(
            error, SW_FAILED,
            "%s has %zu rows but only %zu different times in '%s'. Each row needs its own time, and "
            "each height its own column. Stations need a column called `station`; --time-column names "
            "another column for the time.",
            section->path, section->row_count, distinct, section->time_heading);
    if (distinct < section->row_count)
        sw_warn(import->log, "%s: %zu row(s) repeat an earlier time, and the first value counts. %s",
                section->path, section->row_count - distinct,
                4 * distinct < 3 * section->row_count
                    ? "If they are another station's, call the column that tells them apart `station`."
                    : "A clock that keeps summer time does this.");
    if (section->zone_from_header)
        report_zone(import, section);
    return SW_OK;
}

static sw_status settle_stamp(sw_import *import, sw_error *error) {
    const sw_section *stated = NULL;
    for (size_t i = 0; i < import->section_count && !import->options->has_stamp; i++) {
        const sw_section *section = &import->sections[i];
        if (section->title.clock.has_stamp && stated &&
            stated->title.clock.stamp != section->title.clock.stamp)
            return SW_FAIL(error, SW_FAILED,
                           "%s and %s put their stamps at different points of the interval. Import them "
                           "apart, or add --time-stamp.",
                           stated->path, section->path);
        stated = section->title.clock.has_stamp ? section : stated;
    }
    import->stamp = stated ? stated->title.clock.stamp : import->options->stamp;
    return SW_OK;
}

/* Files side by side on different clocks would give records that each lack the other file's values. */
static void check_alignment(sw_import *import, const sw_section *section, size_t shared) {
    const sw_section *first = &import->sections[0];
    const int64_t overlap = SW_MIN(first->last, section->last) - SW_MAX(first->first, section->first);
    const int64_t step = SW_MAX(first->step, section->step);
    if (section != first && section->stations[0] == first->stations[0] && step > 0 && overlap > 2 * step &&
        (2 * (int64_t)shared < overlap / step || section->step != first->step))
        sw_warn(import->log,
                "%s and %s cover the same period at different times. Import each on its own and list both "
                "under `files`: "
                "a run then matches the nearest times.",
                first->path, section->path);
}

sw_status sw_import_settle_dates(sw_import *import, sw_error *error) {
    unsigned orders = 0;
    for (size_t i = 0; i < import->section_count; i++) {
        sw_section *section = &import->sections[i];
        if (i == 0 || strcmp(section->time_heading, section[-1].time_heading) != 0)
            orders = shared_orders(import, section->time_heading);
        SW_TRY(settle_order(import, section, orders, error));
    }
    return SW_OK;
}

sw_status sw_import_join_times(sw_import *import, sw_error *error) {
    size_t total = 0;
    for (size_t i = 0; i < import->section_count; i++) {
        SW_TRY(settle_section(import, &import->sections[i], error));
        total += import->sections[i].row_count;
    }
    import->times = SW_NEW(&import->arena, int64_t, total);
    for (size_t i = 0, at = 0; i < import->section_count; at += import->sections[i++].row_count)
        memcpy(import->times + at, import->sections[i].times,
               import->sections[i].row_count * sizeof(int64_t));
    import->time_count = sort_distinct(import->times, total);
    if (import->station_count > 1 && import->station_count * import->time_count > MOST_RECORDS)
        return SW_FAIL(
            error, SW_FAILED,
            "%zu stations at %zu different times pass the limit of %d records. Import them in parts.",
            import->station_count, import->time_count, MOST_RECORDS);
    import->steps = SW_NEW(&import->arena, int64_t, import->time_count);
    for (size_t i = 0; i < import->section_count; i++) {
        sw_section *section = &import->sections[i];
        size_t shared = 0;
        section->slots = SW_NEW(&import->arena, size_t, section->row_count);
        for (size_t row = 0; row < section->row_count; row++) {
            const int64_t *found =
                bsearch(&section->times[row], import->times, import->time_count, sizeof *found, rising);
            const size_t slot = (size_t)(found - import->times);
            section->slots[row] = section->stations[row] * import->time_count + slot;
            shared += import->steps[slot] != 0;
            import->steps[slot] = import->steps[slot] ? import->steps[slot] : section->step;
        }
        check_alignment(import, section, shared);
    }
    return settle_stamp(import, error);
}
