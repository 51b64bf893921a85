/* Memory for the program. Exhaustion ends the process with a message, so callers do not check for NULL;
 * sizes that come from a file must be checked against a limit first. libshearwater does not use this. */
#ifndef SW_BASE_MEMORY_H
#define SW_BASE_MEMORY_H

#include "base/error.h"

#include <stddef.h>

#define SW_LENGTH(array) (sizeof(array) / sizeof((array)[0]))
#define SW_MIN(a, b) ((a) < (b) ? (a) : (b))
#define SW_MAX(a, b) ((a) > (b) ? (a) : (b))
#define SW_NEVER_NULL __attribute__((returns_nonnull))

/* Zeroed; release with free(). */
void *sw_allocate(size_t count, size_t size) SW_NEVER_NULL;
/* As realloc(): added bytes are not zeroed. */
void *sw_reallocate(void *memory, size_t count, size_t size) SW_NEVER_NULL;

/* Allocations that are released together. Start from {0}. Not for concurrent use. */
typedef struct {
    struct sw_arena_piece *newest;
} sw_arena;

/* Zeroed, and aligned to a cache line when it is at least that long. */
void *sw_arena_allocate(sw_arena *arena, size_t count, size_t size) SW_NEVER_NULL;
/* The same, but not zeroed: for a long array that is about to be filled. */
void *sw_arena_reserve(sw_arena *arena, size_t count, size_t size) SW_NEVER_NULL;
void *sw_arena_copy(sw_arena *arena, const void *items, size_t count, size_t size) SW_NEVER_NULL;
char *sw_arena_text(sw_arena *arena, const char *text) SW_NEVER_NULL;
char *sw_arena_format(sw_arena *arena, const char *format, ...) SW_PRINTF(2) SW_NEVER_NULL;
/* Returns an array that holds the `count` items and has room for one more. `items` must be NULL or have come
 * from this function. */
void *sw_arena_grow(sw_arena *arena, void *items, size_t count, size_t size) SW_NEVER_NULL;
void sw_arena_free(sw_arena *arena);

#define SW_NEW(arena, type, count) ((type *)sw_arena_allocate((arena), (count), sizeof(type)))
#define SW_RESERVE(arena, type, count) ((type *)sw_arena_reserve((arena), (count), sizeof(type)))

#endif
