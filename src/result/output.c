#include "result/output.h"

#include "base/memory.h"

#include <fcntl.h>
#include <hdf5.h>
#include <netcdf.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

enum { SAMPLE_BYTES = 2048, LONGEST_KIND = 64 };

/* The outputs that are not netCDF. Each has `start` at its very beginning, and `mark` within SAMPLE_BYTES of
 * either end. */
static const struct {
    const char *start, *mark;
} signatures[] = {
    {"<!DOCTYPE html>", "<footer>Computed by Shearwater "},             /* a report */
    {"Shearwater: ", " 1.0 0.0\r\n"},                                   /* a .tab */
    {"time,", ",recipe,height,wind_speed,"},                            /* a run's series */
    {"time,site,height,wind_speed,", ",inverse_obukhov_length,origin"}, /* an assessment's */
    {"# A wind resource in windIO's form, written by Shearwater.", "wind_resource:"},
    {"II*", "Shearwater: "}, /* a GeoTIFF, in either byte order */
    {"MM", "Shearwater: "},
};

static bool has_signature(const char *path, size_t size) {
    char head[SAMPLE_BYTES], tail[SAMPLE_BYTES];
    const size_t length = SW_MIN(size, SAMPLE_BYTES);
    const int descriptor = open(path, O_RDONLY | O_CLOEXEC);
    if (descriptor < 0)
        return false;
    const bool read =
        sw_read_at(descriptor, head, length, 0) && sw_read_at(descriptor, tail, length, size - length);
    close(descriptor);
    for (size_t i = 0; read && i < SW_LENGTH(signatures); i++) {
        const char *start = signatures[i].start, *mark = signatures[i].mark;
        if (strlen(start) <= length && memcmp(head, start, strlen(start)) == 0 &&
            (memmem(head, length, mark, strlen(mark)) || memmem(tail, length, mark, strlen(mark))))
            return true;
    }
    return false;
}

/* netCDF-C would first read every variable's header, which takes a fifth as long as a site's run. */
static bool read_kind_as_hdf5(const char *path, char kind[LONGEST_KIND]) {
    H5Eset_auto2(H5E_DEFAULT, NULL, NULL);
    const hid_t file = H5Fopen(path, H5F_ACC_RDONLY, H5P_DEFAULT);
    if (file < 0)
        return false;
    if (H5Aexists(file, "shearwater_kind") > 0) {
        const hid_t attribute = H5Aopen(file, "shearwater_kind", H5P_DEFAULT), type = H5Aget_type(attribute);
        if (H5Tget_class(type) == H5T_STRING && !H5Tis_variable_str(type) &&
            H5Aget_storage_size(attribute) < LONGEST_KIND)
            H5Aread(attribute, type, kind);
        H5Tclose(type);
        H5Aclose(attribute);
    }
    H5Fclose(file);
    return true;
}

/* `synth --layout old` writes the classic format, which HDF5 cannot open. */
static void read_kind_as_classic(const char *path, char kind[LONGEST_KIND]) {
    char whole[PATH_MAX]; /* netCDF takes some relative names for URLs */
    int file = -1;
    size_t length = 0;
    if (!realpath(path, whole) || nc_open(whole, NC_NOWRITE, &file) != NC_NOERR)
        return;
    if (nc_inq_attlen(file, NC_GLOBAL, "shearwater_kind", &length) == NC_NOERR && length < LONGEST_KIND)
        nc_get_att_text(file, NC_GLOBAL, "shearwater_kind", kind);
    nc_close(file);
}

sw_status sw_output_check(const char *path, const char *own_kind, sw_error *error) {
    struct stat file;
    if (stat(path, &file) != 0 || !S_ISREG(file.st_mode) || file.st_size == 0 ||
        has_signature(path, (size_t)file.st_size))
        return SW_OK;
    char kind[LONGEST_KIND] = ""; /* it stays so unless this program wrote the file */
    if (!read_kind_as_hdf5(path, kind))
        read_kind_as_classic(path, kind);
    const char *data = strcmp(kind, "import") == 0      ? "holds imported data"
                       : strcmp(kind, "synthetic") == 0 ? "holds synthetic data"
                                                        : NULL;
    if (kind[0] && (!data || (own_kind && strcmp(kind, own_kind) == 0)))
        return SW_OK;
    return SW_FAIL(
        error, SW_USAGE,
        "the output %s %s, so it is not overwritten. Choose another name, or remove the file first.", path,
        data ? data : "exists and may be data: it is no result that Shearwater can open");
}

sw_status sw_output_begin(sw_replacement *replacement, const char *path, const char *const *inputs,
                          size_t input_count, sw_error *error) {
    SW_TRY(sw_replace_begin(replacement, path, inputs, input_count, error));
    const sw_status status = sw_output_check(path, NULL, error);
    return status == SW_OK ? SW_OK : sw_replace_end(replacement, status, error);
}
