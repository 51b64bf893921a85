#include "result/stored_sums.h"

#include "result/netcdf_writer.h"
#include "result/result_writer.h"

#include <string.h>

#define LARGEST_PLACE ((size_t)64 << 30)

static sw_status damaged(sw_stored_sums *stored, sw_error *error) {
    sw_dataset_damaged(&stored->dataset, SW_SUMS_GROUP,
                       "the sums do not match their description or checksum");
    return sw_dataset_check(&stored->dataset, error);
}

/* 0 unless it is a one-dimensional variable of that type. */
static size_t find(int group, const char *name, nc_type expected, int *id) {
    int rank = 0, dimension = -1;
    nc_type type = NC_NAT;
    size_t length = 0;
    if (nc_inq_varid(group, name, id) == NC_NOERR &&
        nc_inq_var(group, *id, NULL, &type, &rank, NULL, NULL) == NC_NOERR && type == expected && rank == 1 &&
        nc_inq_vardimid(group, *id, &dimension) == NC_NOERR)
        nc_inq_dimlen(group, dimension, &length);
    return length;
}

static bool read_description(sw_stored_sums *stored) {
    sw_arena *arena = &stored->dataset.arena;
    int id = -1;
    const size_t length = find(stored->group, SW_SUMS_DESCRIPTION, NC_UBYTE, &id);
    if (!length || length > INT32_MAX)
        return false;
    void *bytes = sw_arena_allocate(arena, length, 1);
    sw_codec codec = sw_codec_reader(bytes, length, arena);
    if (nc_get_var(stored->group, id, bytes) != NC_NOERR ||
        !sw_description_code(&codec, &stored->description))
        return false;
    /* Merging trusts that the years and blocks are those of the instants. */
    sw_description derived = stored->description;
    sw_description_set_periods(&derived);
    const sw_shape *shape = &stored->description.shape;
    return derived.shape.first_year == shape->first_year && derived.shape.years == shape->years &&
           derived.shape.first_span == shape->first_span && derived.shape.spans == shape->spans;
}

sw_status sw_stored_sums_open(sw_stored_sums *stored, const char *path, sw_error *error) {
    *stored = (sw_stored_sums){0};
    SW_TRY(sw_dataset_open(&stored->dataset, path, error));
    if (strcmp(stored->dataset.kind, "result") != 0)
        return SW_FAIL(error, SW_FAILED, "%s is of the kind `%s`, and only results of `run` can be merged",
                       path, stored->dataset.kind);
    if (nc_inq_grp_ncid(stored->dataset.id, SW_SUMS_GROUP, &stored->group) != NC_NOERR)
        return SW_FAIL(error, SW_FAILED,
                       "%s was written without the sums that merging needs. Run it again without --no-sums "
                       "or `mergeable: false`.",
                       path);
    if (!read_description(stored))
        return damaged(stored, error);
    stored->layout = sw_layout_of(&stored->description.shape);
    const size_t places = stored->description.rows * stored->description.columns;
    int lengths_id = -1;
    stored->lengths = SW_NEW(&stored->dataset.arena, uint64_t, places);
    if (stored->layout.bytes > LARGEST_PLACE ||
        find(stored->group, SW_SUMS_LENGTHS, NC_UINT64, &lengths_id) != places ||
        nc_get_var(stored->group, lengths_id, stored->lengths) != NC_NOERR ||
        !find(stored->group, SW_SUMS_BYTES, NC_UBYTE, &stored->bytes_id))
        return damaged(stored, error);
    return SW_OK;
}

sw_status sw_stored_sums_next(sw_stored_sums *stored, sw_sums sums, sw_buffer *scratch, sw_error *error) {
    const size_t length = stored->lengths[stored->place++];
    if (length > 2 * stored->layout.bytes + 256)
        return damaged(stored, error);
    scratch->length = 0;
    char *bytes = sw_buffer_reserve(scratch, length);
    sw_sums_clear(&stored->layout, sums);
    if (nc_get_vara(stored->group, stored->bytes_id, &stored->offset, &length, bytes) != NC_NOERR ||
        !sw_sums_add_packed(&stored->layout, sums, bytes, length))
        return damaged(stored, error);
    stored->offset += length;
    return SW_OK;
}
