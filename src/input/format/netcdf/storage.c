#include "input/format/netcdf/storage.h"

#include "base/replace.h"
#include "input/format/netcdf/filters.h"

#include <errno.h>
#include <hdf5.h>
#include <netcdf.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

typedef enum {
    BY_OFFSET, /* a run of the file */
    BY_CHUNK,  /* a raw chunk from HDF5, whose filters are undone here */
    BY_LIBRARY /* all else */
} method;

struct sw_open_array {
    struct sw_open_array *next;
    const sw_array *array;
    int descriptor;
    method method;
    bool big_endian;
    size_t begin;
    hid_t dataset, type;
    hsize_t extent[SW_MAX_RANK]; /* along an unlimited dimension it may be less than the array's shape */
    sw_pipeline pipeline;
    int missing_filter;
};

struct sw_open_file {
    int descriptor;
    hid_t hdf5;
    sw_open_array *arrays;
};

size_t sw_piece_count(const sw_array *array) {
    size_t count = 1;
    for (size_t i = 0; i < array->rank; i++)
        count *= (array->shape[i] + array->chunk[i] - 1) / array->chunk[i];
    return count;
}

void sw_piece_box(const sw_array *array, size_t piece, size_t *start, size_t *count) {
    for (size_t i = array->rank; i-- > 0;) {
        const size_t across = (array->shape[i] + array->chunk[i] - 1) / array->chunk[i];
        start[i] = piece % across * array->chunk[i];
        count[i] = SW_MIN(array->chunk[i], array->shape[i] - start[i]);
        piece /= across;
    }
}

sw_status sw_storage_open(const char *path, const sw_header *header, sw_open_file **file, sw_error *error) {
    *file = NULL;
    sw_open_file opened = {.hdf5 = H5I_INVALID_HID};
    sw_file_stamp stamp;
    SW_TRY(sw_file_open(path, &opened.descriptor, &stamp, error));
    if (!header->is_classic) {
        H5Eset_auto2(H5E_DEFAULT, NULL, NULL);
        opened.hdf5 = H5Fopen(path, H5F_ACC_RDONLY, H5P_DEFAULT);
        if (opened.hdf5 < 0) {
            sw_file_explain_hdf5(opened.descriptor, error);
            close(opened.descriptor);
            return SW_FAILED;
        }
    }
    *file = sw_allocate(1, sizeof **file);
    **file = opened;
    return SW_OK;
}

static void close_array(sw_open_array *opened) {
    if (opened->type >= 0)
        H5Tclose(opened->type);
    if (opened->dataset >= 0)
        H5Dclose(opened->dataset);
    free(opened);
}

void sw_storage_close(sw_open_file *file) {
    if (!file)
        return;
    while (file->arrays) {
        sw_open_array *next = file->arrays->next;
        close_array(file->arrays);
        file->arrays = next;
    }
    if (file->hdf5 >= 0)
        H5Fclose(file->hdf5);
    close(file->descriptor);
    free(file);
}

/* Whether the array's pieces are the dataset's chunks, with only filters that are undone here. */
static bool read_pipeline(hid_t creation, sw_open_array *opened) {
    const sw_array *array = opened->array;
    hsize_t chunk[SW_MAX_RANK];
    unsigned options = 0, seen = 0;
    bool direct = H5Pget_chunk(creation, SW_MAX_RANK, chunk) == (int)array->rank &&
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
    return direct;
}

static bool open_dataset(hid_t file, sw_open_array *opened) {
    const sw_array *array = opened->array;
    /* netCDF renames a variable that shares its name with a dimension but is not its coordinate. */
    char renamed[NC_MAX_NAME + 32];
    snprintf(renamed, sizeof renamed, "_nc4_non_coord_%s", array->name);
    const hid_t access = H5Pcreate(H5P_DATASET_ACCESS);
    H5Pset_chunk_cache(access, 1, 0, 1); /* the reader keeps the chunks */
    opened->dataset =
        H5Dopen2(file, H5Lexists(file, renamed, H5P_DEFAULT) > 0 ? renamed : array->name, access);
    H5Pclose(access);
    if (opened->dataset < 0)
        return false;
    opened->type = H5Dget_type(opened->dataset);
    opened->big_endian = H5Tget_order(opened->type) == H5T_ORDER_BE;
    const hid_t space = H5Dget_space(opened->dataset), creation = H5Dget_create_plist(opened->dataset);
    const bool fits = H5Tget_size(opened->type) == array->size &&
                      H5Sget_simple_extent_ndims(space) == (int)array->rank &&
                      H5Sget_simple_extent_dims(space, opened->extent, NULL) >= 0;
    const haddr_t begin = array->chunked ? HADDR_UNDEF : H5Dget_offset(opened->dataset);
    opened->begin = (size_t)begin;
    opened->method = array->chunked && read_pipeline(creation, opened) ? BY_CHUNK : BY_LIBRARY;
    if (begin != HADDR_UNDEF && H5Dget_storage_size(opened->dataset) > 0)
        opened->method = BY_OFFSET;
    H5Pclose(creation);
    H5Sclose(space);
    return fits;
}

