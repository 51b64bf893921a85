/* Presenting a table's columns as arrays on (station, level, time): a format that stands in front of the
 * file's. */
#include "input/format/format.h"
#include "input/scan/decode.h"
#include "input/scan/rows.h"

#include <stdlib.h>

enum { CHUNK_TIMES = 8192 };

/* The stored array is [outer][row][inner], and the presented one [outer][record][inner]. */
typedef struct {
    sw_open_array common;
    const sw_file_array *stored, *presented;
    const uint32_t *rows; /* of each record; NULL for an array that is left as it is */
    size_t record_count, row_count, inner;
    double fill;
    double *values; /* as stored, once they are read */
} column;

typedef struct {
    sw_file stored;
    column *columns;
} view;

static column *column_of(const sw_file *file, const sw_file_array *item) {
    return &((view *)file->state)->columns[item->id];
}

static sw_file *stored_file(const sw_file *file) {
    return &((view *)file->state)->stored;
}

static sw_attribute attribute(sw_file *file, const sw_file_array *item, const char *name) {
    const column *own = item ? column_of(file, item) : NULL;
    if (own && item->type == SW_TYPE_OTHER)
        return (sw_attribute){0};
    const sw_attribute found = sw_attribute_of(stored_file(file), own ? own->stored : NULL, name);
    /* A byte has no default fill, but here it needs one. */
    if (found.type == SW_TYPE_OTHER && own && own->rows && item->size == 1 && *item->units &&
        strcmp(name, "_FillValue") == 0)
        return (sw_attribute){.type = item->type, .size = 1, .numbers = &own->fill, .count = 1};
    return found;
}

static sw_status load(sw_file *file, column *own, sw_error *error) {
    return own->values ? SW_OK
                       : sw_file_read_raw(stored_file(file), own->stored, NULL, NULL, &own->values, error);
}

/* The value at an index into the whole presented array. */
static double value_at(const column *own, size_t index) {
    if (!own->rows)
        return own->values[index];
    const size_t record = index / own->inner, row = own->rows[record % own->record_count];
    return row == SW_NO_ROW ? own->fill
                            : own->values[(record / own->record_count * own->row_count + row) * own->inner +
                                          index % own->inner];
}

/* From an index into a box to one into the whole array. */
static size_t whole_index(const sw_file_array *item, const size_t *start, const size_t *count,
                          size_t in_box) {
    size_t index = 0, stride = 1;
    for (size_t i = item->rank; i-- > 0;) {
        index += (start[i] + in_box % count[i]) * stride;
        in_box /= count[i];
        stride *= item->shape[i];
    }
    return index;
}

static size_t box_size(size_t rank, const size_t *count) {
    size_t size = 1;
    for (size_t i = 0; i < rank; i++)
        size *= count[i];
    return size;
}

static sw_status read_numbers(sw_file *file, const sw_file_array *item, const size_t *start,
                              const size_t *count, double *values, sw_error *error) {
    column *own = column_of(file, item);
    SW_TRY(load(file, own, error));
    for (size_t i = 0, size = box_size(item->rank, count); i < size; i++)
        values[i] = value_at(own, whole_index(item, start, count, i));
    return SW_OK;
}

static sw_status read_texts(sw_file *file, const sw_file_array *item, char **texts, sw_error *error) {
    const column *own = column_of(file, item);
    const char **stored;
    SW_TRY(sw_file_read_texts(stored_file(file), own->rows ? own->stored : item, &stored, error));
    for (size_t i = 0; i < item->shape[0]; i++)
        texts[i] = sw_arena_text(&file->arena, !own->rows                  ? stored[i]
                                               : own->rows[i] == SW_NO_ROW ? ""
                                                                           : stored[own->rows[i]]);
    return SW_OK;
}

static sw_status lay_out(sw_file *file, const sw_file_array *item, sw_array *array, sw_error *error) {
    (void)file, (void)item, (void)error;
    array->chunk[array->time] = SW_MAX(SW_MIN(array->shape[array->time], CHUNK_TIMES), 1);
    for (size_t i = 0; i < array->rank; i++)
        array->stride[i] = array->size;
    array->chunk_bytes = array->chunk[array->time] * array->size;
    return SW_OK;
}

