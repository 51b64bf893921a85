#include "input/scan/time_axis.h"

#include "input/scan/time_units.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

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

const sw_file_array *sw_time_find(sw_file *file, const sw_file_array *item, size_t *position) {
    const sw_file_array *best = NULL, *scalar = NULL;
    int best_score = 0;
    bool has_series = false;
    *position = SW_MAX_DIMENSIONS;
    for (size_t i = 0; i < file->array_count; i++) {
        const sw_file_array *time = &file->arrays[i];
        const int score = time_score(time);
        if (score == 0)
            continue;
        has_series |= time->count > 1 && time->rank > 0 && score > 1;
        if (time->rank == 0 && score > 1 && (!scalar || score > time_score(scalar)))
            scalar = time;
        if (score > best_score && shared_position(time, item) < SW_MAX_DIMENSIONS) {
            best = time;
            best_score = score;
            *position = shared_position(time, item);
        }
    }
    return best || has_series ? best : scalar;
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

/* The longest round interval that all the instants are multiples of, to within their rounding; or 0. */
static double round_interval(const double *instants, size_t count, double spacing) {
    static const double intervals[] = {3600, 1800, 900, 600, 300, 60, 30, 10, 5, 1};
    for (size_t k = 0; k < SW_LENGTH(intervals) && intervals[k] >= 2 * spacing; k++) {
        const double tolerance = fmin(2 * spacing, intervals[k] / 4);
        size_t i = 0;
        while (i < count && !(fabs(remainder(instants[i], intervals[k])) > tolerance))
            i++;
        if (i == count)
            return intervals[k];
    }
    return 0;
}

/* Reads whole seconds since 1970, as doubles with NaN for a missing time. */
static sw_status read_instants(sw_file *file, const sw_file_array *item, const sw_time_units *units,
                               double **instants, sw_error *error) {
    double *values;
    SW_TRY(sw_file_read(file, item, NULL, NULL, &values, error));
    const double spacing =
        item->type == SW_TYPE_FLOAT ? float_spacing(values, item->count) * units->seconds : 0;
    const double earliest = (double)sw_instant_of(units->calendar, (sw_date){1, 1, 1, 0, 0, 0});
    const double latest = (double)sw_instant_of(units->calendar, (sw_date){9999, 12, 30, 0, 0, 0});
    bool whole = true;
    for (size_t i = 0; i < item->count; i++) {
        const double stored = values[i];
        if (item->type == SW_TYPE_SIGNED && stored == -0x1p63) /* NumPy's "not a time" */
            values[i] = NAN;
        values[i] = (double)units->epoch + (units->fraction + values[i] * units->seconds);
        if (values[i] < earliest || values[i] > latest)
            return SW_FAIL(error, SW_FAILED, "the value %g lies outside the years 1 to 9999", stored);
        whole &= !(fabs(stored - rint(stored)) > 0) && fabs(stored) < 0x1p24;
    }
    const double interval = spacing > 0.25 && !whole ? round_interval(values, item->count, spacing) : 1;
    if (interval == 0 && spacing > 60)
        return SW_FAIL(error, SW_FAILED,
                       "single precision holds these times only to %.0f s, which does not settle their step. "
                       "Store them as double, or from a nearer date",
                       spacing);
    for (size_t i = 0; i < item->count; i++)
        values[i] = interval > 1 ? rint(values[i] / interval) * interval : rint(values[i]);
    *instants = values;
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

static int by_instant(const void *a, const void *b) {
    const double first = *(const double *)a, second = *(const double *)b;
    return (first > second) - (first < second);
}

/* Reorders the instants. */
static void summarise(sw_arena *arena, double *instants, size_t count, sw_time_axis *axis) {
    size_t dated = 0;
    bool rising = true;
    for (size_t i = 0; i < count; i++)
        if (!isnan(instants[i])) {
            add_instant(arena, axis, i, (int64_t)instants[i]);
            rising &= dated == 0 || instants[i] >= instants[dated - 1];
            instants[dated++] = instants[i];
        }
    axis->undated = count - dated;
    if (!rising)
        qsort(instants, dated, sizeof *instants, by_instant);
    sw_step_count *steps = sw_arena_grow(arena, NULL, 0, sizeof *steps);
    size_t step_count = 1;
    for (size_t i = 1; i < dated; i++) {
        const int64_t step = (int64_t)(instants[i] - instants[i - 1]);
        if (step != steps[step_count - 1].step) {
            steps = sw_arena_grow(arena, steps, step_count, sizeof *steps);
            steps[step_count++] = (sw_step_count){step, 0};
        }
        steps[step_count - 1].count++;
    }
    axis->step = sw_usual_step(steps, step_count);
}

static sw_status read_axis(sw_file *file, const sw_file_array *time, sw_time_axis *axis, sw_error *error) {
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
    SW_TRY(apply_bounds(file, time, units, instants, axis, error));
    summarise(&file->arena, instants, time->count, axis);
    return SW_OK;
}

sw_status sw_time_axis_read(sw_file *file, const sw_file_array *time, sw_time_axis *axis, sw_error *error) {
    *axis = (sw_time_axis){.calendar = SW_GREGORIAN};
    return read_axis(file, time, axis, error) == SW_OK ? SW_OK : sw_error_prefix(error, "%s", time->name);
}
