/* A column's unit and its codes for no data, checked against its values. */
#include "base/order.h"
#include "import/import.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { MOST_CODES = 3 };

static size_t rows_of(const sw_import_column *column) {
    return column->values.length / sizeof(float);
}

static bool in_range(const sw_import_column *column, float value) {
    const sw_quantity_facts *facts = &sw_quantities[column->guess.quantity];
    const double converted = value * column->conversion.scale + column->conversion.offset;
    const bool is_direction = strcmp(facts->units, "degree") == 0; /* some run from -180 */
    return converted >= (is_direction ? -180 : facts->low) && converted <= facts->high;
}

/* What loggers write for no data: runs of nines, their neighbours, and the ends of the number types. */
static bool is_code(float value) {
    static const float codes[] = {99,   99.9f, 99.99f, 999,   999.9f, 999.99f,  999.999f, 6999,   7999,
                                  8888, 32767, 32768,  65535, 99999,  99999.9f, 999999,   9999999};
    const float size = fabsf(value);
    for (size_t i = 0; i < SW_LENGTH(codes) && size >= codes[i]; i++)
        if (size == codes[i])
            return true;
    return (size >= 9990 && size < 10000 && (size == floorf(size) || size > 9999)) || size >= 1e19f;
}

/* -999 and its like are missing anywhere; 99 or 999 only where it cannot be a measurement. */
static bool means_missing(const sw_import_column *column, float value) {
    const sw_quantity quantity = column->guess.quantity;
    if (column->calm_is_zero && quantity == SW_WIND_DIRECTION && (value == 0 || value == 990))
        return true;
    if (!is_code(value) || quantity == SW_QUANTITY_COUNT)
        return value <= -999 && is_code(value);
    const bool is_wind =
        quantity == SW_WIND_SPEED || quantity == SW_EASTWARD_WIND || quantity == SW_NORTHWARD_WIND;
    return value <= -999 || !in_range(column, value) || (is_wind && column->conversion.scale >= 1) ||
           (quantity == SW_WIND_DIRECTION && value < 0 && value != -99);
}

void sw_column_mask_codes(sw_import_column *column) {
    float *values = (float *)column->values.data;
    for (size_t row = 0; row < rows_of(column); row++)
        if (!isnan(values[row]) && means_missing(column, values[row])) {
            values[row] = NAN;
            column->count--;
        }
}

static bool is_listed(float value, const float *list, size_t count) {
    for (size_t i = 0; i < count; i++)
        if (list[i] == value)
            return true;
    return false;
}

typedef struct {
    float median; /* NaN if there are no values */
    bool repeats; /* a quarter of the values or more are exactly that */
} middle;

/* Of a sample of the values, leaving out the usual codes and these. */
static middle middle_of(const sw_import_column *column, const float *codes, size_t code_count) {
    enum { SAMPLE = 1001 };
    const float *values = (const float *)column->values.data;
    const size_t stride = column->count / SAMPLE + 1;
    float sample[SAMPLE];
    size_t count = 0, same = 0;
    for (size_t row = 0, seen = 0; row < rows_of(column) && count < SAMPLE; row++)
        if (!isnan(values[row]) && !is_code(values[row]) && !is_listed(values[row], codes, code_count) &&
            seen++ % stride == 0)
            sample[count++] = values[row];
    qsort(sample, count, sizeof *sample, sw_rising_floats);
    for (size_t i = 0; i < count; i++)
        same += sample[i] == sample[count / 2];
    return (middle){count ? sample[count / 2] : NAN, 4 * same >= count};
}

/* A usual unit in which the value is possible, or NULL. */
static const char *fitting_unit(sw_quantity quantity, float value) {
    const char *base = sw_quantities[quantity].units;
    if (isnan(value))
        return NULL;
    const char *plain = sw_units_suggest(quantity, value);
    const char *tenths = sw_units_suggest(quantity, value / 10);
    if (plain || !tenths)
        return plain;
    return strcmp(base, "Pa") == 0 && strcmp(tenths, "hPa") == 0 ? "0.1 hPa"
           : strcmp(base, "1") == 0                              ? "0.1 %"
                                                                 : NULL;
}

static sw_status try_units(sw_import_column *column, float median, sw_error *error) {
    sw_guess *guess = &column->guess;
    const char *base = sw_quantities[guess->quantity].units,
               *suggested = fitting_unit(guess->quantity, median);
    if (column->units_assumed) {
        /* Speeds in other units overlap too much for their values to tell, and tenths are never assumed. */
        const bool is_speed = strcmp(base, "m s-1") == 0;
        const bool by_value = !is_speed && strcmp(base, "m") != 0 && suggested && suggested[0] != '0';
        guess->units = by_value ? suggested : is_speed ? "m/s" : base;
        if (isnan(median) && guess->quantity == SW_RELATIVE_HUMIDITY)
            guess->units = "%";
    }
    double factor = 1;
    char unit[SW_MAX_HEADING + 1];
    sw_unit_without_factor(guess->units, unit, &factor);
    SW_TRY(sw_units_convert(guess->quantity, unit, &column->conversion, error));
    column->conversion.scale *= guess->is_downward ? -factor : factor;
    const bool is_fraction =
        guess->quantity == SW_RELATIVE_HUMIDITY && median > 0 && median * column->conversion.scale < 0.0105;
    if (!isnan(median) && (!in_range(column, median) || is_fraction))
        return SW_FAIL(error, SW_FAILED, "its usual value, %g, is not possible in %s%s%s", (double)median,
                       guess->units, suggested ? ", though it is in " : "", suggested ? suggested : "");
    return SW_OK;
}

