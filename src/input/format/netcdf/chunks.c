/* Reading chunks without netCDF-C. HDF5 is called by one thread at a time; the inflating is not. */
#include "base/replace.h"
#include "input/format/netcdf/filters.h"
#include "input/format/netcdf/functions.h"

#include <errno.h>
#include <hdf5.h>
#include <netcdf.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

typedef enum {
    BY_OFFSET, /* a run of the file */
    BY_CHUNK,  /* a raw chunk from HDF5, whose filters are undone here */
    BY_LIBRARY /* all else */
} method;

typedef struct open_array {
    sw_open_array common;
    struct open_array *next;
    int descriptor;
    method method;
    bool big_endian;
    size_t begin;
    hid_t dataset, type;
    hsize_t
        extent[SW_MAX_DIMENSIONS]; /* along an unlimited dimension it may be less than the array's shape */
    sw_pipeline pipeline;
    int missing_filter;
} open_array;

typedef struct {
    sw_open_file common;
    int descriptor;
    bool is_classic;
    hid_t hdf5; /* opened for the first array that needs it */
    open_array *arrays;
    char path[];
} open_file;

sw_status sw_netcdf_open_chunks(const char *path, int descriptor, const sw_file_identity *identity,
                                sw_open_file **file, sw_error *error) {
    (void)error;
    const size_t length = strlen(path) + 1;
    open_file *opened = sw_allocate(1, sizeof *opened + length);
    *opened = (open_file){
        .descriptor = descriptor, .is_classic = identity->index_bytes > 0, .hdf5 = H5I_INVALID_HID};
    memcpy(opened->path, path, length);
    *file = &opened->common;
    return SW_OK;
}

static void close_array(open_array *opened) {
    if (opened->type >= 0)
        H5Tclose(opened->type);
    if (opened->dataset >= 0)
        H5Dclose(opened->dataset);
    free(opened);
}

void sw_netcdf_close_chunks(sw_open_file *common) {
    open_file *file = (open_file *)common;
    while (file->arrays) {
        open_array *next = file->arrays->next;
        close_array(file->arrays);
        file->arrays = next;
    }
    if (file->hdf5 >= 0)
        H5Fclose(file->hdf5);
    close(file->descriptor);
    free(file);
}

/* Whether the array's chunks are the dataset's own, with only filters that are undone here. */
static bool read_pipeline(open_array *opened) {
    const hid_t creation = H5Dget_create_plist(opened->dataset);
    const sw_array *array = opened->common.array;
    hsize_t chunk[SW_MAX_DIMENSIONS];
    unsigned options = 0, seen = 0;
    bool direct = H5Pget_chunk(creation, SW_MAX_DIMENSIONS, chunk) == (int)array->rank &&
                  H5Pget_chunk_opts(creation, &options) >= 0 && options == 0;
    for (size_t i = 0; i < array->rank && direct; i++)
        direct = chunk[i] == array->chunk[i];
    for (int i = 0; i < H5Pget_nfilters(creation); i++) {
        unsigned flags, parameter = 0;
        size_t parameter_count = 1;
        const H5Z_filter_t filter =
            H5Pget_filter2(creation, (unsigned)i, &flags, &parameter_count, &parameter, 0, NULL, NULL);
        if (filter >= SW_FILTER_DEFLATE && filter <= SW_FILTER_FLETCHER32 && !(seen >> filter & 1) &&
            (filter != SW_FILTER_SHUFFLE || parameter == array->size)) {
            seen |= 1U << filter;
            opened->pipeline.filters[opened->pipeline.count++] = (sw_filter)filter;
            continue;
        }
        direct = false;
        if (H5Zfilter_avail(filter) <= 0)
            opened->missing_filter = filter;
    }
    H5Pclose(creation);
    return direct;
}

