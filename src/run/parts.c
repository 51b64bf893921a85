#include "run/parts.h"

#include "base/words.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define SAME_SITE_DEGREES 0.05 /* a buoy swings on its mooring */
#define SAME_CELL_DEGREES 1e-4

/* One whole result, or all the shards of one run. */
typedef struct {
    const char *path, *shard_set;
    size_t shards;
    const char **shard_paths;
    int64_t first, last;
    uint64_t job; /* its hash */
} period;

typedef struct {
    sw_parts *parts;
    period *periods;
    size_t period_count;
    sw_buffer jobs, inputs, notes, skipped, instruction_sets;
    sw_log *log;
    const char *variables; /* of the first period */
    bool variables_differ;
    bool levels_differ;
} survey;

static bool differs(double a, double b, double tolerance) {
    return isnan(a) != isnan(b) || fabs(remainder(a - b, 360.0)) > tolerance;
}

/* NULL if they are alike. */
static const char *difference(const sw_description *a, const sw_description *b, sw_arena *arena) {
    if (strcmp(a->method, b->method) != 0)
        return sw_first_difference(a->method, b->method, arena);
    if (a->rows != b->rows || a->columns != b->columns || a->source_count != b->source_count)
        return sw_arena_format(arena, "%zu x %zu places against %zu x %zu", a->rows, a->columns, b->rows,
                               b->columns);
    if (!sw_shapes_alike(&a->shape, &b->shape))
        return "their files hold different measurements, so they score different heights or have different "
               "diagnostics";
    const double tolerance = a->shape.is_grid ? SAME_CELL_DEGREES : SAME_SITE_DEGREES;
    for (size_t i = 0; i < a->rows * a->columns; i++)
        if (differs(a->latitude[i], b->latitude[i], tolerance) ||
            differs(a->longitude[i], b->longitude[i], tolerance))
            return sw_arena_format(arena, "a place at %.4f N %.4f E against one at %.4f N %.4f E",
                                   a->latitude[i], a->longitude[i], b->latitude[i], b->longitude[i]);
    return NULL;
}

/* Two records overlap when they are nearer than half the step that the part has there, whether or not the
 * stamps agree. */
static bool find_overlap(sw_instants held, sw_instants more, int64_t *instant) {
    int64_t step = INT64_MAX;
    for (size_t j = 1; j < more.count; j++)
        step = SW_MIN(step, more.at[j] - more.at[j - 1]);
    step = step == INT64_MAX ? 1 : step;
    for (size_t i = 0, j = 0; i < held.count && j < more.count; held.at[i] < more.at[j] ? i++ : j++) {
        *instant = more.at[j];
        const bool between = i > 0 && held.at[i] - held.at[i - 1] <= step && held.at[i - 1] < more.at[j] &&
                             more.at[j] < held.at[i];
        if (2 * llabs(held.at[i] - more.at[j]) < step || between)
            return true;
    }
    return false;
}

static sw_status add_instants(survey *found, const sw_description *part, const char *path, sw_error *error) {
    sw_description *merged = &found->parts->description;
    for (size_t s = 0; s < part->source_count; s++) {
        sw_described_source *source = &merged->sources[s];
        int64_t instant = 0;
        char text[SW_INSTANT_TEXT];
        if (find_overlap(source->kept, part->sources[s].kept, &instant)) {
            size_t other = 0;
            while (other + 1 < found->period_count &&
                   (instant < found->periods[other].first || instant > found->periods[other].last))
                other++;
            return SW_FAIL(error, SW_FAILED,
                           "%s overlaps %s: both hold source '%s' at %s, which would count twice. Give the "
                           "runs separate select.period.",
                           path, found->periods ? found->periods[other].path : path, source->name,
                           sw_instant_text(part->calendar, instant, text));
        }
        const sw_record_span *stations = part->sources[s].stations;
        const size_t places = part->sources[s].places;
        sw_arena *arena = &found->parts->arena;
        source->stations = source->read.count ? sw_join_stations(source->stations, stations, places, arena)
                           : stations         ? sw_arena_copy(arena, stations, places, sizeof *stations)
                                              : NULL;
        sw_instants_add(&source->read, part->sources[s].read);
        sw_instants_add(&source->kept, part->sources[s].kept);
        if (source->read.count > SW_MAX_PLACE_RECORDS)
            return SW_FAIL(error, SW_FAILED,
                           "with %s, source '%s' has more than %d instants, which is the limit", path,
                           source->name, SW_MAX_PLACE_RECORDS);
    }
    merged->synthetic |= part->synthetic;
    return SW_OK;
}

