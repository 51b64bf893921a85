/* Opening a file, and naming what is wrong with one that cannot be read. */
#include "input/format/netcdf/metadata.h"

#include "base/replace.h"

#include <errno.h>
#include <fcntl.h>
#include <hdf5.h>
#include <netcdf.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

enum { FIRST_HEADER_BYTES = 1 << 14, MOST_HEADER_BYTES = 1 << 28 };

static sw_file_stamp stamp_of(const struct stat *status) {
    return (sw_file_stamp){status->st_size, status->st_mtim.tv_sec, status->st_mtim.tv_nsec};
}

sw_status sw_file_open(const char *path, int *descriptor, sw_file_stamp *stamp, sw_error *error) {
    *descriptor = -1;
    if (strstr(path, "://"))
        return SW_FAIL(error, SW_FAILED,
                       "this is a URL, and a job reads local files only. Download it first");
    struct stat status;
    if (stat(path, &status) != 0)
        return SW_FAIL(error, SW_FAILED, "cannot open it: %s", strerror(errno));
    if (S_ISDIR(status.st_mode))
        return SW_FAIL(error, SW_FAILED, "this is a directory. Name the files in it, as in \"%s/*.nc\"",
                       path);
    if (!S_ISREG(status.st_mode))
        return SW_FAIL(error, SW_FAILED,
                       "this is a pipe or a device, not a regular file. Save it to a file first");
    *stamp = stamp_of(&status);
    *descriptor = open(path, O_RDONLY | O_CLOEXEC | O_NONBLOCK);
    return *descriptor >= 0 ? SW_OK : SW_FAIL(error, SW_FAILED, "cannot open it: %s", strerror(errno));
}

sw_status sw_file_unchanged(const char *path, const sw_file_stamp *stamp, sw_error *error) {
    struct stat status;
    if (stat(path, &status) != 0)
        return SW_FAIL(error, SW_FAILED, "the file has vanished since the run began: %s", strerror(errno));
    const sw_file_stamp now = stamp_of(&status);
    if (memcmp(&now, stamp, sizeof now) != 0)
        return SW_FAIL(error, SW_FAILED,
                       "the file has changed since the run began. Run again when nothing is writing to it");
    return SW_OK;
}

sw_status sw_file_explain_hdf5(int descriptor, sw_error *error) {
    if (flock(descriptor, LOCK_SH | LOCK_NB) != 0)
        return SW_FAIL(
            error, SW_FAILED,
            "HDF5 cannot lock it (%s). If no program is writing to it, as on Lustre or NFS without "
            "locks, set HDF5_USE_FILE_LOCKING=FALSE",
            strerror(errno));
    flock(descriptor, LOCK_UN);
    return SW_FAIL(error, SW_FAILED,
                   "this netCDF-4 file is truncated or damaged, or is still being written. Fetch it again");
}

/* What a file is, if its first bytes show that it is not netCDF. */
static const char *foreign_format(const char *start, size_t length) {
    static const struct {
        const char *magic, *verdict;
    } formats[] = {{"PK\3\4", "a zip archive, not netCDF. Unzip it, and name the files inside"},
                   {"GRIB", "a GRIB file, not netCDF. Ask for netCDF, or convert it with `cdo -f nc4 copy`"},
                   {"\x1f\x8b", "compressed with gzip. Run gunzip on it first"},
                   {"BZh", "compressed with bzip2. Run bunzip2 on it first"},
                   {"\x0e\x03\x13\x01", "an HDF4 file. Convert it to netCDF with h4tonccf or nccopy"},
                   {"<", "a web page, not netCDF: the download failed. Fetch it again"},
                   {"version https://git-lfs", "a Git LFS pointer, not the data. Run `git lfs pull`"}};
    for (size_t i = 0; i < SW_LENGTH(formats); i++)
        if (length >= strlen(formats[i].magic) &&
            memcmp(start, formats[i].magic, strlen(formats[i].magic)) == 0)
            return formats[i].verdict;
    const bool wide_text =
        length > 1 && (memcmp(start, "\xff\xfe", 2) == 0 || memcmp(start, "\xfe\xff", 2) == 0);
    if (wide_text || !memchr(start, '\0', length))
        return "text, not netCDF. Convert a table with `shearwater import`";
    return "not a netCDF file";
}

static bool has_hdf5_signature(int descriptor, size_t file_bytes) {
    char signature[8];
    for (size_t at = 0; at + sizeof signature <= file_bytes; at = SW_MAX(2 * at, 512))
        if (sw_read_at(descriptor, signature, sizeof signature, at) &&
            memcmp(signature, "\x89HDF\r\n\x1a\n", sizeof signature) == 0)
            return true;
    return false;
}

