/* How a variable is stored, and the chunks in which it is read. */
#include "input/format/netcdf/functions.h"

#include <math.h>
#include <netcdf.h>

enum {
    READ_BYTES = 1 << 15, /* enough to hide the cost of a call, and little to waste on a point */
    TINY_CHUNK_BYTES = 1 << 10,
    MOST_CHUNK_BYTES = INT32_MAX
};

/* Sets the strides of a dense box of this shape, and returns its bytes. */
static double set_strides(sw_array *array, const size_t *shape) {
    double bytes = (double)array->size;
    for (size_t i = array->rank; i-- > 0;) {
        array->stride[i] = (size_t)fmin(bytes, 0x1p62);
        bytes *= (double)shape[i];
    }
    return bytes;
}

/* A chunk of an array without chunks is one run of the file, which in a classic file's records passes over
 * the other variables. */
static void lay_out_contiguous(sw_file *file, const sw_file_array *item, sw_array *array) {
    const sw_netcdf_state *state = file->state;
    set_strides(array, array->shape);
    if (state->is_classic) {
        int unlimited = -1;
        nc_inq_unlimdim(sw_netcdf_id(file), &unlimited);
        if (item->rank > 0 && item->dimensions[0] == unlimited)
            array->stride[0] = (size_t)state->layout.record_bytes;
        array->begin = (size_t)state->layout.begins[item->id];
    }
    array->chunk_bytes = array->size;
    for (size_t i = array->rank; i-- > 0;) {
        const size_t stride = array->stride[i] > 0 ? array->stride[i] : 1;
        const bool mostly_others = stride > 2 * array->chunk_bytes && array->chunk_bytes >= TINY_CHUNK_BYTES;
        const size_t fitting = mostly_others ? 1 : (size_t)(READ_BYTES / (double)stride);
        array->chunk[i] = SW_MAX(SW_MIN(array->shape[i], fitting), 1);
        array->chunk_bytes += (array->chunk[i] - 1) * stride;
        if (array->chunk[i] < array->shape[i])
            break;
    }
}

sw_status sw_netcdf_lay_out(sw_file *file, const sw_file_array *item, sw_array *array, sw_error *error) {
    const sw_netcdf_state *state = file->state;
    int storage = NC_CONTIGUOUS;
    size_t chunk[SW_MAX_DIMENSIONS] = {0};
    if (!state->is_classic)
        nc_inq_var_chunking(sw_netcdf_id(file), item->id, &storage, chunk);
    array->chunked = storage == NC_CHUNKED;
    if (!array->chunked) {
        lay_out_contiguous(file, item, array);
        if (!state->is_classic)
            array->begin = sw_netcdf_plain_offset(file, array);
        return SW_OK;
    }
    for (size_t i = 0; i < array->rank; i++)
        array->chunk[i] = SW_MAX(chunk[i], 1);
    double bytes = set_strides(array, array->chunk);
    if (bytes > MOST_CHUNK_BYTES)
        return SW_FAIL(error, SW_FAILED,
                       "its chunks are over the limit of 2 GiB. Make them smaller with `nccopy -c`");
    if (bytes < TINY_CHUNK_BYTES && array->time < SW_MAX_DIMENSIONS) {
        const size_t along = SW_MAX(chunk[array->time], 1),
                     all = (array->shape[array->time] + along - 1) / along;
        array->chunk[array->time] *= SW_MAX(SW_MIN(all, SW_MIN((size_t)(READ_BYTES / bytes), 256)), 1);
        bytes = set_strides(array, array->chunk);
    }
    array->chunk_bytes = (size_t)bytes;
    return SW_OK;
}
