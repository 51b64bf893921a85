#include "import/phrase.h"

#include <ctype.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#define DIGITS "0123456789"

static bool is_boundary(const char *text, const char *at) {
    return at == text || !isalpha((unsigned char)at[-1]) || !isalpha((unsigned char)*at) ||
           (islower((unsigned char)at[-1]) && isupper((unsigned char)*at));
}

/* The length of the match, or 0. */
static size_t match_at(const char *text, const char *phrase) {
    size_t length = 0;
    for (; *phrase && *phrase != '|'; phrase++) {
        if (*phrase == ' ')
            length += strspn(text + length, " _-/,.");
        else if (tolower((unsigned char)text[length++]) != tolower((unsigned char)*phrase))
            return 0;
    }
    return length;
}

static const char *next_phrase(const char *phrase) {
    const char *bar = strchr(phrase, '|');
    return bar ? bar + 1 : NULL;
}

sw_phrase sw_find_phrase(const char *text, const char *phrases) {
    for (const char *phrase = phrases; phrase; phrase = next_phrase(phrase)) {
        const char initials[] = {(char)tolower((unsigned char)*phrase), (char)toupper((unsigned char)*phrase),
                                 0};
        for (const char *at = text + strcspn(text, initials); *at; at += 1 + strcspn(at + 1, initials)) {
            const char *end = at + match_at(at, phrase);
            if (end > at && is_boundary(text, at) && is_boundary(text, end))
                return (sw_phrase){at, end};
        }
    }
    return (sw_phrase){NULL, NULL};
}

bool sw_has_phrase(const char *text, const char *phrases) {
    return sw_find_phrase(text, phrases).start != NULL;
}

bool sw_is_phrase(const char *text, const char *phrases) {
    for (const char *phrase = phrases; phrase; phrase = next_phrase(phrase)) {
        const size_t length = match_at(text, phrase);
        if (length && !text[length])
            return true;
    }
    return false;
}

const char *sw_value_after(const char *key_end) {
    const char *at = key_end + strspn(key_end, " .#");
    const char *close = *at == '(' ? strchr(at, ')') : *at == '[' ? strchr(at, ']') : NULL;
    if (close && close[1 + strspn(close + 1, " ")]) /* with nothing after it, it is the value */
        at = close + 1;
    return at + strspn(at, " \t:=\"");
}

double sw_take_number(const char **text) {
    char number[32] = "";
    const size_t sign = **text == '+' || **text == '-', whole = strspn(*text + sign, DIGITS);
    size_t length = sign + whole;
    if (((*text)[length] == '.' || (*text)[length] == ',') && isdigit((unsigned char)(*text)[length + 1]))
        length += 1 + strspn(*text + length + 1, DIGITS);
    if (whole == 0 || length >= sizeof number)
        return NAN;
    memcpy(number, *text, length);
    *text += length;
    if (number[sign + whole] == ',')
        number[sign + whole] = '.';
    return strtod(number, NULL);
}
