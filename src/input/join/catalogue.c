/* Sorting the files' variables into channels, and choosing where several would do. */
#include "input/join/catalogue.h"

#include "base/caution.h"
#include "base/words.h"
#include "input/scan/imported.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { MOST_CHANNELS = 4096, MOST_REMARKS = 6 };

#define COMPARE(a, b) (((a) > (b)) - ((a) < (b)))

/* A list for one message, which stays short however many items it is given. */
typedef struct {
    sw_buffer text;
    size_t count;
} remarks;

typedef struct {
    sw_catalogue *catalogue;
    sw_arena *arena, scratch;
    remarks choices, empty, unplaced, assumed;
    bool lost_wind;
    sw_buffer sensors; /* of sw_series: those that are kept apart */
    const char *shares_boom;
} builder;

static void remark(remarks *list, const char *item) {
    if (strstr(sw_buffer_text(&list->text), item))
        return;
    if (list->count < MOST_REMARKS)
        sw_buffer_print(&list->text, "%s%s", list->count ? "; " : "", item);
    else if (list->count == MOST_REMARKS)
        sw_buffer_print(&list->text, "; and more");
    list->count++;
}

static double height_key(double height) {
    return isnan(height) ? INFINITY : height;
}

static int by_channel(const sw_field *a, const sw_field *b) {
    const int order = COMPARE(a->variable->encoding.quantity, b->variable->encoding.quantity);
    return order ? order : COMPARE(height_key(a->level->height), height_key(b->level->height));
}

/* The job's own entries, then what is sound and holds values, then the better name. */
static int by_sensor(const sw_field *a, const sw_field *b) {
    int order = COMPARE(a->variable->rank > 0, b->variable->rank > 0);
    order = order ? order : COMPARE(a->level->empty, b->level->empty);
    order = order ? order : COMPARE(a->variable->problem != NULL, b->variable->problem != NULL);
    order = order ? order : COMPARE(a->variable->rank, b->variable->rank);
    return order ? order : strcmp(a->variable->array.name, b->variable->array.name);
}

static int by_precedence(const void *first, const void *second, void *spec) {
    const sw_field *a = first, *b = second;
    const char *const *files = ((const sw_source_spec *)spec)->files;
    int order = by_channel(a, b);
    order = order ? order : by_sensor(a, b);
    order = order ? order : COMPARE(a->variable->precedence, b->variable->precedence);
    order = order ? order : COMPARE(sw_field_axis(a)->earliest, sw_field_axis(b)->earliest);
    order = order ? order : COMPARE(sw_field_axis(b)->latest, sw_field_axis(a)->latest);
    return order ? order : strcmp(files[a->header->file], files[b->header->file]);
}

/* Counts the fields, and lists them if `fields` is not NULL. */
static size_t list_fields(const sw_catalogue *catalogue, sw_field *fields) {
    size_t count = 0;
    for (const sw_header *header = catalogue->headers;
         header < catalogue->headers + catalogue->spec->file_count; header++)
        for (size_t i = 0; i < header->variable_count; i++) {
            const sw_variable *variable = header->variables[i];
            for (size_t k = 0; k < variable->level_count && header->axes[variable->axis].run_count > 0;
                 k++, count++)
                if (fields)
                    fields[count] = (sw_field){header, variable, &variable->levels[k]};
        }
    return count;
}

typedef struct {
    int64_t from, to;
} span;

static int by_start(const void *a, const void *b) {
    return COMPARE(((const span *)a)->from, ((const span *)b)->from);
}

/* The periods that the fields cover, each widened by half a step or so, rising and apart. */
static size_t cover(const sw_field *fields, size_t count, span *spans) {
    for (size_t i = 0; i < count; i++) {
        const sw_time_axis *axis = sw_field_axis(&fields[i]);
        spans[i] = (span){axis->earliest - axis->step * 3 / 4, axis->latest + axis->step * 3 / 4};
    }
    qsort(spans, count, sizeof *spans, by_start);
    size_t merged = 0;
    for (size_t i = 0; i < count; i++)
        if (merged > 0 && spans[i].from <= spans[merged - 1].to)
            spans[merged - 1].to = SW_MAX(spans[merged - 1].to, spans[i].to);
        else
            spans[merged++] = spans[i];
    return merged;
}

