/* A growing run of text or bytes, and a portable encoding of values in it. */
#ifndef SW_BASE_BUFFER_H
#define SW_BASE_BUFFER_H

#include "base/error.h"
#include "base/memory.h"

#include <stdbool.h>
#include <stdint.h>

/* Start from {0}. Once anything is added, data[length] is a NUL. */
typedef struct {
    char *data;
    size_t length, capacity;
} sw_buffer;

/* Makes room for `bytes` more and returns where they go; the caller then advances `length`. */
char *sw_buffer_reserve(sw_buffer *buffer, size_t bytes) SW_NEVER_NULL;
void sw_buffer_append(sw_buffer *buffer, const void *bytes, size_t length);
void sw_buffer_print(sw_buffer *buffer, const char *format, ...) SW_PRINTF(2);
/* Appends each of the lines that the buffer does not hold yet. */
void sw_buffer_add_new_lines(sw_buffer *buffer, const char *lines);
/* "" for an empty buffer. */
const char *sw_buffer_text(const sw_buffer *buffer) SW_NEVER_NULL;
/* Moves the text into the arena and frees the buffer. */
char *sw_buffer_finish(sw_buffer *buffer, sw_arena *arena) SW_NEVER_NULL;
void sw_buffer_free(sw_buffer *buffer);

/* Writes values or reads them back, so that one function describes a structure in both directions. */
typedef struct {
    sw_buffer *output;         /* set to write */
    const uint8_t *next, *end; /* set to read */
    sw_arena *arena;           /* holds what is read */
    bool damaged;              /* the bytes ran out; all that follows reads as zero */
} sw_codec;

sw_codec sw_codec_writer(sw_buffer *output);
sw_codec sw_codec_reader(const void *bytes, size_t length, sw_arena *arena);
void sw_code_integer(sw_codec *codec, int64_t *value);
void sw_code_size(sw_codec *codec, size_t *value);
void sw_code_bool(sw_codec *codec, bool *value);
void sw_code_double(sw_codec *codec, double *value);
void sw_code_text(sw_codec *codec, const char **text); /* NULL stays NULL */
/* Codes the length. Returns `items` when writing, and a new zeroed array when reading. Code each item next.
 */
void *sw_code_array(sw_codec *codec, const void *items, size_t *count, size_t size);

#define SW_HASH_START UINT64_C(0xcbf29ce484222325)
/* FNV-1a: tells jobs and inputs apart; not for security. */
uint64_t sw_hash(uint64_t hash, const void *bytes, size_t length);

#endif
