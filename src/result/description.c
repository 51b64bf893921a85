#include "result/description.h"

#include <stdlib.h>
#include <string.h>

enum {
    MOST_RECIPES = 1 << 16,
    MOST_SETTINGS = 256,
    MOST_YEARS = 10000,
    MOST_SPANS = 1 << 22,
    MOST_REPLICATES = 1 << 24
};
#define FARTHEST_INSTANT (INT64_C(1) << 40)

void sw_instants_add(sw_instants *instants, sw_instants more) {
    const sw_instants old = *instants;
    int64_t *joined = sw_allocate(old.count + more.count, sizeof *joined);
    size_t count = 0;
    for (size_t i = 0, j = 0; i < old.count || j < more.count; count++) {
        joined[count] = j == more.count || (i < old.count && old.at[i] < more.at[j]) ? old.at[i] : more.at[j];
        i += i < old.count && old.at[i] == joined[count];
        j += j < more.count && more.at[j] == joined[count];
    }
    free((void *)old.at);
    *instants = (sw_instants){joined, count};
}

static int by_size(const void *left, const void *right) {
    const int64_t a = *(const int64_t *)left, b = *(const int64_t *)right;
    return (a > b) - (a < b);
}

/* The median of intervals sampled evenly along the axis. */
int64_t sw_instants_step(sw_instants instants) {
    int64_t steps[101];
    if (instants.count < 2)
        return 0;
    const size_t count = SW_MIN(instants.count - 1, SW_LENGTH(steps));
    for (size_t i = 0; i < count; i++) {
        const size_t at = i * (instants.count - 1) / count;
        steps[i] = instants.at[at + 1] - instants.at[at];
    }
    qsort(steps, count, sizeof *steps, by_size);
    return steps[(count - 1) / 2];
}

sw_record_span sw_place_span(const sw_described_source *source, size_t place) {
    const sw_instants kept = source->kept;
    if (source->stations && source->stations[place].count)
        return source->stations[place];
    return kept.count
               ? (sw_record_span){kept.at[0], kept.at[kept.count - 1], sw_instants_step(kept), kept.count}
               : (sw_record_span){0};
}

size_t sw_foreign_instants(const sw_described_source *source, size_t place) {
    const sw_record_span span = sw_place_span(source, place);
    const size_t room = span.step ? (size_t)((span.last - span.first) / span.step) + 1 : 0;
    return source->kept.count - SW_MIN(SW_MAX(room, span.count), source->kept.count);
}

const sw_record_span *sw_join_stations(const sw_record_span *held, const sw_record_span *more, size_t count,
                                       sw_arena *arena) {
    if (!held || !more)
        return NULL;
    sw_record_span *joined = SW_NEW(arena, sw_record_span, count);
    for (size_t i = 0; i < count; i++) {
        const sw_record_span a = held[i].count ? held[i] : more[i], b = more[i].count ? more[i] : held[i];
        joined[i] = (sw_record_span){SW_MIN(a.first, b.first), SW_MAX(a.last, b.last),
                                     a.step && b.step ? SW_MIN(a.step, b.step) : SW_MAX(a.step, b.step),
                                     held[i].count + more[i].count};
    }
    return joined;
}

static void code_unsigned(sw_codec *codec, uint64_t *value) {
    int64_t bits = (int64_t)*value;
    sw_code_integer(codec, &bits);
    *value = (uint64_t)bits;
}

/* An array whose length is known already; NULL stays NULL. */
static void *code_items(sw_codec *codec, const void *items, size_t expected, size_t size) {
    size_t count = items ? expected : 0;
    void *array = sw_code_array(codec, items, &count, size);
    codec->damaged |= count != 0 && count != expected;
    return count == expected && count ? array : NULL;
}

static void code_doubles(sw_codec *codec, const double **values, size_t count) {
    double *array = code_items(codec, *values, count, sizeof *array);
    for (size_t i = 0; array && i < count; i++)
        sw_code_double(codec, &array[i]);
    *values = array;
}