static void close_view(sw_file *file) {
    sw_file_close(stored_file(file));
}

typedef struct {
    sw_open_file common;
    sw_file file;
} open_view;

/* The variable is read now, on one thread, so that its chunks are only copied. */
static sw_status open_array(sw_open_file *common, const sw_array *array, sw_open_array **opened,
                            sw_error *error) {
    sw_file *file = &((open_view *)common)->file;
    column *own = column_of(file, &file->arrays[array->id]);
    own->common.array = array;
    *opened = &own->common;
    return load(file, own, error);
}

static void close_chunks(sw_open_file *common) {
    sw_file_close(&((open_view *)common)->file);
    free(common);
}

static size_t stored_bytes(const sw_open_array *opened, size_t chunk) {
    (void)chunk;
    return opened->array->chunk_bytes;
}

static sw_status read_chunk(const sw_open_array *opened, size_t chunk, sw_scratch *scratch, sw_stored *stored,
                            sw_error *error) {
    (void)scratch, (void)error;
    const column *own = (const column *)opened;
    const sw_array *array = opened->array;
    size_t start[SW_MAX_DIMENSIONS], count[SW_MAX_DIMENSIONS];
    sw_chunk_box(array, chunk, start, count);
    *stored = (sw_stored){.data = stored->data};
    for (size_t i = 0, size = box_size(array->rank, count); i < size; i++) {
        const double value = value_at(own, whole_index(own->presented, start, count, i));
        uint8_t *to = stored->data + i * array->size;
        if (array->type == SW_TYPE_FLOAT)
            memcpy(to, &(float){(float)value}, sizeof(float));
        else if (array->type == SW_TYPE_DOUBLE)
            memcpy(to, &value, sizeof value);
        else
            memcpy(to, &(uint64_t){sw_integer_bits(value)}, array->size);
    }
    return SW_OK;
}

static const sw_format rows_format = {.close = close_view,
                                      .attribute = attribute,
                                      .read_numbers = read_numbers,
                                      .read_texts = read_texts,
                                      .lay_out = lay_out,
                                      .open_array = open_array,
                                      .close_chunks = close_chunks,
                                      .stored_bytes = stored_bytes,
                                      .read_chunk = read_chunk};

enum { STATION, LEVEL, TIME, NEW_DIMENSIONS };

/* Which of the new dimensions a column keeps, from `first` up to `end`, and the row of each of its records.
 */
static const uint32_t *rows_of(sw_file *stored, const sw_row_map *rows, const sw_file_array *item,
                               size_t *first, size_t *end) {
    const bool is_time =
        item == rows->time || strcmp(item->name, sw_attribute_text(stored, rows->time, "bounds")) == 0;
    const bool is_station = item == rows->name || item == rows->latitude || item == rows->longitude;
    *first = is_time ? TIME : item == rows->height ? LEVEL : STATION;
    *end = is_station || item == rows->height ? *first + 1 : NEW_DIMENSIONS;
    return is_time                ? rows->of_time
           : is_station           ? rows->of_station
           : item == rows->height ? rows->of_level
                                  : rows->of_record;
}

static void add_dimension(sw_file_array *item, int dimension, size_t length) {
    item->dimensions[item->rank] = dimension;
    item->shape[item->rank++] = length;
    if (__builtin_mul_overflow(item->count, length, &item->count))
        item->count = SIZE_MAX;
}

