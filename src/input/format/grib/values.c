#include "input/format/grib/values.h"

#include "input/format/grib/compressed.h"

#include <stdlib.h>

typedef struct {
    size_t points;
    double *values;
} decoding;

static bool decode(sw_grib_handle *handle, void *answer) {
    const decoding *wanted = answer;
    return sw_grib_values(handle, wanted->points, wanted->values);
}

static sw_status read_points(sw_grib_input *input, sw_grib_visit *visit, size_t first, size_t count,
                             double divisor, float *values, sw_error *error) {
    if (visit->packing.simple)
        return sw_grib_unpack(input, &visit->packing, first, count, divisor, values, error);
    SW_TRY(sw_grib_compressed_check(input, &visit->field, visit->packing.points, error));
    decoding all = {visit->packing.points, sw_reallocate(NULL, visit->packing.points, sizeof(double))};
    const sw_status status = sw_grib_ask(input, &visit->field, SW_GRIB_WHOLE, decode, &all, error);
    for (size_t i = 0; status == SW_OK && i < count; i++)
        values[i] = (float)(divisor == 1 ? all.values[first + i] : all.values[first + i] / divisor);
    free(all.values);
    return status;
}

static void reverse(float *values, size_t count) {
    for (size_t i = 0; i < count / 2; i++) {
        const float kept = values[i];
        values[i] = values[count - 1 - i];
        values[count - 1 - i] = kept;
    }
}

sw_status sw_grib_read_rows(sw_grib_input *input, const sw_grib_cells *cells, sw_grib_record record,
                            size_t row, size_t rows, sw_grib_visit *visit, sw_space *stage, float *values,
                            sw_error *error) {
    const size_t offset = (size_t)record.offset, number = (size_t)record.number, columns = cells->columns;
    if (!visit->known || visit->field.message.offset != offset || visit->field.number != number) {
        visit->known = false;
        SW_TRY(sw_grib_field_at(input, offset, number, &visit->field, error));
        SW_TRY(sw_grib_packing_read(input, &visit->field, cells->points, &visit->packing, error));
        visit->known = true;
    }
    const double divisor = record.seconds ? (double)record.seconds : 1;
    if (!cells->reduced) {
        SW_TRY(read_points(input, visit, row * columns, rows * columns, divisor, values, error));
        for (size_t i = 1 - row % 2; cells->alternates && i < rows; i += 2)
            reverse(values + i * columns, columns);
        return SW_OK;
    }
    const sw_grib_row *first = &cells->reduced[row], *last = first + rows - 1;
    const size_t count = last->first + last->count - first->first;
    float *points = (float *)sw_space_reserve(stage, count * sizeof *points);
    SW_TRY(read_points(input, visit, first->first, count, divisor, points, error));
    for (const sw_grib_row *own = first; own <= last; own++, values += columns)
        for (size_t column = 0; column < columns; column++)
            values[column] = points[own->first - first->first + sw_grib_nearest_point(cells, own, column)];
    return SW_OK;
}
