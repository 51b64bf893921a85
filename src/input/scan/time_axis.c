#include "input/scan/time_axis.h"

#include "base/order.h"
#include "base/vector.h"
#include "input/scan/time_units.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { MOST_TIMES = 200000000 };
#define LONGEST_LEAD 1e10 /* s */

static bool is_date_text(const sw_file_array *item) {
    return sw_among(item->name, "Times time") && ((item->type == SW_TYPE_CHARACTER && item->rank == 2) ||
                                                  (item->type == SW_TYPE_STRING && item->rank == 1));
}

/* How good a claim a variable has to be the time; 0 for none. cfgrib's `time` is when the forecast began. */
static int time_score(const sw_file_array *item) {
    if (is_date_text(item))
        return 6;
    const bool named = sw_among(item->name, "time valid_time") || strcmp(item->standard_name, "time") == 0;
    if (!sw_is_numeric(item) || (!named && !strcasestr(item->units, " since ")))
        return 0;
    if (!strcasestr(item->units, " since ") || strcasestr(item->name, "bnds") ||
        strcasestr(item->name, "bounds"))
        return 1;
    if (strcmp(item->standard_name, "forecast_reference_time") == 0)
        return 2;
    return strcmp(item->name, "valid_time") == 0 ? 5 : 3 + named;
}

/* The position in `item` of the one dimension along which `time` varies, or SW_MAX_DIMENSIONS. */
static size_t shared_position(const sw_file_array *time, const sw_file_array *item) {
    for (size_t i = 0; i < (is_date_text(time) ? 1 : time->rank); i++)
        if (time->shape[i] == time->count || is_date_text(time))
            return sw_dimension_position(item, time->dimensions[i]);
    return SW_MAX_DIMENSIONS;
}

static bool is_lead(const sw_file_array *item) {
    return sw_is_numeric(item) && item->rank <= 1 && item->count > 0 &&
           (sw_among(item->standard_name, "forecast_period") ||
            sw_among(item->name, "step leadtime lead_time forecast_period"));
}

/* Whether the times lie on (forecast, step), or the other way round, as cfgrib's valid_time does. */
static bool spans_forecasts(sw_file *file, const sw_file_array *time, const sw_file_array *item) {
    bool has_lead = false;
    for (size_t i = 0; i < 2; i++) {
        if (time->rank != 2 || is_date_text(time) ||
            sw_dimension_position(item, time->dimensions[i]) == SW_MAX_DIMENSIONS)
            return false;
        const sw_file_array *coordinate = sw_dimension_coordinate(file, time->dimensions[i]);
        has_lead |= coordinate &&
                    (is_lead(coordinate) || sw_among(coordinate->standard_name, "forecast_reference_time"));
    }
    return has_lead && time->shape[0] > 1 && time->shape[1] > 1;
}

static const sw_file_array *find_stamps(sw_file *file, const sw_file_array *item) {
    const sw_file_array *best = NULL, *scalar = NULL;
    int best_score = 0;
    bool has_series = false;
    for (size_t i = 0; i < file->array_count; i++) {
        const sw_file_array *time = &file->arrays[i];
        const int score = time_score(time);
        if (score == 0)
            continue;
        has_series |= time->count > 1 && time->rank > 0 && score > 1;
        if (time->rank == 0 && score > 1 && (!scalar || score > time_score(scalar)))
            scalar = time;
        if (score > best_score &&
            (shared_position(time, item) < SW_MAX_DIMENSIONS || spans_forecasts(file, time, item))) {
            best = time;
            best_score = score;
        }
    }
    return best || has_series ? best : scalar;
}

sw_time_arrays sw_time_find(sw_file *file, const sw_file_array *item, sw_array *array) {
    sw_time_arrays time = {find_stamps(file, item), NULL};
    if (!time.stamps)
        return time;
    array->time = shared_position(time.stamps, item);
    if (spans_forecasts(file, time.stamps, item)) {
        array->forecast = sw_dimension_position(item, time.stamps->dimensions[0]);
        array->time = sw_dimension_position(item, time.stamps->dimensions[1]);
        return time;
    }
    const bool is_start = sw_among(time.stamps->standard_name, "forecast_reference_time");
    for (size_t i = 0; i < file->array_count && is_start && !time.lead; i++) {
        const sw_file_array *lead = &file->arrays[i];
        if (!is_lead(lead) || (lead->count > 1 && shared_position(lead, item) == SW_MAX_DIMENSIONS))
            continue;
        time.lead = lead;
        if (lead->count > 1 && shared_position(lead, item) != array->time) {
            array->forecast = array->time;
            array->time = shared_position(lead, item);
        }
    }
    return time;
}

