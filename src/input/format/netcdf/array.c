/* How a variable is stored, and the pieces in which it is read. */
#include "input/scan/describe.h"

#include <math.h>
#include <netcdf.h>

enum {
    PIECE_BYTES = 1 << 15, /* enough to hide the cost of a call, and little to waste on a point */
    TINY_CHUNK_BYTES = 1 << 10,
    MOST_CHUNK_BYTES = INT32_MAX
};

double sw_array_value(const sw_array *array, double stored) {
    return array->is_unsigned && stored < 0 ? stored + ldexp(1, 8 * (int)array->size) : stored;
}

sw_array sw_array_of(sw_metadata *dataset, const sw_item *item) {
    sw_array array = {
        .name = item->name, .id = (size_t)item->id, .type = (size_t)item->type, .rank = item->rank};
    array.time = array.row = array.column = array.level = array.version = SW_MAX_RANK;
    nc_inq_type(dataset->id, item->type, NULL, &array.size);
    const bool is_real = item->type == NC_FLOAT || item->type == NC_DOUBLE;
    array.is_unsigned = item->type == NC_UBYTE || item->type == NC_USHORT || item->type == NC_UINT ||
                        item->type == NC_UINT64 ||
                        (!is_real && sw_among(sw_attribute_text(dataset, item, "_Unsigned"), "true"));
    array.fill = sw_array_value(&array, sw_item_fill(dataset, item));
    for (size_t i = 0; i <= SW_MAX_RANK; i++) {
        array.shape[i] = i < item->rank ? item->shape[i] : 1;
        array.chunk[i] = 1;
    }
    return array;
}

/* Sets the strides of a dense box of this shape, and returns its bytes. */
static double set_strides(sw_array *array, const size_t *shape) {
    double bytes = (double)array->size;
    for (size_t i = array->rank; i-- > 0;) {
        array->stride[i] = (size_t)fmin(bytes, 0x1p62);
        bytes *= (double)shape[i];
    }
    return bytes;
}

/* A piece of an array without chunks is one run of the file, which in a classic file's records passes over
 * the other variables. */
static void lay_out_contiguous(sw_metadata *dataset, const sw_item *item, sw_array *array) {
    set_strides(array, array->shape);
    if (dataset->is_classic) {
        int unlimited = -1;
        nc_inq_unlimdim(dataset->id, &unlimited);
        if (item->rank > 0 && item->dimensions[0] == unlimited)
            array->stride[0] = (size_t)dataset->layout.record_bytes;
        array->begin = (size_t)dataset->layout.begins[item->id];
    }
    array->chunk_bytes = array->size;
    for (size_t i = array->rank; i-- > 0;) {
        const size_t stride = array->stride[i] > 0 ? array->stride[i] : 1;
        const bool mostly_others = stride > 2 * array->chunk_bytes && array->chunk_bytes >= TINY_CHUNK_BYTES;
        const size_t fitting = mostly_others ? 1 : (size_t)(PIECE_BYTES / (double)stride);
        array->chunk[i] = SW_MAX(SW_MIN(array->shape[i], fitting), 1);
        array->chunk_bytes += (array->chunk[i] - 1) * stride;
        if (array->chunk[i] < array->shape[i])
            break;
    }
}

sw_status sw_array_lay_out(sw_metadata *dataset, const sw_item *item, sw_array *array, sw_error *error) {
    int storage = NC_CONTIGUOUS;
    size_t chunk[SW_MAX_RANK] = {0};
    if (!dataset->is_classic)
        nc_inq_var_chunking(dataset->id, item->id, &storage, chunk);
    array->chunked = storage == NC_CHUNKED;
    if (!array->chunked) {
        lay_out_contiguous(dataset, item, array);
        return SW_OK;
    }
    for (size_t i = 0; i < array->rank; i++)
        array->chunk[i] = SW_MAX(chunk[i], 1);
    double bytes = set_strides(array, array->chunk);
    if (bytes > MOST_CHUNK_BYTES)
        return SW_FAIL(error, SW_FAILED,
                       "its chunks are over the limit of 2 GiB. Make them smaller with `nccopy -c`");
    if (bytes < TINY_CHUNK_BYTES && array->time < SW_MAX_RANK) {
        const size_t along = SW_MAX(chunk[array->time], 1),
                     all = (array->shape[array->time] + along - 1) / along;
        array->chunk[array->time] *= SW_MAX(SW_MIN(all, SW_MIN((size_t)(PIECE_BYTES / bytes), 256)), 1);
        bytes = set_strides(array, array->chunk);
    }
    array->chunk_bytes = (size_t)bytes;
    return SW_OK;
}