static void code_texts(sw_codec *codec, const char *const **texts, size_t count) {
    const char **array = code_items(codec, *texts, count, sizeof *array);
    for (size_t i = 0; array && i < count; i++) {
        sw_code_text(codec, &array[i]);
        codec->damaged |= !array[i];
    }
    *texts = array;
}

/* As runs of equal steps, so that a regular axis takes a few bytes. */
static void code_instants(sw_codec *codec, sw_instants *instants) {
    sw_code_size(codec, &instants->count);
    if (!codec->output && (codec->damaged |= instants->count > INT32_MAX))
        instants->count = 0;
    int64_t *read = codec->output ? NULL : SW_NEW(codec->arena, int64_t, instants->count), previous = 0;
    for (size_t i = 0; i < instants->count && !codec->damaged;) {
        int64_t step = read ? 0 : instants->at[i] - previous;
        size_t run = 1;
        while (!read && i + run < instants->count &&
               instants->at[i + run] - instants->at[i + run - 1] == step)
            run++;
        sw_code_integer(codec, &step);
        sw_code_size(codec, &run);
        codec->damaged |= run == 0 || run > instants->count - i || step > FARTHEST_INSTANT ||
                          step < (i || run > 1 ? 1 : -FARTHEST_INSTANT);
        for (; run > 0 && !codec->damaged; run--, i++) {
            previous += step;
            codec->damaged |= previous > FARTHEST_INSTANT;
            if (read)
                read[i] = previous;
        }
    }
    if (read)
        instants->at = read;
}

static void code_shape(sw_codec *codec, sw_shape *shape) {
    size_t groups = shape->groups;
    size_t *const sizes[] = {&shape->recipes, &shape->heights, &shape->classes,   &shape->sectors,   &groups,
                             &shape->years,   &shape->spans,   &shape->span_days, &shape->replicates};
    bool *const switches[] = {&shape->is_grid,
                              &shape->weight_months,
                              &shape->histogram,
                              &shape->diagnostics,
                              &shape->has_power_curve,
                              &shape->has_calibration,
                              &shape->has_land_temperature,
                              &shape->has_friction_velocity};
    for (size_t i = 0; i < SW_LENGTH(sizes); i++)
        sw_code_size(codec, sizes[i]);
    for (size_t i = 0; i < SW_LENGTH(switches); i++)
        sw_code_bool(codec, switches[i]);
    code_unsigned(codec, &shape->scored);
    code_unsigned(codec, &shape->turbulent);
    code_unsigned(codec, &shape->seed);
    sw_code_integer(codec, &shape->first_year);
    sw_code_integer(codec, &shape->first_span);
    shape->groups = (sw_group_set)groups;
    codec->damaged |= shape->recipes - 1 >= MOST_RECIPES || shape->heights - 1 >= SW_LAYOUT_HEIGHTS ||
                      shape->classes - 1 >= SW_MAX_CLASSES || shape->sectors - 1 >= SW_MAX_SECTORS ||
                      groups >> SW_GROUP_COUNT || shape->years > MOST_YEARS || shape->spans > MOST_SPANS ||
                      shape->span_days - 1 >= MOST_SPANS || shape->replicates > MOST_REPLICATES;
}

static void code_recipes(sw_codec *codec, sw_description *description) {
    const size_t recipes = description->shape.recipes;
    code_texts(codec, &description->recipe_names, recipes);
    sw_code_size(codec, &description->setting_count);
    code_texts(codec, &description->setting_names, description->setting_count);
    code_texts(codec, &description->settings, description->setting_count * recipes);
    bool *uses = code_items(codec, description->uses_upper_wind, recipes, sizeof *uses);
    for (size_t r = 0; uses && r < recipes; r++)
        sw_code_bool(codec, &uses[r]);
    description->uses_upper_wind = uses;
    sw_code_size(codec, &description->classify_by);
    codec->damaged |= !description->recipe_names || !description->setting_names || !description->settings ||
                      !uses || description->setting_count > MOST_SETTINGS ||
                      description->classify_by >= recipes;
}