static void mask_listed(sw_import_column *column, const float *codes, size_t count) {
    float *values = (float *)column->values.data;
    for (size_t row = 0; row < rows_of(column); row++)
        if (is_listed(values[row], codes, count)) {
            values[row] = NAN;
            column->count--;
        }
}

sw_status sw_column_settle_units(sw_import_column *column, sw_log *log, sw_error *error) {
    column->units_assumed = !column->guess.units;
    middle usual = middle_of(column, NULL, 0);
    if (try_units(column, usual.median, error) == SW_OK)
        return SW_OK;
    /* One impossible value over and over, among possible ones, is a code. */
    float codes[MOST_CODES];
    sw_error again;
    for (size_t count = 0; count < MOST_CODES && usual.repeats;) {
        codes[count++] = usual.median;
        usual = middle_of(column, codes, count);
        if (!isnan(usual.median) && try_units(column, usual.median, &again) == SW_OK &&
            !in_range(column, codes[0]) && fabsf(usual.median - codes[0]) > 0.3f * fabsf(codes[0])) {
            mask_listed(column, codes, count);
            sw_note(log, "in %s, %g is taken as a code for no data", column->guess.name, (double)codes[0]);
            return SW_OK;
        }
    }
    return error->status;
}

/* The mean in SI units, of the values that a run would accept. */
static double mean_of(const sw_sensor *sensor) {
    double sum = 0;
    size_t count = 0;
    for (size_t i = 0; i < sensor->piece_count; i++) {
        const sw_import_column *column = sensor->pieces[i].column;
        const float *values = (const float *)column->values.data;
        for (size_t row = 0; row < rows_of(column); row++)
            if (in_range(column, values[row])) {
                sum += values[row] * column->conversion.scale + column->conversion.offset;
                count++;
            }
    }
    return count ? sum / (double)count : NAN;
}

void sw_sensor_check_mean(sw_import *import, const sw_sensor *sensor) {
    /* Means that no coast or sea has for long, in the unit shown; and the tighter bound for a month or more.
     */
    static const struct {
        sw_quantity quantity;
        const char *unit, *tenths;
        double zero, scale, low, high, high_for_long;
    } bounds[] = {{SW_WIND_SPEED, "m/s", "0.1 m/s", 0, 1, 0.7, 22, 16},
                  {SW_WIND_SPEED_STD, "m/s", "0.1 m/s", 0, 1, 0, 4, 3},
                  {SW_AIR_TEMPERATURE, "degC", "0.1 degC", 273.15, 1, -45, 42, 36},
                  {SW_DEW_POINT, "degC", "0.1 degC", 273.15, 1, -50, 32, 30},
                  {SW_SEA_TEMPERATURE, "degC", "0.1 degC", 273.15, 1, -2.5, 35, 34},
                  {SW_RELATIVE_HUMIDITY, "%", "%", 0, 0.01, 5, 105, 105},
                  {SW_WAVE_HEIGHT, "m", "0.1 m", 0, 1, 0, 12, 7}};
    const sw_import_column *column = sensor->column;
    for (size_t i = 0; i < SW_LENGTH(bounds); i++) {
        if (bounds[i].quantity != column->guess.quantity)
            continue;
        const double mean = (mean_of(sensor) - bounds[i].zero) / bounds[i].scale;
        const bool is_long = sensor->last - sensor->first >= (int64_t)28 * SW_DAY;
        const bool too_high = mean > (is_long ? bounds[i].high_for_long : bounds[i].high);
        const bool is_fahrenheit = column->units_assumed && strcmp(column->guess.units, "degF") == 0;
        const char *option = sw_column_option(&import->arena, sensor->pieces->section, column, "UNIT");
        if (too_high || (mean < bounds[i].low && sensor->count >= 12))
            sw_warn(import->log,
                    "the mean of %s is %.3g %s, which is implausible for %s. Give its unit with --units "
                    "%s%s%s%s, "
                    "or its code for no data with --missing",
                    column->guess.name, mean, bounds[i].unit, sw_quantities[bounds[i].quantity].name, option,
                    too_high ? " (tenths are '" : "", too_high ? bounds[i].tenths : "", too_high ? "')" : "");
        else if (is_fahrenheit)
            sw_warn(import->log, "%s has no unit and is taken as degF. If it is in tenths, add --units %s",
                    column->guess.name,
                    sw_column_option(&import->arena, sensor->pieces->section, column, bounds[i].tenths));
    }
}
