#include "present/export/tiff.h"

#include <stdlib.h>
#include <string.h>

typedef enum { ASCII = 2, SHORT = 3, LONG = 4, DOUBLE = 12 } field_type;

typedef struct {
    uint16_t tag;
    field_type type;
    size_t count; /* 0 leaves the field out */
    const void *values;
} field;

enum { DIRECTORY_OFFSET = 8, ENTRY_BYTES = 12 };

static size_t bytes_of(const field *entry) {
    return entry->count * (entry->type == ASCII ? 1 : entry->type == SHORT ? 2 : entry->type == LONG ? 4 : 8);
}

static void pad(sw_buffer *out) {
    sw_buffer_append(out, (char[8]){0}, -out->length % 8);
}

/* Values of up to four bytes stand in their entry, and the others after the directory. */
static void put_directory(const field *fields, size_t field_count, sw_buffer *out) {
    uint16_t entries = 0;
    for (size_t i = 0; i < field_count; i++)
        entries = (uint16_t)(entries + (fields[i].count > 0));
    out->length = 0;
    sw_buffer_append(out, __BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__ ? "II" : "MM", 2);
    sw_buffer_append(out, &(uint16_t){42}, 2);
    sw_buffer_append(out, &(uint32_t){DIRECTORY_OFFSET}, 4);
    sw_buffer_append(out, &entries, 2);
    const size_t end = (out->length + (size_t)entries * ENTRY_BYTES + 4 + 7) / 8 * 8;
    sw_buffer long_values = {0};
    for (const field *entry = fields; entry < fields + field_count; entry++) {
        if (!entry->count)
            continue;
        uint32_t value = 0;
        if (bytes_of(entry) <= sizeof value) {
            memcpy(&value, entry->values, bytes_of(entry));
        } else {
            value = (uint32_t)(end + long_values.length);
            sw_buffer_append(&long_values, entry->values, bytes_of(entry));
            pad(&long_values);
        }
        sw_buffer_append(out, (uint16_t[]){entry->tag, (uint16_t)entry->type}, 4);
        sw_buffer_append(out, (uint32_t[]){(uint32_t)entry->count, value}, 8);
    }
    sw_buffer_append(out, &(uint32_t){0}, 4); /* there is no next directory */
    pad(out);
    sw_buffer_append(out, long_values.data, long_values.length);
    sw_buffer_free(&long_values);
}

static const uint16_t *repeated(uint16_t value, size_t count, sw_arena *arena) {
    uint16_t *values = SW_NEW(arena, uint16_t, count);
    for (size_t i = 0; i < count; i++)
        values[i] = value;
    return values;
}

bool sw_tiff_header(const sw_tiff *tiff, sw_buffer *header) {
    /* The directory's version and length; a geographic model, pixels that are areas, and EPSG:4326. */
    static const uint16_t wgs84[] = {1, 1, 0, 3, 1024, 0, 1, 2, 1025, 0, 1, 1, 2048, 0, 1, 4326};
    const sw_raster *raster = tiff->raster;
    const size_t bands = tiff->bands, band_bytes = raster->width * raster->height * sizeof(float);
    if (bands > UINT16_MAX)
        return false;
    sw_arena arena = {0};
    uint32_t *offsets = SW_NEW(&arena, uint32_t, bands), *lengths = SW_NEW(&arena, uint32_t, bands);
    const uint32_t width = (uint32_t)raster->width, height = (uint32_t)raster->height;
    const field fields[] = {
        {256, LONG, 1, &width},
        {257, LONG, 1, &height},
        {258, SHORT, bands, repeated(32, bands, &arena)}, /* bits in a sample */
        {259, SHORT, 1, &(uint16_t){1}},                  /* no compression */
        {262, SHORT, 1, &(uint16_t){1}},                  /* black is zero */
        {270, ASCII, strlen(tiff->description) + 1, tiff->description},
        {273, LONG, bands, offsets},
        {277, SHORT, 1, &(uint16_t){(uint16_t)bands}},
        {278, LONG, 1, &height}, /* a band is one strip */
        {279, LONG, bands, lengths},
        {284, SHORT, 1, &(uint16_t){2}},                     /* the bands lie apart */
        {338, SHORT, bands - 1, repeated(0, bands, &arena)}, /* further bands are not colours */
        {339, SHORT, bands, repeated(3, bands, &arena)},     /* floating point */
        {33550, DOUBLE, 3, (double[]){raster->pixel_width, raster->pixel_height, 0}},
        {33922, DOUBLE, 6, (double[]){0, 0, 0, raster->west, raster->north, 0}},
        {34735, SHORT, tiff->in_degrees ? SW_LENGTH(wgs84) : 0, wgs84},
        {42112, ASCII, strlen(tiff->metadata) + 1, tiff->metadata},
        {42113, ASCII, sizeof "nan", "nan"}, /* no data */
    };
    /* Once to learn where the bands begin, and again to say so. */
    put_directory(fields, SW_LENGTH(fields), header);
    for (size_t band = 0; band < bands; band++) {
        offsets[band] = (uint32_t)(header->length + band * band_bytes);
        lengths[band] = (uint32_t)band_bytes;
    }
    put_directory(fields, SW_LENGTH(fields), header);
    sw_arena_free(&arena);
    return header->length + bands * band_bytes <= UINT32_MAX;
}
