/* Each column's quantity, height and unit: the guess, the user's corrections, and a check against its values.
 */
#include "base/words.h"
#include "import/import.h"

#include <fnmatch.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

static bool needs_height(const sw_import_column *column) {
    const sw_quantity quantity = column->guess.quantity;
    return quantity != SW_QUANTITY_COUNT &&
           (sw_quantities[quantity].has_height || quantity == SW_WIND_DIRECTION);
}

static bool is_named(const sw_import_column *column, const char *name) {
    return strcasecmp(column->heading, name) == 0 || strcasecmp(column->guess.name, name) == 0;
}

static bool fits_pattern(const sw_import_column *column, const sw_correction *correction) {
    const char *pattern = correction->pattern;
    const sw_quantity quantity = column->guess.quantity;
    if (!pattern)
        return needs_height(column) && isnan(column->guess.height);
    return fnmatch(pattern, column->heading, FNM_CASEFOLD) == 0 ||
           fnmatch(pattern, column->guess.name, FNM_CASEFOLD) == 0 ||
           (quantity != SW_QUANTITY_COUNT && strcmp(pattern, sw_quantities[quantity].name) == 0 &&
            (correction->kind != SW_CORRECT_HEIGHT || isnan(column->guess.height)));
}

static void correct(sw_import_column *column, const sw_correction *correction) {
    switch (correction->kind) {
    case SW_CORRECT_QUANTITY:
        column->guess.quantity = correction->quantity;
        column->stated = true;
        break;
    case SW_CORRECT_HEIGHT:
        column->guess.height = correction->height;
        column->guess.lower_height = correction->lower_height;
        break;
    case SW_CORRECT_UNITS: column->guess.units = correction->units; break;
    }
}

static sw_status apply_correction(sw_import *import, const sw_correction *correction, sw_error *error) {
    const char *nearest[2] = {NULL, NULL};
    size_t matches = 0;
    for (int exact = correction->pattern != NULL; exact >= 0 && matches == 0; exact--) {
        for (size_t i = 0; i < import->section_count; i++) {
            for (size_t j = 0; j < import->sections[i].column_count; j++) {
                sw_import_column *column = &import->sections[i].columns[j];
                if (exact ? is_named(column, correction->pattern) : fits_pattern(column, correction)) {
                    correct(column, correction);
                    matches++;
                } else if (exact && matches == 0) {
                    nearest[1] = column->guess.name;
                    nearest[0] = sw_nearest_word(correction->pattern, nearest, 2, sizeof *nearest);
                }
            }
        }
    }
    if (matches == 0 && correction->pattern && sw_quantity_named(correction->pattern) != SW_QUANTITY_COUNT)
        return SW_FAIL(error, SW_USAGE, "no column is %s%s. Name the column itself; --dry-run lists them.",
                       correction->pattern,
                       correction->kind == SW_CORRECT_HEIGHT ? " at an unknown height" : "");
    if (matches == 0 && correction->pattern)
        return SW_FAIL(error, SW_USAGE, "no column of numbers is named '%.200s'. The nearest is '%s'.",
                       correction->pattern, nearest[0] ? nearest[0] : "");
    return SW_OK;
}

static bool in_range(const sw_import_column *column, float value) {
    const sw_quantity_facts *facts = &sw_quantities[column->guess.quantity];
    const double converted = value * column->conversion.scale + column->conversion.offset;
    return converted >= facts->low && converted <= facts->high;
}

static bool is_all_nines(float value) {
    static const float nines[] = {99,   99.9f,   99.99f,   999,   999.9f,   999.99f, 999.999f,
                                  9999, 9999.9f, 9999.99f, 99999, 99999.9f, 999999,  9999999};
    for (size_t i = 0; i < SW_LENGTH(nines) && fabsf(value) >= nines[i]; i++)
        if (fabsf(value) == nines[i])
            return true;
    return false;
}

/* -999 and its like are missing anywhere; 99 or 999 only where it cannot be a measurement. */
static void mask_nines(sw_import_column *column) {
    const sw_quantity quantity = column->guess.quantity;
    const bool is_wind =
        quantity == SW_WIND_SPEED || quantity == SW_EASTWARD_WIND || quantity == SW_NORTHWARD_WIND;
    float *values = (float *)column->values.data;
    for (size_t row = 0; row < column->values.length / sizeof *values; row++) {
        const float value = values[row];
        if (is_all_nines(value) &&
            (value <= -999 || (quantity != SW_QUANTITY_COUNT &&
                               (!in_range(column, value) || (is_wind && column->conversion.scale >= 1))))) {
            values[row] = NAN;
            column->count--;
        }
    }
}

static int rising(const void *a, const void *b) {
    const float first = *(const float *)a, second = *(const float *)b;
    return (first > second) - (first < second);
}

