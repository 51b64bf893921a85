/* What a joined source holds for its readers. */
#ifndef SW_INPUT_JOIN_JOINED_H
#define SW_INPUT_JOIN_JOINED_H

#include "input/join/catalogue.h"
#include "input/scan/geometry.h"
#include "input/scan/track.h"

/* In metres: other data than the wind may come from farther than SW_SAME_SITE. */
#define SW_NEARBY_SITE 50000.0

/* For each of the source's places, its cell in the files of one geometry, or SW_NO_CELL. */
typedef struct {
    uint64_t hash;
    const uint32_t *cells;
} sw_place_map;

struct sw_source_files {
    sw_catalogue catalogue;
    size_t reference; /* the channel that gives the time axis */
    sw_place_map *maps;
    size_t map_count;
    const bool *land;           /* of each place; NULL without a mask */
    const float *cosine, *sine; /* of each place's angle from east to the grid's x axis; or NULL */
};

/* NULL if the field's places were not mapped. */
const uint32_t *sw_field_cells(const struct sw_source_files *files, const sw_field *field);

/* A variable's file, open, with its geometry. */
typedef struct {
    const char *path;
    sw_file file;
    const sw_file_array *item;
    sw_array array;
    sw_geometry geometry;
} sw_placed;

/* `array` is NULL for a variable that the scan did not describe. The message names the file. Close the
 * file whatever the outcome. */
sw_status sw_placed_open(sw_placed *placed, const sw_source_spec *spec, const sw_header *header,
                         const char *name, const sw_array *array, sw_error *error);

/* Tells sea from land by a mask and by where there is a sea temperature. Start from {0}. */
typedef struct {
    bool has_mask, has_temperature;
    sw_placed mask, temperature;
    sw_place_values mask_values;
    double land_value, sea_value;
    const sw_field *field; /* of the temperature */
    uint32_t hint;
} sw_land_test;

sw_status sw_land_test_open(sw_land_test *land_test, const sw_catalogue *catalogue, bool use_temperature,
                            sw_error *error);
/* Whether a cell of the wind's geometry is land. */
bool sw_is_land(sw_land_test *land_test, const sw_geometry *wind, uint32_t cell);
void sw_land_test_close(sw_land_test *land_test);

/* Sets the source's places from the wind's geometry and the job's points or region. `cells` gives the cell of
 * each. */
sw_status sw_places_select(sw_source *source, const sw_geometry *wind, sw_land_test *land_test,
                           sw_arena *arena, sw_log *log, const uint32_t **cells, sw_error *error);

/* Whether both files give the wind at one height for mostly the same times, as two masts would. */
bool sw_are_rivals(const sw_header *a, const sw_header *b);

/* Whether two files of one site each, however near, hold the winds of different stations. */
bool sw_are_different_stations(const sw_header *a, const sw_header *b);

/* Checks that files of one site each are all of the same, and finds its position: NULL if none gives it. */
sw_status sw_site_locate(const sw_catalogue *catalogue, size_t reference, sw_log *log,
                         const sw_place_summary **position, sw_error *error);

/* Cautions if the wind's components are means over so long that their speed is too low. */
void sw_averaging_check(const sw_source *source, sw_log *log);

/* Selects the places, and finds them in every file. */
sw_status sw_places_join(sw_source *source, struct sw_source_files *files, sw_arena *arena, sw_log *log,
                         sw_error *error);

#endif
