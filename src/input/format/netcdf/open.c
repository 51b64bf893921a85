/* Opening a file, and naming what is wrong with one that cannot be read. */
#include "input/format/netcdf/functions.h"

#include "base/replace.h"

#include <errno.h>
#include <hdf5.h>
#include <netcdf.h>
#include <stdlib.h>
#include <string.h>

enum { FIRST_HEADER_BYTES = 1 << 14, MOST_HEADER_BYTES = 1 << 28 };

bool sw_netcdf_recognise(int descriptor, const char *start, size_t length, size_t file_bytes) {
    if (length >= 3 && memcmp(start, "CDF", 3) == 0)
        return true;
    char signature[8];
    for (size_t at = 0; at + sizeof signature <= file_bytes; at = SW_MAX(2 * at, 512))
        if (sw_read_at(descriptor, signature, sizeof signature, at) &&
            memcmp(signature, "\x89HDF\r\n\x1a\n", sizeof signature) == 0)
            return true;
    return false;
}

static sw_status check_classic(sw_file *file, sw_classic_layout *layout, int descriptor, sw_error *error) {
    const size_t file_bytes = (size_t)file->identity.stamp.bytes;
    sw_classic_outcome outcome = SW_CLASSIC_SHORT;
    for (size_t length = 0; outcome == SW_CLASSIC_SHORT && length < SW_MIN(file_bytes, MOST_HEADER_BYTES);) {
        length = SW_MIN(SW_MAX(4 * length, FIRST_HEADER_BYTES), file_bytes);
        char *bytes = sw_arena_allocate(&file->arena, length, 1);
        if (!sw_read_at(descriptor, bytes, length, 0))
            return SW_FAIL(error, SW_FAILED, "cannot read it: %s", strerror(errno));
        outcome = sw_classic_parse(bytes, length, &file->arena, layout);
    }
    if (outcome != SW_CLASSIC_WHOLE)
        return SW_FAIL(error, SW_FAILED, "its netCDF header is truncated or damaged. Download it again");
    if (layout->file_bytes > file_bytes)
        return SW_FAIL(
            error, SW_FAILED,
            "the file is truncated: it has %zu bytes, and its header calls for %llu. Download it again",
            file_bytes, (unsigned long long)layout->file_bytes);
    return SW_OK;
}

/* netCDF-C has no call that gives this. */
static hid_t find_in_hdf5(const char *path) {
    hid_t files[16];
    for (ssize_t i = H5Fget_obj_ids(H5F_OBJ_ALL, H5F_OBJ_FILE, SW_LENGTH(files), files); i-- > 0;) {
        char name[PATH_MAX];
        if (H5Fget_name(files[i], name, sizeof name) > 0 && strcmp(name, path) == 0)
            return files[i];
    }
    return -1;
}

static sw_status open_checked(sw_file *file, const char *path, int descriptor, sw_error *error) {
    sw_netcdf_state *state = file->state;
    char start[3];
    state->is_classic =
        sw_read_at(descriptor, start, sizeof start, 0) && memcmp(start, "CDF", sizeof start) == 0;
    if (state->is_classic) {
        SW_TRY(check_classic(file, &state->layout, descriptor, error));
        file->identity.index = (const uint8_t *)"C";
        file->identity.index_bytes = 1;
    }
    /* netCDF-C takes some relative names for URLs, but never an absolute one. */
    char absolute[PATH_MAX];
    if (!realpath(path, absolute))
        return SW_FAIL(error, SW_FAILED, "cannot open it: %s", strerror(errno));
    H5Eset_auto2(H5E_DEFAULT, NULL, NULL);
    int id;
    const int code = nc_open(absolute, NC_NOWRITE, &id);
    if (code != NC_NOERR && state->is_classic)
        return SW_FAIL(error, SW_FAILED, "its netCDF header is damaged (%s). Download it again",
                       nc_strerror(code));
    if (code != NC_NOERR)
        return sw_netcdf_explain_hdf5(absolute, descriptor, error);
    state->id = id;
    state->hdf5 = state->is_classic ? -1 : find_in_hdf5(absolute);
    return SW_OK;
}

static int describe_item(sw_file *file, int id, sw_file_array *item) {
    char name[NC_MAX_NAME + 1] = "";
    int rank = 0, type = NC_NAT;
    int code = nc_inq_var(sw_netcdf_id(file), id, name, &type, &rank, NULL, NULL);
    sw_netcdf_set_type(sw_netcdf_id(file), type, item);
    item->id = id;
    item->name = sw_arena_text(&file->arena, name);
    item->standard_name = sw_attribute_text(file, item, "standard_name");
    item->units = sw_attribute_text(file, item, "units");
    item->count = 1;
    if (code != NC_NOERR || rank > SW_MAX_DIMENSIONS) {
        item->type = SW_TYPE_OTHER;
        return code;
    }
    item->rank = (size_t)rank;
    code = nc_inq_vardimid(sw_netcdf_id(file), id, item->dimensions);
    for (size_t i = 0; i < item->rank && code == NC_NOERR; i++) {
        /* Finding the length of an unlimited dimension visits every variable, so it is asked for once. */
        const sw_file_array *previous = id > 0 ? item - 1 : NULL;
        const size_t known =
            previous ? sw_dimension_position(previous, item->dimensions[i]) : SW_MAX_DIMENSIONS;
        if (previous && known < SW_MAX_DIMENSIONS)
            item->shape[i] = previous->shape[known];
        else
            code = nc_inq_dimlen(sw_netcdf_id(file), item->dimensions[i], &item->shape[i]);
        if (__builtin_mul_overflow(item->count, item->shape[i], &item->count))
            item->count = SIZE_MAX;
    }
    return code;
}

static void name_dimensions(sw_file *file) {
    int last = 0;
    for (const sw_file_array *item = file->arrays; item < file->arrays + file->array_count; item++)
        for (size_t i = 0; i < item->rank; i++)
            last = SW_MAX(last, item->dimensions[i]);
    file->dimension_names = SW_NEW(&file->arena, const char *, (size_t)last + 1);
    for (int dimension = 0; dimension <= last; dimension++) {
        char name[NC_MAX_NAME + 1] = "";
        nc_inq_dimname(sw_netcdf_id(file), dimension, name);
        file->dimension_names[dimension] = sw_arena_text(&file->arena, name);
    }
}

sw_status sw_netcdf_open(sw_file *file, const char *path, int descriptor, sw_error *error) {
    file->state =
        sw_arena_copy(&file->arena, &(sw_netcdf_state){.id = -1, .hdf5 = -1}, 1, sizeof(sw_netcdf_state));
    SW_TRY(open_checked(file, path, descriptor, error));
    int count = 0, groups = 0;
    int code = nc_inq_nvars(sw_netcdf_id(file), &count);
    sw_file_array *arrays = SW_NEW(&file->arena, sw_file_array, (size_t)count);
    for (int id = 0; id < count && code == NC_NOERR; id++)
        code = describe_item(file, id, &arrays[id]);
    if (code != NC_NOERR)
        return SW_FAIL(error, SW_FAILED, "its header is damaged (%s). Download it again", nc_strerror(code));
    file->arrays = arrays;
    file->array_count = (size_t)count;
    name_dimensions(file);
    nc_inq_grps(sw_netcdf_id(file), &groups, NULL);
    file->has_groups = groups > 0;
    return SW_OK;
}

void sw_netcdf_close(sw_file *file) {
    if (sw_netcdf_id(file) >= 0)
        nc_close(sw_netcdf_id(file));
}
