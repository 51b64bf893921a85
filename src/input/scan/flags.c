/* Quality flags: which variables hold them, and which of their values mean that a value is bad. */
#include "input/scan/decode.h"
#include "input/scan/describe.h"

#include <ctype.h>
#include <stdio.h>

typedef struct {
    const char **at;
    size_t count;
} word_list;

static word_list split(sw_arena *arena, const char *text, const char *separators) {
    word_list list = {SW_NEW(arena, const char *, strlen(text) + 1), 0};
    char *rest = NULL;
    for (char *word = strtok_r(sw_arena_text(arena, text), separators, &rest); word;
         word = strtok_r(NULL, separators, &rest))
        if (word[strspn(word, " \t\r")])
            list.at[list.count++] = word;
    return list;
}

/* The words of "not_bad", "not bad" or "NotBad". */
static word_list words_of(sw_arena *arena, const char *meaning) {
    char *spaced = sw_arena_allocate(arena, 2 * strlen(meaning) + 1, 1), *next = spaced;
    for (const unsigned char *at = (const unsigned char *)meaning; *at; at++) {
        if (at > (const unsigned char *)meaning && isupper(*at) && islower(at[-1]))
            *next++ = ' ';
        *next++ = isalnum(*at) ? (char)*at : ' ';
    }
    return split(arena, spaced, " ");
}

static bool names_a_fault(const char *word) {
    static const char *const faults[] = {"bad",      "fail",   "discard",   "missing", "invalid",
                                         "reject",   "error",  "erroneous", "wrong",   "incorrect",
                                         "unusable", "faulty", "corrupt"};
    for (size_t i = 0; i < SW_LENGTH(faults); i++)
        if (strcasestr(word, faults[i]))
            return strcasecmp(word, "errorfree") != 0 && strncasecmp(word, "no", 2) != 0;
    return false;
}

/* Suspect and indeterminate values are kept; only what a flag calls bad is rejected. A fault does not count
 * if it is denied (no_error, error_free) or mended (missing_but_interpolated). */
static bool means_bad(sw_arena *arena, const char *meaning) {
    const word_list words = words_of(arena, meaning);
    bool bad = false, denied = false;
    for (size_t i = 0; i < words.count; i++) {
        const char *word = words.at[i];
        const bool after_not = i > 0 && sw_among(words.at[i - 1], "no not non");
        if (after_not && sw_among(word, "good valid usable use ok acceptable"))
            return true;
        if (names_a_fault(word))
            bad |= !denied;
        else if (!after_not && sw_among(word, "free passed corrected filled interpolated replaced"))
            bad = false;
        denied |= sw_among(word, "no not non without") || (i == 0 && sw_among(word, "good passed"));
        denied &= !sw_among(word, "but");
    }
    return bad;
}

typedef struct {
    uint64_t *at;
    size_t count;
} bit_list;

/* An attribute's numbers as the bits of a flag. A mask is no wider than the type that it is written in. */
static bit_list read_bits(sw_file *file, const sw_file_array *flags, const char *name, bool are_masks) {
    const sw_attribute attribute = sw_attribute_of(file, flags, name);
    bit_list list;
    const double *numbers = sw_attribute_numbers(file, flags, name, &list.count);
    list.at = SW_NEW(&file->arena, uint64_t, list.count);
    const size_t own = flags->type == SW_TYPE_FLOAT ? sizeof(uint64_t) : flags->size;
    const size_t size = are_masks && attribute.bits ? SW_MIN(own, attribute.size) : own;
    for (size_t i = 0; i < list.count; i++) {
        const double number = flags->type == SW_TYPE_FLOAT ? (double)(float)numbers[i] : numbers[i];
        list.at[i] =
            (attribute.bits ? attribute.bits[i] : sw_integer_bits(number)) & UINT64_MAX >> (64 - 8 * size);
    }
    return list;
}

/* CF puts white space between meanings. Others write phrases, as strings or between commas. */
static word_list read_meanings(sw_file *file, const sw_file_array *flags, size_t expected) {
    static const char *const attributes[] = {"flag_assessments", "flag_meanings", "flag_definition"};
    static const char *const separators[] = {" \t\r\n,;", "\n", ",;", ",;\n"};
    const char *text = "";
    for (size_t i = 0; i < SW_LENGTH(attributes) && !*text; i++)
        text = sw_attribute_text(file, flags, attributes[i]);
    for (size_t i = 0; i < SW_LENGTH(separators); i++) {
        const word_list meanings = split(&file->arena, text, separators[i]);
        if (meanings.count == expected)
            return meanings;
    }
    return split(&file->arena, text, separators[0]);
}

