/* Strict reading of the numbers and names that users type. */
#ifndef SW_BASE_WORDS_H
#define SW_BASE_WORDS_H

#include "base/memory.h"

#include <stdbool.h>
#include <stddef.h>

/* True if all of `text` is one finite decimal number. */
bool sw_parse_number(const char *text, double *value);

enum { SW_MAX_SHARDS = 1000000 };
/* True if `text` is I/N with 0 <= I < N <= SW_MAX_SHARDS. */
bool sw_parse_shard(const char *text, size_t *index, size_t *count);

/* Whether `word` is one of the words, which lie between spaces, commas or newlines. Case is ignored. */
bool sw_among(const char *word, const char *words);

/* The number of single-character edits between two words, ignoring case: for "did you mean". */
size_t sw_edit_distance(const char *a, const char *b);

/* The nearest of `count` words, which lie `stride` bytes apart so that a table's column will do. */
const char *sw_nearest_word(const char *word, const char *const *words, size_t count, size_t stride);

/* Quotes the first line in which two texts differ: "'a' against 'b'". */
const char *sw_first_difference(const char *a, const char *b, sw_arena *arena);

#endif
