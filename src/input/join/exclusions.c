#include "input/join/exclusions.h"

#include "base/escape.h"
#include "base/text.h"
#include "base/words.h"
#include "input/scan/imported.h"

#include <ctype.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { LONGEST_NAME = 300, MOST_LISTED = 8, WIDEST_ZONE = 15 * 3600, FILES_SEARCHED = 2000 };

/* The exclusions that give one name. */
typedef struct {
    const char *name; /* NULL for all */
    const sw_exclusion *first, *end;
    bool is_whole; /* some sensor has just this name */
} name_group;

static void name_with_height(const sw_field *field, const char *stem, char name[LONGEST_NAME]) {
    name[0] = '\0';
    sw_text_append(name, LONGEST_NAME, "%s_%gm", stem, field->level->height);
}

const char *sw_sensor_name(const sw_field *field, sw_arena *arena) {
    const sw_array *array = &field->variable->array;
    const char *columns = field->level->columns;
    char name[LONGEST_NAME];
    if (columns)
        return sw_arena_format(arena, "%.*s", (int)strcspn(columns, "\t"), columns);
    name_with_height(field, array->name, name);
    return array->shape[array->level] > 1 && !isnan(field->level->height) ? sw_arena_text(arena, name)
                                                                          : array->name;
}

static bool is_called(const sw_field *field, const char *name) {
    const char *const stems[] = {field->variable->array.name,
                                 sw_quantities[field->variable->encoding.quantity].name};
    for (size_t i = 0; i < SW_LENGTH(stems); i++) {
        char with_height[LONGEST_NAME];
        name_with_height(field, stems[i], with_height);
        if (strcmp(name, stems[i]) == 0 || strcmp(name, with_height) == 0)
            return true;
    }
    return sw_columns_include(field->level->columns, name);
}

/* As in brightwind, Spd80mN takes Spd80mNStd too. But a sensor's own name ws10 does not take ws100. */
static bool begins_with(const sw_field *field, const name_group *group) {
    const size_t length = strlen(group->name);
    const bool ends_number = group->is_whole && isdigit((unsigned char)group->name[length - 1]);
    const char *names = field->level->columns ? field->level->columns : field->variable->array.name;
    for (; *names; names += strcspn(names, "\t"), names += *names == '\t')
        if (strncmp(names, group->name, length) == 0 &&
            !(ends_number && isdigit((unsigned char)names[length])))
            return true;
    return false;
}

static bool is_meant(const sw_field *field, const name_group *group) {
    return !group->name || is_called(field, group->name) ||
           ((group->first->from_log || !group->is_whole) && begins_with(field, group));
}

/* Whether the name is that of a sensor that is read, or with `whole` false, means one. */
static bool names_sensor(const sw_catalogue *catalogue, const name_group *group, bool whole) {
    for (const sw_series *series = catalogue->series; series < catalogue->series + catalogue->channel_count;
         series++)
        for (const sw_field *field = series->fields; field < series->fields + series->field_count; field++)
            if ((field == series->fields || field->level != field[-1].level) &&
                (whole ? is_called(field, group->name) : is_meant(field, group)))
                return true;
    return false;
}

static bool is_in_list(const char *list, const char *name, bool whole) {
    for (list += strspn(list, ", "); *list; list += strspn(list, ", ")) {
        char variable[LONGEST_NAME] = "";
        const size_t length = strcspn(list, ",");
        sw_text_append(variable, sizeof variable, "%.*s", (int)length, list);
        if ((whole ? strcmp(variable, name) : strncmp(variable, name, strlen(name))) == 0 ||
            sw_is_unused_column(variable, name, whole))
            return true;
        list += length;
    }
    return false;
}