float sw_column_median(const sw_import_column *column) {
    enum { SAMPLE = 1001 };
    const float *values = (const float *)column->values.data;
    const size_t stride = column->count / SAMPLE + 1;
    float sample[SAMPLE];
    size_t count = 0;
    for (size_t row = 0, seen = 0; row < column->values.length / sizeof *values && count < SAMPLE; row++)
        if (!isnan(values[row]) && !is_all_nines(values[row]) && seen++ % stride == 0)
            sample[count++] = values[row];
    qsort(sample, count, sizeof *sample, rising);
    return count ? sample[count / 2] : NAN;
}

/* Finds the conversion, and checks that it gives the column's usual value a physical one. */
static sw_status settle_units(sw_import_column *column, sw_error *error) {
    sw_guess *guess = &column->guess;
    const sw_quantity_facts *facts = &sw_quantities[guess->quantity];
    const float median = sw_column_median(column);
    const char *suggested = isnan(median) ? NULL : sw_units_suggest(guess->quantity, median);
    if (!guess->units) {
        /* Speeds in other units overlap too much for their values to tell. */
        const bool by_value = strcmp(facts->units, "m s-1") != 0 && strcmp(facts->units, "m") != 0;
        guess->units = by_value && suggested                ? suggested
                       : strcmp(facts->units, "m s-1") == 0 ? "m/s"
                                                            : facts->units;
        if (isnan(median) && guess->quantity == SW_RELATIVE_HUMIDITY)
            guess->units = "%";
        column->units_assumed = true;
    }
    SW_TRY(sw_units_convert(guess->quantity, guess->units, &column->conversion, error));
    const bool is_fraction =
        guess->quantity == SW_RELATIVE_HUMIDITY && median > 0 && median * column->conversion.scale < 0.0105;
    if (!isnan(median) && (!in_range(column, median) || is_fraction))
        return SW_FAIL(error, SW_FAILED, "its usual value, %g, is not possible in %s%s%s", (double)median,
                       guess->units, suggested ? ", though it is in " : "", suggested ? suggested : "");
    return SW_OK;
}

static sw_status settle_column(sw_import *import, const sw_section *section, sw_import_column *column,
                               sw_error *error) {
    sw_guess *guess = &column->guess;
    if (guess->quantity != SW_QUANTITY_COUNT && settle_units(column, error) != SW_OK) {
        const sw_error cause = *error;
        const char *name = sw_quantities[guess->quantity].name;
        if (column->stated)
            return SW_FAIL(error, SW_FAILED, "%s: %s is not read as %s: %s. Give --units '%s=UNIT'.",
                           section->path, column->heading, name, cause.message, guess->name);
        sw_warn(import->log,
                "%s: %s is not read as %s: %s. If it is one, give --units '%s=UNIT', or --missing.",
                section->path, column->heading, name, cause.message, guess->name);
        guess->quantity = SW_QUANTITY_COUNT;
        guess->units = column->units_assumed ? NULL : guess->units;
        column->units_assumed = false;
    }
    if (guess->quantity == SW_QUANTITY_COUNT)
        column->conversion = (sw_conversion){1, 0};
    if (!needs_height(column) && guess->quantity != SW_PRESSURE && guess->quantity != SW_FRICTION_VELOCITY &&
        (guess->quantity < SW_UW_COVARIANCE || guess->quantity > SW_WQ_COVARIANCE) &&
        guess->quantity != SW_HEAT_FLUX)
        guess->height = NAN; /* a depth, or part of a name */
    mask_nines(column);
    return SW_OK;
}

/* A lone u or v is as likely to be a speed as a component. */
static void drop_lone_components(sw_section *section) {
    sw_quantity_set present = 0;
    for (size_t i = 0; i < section->column_count; i++)
        present |= SW_BIT(section->columns[i].guess.quantity);
    const sw_quantity_set both = SW_BIT(SW_EASTWARD_WIND) | SW_BIT(SW_NORTHWARD_WIND);
    for (size_t i = 0; i < section->column_count && (present & both) != both; i++) {
        sw_guess *guess = &section->columns[i].guess;
        if ((SW_BIT(guess->quantity) & both) && !strcasestr(guess->name, "ward"))
            guess->quantity = SW_QUANTITY_COUNT;
    }
}

sw_status sw_import_settle_columns(sw_import *import, sw_error *error) {
    for (size_t i = 0; i < import->section_count; i++)
        drop_lone_components(&import->sections[i]);
    for (size_t i = 0; i < import->options->correction_count; i++)
        SW_TRY(apply_correction(import, &import->options->corrections[i], error));
    for (size_t i = 0; i < import->section_count; i++)
        for (size_t j = 0; j < import->sections[i].column_count; j++)
            SW_TRY(settle_column(import, &import->sections[i], &import->sections[i].columns[j], error));
    return SW_OK;
}