static bool is_covered(const sw_time_axis *axis, const span *spans, size_t count) {
    size_t low = 0, high = count;
    while (low < high) {
        const size_t middle = (low + high) / 2;
        if (spans[middle].to < axis->latest)
            low = middle + 1;
        else
            high = middle;
    }
    return low < count && spans[low].from <= axis->earliest;
}

static const char *label_of(builder *build, const sw_field *field, const char *name) {
    return isnan(field->level->height)
               ? name
               : sw_arena_format(&build->scratch, "%s at %g m", name, field->level->height);
}

/* Keeps the best sensor, and each lesser one for the periods that the better ones leave. Returns how many
 * fields are kept, at the front. */
static size_t choose_sensors(builder *build, sw_field *fields, size_t count) {
    span *spans = sw_allocate(count, sizeof *spans);
    size_t kept = 0;
    for (size_t first = 0, end = 0; first < count; first = end) {
        const sw_field sensor = fields[first];
        if (fields[0].variable->rank == 0 && sensor.variable->rank > 0)
            break;
        const size_t span_count = cover(fields, kept, spans), before = kept;
        for (end = first; end < count && by_sensor(&sensor, &fields[end]) == 0; end++)
            if (!is_covered(sw_field_axis(&fields[end]), spans, span_count))
                fields[kept++] = fields[end];
        const char *best = fields[0].variable->array.name, *name = sensor.variable->array.name;
        const bool plainly_worse = (sensor.variable->rank + 1) / 2 > (fields[0].variable->rank + 1) / 2;
        if (strcmp(best, name) != 0 && !sensor.level->empty && (kept > before || !plainly_worse))
            remark(&build->choices,
                   sw_arena_format(
                       &build->scratch,
                       kept > before ? "%s from %s, and from %s at other times" : "%s from %s, not %s",
                       label_of(build, fields, sw_quantities[sensor.variable->encoding.quantity].name), best,
                       name));
    }
    free(spans);
    return kept;
}

static sw_series describe_series(builder *build, const sw_field *fields, size_t count) {
    sw_series series = {.fields = sw_arena_copy(build->arena, fields, count, sizeof *fields),
                        .field_count = count,
                        .listed = fields->variable->rank == 0,
                        .grid_relative = fields->variable->grid_relative};
    for (size_t i = 0; i < count; i++) {
        const sw_variable *variable = fields[i].variable;
        const char *problem = variable->problem;
        if (variable->grid_relative != series.grid_relative)
            problem = "only some of the files give this component along the grid. Make them separate sources";
        if (problem && !series.problem)
            series.problem = sw_arena_format(build->arena, "%s: %s: %s",
                                             build->catalogue->spec->files[fields[i].header->file],
                                             variable->array.name, problem);
        series.flag_count = SW_MAX(series.flag_count, variable->flag_count);
        if (variable->warning)
            remark(&build->assumed, variable->warning);
        series.has_versions |= variable->array.version < SW_MAX_DIMENSIONS;
    }
    return series;
}

static bool is_empty(const sw_field *fields, size_t count) {
    for (size_t i = 0; i < count; i++)
        if (!fields[i].level->empty)
            return false;
    return true;
}

static bool on_one_boom(const sw_field *a, const sw_field *b) {
    return a->variable->has_boom && b->variable->has_boom && a->variable->boom == b->variable->boom;
}

static bool of_one_variable(const sw_field *a, const sw_field *b) {
    return !b->level->empty && strcmp(a->variable->array.name, b->variable->array.name) == 0;
}

