#include "base/words.h"

#include "base/memory.h"

#include <ctype.h>
#include <math.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

enum { LONGEST_WORD = 64 };

bool sw_parse_number(const char *text, double *value) {
    if (text[strspn(text, "0123456789+-.eE")] != '\0')
        return false;
    char *end = NULL;
    *value = strtod(text, &end);
    return end != text && *end == '\0' && isfinite(*value);
}

bool sw_parse_shard(const char *text, size_t *index, size_t *count) {
    const size_t digits = strspn(text, "0123456789");
    if (!digits || text[digits] != '/')
        return false;
    const char *total = text + digits + 1;
    *index = strtoul(text, NULL, 10);
    *count = strtoul(total, NULL, 10);
    return total[strspn(total, "0123456789")] == '\0' && *index < *count && *count <= SW_MAX_SHARDS;
}

size_t sw_edit_distance(const char *a, const char *b) {
    const size_t a_length = strnlen(a, LONGEST_WORD), b_length = strnlen(b, LONGEST_WORD);
    size_t row[LONGEST_WORD + 1];
    for (size_t j = 0; j <= LONGEST_WORD; j++)
        row[j] = j;
    for (size_t i = 0; i < a_length; i++) {
        size_t diagonal = row[0]++;
        for (size_t j = 0; j < b_length; j++) {
            const size_t replaced = diagonal + (tolower((unsigned char)a[i]) != tolower((unsigned char)b[j]));
            const size_t inserted = SW_MIN(row[j], row[j + 1]) + 1;
            diagonal = row[j + 1];
            row[j + 1] = SW_MIN(replaced, inserted);
        }
    }
    return row[b_length];
}

const char *sw_nearest_word(const char *word, const char *const *words, size_t count, size_t stride) {
    const char *nearest = "";
    size_t least = SIZE_MAX;
    for (size_t i = 0; i < count; i++) {
        const char *candidate = *(const char *const *)((const char *)words + i * stride);
        const size_t distance = candidate ? sw_edit_distance(word, candidate) : SIZE_MAX;
        if (distance < least) {
            least = distance;
            nearest = candidate;
        }
    }
    return nearest;
}

const char *sw_first_difference(const char *a, const char *b, sw_arena *arena) {
    size_t start = 0, at = 0;
    for (; a[at] && a[at] == b[at]; at++)
        start = a[at] == '\n' ? at + 1 : start;
    enum { SHOWN = 300 };
    start = at - start > SHOWN / 2 ? at - SHOWN / 2 : start;
    const size_t a_length = strcspn(a + start, "\n"), b_length = strcspn(b + start, "\n");
    return sw_arena_format(arena, "'%.*s' against '%.*s'", (int)SW_MIN(a_length, SHOWN), a + start,
                           (int)SW_MIN(b_length, SHOWN), b + start);
}

bool sw_among(const char *word, const char *words) {
    const size_t length = strlen(word);
    while (*words) {
        const size_t span = strcspn(words, " ,\n");
        if (length > 0 && span == length && strncasecmp(words, word, length) == 0)
            return true;
        words += span + (words[span] != '\0');
    }
    return false;
}