/* A score is independent only if it is so in every part. */
static void add_dependence(survey *found, const sw_description *part) {
    for (size_t s = 0; s < part->source_count; s++) {
        sw_described_source *source = &found->parts->description.sources[s];
        uint64_t *joined = SW_NEW(&found->parts->arena, uint64_t, part->shape.recipes);
        for (size_t r = 0; r < part->shape.recipes; r++)
            joined[r] = part->sources[s].dependent[r] | (source->dependent ? source->dependent[r] : 0);
        source->dependent = joined;
    }
}

static bool have_same_levels(const sw_description *a, const sw_description *b) {
    bool same = a->shape.levels == b->shape.levels;
    for (size_t s = 0; same && s < a->source_count; s++) {
        same = a->sources[s].level_count == b->sources[s].level_count;
        for (size_t i = 0; same && i < a->sources[s].level_count; i++)
            same = a->sources[s].level_heights[i] == b->sources[s].level_heights[i];
    }
    return same;
}

/* The `variables` of a stored job's sources, a line for each. A merged result has a job for each period, and
 * its first stands for all. */
static const char *variables_of(const char *job, sw_arena *arena) {
    static const char heading[] = "\n    variables:", indent[] = "\n      ";
    const char *end = strstr(job, "\n---\n");
    sw_buffer lines = {0};
    for (const char *at = strstr(job, heading); at && (!end || at < end); at = strstr(at, heading)) {
        const char *quantity = "";
        for (at += strlen(heading); strncmp(at, indent, strlen(indent)) == 0;
             at += 1 + strcspn(at + 1, "\n")) {
            const char *text = at + 1 + strspn(at + 1, " ");
            if (*text == '-')
                sw_buffer_print(&lines, "%.*s%.*s\n", (int)strcspn(quantity, "\n"), quantity,
                                (int)strcspn(text + 1, "\n"), text + 1);
            else
                quantity = text;
        }
    }
    return lines.length ? sw_buffer_finish(&lines, arena) : "no `variables`\n";
}

/* That may be right, as when a sensor was renamed or replaced, so it is no error. */
static void compare_variables(survey *found, const char *job, const char *path) {
    sw_arena *arena = &found->parts->arena;
    const char *own = variables_of(job, arena);
    found->variables = found->variables ? found->variables : own;
    if (found->variables_differ || strcmp(found->variables, own) == 0)
        return;
    found->variables_differ = true;
    sw_warn(found->log,
            "%s and %s were run with different `variables`: %s. Check that both read the same measurements, "
            "in the "
            "same way.",
            found->periods->path, path, sw_first_difference(found->variables, own, arena));
}

static sw_status add_period(survey *found, sw_stored_sums *part, const char *shard_set, size_t shards,
                            sw_error *error) {
    sw_arena *arena = &found->parts->arena;
    SW_TRY(add_instants(found, &part->description, part->dataset.path, error));
    add_dependence(found, &part->description);
    found->levels_differ |= !have_same_levels(&found->parts->base.description, &part->description);
    const char *job = sw_dataset_text(&part->dataset, NULL, "job"),
               *inputs = sw_dataset_text(&part->dataset, NULL, "inputs");
    period added = {.path = part->dataset.path,
                    .shard_set = sw_arena_text(arena, shard_set),
                    .shards = shards,
                    .shard_paths = SW_NEW(arena, const char *, shards),
                    .job = sw_hash(SW_HASH_START, job, strlen(job))};
    sw_description_coverage(&part->description, &added.first, &added.last);
    bool known = false;
    for (size_t i = 0; i < found->period_count; i++)
        known |= found->periods[i].job == added.job;
    found->periods = sw_arena_grow(arena, found->periods, found->period_count, sizeof added);
    found->periods[found->period_count++] = added;
    if (!known)
        sw_buffer_print(&found->jobs, "%s%s", found->jobs.length ? "---\n" : "", job);
    compare_variables(found, job, added.path);
    sw_buffer_print(&found->inputs, "%s%s", inputs,
                    *inputs && inputs[strlen(inputs) - 1] != '\n' ? "\n" : "");
    return SW_OK;
}

