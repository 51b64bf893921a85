/* Listing a file's arrays: its variables, then the times and the coordinates that they share. */
#include "input/format/grib/arrays.h"
#include "input/format/grib/grid.h"

#include <errno.h>
#include <fcntl.h>
#include <math.h>
#include <string.h>
#include <unistd.h>

enum { MOST_COORDINATES = 7 }; /* for each variable */

typedef struct {
    sw_file *file;
    sw_grib_state *state;
    sw_file_array *arrays;
    uint64_t *time_hashes; /* for each variable */
    size_t dimension_count, time_count, grid_count;
} lister;

/* The second of a kind is time_2, or latitude_2. */
static const char *numbered(lister *list, const char *name, size_t number) {
    return number > 1 ? sw_arena_format(&list->file->arena, "%s_%zu", name, number) : name;
}

static void add_dimension(lister *list, sw_file_array *item, size_t position, const char *name,
                          size_t length) {
    item->dimensions[position] = (int)list->dimension_count;
    item->shape[position] = length;
    list->file->dimension_names[list->dimension_count++] = name;
}

static void share_dimension(sw_file_array *item, size_t position, const sw_file_array *other,
                            size_t in_other) {
    item->dimensions[position] = other->dimensions[in_other];
    item->shape[position] = other->shape[in_other];
}

typedef struct {
    sw_grib_role role;
    const char *name, *standard_name, *units;
} coordinate;

/* On `rank` of the variable's dimensions, from `position` on. */
static void add_coordinate(lister *list, const sw_file_array *of, size_t position, size_t rank,
                           coordinate what) {
    const size_t id = list->file->array_count++;
    sw_file_array *item = &list->arrays[id];
    *item = (sw_file_array){.id = (int)id,
                            .type = SW_TYPE_DOUBLE,
                            .size = sizeof(double),
                            .default_fill = NAN,
                            .name = what.name,
                            .standard_name = what.standard_name,
                            .units = what.units,
                            .rank = rank,
                            .count = 1};
    for (size_t i = 0; i < rank; i++) {
        share_dimension(item, i, of, position + i);
        item->count *= item->shape[i];
    }
    list->state->origins[id] = (sw_grib_origin){what.role, list->state->origins[of->id].variable};
}

static void find_times(lister *list, sw_file_array *item, const sw_grib_records *records) {
    sw_grib_cursor cursor = sw_grib_cursor_of(records->bytes.data, records->bytes.length);
    uint64_t hash = SW_HASH_START;
    for (size_t i = 0; i < records->count; i++)
        hash = sw_hash(hash, &(int64_t){sw_grib_cursor_next(&cursor).time}, sizeof(int64_t));
    list->time_hashes[item->id] = hash;
    for (const sw_file_array *other = list->arrays; other < item; other++)
        if (list->time_hashes[other->id] == hash && other->shape[0] == records->count) {
            share_dimension(item, 0, other, 0);
            return;
        }
    const char *name = numbered(list, "time", ++list->time_count);
    add_dimension(list, item, 0, name, records->count);
    add_coordinate(list, item, 0, 1, (coordinate){SW_GRIB_TIMES, name, "time", "seconds since 1970-01-01"});
}

static void add_grid(lister *list, sw_file_array *item, const sw_grib_grid *grid) {
    static const coordinate axes[][2] = {
        [SW_GRIB_GEOGRAPHIC] = {{SW_GRIB_Y, "latitude", "latitude", "degrees_north"},
                                {SW_GRIB_X, "longitude", "longitude", "degrees_east"}},
        [SW_GRIB_ROTATED] = {{SW_GRIB_Y, "rlat", "grid_latitude", "degrees"},
                             {SW_GRIB_X, "rlon", "grid_longitude", "degrees"}},
        [SW_GRIB_PROJECTED] = {{SW_GRIB_Y, "y", "", ""}, {SW_GRIB_X, "x", "", ""}}};
    const size_t number = ++list->grid_count;
    for (size_t i = 0; i < 2; i++) {
        coordinate axis = axes[grid->axes][i != grid->x_is_rows];
        axis.name = numbered(list, axis.name, number);
        add_dimension(list, item, 1 + i, axis.name, i ? grid->cells.columns : grid->cells.rows);
        if (grid->axes != SW_GRIB_PROJECTED)
            add_coordinate(list, item, 1 + i, 1, axis);
    }
    for (size_t i = 0; i < 2 && grid->latitude; i++) {
        coordinate position = axes[SW_GRIB_GEOGRAPHIC][i];
        position.role = i ? SW_GRIB_LONGITUDES : SW_GRIB_LATITUDES;
        position.name = numbered(list, position.name, number);
        add_coordinate(list, item, 1, 2, position);
    }
    if (list->file->only && grid->cells.reduced)
        add_coordinate(list, item, 1, 2, (coordinate){SW_GRIB_POINT_LONGITUDES, SW_POINT_LONGITUDES, "", ""});
    if (list->file->only && !isnan(grid->cone)) {
        add_coordinate(list, item, 1, 2, (coordinate){SW_GRIB_COSINES, "COSALPHA", "", ""});
        add_coordinate(list, item, 1, 2, (coordinate){SW_GRIB_SINES, "SINALPHA", "", ""});
    }
}

