#include "input/format/grib/library.h"

#include <math.h>

#if defined(SW_HAS_ECCODES)

#include <eccodes.h>
#include <eccodes_config.h>
#include <setjmp.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define NO_VALUE 0x1p127 /* ecCodes' own mark, 9999, is a pressure or a height like any other */

enum { COMPLAINT_BYTES = 200 };

static _Thread_local jmp_buf *way_out;
static _Thread_local char complaint[COMPLAINT_BYTES];

static void keep_complaint(const codes_context *context, int level, const char *message) {
    (void)context;
    if ((level == CODES_LOG_ERROR || level == CODES_LOG_FATAL) && !*complaint)
        snprintf(complaint, sizeof complaint, "%.*s", (int)strcspn(message, "\n"), message);
}

/* ecCodes checks some of a message with assertions, which would end the process. */
static void leave(const char *message) {
    keep_complaint(NULL, CODES_LOG_FATAL, message);
    if (!way_out)
        abort();
    longjmp(*way_out, 1);
}

static bool put_question(const sw_buffer *message, sw_grib_question *question, void *answer) {
    jmp_buf here;
    codes_handle *volatile handle = NULL;
    volatile bool answered = false;
    way_out = &here;
    if (setjmp(here) == 0) {
        handle = codes_handle_new_from_message(NULL, message->data, message->length);
        answered = handle && question(handle, answer);
    }
    way_out = NULL;
    codes_handle_delete(handle);
    return answered;
}

sw_status sw_grib_ask(sw_grib_input *input, const sw_grib_field *field, sw_grib_part part,
                      sw_grib_question *question, void *answer, sw_error *error) {
    static bool prepared;
#pragma omp critical(sw_eccodes)
    if (!prepared) {
        codes_context_set_logging_proc(codes_context_get_default(), keep_complaint);
        codes_set_codes_assertion_failed_proc(leave);
        prepared = true;
    }
    sw_buffer message = {0};
    const sw_status status = sw_grib_field_copy(input, field, part, &message, error);
    bool answered = false;
    *complaint = '\0';
#if !GRIB_PTHREADS && !GRIB_OMP_THREADS
#pragma omp critical(sw_eccodes)
#endif
    if (status == SW_OK)
        answered = put_question(&message, question, answer);
    sw_buffer_free(&message);
    if (status != SW_OK || answered)
        return status;
    return SW_FAIL(error, SW_FAILED,
                   "the GRIB message at byte %zu is damaged, or needs another build of ecCodes than this %s "
                   "(%s). Download the file again",
                   field->message.offset, ECCODES_VERSION_STR,
                   *complaint ? complaint : "its parts do not fit together");
}

double sw_grib_key(sw_grib_handle *handle, const char *key) {
    double value;
    int code = 0;
    if (codes_get_double(handle, key, &value) != 0 || (codes_is_missing(handle, key, &code) && code == 0))
        return NAN;
    return value;
}

void sw_grib_key_text(sw_grib_handle *handle, const char *key, char text[SW_GRIB_TEXT]) {
    char whole[1024];
    size_t length = sizeof whole;
    snprintf(text, SW_GRIB_TEXT, "%.*s", SW_GRIB_TEXT - 1,
             codes_get_string(handle, key, whole, &length) == 0 ? whole : "");
}

bool sw_grib_key_set(sw_grib_handle *handle, const char *key, long value) {
    return codes_set_long(handle, key, value) == 0;
}

static bool has_points(sw_grib_handle *handle, size_t points) {
    size_t count = 0;
    return codes_get_size(handle, "values", &count) == 0 && count == points;
}

bool sw_grib_values(sw_grib_handle *handle, size_t points, double *values) {
    size_t count = points;
    if (!has_points(handle, points) || codes_set_double(handle, "missingValue", NO_VALUE) != 0 ||
        codes_get_double_array(handle, "values", values, &count) != 0 || count != points)
        return false;
    for (size_t i = 0; i < points; i++)
        values[i] = values[i] == NO_VALUE ? NAN : values[i];
    return true;
}

bool sw_grib_positions(sw_grib_handle *handle, size_t points, double *latitudes, double *longitudes,
                       double *values) {
    return has_points(handle, points) && codes_grib_get_data(handle, latitudes, longitudes, values) == 0;
}

#else

sw_status sw_grib_ask(sw_grib_input *input, const sw_grib_field *field, sw_grib_part part,
                      sw_grib_question *question, void *answer, sw_error *error) {
    (void)input, (void)field, (void)part, (void)question, (void)answer;
    return SW_FAIL(error, SW_FAILED,
                   "this is GRIB, and Shearwater was built without ecCodes. Install libeccodes-dev or load "
                   "its module, and build again");
}

/* There is never a handle to call these with. */
// NOLINTBEGIN(readability-non-const-parameter)

double sw_grib_key(sw_grib_handle *handle, const char *key) {
    (void)handle, (void)key;
    return NAN;
}

void sw_grib_key_text(sw_grib_handle *handle, const char *key, char text[SW_GRIB_TEXT]) {
    (void)handle, (void)key;
    *text = '\0';
}

bool sw_grib_key_set(sw_grib_handle *handle, const char *key, long value) {
    (void)handle, (void)key, (void)value;
    return false;
}

bool sw_grib_values(sw_grib_handle *handle, size_t points, double *values) {
    (void)handle, (void)points, (void)values;
    return false;
}

bool sw_grib_positions(sw_grib_handle *handle, size_t points, double *latitudes, double *longitudes,
                       double *values) {
    (void)handle, (void)points, (void)latitudes, (void)longitudes, (void)values;
    return false;
}

// NOLINTEND(readability-non-const-parameter)

#endif
