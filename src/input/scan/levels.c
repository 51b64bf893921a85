/* The height of a variable: from a dimension, a scalar coordinate, an attribute or its names. */
#include "input/scan/describe.h"

#include "input/scan/units.h"

#include <ctype.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { MOST_LEVELS = 1024 };

static bool is_in_water(sw_quantity quantity) {
    return quantity == SW_SEA_TEMPERATURE || (SW_BIT(quantity) & SW_CURRENTS);
}

/* A quantity of the surface or of the whole layer, for which a height means nothing. */
static bool is_heightless(sw_quantity quantity) {
    return is_in_water(quantity) || (quantity >= SW_ROUGHNESS_LENGTH && quantity <= SW_PHASE_SPEED) ||
           quantity == SW_SEA_ICE_FRACTION || (SW_BIT(quantity) & SW_RADIATION);
}

static bool is_depth(sw_file *file, const sw_file_array *item) {
    return sw_among(item->name, "depth") || sw_among(item->standard_name, "depth") ||
           sw_among(sw_attribute_text(file, item, "positive"), "down");
}

/* Metres in one of its units, or 0 if it is not a height. A lone altitude is the ground's, not a sensor's. */
static double height_scale(sw_file *file, const sw_file_array *item) {
    sw_conversion conversion;
    if (!sw_is_numeric(item) || is_depth(file, item))
        return 0;
    const bool named = strcasestr(item->name, "height") != NULL && !strcasestr(item->name, "wave");
    if (!sw_units_alias(SW_WAVE_HEIGHT, item->units, &conversion))
        return sw_among(item->units, "m_agl magl m_asl") || strncmp(item->units, "m a", 3) == 0;
    if (sw_among(item->standard_name, "altitude surface_altitude height_above_mean_sea_level") ||
        sw_among(item->name, "alt altitude elevation"))
        return item->count > 1 ? conversion.scale : 0;
    const bool is_height = sw_among(item->standard_name, "height") || sw_among(item->name, "z level lev") ||
                           (named && !*item->standard_name) ||
                           sw_among(sw_attribute_text(file, item, "axis"), "Z") ||
                           sw_among(sw_attribute_text(file, item, "positive"), "up");
    return is_height ? conversion.scale : 0;
}

/* To the millimetre, so that 4.1 is one height in single and in double precision. */
static double tidy_height(double height) {
    return height > 0 && height < 1e5 ? rint(height * 1000) / 1000 : NAN;
}

/* "10", "10 m" or "33 ft", alone or (if `in_prose`) followed by other words. */
static double parse_height(const char *text, bool in_prose) {
    char *end, unit[16] = "";
    if (!isdigit((unsigned char)*text))
        return NAN;
    const double number = strtod(text, &end);
    end += strspn(end, " -");
    memcpy(unit, end, SW_MIN(strcspn(end, " ,.;)"), sizeof unit - 1));
    sw_conversion conversion;
    if (!*unit)
        return in_prose ? NAN : number;
    return sw_units_alias(SW_WAVE_HEIGHT, unit, &conversion) ? number * conversion.scale : NAN;
}

/* "Wind speed at 10 m" or "10 metre wind speed"; but not a text with two heights in it. */
static double height_in_prose(const char *text) {
    double height = NAN;
    for (const char *at = text; *at; at++) {
        const double found = at == text || at[-1] == ' ' || at[-1] == '(' ? parse_height(at, true) : NAN;
        if (!isnan(found) && !isnan(height))
            return NAN;
        height = isnan(found) ? height : found;
    }
    return height;
}

static sw_status read_scalar_height(sw_file *file, const sw_file_array *item, double *height,
                                    sw_error *error) {
    const char *listed = sw_attribute_text(file, item, "coordinates");
    size_t found = 0;
    for (size_t i = 0; i < file->array_count && *listed; i++) {
        const sw_file_array *other = &file->arrays[i];
        const double scale =
            other->count == 1 && sw_among(other->name, listed) ? height_scale(file, other) : 0;
        if (scale == 0)
            continue;
        double *value;
        SW_TRY(sw_file_read(file, other, NULL, NULL, &value, error));
        found += *value * scale != *height;
        *height = *value * scale;
    }
    if (found > 1) /* xarray lists every scalar coordinate on every variable */
        *height = NAN;
    return SW_OK;
}

