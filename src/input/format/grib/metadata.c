/* The attributes, coordinates and first values of an open file's arrays, and their chunks. */
#include "input/format/grib/arrays.h"
#include "input/format/grib/values.h"

#include <math.h>
#include <string.h>

/* A band of rows is one read from each message: long enough to hide the cost of the call, and little to waste
 * on a point. A chunk is a band at some times, and stays in the second-level cache. */
enum { BAND_CELLS = 4096, CHUNK_CELLS = 1 << 16, FEWEST_TIMES = 16, MOST_TIMES = 256 };

static sw_attribute number_attribute(sw_file *file, double number) {
    return (sw_attribute){.type = SW_TYPE_DOUBLE,
                          .size = sizeof number,
                          .numbers = sw_arena_copy(&file->arena, &number, 1, sizeof number),
                          .count = 1};
}

sw_attribute sw_grib_attribute(sw_file *file, const sw_file_array *item, const char *name) {
    const sw_grib_origin *origin = item ? &((const sw_grib_state *)file->state)->origins[item->id] : NULL;
    if (!origin || origin->role != SW_GRIB_VALUES)
        return (sw_attribute){0};
    const sw_grib_kind *kind = &origin->variable->kind;
    if (strcmp(name, "height") == 0 && !isnan(kind->height))
        return number_attribute(file, kind->height);
    if (strcmp(name, "GRIB_uvRelativeToGrid") == 0)
        return number_attribute(file, kind->along_grid);
    if (strcmp(name, "cell_methods") == 0 && kind->averaged)
        return (sw_attribute){.type = SW_TYPE_CHARACTER, .text = "time: mean"};
    return (sw_attribute){0};
}

static double coordinate_at(const sw_grib_grid *grid, sw_grib_role role, size_t row, size_t column) {
    const size_t cell = row * grid->cells.columns + column;
    if (role == SW_GRIB_POINT_LONGITUDES) {
        const sw_grib_row *own = &grid->cells.reduced[row];
        return own->west + own->spacing * (double)sw_grib_nearest_point(&grid->cells, own, column);
    }
    if (role == SW_GRIB_LATITUDES || role == SW_GRIB_LONGITUDES)
        return (role == SW_GRIB_LATITUDES ? grid->latitude : grid->longitude)[cell];
    /* East of its central meridian, a northern cone's x axis points south of east. */
    const double angle = -grid->cone * remainder(grid->longitude[cell] - grid->meridian, 360) * M_PI / 180;
    return role == SW_GRIB_COSINES ? cos(angle) : sin(angle);
}

static sw_grib_cursor cursor_before(const sw_grib_variable *variable, size_t time) {
    sw_grib_cursor cursor = sw_grib_cursor_of(variable->records.bytes.data, variable->records.bytes.length);
    for (size_t i = 0; i < time; i++)
        sw_grib_cursor_next(&cursor);
    return cursor;
}

static sw_status read_values(sw_grib_state *state, const sw_grib_variable *variable,
                             const sw_grib_cells *cells, const size_t *start, const size_t *count,
                             double *values, sw_error *error) {
    float *map = (float *)sw_space_reserve(&state->map, cells->rows * cells->columns * sizeof *map);
    sw_grib_cursor cursor = cursor_before(variable, start[0]);
    for (size_t time = start[0]; time < start[0] + count[0]; time++) {
        const sw_grib_record record = sw_grib_cursor_next(&cursor);
        if (state->mapped != variable || state->mapped_time != time) {
            state->mapped = NULL;
            SW_TRY(sw_grib_read_rows(&state->input, cells, record, 0, cells->rows, &(sw_grib_visit){0},
                                     &state->stage, map, error));
            state->mapped = variable;
            state->mapped_time = time;
        }
        for (size_t row = start[1]; row < start[1] + count[1]; row++)
            for (size_t column = start[2]; column < start[2] + count[2]; column++)
                *values++ = map[row * cells->columns + column];
    }
    return SW_OK;
}

sw_status sw_grib_read_numbers(sw_file *file, const sw_file_array *item, const size_t *start,
                               const size_t *count, double *values, sw_error *error) {
    sw_grib_state *state = file->state;
    const sw_grib_origin origin = state->origins[item->id];
    if (item->problem)
        return SW_FAIL(error, SW_FAILED, "%s: %s", item->name, item->problem);
    if (origin.role == SW_GRIB_TIMES) {
        sw_grib_cursor cursor = cursor_before(origin.variable, start[0]);
        for (size_t i = 0; i < count[0]; i++)
            values[i] = (double)sw_grib_cursor_next(&cursor).time;
        return SW_OK;
    }
    const sw_grib_grid *grid;
    SW_TRY(sw_grib_grid_of(&state->input, &origin.variable->first, &grid, error));
    if (origin.role == SW_GRIB_VALUES)
        return read_values(state, origin.variable, &grid->cells, start, count, values, error);
    if (item->rank == 1) {
        memcpy(values, (origin.role == SW_GRIB_X ? grid->x : grid->y) + start[0], count[0] * sizeof *values);
        return SW_OK;
    }
    for (size_t row = start[0]; row < start[0] + count[0]; row++)
        for (size_t column = start[1]; column < start[1] + count[1]; column++)
            *values++ = coordinate_at(grid, origin.role, row, column);
    return SW_OK;
}

sw_status sw_grib_lay_out(sw_file *file, const sw_file_array *item, sw_array *array, sw_error *error) {
    const sw_grib_origin origin = ((const sw_grib_state *)file->state)->origins[item->id];
    if (origin.role != SW_GRIB_VALUES || item->rank != 3)
        return SW_FAIL(error, SW_FAILED, "it is a coordinate, not a field");
    const size_t rows = item->shape[1], columns = item->shape[2];
    /* ecCodes decodes a field whole. */
    array->chunked = origin.variable->needs_library;
    const size_t bands = array->chunked ? 1 : SW_MAX(SW_MIN(rows * columns / BAND_CELLS, rows), 1);
    array->chunk[2] = columns;
    array->chunk[1] = (rows + bands - 1) / bands;
    const size_t times = CHUNK_CELLS / (array->chunk[1] * columns) / FEWEST_TIMES * FEWEST_TIMES;
    array->chunk[0] =
        array->chunked ? 1 : SW_MIN(SW_MIN(SW_MAX(times, FEWEST_TIMES), MOST_TIMES), item->shape[0]);
    array->chunk_bytes = sizeof(float);
    for (size_t i = 3; i-- > 0; array->chunk_bytes *= array->chunk[i])
        array->stride[i] = array->chunk_bytes;
    if (array->chunk_bytes > INT32_MAX)
        return SW_FAIL(error, SW_FAILED, "its rows of %zu points are too long. Cut out a region", columns);
    return SW_OK;
}
