#include "base/memory.h"

#include <stdarg.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { CACHE_LINE = 64, HEADER = 16 };

struct sw_arena_piece {
    struct sw_arena_piece *older;
};

static _Noreturn void exhausted(size_t count, size_t size) {
    fprintf(stderr,
            "shearwater: error: out of memory, asking for %.0f MiB. Lower the job's `memory`, or give the "
            "process more.\n",
            (double)count * (double)size / 1048576.0);
    _Exit(SW_FAILED);
}

static size_t checked_size(size_t count, size_t size) {
    if (size != 0 && count > SIZE_MAX / 2 / size)
        exhausted(count, size);
    return SW_MAX(count * size, 1);
}

void *sw_allocate(size_t count, size_t size) {
    void *memory = calloc(1, checked_size(count, size));
    if (!memory)
        exhausted(count, size);
    return memory;
}

void *sw_reallocate(void *memory, size_t count, size_t size) {
    void *moved = realloc(memory, checked_size(count, size));
    if (!moved)
        exhausted(count, size);
    return moved;
}

static void *add_piece(sw_arena *arena, size_t bytes, bool zeroed) {
    const size_t slack = bytes >= CACHE_LINE ? CACHE_LINE : 0;
    struct sw_arena_piece *piece =
        zeroed ? sw_allocate(1, HEADER + slack + bytes) : sw_reallocate(NULL, 1, HEADER + slack + bytes);
    piece->older = arena->newest;
    arena->newest = piece;
    char *start = (char *)piece + HEADER;
    return slack ? start + (CACHE_LINE - (uintptr_t)start % CACHE_LINE) % CACHE_LINE : start;
}

void *sw_arena_allocate(sw_arena *arena, size_t count, size_t size) {
    return add_piece(arena, checked_size(count, size), true);
}

void *sw_arena_reserve(sw_arena *arena, size_t count, size_t size) {
    return add_piece(arena, checked_size(count, size), false);
}

void *sw_arena_copy(sw_arena *arena, const void *items, size_t count, size_t size) {
    void *copy = sw_arena_allocate(arena, count, size);
    return count ? memcpy(copy, items, count * size) : copy;
}

char *sw_arena_text(sw_arena *arena, const char *text) {
    return sw_arena_copy(arena, text, strlen(text) + 1, 1);
}

char *sw_arena_format(sw_arena *arena, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    const int length = vsnprintf(NULL, 0, format, arguments);
    va_end(arguments);
    const size_t size = (size_t)SW_MAX(length, 0) + 1;
    char *text = sw_arena_allocate(arena, size, 1);
    va_start(arguments, format);
    vsnprintf(text, size, format, arguments);
    va_end(arguments);
    return text;
}

void *sw_arena_grow(sw_arena *arena, void *items, size_t count, size_t size) {
    /* The capacity is the next power of two, so it need not be stored. */
    if (count & (count - 1))
        return items;
    void *larger = sw_arena_allocate(arena, count ? 2 * count : 1, size);
    return count ? memcpy(larger, items, count * size) : larger;
}

void sw_arena_free(sw_arena *arena) {
    while (arena->newest) {
        struct sw_arena_piece *older = arena->newest->older;
        free(arena->newest);
        arena->newest = older;
    }
}
