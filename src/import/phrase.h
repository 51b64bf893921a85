/* Finding words, and the values that follow them, in the free text of a header. */
#ifndef SW_IMPORT_PHRASE_H
#define SW_IMPORT_PHRASE_H

#include <stdbool.h>
#include <stddef.h>

typedef struct {
    const char *start, *end; /* NULL if there is no match */
} sw_phrase;

/* The first of the phrases, which lie between bars, that the text has as whole words, in any case. A space in
 * one stands for any run of spaces and joining marks, or none. A word also ends at a capital: Period|End. */
sw_phrase sw_find_phrase(const char *text, const char *phrases);

bool sw_has_phrase(const char *text, const char *phrases);

/* Whether the whole text is one of them. */
bool sw_is_phrase(const char *text, const char *phrases);

/* Where the value begins after a key that ends here: past a remark in brackets, and any ':' or '='. */
const char *sw_value_after(const char *key_end);

/* Reads a decimal number with a point or a comma and steps over it; NaN if there is none. */
double sw_take_number(const char **text);

#endif