static int by_step(const void *a, const void *b) {
    const int64_t first = ((const sw_step_count *)a)->step, second = ((const sw_step_count *)b)->step;
    return (first > second) - (first < second);
}

int64_t sw_usual_step(sw_step_count *steps, size_t count) {
    qsort(steps, count, sizeof *steps, by_step);
    sw_step_count usual = {0, 0};
    size_t total = 0;
    for (size_t i = 0; i < count; i++) {
        total = steps[i].count + (i > 0 && steps[i].step == steps[i - 1].step ? total : 0);
        if (steps[i].step > 0 && total > usual.count)
            usual = (sw_step_count){steps[i].step, total};
    }
    return usual.step;
}

/* The spacing of single-precision numbers at the largest of the values. */
static double float_spacing(const double *values, size_t count) {
    float largest = 0;
    for (size_t i = 0; i < count; i++)
        largest = fmaxf(largest, fabsf((float)values[i]));
    return (double)nextafterf(largest, INFINITY) - (double)largest;
}

/* Whether each of the rising instants is near a multiple of the interval, and no two that differ are near the
 * same. */
static bool fits_interval(const double *instants, size_t count, double interval, double spacing) {
    /* Sums in single precision stray further than one rounding, which only a long interval can allow for. */
    const double tolerance = fmax(fmin(2 * spacing, interval / 4), spacing / 2 * (1 + 1e-6));
    for (size_t i = 0; i < count; i++)
        if (fabs(remainder(instants[i], interval)) > tolerance ||
            (i > 0 && instants[i] != instants[i - 1] &&
             rint(instants[i] / interval) == rint(instants[i - 1] / interval)))
            return false;
    return true;
}

/* The interval to round single-precision times to: the longest round one that fits, or else a second. 0 if
 * they are too coarse for either. */
static double round_interval(sw_arena *arena, const double *unsorted, size_t total, double spacing,
                             bool exact, bool may_repeat) {
    static const double intervals[] = {3600, 1800, 1200, 900, 600, 300, 120, 60, 30, 10, 5, 1};
    double *instants = SW_NEW(arena, double, total);
    size_t count = 0, equal = 0, adjacent = 0;
    for (size_t i = 0; i < total; i++)
        if (!isnan(unsorted[i]))
            instants[count++] = unsorted[i];
    qsort(instants, count, sizeof *instants, sw_rising_doubles);
    for (size_t i = 1; i < count; i++) {
        equal += instants[i] == instants[i - 1];
        adjacent += instants[i] > instants[i - 1] && instants[i] - instants[i - 1] < 1.5 * spacing;
    }
    if (!may_repeat && spacing > 1 && equal > 0 && adjacent > 0) /* distinct times were stored as one */
        return 0;
    for (size_t i = 0; i < SW_LENGTH(intervals) && intervals[i] >= spacing && !exact; i++)
        if (fits_interval(instants, count, intervals[i], spacing))
            return intervals[i];
    return exact || spacing <= 60;
}

SW_INLINE double instant_from(const sw_time_units *units, double stored) {
    return (double)units->epoch + (units->fraction + stored * units->seconds);
}

/* The first value that lies outside the years 1 to 9999, or `count`. Blanks any that equals `undated`. */
SW_CLONES static size_t find_stray(sw_time_units units, double undated, double *values, size_t count) {
    const double earliest = (double)sw_instant_of(units.calendar, (sw_date){1, 1, 1, 0, 0, 0});
    const double latest = (double)sw_instant_of(units.calendar, (sw_date){9999, 12, 30, 0, 0, 0});
    int64_t strays = 0;
    for (size_t i = 0; i < count; i++) {
        values[i] = values[i] == undated ? NAN : values[i];
        const double instant = instant_from(&units, values[i]);
        strays += (instant < earliest) | (instant > latest);
    }
    for (size_t i = 0; strays && i < count; i++)
        if (instant_from(&units, values[i]) < earliest || instant_from(&units, values[i]) > latest)
            return i;
    return count;
}

SW_CLONES static void round_to_seconds(sw_time_units units, double *values, size_t count) {
    for (size_t i = 0; i < count; i++)
        values[i] = rint(instant_from(&units, values[i]));
}

