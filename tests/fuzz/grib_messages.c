/* The input is a GRIB file. All that is read without ecCodes is tried: framing, signatures and unpacking. */
#include "input/format/grib/compressed.h"
#include "input/format/grib/records.h"
#include "input/format/grib/unpack.h"

#include <stdlib.h>
#include <string.h>

enum { MOST_POINTS = 4096 };

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

/* The part of a field must be that part of the whole. */
static void unpack(sw_grib_input *input, const sw_grib_field *field, size_t points) {
    sw_grib_packing packing;
    sw_error error;
    if (sw_grib_packing_read(input, field, points, &packing, &error) != SW_OK || !packing.simple)
        return;
    const size_t first = points / 3, count = points - first - points / 4;
    float *whole = malloc(points * sizeof *whole), *part = malloc(count * sizeof *part);
    const sw_status status = sw_grib_unpack(input, &packing, first, count, 1, part, &error);
    if (status != sw_grib_unpack(input, &packing, 0, points, 1, whole, &error) ||
        (status == SW_OK && memcmp(whole + first, part, count * sizeof *part) != 0))
        abort();
    free(whole);
    free(part);
}

/* The grid's own count, which is ecCodes' to give. */
static size_t points_of(const uint8_t *data, const sw_grib_field *field) {
    const uint8_t *grid = data + field->sections[SW_GRIB_GRID].offset;
    const size_t points = field->edition == 1 ? sw_grib_number(grid + 6, 2) * sw_grib_number(grid + 8, 2)
                                              : sw_grib_number(grid + 6, 4);
    return SW_MAX(points % MOST_POINTS, 1);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    sw_space space = {0};
    memcpy(memset(sw_space_reserve(&space, size), 0, size + SW_STORED_PADDING), data, size);
    sw_grib_input input = {.descriptor = -1, .file_bytes = size, .space = &space, .length = size};
    sw_grib_field field = {0}, again;
    sw_grib_records records = {0};
    sw_buffer bytes = {0};
    sw_grib_time time;
    sw_error error;
    int64_t sum = 0;
    sw_grib_starts(data, size);
    while (sw_grib_field_next(&input, &field, &error) == SW_OK && field.message.length) {
        if (sw_grib_field_at(&input, field.message.offset, field.number, &again, &error) != SW_OK ||
            memcmp(field.sections, again.sections, sizeof field.sections) != 0 ||
            sw_grib_field_copy(&input, &field, SW_GRIB_WHOLE, &bytes, &error) != SW_OK ||
            sw_grib_field_copy(&input, &field, SW_GRIB_HEADINGS, &bytes, &error) != SW_OK)
            abort();
        if (sw_grib_field_signature(&input, &field, &bytes, &time, &error) == SW_OK) {
            sum += time.reference;
            sw_grib_records_add(&records, (sw_grib_record){.time = time.reference, .lead = time.step});
        }
        sw_grib_compressed_check(&input, &field, points_of(data, &field), &error);
        unpack(&input, &field, points_of(data, &field));
    }
    sw_grib_records_finish(&records);
    sw_grib_cursor cursor = sw_grib_cursor_of(sw_buffer_text(&records.bytes), records.bytes.length);
    for (size_t i = 0; i < records.count; i++)
        sum -= sw_grib_cursor_next(&cursor).time;
    if (sum != 0)
        abort();
    sw_buffer_free(&records.bytes);
    sw_buffer_free(&bytes);
    sw_space_free(&space);
    return 0;
}