/* A variable with a problem keeps only its time. */
static sw_status find_grid(lister *list, sw_file_array *item, sw_error *error) {
    const sw_grib_variable *variables = list->state->contents.variables, *own = &variables[item->id];
    for (const sw_file_array *other = list->arrays; other < item; other++)
        if (other->rank == 3 && variables[other->id].kind.grid == own->kind.grid) {
            share_dimension(item, 1, other, 1);
            share_dimension(item, 2, other, 2);
            item->rank = 3;
            return SW_OK;
        }
    const sw_grib_grid *grid;
    SW_TRY(sw_grib_grid_of(&list->state->input, &own->first, &grid, error));
    if (grid->problem) {
        item->problem = sw_arena_text(&list->file->arena, grid->problem);
        return SW_OK;
    }
    add_grid(list, item, grid);
    item->rank = 3;
    return SW_OK;
}

static sw_status add_variable(lister *list, size_t id, sw_error *error) {
    const sw_grib_variable *variable = &list->state->contents.variables[id];
    const sw_grib_kind *kind = &variable->kind;
    sw_file_array *item = &list->arrays[id];
    *item = (sw_file_array){
        .id = (int)id,
        .type = SW_TYPE_FLOAT,
        .size = sizeof(float),
        .default_fill = NAN,
        .name = kind->name,
        .standard_name = kind->standard_name,
        .units = kind->units,
        .rank = 1,
        .problem = sw_grib_variable_problem(&list->state->contents, variable, &list->file->arena),
        .precedence = (size_t)kind->averaged << 17 | (size_t)kind->provisional << 16 | (size_t)kind->member};
    list->state->origins[id] = (sw_grib_origin){SW_GRIB_VALUES, variable};
    find_times(list, item, &variable->records);
    if (!item->problem)
        SW_TRY(find_grid(list, item, error));
    item->count = item->shape[0] * (item->rank == 3 ? item->shape[1] * item->shape[2] : 1);
    return SW_OK;
}

static void make_index(sw_file *file, const sw_grib_contents *contents) {
    sw_buffer index = {0};
    sw_codec codec = sw_codec_writer(&index);
    for (size_t i = 0; i < contents->count; i++) {
        const sw_buffer *bytes = &contents->variables[i].records.bytes;
        size_t length = file->arrays[i].problem ? 0 : bytes->length;
        sw_code_size(&codec, &length);
        sw_buffer_append(&index, bytes->data, length);
    }
    file->identity.index = sw_arena_copy(&file->arena, sw_buffer_text(&index), index.length, 1);
    file->identity.index_bytes = index.length;
    sw_buffer_free(&index);
}

sw_status sw_grib_open(sw_file *file, const char *path, int descriptor, sw_error *error) {
    (void)path;
    sw_grib_state *state = file->state = SW_NEW(&file->arena, sw_grib_state, 1);
    state->input = (sw_grib_input){.descriptor = fcntl(descriptor, F_DUPFD_CLOEXEC, 0),
                                   .file_bytes = (size_t)file->identity.stamp.bytes,
                                   .space = &state->bytes};
    if (state->input.descriptor < 0)
        return SW_FAIL(error, SW_FAILED, "cannot open it: %s", strerror(errno));
    SW_TRY(sw_grib_contents_read(&state->input, file->only, &file->arena, &state->contents, error));
    const size_t count = state->contents.count, most = count * (1 + MOST_COORDINATES);
    lister list = {.file = file,
                   .state = state,
                   .arrays = SW_NEW(&file->arena, sw_file_array, most),
                   .time_hashes = SW_NEW(&file->arena, uint64_t, count)};
    state->origins = SW_NEW(&file->arena, sw_grib_origin, most);
    file->dimension_names = SW_NEW(&file->arena, const char *, 3 * count);
    file->arrays = list.arrays;
    file->array_count = count;
    for (size_t id = 0; id < count; id++)
        SW_TRY(add_variable(&list, id, error));
    make_index(file, &state->contents);
    return SW_OK;
}

void sw_grib_close(sw_file *file) {
    sw_grib_state *state = file->state;
    if (!state)
        return;
    if (state->input.descriptor >= 0)
        close(state->input.descriptor);
    sw_grib_contents_free(&state->contents);
    sw_space_free(&state->bytes);
    sw_space_free(&state->stage);
    sw_space_free(&state->map);
}