/* Gives each sensor among the fields a series of its own, if there are several. Returns how many. */
static size_t keep_apart(builder *build, const sw_field *fields, size_t count,
                         bool (*same_sensor)(const sw_field *, const sw_field *)) {
    const size_t before = build->sensors.length;
    sw_field *own = sw_allocate(count, sizeof *own);
    bool *taken = sw_allocate(count, sizeof *taken);
    for (size_t first = 0; first < count; first++) {
        size_t found = 0;
        for (size_t i = first; i < count && (i == first ? !taken[i] : found > 0); i++)
            if (same_sensor(&fields[first], &fields[i])) {
                own[found++] = fields[i];
                taken[i] = true;
            }
        const size_t kept = found ? choose_sensors(build, own, found) : 0;
        if (kept < found && own->variable->has_boom && !own[found - 1].level->empty)
            build->shares_boom = own->variable->array.name;
        if (kept)
            sw_buffer_append(&build->sensors, (const sw_series[]){describe_series(build, own, kept)},
                             sizeof(sw_series));
    }
    free(own);
    free(taken);
    const size_t sensors = (build->sensors.length - before) / sizeof(sw_series);
    build->sensors.length = sensors > 1 ? build->sensors.length : before;
    return sensors > 1 ? sensors : 0;
}

/* With booms, its own fields give only the times. */
static sw_series make_series(builder *build, sw_field *fields, size_t count) {
    const size_t first_sensor = build->sensors.length / sizeof(sw_series);
    const bool examined = build->catalogue->spec->every_sensor;
    const size_t sensors = keep_apart(build, fields, count, examined ? of_one_variable : on_one_boom);
    const remarks choices = build->choices;
    if (sensors)
        build->choices = (remarks){0};
    sw_series series = describe_series(build, fields, choose_sensors(build, fields, count));
    if (sensors) { /* none was passed over */
        sw_buffer_free(&build->choices.text);
        build->choices = choices;
    }
    series.first_sensor = first_sensor;
    series.sensor_count = sensors;
    series.by_boom = sensors && !examined;
    return series;
}

static sw_channel channel_of(const sw_field *field) {
    const sw_variable *variable = field->variable;
    return (sw_channel){variable->encoding.quantity, field->level->height, variable->lower_height,
                        variable->array.name, variable->skin};
}

static void append_sensors(builder *build) {
    sw_catalogue *catalogue = build->catalogue;
    const size_t listed = catalogue->channel_count,
                 total = listed + build->sensors.length / sizeof(sw_series);
    sw_channel *channels = SW_NEW(build->arena, sw_channel, total);
    sw_series *series = SW_NEW(build->arena, sw_series, total);
    for (size_t i = 0; i < total; i++) {
        series[i] = i < listed ? catalogue->series[i] : ((const sw_series *)build->sensors.data)[i - listed];
        series[i].first_sensor += listed;
        channels[i] = i < listed ? catalogue->channels[i] : channel_of(series[i].fields);
    }
    catalogue->channels = channels;
    catalogue->series = series;
    catalogue->channel_count = total;
    catalogue->sensor_count = total - listed;
}

static void add_channel(builder *build, sw_field *fields, size_t count, bool keep_empty) {
    sw_catalogue *catalogue = build->catalogue;
    const sw_quantity quantity = fields->variable->encoding.quantity;
    const bool listed = fields->variable->rank == 0, unplaced = isnan(fields->level->height);
    if (!listed && !keep_empty && is_empty(fields, count)) {
        remark(&build->empty, label_of(build, fields, fields->variable->array.name));
        return;
    }
    /* An unknown height sorts last. It gives way to known ones, unless the job lists it. */
    size_t *total = &catalogue->channel_count;
    const bool has_levels = *total > 0 && catalogue->channels[*total - 1].quantity == quantity;
    if (unplaced && has_levels && !listed) {
        for (size_t i = 0; i < count; i++)
            if (!fields[i].level->empty && !fields[i].variable->problem &&
                (sw_is_wind(quantity) ||
                 (sw_quantities[quantity].has_height && !catalogue->series[*total - 1].listed))) {
                remark(&build->unplaced, fields[i].variable->array.name);
                build->lost_wind |= sw_is_wind(quantity);
            }
        return;
    }
    while (unplaced && !sw_is_wind(quantity) && *total > 0 &&
           catalogue->channels[*total - 1].quantity == quantity && !catalogue->series[*total - 1].listed)
        --*total;
    catalogue->series[*total] = make_series(build, fields, count);
    catalogue->channels[(*total)++] = channel_of(fields);
    for (size_t i = 0; i < catalogue->series[*total - 1].field_count; i++)
        catalogue->channels[*total - 1].skin |= catalogue->series[*total - 1].fields[i].variable->skin;
}

