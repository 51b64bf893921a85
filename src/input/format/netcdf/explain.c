/* Telling a damaged netCDF-4 file from an intact one that these libraries cannot read. */
#include "input/format/netcdf/functions.h"

#include <errno.h>
#include <hdf5.h>
#include <string.h>
#include <sys/file.h>

typedef enum { INTACT, NEWER, DAMAGED } condition;

/* An object's header is the first thing that damage meets, and has had the same versions since HDF5 1.8. */
static herr_t note_version(unsigned depth, const H5E_error2_t *fault, void *newer) {
    (void)depth;
    *(bool *)newer |= fault->desc && strstr(fault->desc, "version") &&
                      (strstr(fault->desc, "message") || strstr(fault->desc, "superblock")) &&
                      !strstr(fault->desc, "object header");
    return 0;
}

static condition last_failure(void) {
    bool newer = false;
    H5Ewalk2(H5E_DEFAULT, H5E_WALK_UPWARD, note_version, &newer);
    return newer ? NEWER : DAMAGED;
}

static herr_t pass_attribute(hid_t object, const char *name, const H5A_info_t *facts, void *unused) {
    (void)object, (void)name, (void)facts, (void)unused;
    return 0;
}

static condition examine_attributes(hid_t object) {
    return H5Aiterate2(object, H5_INDEX_NAME, H5_ITER_NATIVE, NULL, pass_attribute, NULL) < 0 ? last_failure()
                                                                                              : INTACT;
}

static condition examine(const char *path) {
    const hid_t file = H5Fopen(path, H5F_ACC_RDONLY, H5P_DEFAULT);
    if (file < 0)
        return last_failure();
    H5G_info_t root = {0};
    condition found = H5Gget_info(file, &root) < 0 ? last_failure() : examine_attributes(file);
    for (hsize_t i = 0; i < root.nlinks && found == INTACT; i++) {
        const hid_t object = H5Oopen_by_idx(file, ".", H5_INDEX_NAME, H5_ITER_NATIVE, i, H5P_DEFAULT);
        found = object < 0 ? last_failure() : examine_attributes(object);
        if (object >= 0)
            H5Oclose(object);
    }
    H5Fclose(file);
    return found;
}

sw_status sw_netcdf_explain_hdf5(const char *path, int descriptor, sw_error *error) {
    if (flock(descriptor, LOCK_SH | LOCK_NB) != 0)
        return SW_FAIL(error, SW_FAILED,
                       "HDF5 cannot lock it (%s). If no program is writing to it, as on Lustre or NFS "
                       "without locks, set HDF5_USE_FILE_LOCKING=FALSE",
                       strerror(errno));
    flock(descriptor, LOCK_UN);
    H5Eset_auto2(H5E_DEFAULT, NULL, NULL);
    const condition found = examine(path);
    if (found == NEWER)
        return SW_FAIL(error, SW_FAILED,
                       "it was written by a newer HDF5 than this program's %d.%d. Build against a newer one; "
                       "or, where the file opens, copy it with `nccopy -k cdf5` or `h5repack --high=2`",
                       H5_VERS_MAJOR, H5_VERS_MINOR);
    if (found == INTACT)
        return SW_FAIL(error, SW_FAILED,
                       "HDF5 opens it, but netCDF-C does not. If it is plain HDF5, write its arrays as "
                       "netCDF, as xarray can; if it was netCDF, download it again");
    return SW_FAIL(
        error, SW_FAILED,
        "this netCDF-4 file is truncated or damaged, or is still being written. Download it again");
}
