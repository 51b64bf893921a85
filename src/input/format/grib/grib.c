/* GRIB's entry in the table of formats. */
#include "input/format/grib/functions.h"
#include "input/format/grib/message.h"

static bool recognise(int descriptor, const char *start, size_t length, size_t file_bytes) {
    (void)descriptor, (void)file_bytes;
    return sw_grib_starts((const uint8_t *)start, length);
}

const sw_format sw_grib_format = {.recognise = recognise,
                                  .fingerprint = sw_file_stamp_read,
                                  .open = sw_grib_open,
                                  .close = sw_grib_close,
                                  .attribute = sw_grib_attribute,
                                  .read_numbers = sw_grib_read_numbers,
                                  .lay_out = sw_grib_lay_out,
                                  .open_chunks = sw_grib_open_chunks,
                                  .open_array = sw_grib_open_array,
                                  .close_chunks = sw_grib_close_chunks,
                                  .stored_bytes = sw_grib_stored_bytes,
                                  .read_chunk = sw_grib_read_chunk};
