/* The globe is cut into square bins, row by row from 90 N and 0 E. Each bin lists its segments, and each
 * segment its points, as 16-bit fractions of the bin from its south-west corner. */
#include "input/coast/shoreline.h"

#include "input/format/file.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#define FOLDER_VARIABLE "SHEARWATER_GSHHG"

enum { GROUNDING_LINE = 6, FULL_BIN = 65535 };

static const char *find_file(const char *resolutions, sw_arena *arena, char *resolution) {
    static const char *const usual[] = {"/usr/share/gmt-gshhg", "/usr/share/gshhg-gmt-nc4",
                                        "/usr/local/share/gmt-gshhg"};
    const char *given = getenv(FOLDER_VARIABLE);
    const bool is_given = given && *given;
    for (; *resolutions; resolutions++)
        for (size_t i = 0; i < (is_given ? 1 : SW_LENGTH(usual)); i++) {
            const char *path =
                sw_arena_format(arena, "%s/binned_GSHHS_%c.nc", is_given ? given : usual[i], *resolutions);
            *resolution = *resolutions;
            if (access(path, F_OK) == 0)
                return path;
        }
    return NULL;
}

typedef struct {
    const double *at;
    size_t count;
} column;

static sw_status find_column(sw_file *file, const char *name, const sw_file_array **item, sw_error *error) {
    *item = sw_file_find(file, name);
    if (!*item || !sw_is_numeric(*item) || (*item)->rank != 1 || (*item)->count - 1 >= INT32_MAX)
        return SW_FAIL(error, SW_FAILED, "it has no list %s, so it is not GSHHG 2.3 as binned for GMT", name);
    return SW_OK;
}

static sw_status read_column(sw_file *file, const char *name, column *read, sw_error *error) {
    const sw_file_array *item;
    double *values;
    SW_TRY(find_column(file, name, &item, error));
    SW_TRY(sw_file_read_raw(file, item, NULL, NULL, &values, error));
    *read = (column){values, item->count};
    for (size_t i = 0; i < read->count; i++)
        if (!(values[i] >= 0 && values[i] <= INT32_MAX))
            return SW_FAIL(error, SW_FAILED, "%s holds %g, so the file is damaged. Install it again", name,
                           values[i]);
    return SW_OK;
}

/* As fractions of a bin. The shorts are meant to be unsigned. */
static sw_status read_fractions(sw_file *file, const char *name, sw_arena *arena, float **fractions,
                                size_t *count, sw_error *error) {
    const sw_file_array *item;
    double *values;
    SW_TRY(find_column(file, name, &item, error));
    SW_TRY(sw_file_read_raw(file, item, NULL, NULL, &values, error));
    *count = SW_MIN(*count, item->count);
    *fractions = SW_NEW(arena, float, item->count);
    for (size_t i = 0; i < item->count; i++)
        (*fractions)[i] = (float)((values[i] < 0 ? values[i] + FULL_BIN + 1 : values[i]) / FULL_BIN);
    return SW_OK;
}

typedef struct {
    column across, first_segments, segment_counts, corner_levels, segment_facts, first_points;
    float *east, *north;
} binned;

static sw_status read_binned(sw_file *file, sw_arena *arena, binned *bins, size_t *points, sw_error *error) {
    SW_TRY(read_column(file, "N_bins_in_360_longitude_range", &bins->across, error));
    SW_TRY(read_column(file, "Id_of_first_segment_in_a_bin", &bins->first_segments, error));
    SW_TRY(read_column(file, "N_segments_in_a_bin", &bins->segment_counts, error));
    SW_TRY(read_column(file, "Embedded_node_levels_in_a_bin", &bins->corner_levels, error));
    SW_TRY(read_column(file, "Embedded_npts_levels_exit_entry_for_a_segment", &bins->segment_facts, error));
    SW_TRY(read_column(file, "Id_of_first_point_in_a_segment", &bins->first_points, error));
    *points = SIZE_MAX;
    SW_TRY(
        read_fractions(file, "Relative_longitude_from_SW_corner_of_bin", arena, &bins->east, points, error));
    return read_fractions(file, "Relative_latitude_from_SW_corner_of_bin", arena, &bins->north, points,
                          error);
}

/* A bin has three bits for each corner's level, the lowest for the north-west, and then clockwise. Odd levels
 * are land. */