/* A log also names sensors that no run reads, such as a battery's. */
static bool names_unused(const sw_catalogue *catalogue, const char *name, bool whole) {
    for (size_t file = 0; file < SW_MIN(catalogue->spec->file_count, FILES_SEARCHED); file++) {
        const sw_header *header = &catalogue->headers[file];
        if (header->others && is_in_list(header->others, name, whole))
            return true;
        for (size_t i = 0; i < header->variable_count; i++) {
            const sw_variable *variable = header->variables[i];
            for (size_t k = 0; k < variable->level_count; k++)
                if (sw_columns_include(variable->levels[k].columns, name))
                    return true;
            if (is_in_list(variable->array.name, name, whole))
                return true;
        }
    }
    return false;
}

int64_t *sw_series_instants(const sw_series *series) {
    int64_t *instants = sw_allocate(series->instant_count, sizeof *instants), *next = instants;
    for (size_t s = 0; s < series->segment_count; s++)
        for (size_t i = 0; i < series->segments[s].count; i++)
            *next++ = series->segments[s].first + series->segments[s].step * (int64_t)i;
    return instants;
}

size_t sw_nearest_instant(const int64_t *instants, size_t count, int64_t time) {
    const size_t after = sw_count_before(instants, count, time);
    return after - (after == count || (after > 0 && time - instants[after - 1] <= instants[after] - time));
}

static int64_t in_calendar(sw_calendar calendar, int64_t instant) {
    return llabs(instant) == SW_OPEN_END ? instant
                                         : sw_instant_of(calendar, sw_date_of(SW_GREGORIAN, instant));
}

/* Marks the series' own records, by the stamps that their files give them. */
static void mark_records(const sw_catalogue *catalogue, const sw_series *series, const int64_t *instants,
                         const uint32_t *fields, const name_group *group, bool *marks) {
    const sw_level *judged = NULL;
    bool meant = false;
    for (const sw_exclusion *one = group->first; one < group->end; one++) {
        const int64_t from = in_calendar(catalogue->calendar, one->from) + series->stamp_lag,
                      to = in_calendar(catalogue->calendar, one->to) + series->stamp_lag;
        for (size_t i = sw_count_before(instants, series->instant_count, from - WIDEST_ZONE);
             i < series->instant_count && instants[i] < to + WIDEST_ZONE; i++) {
            const sw_field *field = &series->fields[fields[i]];
            meant = field->level == judged ? meant : is_meant(field, group);
            judged = field->level;
            const int64_t clock = instants[i] + (one->has_no_zone ? field->header->utc_offset : 0);
            marks[i] |= meant && clock >= from && clock < to;
        }
    }
}

/* Returns how many of the source's instants are excluded. Each goes with the record that serves it. */
static size_t exclude_from(const sw_source *source, const sw_catalogue *catalogue, sw_series *series,
                           const name_group *groups, size_t group_count, sw_arena *arena) {
    int64_t *instants = sw_series_instants(series);
    uint32_t *fields = sw_allocate(series->instant_count, sizeof *fields), *next = fields;
    bool *marks = sw_allocate(series->instant_count, sizeof *marks), *excluded = NULL;
    for (size_t s = 0; s < series->segment_count; s++)
        for (size_t i = 0; i < series->segments[s].count; i++)
            *next++ = series->segments[s].field;
    for (size_t i = 0; i < group_count; i++)
        mark_records(catalogue, series, instants, fields, &groups[i], marks);
    size_t count = 0;
    const bool any = memchr(marks, true, series->instant_count) != NULL;
    for (size_t t = 0; any && t < source->time_count; t++)
        if (marks[sw_nearest_instant(instants, series->instant_count, source->times[t])]) {
            excluded = excluded ? excluded : SW_NEW(arena, bool, source->time_count);
            excluded[t] = true;
            count++;
        }
    series->excluded = excluded;
    free(instants);
    free(fields);
    free(marks);
    return count;
}

static int by_name(const void *first, const void *second) {
    const sw_exclusion *a = first, *b = second;
    const int order = strcmp(a->name ? a->name : "", b->name ? b->name : "");
    return order ? order : a->from_log - b->from_log;
}