/* Shards that do not go together seem to be runs of the same period. */
static sw_status refuse_shard(const survey *found, const sw_description *part, const char *path,
                              sw_error *error) {
    int64_t first = 0, last = 0;
    sw_description_coverage(part, &first, &last);
    for (const period *other = found->periods; other && other < found->periods + found->period_count; other++)
        if (*other->shard_set && other->first == first && other->last == last)
            return SW_FAIL(
                error, SW_FAILED,
                "%s and %s are not shards of one run. They must have the same release, the same job, and "
                "input files with the same names, sizes and times of modification: copy those with "
                "`cp -p`, `rsync -a` or `tar`.",
                other->path, path);
    return error->status;
}

static sw_status place_part(survey *found, sw_stored_sums *part, sw_error *error) {
    const char *path = part->dataset.path, *text = sw_dataset_text(&part->dataset, NULL, "shard");
    const char *shard_set = sw_dataset_text(&part->dataset, NULL, "shard_set");
    size_t shard = 0, shards = 1, index = 0;
    if (*text && !sw_parse_shard(text, &shard, &shards))
        return SW_FAIL(error, SW_FAILED, "%s has the attribute shard = '%s', which Shearwater did not write",
                       path, text);
    while (index < found->period_count && (!*text || strcmp(found->periods[index].shard_set, shard_set) != 0))
        index++;
    if (index == found->period_count && add_period(found, part, shard_set, shards, error) != SW_OK)
        return *text ? refuse_shard(found, &part->description, path, error) : error->status;
    period *own = &found->periods[index];
    if (own->shards != shards)
        return SW_FAIL(
            error, SW_FAILED,
            "%s is shard %s, but %s is one of %zu. Their work overlaps; give the shards of one run.", path,
            text, own->path, own->shards);
    if (own->shard_paths[shard])
        return SW_FAIL(error, SW_FAILED, "%s overlaps %s: both are shard %s. Give each shard once.", path,
                       own->shard_paths[shard], text);
    own->shard_paths[shard] = path;
    sw_buffer_add_new_lines(&found->notes, sw_dataset_text(&part->dataset, NULL, "notes"));
    sw_buffer_add_new_lines(&found->skipped, sw_dataset_text(&part->dataset, NULL, "skipped_files"));
    sw_buffer_add_new_lines(&found->instruction_sets,
                            sw_dataset_text(&part->dataset, NULL, "instruction_set"));
    return SW_OK;
}

static sw_status open_first(survey *found, const char *path, sw_error *error) {
    sw_parts *parts = found->parts;
    SW_TRY(sw_stored_sums_open(&parts->base, path, error));
    const sw_description *first = &parts->base.description;
    parts->description.source_count = first->source_count;
    parts->description.sources = SW_NEW(&parts->arena, sw_described_source, first->source_count);
    for (size_t s = 0; s < first->source_count; s++)
        parts->description.sources[s].name = sw_arena_text(&parts->arena, first->sources[s].name);
    return place_part(found, &parts->base, error);
}

static sw_status open_next(survey *found, const char *path, sw_error *error) {
    sw_parts *parts = found->parts;
    sw_stored_sums part;
    sw_status status = sw_stored_sums_open(&part, path, error);
    const char *unlike =
        status == SW_OK ? difference(&parts->base.description, &part.description, &parts->arena) : NULL;
    if (unlike)
        status = SW_FAIL(error, SW_FAILED,
                         "%s and %s are from different jobs: %s. Only the files and the period may differ.",
                         parts->base.dataset.path, path, unlike);
    if (status == SW_OK)
        status = place_part(found, &part, error);
    int64_t first = 0, base_first = 0, last = 0;
    if (status == SW_OK && sw_description_coverage(&part.description, &first, &last) &&
        sw_description_coverage(&parts->base.description, &base_first, &last) && first < base_first) {
        const sw_stored_sums later = parts->base;
        parts->base = part;
        part = later;
    }
    return sw_dataset_close(&part.dataset, status, error);
}

static sw_status check_complete(const period *own, sw_error *error) {
    enum { LISTED = 20 };
    sw_buffer missing = {0};
    size_t count = 0;
    for (size_t shard = 0; shard < own->shards; shard++)
        if (!own->shard_paths[shard] && count++ <= LISTED)
            sw_buffer_print(&missing, count > LISTED ? " and more" : " %zu/%zu", shard, own->shards);
    if (count)
        sw_error_set(
            error, SW_FAILED, "%zu of the %zu shards that go with %s %s missing:%s. Run %s, and merge again.",
            count, own->shards, own->path, count > 1 ? "are" : "is", missing.data, count > 1 ? "them" : "it");
    sw_buffer_free(&missing);
    return count ? SW_FAILED : SW_OK;
}

