/* Usage: inflate_floor FILE.nc...
 *
 * Fetches and inflates every deflated chunk of the files' gridded variables on one thread, and does nothing
 * else: the least that reading them can cost. Prints the seconds and the bytes as JSON. */
#include <hdf5.h>
#include <libdeflate.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

enum { RANK = 3 };

typedef struct {
    struct libdeflate_decompressor *decompressor;
    double fetch_seconds, inflate_seconds;
    size_t stored_bytes, inflated_bytes;
} tally;

static double now(void) {
    struct timespec time;
    clock_gettime(CLOCK_MONOTONIC, &time);
    return (double)time.tv_sec + 1e-9 * (double)time.tv_nsec;
}

static bool inflate_chunk(hid_t dataset, const hsize_t *offset, char *stored, char *inflated, size_t capacity,
                          tally *total) {
    const double start = now();
    hsize_t size = 0;
    uint32_t skipped_filters = 0;
    size_t length = 0;
    if (H5Dget_chunk_storage_size(dataset, offset, &size) < 0 || size > capacity ||
        H5Dread_chunk(dataset, H5P_DEFAULT, offset, &skipped_filters, stored) < 0)
        return false;
    const double fetched = now();
    if (libdeflate_zlib_decompress(total->decompressor, stored, size, inflated, capacity, &length) !=
        LIBDEFLATE_SUCCESS)
        return false;
    total->fetch_seconds += fetched - start;
    total->inflate_seconds += now() - fetched;
    total->stored_bytes += size;
    total->inflated_bytes += length;
    return true;
}

static bool inflate_dataset(hid_t dataset, const hsize_t *shape, const hsize_t *chunk, tally *total) {
    /* Room for doubles, and for a chunk that deflating made larger. */
    const size_t capacity = 9 * chunk[0] * chunk[1] * chunk[2] + 1024;
    char *stored = malloc(capacity), *inflated = malloc(capacity);
    bool good = stored && inflated;
    hsize_t at[RANK];
    for (at[0] = 0; good && at[0] < shape[0]; at[0] += chunk[0])
        for (at[1] = 0; good && at[1] < shape[1]; at[1] += chunk[1])
            for (at[2] = 0; good && at[2] < shape[2]; at[2] += chunk[2])
                good = inflate_chunk(dataset, at, stored, inflated, capacity, total);
    free(stored);
    free(inflated);
    return good;
}

static herr_t visit(hid_t group, const char *name, const H5L_info_t *link, void *total) {
    (void)link;
    const hid_t dataset = H5Dopen2(group, name, H5P_DEFAULT);
    if (dataset < 0)
        return -1;
    const hid_t space = H5Dget_space(dataset), layout = H5Dget_create_plist(dataset);
    hsize_t shape[H5S_MAX_RANK], chunk[RANK];
    bool good = true;
    if (H5Sget_simple_extent_dims(space, shape, NULL) == RANK && H5Pget_layout(layout) == H5D_CHUNKED)
        good = H5Pget_chunk(layout, RANK, chunk) == RANK && inflate_dataset(dataset, shape, chunk, total);
    H5Pclose(layout);
    H5Sclose(space);
    H5Dclose(dataset);
    return good ? 0 : -1;
}

static bool inflate_file(const char *path, tally *total) {
    const size_t before = total->inflated_bytes;
    const hid_t file = H5Fopen(path, H5F_ACC_RDONLY, H5P_DEFAULT);
    if (file < 0)
        return false;
    const herr_t status = H5Literate(file, H5_INDEX_NAME, H5_ITER_NATIVE, NULL, visit, total);
    H5Fclose(file);
    return status >= 0 && total->inflated_bytes > before;
}

int main(int count, char **words) {
    if (count < 2) {
        fprintf(stderr, "Usage: inflate_floor FILE.nc...\n");
        return 2;
    }
    H5Eset_auto2(H5E_DEFAULT, NULL, NULL);
    tally total = {.decompressor = libdeflate_alloc_decompressor()};
    int next = 1;
    while (total.decompressor && next < count && inflate_file(words[next], &total))
        next++;
    libdeflate_free_decompressor(total.decompressor);
    if (next < count) {
        fprintf(stderr, "inflate_floor: %s is not a readable, deflated netCDF-4 grid\n", words[next]);
        return 1;
    }
    printf("{\"fetch\": %.6f, \"inflate\": %.6f, \"stored_bytes\": %zu, \"inflated_bytes\": %zu}\n",
           total.fetch_seconds, total.inflate_seconds, total.stored_bytes, total.inflated_bytes);
    return 0;
}
