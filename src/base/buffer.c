#include "base/buffer.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

char *sw_buffer_reserve(sw_buffer *buffer, size_t bytes) {
    if (!buffer->data || buffer->capacity - buffer->length <= bytes) {
        buffer->capacity = SW_MAX(2 * buffer->capacity, buffer->length + bytes + 64);
        buffer->data = sw_reallocate(buffer->data, buffer->capacity, 1);
    }
    return buffer->data + buffer->length;
}

void sw_buffer_append(sw_buffer *buffer, const void *bytes, size_t length) {
    char *end = sw_buffer_reserve(buffer, length);
    if (length)
        memcpy(end, bytes, length);
    end[length] = '\0';
    buffer->length += length;
}

void sw_buffer_print(sw_buffer *buffer, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    const int needed = vsnprintf(NULL, 0, format, arguments);
    va_end(arguments);
    const size_t length = (size_t)SW_MAX(needed, 0);
    va_start(arguments, format);
    vsnprintf(sw_buffer_reserve(buffer, length), length + 1, format, arguments);
    va_end(arguments);
    buffer->length += length;
}

static size_t count_lines(const char *text) {
    size_t count = 1;
    for (; *text; text++)
        count += *text == '\n';
    return count;
}

/* The table holds one more than the offset of each of the buffer's lines. Returns the slot that has this
 * line, or the empty one where it belongs. */
static size_t *find_line(const sw_buffer *buffer, size_t *table, size_t slots, const char *line,
                         size_t length) {
    for (size_t at = (size_t)(sw_hash(SW_HASH_START, line, length) >> 16);; at++) {
        size_t *slot = &table[at % slots];
        if (!*slot || (strncmp(buffer->data + *slot - 1, line, length) == 0 &&
                       buffer->data[*slot - 1 + length] == '\n'))
            return slot;
    }
}

void sw_buffer_add_new_lines(sw_buffer *buffer, const char *lines) {
    if (!lines || !*lines)
        return;
    const size_t slots = 2 * (count_lines(sw_buffer_text(buffer)) + count_lines(lines));
    size_t *table = sw_allocate(slots, sizeof *table);
    for (size_t at = 0, length = 0; at < buffer->length; at += length + 1) {
        length = strcspn(buffer->data + at, "\n");
        *find_line(buffer, table, slots, buffer->data + at, length) = at + 1;
    }
    while (*lines) {
        const size_t length = strcspn(lines, "\n");
        size_t *slot = find_line(buffer, table, slots, lines, length);
        if (!*slot) {
            *slot = buffer->length + 1;
            sw_buffer_append(buffer, lines, length);
            sw_buffer_append(buffer, "\n", 1);
        }
        lines += length + (lines[length] == '\n');
    }
    free(table);
}

const char *sw_buffer_text(const sw_buffer *buffer) {
    return buffer->length ? buffer->data : "";
}

char *sw_buffer_finish(sw_buffer *buffer, sw_arena *arena) {
    char *text = sw_arena_text(arena, sw_buffer_text(buffer));
    sw_buffer_free(buffer);
    return text;
}

void sw_buffer_free(sw_buffer *buffer) {
    free(buffer->data);
    *buffer = (sw_buffer){0};
}

sw_codec sw_codec_writer(sw_buffer *output) {
    return (sw_codec){.output = output};
}

sw_codec sw_codec_reader(const void *bytes, size_t length, sw_arena *arena) {
    const uint8_t *start = length ? bytes : (const void *)"";
    return (sw_codec){.next = start, .end = start + length, .arena = arena};
}

/* Seven bits a byte, lowest first; the top bit says that more follow. */
static void code_bits(sw_codec *codec, uint64_t *value) {
    if (codec->output) {
        uint8_t bytes[10];
        size_t length = 0;
        uint64_t rest = *value;
        for (; rest >= 0x80; rest >>= 7)
            bytes[length++] = (uint8_t)(rest | 0x80);
        bytes[length++] = (uint8_t)rest;
        sw_buffer_append(codec->output, bytes, length);
        return;
    }
    *value = 0;
    for (unsigned shift = 0; !codec->damaged && codec->next < codec->end && shift < 64; shift += 7) {
        const uint8_t byte = *codec->next++;
        *value |= (uint64_t)(byte & 0x7f) << shift;
        if (byte < 0x80)
            return;
    }
    codec->damaged = true;
    *value = 0;
}

void sw_code_integer(sw_codec *codec, int64_t *value) {
    uint64_t bits = codec->output ? ((uint64_t)*value << 1) ^ (*value < 0 ? UINT64_MAX : 0) : 0;
    code_bits(codec, &bits);
    if (!codec->output)
        *value = (int64_t)(bits >> 1) ^ -(int64_t)(bits & 1);
}

void sw_code_size(sw_codec *codec, size_t *value) {
    uint64_t bits = codec->output ? *value : 0;
    code_bits(codec, &bits);
    if (!codec->output)
        *value = (size_t)bits;
}

void sw_code_bool(sw_codec *codec, bool *value) {
    uint64_t bits = codec->output && *value;
    code_bits(codec, &bits);
    if (!codec->output)
        *value = bits != 0;
}

void sw_code_double(sw_codec *codec, double *value) {
    uint64_t bits = 0;
    if (codec->output)
        memcpy(&bits, value, sizeof bits);
    bits = __builtin_bswap64(bits); /* round numbers end in zeros, which then cost nothing */
    code_bits(codec, &bits);
    bits = __builtin_bswap64(bits);
    if (!codec->output)
        memcpy(value, &bits, sizeof bits);
}

void *sw_code_array(sw_codec *codec, const void *items, size_t *count, size_t size) {
    sw_code_size(codec, count);
    if (codec->output)
        return (void *)items;
    if (*count > (size_t)(codec->end - codec->next)) { /* every item takes a byte at least */
        codec->damaged = true;
        *count = 0;
    }
    return sw_arena_allocate(codec->arena, *count, size);
}

void sw_code_text(sw_codec *codec, const char **text) {
    size_t size = codec->output && *text ? strlen(*text) + 1 : 0;
    char *copy = sw_code_array(codec, *text, &size, 1);
    if (codec->output) {
        sw_buffer_append(codec->output, *text, size);
        return;
    }
    *text = size ? copy : NULL;
    if (size)
        memcpy(copy, codec->next, size - 1);
    codec->next += size;
}

uint64_t sw_hash(uint64_t hash, const void *bytes, size_t length) {
    for (size_t i = 0; i < length; i++)
        hash = (hash ^ ((const uint8_t *)bytes)[i]) * UINT64_C(0x100000001b3);
    return hash;
}
