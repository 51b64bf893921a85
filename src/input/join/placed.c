/* Opening a variable's file again, for its coordinates. */
#include "input/join/joined.h"
#include "input/scan/rows.h"
#include "input/scan/time_axis.h"

sw_status sw_placed_open(sw_placed *placed, const sw_source_spec *spec, const sw_header *header,
                         const char *name, const sw_array *array, sw_error *error) {
    *placed = (sw_placed){.path = spec->files[header->file]};
    if (sw_file_unchanged(placed->path, &header->identity, error) ||
        sw_file_open_for(&placed->file, placed->path, name, error))
        return sw_error_prefix(error, "%s", placed->path);
    sw_row_map rows;
    if (header->in_rows && sw_rows_present(&placed->file, spec, &rows, error))
        return sw_error_prefix(error, "%s", placed->path);
    placed->item = sw_file_find(&placed->file, name);
    if (!placed->item)
        return SW_FAIL(error, SW_FAILED, "%s: the file has changed since the run began", placed->path);
    placed->array = array ? *array : sw_array_of(&placed->file, placed->item);
    if (!array) {
        sw_time_find(&placed->file, placed->item, &placed->array);
        sw_geometry_find(&placed->file, placed->item, &placed->array);
    }
    if (sw_geometry_read(&placed->file, placed->item, &placed->array, &placed->geometry, error))
        return sw_error_prefix(error, "%s", placed->path);
    return SW_OK;
}
