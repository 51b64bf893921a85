#include "result/dimension_scales.h"

#include "base/memory.h"

#include <hdf5.h>

/* An item of a scale's REFERENCE_LIST, as HDF5's dimension scale specification has it. */
typedef struct {
    hobj_ref_t dataset;
    int dimension;
} scale_user;

/* A scale has one of netCDF's dimension ids, and a variable one for each axis. */
typedef struct {
    const char *name;
    hobj_ref_t reference;
    bool is_scale;
    size_t rank;
    int ids[H5S_MAX_RANK];
    scale_user *users;
    size_t user_count;
} array;

typedef struct {
    hid_t file;
    sw_arena arena;
    array *arrays;
    size_t count;
} contents;

static bool read_ids(hid_t object, array *found) {
    const char *name = found->is_scale ? "_Netcdf4Dimid" : "_Netcdf4Coordinates";
    if (H5Aexists(object, name) <= 0)
        return true; /* a group or a scalar */
    const hid_t attribute = H5Aopen(object, name, H5P_DEFAULT), space = H5Aget_space(attribute);
    const hssize_t count = H5Sget_simple_extent_npoints(space);
    const bool read =
        count >= 0 && count <= H5S_MAX_RANK && H5Aread(attribute, H5T_NATIVE_INT, found->ids) >= 0;
    found->rank = read ? (size_t)count : 0;
    H5Sclose(space);
    return H5Aclose(attribute) >= 0 && read;
}

static herr_t list_array(hid_t root, const char *name, const H5L_info_t *link, void *context) {
    (void)link;
    contents *all = context;
    const hid_t object = H5Oopen(root, name, H5P_DEFAULT);
    array found = {.name = sw_arena_text(&all->arena, name), .is_scale = H5Aexists(object, "CLASS") > 0};
    const bool read =
        read_ids(object, &found) && H5Rcreate(&found.reference, root, name, H5R_OBJECT, -1) >= 0;
    if (found.rank) {
        all->arrays = sw_arena_grow(&all->arena, all->arrays, all->count, sizeof found);
        all->arrays[all->count++] = found;
    }
    return H5Oclose(object) >= 0 && read ? 0 : -1;
}

static bool put_list(hid_t file, const array *owner, const char *name, hid_t type, hsize_t count,
                     const void *items) {
    const hid_t space = H5Screate_simple(1, &count, NULL), object = H5Oopen(file, owner->name, H5P_DEFAULT);
    const hid_t attribute = H5Acreate2(object, name, type, space, H5P_DEFAULT, H5P_DEFAULT);
    const bool written = H5Awrite(attribute, type, items) >= 0, closed = H5Aclose(attribute) >= 0;
    H5Sclose(space);
    return H5Oclose(object) >= 0 && written && closed;
}

static array *scale_of(const contents *all, int id) {
    for (size_t i = 0; i < all->count; i++)
        if (all->arrays[i].is_scale && all->arrays[i].ids[0] == id)
            return &all->arrays[i];
    return NULL;
}

static bool list_scales(contents *all, const array *variable, hid_t type) {
    hvl_t axes[H5S_MAX_RANK];
    for (size_t axis = 0; axis < variable->rank; axis++) {
        array *scale = scale_of(all, variable->ids[axis]);
        if (!scale)
            return false;
        axes[axis] = (hvl_t){1, &scale->reference};
        scale->users = sw_arena_grow(&all->arena, scale->users, scale->user_count, sizeof *scale->users);
        scale->users[scale->user_count].dataset = variable->reference;
        scale->users[scale->user_count++].dimension = (int)axis;
    }
    return put_list(all->file, variable, "DIMENSION_LIST", type, variable->rank, axes);
}

static bool write_lists(contents *all) {
    const hid_t references = H5Tvlen_create(H5T_STD_REF_OBJ),
                user = H5Tcreate(H5T_COMPOUND, sizeof(scale_user));
    bool sound = H5Tinsert(user, "dataset", offsetof(scale_user, dataset), H5T_STD_REF_OBJ) >= 0 &&
                 H5Tinsert(user, "dimension", offsetof(scale_user, dimension), H5T_NATIVE_INT) >= 0;
    for (size_t i = 0; sound && i < all->count; i++)
        sound = all->arrays[i].is_scale || list_scales(all, &all->arrays[i], references);
    for (size_t i = 0; sound && i < all->count; i++) {
        const array *scale = &all->arrays[i];
        sound = !scale->user_count ||
                put_list(all->file, scale, "REFERENCE_LIST", user, scale->user_count, scale->users);
    }
    H5Tclose(references);
    H5Tclose(user);
    return sound;
}

bool sw_attach_dimension_scales(const char *path) {
    H5Eset_auto2(H5E_DEFAULT, NULL, NULL);
    contents all = {.file = H5Fopen(path, H5F_ACC_RDWR, H5P_DEFAULT)};
    if (all.file < 0)
        return false;
    const bool written =
        H5Lvisit(all.file, H5_INDEX_NAME, H5_ITER_NATIVE, list_array, &all) >= 0 && write_lists(&all);
    sw_arena_free(&all.arena);
    return H5Fclose(all.file) >= 0 && written;
}