sw_status sw_storage_open_array(sw_open_file *file, const sw_array *array, const sw_open_array **opened,
                                sw_error *error) {
    for (*opened = file->arrays; *opened; *opened = (*opened)->next)
        if ((*opened)->array->id == array->id)
            return SW_OK;
    sw_open_array *added = sw_allocate(1, sizeof *added);
    *added = (sw_open_array){.next = file->arrays,
                             .array = array,
                             .descriptor = file->descriptor,
                             .method = BY_OFFSET,
                             .big_endian = true,
                             .begin = array->begin,
                             .dataset = H5I_INVALID_HID,
                             .type = H5I_INVALID_HID};
    if (file->hdf5 >= 0 && !open_dataset(file->hdf5, added)) {
        close_array(added);
        return SW_FAIL(error, SW_FAILED, "%s is damaged and cannot be opened. Fetch the file again",
                       array->name);
    }
    *opened = file->arrays = added;
    return SW_OK;
}

typedef struct {
    hsize_t start[SW_MAX_RANK], count[SW_MAX_RANK];
    bool written, whole; /* some, and all, of it lies within the dataset's extent */
} box;

static box box_of(const sw_open_array *opened, size_t piece) {
    size_t start[SW_MAX_RANK], count[SW_MAX_RANK];
    sw_piece_box(opened->array, piece, start, count);
    box within = {.written = true, .whole = true};
    for (size_t i = 0; i < opened->array->rank; i++) {
        within.start[i] = start[i];
        within.count[i] = start[i] < opened->extent[i] ? SW_MIN(count[i], opened->extent[i] - start[i]) : 0;
        within.written &= within.count[i] > 0;
        within.whole &= within.count[i] == count[i];
    }
    return within;
}

static size_t chunk_size(const sw_open_array *opened, const box *within) {
    hsize_t bytes = 0;
    const bool stored = opened->method == BY_CHUNK && within->whole &&
                        H5Dget_chunk_storage_size(opened->dataset, within->start, &bytes) >= 0;
    return stored && bytes <= 2 * opened->array->chunk_bytes + 4096 ? (size_t)bytes : 0;
}

size_t sw_storage_size(const sw_open_array *opened, size_t piece) {
    const box within = box_of(opened, piece);
    return chunk_size(opened, &within);
}

static void fill_piece(const sw_array *array, const sw_stored *stored) {
    uint64_t bits;
    const float single = (float)array->fill;
    if (array->type == NC_DOUBLE)
        memcpy(&bits, &array->fill, sizeof bits);
    else if (array->type == NC_FLOAT)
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
static bool read_by_library(const sw_open_array *opened, const box *within, const sw_stored *stored) {
    const sw_array *array = opened->array;
    fill_piece(array, stored);
    if (!within->written)
        return true;
    hsize_t shape[SW_MAX_RANK], origin[SW_MAX_RANK] = {0};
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

static sw_status read_by_offset(const sw_open_array *opened, size_t piece, const sw_stored *stored,
                                sw_error *error) {
    const sw_array *array = opened->array;
    size_t start[SW_MAX_RANK], count[SW_MAX_RANK], offset = opened->begin, length = array->size;
    sw_piece_box(array, piece, start, count);
    for (size_t i = 0; i < array->rank; i++) {
        offset += start[i] * array->stride[i];
        length += (count[i] - 1) * array->stride[i];
    }
    if (!sw_read_at(opened->descriptor, stored->data, length, offset))
        return SW_FAIL(error, SW_FAILED, "cannot read %s: %s", array->name, strerror(errno));
    return SW_OK;
}

sw_status sw_storage_read(const sw_open_array *opened, size_t piece, sw_scratch *scratch, sw_stored *stored,
                          sw_error *error) {
    const sw_array *array = opened->array;
    stored->plane = 0;
    stored->big_endian = opened->big_endian;
    if (opened->method == BY_OFFSET)
        return read_by_offset(opened, piece, stored, error);
    if (opened->missing_filter)
        return SW_FAIL(error, SW_FAILED,
                       "%s is compressed with HDF5 filter %d, whose plug-in is missing. Set HDF5_PLUGIN_PATH "
                       "to the folder "
                       "that has it",
                       array->name, opened->missing_filter);
    const box within = box_of(opened, piece);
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
        return SW_FAIL(error, SW_FAILED,
                       "%s has a corrupt chunk, from time index %llu (%s). Fetch the file again", array->name,
                       array->time < SW_MAX_RANK ? (unsigned long long)within.start[array->time] : 0, fault);
    return SW_OK;
}