static void add_rule(sw_arena *arena, sw_encoding *encoding, sw_flag_rule rule) {
    encoding->rules = sw_arena_grow(arena, encoding->rules, encoding->rule_count, sizeof rule);
    encoding->rules[encoding->rule_count++] = rule;
}

/* A flag that is itself missing says nothing. But all bits set, unless declared, is every fault at once. */
static void pass_missing_flags(sw_file *file, const sw_file_array *flags, sw_encoding *encoding) {
    const bit_list fills = read_bits(file, flags, "_FillValue", false),
                   others = read_bits(file, flags, "missing_value", false);
    for (size_t i = 0; i < fills.count + others.count; i++)
        add_rule(
            &file->arena, encoding,
            (sw_flag_rule){UINT64_MAX, i < fills.count ? fills.at[i] : others.at[i - fills.count], false});
    if (fills.count > 0 || flags->size == 1 ||
        (flags->type != SW_TYPE_SIGNED && flags->type != SW_TYPE_UNSIGNED))
        return;
    /* As a double, the default of 64 bits has lost its last ones. */
    const uint64_t all = UINT64_MAX >> (64 - 8 * flags->size);
    const uint64_t unwritten = flags->size < 8                 ? sw_integer_bits(flags->default_fill) & all
                               : flags->type == SW_TYPE_SIGNED ? (UINT64_C(1) << 63) + 2
                                                               : all - 1;
    if (unwritten != all)
        add_rule(&file->arena, encoding, (sw_flag_rule){UINT64_MAX, unwritten, false});
}

/* ARM's bit_N_assessment, on the variable or on the file. Returns whether there are any. */
static bool read_assessments(sw_file *file, const sw_file_array *flags, bool may_be_global,
                             sw_encoding *encoding) {
    bool any = false;
    for (size_t bit = 0; bit < 8 * flags->size; bit++) {
        char name[48];
        snprintf(name, sizeof name, "qc_bit_%zu_assessment", bit + 1);
        const char *assessment = sw_attribute_text(file, flags, name + strlen("qc_"));
        if (!*assessment && may_be_global)
            assessment = sw_attribute_text(file, NULL, name);
        any |= *assessment != '\0';
        if (*assessment && means_bad(&file->arena, assessment))
            encoding->bad_bits |= UINT64_C(1) << bit;
    }
    return any;
}

typedef enum { HARMLESS, REJECTS, UNEXPLAINED } flag_effect;

/* CF section 3.5. With both masks and values, a meaning holds where (flag & mask) == value. */
static flag_effect read_rules(sw_file *file, const sw_file_array *flags, sw_encoding *encoding) {
    const bit_list masks = read_bits(file, flags, "flag_masks", true),
                   values = read_bits(file, flags, "flag_values", false);
    const size_t count = SW_MAX(masks.count, values.count);
    word_list meanings = read_meanings(file, flags, count);
    if (meanings.count > count) /* there is no telling which is whose */
        meanings.count = 0;
    bool rejects = false;
    for (size_t i = masks.count; i < meanings.count; i++)
        if (means_bad(&file->arena, meanings.at[i])) {
            add_rule(&file->arena, encoding, (sw_flag_rule){UINT64_MAX, values.at[i], true});
            rejects = true;
        }
    pass_missing_flags(file, flags, encoding);
    for (size_t i = 0; i < SW_MIN(masks.count, meanings.count); i++) {
        if (!means_bad(&file->arena, meanings.at[i]))
            continue;
        if (i < values.count)
            add_rule(&file->arena, encoding, (sw_flag_rule){masks.at[i], values.at[i] & masks.at[i], true});
        else
            encoding->bad_bits |= masks.at[i];
        rejects = true;
    }
    const bool assessed =
        read_assessments(file, flags, strncmp(flags->name, "qc_", 3) == 0 && count == 0, encoding);
    return rejects || encoding->bad_bits ? REJECTS : assessed || meanings.count > 0 ? HARMLESS : UNEXPLAINED;
}

