/* A file's fields, sorted into variables. */
#ifndef SW_INPUT_FORMAT_GRIB_CONTENTS_H
#define SW_INPUT_FORMAT_GRIB_CONTENTS_H

#include "input/format/grib/kind.h"
#include "input/format/grib/records.h"

typedef struct {
    sw_grib_kind kind; /* of its first field */
    sw_grib_field first;
    sw_grib_records records; /* just the first, on a level that is not read */
    long lowest_member, highest_member;
    bool needs_library; /* some field is not simply packed */
} sw_grib_variable;

typedef struct {
    sw_grib_variable *variables;
    size_t count;
} sw_grib_contents;

/* Reads the headings of all messages; or, if `only` is not NULL, as far as the first field of that name,
 * which is then all there is. Free the contents whatever the outcome. */
sw_status sw_grib_contents_read(sw_grib_input *input, const char *only, sw_arena *arena,
                                sw_grib_contents *contents, sw_error *error);
void sw_grib_contents_free(sw_grib_contents *contents);

/* Why the variable cannot be read, with the remedy; or NULL. */
const char *sw_grib_variable_problem(const sw_grib_contents *contents, const sw_grib_variable *variable,
                                     sw_arena *arena);

#endif
