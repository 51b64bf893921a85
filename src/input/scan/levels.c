/* The height of a variable: from a dimension, a scalar coordinate, an attribute or its names. */
#include "base/order.h"
#include "input/scan/describe.h"

#include "input/scan/units.h"

#include <ctype.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { MOST_LEVELS = 1024, SAMPLE_BLOCKS = 16, BLOCK_VALUES = 1 << 17, MOST_VALUES_AT_ONE_TIME = 1 << 14 };

static bool is_in_water(sw_quantity quantity) {
    return quantity == SW_SEA_TEMPERATURE || (SW_BIT(quantity) & SW_CURRENTS);
}

/* A quantity of the surface or of the whole layer, for which a height means nothing. */
static bool is_heightless(sw_quantity quantity) {
    return is_in_water(quantity) || (quantity >= SW_ROUGHNESS_LENGTH && quantity <= SW_PHASE_SPEED) ||
           quantity == SW_SEA_ICE_FRACTION || (SW_BIT(quantity) & SW_RADIATION);
}

static bool is_depth(sw_file *file, const sw_file_array *item) {
    return sw_among(item->name, "depth deph") || sw_among(item->standard_name, "depth") ||
           sw_among(sw_attribute_text(file, item, "positive"), "down");
}

/* Metres in one of its units, or 0 if it is not a height. A lone altitude is the ground's, not a sensor's. */
static double height_scale(sw_file *file, const sw_file_array *item) {
    sw_conversion conversion;
    if (!sw_is_numeric(item) || is_depth(file, item))
        return 0;
    const bool named = strcasestr(item->name, "height") != NULL && !strcasestr(item->name, "wave");
    if (!*item->units) /* but a `level` may be a model's */
        return sw_among(
                   item->name,
                   "height heights height_m height_agl heightAboveGround measurement_height hub_height") ||
               sw_among(item->standard_name, "height") || (sw_among(item->name, "z") && item->rank == 1);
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

/* The same for a depth, which is negative above the surface. */
static double signed_scale(sw_file *file, const sw_file_array *item) {
    sw_conversion conversion = {1, 0};
    if (!sw_is_numeric(item) || !is_depth(file, item))
        return height_scale(file, item);
    return !*item->units || sw_units_alias(SW_WAVE_HEIGHT, item->units, &conversion) ? -conversion.scale : 0;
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
            other->count == 1 && sw_among(other->name, listed) ? signed_scale(file, other) : 0;
        /* A negative `depth` that does not say which way it counts may be the sea bed's. */
        if (scale == 0 || (scale < 0 && !sw_among(sw_attribute_text(file, other, "positive"), "down")))
            continue;
        double *value;
        SW_TRY(sw_file_read(file, other, NULL, NULL, &value, error));
        if (scale < 0 && !(*value < 0))
            continue;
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
    const double depth = sw_attribute_number(file, item, "sensor_depth");
    if (isnan(*height) && depth < 0)
        *height = -depth;
    /* The name comes before a scalar coordinate, which a merge of files leaves on the wrong variables. */
    if (isnan(*height))
        *height = meaning->height;
    if (isnan(*height))
        SW_TRY(read_scalar_height(file, item, height, error));
    if (isnan(*height))
        *height = height_in_prose(sw_attribute_text(file, item, "long_name"));
    return SW_OK;
}

/* Heights or depths for each time, as buoys in the Copernicus Marine Service and some lidars have. */
static bool varies_in_time(sw_file *file, const sw_file_array *other, int dimension, int time) {
    return other->rank == 2 && sw_dimension_position(other, dimension) < SW_MAX_DIMENSIONS &&
           sw_dimension_position(other, time) < SW_MAX_DIMENSIONS &&
           (sw_among(other->name, "height z depth deph") || sw_among(other->standard_name, "height depth") ||
            sw_among(sw_attribute_text(file, other, "axis"), "Z"));
}

/* The variable that gives a dimension's heights or depths, or NULL. */
static const sw_file_array *vertical_coordinate(sw_file *file, const sw_file_array *item, int dimension,
                                                int time) {
    const sw_file_array *own = sw_dimension_coordinate(file, dimension);
    if (own && (sw_is_numeric(own) ? signed_scale(file, own) != 0 || is_depth(file, own)
                                   : own->type == SW_TYPE_STRING && sw_among(own->name, "height heights")))
        return own;
    /* Heights along a dimension of stations are the stations', and make no profile. */
    if (sw_name_label(sw_dimension_name(file, dimension), "") != SW_LABEL_NONE)
        return NULL;
    for (const sw_file_array *other = file->arrays; other < file->arrays + file->array_count; other++) {
        const sw_label label = sw_name_label(other->name, other->standard_name);
        if (sw_dimension_position(other, dimension) < SW_MAX_DIMENSIONS &&
            (label == SW_LABEL_LATITUDE || label == SW_LABEL_STATION ||
             *sw_attribute_text(file, other, "cf_role")))
            return NULL;
    }
    for (const sw_file_array *other = file->arrays; other < file->arrays + file->array_count; other++)
        if (other != item &&
            ((other->rank == 1 && other->dimensions[0] == dimension) ||
             varies_in_time(file, other, dimension, time)) &&
            signed_scale(file, other) != 0)
            return other;
    return NULL;
}

/* The values at one level that are not missing. */
typedef struct {
    double *values;
    size_t count;
} level_sample;

/* From all of a short record, and from blocks spread over a long one. */
static sw_status sample_levels(sw_file *file, const sw_file_array *item, size_t time, size_t level,
                               level_sample *samples, sw_error *error) {
    const size_t times = time < SW_MAX_DIMENSIONS ? item->shape[time] : 1,
                 levels = SW_MAX(item->shape[level], 1);
    const size_t at_one_time = item->count / SW_MAX(times, 1),
                 block = SW_MAX(BLOCK_VALUES / SW_MAX(at_one_time, 1), 1);
    const size_t stride = SW_MAX(block, times / SAMPLE_BLOCKS + 1);
    size_t start[SW_MAX_DIMENSIONS + 1] = {0}, count[SW_MAX_DIMENSIONS + 1];
    memcpy(count, item->shape, sizeof item->shape);
    for (size_t i = 0; i < levels; i++)
        samples[i] = (level_sample){
            SW_NEW(&file->arena, double, SW_MIN(times, SAMPLE_BLOCKS * block) * at_one_time / levels), 0};
    for (; start[time] < times; start[time] += stride) {
        count[time] = SW_MIN(block, times - start[time]);
        size_t inner = 1;
        for (size_t i = level + 1; i < item->rank; i++)
            inner *= count[i];
        double *values;
        SW_TRY(sw_file_read(file, item, start, count, &values, error));
        for (size_t i = 0; i < count[time] * at_one_time; i++) {
            level_sample *sample = &samples[i / inner % levels];
            if (!isnan(values[i]))
                sample->values[sample->count++] = values[i];
        }
    }
    return SW_OK;
}

/* A dimension's levels, in metres above the surface. */
typedef struct {
    const sw_file_array *coordinate;
    size_t count;
    double *height, *low, *high; /* the median, and the range but for a few strays */
    bool *unused;                /* the variable has no value there */
} profile;

static sw_status read_labelled_heights(sw_file *file, profile *levels, sw_error *error) {
    const char **labels;
    SW_TRY(sw_file_read_texts(file, levels->coordinate, &labels, error));
    for (size_t i = 0; i < levels->count; i++) {
        levels->height[i] = levels->low[i] = levels->high[i] = parse_height(labels[i], false);
        if (isnan(levels->height[i]))
            return SW_FAIL(error, SW_FAILED, "%s holds \"%.80s\", which is not a height such as 80 m",
                           levels->coordinate->name, labels[i]);
    }
    return SW_OK;
}

static sw_status read_heights(sw_file *file, int dimension, profile *levels, sw_error *error) {
    const sw_file_array *coordinate = levels->coordinate;
    if (!sw_is_numeric(coordinate))
        return read_labelled_heights(file, levels, error);
    const size_t position = sw_dimension_position(coordinate, dimension);
    level_sample *samples = SW_NEW(&file->arena, level_sample, levels->count);
    SW_TRY(sample_levels(file, coordinate, coordinate->rank == 2 ? 1 - position : SW_MAX_DIMENSIONS, position,
                         samples, error));
    const double known = signed_scale(file, coordinate),
                 scale = known != 0 ? known : -1; /* such as decibars */
    bool counts = !*coordinate->units && levels->count > 1 && scale > 0;
    for (size_t i = 0; i < levels->count; i++) {
        const level_sample sample = samples[i];
        const size_t strays = sample.count / 50;
        qsort(sample.values, sample.count, sizeof(double), sw_rising_doubles);
        levels->height[i] = sample.count ? scale * sample.values[sample.count / 2] : NAN;
        levels->low[i] = sample.count ? fabs(scale * sample.values[strays]) : NAN;
        levels->high[i] = sample.count ? fabs(scale * sample.values[sample.count - 1 - strays]) : NAN;
        counts &= levels->height[0] <= 1 && levels->height[i] == levels->height[0] + (double)i;
    }
    if (counts)
        return SW_FAIL(error, SW_FAILED,
                       "%s has no units, and seems to count its levels. Put their heights in it, with units",
                       coordinate->name);
    return SW_OK;
}

/* A buoy's sensors share one dimension of depths, and each fills only its own. */
static void find_unused(sw_file *file, const sw_file_array *item, const sw_array *array, profile *levels) {
    if (levels->count == 1 || item->count == 0 ||
        item->count / array->shape[array->time] > MOST_VALUES_AT_ONE_TIME)
        return;
    level_sample *samples = SW_NEW(&file->arena, level_sample, levels->count);
    sw_error ignored; /* the load reports it */
    if (sample_levels(file, item, array->time, array->level, samples, &ignored) != SW_OK)
        return;
    bool any = false;
    for (size_t i = 0; i < levels->count; i++)
        any |= samples[i].count > 0;
    for (size_t i = 0; i < levels->count; i++)
        levels->unused[i] = any && samples[i].count == 0;
}

/* The level in use that is nearest the surface, and is not above it if `below`; or the count. */
static size_t nearest_surface(const profile *levels, bool below) {
    size_t best = levels->count;
    for (size_t i = 0; i < levels->count; i++)
        if (!levels->unused[i] && !(below && levels->height[i] > 0) &&
            (best == levels->count || isnan(levels->height[best]) ||
             fabs(levels->height[i]) < fabs(levels->height[best])))
            best = i;
    return best;
}

static sw_status list_levels(sw_file *file, const profile *found, sw_variable *variable, sw_error *error) {
    const char *name = found->coordinate->name;
    sw_level *levels = SW_NEW(&file->arena, sw_level, found->count);
    size_t count = 0;
    for (size_t i = 0; i < found->count; i++) {
        const double height = tidy_height(found->height[i]);
        if (isnan(height) || found->unused[i])
            continue;
        for (size_t k = 0; k < count; k++)
            if (levels[k].height == height)
                return SW_FAIL(error, SW_FAILED, "%s has the height %g m twice", name, height);
        if (fabs(found->high[i] - found->low[i]) > fmax(0.5, 0.02 * height))
            sw_variable_warn(
                variable, &file->arena,
                sw_arena_format(&file->arena,
                                "a level of %s moves between %g and %g m, and is taken as %g m throughout. "
                                "If a sensor was moved, give each period a file of its own",
                                name, fmin(found->low[i], found->high[i]),
                                fmax(found->low[i], found->high[i]), height));
        levels[count++] = (sw_level){.height = height, .index = i};
    }
    /* Buoys put a sensor of unknown height at a depth of 0. */
    const size_t surface = nearest_surface(found, true);
    const bool of_depths = is_depth(file, found->coordinate);
    if (count == 0 && found->count > 1 && !of_depths)
        return SW_FAIL(error, SW_FAILED, "%s holds no height above the surface", name);
    if (count == 0 || (of_depths && surface < found->count))
        levels[count++] = (sw_level){.height = NAN, .index = surface % found->count};
    if (!*found->coordinate->units && sw_is_numeric(found->coordinate) && !isnan(levels->height))
        sw_variable_warn(
            variable, &file->arena,
            sw_arena_format(&file->arena, "%s has no units, and is taken to be in metres", name));
    variable->levels = levels;
    variable->level_count = count;
    return SW_OK;
}

static sw_status read_profile(sw_file *file, const sw_file_array *item, const sw_file_array *coordinate,
                              sw_quantity quantity, sw_variable *variable, sw_error *error) {
    const size_t count = item->shape[variable->array.level];
    if (count == 0 || count > MOST_LEVELS)
        return SW_FAIL(error, SW_FAILED, "%s has %zu levels, and the limits are 1 and %d", coordinate->name,
                       count, MOST_LEVELS);
    double *numbers = SW_NEW(&file->arena, double, 3 * count);
    profile levels = {
        coordinate, count, numbers, numbers + count, numbers + 2 * count, SW_NEW(&file->arena, bool, count)};
    SW_TRY(read_heights(file, item->dimensions[variable->array.level], &levels, error));
    if (is_heightless(quantity) || is_depth(file, coordinate))
        find_unused(file, item, &variable->array, &levels);
    if (!is_heightless(quantity))
        return list_levels(file, &levels, variable, error);
    variable->levels[0].index = nearest_surface(&levels, false);
    return SW_OK;
}

sw_status sw_levels_read(sw_file *file, const sw_file_array *item, const sw_meaning *meaning,
                         sw_variable *variable, sw_error *error) {
    sw_array *array = &variable->array;
    variable->lower_height = tidy_height(parse_height(sw_attribute_text(file, item, "lower_height"), false));
    const int time = array->time < SW_MAX_DIMENSIONS ? item->dimensions[array->time] : -1;
    const sw_file_array *coordinate = NULL;
    for (size_t i = 0; i < item->rank; i++) {
        const sw_file_array *own = i == array->time || i == array->forecast
                                       ? NULL
                                       : vertical_coordinate(file, item, item->dimensions[i], time);
        if (own && (!coordinate || (is_depth(file, coordinate) && array->shape[array->level] == 1))) {
            coordinate = own;
            array->level = i;
        }
    }
    if (coordinate)
        SW_TRY(read_profile(file, item, coordinate, meaning->quantity, variable, error));
    const bool settled =
        coordinate && (variable->level_count > 1 || (!isnan(variable->levels->height) &&
                                                     !is_depth(file, coordinate) && *coordinate->units));
    if (settled || is_heightless(meaning->quantity))
        return SW_OK;
    /* A lone depth, or a number with no units, is often nominal, so what the variable says of itself comes
     * first. */
    double height;
    SW_TRY(read_single_height(file, item, meaning, &height, error));
    if (!isnan(tidy_height(height)))
        variable->levels[0].height = tidy_height(height);
    return SW_OK;
}