static void code_places(sw_codec *codec, sw_description *description) {
    sw_code_size(codec, &description->rows);
    sw_code_size(codec, &description->columns);
    const size_t places = description->rows * description->columns;
    for (size_t i = 0; i < 2; i++) {
        sw_described_axis *axis = &description->axes[i];
        sw_code_text(codec, &axis->name);
        sw_code_text(codec, &axis->units);
        sw_code_text(codec, &axis->standard_name);
        code_doubles(codec, &axis->values, i ? description->columns : description->rows);
        codec->damaged |= description->shape.is_grid && !axis->name;
    }
    code_doubles(codec, &description->latitude, places);
    code_doubles(codec, &description->longitude, places);
    code_doubles(codec, &description->site_distances, places);
    code_texts(codec, &description->site_names, places);
    codec->damaged |= (description->rows | description->columns) > INT32_MAX || !description->latitude ||
                      !description->longitude ||
                      description->shape.is_grid == (description->site_names != NULL);
}

static void code_sources(sw_codec *codec, sw_description *description) {
    size_t places = 0;
    description->sources =
        sw_code_array(codec, description->sources, &description->source_count, sizeof(sw_described_source));
    for (size_t s = 0; s < description->source_count && !codec->damaged; s++) {
        sw_described_source *source = &description->sources[s];
        sw_code_text(codec, &source->name);
        sw_code_size(codec, &source->places);
        sw_code_double(codec, &source->reference_height);
        uint64_t *dependent =
            code_items(codec, source->dependent, description->shape.recipes, sizeof *dependent);
        for (size_t r = 0; dependent && r < description->shape.recipes; r++)
            code_unsigned(codec, &dependent[r]);
        source->dependent = dependent;
        code_instants(codec, &source->read);
        code_instants(codec, &source->kept);
        codec->damaged |= !source->name || !dependent || source->places > INT32_MAX ||
                          source->kept.count > source->read.count;
        places += source->places;
    }
    codec->damaged |= places != description->rows * description->columns;
}

static void code_coast(sw_codec *codec, sw_described_coast *coast, size_t places) {
    sw_code_text(codec, &coast->shoreline);
    if (!coast->shoreline)
        return;
    code_doubles(codec, &coast->distance, places);
    code_doubles(codec, &coast->partly_land, places);
    sw_code_size(codec, &coast->bearings);
    code_doubles(codec, &coast->rays, places * coast->bearings);
    codec->damaged |= !coast->distance || coast->bearings > 360 || (coast->bearings && !coast->rays);
}

static void code_stations(sw_codec *codec, sw_described_source *source) {
    sw_record_span *spans = code_items(codec, source->stations, source->places, sizeof *spans);
    for (sw_record_span *span = spans; span && span < spans + source->places; span++) {
        sw_code_integer(codec, &span->first);
        sw_code_integer(codec, &span->last);
        sw_code_integer(codec, &span->step);
        sw_code_size(codec, &span->count);
        codec->damaged |= span->first < -FARTHEST_INSTANT || span->last < span->first ||
                          span->last > FARTHEST_INSTANT || span->step < 0 || span->step > FARTHEST_INSTANT;
    }
    source->stations = spans;
}