static sw_status add_channels(builder *build, sw_field *fields, size_t count, sw_error *error) {
    sw_catalogue *catalogue = build->catalogue;
    size_t groups = 0;
    bool has_wind = false;
    for (size_t i = 0; i < count; i++) {
        groups += i == 0 || by_channel(&fields[i - 1], &fields[i]) != 0;
        has_wind |= sw_is_wind(fields[i].variable->encoding.quantity) && !fields[i].level->empty;
    }
    if (groups > MOST_CHANNELS)
        return SW_FAIL(error, SW_FAILED,
                       "source %s has %zu pairs of quantity and height, and the limit is %d",
                       catalogue->spec->name, groups, MOST_CHANNELS);
    catalogue->channels = SW_NEW(build->arena, sw_channel, groups);
    catalogue->series = SW_NEW(build->arena, sw_series, groups);
    for (size_t first = 0, end = 0; first < count; first = end) {
        while (end < count && by_channel(&fields[first], &fields[end]) == 0)
            end++;
        /* With no wind at all, an empty one is kept, so that the run can say that its records are missing. */
        add_channel(build, fields + first, end - first,
                    !has_wind && sw_is_wind(fields[first].variable->encoding.quantity));
    }
    if (build->shares_boom)
        return SW_FAIL(
            error, SW_USAGE,
            "source %s: %s and another sensor at its height have the same `boom` in the same period. Give "
            "each its own bearing, or list one of them",
            catalogue->spec->name, build->shares_boom);
    if (build->sensors.length)
        append_sensors(build);
    return SW_OK;
}

static sw_status check_calendars(sw_catalogue *catalogue, const sw_field *fields, size_t count,
                                 sw_error *error) {
    const char *const *files = catalogue->spec->files;
    catalogue->calendar = count ? sw_field_axis(fields)->calendar : SW_GREGORIAN;
    for (size_t i = 1; i < count; i++)
        if (sw_field_axis(&fields[i])->calendar != catalogue->calendar)
            return SW_FAIL(
                error, SW_FAILED, "%s uses the %s calendar, and %s the %s. Make them separate sources",
                files[fields->header->file], sw_calendar_name(catalogue->calendar),
                files[fields[i].header->file], sw_calendar_name(sw_field_axis(&fields[i])->calendar));
    return SW_OK;
}

/* The names of the first few files' variables, for a suggestion. */
static const char *nearest_name(builder *build, const char *name) {
    const char **names = NULL;
    size_t count = 0;
    for (size_t file = 0; file < SW_MIN(build->catalogue->spec->file_count, 1000); file++) {
        const sw_header *header = &build->catalogue->headers[file];
        sw_buffer all = {0};
        sw_buffer_print(&all, "%s", header->others ? header->others : "");
        for (size_t i = 0; i < header->variable_count; i++)
            sw_buffer_print(&all, " %s", header->variables[i]->array.name);
        char *rest = NULL;
        for (char *word = strtok_r(sw_buffer_finish(&all, &build->scratch), ", ", &rest); word;
             word = strtok_r(NULL, ", ", &rest)) {
            names = sw_arena_grow(&build->scratch, names, count, sizeof *names);
            names[count++] = word;
        }
    }
    return count ? sw_nearest_word(name, names, count, sizeof *names) : NULL;
}

