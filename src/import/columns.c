/* Each column's quantity, height and unit: the guess, the user's corrections, and a check against its values.
 */
#include "base/words.h"
#include "import/import.h"

#include <fnmatch.h>
#include <math.h>
#include <string.h>

static bool fits_pattern(const sw_import_column *column, const sw_correction *correction) {
    const char *pattern = correction->pattern;
    const sw_quantity quantity = column->guess.quantity;
    if (!pattern)
        return sw_needs_height(quantity) && isnan(column->guess.height);
    return fnmatch(pattern, column->heading, FNM_CASEFOLD) == 0 ||
           fnmatch(pattern, column->guess.name, FNM_CASEFOLD) == 0 ||
           (quantity != SW_QUANTITY_COUNT && strcmp(pattern, sw_quantities[quantity].name) == 0 &&
            (correction->kind != SW_CORRECT_HEIGHT || isnan(column->guess.height)));
}

static void correct(sw_import_column *column, const sw_correction *correction) {
    switch (correction->kind) {
    case SW_CORRECT_QUANTITY:
        column->guess.is_downward &= column->guess.quantity == correction->quantity;
        column->guess.quantity = correction->quantity;
        column->stated = true;
        break;
    case SW_CORRECT_HEIGHT:
        column->guess.height = correction->height;
        column->guess.lower_height = correction->lower_height;
        break;
    case SW_CORRECT_UNITS: column->guess.units = correction->text; break;
    case SW_CORRECT_KEEP: column->kept = correction->text; break;
    }
}

static sw_status apply_correction(sw_import *import, const sw_correction *correction, sw_error *error) {
    const char *nearest[2] = {NULL, NULL};
    size_t matches = 0;
    for (int exact = correction->pattern != NULL; exact >= 0 && matches == 0; exact--) {
        for (size_t i = 0; i < import->section_count; i++) {
            for (size_t j = 0; j < import->sections[i].column_count; j++) {
                sw_import_column *column = &import->sections[i].columns[j];
                if (exact ? sw_column_is_named(&import->sections[i], column, correction->pattern)
                          : fits_pattern(column, correction)) {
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

static sw_status settle_column(sw_import *import, const sw_section *section, sw_import_column *column,
                               sw_error *error) {
    sw_guess *guess = &column->guess;
    if (guess->quantity != SW_QUANTITY_COUNT && sw_column_settle_units(column, import->log, error) != SW_OK) {
        const sw_error cause = *error;
        const char *name = sw_quantities[guess->quantity].name;
        const char *option = sw_column_option(&import->arena, section, column, "UNIT");
        if (column->stated)
            return SW_FAIL(error, SW_FAILED, "%s: %s is not read as %s: %s. Give --units %s.", section->path,
                           column->heading, name, cause.message, option);
        if (!guess->is_weak)
            sw_warn(import->log, "%s: %s is not read as %s: %s. If it is one, give --units %s, or --missing.",
                    section->path, column->heading, name, cause.message, option);
        guess->quantity = SW_QUANTITY_COUNT;
        guess->units = column->units_assumed ? NULL : guess->units;
        column->units_assumed = false;
    }
    if (guess->quantity == SW_QUANTITY_COUNT)
        column->conversion = (sw_conversion){1, 0};
    if (!sw_needs_height(guess->quantity) && guess->quantity != SW_PRESSURE &&
        guess->quantity != SW_FRICTION_VELOCITY &&
        (guess->quantity < SW_UW_COVARIANCE || guess->quantity > SW_WQ_COVARIANCE) &&
        guess->quantity != SW_HEAT_FLUX)
        guess->height = NAN; /* a depth, or part of a name */
    sw_column_mask_codes(column);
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

sw_status sw_import_correct_columns(sw_import *import, sw_error *error) {
    for (size_t i = 0; i < import->section_count; i++)
        drop_lone_components(&import->sections[i]);
    for (size_t i = 0; i < import->options->correction_count; i++)
        SW_TRY(apply_correction(import, &import->options->corrections[i], error));
    return SW_OK;
}

sw_status sw_import_settle_columns(sw_import *import, sw_error *error) {
    for (size_t i = 0; i < import->section_count; i++)
        for (size_t j = 0; j < import->sections[i].column_count; j++)
            SW_TRY(settle_column(import, &import->sections[i], &import->sections[i].columns[j], error));
    return SW_OK;
}