/* All that format 2 added. */
static void code_additions(sw_codec *codec, sw_description *description) {
    sw_shape *shape = &description->shape;
    code_texts(codec, &description->asked_settings, description->setting_count * shape->recipes);
    sw_code_size(codec, &shape->levels);
    codec->damaged |= shape->levels > SW_LAYOUT_HEIGHTS;
    for (size_t s = 0; s < description->source_count && !codec->damaged; s++) {
        sw_described_source *source = &description->sources[s];
        sw_code_size(codec, &source->level_count);
        code_doubles(codec, &source->level_heights, source->level_count);
        codec->damaged |= source->level_count && !source->level_heights;
        code_stations(codec, source);
    }
    sw_code_bool(codec, &shape->anchored);
    sw_code_bool(codec, &shape->has_exclusions);
    sw_code_bool(codec, &shape->has_extremes);
    if (shape->has_extremes) {
        sw_code_double(codec, &shape->extremes.return_period);
        sw_code_size(codec, &shape->extremes.first_month);
        sw_code_double(codec, &shape->extremes.coverage);
        codec->damaged |= shape->extremes.first_month - 1 >= SW_MONTHS;
    }
    code_coast(codec, &description->coast, description->rows * description->columns);
}

bool sw_description_code(sw_codec *codec, sw_description *description) {
    code_shape(codec, &description->shape);
    if (codec->damaged)
        return false;
    size_t calendar = description->calendar;
    sw_code_size(codec, &calendar);
    description->calendar = (sw_calendar)calendar;
    sw_code_bool(codec, &description->synthetic);
    sw_code_text(codec, &description->method);
    code_doubles(codec, &description->heights, description->shape.heights);
    sw_classes *classes = &description->classes;
    classes->count = description->shape.classes;
    sw_code_text(codec, &classes->name);
    for (size_t i = 0; i < classes->count; i++) {
        sw_code_text(codec, &classes->labels[i]);
        if (i > 0)
            sw_code_double(codec, &classes->edges[i - 1]);
    }
    code_recipes(codec, description);
    code_places(codec, description);
    code_sources(codec, description);
    if (!codec->damaged && (codec->output || codec->next < codec->end))
        code_additions(codec, description);
    return !codec->damaged && calendar < SW_CALENDAR_COUNT && description->method && description->heights;
}

bool sw_description_coverage(const sw_description *description, int64_t *first, int64_t *last) {
    *first = INT64_MAX;
    *last = INT64_MIN;
    for (size_t s = 0; s < description->source_count; s++) {
        const sw_instants *kept = &description->sources[s].kept;
        *first = kept->count ? SW_MIN(*first, kept->at[0]) : *first;
        *last = kept->count ? SW_MAX(*last, kept->at[kept->count - 1]) : *last;
    }
    return *first <= *last;
}

void sw_description_set_periods(sw_description *description) {
    sw_shape *shape = &description->shape;
    int64_t first, last;
    if (!sw_description_coverage(description, &first, &last))
        first = last = 0;
    const int64_t span = (int64_t)shape->span_days * SW_DAY;
    shape->first_year =
        sw_extremes_year(description->calendar, first, shape->has_extremes ? shape->extremes.first_month : 1);
    shape->years = (size_t)(sw_date_of(description->calendar, last).year - shape->first_year + 1);
    shape->first_span = sw_floor_divide(first, span);
    shape->spans = shape->replicates ? (size_t)(sw_floor_divide(last, span) - shape->first_span + 1) : 0;
}

sw_place_facts sw_description_facts(const sw_description *description, const sw_described_source *source,
                                    size_t place) {
    const sw_record_span span = sw_place_span(source, place);
    sw_place_facts facts = {
        .outside_period = (uint32_t)(source->read.count - source->kept.count),
        .dependent = source->dependent,
        .first_whole_year = 1,
        .level_heights = source->level_heights,
        .level_count = source->level_count,
        .calendar = description->calendar,
        .step = description->shape.weight_months || description->shape.has_extremes ? (double)span.step : 0};
    const int64_t grace = INT64_C(15) * SW_DAY; /* a year that lacks no more than this at an end is whole */
    if (span.count) {
        facts.first_whole_year = sw_date_of(description->calendar, span.first - grace).year + 1;
        facts.last_whole_year = sw_date_of(description->calendar, span.last + grace).year - 1;
    }
    return facts;
}