static void present_array(sw_file *stored, const sw_row_map *rows, const int *dimensions, column *own,
                          sw_file_array *presented) {
    const sw_file_array *item = own->stored, *time = rows->time;
    const size_t lengths[NEW_DIMENSIONS] = {rows->stations, rows->levels, rows->times};
    const size_t at = sw_dimension_position(item, time->dimensions[0]);
    const bool on_rows = at < SW_MAX_DIMENSIONS &&
                         (time->rank == 1 || sw_dimension_position(item, time->dimensions[1]) == at + 1);
    *presented = *item;
    if (!on_rows && item != rows->marker)
        return;
    presented->rank = 0;
    presented->count = 1;
    if (item == rows->marker || item->rank + NEW_DIMENSIONS - time->rank > SW_MAX_DIMENSIONS ||
        (!sw_is_numeric(item) && item != rows->name)) {
        presented->type = SW_TYPE_OTHER;
        return;
    }
    size_t first, end;
    own->rows = rows_of(stored, rows, item, &first, &end);
    own->record_count = box_size(end - first, lengths + first);
    own->row_count = time->count;
    own->inner = box_size(item->rank - at - time->rank, item->shape + at + time->rank);
    own->fill = sw_file_fill(stored, item);
    for (size_t i = 0; i < at; i++)
        add_dimension(presented, item->dimensions[i], item->shape[i]);
    for (size_t i = first; i < end; i++)
        if (i != LEVEL || rows->height)
            add_dimension(presented, dimensions[i], lengths[i]);
    for (size_t i = at + time->rank; i < item->rank; i++)
        add_dimension(presented, item->dimensions[i], item->shape[i]);
}

/* The new dimensions are numbered after the file's own. */
static void name_dimensions(sw_file *file, const sw_row_map *rows, int dimensions[NEW_DIMENSIONS]) {
    const sw_file *stored = stored_file(file);
    int count = 0;
    for (const sw_file_array *item = stored->arrays; item < stored->arrays + stored->array_count; item++)
        for (size_t i = 0; i < item->rank; i++)
            count = SW_MAX(count, item->dimensions[i] + 1);
    const char *names[NEW_DIMENSIONS] = {"station", rows->height ? rows->height->name : "", rows->time->name};
    file->dimension_names = SW_NEW(&file->arena, const char *, (size_t)count + NEW_DIMENSIONS);
    memcpy(file->dimension_names, stored->dimension_names, (size_t)count * sizeof(char *));
    for (int i = 0; i < NEW_DIMENSIONS; i++)
        file->dimension_names[dimensions[i] = count + i] = names[i];
    if (rows->station_dimension >= 0)
        file->dimension_names[dimensions[STATION] = rows->station_dimension] = names[STATION];
}

sw_status sw_rows_present(sw_file *file, const sw_source_spec *spec, sw_row_map *rows, sw_error *error) {
    SW_TRY(sw_rows_find(file, spec, rows, error));
    if (!rows->time)
        return SW_OK;
    const sw_file stored = *file;
    file->arena = (sw_arena){0};
    file->format = &rows_format;
    view *state = file->state = SW_NEW(&file->arena, view, 1);
    *state = (view){stored, SW_NEW(&file->arena, column, stored.array_count)};
    int dimensions[NEW_DIMENSIONS];
    name_dimensions(file, rows, dimensions);
    sw_file_array *arrays = SW_NEW(&file->arena, sw_file_array, stored.array_count);
    for (size_t i = 0; i < stored.array_count; i++) {
        state->columns[i] = (column){.stored = &stored.arrays[i], .presented = &arrays[i]};
        present_array(&state->stored, rows, dimensions, &state->columns[i], &arrays[i]);
    }
    file->arrays = arrays;
    return SW_OK;
}

sw_status sw_rows_open_chunks(const char *path, const sw_source_spec *spec, sw_open_file **file,
                              sw_error *error) {
    open_view *opened = sw_allocate(1, sizeof *opened);
    opened->common.format = &rows_format;
    sw_row_map rows;
    sw_status status = sw_file_open(&opened->file, path, error);
    if (status == SW_OK)
        status = sw_rows_present(&opened->file, spec, &rows, error);
    if (status == SW_OK && !rows.time)
        status = SW_FAIL(error, SW_FAILED, "the file has changed since the run began");
    *file = status == SW_OK ? &opened->common : NULL;
    if (status != SW_OK)
        close_chunks(&opened->common);
    return status;
}