/* Reads whole seconds since 1970, as doubles with NaN for a missing time. */
static sw_status read_instants(sw_file *file, const sw_file_array *item, const sw_time_units *units,
                               double **instants, sw_error *error) {
    SW_TRY(sw_file_read(file, item, NULL, NULL, instants, error));
    double *values = *instants;
    const double spacing =
        item->type == SW_TYPE_FLOAT ? float_spacing(values, item->count) * units->seconds : 0;
    const double not_a_time = item->type == SW_TYPE_SIGNED ? -0x1p63 : NAN; /* NumPy's */
    const size_t stray = find_stray(*units, not_a_time, values, item->count);
    if (stray < item->count)
        return SW_FAIL(error, SW_FAILED, "the value %g lies outside the years 1 to 9999", values[stray]);
    if (!(spacing > 0.25)) {
        round_to_seconds(*units, values, item->count);
        return SW_OK;
    }
    bool whole = true;
    for (size_t i = 0; i < item->count; i++) {
        whole &= !(fabs(values[i] - rint(values[i])) > 0) && fabs(values[i]) < 0x1p24;
        values[i] = instant_from(units, values[i]);
    }
    const double interval = round_interval(&file->arena, values, item->count, spacing, whole, item->rank > 1);
    if (interval == 0)
        return SW_FAIL(error, SW_FAILED,
                       "single precision holds these times only to %.0f s, which does not settle their step. "
                       "Store them as double, or from a nearer date",
                       spacing);
    for (size_t i = 0; i < item->count; i++)
        values[i] = interval > 1 ? rint(values[i] / interval) * interval : rint(values[i]);
    return SW_OK;
}

static sw_status read_date_texts(sw_file *file, const sw_file_array *time, double **instants,
                                 sw_error *error) {
    const char **texts = NULL;
    if (time->shape[0] > 0)
        SW_TRY(sw_file_read_texts(file, time, &texts, error));
    *instants = SW_NEW(&file->arena, double, time->shape[0]);
    for (size_t i = 0; texts && i < time->shape[0]; i++) {
        int64_t instant = 0;
        if (*texts[i] && !sw_time_text_parse(texts[i], &instant))
            return SW_FAIL(error, SW_FAILED, "\"%.80s\" is not a date such as 2005-08-28_12:00:00", texts[i]);
        (*instants)[i] = *texts[i] ? (double)instant : NAN;
    }
    return SW_OK;
}

/* Moves each instant to the middle of its bounds, if it has any. */
static sw_status apply_bounds(sw_file *file, const sw_file_array *time, sw_time_units units, double *instants,
                              sw_time_axis *axis, sw_error *error) {
    const sw_file_array *bounds = sw_file_find(file, sw_attribute_text(file, time, "bounds"));
    if (!bounds || !sw_is_numeric(bounds) || bounds->count != 2 * time->count || time->count == 0)
        return SW_OK;
    if (strcasestr(bounds->units, " since "))
        SW_TRY(sw_time_units_parse(bounds->units, sw_attribute_text(file, time, "calendar"), &units, error));
    double *ends;
    SW_TRY(read_instants(file, bounds, &units, &ends, error));
    const bool in_pairs = bounds->shape[bounds->rank - 1] == 2;
    for (size_t i = 0; i < time->count; i++) {
        const double from = ends[in_pairs ? 2 * i : i], to = ends[in_pairs ? 2 * i + 1 : time->count + i];
        const double middle = floor((from + to) / 2);
        /* Bounds that are far from their stamp were left behind when a tool changed the time's units. */
        if (fabs(middle - instants[i]) > fabs(to - from) + SW_DAY)
            return SW_FAIL(error, SW_FAILED,
                           "its bounds %s lie %.0f days from it, so one of the two is wrong", bounds->name,
                           fabs(middle - instants[i]) / SW_DAY);
        if (!axis->bounded && !isnan(middle - instants[i])) {
            axis->bounded = true;
            axis->duration = (int64_t)fabs(to - from);
            axis->shift = (int64_t)(middle - instants[i]);
        }
        instants[i] = isnan(middle) ? instants[i] + (double)axis->shift : middle;
    }
    return SW_OK;
}

static void add_instant(sw_arena *arena, sw_time_axis *axis, size_t index, int64_t instant) {
    sw_time_run *run = axis->run_count ? &axis->runs[axis->run_count - 1] : NULL;
    axis->earliest = run ? SW_MIN(axis->earliest, instant) : instant;
    axis->latest = run ? SW_MAX(axis->latest, instant) : instant;
    if (run && run->index + run->count == index) {
        if (run->count == 1)
            run->step = instant - run->first;
        if (run->step != 0 && instant == run->first + run->step * (int64_t)run->count) {
            run->count++;
            return;
        }
    }
    axis->runs = sw_arena_grow(arena, axis->runs, axis->run_count, sizeof *axis->runs);
    axis->runs[axis->run_count++] = (sw_time_run){instant, 0, index, 1};
}

