/* Files that are a table with a row for each record, in which several stations or heights are mixed: ERDDAP's
 * tables, and CF's ragged and incomplete arrays (section 9.3). Such a file is presented as arrays on
 * (station, level, time), so that nothing else need know. */
#ifndef SW_INPUT_SCAN_ROWS_H
#define SW_INPUT_SCAN_ROWS_H

#include "input/format/chunks.h"
#include "input/scan/scan.h"

#define SW_NO_ROW UINT32_MAX

/* Which row holds what. */
typedef struct {
    const sw_file_array *time; /* whose dimensions are the rows'; NULL if the file is no such table */
    const sw_file_array *marker, *name, *latitude, *longitude, *height; /* those in use, or NULL */
    int station_dimension;                                              /* the file's own, or -1 */
    size_t stations, levels, times;
    const uint32_t *of_station, *of_level, *of_time; /* a row that has each */
    const uint32_t *of_record;                       /* on (station, level, time); or SW_NO_ROW */
    const char *warning;                             /* or NULL */
} sw_row_map;

/* Positions tell stations apart unless the job gives one position for the source. */
sw_status sw_rows_find(sw_file *file, const sw_source_spec *spec, sw_row_map *rows, sw_error *error);

/* Finds the rows of an open file; and if it is such a table, changes its arrays. */
sw_status sw_rows_present(sw_file *file, const sw_source_spec *spec, sw_row_map *rows, sw_error *error);

/* As sw_chunks_open(), for the arrays as they were presented. A whole variable is held in memory. */
sw_status sw_rows_open_chunks(const char *path, const sw_source_spec *spec, sw_open_file **file,
                              sw_error *error);

#endif
