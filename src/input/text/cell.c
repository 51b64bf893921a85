#include "input/text/cell.h"

#include "base/memory.h"
#include "base/words.h"

#include <ctype.h>
#include <math.h>
#include <string.h>
#include <strings.h>

enum { LONGEST_NUMBER = 63 };
#define DIGITS "0123456789"

static bool means_missing(const char *text) {
    static const char *const words[] = {
        "nan",  "-nan",    "+nan", "na",   "n/a",     "n.a.",    "#n/a",         "#na",         "#nv",
        "null", "none",    "nil",  "mm",   "missing", "inf",     "-inf",         "+inf",        "<na>",
        "\\n",  "#value!", "nd",   "n.d.", "#num!",   "#div/0!", "\xe2\x80\x93", "\xe2\x80\x94"};
    if (text[strspn(text, "-*/?.")] == '\0')
        return true;
    for (size_t i = 0; i < SW_LENGTH(words); i++)
        if (strcasecmp(text, words[i]) == 0)
            return true;
    return false;
}

/* Copies the text with a typographic minus as '-', and the spaces and apostrophes that part thousands as ' '.
 */
static bool simplify(const char *text, char plain[LONGEST_NUMBER + 1]) {
    static const struct {
        const char *from;
        char to;
    } forms[] = {{"\xe2\x88\x92", '-'}, {"\xe2\x80\x93", '-'}, {"\xc2\xa0", ' '}, {"\xe2\x80\xaf", ' '},
                 {"\xe2\x80\x89", ' '}, {"\xe2\x80\x99", ' '}, {"'", ' '}};
    size_t length = 0;
    while (*text && length < LONGEST_NUMBER) {
        size_t form = isdigit((unsigned char)*text) ? SW_LENGTH(forms) : 0;
        while (form < SW_LENGTH(forms) && strncmp(text, forms[form].from, strlen(forms[form].from)) != 0)
            form++;
        plain[length++] = (char)(form < SW_LENGTH(forms) ? forms[form].to : *text);
        text += form < SW_LENGTH(forms) ? strlen(forms[form].from) : 1;
    }
    plain[length] = '\0';
    return *text == '\0';
}

/* Removes the marks from "1,234,567" at `digits`, unless a lone one could be decimal. Returns the mark. */
static char ungroup(char *digits) {
    const size_t lead = strspn(digits, DIGITS);
    const char mark = digits[lead];
    if (lead == 0 || lead > 3 || digits[0] == '0' || !mark || !strchr("., ", mark))
        return 0;
    char *end = digits + lead;
    size_t groups = 0;
    for (; *end == mark && strspn(end + 1, DIGITS) == 3; end += 4)
        groups++;
    if (groups == 0 || *end == mark || (groups == 1 && mark != ' ' && *end != '.' && *end != ','))
        return 0;
    for (char *at = digits + lead; groups > 0; groups--, at += 3)
        memmove(at, at + 1, strlen(at));
    return mark;
}

/* Spreadsheets can show a negative number as (1.5) or 1.5-, and a humidity as 81%. */
static void undo_format(char *plain) {
    size_t length = strlen(plain);
    const char last = (char)(length > 1 ? plain[length - 1] : 0);
    if (last == ')' && plain[0] == '(') {
        plain[0] = '-';
        plain[length - 1] = '\0';
    } else if (last == '-') {
        memmove(plain + 1, plain, length - 1);
        plain[0] = '-';
    } else if (last == '%') {
        length -= plain[length - 2] == ' ' ? 2 : 1;
        plain[length] = '\0';
    }
}

sw_text_cell sw_cell_read(const char *text) {
    char plain[LONGEST_NUMBER + 1];
    sw_text_cell cell = {SW_CELL_NUMBER, NAN, 0};
    /* A leading apostrophe is how a spreadsheet marks a number that it holds as text. */
    if (simplify(text + (text[0] == '\''), plain)) {
        undo_format(plain);
        char *digits = plain + (plain[0] == '-' || plain[0] == '+');
        const char grouping = ungroup(digits);
        const size_t lead = strspn(digits, DIGITS);
        if (digits[lead] == '.' || digits[lead] == ',') {
            cell.mark = digits[lead];
            digits[lead] = '.';
            if (!grouping && lead >= 1 && lead <= 3 && digits[0] != '0' &&
                strspn(digits + lead + 1, DIGITS) == 3 && digits[lead + 4] == '\0')
                cell.kind = SW_CELL_DOUBTFUL;
        }
        if (sw_parse_number(plain, &cell.value))
            return cell;
    }
    return (sw_text_cell){means_missing(text) ? SW_CELL_MISSING : SW_CELL_TEXT, NAN, 0};
}

void sw_decimal_vote(sw_decimal_votes *votes, sw_text_cell cell) {
    votes->points += cell.kind == SW_CELL_NUMBER && cell.mark == '.';
    votes->commas += cell.kind == SW_CELL_NUMBER && cell.mark == ',';
    votes->doubtful_commas += cell.kind == SW_CELL_DOUBTFUL && cell.mark == ',';
}

char sw_decimal_mark(sw_decimal_votes column, sw_decimal_votes file, char separator) {
    const sw_decimal_votes votes = column.points || column.commas ? column : file;
    if (votes.points && votes.commas)
        return 0;
    if (votes.points || votes.commas)
        return votes.points ? '.' : ',';
    /* Semicolons are the separator of the countries where 1.234 is over a thousand. */
    return file.doubtful_commas || separator == ';' ? 0 : '.';
}

double sw_cell_value(sw_text_cell cell, char mark) {
    return cell.kind == SW_CELL_DOUBTFUL && cell.mark != mark ? round(cell.value * 1000) : cell.value;
}