static void mark_corners(const binned *bins, sw_arena *arena, sw_shoreline *shoreline) {
    const size_t across = shoreline->corners_in_row, count = bins->corner_levels.count;
    bool *land = SW_NEW(arena, bool, count + across);
    for (size_t bin = 0; bin < count; bin++) {
        land[bin] = (unsigned)bins->corner_levels.at[bin] & 1;
        land[bin + across] = (unsigned)bins->corner_levels.at[bin] >> 9 & 1;
    }
    shoreline->land_at_corners = land;
}

/* Turns the fractions into degrees, in place. False if the lists do not fit together. */
static bool list_lines(const binned *bins, sw_arena *arena, sw_shoreline *shoreline) {
    const size_t across = shoreline->corners_in_row = (size_t)bins->across.at[0];
    const size_t bin_count = across * (across / 2), segments = bins->segment_facts.count;
    if (bins->first_segments.count != bin_count || bins->segment_counts.count != bin_count ||
        bins->corner_levels.count != bin_count || bins->first_points.count != segments)
        return false;
    sw_shore_line *lines = SW_NEW(arena, sw_shore_line, segments);
    const double size = 360 / (double)across;
    for (size_t bin = 0; bin < bin_count; bin++) {
        const size_t row = bin / across, from = (size_t)bins->first_segments.at[bin];
        const double west = (double)(bin % across) * size, south = 90 - (double)(row + 1) * size;
        for (size_t segment = from; segment < from + (size_t)bins->segment_counts.at[bin]; segment++) {
            if (segment >= segments || shoreline->line_count == segments)
                return false;
            const uint32_t facts = (uint32_t)bins->segment_facts.at[segment];
            const sw_shore_line line = {(uint32_t)bins->first_points.at[segment], facts >> 9};
            if ((size_t)line.first + line.count > shoreline->point_count)
                return false;
            for (size_t i = line.first; i < line.first + line.count; i++) {
                bins->east[i] = (float)(west + size * (double)bins->east[i]);
                bins->north[i] = (float)(south + size * (double)bins->north[i]);
            }
            if ((facts >> 6 & 7) != GROUNDING_LINE && line.count > 1)
                lines[shoreline->line_count++] = line;
        }
    }
    shoreline->lines = lines;
    shoreline->latitude = bins->north;
    shoreline->longitude = bins->east;
    mark_corners(bins, arena, shoreline);
    return shoreline->line_count > 0;
}

static sw_status read_file(sw_file *file, const char *path, sw_arena *arena, sw_shoreline *shoreline,
                           sw_error *error) {
    binned bins;
    SW_TRY(sw_file_open(file, path, error));
    SW_TRY(read_binned(file, arena, &bins, &shoreline->point_count, error));
    if (!list_lines(&bins, arena, shoreline))
        return SW_FAIL(error, SW_FAILED,
                       "its bins, segments and points do not fit together. Install it again");
    return SW_OK;
}

sw_status sw_shoreline_read(const char *resolutions, sw_arena *arena, sw_shoreline *shoreline,
                            sw_error *error) {
    *shoreline = (sw_shoreline){0};
    char resolution = 'i';
    const char *path = find_file(resolutions, arena, &resolution), *given = getenv(FOLDER_VARIABLE);
    if (!path)
        return SW_FAIL(error, SW_FAILED,
                       "the GSHHG shoreline was not found in %s. Install it with `apt-get install "
                       "gmt-gshhg-low gmt-gshhg-high`, or set " FOLDER_VARIABLE
                       " to the folder that holds GMT's binned_GSHHS_%c.nc",
                       given && *given ? given : "/usr/share/gmt-gshhg", resolution);
    sw_file file;
    const sw_status status = read_file(&file, path, arena, shoreline, error);
    if (status == SW_OK)
        shoreline->name =
            sw_arena_format(arena, "GSHHG %.20s, %s resolution", sw_attribute_text(&file, NULL, "version"),
                            resolution == 'h'   ? "high"
                            : resolution == 'i' ? "intermediate"
                            : resolution == 'l' ? "low"
                                                : "crude");
    sw_file_close(&file);
    return status == SW_OK ? SW_OK : sw_error_prefix(error, "%s", path);
}

bool sw_shoreline_corner_is_land(const sw_shoreline *shoreline, double latitude, double longitude) {
    const size_t across = shoreline->corners_in_row;
    const double size = 360 / (double)across, east = longitude - 360 * floor(longitude / 360);
    const size_t row = (size_t)lrint((90 - fmax(fmin(latitude, 90), -90)) / size);
    return shoreline->land_at_corners[row * across + (size_t)lrint(east / size) % across];
}