/* Gives the flags' dimensions the roles that they have in the variable; false if they do not fit it. */
static bool share_roles(const sw_file_array *item, const sw_array *array, const sw_file_array *flags,
                        sw_array *shared) {
    for (size_t i = 0; i < flags->rank; i++) {
        const size_t position = sw_dimension_position(item, flags->dimensions[i]);
        if (position == SW_MAX_DIMENSIONS && flags->shape[i] == 1)
            continue;
        if (position == SW_MAX_DIMENSIONS)
            return false;
        shared->time = position == array->time ? i : shared->time;
        shared->forecast = position == array->forecast ? i : shared->forecast;
        shared->row = position == array->row ? i : shared->row;
        shared->column = position == array->column ? i : shared->column;
        shared->level = position == array->level ? i : shared->level;
        shared->version = position == array->version ? i : shared->version;
    }
    return shared->shape[shared->time] == array->shape[array->time] &&
           shared->shape[shared->forecast] == array->shape[array->forecast];
}

/* An ancillary variable may as well be an uncertainty or a count. */
static bool is_flag(sw_file *file, const sw_file_array *other) {
    return strstr(other->standard_name, "_flag") || strcasestr(other->name, "qc") ||
           strcasestr(other->name, "flag") ||
           sw_attribute_of(file, other, "flag_values").type != SW_TYPE_OTHER ||
           sw_attribute_of(file, other, "flag_masks").type != SW_TYPE_OTHER;
}

static sw_status add_flags(sw_file *file, const sw_file_array *item, const sw_file_array *other,
                           sw_variable *variable, sw_error *error) {
    sw_flags flags = {sw_array_of(file, other), {.quantity = SW_QUANTITY_COUNT}};
    const flag_effect effect = read_rules(file, other, &flags.encoding);
    if (effect == HARMLESS || (effect == UNEXPLAINED && !is_flag(file, other)))
        return SW_OK;
    if (effect == UNEXPLAINED || !share_roles(item, &variable->array, other, &flags.array)) {
        sw_variable_warn(variable, &file->arena,
                         sw_arena_format(&file->arena, "the flags %s are not applied, as %s", other->name,
                                         effect == UNEXPLAINED
                                             ? "they lack a word of flag_meanings for each of their "
                                               "flag_values or flag_masks. `ncatted` can add these"
                                             : "their dimensions are not the variable's"));
        return SW_OK;
    }
    if (variable->flag_count == SW_MAX_FLAGS)
        return SW_FAIL(error, SW_FAILED,
                       "it has more flag variables than the limit of %d. Name only their aggregate in its "
                       "ancillary_variables",
                       SW_MAX_FLAGS);
    SW_TRY(sw_array_lay_out(file, other, &flags.array, error));
    variable->flags = sw_arena_grow(&file->arena, variable->flags, variable->flag_count, sizeof flags);
    variable->flags[variable->flag_count++] = flags;
    return SW_OK;
}

static bool is_named_for(const char *name, const char *variable) {
    const size_t length = strlen(variable), own = strlen(name);
    if (own <= length)
        return false;
    if (strncmp(name, variable, length) == 0)
        return sw_among(name + length,
                        "_qc _qc_agg _qc_flag _flag _flags _quality _quality_flag _status _status_flag");
    return strcmp(name + own - length, variable) == 0 &&
           ((own - length == 3 && strncasecmp(name, "qc_", 3) == 0) ||
            (own - length == 2 && strncmp(name, "f_", 2) == 0));
}

sw_status sw_flags_read(sw_file *file, const sw_file_array *item, sw_variable *variable, sw_error *error) {
    const word_list listed =
        split(&file->arena, sw_attribute_text(file, item, "ancillary_variables"), " \t\r\n,");
    for (const sw_file_array *other = file->arrays; other < file->arrays + file->array_count; other++) {
        bool belongs = is_named_for(other->name, item->name);
        for (size_t i = 0; i < listed.count; i++)
            belongs |= strcmp(listed.at[i], other->name) == 0;
        if (belongs && other != item && sw_is_numeric(other))
            SW_TRY(add_flags(file, item, other, variable, error));
        else if (belongs && other != item && is_flag(file, other))
            sw_variable_warn(
                variable, &file->arena,
                sw_arena_format(&file->arena,
                                "the flags %s are not applied, as they are text. Store them as integers",
                                other->name));
    }
    return SW_OK;
}
