#include "study/diagnose/file.h"

#include "study/diagnose/humidity_fit.h"

#include <string.h>

#define FARTHEST_INSTANT 1e12

static const sw_study_variable site_variables[SW_SITE_VALUE_COUNT] = {
    {"used", "1 for a record that passes the selection and is not calm", "1", NC_INT},
    {"reference_wind_speed", "wind speed at the reference height", "m s-1", NC_FLOAT},
    {"wind_direction", "direction the wind comes from", "degree", NC_FLOAT},
    {"upper_wind_speed", "wind speed measured at the upper height", "m s-1", NC_FLOAT},
    {"turbulence_intensity", "turbulence intensity measured at the reference height", "1", NC_FLOAT},
    {"air_temperature", "air temperature", "K", NC_FLOAT},
    {"sea_temperature", "sea temperature", "K", NC_FLOAT},
    {"land_temperature", "air temperature over the land upwind", "K", NC_FLOAT},
    {"land_wind_speed", "wind speed at the land station", "m s-1", NC_FLOAT},
    {"land_wind_direction", "direction the wind comes from at the land station", "degree", NC_FLOAT},
    {"upwind_distance", "distance to the coast upwind", "m", NC_FLOAT},
    {"land_sea_difference", "land minus sea temperature", "K", NC_FLOAT},
    {"buoyancy_number", "buoyancy number Bu", "1", NC_FLOAT},
    {"stratification_number", "stratification number S", "1", NC_FLOAT},
    {"inversion_height", "inversion height", "m", NC_FLOAT}};

static const sw_study_variable solved_variables[SW_SOLVED_VALUE_COUNT] = {
    {"stability", "stability parameter 10/L", "1", NC_FLOAT},
    {"stability_humidity", "humidity's part of 10/L", "1", NC_FLOAT},
    {"friction_velocity", "friction velocity", "m s-1", NC_FLOAT},
    {"wind_speed", "wind speed predicted at the upper height", "m s-1", NC_FLOAT},
    {"flag", "how the record was solved: 1 calm, 2 limited, 16 over ice", "1", NC_INT}};

static const sw_study_variable independence = {
    "score_is_independent", "0 where the upper wind is also an input of the recipe", "1", NC_INT};

static const char *const label_names[SW_RECIPE_LABEL_COUNT][2] = {
    {"recipe_name", "recipe"},
    {"recipe_stability", "how the Obukhov length is found"},
    {"recipe_humidity", "how moisture enters the buoyancy flux"}};

static void write_fits(sw_nc *nc, const sw_diagnosis *diagnosis, int dimension) {
    static const sw_study_variable variables[] = {
        {"humidity_fit_count", "stable records in the fit of L_T/L to ln(10/L_T)", "1", NC_INT},
        {"humidity_fit_slope", "slope of that fit", "1", NC_DOUBLE},
        {"humidity_fit_intercept", "intercept of that fit", "1", NC_DOUBLE}};
    double values[SW_LENGTH(variables)][SW_MAX_DIAGNOSED_RECIPES];
    for (size_t recipe = 0; recipe < diagnosis->recipes; recipe++) {
        const sw_humidity_fit fit = sw_fit_humidity(diagnosis, recipe);
        values[0][recipe] = fit.count;
        values[1][recipe] = fit.slope;
        values[2][recipe] = fit.intercept;
    }
    for (size_t i = 0; i < SW_LENGTH(variables); i++)
        sw_study_put(nc, &variables[i], &(sw_study_shape){1, {dimension}, "recipe_name"}, values[i],
                     diagnosis->recipes);
}

