/* What a variable's stored numbers mean: fills, packing, units, sign and quality flags. */
#include "input/scan/describe.h"

#include "input/scan/units.h"

#include <math.h>

#include <string.h>

/* ERA5 sums over the hour before each stamp, however few are kept; its monthly means sum over more. */
enum { ACCUMULATION_SECONDS = 3600, SHORTEST_MONTH = 28 * SW_DAY };

static void add_missing(sw_file *file, const sw_array *array, sw_encoding *encoding, double value) {
    value = array->type == SW_TYPE_FLOAT ? (double)(float)value : sw_array_value(array, value);
    for (size_t i = 0; i < encoding->missing_count; i++)
        if (encoding->missing[i] == value)
            return;
    if (isnan(value))
        return;
    encoding->missing = sw_arena_grow(&file->arena, encoding->missing, encoding->missing_count, sizeof value);
    encoding->missing[encoding->missing_count++] = value;
}

/* A limit is in stored values, but a packed variable may give it unpacked, as a real number. */
static void set_limit(sw_file *file, const sw_file_array *item, const char *attribute, double limit,
                      bool upper, sw_variable *variable) {
    sw_encoding *encoding = &variable->encoding;
    const sw_attribute given = sw_attribute_of(file, item, attribute);
    if (isnan(limit))
        return;
    if (item->type == SW_TYPE_FLOAT) {
        limit = (float)limit;
    } else if (item->type != SW_TYPE_DOUBLE &&
               (given.type == SW_TYPE_FLOAT || given.type == SW_TYPE_DOUBLE)) {
        limit = rint((limit - encoding->packing_offset) / encoding->packing_scale);
        upper = upper == (encoding->packing_scale > 0);
    } else if (given.type == item->type && given.size == item->size) {
        limit = sw_array_value(&variable->array, limit);
    }
    *(upper ? &encoding->valid_high : &encoding->valid_low) = limit;
}

static sw_status read_masks(sw_file *file, const sw_file_array *item, const sw_variable_spec *entry,
                            sw_variable *variable, sw_error *error) {
    sw_encoding *encoding = &variable->encoding;
    const double scale = sw_attribute_number(file, item, "scale_factor");
    const double offset = sw_attribute_number(file, item, "add_offset");
    encoding->packing_scale = *sw_attribute_text(file, item, "scale_factor") ? scale : 1;
    encoding->packing_offset = *sw_attribute_text(file, item, "add_offset") ? offset : 0;
    if (!isfinite(encoding->packing_scale) || !isfinite(encoding->packing_offset))
        return SW_FAIL(error, SW_FAILED, "its scale_factor or add_offset is not a finite number");
    size_t count;
    /* Every value of a byte may be data, so it has no default fill. */
    if (variable->array.size > 1 || sw_attribute_numbers(file, item, "_FillValue", &count))
        add_missing(file, &variable->array, encoding, variable->array.fill);
    const double *listed = sw_attribute_numbers(file, item, "missing_value", &count);
    for (size_t i = 0; i < SW_MIN(count, 256); i++)
        add_missing(file, &variable->array, encoding, listed[i]);
    for (size_t i = 0; entry && i < entry->missing_count; i++)
        add_missing(file, &variable->array, encoding, entry->missing[i]);

    encoding->valid_low = -INFINITY;
    encoding->valid_high = INFINITY;
    const double *range = sw_attribute_numbers(file, item, "valid_range", &count);
    for (size_t end = 0; end < 2; end++) {
        const char *attribute = count == 2 ? "valid_range" : end ? "valid_max" : "valid_min";
        set_limit(file, item, attribute, count == 2 ? range[end] : sw_attribute_number(file, item, attribute),
                  end, variable);
    }
    return SW_OK;
}

/* Whether the units are those of a flux summed over time. */
static bool is_sum(const char *units) {
    char bare[16] = "";
    for (size_t length = 0; *units && length + 1 < sizeof bare; units++)
        if (!strchr(" *^", *units))
            bare[length++] = *units;
    return sw_among(bare, "Jm-2 J/m2 Wm-2s Nm-2s Pas");
}