static sw_status check_entries(builder *build, const sw_field *fields, size_t count, sw_error *error) {
    const sw_source_spec *spec = build->catalogue->spec;
    for (const sw_variable_spec *entry = spec->variables;
         entry && entry < spec->variables + spec->variable_count; entry++) {
        size_t i = 0;
        while (i < count &&
               (fields[i].variable->rank > 0 || (strcmp(fields[i].variable->array.name, entry->name) != 0 &&
                                                 !sw_columns_include(fields[i].level->columns, entry->name))))
            i++;
        if (i < count)
            continue;
        const char *nearest = nearest_name(build, entry->name);
        return SW_FAIL(
            error, SW_USAGE,
            "source %s: no file has the variable %s, listed under variables.%s%s%s. `shearwater inspect` "
            "shows what the files hold",
            spec->name, entry->name, sw_quantities[entry->quantity].name,
            nearest ? "; the nearest name is " : "", nearest ? nearest : "");
    }
    return SW_OK;
}

/* A vane that fails only at times shows in the result's counts, which have their own check. */
static void report_lost_vanes(const sw_catalogue *catalogue, sw_log *log) {
    for (size_t i = 0; i < catalogue->channel_count; i++) {
        const sw_series *series = &catalogue->series[i];
        bool lost = catalogue->channels[i].quantity == SW_WIND_DIRECTION;
        for (size_t k = 0; k < series->field_count && lost; k++)
            lost = series->fields[k].variable->all_out_of_range;
        if (lost)
            sw_caution(
                log, SW_CAUTION_LOST_DIRECTIONS,
                "In %s, the values of %s lie outside 0 to 360 degrees, so it gives no results by direction. "
                "Correct it under `variables`, as with `scale: 0.1` for tenths, or name another vane.",
                catalogue->spec->name, catalogue->channels[i].variable);
    }
}

static void report(builder *build, sw_log *log) {
    const char *name = build->catalogue->spec->name;
    if (build->choices.count)
        sw_warn(log, "%s: where several variables would do, took %s. List one under `variables` to choose",
                name, sw_buffer_text(&build->choices.text));
    report_lost_vanes(build->catalogue, log);
    if (build->assumed.count)
        sw_warn(log, "%s: %s", name, sw_buffer_text(&build->assumed.text));
    if (build->empty.count)
        sw_note(log, "%s: left out for holding no value: %s", name, sw_buffer_text(&build->empty.text));
    if (build->unplaced.count)
        (build->lost_wind ? sw_warn
                          : sw_note)(log, "%s: left out for want of a height, which `variables` can give: %s",
                                     name, sw_buffer_text(&build->unplaced.text));
}

sw_status sw_catalogue_build(const sw_source_spec *spec, const void *headers, size_t length, sw_arena *arena,
                             sw_log *log, sw_catalogue *catalogue, sw_error *error) {
    *catalogue = (sw_catalogue){.spec = spec};
    catalogue->headers = sw_headers_read(headers, length, spec->file_count, arena);
    if (!catalogue->headers)
        return SW_FAIL(error, SW_FAILED, "source %s: the scans do not give one header for each file",
                       spec->name);
    builder build = {.catalogue = catalogue, .arena = arena};
    const size_t count = list_fields(catalogue, NULL);
    sw_field *fields = SW_NEW(&build.scratch, sw_field, count);
    list_fields(catalogue, fields);
    qsort_r(fields, count, sizeof *fields, by_precedence, (void *)spec);
    sw_status status = check_calendars(catalogue, fields, count, error);
    if (status == SW_OK)
        status = check_entries(&build, fields, count, error);
    if (status == SW_OK)
        status = add_channels(&build, fields, count, error);
    if (status == SW_OK)
        report(&build, log);
    sw_buffer_free(&build.choices.text);
    sw_buffer_free(&build.empty.text);
    sw_buffer_free(&build.sensors);
    sw_buffer_free(&build.unplaced.text);
    sw_buffer_free(&build.assumed.text);
    sw_arena_free(&build.scratch);
    return status;
}

size_t sw_catalogue_find(const sw_catalogue *catalogue, sw_quantity quantity, double height) {
    size_t i = 0;
    while (i < catalogue->channel_count && (catalogue->channels[i].quantity != quantity ||
                                            height_key(catalogue->channels[i].height) != height_key(height)))
        i++;
    return i;
}
