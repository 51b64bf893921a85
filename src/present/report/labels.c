#include "present/report/labels.h"

#include "base/caution.h"

#include <ctype.h>
#include <math.h>
#include <string.h>

typedef struct {
    const char *name, *plain, *remark; /* either of the last two may be NULL */
} label;

/* By a column's key. */
static const label headings[] = {
    {"read_count", "In the files", NULL},
    {"calm_count", NULL, "A calm is a wind under 0.5 m/s."},
    {"limited_count", "Beyond the method's range",
     "Where the air is more stable or unstable, or the sea rougher, than the method covers, it uses the "
     "limit "
     "of its range. Both kinds of record are among those used."},
    {"power_density", "Power density", NULL},
    {"weibull_k", "Weibull k", NULL},
    {"capacity_factor", "Capacity factor", NULL},
    {"pair_count", "Records scored", NULL},
    {"rmse", NULL, "RMSE is the root mean square error of single records."},
    {"ratio_mean", "Predicted / observed", NULL},
    {"friction_velocity_mean", "Friction velocity", NULL},
    {"stability_temperature_mean", "Stability from heat",
     "Stability is 10 m over the Obukhov length, 10/L: negative where the sea heats the air and mixes it, "
     "and "
     "positive where it cools the air. Its parts from heat and from moisture add up."},
    {"stability_humidity_mean", "Stability from moisture", NULL},
    {"geostrophic_wind_mean", "Geostrophic wind", NULL},
    {"turning_angle_mean", "Turning with height", NULL},
    {"buoyancy_number_mean", "Buoyancy number", NULL},
    {"stratification_number_mean", "Stratification number", NULL},
    {"inversion_height_mean", "Inversion height", NULL},
    {"charnock_fit", "Charnock parameter", NULL},
    {"campaign_wind_speed_mean", "Mean wind, campaign", NULL},
    {"long_term_wind_speed_mean", "Mean wind, long term", NULL},
    {"measured_share", "Measured at this height", NULL},
    {"air_density", "Air density", NULL},
    {"shear_exponent", "Shear exponent", NULL},
    {"holdout_height", "Tested at", NULL},
    {"concurrent_count", "Shared records", NULL},
    {"correlation", "Correlation", NULL},
    {"interannual_variability", "Year-to-year variability", NULL},
    {"reference_distance_km", "Distance to reference", NULL},
    {"capacity_factor_p50", NULL,
     "P50 is the central estimate, and P90 the value that is exceeded with a probability of 90 %."},
    {"gumbel_location", "Gumbel location", NULL},
    {"gumbel_scale", "Gumbel scale", NULL},
    {"extreme_years_left_out", "Years left out", NULL},
};

static const label reasons[] = {
    {"outside_period", "Outside the chosen period", NULL},
    {"missing_sea_temperature", "No sea temperature, or land", NULL},
    {"missing_wind", "No wind speed", NULL},
    {"missing_air_temperature", "No air temperature", NULL},
    {"missing_humidity", "No humidity", NULL},
    {"missing_direction", "No wind direction", NULL},
    {"missing_flux", "No flux measurement", NULL},
    {"missing_waves", "No wave measurement", NULL},
    {"missing_other_input", "Another measurement is missing", NULL},
    {"out_of_range", "A value is physically impossible", NULL},
    {"excluded", "Left out by cleaning", NULL},
    {"quality_flag", "Flagged as bad in the files", NULL},
    {"unmatched_time", "No matching time in another file", NULL},
    {"unreadable_file", "A file could not be read", NULL},
    {"select_wind_speed", "Outside the chosen wind speeds", NULL},
    {"select_directions", "Outside the chosen directions", NULL},
    {"select_exclude_directions", "From an excluded direction", NULL},
    {"select_friction_velocity", "Outside the chosen friction velocities", NULL},
    {"select_stability", "Outside the chosen stabilities", NULL},
    {"select_steady", "The weather was changing", NULL},
};

static const label corrections[] = {{"none", "The reference as it is", NULL}};

static const label cautions[] = {
    {SW_CAUTION_MANY_LIMITED, "Beyond the method's range", NULL},
    {SW_CAUTION_IN_SAMPLE, "Scored on its own data", NULL},
    {SW_CAUTION_SAMPLE_REDUCED, "Records lost", NULL},
    {SW_CAUTION_SYNTHETIC, "Not real data", NULL},
    {SW_CAUTION_SHARD, "Incomplete", NULL},
};

static const label *find(const label *labels, size_t count, const char *name) {
    for (size_t i = 0; i < count; i++)
        if (strcmp(labels[i].name, name) == 0)
            return &labels[i];
    return NULL;
}

/* A name that has no row is plain enough as words. */
static const char *in_words(sw_arena *arena, const label *labels, size_t count, const char *name) {
    const label *found = find(labels, count, name);
    if (found)
        return found->plain;
    char *words = sw_arena_text(arena, name);
    for (char *gap = strchr(words, '_'); gap; gap = strchr(gap, '_'))
        *gap = ' ';
    *words = (char)toupper((unsigned char)*words);
    return words;
}

const char *sw_caution_title(sw_arena *arena, const char *word) {
    return in_words(arena, cautions, SW_LENGTH(cautions), word);
}

/* Backquotes mark what is typed, which a page shows no differently in a table. */
static const char *unquoted(sw_arena *arena, const char *text) {
    if (!text || !strchr(text, '`'))
        return text;
    char *plain = sw_arena_text(arena, text);
    for (char *mark = strchr(plain, '`'); mark; mark = strchr(mark, '`'))
        *mark = '\'';
    return plain;
}

void sw_make_plain(sw_table *table) {
    table->note = unquoted(table->arena, table->note);
    for (size_t index = 0; index < table->column_count; index++) {
        sw_column *column = &table->columns[index];
        const label *found = column->heading ? find(headings, SW_LENGTH(headings), column->key) : NULL;
        bool filled = false;
        for (size_t row = 0; row < table->row_count; row++) {
            sw_cell *cell = &table->cells[index][row];
            filled |= !isnan(cell->number);
            if (cell->text && strcmp(column->key, "reason") == 0)
                cell->text = in_words(table->arena, reasons, SW_LENGTH(reasons), cell->text);
            if (cell->text && strcmp(column->key, "method") == 0)
                cell->text = in_words(table->arena, corrections, SW_LENGTH(corrections), cell->text);
            if (strcmp(column->key, "origin") == 0)
                cell->text = unquoted(table->arena, cell->text);
        }
        if (found && found->plain)
            column->heading = found->plain;
        if (found && found->remark && filled)
            sw_table_remark(table, found->remark);
    }
}