static sw_status read_single_height(sw_file *file, const sw_file_array *item, const sw_meaning *meaning,
                                    double *height, sw_error *error) {
    static const char *const attributes[] = {"height", "sensor_height", "measurement_height",
                                             "height_above_ground"};
    *height = NAN;
    for (size_t i = 0; i < SW_LENGTH(attributes) && isnan(*height); i++)
        *height = parse_height(sw_attribute_text(file, item, attributes[i]), false);
    /* The name comes before a scalar coordinate, which a merge of files leaves on the wrong variables. */
    if (isnan(*height))
        *height = meaning->height;
    if (isnan(*height))
        SW_TRY(read_scalar_height(file, item, height, error));
    if (isnan(*height))
        *height = height_in_prose(sw_attribute_text(file, item, "long_name"));
    return SW_OK;
}

/* The variable that gives a dimension's heights (or depths, for a quantity in the water), or NULL. */
static const sw_file_array *vertical_coordinate(sw_file *file, const sw_file_array *item, int dimension,
                                                bool in_water) {
    const sw_file_array *own = sw_dimension_coordinate(file, dimension);
    if (own && sw_is_numeric(own) && (height_scale(file, own) > 0 || (in_water && is_depth(file, own))))
        return own;
    /* Heights along a dimension of stations are the stations', and make no profile. */
    for (size_t i = 0; i < file->array_count; i++) {
        const sw_file_array *other = &file->arrays[i];
        if (sw_dimension_position(other, dimension) < SW_MAX_DIMENSIONS &&
            (sw_among(other->standard_name, "latitude") || sw_among(other->name, "lat latitude") ||
             *sw_attribute_text(file, other, "cf_role")))
            return NULL;
    }
    for (size_t i = 0; i < file->array_count; i++) {
        const sw_file_array *other = &file->arrays[i];
        if (other != item && other->rank == 1 && other->dimensions[0] == dimension &&
            height_scale(file, other) > 0)
            return other;
    }
    return NULL;
}

static sw_status read_profile(sw_file *file, const sw_file_array *coordinate, sw_quantity quantity,
                              sw_variable *variable, sw_error *error) {
    if (coordinate->count == 0 || coordinate->count > MOST_LEVELS)
        return SW_FAIL(error, SW_FAILED, "%s has %zu levels, and the limits are 1 and %d", coordinate->name,
                       coordinate->count, MOST_LEVELS);
    double *values;
    SW_TRY(sw_file_read(file, coordinate, NULL, NULL, &values, error));
    if (is_heightless(quantity)) { /* the level nearest the surface */
        for (size_t i = 0; i < coordinate->count; i++)
            if (fabs(values[i]) < fabs(values[variable->levels[0].index]))
                variable->levels[0].index = i;
        return SW_OK;
    }
    const double scale = height_scale(file, coordinate);
    sw_level *levels = SW_NEW(&file->arena, sw_level, coordinate->count);
    size_t count = 0;
    for (size_t i = 0; i < coordinate->count; i++) {
        levels[count] = (sw_level){tidy_height(values[i] * scale), i, false};
        for (size_t k = 0; k < count; k++)
            if (levels[k].height == levels[count].height)
                return SW_FAIL(error, SW_FAILED, "%s has the height %g m twice", coordinate->name,
                               levels[k].height);
        count += isnan(levels[count].height) ? 0 : 1;
    }
    if (count == 0 && coordinate->count > 1)
        return SW_FAIL(error, SW_FAILED, "%s holds no height above the surface", coordinate->name);
    variable->levels = levels;
    variable->level_count = SW_MAX(count, 1);
    return SW_OK;
}

sw_status sw_levels_read(sw_file *file, const sw_file_array *item, const sw_meaning *meaning,
                         sw_variable *variable, sw_error *error) {
    variable->lower_height = tidy_height(parse_height(sw_attribute_text(file, item, "lower_height"), false));
    for (size_t i = 0; i < item->rank; i++) {
        const sw_file_array *coordinate =
            i == variable->array.time
                ? NULL
                : vertical_coordinate(file, item, item->dimensions[i], is_in_water(meaning->quantity));
        if (coordinate) {
            variable->array.level = i;
            return read_profile(file, coordinate, meaning->quantity, variable, error);
        }
    }
    if (is_heightless(meaning->quantity))
        return SW_OK;
    double height;
    SW_TRY(read_single_height(file, item, meaning, &height, error));
    variable->levels[0].height = tidy_height(height);
    return SW_OK;
}
