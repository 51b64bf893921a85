/* A file of any format, opened for its metadata: arrays with dimensions and attributes, as in the CF
 * conventions. Messages from this folder leave the path to their callers. */
#ifndef SW_INPUT_FORMAT_FILE_H
#define SW_INPUT_FORMAT_FILE_H

#include "base/words.h"
#include "input/format/array.h"

/* Tells whether a file has changed. */
typedef struct {
    int64_t bytes, seconds, nanoseconds;
} sw_file_stamp;

/* What opening a file learns that reading its chunks needs. It travels between ranks. */
typedef struct {
    size_t format; /* a row of the table in formats.c */
    sw_file_stamp stamp;
    const uint8_t *index; /* the format's own notes, such as where its messages lie */
    size_t index_bytes;
} sw_file_identity;

/* An array as its file lists it. */
typedef struct {
    int id; /* its position in the list */
    sw_value_type type;
    size_t size;                              /* the bytes of a number */
    double default_fill;                      /* what stands for no value, unless _FillValue says otherwise */
    const char *name, *standard_name, *units; /* "" where absent */
    size_t rank, count;                       /* `count` saturates */
    int dimensions[SW_MAX_DIMENSIONS];        /* indices into the file's `dimension_names` */
    size_t shape[SW_MAX_DIMENSIONS];
    const char *problem; /* why the format cannot give its values, or NULL */
    size_t precedence;   /* of arrays that give the same instant, the lower comes first: ERA5 before ERA5T */
} sw_file_array;

/* The name of an array that a reduced grid has: the longitude of the point whose value each cell takes. */
#define SW_POINT_LONGITUDES "point_longitude"

typedef struct {
    sw_value_type type; /* SW_TYPE_OTHER if it is absent */
    size_t size;        /* the bytes of a number, as stored */
    const char *text;   /* or NULL; several strings are joined by newlines */
    const double *numbers;
    const uint64_t *bits; /* the same integers exactly, in two's complement; or NULL */
    size_t count;         /* of the numbers */
} sw_attribute;

typedef struct {
    const struct sw_format *format; /* NULL unless it was recognised */
    void *state;                    /* the format's own */
    sw_arena arena;                 /* holds all that is read from the file, until it is closed */
    sw_file_identity identity;
    const char *only; /* or NULL; see sw_file_open_for() */
    const sw_file_array *arrays;
    size_t array_count;
    const char **dimension_names;
    bool has_groups; /* whose arrays are not listed */
} sw_file;

/* Recognises the format by content. Call sw_file_close() whatever the outcome. */
sw_status sw_file_open(sw_file *file, const char *path, sw_error *error);
/* The same, for one variable's places and first values. A format that must read all of a file to list it may
 * then leave out the other variables, and the later times. */
sw_status sw_file_open_for(sw_file *file, const char *path, const char *only, sw_error *error);
/* Also for a file that is {0}. */
void sw_file_close(sw_file *file);

/* What a folder is, with the remedy, if it is a store of arrays; or NULL. */
const char *sw_folder_remark(const char *path);

/* Fails if the file has gone, or is no longer as it was. */
sw_status sw_file_unchanged(const char *path, const sw_file_identity *identity, sw_error *error);

const sw_file_array *sw_file_find(const sw_file *file, const char *name);
const char *sw_dimension_name(sw_file *file, int dimension);
/* The variable with the dimension's own name, or NULL. */
const sw_file_array *sw_dimension_coordinate(sw_file *file, int dimension);

bool sw_is_numeric(const sw_file_array *item);
/* The position of a dimension among the item's, or SW_MAX_DIMENSIONS. */
size_t sw_dimension_position(const sw_file_array *item, int dimension);

/* Attributes; a NULL item means the file's own. Text is trimmed, several strings are joined by newlines, and
 * an absent one is "". Numbers written as text are read too, and an absent number is NaN. */
sw_attribute sw_attribute_of(sw_file *file, const sw_file_array *item, const char *name);
const char *sw_attribute_text(sw_file *file, const sw_file_array *item, const char *name);
const double *sw_attribute_numbers(sw_file *file, const sw_file_array *item, const char *name, size_t *count);
double sw_attribute_number(sw_file *file, const sw_file_array *item, const char *name);

/* A box of values as stored; NULL `start` and `count` mean all. */
sw_status sw_file_read_raw(sw_file *file, const sw_file_array *item, const size_t *start, const size_t *count,
                           double **values, sw_error *error);
/* The same unpacked, with NaN for fill: for coordinates. */
sw_status sw_file_read(sw_file *file, const sw_file_array *item, const size_t *start, const size_t *count,
                       double **values, sw_error *error);
/* One text for each index of the first dimension, from strings, characters or numbers. */
sw_status sw_file_read_texts(sw_file *file, const sw_file_array *item, const char ***texts, sw_error *error);

/* The stored value that stands for none: _FillValue, or else the format's own. */
double sw_file_fill(sw_file *file, const sw_file_array *item);

/* The item's type and shape, with no dimension given a role yet. */
sw_array sw_array_of(sw_file *file, const sw_file_array *item);
/* Chooses the chunks in which the array is read, once its dimensions have their roles. */
sw_status sw_array_lay_out(sw_file *file, const sw_file_array *item, sw_array *array, sw_error *error);
/* Says that many single values of the array are about to be read. */
void sw_array_expect_points(sw_file *file, const sw_array *array);

#endif