static bool open_dataset(hid_t file, open_array *opened) {
    const sw_array *array = opened->common.array;
    /* netCDF renames a variable that shares its name with a dimension but is not its coordinate. */
    char renamed[NC_MAX_NAME + 32];
    snprintf(renamed, sizeof renamed, "_nc4_non_coord_%s", array->name);
    const hid_t access = array->chunked ? H5Pcreate(H5P_DATASET_ACCESS) : H5P_DEFAULT;
    if (array->chunked)
        H5Pset_chunk_cache(access, 1, 0, 1); /* the reader keeps the chunks */
    opened->dataset =
        H5Dopen2(file, H5Lexists(file, renamed, H5P_DEFAULT) > 0 ? renamed : array->name, access);
    if (array->chunked)
        H5Pclose(access);
    if (opened->dataset < 0)
        return false;
    opened->type = H5Dget_type(opened->dataset);
    /* netCDF-C lists half precision as float, and HDF5 widens it. */
    const bool widens = H5Tget_class(opened->type) == H5T_FLOAT && H5Tget_size(opened->type) < array->size;
    if (widens) {
        H5Tclose(opened->type);
        opened->type = H5Tcopy(array->type == SW_TYPE_FLOAT ? H5T_NATIVE_FLOAT : H5T_NATIVE_DOUBLE);
    }
    opened->big_endian = H5Tget_order(opened->type) == H5T_ORDER_BE;
    const hid_t space = H5Dget_space(opened->dataset);
    const bool fits = H5Tget_size(opened->type) == array->size &&
                      H5Sget_simple_extent_ndims(space) == (int)array->rank &&
                      H5Sget_simple_extent_dims(space, opened->extent, NULL) >= 0;
    const haddr_t begin = array->chunked ? HADDR_UNDEF : H5Dget_offset(opened->dataset);
    opened->begin = (size_t)begin;
    opened->method = array->chunked && read_pipeline(opened) ? BY_CHUNK : BY_LIBRARY;
    if (begin != HADDR_UNDEF && H5Dget_storage_size(opened->dataset) > 0)
        opened->method = BY_OFFSET;
    if (widens)
        opened->method = BY_LIBRARY;
    H5Sclose(space);
    return fits;
}

static open_array *new_array(const sw_array *array) {
    open_array *added = sw_allocate(1, sizeof *added);
    *added = (open_array){.common = {.array = array},
                          .method = BY_OFFSET,
                          .begin = array->begin,
                          .dataset = H5I_INVALID_HID,
                          .type = H5I_INVALID_HID};
    return added;
}

size_t sw_netcdf_plain_offset(const sw_file *file, const sw_array *array) {
    const hid_t hdf5 = ((const sw_netcdf_state *)file->state)->hdf5;
    open_array *tried = new_array(array);
    const bool plain =
        hdf5 >= 0 && open_dataset(hdf5, tried) && tried->method == BY_OFFSET && !tried->big_endian;
    const size_t begin = plain ? tried->begin : 0;
    close_array(tried);
    return begin;
}

sw_status sw_netcdf_open_array(sw_open_file *common, const sw_array *array, sw_open_array **opened,
                               sw_error *error) {
    open_file *file = (open_file *)common;
    for (open_array *known = file->arrays; known; known = known->next)
        if (known->common.array->id == array->id) {
            *opened = &known->common;
            return SW_OK;
        }
    const bool needs_hdf5 = !file->is_classic && !array->begin;
    if (needs_hdf5 && file->hdf5 < 0) {
        H5Eset_auto2(H5E_DEFAULT, NULL, NULL);
        file->hdf5 = H5Fopen(file->path, H5F_ACC_RDONLY, H5P_DEFAULT);
        if (file->hdf5 < 0)
            return sw_netcdf_explain_hdf5(file->path, file->descriptor, error);
    }
    open_array *added = new_array(array);
    added->next = file->arrays;
    added->descriptor = file->descriptor;
    added->big_endian = file->is_classic;
    if (needs_hdf5 && !open_dataset(file->hdf5, added)) {
        close_array(added);
        return SW_FAIL(
            error, SW_FAILED,
            "HDF5 cannot open %s, or its type is not one that is read. If `ncdump` shows its values, `nccopy "
            "-k cdf5` makes a copy that can be read; if not, download the file again",
            array->name);
    }
    file->arrays = added;
    *opened = &added->common;
    return SW_OK;
}

typedef struct {
    hsize_t start[SW_MAX_DIMENSIONS], count[SW_MAX_DIMENSIONS];
    bool written, whole; /* some, and all, of it lies within the dataset's extent */
} box;

static box box_of(const open_array *opened, size_t chunk) {
    size_t start[SW_MAX_DIMENSIONS], count[SW_MAX_DIMENSIONS];
    sw_chunk_box(opened->common.array, chunk, start, count);
    box within = {.written = true, .whole = true};
    for (size_t i = 0; i < opened->common.array->rank; i++) {
        within.start[i] = start[i];
        within.count[i] = start[i] < opened->extent[i] ? SW_MIN(count[i], opened->extent[i] - start[i]) : 0;
        within.written &= within.count[i] > 0;
        within.whole &= within.count[i] == count[i];
    }
    return within;
}

static size_t chunk_size(const open_array *opened, const box *within) {
    hsize_t bytes = 0;
    const bool stored = opened->method == BY_CHUNK && within->whole &&
                        H5Dget_chunk_storage_size(opened->dataset, within->start, &bytes) >= 0;
    return stored && bytes <= 2 * opened->common.array->chunk_bytes + 4096 ? (size_t)bytes : 0;
}

size_t sw_netcdf_stored_bytes(const sw_open_array *common, size_t chunk) {
    const open_array *opened = (const open_array *)common;
    const box within = box_of(opened, chunk);
    return chunk_size(opened, &within);
}

