/* Reading a chunk: a band of rows from each of some messages. */
#include "input/format/grib/functions.h"
#include "input/format/grib/values.h"

#include <omp.h>
#include <stdlib.h>
#include <unistd.h>

enum {
    BOOKMARK_RECORDS = 64,
    VISITS = 16, /* as many as a chunk of a large grid has times */
    HEADING_BYTES = 512,
    SMALL_GRID = 256, /* points; the next messages then come with the same read */
    NEIGHBOURS_BYTES = 1 << 14
};

typedef struct grib_array {
    sw_open_array common;
    struct grib_array *next;
    sw_grib_input input; /* with no space yet */
    sw_grib_cells cells;
    sw_grib_cursor *bookmarks; /* before every BOOKMARK_RECORDS-th record */
    sw_grib_visit *visits;     /* VISITS for each thread, since it goes on to the same messages' next band */
    size_t threads;
} grib_array;

typedef struct {
    sw_open_file common;
    int descriptor;
    const sw_file_identity *identity;
    sw_arena arena;
    grib_array *arrays;
} grib_file;

sw_status sw_grib_open_chunks(const char *path, int descriptor, const sw_file_identity *identity,
                              sw_open_file **file, sw_error *error) {
    (void)path, (void)error;
    grib_file *opened = sw_allocate(1, sizeof *opened);
    opened->descriptor = descriptor;
    opened->identity = identity;
    *file = &opened->common;
    return SW_OK;
}

void sw_grib_close_chunks(sw_open_file *common) {
    grib_file *file = (grib_file *)common;
    close(file->descriptor);
    sw_arena_free(&file->arena);
    free(file);
}

static sw_grib_cursor records_of(const sw_file_identity *identity, size_t id) {
    sw_codec codec = sw_codec_reader(identity->index, identity->index_bytes, NULL);
    size_t length = 0;
    for (size_t i = 0; i <= id; i++) {
        codec.next += length;
        sw_code_size(&codec, &length);
    }
    return sw_grib_cursor_of(codec.next, length);
}

static sw_status find_cells(grib_file *file, grib_array *added, sw_grib_cursor cursor, sw_error *error) {
    const sw_grib_record record = sw_grib_cursor_next(&cursor);
    sw_space space = {0};
    sw_grib_input input = added->input;
    input.space = &space;
    sw_grib_field field;
    const sw_grib_grid *grid = NULL;
    sw_status status = sw_grib_field_at(&input, (size_t)record.offset, (size_t)record.number, &field, error);
    if (status == SW_OK)
        status = sw_grib_grid_of(&input, &field, &grid, error);
    sw_space_free(&space);
    SW_TRY(status);
    const sw_array *array = added->common.array;
    if (grid->problem || grid->cells.rows != array->shape[1] || grid->cells.columns != array->shape[2])
        return SW_FAIL(error, SW_FAILED, "the file has changed since the run began");
    added->cells = grid->cells;
    if (grid->cells.reduced)
        added->cells.reduced =
            sw_arena_copy(&file->arena, grid->cells.reduced, grid->cells.rows, sizeof(sw_grib_row));
    return SW_OK;
}

sw_status sw_grib_open_array(sw_open_file *common, const sw_array *array, sw_open_array **opened,
                             sw_error *error) {
    grib_file *file = (grib_file *)common;
    for (grib_array *known = file->arrays; known; known = known->next)
        if (known->common.array->id == array->id) {
            *opened = &known->common;
            return SW_OK;
        }
    grib_array added = {.common.array = array,
                        .next = file->arrays,
                        .input = {.descriptor = file->descriptor,
                                  .file_bytes = (size_t)file->identity->stamp.bytes,
                                  .ahead = HEADING_BYTES},
                        .threads = array->chunk[1] < array->shape[1] ? (size_t)omp_get_max_threads() : 0};
    sw_grib_cursor cursor = records_of(file->identity, array->id);
    SW_TRY(find_cells(file, &added, cursor, error));
    if (added.cells.points < SMALL_GRID)
        added.input.ahead = NEIGHBOURS_BYTES;
    else if (!added.threads && !array->chunked) /* one read brings a whole message of 16-bit values */
        added.input.ahead += 2 * added.cells.points + added.cells.points / 8;
    added.visits = SW_NEW(&file->arena, sw_grib_visit, added.threads * VISITS);
    added.bookmarks = SW_NEW(&file->arena, sw_grib_cursor, array->shape[0] / BOOKMARK_RECORDS + 1);
    for (size_t time = 0; time < array->shape[0]; time++) {
        if (time % BOOKMARK_RECORDS == 0)
            added.bookmarks[time / BOOKMARK_RECORDS] = cursor;
        sw_grib_cursor_next(&cursor);
    }
    file->arrays = sw_arena_copy(&file->arena, &added, 1, sizeof added);
    *opened = &file->arrays->common;
    return SW_OK;
}

size_t sw_grib_stored_bytes(const sw_open_array *common, size_t chunk) {
    (void)common, (void)chunk;
    return 0;
}

sw_status sw_grib_read_chunk(const sw_open_array *common, size_t chunk, sw_scratch *scratch,
                             sw_stored *stored, sw_error *error) {
    const grib_array *opened = (const grib_array *)common;
    const sw_array *array = common->array;
    const size_t thread = (size_t)omp_get_thread_num();
    size_t start[SW_MAX_DIMENSIONS], count[SW_MAX_DIMENSIONS];
    sw_chunk_box(array, chunk, start, count);
    stored->plane = 0;
    stored->big_endian = false;
    sw_grib_input input = opened->input;
    input.space = &scratch->stored;
    sw_grib_cursor cursor = opened->bookmarks[start[0] / BOOKMARK_RECORDS];
    for (size_t i = 0; i < start[0] % BOOKMARK_RECORDS; i++)
        sw_grib_cursor_next(&cursor);
    for (size_t i = 0; i < count[0]; i++) {
        sw_grib_visit once = {0};
        sw_grib_visit *visit =
            thread < opened->threads ? &opened->visits[thread * VISITS + i % VISITS] : &once;
        if (sw_grib_read_rows(&input, &opened->cells, sw_grib_cursor_next(&cursor), start[1], count[1], visit,
                              &scratch->stage, (float *)(stored->data + i * array->stride[0]),
                              error) != SW_OK)
            return sw_error_prefix(error, "%s", array->name);
    }
    return SW_OK;
}
