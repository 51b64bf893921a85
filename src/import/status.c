/* Status columns: which values they speak of, and which of those they rule out. */
#include "import/import.h"
#include "import/phrase.h"
#include "input/text/cell.h"

#include <ctype.h>
#include <math.h>
#include <string.h>
#include <strings.h>

enum { MOST_STATES = 12 }; /* a column with more is a score, such as a lidar's quality in per cent */

typedef enum { UNKNOWN, GOOD, BAD } verdict;

/* What the column's name says that its numbers mean. */
typedef enum { NO_CONVENTION, ZERO_IS_GOOD, ONE_IS_GOOD, FOUR_IS_BAD } convention;

static convention convention_of(const char *name) {
    static const struct {
        const char *phrases;
        convention meaning;
    } rows[] = {
        {"data status|sample status|time stamp status", ZERO_IS_GOOD}, /* windPRO */
        {"invalid|disabled|excluded|error flag|error code", ZERO_IS_GOOD},
        {"valid|validity|enabled|ok", ONE_IS_GOOD},
        {"qc|qartod", FOUR_IS_BAD}}; /* QARTOD, OceanSITES and the Tall Tower Dataset agree on 4 and 9 */
    for (size_t i = 0; i < SW_LENGTH(rows); i++)
        if (sw_has_phrase(name, rows[i].phrases))
            return rows[i].meaning;
    return NO_CONVENTION;
}

static verdict judge(const char *label, convention meaning) {
    if (sw_is_phrase(label,
                     "bad|fail|failed|invalid|disabled|error|err|fault|reject|rejected|excluded|missing|"
                     "icing|iced|not ok|nok"))
        return BAD;
    const sw_text_cell cell = sw_cell_read(label);
    if (cell.kind == SW_CELL_MISSING || sw_is_phrase(label, "good|ok|pass|passed|valid|enabled|suspect"))
        return GOOD;
    const double value = sw_is_phrase(label, "true|yes")   ? 1
                         : sw_is_phrase(label, "false|no") ? 0
                                                           : cell.value;
    switch (isnan(value) ? NO_CONVENTION : meaning) {
    case ZERO_IS_GOOD: return value == 0 ? GOOD : BAD;
    case ONE_IS_GOOD: return value == 0 ? BAD : value == 1 ? GOOD : UNKNOWN;
    case FOUR_IS_BAD: return value == 4 || value == 9 ? BAD : value == 1 || value == 2 ? GOOD : UNKNOWN;
    default: return UNKNOWN;
    }
}

/* By the values that --keep lists, between commas. */
static verdict judge_as_told(const char *label, const char *kept, sw_arena *arena) {
    for (char *rest = sw_arena_text(arena, kept); rest;) {
        const char *value = strsep(&rest, ",");
        if (strcmp(value, "all") == 0 || strcasecmp(value, label) == 0 ||
            sw_cell_read(value).value == sw_cell_read(label).value)
            return GOOD;
    }
    return BAD;
}

/* The name without the words that make it a status: what it speaks of. */
static const char *subject_of(sw_arena *arena, const char *name) {
    static const char words[] =
        "time stamp status|" SW_STATUS_WORDS "|data|sample|record|code|control|agg|is";
    char *subject = sw_arena_text(arena, name);
    for (sw_phrase word = sw_find_phrase(subject, words); word.start; word = sw_find_phrase(subject, words))
        memset(subject + (word.start - subject), ' ', (size_t)(word.end - word.start));
    return subject + strspn(subject, " _-.");
}

static bool same_letters(const char *a, const char *b) {
    for (;; a++, b++) {
        while (*a && !isalnum((unsigned char)*a))
            a++;
        while (*b && !isalnum((unsigned char)*b))
            b++;
        if (!*a || tolower((unsigned char)*a) != tolower((unsigned char)*b))
            return !*a && !*b;
    }
}

/* Marks the column that the status names; or else those of its quantity, or at its height, or all. */
static size_t find_subjects(sw_arena *arena, const sw_section *section, const sw_import_column *status,
                            bool *marked) {
    const char *subject = subject_of(arena, status->guess.name);
    const sw_guess named = sw_guess_column(arena, subject, NULL, "");
    const bool is_general = !subject[0] || (named.quantity == SW_QUANTITY_COUNT && !isnan(named.height) &&
                                            subject[strspn(subject, "0123456789.m _-")] == '\0');
    size_t count = 0;
    for (int pass = 0; pass < 3 && count == 0; pass++)
        for (size_t i = 0; i < section->column_count; i++) {
            const sw_guess *guess = &section->columns[i].guess;
            const bool is_used = guess->quantity != SW_QUANTITY_COUNT;
            marked[i] = pass == 0   ? guess->role == SW_COLUMN_VALUES && same_letters(subject, guess->name)
                        : pass == 1 ? is_used && (is_general || guess->quantity == named.quantity) &&
                                          (isnan(named.height) || named.height == guess->height)
                                    : is_used && status->kept;
            count += marked[i];
        }
    return count;
}

static void ask_for_meaning(sw_import *import, const sw_section *section, const sw_import_column *status) {
    sw_buffer values = {0};
    for (size_t i = 0; i < status->label_count; i++)
        sw_buffer_print(&values, "%s'%.20s'", i ? ", " : "", status->labels[i]);
    sw_warn(import->log,
            "%s looks like a status, but what its values %s mean is not known. To use only the good records, "
            "add --keep %s",
            status->guess.name, sw_buffer_text(&values),
            sw_column_option(&import->arena, section, status, "VALUE,..."));
    sw_buffer_free(&values);
}

static void apply_status(sw_import *import, sw_section *section, const sw_import_column *status) {
    sw_arena scratch = {0};
    bool *marked = SW_NEW(&scratch, bool, section->column_count);
    verdict *verdicts = SW_NEW(&scratch, verdict, status->label_count);
    const size_t subjects = find_subjects(&scratch, section, status, marked);
    const convention meaning = convention_of(status->guess.name);
    bool unknown = false;
    for (size_t i = 0; i < status->label_count; i++) {
        verdicts[i] = status->kept ? judge_as_told(status->labels[i], status->kept, &scratch)
                                   : judge(status->labels[i], meaning);
        unknown |= verdicts[i] == UNKNOWN;
    }
    const bool is_score = status->label_count > MOST_STATES && !status->kept && meaning != ZERO_IS_GOOD;
    size_t removed = 0;
    for (size_t i = 0; i < section->column_count && !is_score; i++) {
        float *values = (float *)section->columns[i].values.data;
        for (size_t row = 0; marked[i] && row < section->row_count; row++)
            if (verdicts[sw_label_of(status, row)] == BAD && !isnan(values[row])) {
                values[row] = NAN;
                section->columns[i].count--;
                removed++;
            }
    }
    if (removed && !status->kept)
        sw_note(import->log, "%s: %s rules out %zu value(s), which count as missing; --keep %s keeps them",
                section->path, status->guess.name, removed,
                sw_column_option(&import->arena, section, status, "all"));
    if (subjects && unknown && status->label_count > 1 && !is_score)
        ask_for_meaning(import, section, status);
    sw_arena_free(&scratch);
}

void sw_import_apply_statuses(sw_import *import) {
    for (sw_section *section = import->sections; section < import->sections + import->section_count;
         section++)
        for (size_t i = 0; i < section->column_count; i++)
            if (section->columns[i].guess.role == SW_COLUMN_STATUS &&
                section->columns[i].guess.quantity == SW_QUANTITY_COUNT)
                apply_status(import, section, &section->columns[i]);
}