void sw_diagnosis_write(sw_nc *nc, const sw_diagnosis *diagnosis) {
    const char *calendar = sw_calendar_name(diagnosis->calendar);
    sw_nc_text(nc, NC_GLOBAL, "site_name", diagnosis->site);
    sw_nc_text(nc, NC_GLOBAL, "calendar", calendar);
    sw_nc_text(nc, NC_GLOBAL, "classify_by", diagnosis->labels[SW_RECIPE_NAME][diagnosis->classify_by]);
    sw_nc_number(nc, NC_GLOBAL, "latitude", diagnosis->latitude);
    sw_nc_number(nc, NC_GLOBAL, "reference_height", diagnosis->reference_height);
    sw_nc_number(nc, NC_GLOBAL, "upper_height", diagnosis->height);
    const int recipe = sw_nc_dimension(nc, "recipe", diagnosis->recipes),
              time = sw_nc_dimension(nc, "time", diagnosis->count);
    for (size_t i = 0; i < SW_RECIPE_LABEL_COUNT; i++)
        sw_nc_labels(nc, label_names[i][0], recipe, diagnosis->labels[i], label_names[i][1]);
    const int axis =
        sw_nc_doubles(nc, "time", time, diagnosis->times, "time", "seconds since 1970-01-01 00:00:00");
    sw_nc_text(nc, axis, "standard_name", "time");
    sw_nc_text(nc, axis, "calendar", calendar);
    for (size_t i = 0; i < SW_SITE_VALUE_COUNT; i++)
        sw_study_put(nc, &site_variables[i], &(sw_study_shape){1, {time}, NULL}, diagnosis->measured[i],
                     diagnosis->count);
    for (size_t i = 0; i < SW_SOLVED_VALUE_COUNT; i++)
        sw_study_put(nc, &solved_variables[i], &(sw_study_shape){2, {recipe, time}, "recipe_name"},
                     diagnosis->solved[i], diagnosis->recipes * diagnosis->count);
    sw_study_put(nc, &independence, &(sw_study_shape){1, {recipe}, "recipe_name"}, diagnosis->independent,
                 diagnosis->recipes);
    write_fits(nc, diagnosis, recipe);
}

sw_status sw_diagnosis_read(sw_dataset *file, sw_diagnosis *diagnosis, sw_error *error) {
    *diagnosis = (sw_diagnosis){.site = sw_study_text(file, "site_name"),
                                .latitude = sw_dataset_number(file, "latitude"),
                                .reference_height = sw_dataset_number(file, "reference_height"),
                                .height = sw_dataset_number(file, "upper_height"),
                                .synthetic = sw_dataset_number(file, "synthetic") == 1,
                                .recipes = sw_study_length(file, "recipe", 1, SW_MAX_DIAGNOSED_RECIPES)};
    const size_t count = diagnosis->count =
        sw_study_length(file, "time", 1, SW_MAX_DIAGNOSED / diagnosis->recipes);
    for (sw_calendar calendar = 0; calendar < SW_CALENDAR_COUNT; calendar++)
        if (strcmp(sw_calendar_name(calendar), sw_study_text(file, "calendar")) == 0)
            diagnosis->calendar = calendar;
    for (size_t i = 0; i < SW_RECIPE_LABEL_COUNT; i++)
        diagnosis->labels[i] = sw_study_labels(file, label_names[i][0], diagnosis->recipes);
    for (size_t recipe = 0; recipe < diagnosis->recipes; recipe++)
        if (strcmp(diagnosis->labels[SW_RECIPE_NAME][recipe], sw_study_text(file, "classify_by")) == 0)
            diagnosis->classify_by = recipe;
    diagnosis->independent = sw_study_values(file, independence.name, "recipe", diagnosis->recipes);
    const double *times = diagnosis->times = sw_study_values(file, "time", "time", count);
    for (size_t i = 0; i < count; i++)
        if (!(fabs(times[i]) < FARTHEST_INSTANT) || (i > 0 && times[i] <= times[i - 1]))
            sw_dataset_damaged(file, "time", "its values do not rise");
    for (size_t i = 0; i < SW_SITE_VALUE_COUNT; i++)
        diagnosis->measured[i] = sw_study_values(file, site_variables[i].name, "time", count);
    for (size_t i = 0; i < SW_SOLVED_VALUE_COUNT; i++)
        diagnosis->solved[i] =
            sw_study_values(file, solved_variables[i].name, "recipe time", diagnosis->recipes * count);
    return sw_dataset_check(file, error);
}