static void fill_chunk(const sw_array *array, const sw_stored *stored) {
    uint64_t bits;
    const float single = (float)array->fill;
    if (array->type == SW_TYPE_DOUBLE)
        memcpy(&bits, &array->fill, sizeof bits);
    else if (array->type == SW_TYPE_FLOAT)
        bits = *(const uint32_t *)memcpy(&(uint32_t){0}, &single, sizeof single);
    else
        bits = array->fill < 0        ? (uint64_t)(int64_t)array->fill
               : array->fill < 0x1p64 ? (uint64_t)array->fill
                                      : UINT64_MAX;
    if (stored->big_endian)
        bits = __builtin_bswap64(bits) >> (64 - 8 * array->size);
    for (size_t at = 0; at < array->chunk_bytes; at += array->size)
        memcpy(stored->data + at, &bits, sizeof bits); /* the last runs into the padding */
}

/* HDF5 leaves alone what was never written, if the file has no fill value. */
static bool read_by_library(const open_array *opened, const box *within, const sw_stored *stored) {
    const sw_array *array = opened->common.array;
    fill_chunk(array, stored);
    if (!within->written)
        return true;
    hsize_t shape[SW_MAX_DIMENSIONS], origin[SW_MAX_DIMENSIONS] = {0};
    for (size_t i = 0; i < array->rank; i++)
        shape[i] = array->chunk[i];
    bool sound;
#pragma omp critical(sw_hdf5)
    {
        H5Eset_auto2(H5E_DEFAULT, NULL, NULL); /* each thread has its own setting */
        const hid_t in_file = H5Dget_space(opened->dataset),
                    in_memory = H5Screate_simple((int)array->rank, shape, NULL);
        sound =
            (array->rank == 0 ||
             (H5Sselect_hyperslab(in_file, H5S_SELECT_SET, within->start, NULL, within->count, NULL) >= 0 &&
              H5Sselect_hyperslab(in_memory, H5S_SELECT_SET, origin, NULL, within->count, NULL) >= 0)) &&
            H5Dread(opened->dataset, opened->type, in_memory, in_file, H5P_DEFAULT, stored->data) >= 0;
        H5Sclose(in_memory);
        H5Sclose(in_file);
    }
    return sound;
}

static sw_status read_by_offset(const open_array *opened, size_t chunk, const sw_stored *stored,
                                sw_error *error) {
    const sw_array *array = opened->common.array;
    size_t start[SW_MAX_DIMENSIONS], count[SW_MAX_DIMENSIONS], offset = opened->begin, length = array->size;
    sw_chunk_box(array, chunk, start, count);
    for (size_t i = 0; i < array->rank; i++) {
        offset += start[i] * array->stride[i];
        length += (count[i] - 1) * array->stride[i];
    }
    if (!sw_read_at(opened->descriptor, stored->data, length, offset))
        return SW_FAIL(error, SW_FAILED, "cannot read %s: %s", array->name, strerror(errno));
    return SW_OK;
}

sw_status sw_netcdf_read_chunk(const sw_open_array *common, size_t chunk, sw_scratch *scratch,
                               sw_stored *stored, sw_error *error) {
    const sw_array *array = common->array;
    const open_array *opened = (const open_array *)common;
    stored->plane = 0;
    stored->big_endian = opened->big_endian;
    if (opened->method == BY_OFFSET)
        return read_by_offset(opened, chunk, stored, error);
    if (opened->missing_filter)
        return SW_FAIL(error, SW_FAILED,
                       "%s is compressed with HDF5 filter %d, whose plug-in is missing. Set HDF5_PLUGIN_PATH "
                       "to the folder "
                       "that has it",
                       array->name, opened->missing_filter);
    const box within = box_of(opened, chunk);
    size_t length;
    uint32_t skipped = 0;
#pragma omp critical(sw_hdf5)
    {
        H5Eset_auto2(H5E_DEFAULT, NULL, NULL);
        length = chunk_size(opened, &within);
        if (length && H5Dread_chunk(opened->dataset, H5P_DEFAULT, within.start, &skipped,
                                    sw_space_reserve(&scratch->stored, length)) < 0)
            length = 0;
    }
    /* Only the library can tell a chunk that was never written from a broken index of chunks. */
    const char *fault = length ? sw_filters_undo(&opened->pipeline, skipped, array, length, scratch, stored)
                        : read_by_library(opened, &within, stored) ? NULL
                                                                   : "HDF5 cannot read it";
    if (fault)
        return SW_FAIL(
            error, SW_FAILED, "%s has a corrupt chunk, from time index %llu (%s). Download the file again",
            array->name, array->time < SW_MAX_DIMENSIONS ? (unsigned long long)within.start[array->time] : 0,
            fault);
    return SW_OK;
}
