/* Telling sea from land. */
#include "input/join/joined.h"
#include "input/scan/decode.h"
#include "input/scan/describe.h"

#include <math.h>

static sw_status open_mask(sw_land_test *land_test, const sw_source_spec *spec, const sw_header *header,
                           sw_error *error) {
    sw_placed *mask = &land_test->mask;
    land_test->has_mask = true;
    SW_TRY(sw_placed_open(mask, spec, header, header->mask, NULL, error));
    const sw_mask_kind kind = sw_name_mask(mask->item->name, mask->item->standard_name);
    const double whole = sw_among(mask->item->units, "% percent") ? 100 : 1;
    land_test->land_value = kind == SW_MASK_SEA_IS_ONE ? 0 : whole;
    land_test->sea_value = kind == SW_MASK_SEA_IS_TWO ? 2 : whole - land_test->land_value;
    if (sw_place_values_read(&mask->file, mask->item, mask->item, &mask->array, false,
                             &land_test->mask_values, error))
        return sw_error_prefix(error, "%s", mask->path);
    return SW_OK;
}

sw_status sw_land_test_open(sw_land_test *land_test, const sw_catalogue *catalogue, bool use_temperature,
                            sw_error *error) {
    const sw_source_spec *spec = catalogue->spec;
    land_test->hint = SW_NO_CELL;
    for (size_t i = 0; i < spec->file_count && !land_test->has_mask; i++)
        if (catalogue->headers[i].mask)
            SW_TRY(open_mask(land_test, spec, &catalogue->headers[i], error));
    for (size_t i = 0; i < catalogue->channel_count && use_temperature && !land_test->has_temperature; i++) {
        const sw_field *field = catalogue->series[i].fields;
        if (catalogue->channels[i].quantity != SW_SEA_TEMPERATURE || catalogue->series[i].problem ||
            sw_field_places(field)->kind != SW_GRID)
            continue;
        const sw_array *array = &field->variable->array;
        land_test->has_temperature = true;
        land_test->field = field;
        SW_TRY(sw_placed_open(&land_test->temperature, spec, field->header, array->name, array, error));
        /* Cells are read one at a time, so that only the chunks beside the points are inflated. */
        sw_array_expect_points(&land_test->temperature.file, array);
    }
    return SW_OK;
}

static uint32_t cell_in(sw_land_test *land_test, const sw_geometry *other, const sw_geometry *wind,
                        uint32_t cell) {
    if (other->summary.hash == wind->summary.hash)
        return cell;
    if (wind->summary.kind == SW_SITE) /* a mast stands where it does, whatever a coarse mask says */
        return SW_NO_CELL;
    land_test->hint = sw_nearest_cell(
        other, sw_place_value(wind, &wind->latitude, cell), sw_place_value(wind, &wind->longitude, cell),
        land_test->hint < other->rows * other->columns ? land_test->hint : SW_NO_CELL);
    return land_test->hint;
}

static bool lacks_temperature(sw_land_test *land_test, uint32_t cell) {
    const sw_variable *variable = land_test->field->variable;
    const sw_array *array = &variable->array;
    size_t start[SW_MAX_DIMENSIONS + 1] = {0}, count[SW_MAX_DIMENSIONS + 1];
    for (size_t i = 0; i <= SW_MAX_DIMENSIONS; i++)
        count[i] = i == array->version ? array->shape[i] : 1;
    start[array->level] = land_test->field->level->index;
    start[array->row] = cell / array->shape[array->column];
    start[array->column] = cell % array->shape[array->column];
    double *values;
    sw_error ignored; /* the load reports it */
    if (sw_file_read_raw(&land_test->temperature.file, land_test->temperature.item, start, count, &values,
                         &ignored))
        return false;
    const sw_decoder decoder = sw_decoder_of(array, &variable->encoding);
    return isnan(sw_decode_value(&decoder, sw_array_value(array, values[0]))) &&
           isnan(sw_decode_value(&decoder, sw_array_value(array, values[count[array->version] - 1])));
}

bool sw_is_land(sw_land_test *land_test, const sw_geometry *wind, uint32_t cell) {
    const uint32_t in_mask =
        land_test->has_mask ? cell_in(land_test, &land_test->mask.geometry, wind, cell) : SW_NO_CELL;
    if (in_mask != SW_NO_CELL) {
        const double value = sw_place_value(&land_test->mask.geometry, &land_test->mask_values, in_mask);
        if (fabs(value - land_test->land_value) < fabs(value - land_test->sea_value))
            return true;
    }
    const uint32_t in_sea = land_test->has_temperature
                                ? cell_in(land_test, &land_test->temperature.geometry, wind, cell)
                                : SW_NO_CELL;
    return in_sea != SW_NO_CELL && lacks_temperature(land_test, in_sea);
}

void sw_land_test_close(sw_land_test *land_test) {
    if (land_test->has_mask)
        sw_file_close(&land_test->mask.file);
    if (land_test->has_temperature)
        sw_file_close(&land_test->temperature.file);
}
