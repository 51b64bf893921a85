/* Telling sea from land. */
#include "input/join/joined.h"
#include "input/scan/decode.h"
#include "input/scan/describe.h"

#include <math.h>
#include <netcdf.h>

static sw_status open_mask(sw_land_test *coast, const sw_source_spec *spec, const sw_header *header,
                           sw_error *error) {
    sw_placed *mask = &coast->mask;
    coast->has_mask = true;
    SW_TRY(sw_placed_open(mask, spec, header, header->mask, NULL, error));
    const sw_mask_kind kind = sw_name_mask(mask->item->name, mask->item->standard_name);
    const double whole = sw_among(mask->item->units, "% percent") ? 100 : 1;
    coast->land_value = kind == SW_MASK_SEA_IS_ONE ? 0 : whole;
    coast->sea_value = kind == SW_MASK_SEA_IS_TWO ? 2 : whole - coast->land_value;
    if (sw_place_values_read(&mask->dataset, mask->item, mask->item, &mask->array, false, &coast->mask_values,
                             error))
        return sw_error_prefix(error, "%s", mask->path);
    return SW_OK;
}

sw_status sw_coast_open(sw_land_test *coast, const sw_catalogue *catalogue, bool use_temperature,
                        sw_error *error) {
    const sw_source_spec *spec = catalogue->spec;
    coast->hint = SW_NO_CELL;
    for (size_t i = 0; i < spec->file_count && !coast->has_mask; i++)
        if (catalogue->headers[i].mask)
            SW_TRY(open_mask(coast, spec, &catalogue->headers[i], error));
    for (size_t i = 0; i < catalogue->channel_count && use_temperature && !coast->has_temperature; i++) {
        const sw_field *field = catalogue->series[i].fields;
        if (catalogue->channels[i].quantity != SW_SEA_TEMPERATURE || catalogue->series[i].problem ||
            sw_field_places(field)->kind != SW_GRID)
            continue;
        const sw_array *array = &field->variable->array;
        coast->has_temperature = true;
        coast->field = field;
        SW_TRY(sw_placed_open(&coast->temperature, spec, field->header, array->name, array, error));
        /* Cells are read one at a time, so that only the chunks beside the points are inflated. */
        if (array->chunked)
            nc_set_var_chunk_cache(coast->temperature.dataset.id, (int)array->id,
                                   SW_MAX(4 * array->chunk_bytes, 1U << 24), 1009, 0);
    }
    return SW_OK;
}

static uint32_t cell_in(sw_land_test *coast, const sw_geometry *other, const sw_geometry *wind,
                        uint32_t cell) {
    if (other->summary.hash == wind->summary.hash)
        return cell;
    if (wind->summary.kind == SW_SITE) /* a mast stands where it does, whatever a coarse mask says */
        return SW_NO_CELL;
    coast->hint = sw_nearest_cell(other, sw_place_value(wind, &wind->latitude, cell),
                                  sw_place_value(wind, &wind->longitude, cell),
                                  coast->hint < other->rows * other->columns ? coast->hint : SW_NO_CELL);
    return coast->hint;
}

static bool lacks_temperature(sw_land_test *coast, uint32_t cell) {
    const sw_variable *variable = coast->field->variable;
    const sw_array *array = &variable->array;
    size_t start[SW_MAX_RANK + 1] = {0}, count[SW_MAX_RANK + 1];
    for (size_t i = 0; i <= SW_MAX_RANK; i++)
        count[i] = i == array->version ? array->shape[i] : 1;
    start[array->level] = coast->field->level->index;
    start[array->row] = cell / array->shape[array->column];
    start[array->column] = cell % array->shape[array->column];
    double *values;
    sw_error ignored; /* the load reports it */
    if (sw_item_read_raw(&coast->temperature.dataset, coast->temperature.item, start, count, &values,
                         &ignored))
        return false;
    const sw_decoder decoder = sw_decoder_of(array, &variable->encoding);
    return isnan(sw_decode_value(&decoder, sw_array_value(array, values[0]))) &&
           isnan(sw_decode_value(&decoder, sw_array_value(array, values[count[array->version] - 1])));
}

bool sw_coast_is_land(sw_land_test *coast, const sw_geometry *wind, uint32_t cell) {
    const uint32_t in_mask = coast->has_mask ? cell_in(coast, &coast->mask.geometry, wind, cell) : SW_NO_CELL;
    if (in_mask != SW_NO_CELL) {
        const double value = sw_place_value(&coast->mask.geometry, &coast->mask_values, in_mask);
        if (fabs(value - coast->land_value) < fabs(value - coast->sea_value))
            return true;
    }
    const uint32_t in_sea =
        coast->has_temperature ? cell_in(coast, &coast->temperature.geometry, wind, cell) : SW_NO_CELL;
    return in_sea != SW_NO_CELL && lacks_temperature(coast, in_sea);
}

void sw_coast_close(sw_land_test *coast) {
    if (coast->has_mask)
        sw_metadata_close(&coast->mask.dataset);
    if (coast->has_temperature)
        sw_metadata_close(&coast->temperature.dataset);
}
