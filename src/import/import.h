/* Logger and spreadsheet text, joined into one CF time series. */
#ifndef SW_IMPORT_IMPORT_H
#define SW_IMPORT_IMPORT_H

#include "base/log.h"
#include "base/replace.h"
#include "import/guess.h"
#include "import/title.h"
#include "input/scan/units.h"

enum { SW_MAX_STATIONS = 1000 };

/* What the user says of the columns that `pattern` matches. It wins over a guess. */
typedef struct {
    const char *pattern; /* a heading with or without its unit, a shell pattern, or a quantity; NULL for every
                            column whose height is needed and unknown */
    enum { SW_CORRECT_QUANTITY, SW_CORRECT_HEIGHT, SW_CORRECT_UNITS, SW_CORRECT_KEEP } kind;
    sw_quantity quantity; /* SW_QUANTITY_COUNT for none */
    double height, lower_height;
    const char *text; /* the unit; or the values of a status to keep, between commas */
} sw_correction;

typedef struct {
    const sw_correction *corrections; /* those of quantity first */
    size_t correction_count;
    const double *missing;
    size_t missing_count;
    double latitude, longitude; /* NaN where not given */
    const char *time_column;    /* or NULL */
    bool has_order, has_zone, has_stamp;
    sw_date_order order;
    int zone; /* s ahead of UTC */
    sw_stamp stamp;
    char decimal; /* or 0 */
} sw_import_options;

typedef struct {
    const char *heading;
    size_t index; /* among the cells of a row */
    sw_guess guess;
    bool stated;        /* the user gave its quantity */
    bool units_assumed; /* from its values, or by custom */
    sw_conversion conversion;
    sw_buffer values;     /* a float for each row, as written; NaN where missing */
    size_t count;         /* of those that are not missing */
    bool is_half_of_pair; /* a latitude or longitude from a cell that holds both */
    bool calm_is_zero;    /* a direction that is 0 in a calm */
    /* Of stations and statuses: the different texts, and a uint16_t for each row that says which it has. */
    const char **labels;
    size_t label_count;
    sw_buffer row_labels;
    const char *kept; /* from --keep, or NULL */
} sw_import_column;

static inline size_t sw_label_of(const sw_import_column *column, size_t row) {
    return ((const uint16_t *)column->row_labels.data)[row];
}

/* The rows under one header: a file, or part of files that were joined with cat. */
typedef struct {
    const char *path;
    const char *time_heading;
    sw_import_column *columns; /* those that hold numbers, stations or statuses */
    size_t column_count, row_count;
    sw_buffer readings;        /* SW_ORDER_COUNT instants for each row, until the order is settled */
    unsigned orders;           /* bit i: every row has a valid date in order i */
    const char *doubtful_date; /* "line N: 'TEXT'", for the first date that the order changes; or NULL */
    sw_title title;
    bool zone_from_header;     /* some row has no zone of its own, and no option gives one */
    int least_zone, most_zone; /* s that the rows' clock is ahead of UTC */
    /* From sw_import_join(): */
    sw_date_order order; /* SW_ORDER_COUNT if no date needs one */
    const int64_t *times;
    int64_t first, last, step;
    size_t *stations; /* of each row */
    size_t *slots;    /* where each row goes: its station times time_count, plus its place on the time axis */
} sw_section;

typedef struct {
    const sw_section *section;
    const sw_import_column *column;
} sw_section_column;

/* The columns of one name, across the files. */
typedef struct sw_sensor {
    const sw_import_column *column; /* the first */
    sw_section_column *pieces;
    size_t piece_count, count;
    int64_t first, last;
    uint64_t stations;                 /* bit i % 64: it has values at station i */
    bool is_fuller;                    /* it is used for having more values than one with a plainer name */
    const char *own_variable;          /* if a run is not to use it, else NULL */
    const struct sw_sensor *preferred; /* the one used for its quantity and height; NULL if this is it */
} sw_sensor;

/* Start from {.options, .log}, and call sw_import_free() whatever the outcome. */
typedef struct {
    const sw_import_options *options;
    sw_log *log;
    sw_arena arena;
    sw_section *sections;
    size_t section_count;
    sw_sensor *sensors;
    size_t sensor_count;
    int64_t *times,
        *steps; /* rising and distinct, in UTC; and the usual interval of the file each came from */
    size_t time_count;
    sw_stamp stamp;
    sw_station *stations;
    size_t station_count;
} sw_import;

extern const char *const sw_date_order_names[SW_ORDER_COUNT]; /* "dmy" and so on */

/* Adds the sections of one file's decoded text. */
sw_status sw_import_add(sw_import *import, const char *path, const char *text, sw_error *error);

/* Once all files are added: settles the times, applies the corrections, and chooses among the sensors. */
sw_status sw_import_join(sw_import *import, sw_error *error);

/* Appends the guesses as a table. */
void sw_import_describe(const sw_import *import, sw_buffer *text);

sw_status sw_import_write(const sw_import *import, const sw_replacement *output, const char *command_line,
                          sw_error *error);

void sw_import_free(sw_import *import);

/* Whether an option's COLUMN names it: by its heading or its name, or as NAME#2 for the second of that name.
 */
bool sw_column_is_named(const sw_section *section, const sw_import_column *column, const char *name);
/* 'COLUMN=VALUE', quoted for a shell, for an option that is to reach this column alone. */
const char *sw_column_option(sw_arena *arena, const sw_section *section, const sw_import_column *column,
                             const char *value);

/* Finds the conversion, and fails unless it gives the column's usual value a physical one. */
sw_status sw_column_settle_units(sw_import_column *column, sw_log *log, sw_error *error);
void sw_column_mask_codes(sw_import_column *column);
/* Warns if the mean is possible but implausible. */
void sw_sensor_check_mean(sw_import *import, const sw_sensor *sensor);

size_t sw_section_distinct_times(const sw_section *section);
/* Whether all rows were written by one clock, and how far ahead of UTC it is. */
bool sw_import_clock(const sw_import *import, int *zone);

/* The steps of sw_import_join(), in order. */
sw_status sw_import_settle_dates(sw_import *import, sw_error *error);
void sw_import_name_columns(sw_import *import);
sw_status sw_import_correct_columns(sw_import *import, sw_error *error);
void sw_import_apply_statuses(sw_import *import);
sw_status sw_import_settle_columns(sw_import *import, sw_error *error);
sw_status sw_import_find_stations(sw_import *import, sw_error *error);
sw_status sw_import_join_times(sw_import *import, sw_error *error);
sw_status sw_import_choose_sensors(sw_import *import, sw_error *error);

#endif