static void warn_of_seams(const survey *found) {
    const sw_description *description = &found->parts->description;
    const char *sets = sw_buffer_text(&found->instruction_sets);
    if (strchr(sets, '\n') != strrchr(sets, '\n'))
        sw_warn(found->log, "the parts were solved with different instruction sets, so the last digits may "
                            "differ from one run's. SHEARWATER_ISA fixes the choice.");
    if (found->period_count > 1 &&
        (strstr(description->method, "steady: true") || description->shape.has_calibration))
        sw_warn(found->log, "`steady` and a calibration's time window read neighbouring records. At the seam "
                            "between periods that were run from separate files, "
                            "a few records differ from one run over all of them.");
}

static void conclude(survey *found, const char *const *paths, size_t count) {
    sw_parts *parts = found->parts;
    sw_arena *arena = &parts->arena;
    const sw_description joined = parts->description;
    parts->description = parts->base.description;
    parts->description.synthetic = joined.synthetic;
    parts->description.sources = joined.sources;
    if (found->levels_differ)
        parts->description.shape.levels = 0;
    for (size_t s = 0; s < joined.source_count; s++) {
        sw_described_source source = parts->base.description.sources[s];
        source.read = joined.sources[s].read;
        source.kept = joined.sources[s].kept;
        source.stations = joined.sources[s].stations;
        source.dependent = joined.sources[s].dependent;
        joined.sources[s] = source;
    }
    sw_description_set_periods(&parts->description);
    warn_of_seams(found);
    sw_buffer_add_new_lines(&found->notes, sw_buffer_text(&found->log->lines));
    char *sets = sw_arena_text(arena, sw_buffer_text(&found->instruction_sets));
    for (char *end = strchr(sets, '\n'); end; end = strchr(end + 1, '\n'))
        *end = end[1] ? ' ' : '\0';
    sw_buffer inputs = {0};
    sw_buffer_add_new_lines(&inputs, sw_buffer_text(&found->inputs));
    parts->provenance = (sw_provenance){.job = sw_buffer_finish(&found->jobs, arena),
                                        .inputs = sw_buffer_finish(&inputs, arena),
                                        .notes = sw_buffer_finish(&found->notes, arena),
                                        .skipped_files = sw_buffer_finish(&found->skipped, arena),
                                        .instruction_set = sets,
                                        .ranks = 1};
    char *rest = NULL, *line = strtok_r(sw_arena_text(arena, parts->provenance.inputs), "\n", &rest);
    for (; parts->input_count < count || line; parts->input_count++) {
        parts->inputs = sw_arena_grow(arena, parts->inputs, parts->input_count, sizeof *parts->inputs);
        parts->inputs[parts->input_count] = parts->input_count < count ? paths[parts->input_count] : line;
        line = parts->input_count < count ? line : strtok_r(NULL, "\n", &rest);
    }
}

sw_status sw_parts_survey(sw_parts *parts, const char *const *paths, size_t count, sw_log *log,
                          sw_error *error) {
    *parts = (sw_parts){0};
    survey found = {.parts = parts, .log = log};
    sw_status status = open_first(&found, paths[0], error);
    for (size_t i = 1; i < count && status == SW_OK; i++)
        status = open_next(&found, paths[i], error);
    for (size_t i = 0; i < found.period_count && status == SW_OK; i++)
        status = check_complete(&found.periods[i], error);
    if (status == SW_OK)
        conclude(&found, paths, count);
    sw_buffer *const buffers[] = {&found.jobs, &found.inputs, &found.notes, &found.skipped,
                                  &found.instruction_sets};
    for (size_t i = 0; i < SW_LENGTH(buffers); i++)
        sw_buffer_free(buffers[i]);
    return status;
}

void sw_parts_free(sw_parts *parts) {
    sw_error ignored;
    for (size_t s = 0; s < parts->description.source_count; s++) {
        free((void *)parts->description.sources[s].read.at);
        free((void *)parts->description.sources[s].kept.at);
    }
    sw_dataset_close(&parts->base.dataset, SW_OK, &ignored);
    sw_arena_free(&parts->arena);
}