static sw_status check_classic(sw_metadata *dataset, int descriptor, sw_error *error) {
    const size_t file_bytes = (size_t)dataset->stamp.bytes;
    sw_classic_verdict verdict = SW_CLASSIC_SHORT;
    for (size_t length = 0; verdict == SW_CLASSIC_SHORT && length < SW_MIN(file_bytes, MOST_HEADER_BYTES);) {
        length = SW_MIN(SW_MAX(4 * length, FIRST_HEADER_BYTES), file_bytes);
        char *bytes = sw_arena_allocate(&dataset->arena, length, 1);
        if (!sw_read_at(descriptor, bytes, length, 0))
            return SW_FAIL(error, SW_FAILED, "cannot read it: %s", strerror(errno));
        verdict = sw_classic_parse(bytes, length, &dataset->arena, &dataset->layout);
    }
    if (verdict != SW_CLASSIC_WHOLE)
        return SW_FAIL(error, SW_FAILED, "its netCDF header is truncated or damaged. Fetch it again");
    if (dataset->layout.file_bytes > file_bytes)
        return SW_FAIL(
            error, SW_FAILED,
            "the file is truncated: it has %zu bytes, and its header calls for %llu. Fetch it again",
            file_bytes, (unsigned long long)dataset->layout.file_bytes);
    return SW_OK;
}

static sw_status check_format(sw_metadata *dataset, int descriptor, sw_error *error) {
    char start[256];
    const size_t file_bytes = (size_t)dataset->stamp.bytes, length = SW_MIN(file_bytes, sizeof start);
    if (length == 0)
        return SW_FAIL(error, SW_FAILED, "the file is empty. Fetch it again");
    if (!sw_read_at(descriptor, start, length, 0))
        return SW_FAIL(error, SW_FAILED, "cannot read it: %s", strerror(errno));
    dataset->is_classic = length >= 3 && memcmp(start, "CDF", 3) == 0;
    if (dataset->is_classic)
        return check_classic(dataset, descriptor, error);
    if (!has_hdf5_signature(descriptor, file_bytes))
        return SW_FAIL(error, SW_FAILED, "this is %s", foreign_format(start, length));
    return SW_OK;
}

static sw_status open_checked(sw_metadata *dataset, const char *path, int descriptor, sw_error *error) {
    SW_TRY(check_format(dataset, descriptor, error));
    /* netCDF-C takes some relative names for URLs, but never an absolute one. */
    char absolute[PATH_MAX];
    if (!realpath(path, absolute))
        return SW_FAIL(error, SW_FAILED, "cannot open it: %s", strerror(errno));
    H5Eset_auto2(H5E_DEFAULT, NULL, NULL);
    int id;
    const int code = nc_open(absolute, NC_NOWRITE, &id);
    if (code != NC_NOERR && dataset->is_classic)
        return SW_FAIL(error, SW_FAILED, "its netCDF header is damaged (%s). Fetch it again",
                       nc_strerror(code));
    if (code != NC_NOERR)
        return sw_file_explain_hdf5(descriptor, error);
    dataset->id = id;
    return SW_OK;
}

static int describe_item(sw_metadata *dataset, int id, sw_item *item) {
    char name[NC_MAX_NAME + 1] = "";
    int rank = 0;
    int code = nc_inq_var(dataset->id, id, name, &item->type, &rank, NULL, NULL);
    item->id = id;
    item->name = sw_arena_text(&dataset->arena, name);
    item->standard_name = sw_attribute_text(dataset, item, "standard_name");
    item->units = sw_attribute_text(dataset, item, "units");
    item->count = 1;
    if (code != NC_NOERR || rank > SW_MAX_RANK) {
        item->type = NC_NAT;
        return code;
    }
    item->rank = (size_t)rank;
    code = nc_inq_vardimid(dataset->id, id, item->dimensions);
    for (size_t i = 0; i < item->rank && code == NC_NOERR; i++) {
        /* Finding the length of an unlimited dimension visits every variable, so it is asked for once. */
        const sw_item *previous = id > 0 ? item - 1 : NULL;
        const size_t known = previous ? sw_item_position(previous, item->dimensions[i]) : SW_MAX_RANK;
        if (previous && known < SW_MAX_RANK)
            item->shape[i] = previous->shape[known];
        else
            code = nc_inq_dimlen(dataset->id, item->dimensions[i], &item->shape[i]);
        if (__builtin_mul_overflow(item->count, item->shape[i], &item->count))
            item->count = SIZE_MAX;
    }
    return code;
}

sw_status sw_metadata_open(sw_metadata *dataset, const char *path, sw_error *error) {
    *dataset = (sw_metadata){.id = -1};
    int descriptor;
    SW_TRY(sw_file_open(path, &descriptor, &dataset->stamp, error));
    const sw_status status = open_checked(dataset, path, descriptor, error);
    close(descriptor);
    SW_TRY(status);
    int count = 0;
    int code = nc_inq_nvars(dataset->id, &count);
    sw_item *items = SW_NEW(&dataset->arena, sw_item, (size_t)count);
    for (int id = 0; id < count && code == NC_NOERR; id++)
        code = describe_item(dataset, id, &items[id]);
    if (code != NC_NOERR)
        return SW_FAIL(error, SW_FAILED, "its header is damaged (%s). Fetch it again", nc_strerror(code));
    dataset->items = items;
    dataset->item_count = (size_t)count;
    return SW_OK;
}

void sw_metadata_close(sw_metadata *dataset) {
    if (dataset->id >= 0)
        nc_close(dataset->id);
    sw_arena_free(&dataset->arena);
    dataset->id = -1;
}