/* How many of the `most` instants after the first follow on, `step` apart. Nearly always, all do. */
SW_CLONES static size_t count_following(const double *instants, size_t most, double step) {
    enum { AT_ONCE = 64 };
    size_t count = 0;
    for (; count + AT_ONCE <= most && instants[count + 1] - instants[count] == step; count += AT_ONCE) {
        int64_t breaks = 0;
        for (size_t i = count; i < count + AT_ONCE; i++)
            breaks += instants[i + 1] - instants[i] != step;
        if (breaks)
            break;
    }
    while (count < most && instants[count + 1] - instants[count] == step)
        count++;
    return count;
}

/* Reorders the instants. */
static void summarise(sw_arena *arena, double *instants, size_t count, sw_time_axis *axis) {
    size_t dated = 0;
    bool rising = true;
    for (size_t i = 0, length = 1; i < count; i += length, length = 1) {
        if (isnan(instants[i]))
            continue;
        add_instant(arena, axis, i, (int64_t)instants[i]);
        rising &= dated == 0 || instants[i] >= instants[dated - 1];
        sw_time_run *run = &axis->runs[axis->run_count - 1];
        length += run->step > 0 ? count_following(instants + i, count - i - 1, (double)run->step) : 0;
        run->count += length - 1;
        axis->latest = SW_MAX(axis->latest, (int64_t)instants[i + length - 1]);
        if (dated < i)
            memmove(instants + dated, instants + i, length * sizeof *instants);
        dated += length;
    }
    axis->undated = count - dated;
    if (!rising)
        qsort(instants, dated, sizeof *instants, sw_rising_doubles);
    sw_step_count *steps = sw_arena_grow(arena, NULL, 0, sizeof *steps);
    size_t step_count = 1;
    for (size_t i = 0; i + 1 < dated; i += steps[step_count++].count) {
        const double step = instants[i + 1] - instants[i];
        steps = sw_arena_grow(arena, steps, step_count, sizeof *steps);
        steps[step_count] =
            (sw_step_count){(int64_t)step, count_following(instants + i, dated - i - 1, step)};
    }
    axis->step = sw_usual_step(steps, step_count);
}

/* From the starts of the forecasts to the instant of each step of each. */
static sw_status add_leads(sw_file *file, sw_time_arrays time, double **instants, size_t *count,
                           sw_error *error) {
    sw_time_units units;
    if (sw_time_units_parse(sw_arena_format(&file->arena, "%s since 1970-01-01", time.lead->units), "",
                            &units, error))
        return SW_FAIL(error, SW_FAILED,
                       "its lead time %s is in \"%.80s\", not in seconds, minutes, hours or days",
                       time.lead->name, time.lead->units);
    double *leads;
    SW_TRY(sw_file_read(file, time.lead, NULL, NULL, &leads, error));
    const bool paired = time.lead->count > 1 && shared_position(time.lead, time.stamps) < SW_MAX_DIMENSIONS;
    const size_t steps = paired ? 1 : time.lead->count;
    if ((double)steps * (double)*count > MOST_TIMES)
        return SW_FAIL(error, SW_FAILED, "with the steps of %s it gives more times than the limit of %d",
                       time.lead->name, MOST_TIMES);
    double *sums = SW_NEW(&file->arena, double, *count *steps);
    for (size_t i = 0; i < *count * steps; i++) {
        const double lead = rint(leads[paired ? i : i % steps] * units.seconds);
        sums[i] = fabs(lead) < LONGEST_LEAD ? (*instants)[i / steps] + lead : NAN;
    }
    *instants = sums;
    *count *= steps;
    return SW_OK;
}

static sw_status read_axis(sw_file *file, sw_time_arrays arrays, sw_time_axis *axis, sw_error *error) {
    const sw_file_array *time = arrays.stamps;
    double *instants;
    if (is_date_text(time)) {
        SW_TRY(read_date_texts(file, time, &instants, error));
        summarise(&file->arena, instants, time->shape[0], axis);
        return SW_OK;
    }
    sw_time_units units;
    SW_TRY(sw_time_units_parse(time->units, sw_attribute_text(file, time, "calendar"), &units, error));
    axis->calendar = units.calendar;
    SW_TRY(read_instants(file, time, &units, &instants, error));
    size_t count = time->count;
    SW_TRY(arrays.lead ? add_leads(file, arrays, &instants, &count, error)
                       : apply_bounds(file, time, units, instants, axis, error));
    summarise(&file->arena, instants, count, axis);
    return SW_OK;
}

sw_status sw_time_axis_read(sw_file *file, sw_time_arrays time, sw_time_axis *axis, sw_error *error) {
    *axis = (sw_time_axis){.calendar = SW_GREGORIAN};
    return read_axis(file, time, axis, error) == SW_OK ? SW_OK
                                                       : sw_error_prefix(error, "%s", time.stamps->name);
}