static void add_to_list(sw_buffer *list, size_t *count, const char *item) {
    if (++*count > MOST_LISTED + 1)
        return;
    sw_buffer_print(list, "%s", list->length ? ", " : "");
    sw_put_plain(list, *count > MOST_LISTED ? "and more" : item);
}

static sw_status refuse_name(const sw_catalogue *catalogue, const char *name, sw_arena *scratch,
                             sw_error *error) {
    const char **names = SW_NEW(scratch, const char *, catalogue->channel_count);
    for (size_t i = 0; i < catalogue->channel_count; i++)
        names[i] = sw_sensor_name(catalogue->series[i].fields, scratch);
    return SW_FAIL(
        error, SW_USAGE,
        "source %s: `exclude` names %s, but the files have no such variable, column or quantity. The "
        "nearest is %s",
        catalogue->spec->name, name, sw_nearest_word(name, names, catalogue->channel_count, sizeof *names));
}

static sw_status group_by_name(const sw_catalogue *catalogue, sw_arena *scratch, sw_log *log,
                               name_group *groups, size_t *count, sw_error *error) {
    const sw_exclusions *list = &catalogue->spec->exclusions;
    sw_exclusion *sorted = sw_arena_copy(scratch, list->at, list->count, sizeof *sorted);
    qsort(sorted, list->count, sizeof *sorted, by_name);
    sw_buffer unknown = {0};
    size_t unknown_count = 0;
    sw_status status = SW_OK;
    for (const sw_exclusion *first = sorted, *end = first; first < sorted + list->count && status == SW_OK;
         first = end) {
        while (end < sorted + list->count && by_name(first, end) == 0)
            end++;
        name_group group = {first->name, first, end, false};
        group.is_whole = group.name &&
                         (names_sensor(catalogue, &group, true) || names_unused(catalogue, group.name, true));
        if (!group.name || names_sensor(catalogue, &group, false))
            groups[(*count)++] = group;
        else if (!first->from_log && !group.is_whole)
            status = refuse_name(catalogue, group.name, scratch, error);
        else if (!group.is_whole && !names_unused(catalogue, group.name, false))
            add_to_list(&unknown, &unknown_count, group.name);
    }
    if (unknown_count)
        sw_warn(log,
                "%s: the cleaning log names sensors that the files do not have, so these rows do nothing: %s",
                catalogue->spec->name, unknown.data);
    sw_buffer_free(&unknown);
    return status;
}

sw_status sw_exclusions_apply(const sw_source *source, sw_catalogue *catalogue, sw_arena *arena, sw_log *log,
                              sw_error *error) {
    const sw_source_spec *spec = source->spec;
    if (spec->exclusions.count == 0)
        return SW_OK;
    sw_arena scratch = {0};
    name_group *groups = SW_NEW(&scratch, name_group, spec->exclusions.count);
    size_t group_count = 0, touched = 0;
    const sw_status status = group_by_name(catalogue, &scratch, log, groups, &group_count, error);
    sw_buffer counts = {0};
    for (size_t i = 0; i < catalogue->channel_count && status == SW_OK; i++) {
        sw_series *series = &catalogue->series[i];
        const size_t count =
            series->by_boom ? 0 : exclude_from(source, catalogue, series, groups, group_count, arena);
        if (count)
            add_to_list(
                &counts, &touched,
                sw_arena_format(&scratch, "%s at %zu", sw_sensor_name(series->fields, &scratch), count));
    }
    if (touched)
        sw_note(log, "%s: of %zu instants, `exclude` leaves out %s", spec->name, source->time_count,
                counts.data);
    else if (status == SW_OK)
        sw_warn(log,
                "%s: `exclude` leaves nothing out. Check its dates and names against `shearwater inspect`",
                spec->name);
    sw_buffer_free(&counts);
    sw_arena_free(&scratch);
    return status;
}