static sw_status read_units(const sw_meaning *meaning, const char *units, int64_t step,
                            sw_conversion *conversion, sw_error *error) {
    const sw_quantity quantity = meaning->quantity;
    *conversion = (sw_conversion){1, 0};
    if (meaning->traits & SW_NAME_ACCUMULATED && is_sum(units)) {
        conversion->scale = 1.0 / ACCUMULATION_SECONDS;
        return step < SHORTEST_MONTH
                   ? SW_OK
                   : SW_FAIL(error, SW_FAILED, "it is a sum in \"%s\" over an unknown period", units);
    }
    if (*units)
        return sw_units_convert(quantity, units, conversion, error);
    /* These can mean only one thing, or are caught by their range. WRF leaves 1/L without units. */
    if (quantity == SW_WIND_DIRECTION || quantity == SW_CURRENT_DIRECTION ||
        quantity == SW_RELATIVE_HUMIDITY || quantity == SW_SPECIFIC_HUMIDITY ||
        quantity == SW_INVERSE_OBUKHOV_LENGTH || quantity == SW_SEA_ICE_FRACTION)
        return SW_OK;
    return SW_FAIL(error, SW_FAILED, "it has no units");
}

static bool is_flux(sw_quantity quantity) {
    return quantity == SW_HEAT_FLUX || quantity == SW_LATENT_HEAT_FLUX || quantity == SW_MOISTURE_FLUX ||
           (quantity >= SW_WT_COVARIANCE && quantity <= SW_WQ_COVARIANCE);
}

static bool is_reversed(sw_file *file, const sw_file_array *item, const sw_meaning *meaning,
                        const sw_variable_spec *entry) {
    if (entry && entry->convention)
        return sw_among(entry->convention, meaning->quantity == SW_CURRENT_DIRECTION ? "from" : "to down");
    const char *positive = is_flux(meaning->quantity) ? sw_attribute_text(file, item, "positive") : "";
    if (!(meaning->traits & SW_NAME_OVERRULES) && sw_among(positive, "up down"))
        return sw_among(positive, "down");
    return meaning->traits & SW_NAME_REVERSED;
}

sw_status sw_encoding_read(sw_file *file, const sw_file_array *item, const sw_meaning *meaning,
                           const sw_variable_spec *entry, int64_t step, sw_variable *variable,
                           sw_error *error) {
    sw_encoding *encoding = &variable->encoding;
    SW_TRY(read_masks(file, item, entry, variable, error));
    encoding->units = entry && entry->units ? entry->units : item->units;
    sw_conversion conversion;
    if (read_units(meaning, encoding->units, step, &conversion, error) != SW_OK) {
        const char *why = sw_arena_text(&file->arena, error->message);
        return SW_FAIL(error, SW_FAILED,
                       "%s. Give its unit under the source's `variables`: %s: [{name: %s, units: UNIT}]", why,
                       sw_quantities[meaning->quantity].name, item->name);
    }
    const bool reversed = is_reversed(file, item, meaning, entry);
    const bool is_direction =
        meaning->quantity == SW_WIND_DIRECTION || meaning->quantity == SW_CURRENT_DIRECTION;
    const double sign = reversed && is_flux(meaning->quantity) ? -1 : 1;
    /* The job's offset turns a direction after its range is checked, so that 350 + 20 is 10. */
    const double scale = entry && entry->scale != 0 ? entry->scale : 1, offset = entry ? entry->offset : 0;
    const double turn = is_direction ? (reversed ? 180 : 0) + offset * conversion.scale : 0;
    encoding->turn = turn - 360 * floor(turn / 360);
    encoding->packing_scale *= scale;
    encoding->packing_offset = encoding->packing_offset * scale + (is_direction ? 0 : offset);
    encoding->scale = sign * encoding->packing_scale * conversion.scale;
    encoding->offset = sign * (encoding->packing_offset * conversion.scale + conversion.offset);
    encoding->corrected_low = is_direction ? 0 : offset * conversion.scale;
    encoding->corrected_high = sw_quantities[meaning->quantity].high * scale + encoding->corrected_low;

    encoding->signed_direction =
        is_direction && fabs(encoding->valid_low * encoding->scale + encoding->offset + 180) < 1;
    encoding->mixing_ratio = meaning->traits & SW_NAME_MIXING_RATIO;
    return SW_OK;
}
