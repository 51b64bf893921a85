/* A job as text: whole, for provenance; and its method alone, to tell whether two results belong together. */
#include "base/text.h"
#include "input/text/decode.h"
#include "job/sections.h"

#include <inttypes.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static void put(sw_buffer *out, const char *text) {
    sw_buffer_append(out, text, strlen(text));
}

static void put_escaped(sw_buffer *out, const char *text) {
    while (*text) {
        const size_t length = sw_utf8_length(text);
        uint32_t code = (unsigned char)text[0] & (length > 1 ? 0x7fU >> length : 0xffU);
        for (size_t i = 1; i < length; i++)
            code = code << 6 | ((unsigned char)text[i] & 0x3fU);
        /* YAML takes some of these for line ends, and forbids the others. */
        if (length == 0 || code < ' ' || (code >= 0x7f && code < 0xa0) || code == 0x2028 || code == 0x2029 ||
            code == 0xfeff || code == 0xfffe || code == 0xffff)
            sw_buffer_print(out, "\\u%04" PRIx32, code);
        else
            sw_buffer_print(out, "%s%.*s", code == '"' || code == '\\' ? "\\" : "", (int)length, text);
        text += SW_MAX(length, 1);
    }
}

static void put_text(sw_buffer *out, const char *before, const char *text) {
    if (!text)
        return;
    sw_buffer_print(out, "%s\"", before);
    put_escaped(out, text);
    put(out, "\"");
}

/* In full, so that it holds wherever the description is saved. */
static void put_path(sw_buffer *out, const char *before, const char *path) {
    char *folder = path[0] == '/' ? NULL : getcwd(NULL, 0);
    sw_buffer_print(out, "%s\"", before);
    if (folder) {
        put_escaped(out, folder);
        put(out, folder[1] ? "/" : "");
    }
    put_escaped(out, strncmp(path, "./", 2) == 0 ? path + 1 + strspn(path + 1, "/") : path);
    put(out, "\"");
    free(folder);
}

/* Writes nothing for NaN. */
static void put_number(sw_buffer *out, const char *before, double value) {
    char text[SW_SETTING_TEXT] = "";
    if (isnan(value))
        return;
    sw_text_append_number(text, sizeof text, isinf(value) ? 0 : value);
    sw_buffer_print(out, "%s%s", before, !isinf(value) ? text : value < 0 ? "-.inf" : ".inf");
}

static void put_numbers(sw_buffer *out, const char *before, const double *values, size_t count) {
    sw_buffer_print(out, "%s[", before);
    for (size_t i = 0; i < count; i++)
        put_number(out, i ? ", " : "", values[i]);
    put(out, "]");
}

static void put_range(sw_buffer *out, const char *before, sw_range range) {
    put_numbers(out, before, (const double[]){range.low, range.high}, 2);
}

static const char *truth(bool value) {
    return value ? "true" : "false";
}

static void put_variables(sw_buffer *out, const sw_source_spec *source) {
    put(out, source->variable_count ? "\n    variables:" : "");
    for (size_t i = 0; i < source->variable_count; i++) {
        const sw_variable_spec *variable = &source->variables[i];
        if (i == 0 || variable->quantity != variable[-1].quantity)
            sw_buffer_print(out, "\n      %s:", sw_quantities[variable->quantity].name);
        put_text(out, "\n        - {name: ", variable->name);
        put_number(out, ", height: ", variable->height);
        put_number(out, ", lower_height: ", variable->lower_height);
        put_text(out, ", units: ", variable->units);
        put_text(out, ", convention: ", variable->convention);
        put_number(out, ", scale: ", variable->scale != 0 ? variable->scale : NAN);
        put_number(out, ", offset: ", variable->offset != 0 ? variable->offset : NAN);
        put_number(out, ", boom: ", variable->has_boom ? variable->boom : NAN);
        if (variable->missing_count)
            put_numbers(out, ", missing: ", variable->missing, variable->missing_count);
        put(out, "}");
    }
}

/* All of a source but its files and variables, with `gap` before each key. */
static void put_source_facts(sw_buffer *out, const sw_source_spec *source, const char *gap) {
    const struct {
        const char *key;
        double value;
    } numbers[] = {{"latitude: ", source->latitude},
                   {"longitude: ", source->longitude},
                   {"depth: ", source->depth},
                   {"time_tolerance: ", source->time_tolerance}};
    sw_buffer_print(out, "%stime_stamp: %s", gap, sw_stamp_names[source->time_stamp]);
    if (source->any_surface)
        sw_buffer_print(out, "%ssurface: any", gap);
    if (source->wind_axes != SW_AXES_AS_FILES_SAY)
        sw_buffer_print(out, "%sgrid_relative: %s", gap, truth(source->wind_axes == SW_AXES_OF_GRID));
    for (size_t i = 0; i < SW_LENGTH(numbers); i++) {
        put(out, isnan(numbers[i].value) ? "" : gap);
        put_number(out, numbers[i].key, numbers[i].value);
    }
    if (source->fetch_from_coastline)
        sw_buffer_print(out, "%sfetch: coastline", gap);
    for (size_t i = 0; i < source->fetch_count; i++) {
        put(out, i ? "" : gap);
        put_number(out, i ? ", " : "fetch: {", source->fetch_directions[i]);
        put_number(out, ": ", source->fetch_distances[i]);
        put(out, i + 1 < source->fetch_count ? "" : "}");
    }
    put(out, source->upwind ? gap : "");
    put_text(out, "upwind: ", source->upwind ? source->upwind->name : NULL);
    if (source->has_region) {
        put(out, gap);
        put_range(out, "region: {latitude: ", (sw_range){source->south, source->north});
        put_range(out, ", longitude: ", (sw_range){source->west, source->east});
        put(out, "}");
    }
}

static void put_instant(sw_buffer *out, const char *key, int64_t instant) {
    char text[SW_INSTANT_TEXT];
    if (llabs(instant) != SW_OPEN_END)
        put_text(out, key, sw_instant_text(SW_GREGORIAN, instant, text));
}

/* The digest shows whether a log has been edited since. */
static void put_exclusions(sw_buffer *out, const sw_source_spec *source) {
    const sw_exclusions *list = &source->exclusions;
    if (sw_has_exclusions(source))
        sw_buffer_print(out, "\n    exclude:  # %zu in all, digest %016" PRIx64, list->count,
                        sw_exclusions_digest(list));
    for (size_t i = 0; i < source->cleaning_log_count; i++)
        put_path(out, "\n      - ", source->cleaning_logs[i]);
    for (size_t i = 0; i < list->count; i++) {
        if (list->at[i].from_log)
            continue;
        put_text(out, "\n      - {variables: ", list->at[i].name ? list->at[i].name : "all");
        put_instant(out, ", from: ", list->at[i].from);
        put_instant(out, ", to: ", list->at[i].to);
        put_text(out, ", reason: ", list->at[i].reason);
        put(out, "}");
    }
}

static void put_cleaning(sw_buffer *lines, const sw_source_spec *source, size_t index) {
    if (sw_has_exclusions(source))
        sw_buffer_print(lines, "\nsources.%zu.exclude: %zu in all, digest %016" PRIx64, index,
                        source->exclusions.count, sw_exclusions_digest(&source->exclusions));
    for (size_t i = 0; i < source->variable_count; i++)
        if (source->variables[i].has_boom) {
            sw_buffer_print(lines, "\nsources.%zu.boom: ", index);
            put_text(lines, "{name: ", source->variables[i].name);
            put_number(lines, ", boom: ", source->variables[i].boom);
            put(lines, "}");
        }
}

static void put_point(sw_buffer *out, const sw_point *point) {
    put_text(out, "{name: ", point->name);
    put_number(out, ", latitude: ", point->latitude);
    put_number(out, ", longitude: ", point->longitude);
    put(out, "}");
}

static void put_source(sw_buffer *out, const sw_source_spec *source) {
    put_text(out, "\n  - name: ", source->name);
    put_source_facts(out, source, "\n    ");
    for (size_t i = 0; i < source->point_count; i++) {
        put(out, i ? "\n      - " : "\n    points:\n      - ");
        put_point(out, &source->points[i]);
    }
    put_variables(out, source);
    put_exclusions(out, source);
    put(out, "\n    files:");
    for (size_t i = 0; i < source->file_count; i++)
        put_path(out, "\n      - ", source->files[i]);
}

/* The settings that bear on the recipe; the others may not even be allowed beside its methods. */
static void put_settings(sw_buffer *out, const sw_recipe *recipe) {
    for (size_t i = 0; i < sw_setting_count; i++) {
        char text[SW_SETTING_TEXT];
        if (!sw_recipe_uses(recipe, i) || sw_recipe_omits(recipe, i))
            continue;
        sw_buffer_print(out, ", %s: ", sw_settings[i].name);
        sw_recipe_get(recipe, i, text);
        char *comma = strchr(text, ',');
        if (comma)
            sw_buffer_print(out, "[%.*s, %s]", (int)(comma - text), text, comma + 1);
        else
            put(out, text);
    }
}

static void put_arcs(sw_buffer *out, const char *gap, const char *key, const sw_range *arcs, size_t count) {
    if (!count)
        return;
    sw_buffer_print(out, "%s%s: [", gap, key);
    for (size_t i = 0; i < count; i++)
        put_range(out, i ? ", " : "", arcs[i]);
    put(out, "]");
}

/* All but the period, with `gap` before each key. */
static void put_selection(sw_buffer *out, const sw_selection *select, const char *gap) {
    const struct {
        const char *key;
        sw_range range;
    } ranges[] = {{"wind_speed: ", select->wind_speed},
                  {"friction_velocity: ", select->friction_velocity},
                  {"stability: ", select->stability}};
    for (size_t i = 0; i < SW_LENGTH(ranges); i++) {
        if (!isnan(ranges[i].range.low)) {
            put(out, gap);
            put_range(out, ranges[i].key, ranges[i].range);
        }
    }
    put(out, isnan(select->wind_speed_height) ? "" : gap);
    put_number(out, "wind_speed_height: ", select->wind_speed_height);
    put_arcs(out, gap, "directions", select->directions, select->direction_count);
    put_arcs(out, gap, "exclude_directions", select->exclude_directions, select->exclude_direction_count);
    sw_buffer_print(out, "%ssteady: %s", gap, truth(select->steady));
}

static void put_statistics(sw_buffer *out, const sw_job *job) {
    static const char *const switches[] = {[SW_AUTOMATIC] = "auto", [SW_ON] = "true", [SW_OFF] = "false"};
    put_number(out, "\nreference_height: ", job->reference_height);
    if (job->height_count)
        put_numbers(out, "\nheights: ", job->heights, job->height_count);
    if (job->classes.name)
        sw_buffer_print(out, "\nclasses: %s", job->classes.name);
    else
        put_numbers(out, "\nclasses: ", job->classes.edges, job->classes.count - 1);
    put_text(out, "\nclassify_by: ", job->recipes[job->classify_by].name);
    if (job->has_groups) {
        put(out, "\ngroups: [");
        for (unsigned group = 0; group < SW_GROUP_COUNT; group++)
            if (job->groups >> group & 1)
                sw_buffer_print(out, "%s%s", sw_groups[group].name, job->groups >> group > 1 ? ", " : "");
        put(out, "]");
    }
    sw_buffer_print(
        out,
        "\nsectors: %zu\nsample: %s\nmoving_surface: %s\nweight_months: %s\nhistogram: %s\ndiagnostics: %s",
        job->sectors, job->sample_each ? "each" : "common", truth(job->moving_surface),
        truth(job->weight_months), switches[job->histogram], switches[job->diagnostics]);
    if (job->bootstrap.replicates)
        sw_buffer_print(out, "\nbootstrap: {block: %zu days, replicates: %zu, seed: %" PRIu64 "}",
                        job->bootstrap.block_days, job->bootstrap.replicates, job->bootstrap.seed);
    else
        put(out, "\nbootstrap: false");
    if (job->extremes_switch == SW_ON) {
        put_number(out, "\nextremes: {return_period: ", job->extremes.return_period);
        put_number(out, ", coverage: ", job->extremes.coverage);
        sw_buffer_print(out, ", first_month: %zu}", job->extremes.first_month);
    }
}

static void put_assessment(sw_buffer *out, const sw_assessment_settings *settings) {
    const sw_long_term_settings *long_term = &settings->long_term;
    if (long_term->reference) {
        put_text(out, "\nlong_term: {reference: ", long_term->reference);
        sw_buffer_print(out, ", method: %s", sw_correction_names[long_term->method]);
        put_number(out, ", lag: ", long_term->lag);
        put_number(out, ", coverage: ", long_term->coverage);
        put(out, "}");
    }
    put_number(out, "\nrotor_diameter: ", settings->rotor_diameter);
    put_number(out, "\nlosses: ", settings->losses);
    put_number(out, "\nmeasurement_uncertainty: ", settings->measurement_uncertainty);
    put_number(out, "\nlifetime: ", settings->lifetime);
}

void sw_job_describe(const sw_job *job, sw_buffer *yaml) {
    put(yaml, "sources:");
    for (size_t i = 0; i < job->source_count; i++)
        put_source(yaml, &job->sources[i]);
    for (size_t i = 0; i < job->station_count; i++)
        put_source(yaml, &job->stations[i]);
    put(yaml, "\nrecipes:");
    for (size_t i = 0; i < job->recipe_count; i++) {
        put_text(yaml, "\n  - {name: ", job->recipes[i].name);
        if (job->recipes[i].calibration_path)
            put_path(yaml, ", calibration: ", job->recipes[i].calibration_path);
        else
            put_settings(yaml, &job->recipes[i].recipe);
        put(yaml, "}");
    }
    put(yaml, "\nselect:");
    for (size_t i = 0; i < 2 && job->select.has_period; i++) {
        char text[SW_INSTANT_TEXT];
        sw_instant_text(SW_GREGORIAN, sw_instant_of(SW_GREGORIAN, job->select.period[i]), text);
        sw_buffer_print(yaml, "%s\"%s\"%s", i ? ", " : "\n  period: [", text, i ? "]" : "");
    }
    put_selection(yaml, &job->select, "\n  ");
    put_statistics(yaml, job);
    put(yaml, job->extremes_switch == SW_OFF ? "\nextremes: false" : "");
    if (job->power_curve_path)
        put_path(yaml, "\npower_curve: ", job->power_curve_path);
    put_assessment(yaml, &job->assessment);
    put_number(yaml, "\ncompare: {land_z0: ", job->compare.land_z0);
    put_text(yaml, ", land: ", job->compare.land);
    put_text(yaml, job->compare.further_count ? ", sea: [" : ", sea: ", job->compare.sea);
    for (size_t i = 0; i < job->compare.further_count; i++)
        put_text(yaml, ", ", job->compare.further_seas[i]);
    put(yaml, job->compare.further_count ? "]" : "");
    if (job->memory_is_automatic)
        sw_buffer_print(yaml, "}\nmemory: auto");
    else if (job->memory % (1 << 20))
        sw_buffer_print(yaml, "}\nmemory: %zuB", job->memory);
    else
        sw_buffer_print(yaml, "}\nmemory: %zuMiB", job->memory >> 20);
    put_number(yaml, "\ncheckpoint_interval: ", job->checkpoint_interval);
    sw_buffer_print(yaml, "\nskip_bad_files: %s\nmergeable: %s\n", truth(job->skip_bad_files),
                    truth(job->mergeable));
}

void sw_job_describe_method(const sw_job *job, sw_buffer *lines) {
    sw_buffer_print(lines, "sources: %zu", job->source_count);
    for (size_t i = 0; i < job->source_count; i++) {
        const sw_source_spec *source = &job->sources[i];
        sw_buffer_print(lines, "\nsources.%zu: {", i);
        put_text(lines, "name: ", job->named_after_file ? "" : source->name);
        put_source_facts(lines, source, ", ");
        put(lines, "}");
        put_cleaning(lines, source, i);
        for (size_t point = 0; point < source->point_count; point++) {
            sw_buffer_print(lines, "\nsources.%zu.points.%zu: ", i, point);
            put_point(lines, &source->points[point]);
        }
    }
    sw_buffer_print(lines, "\nrecipes: %zu", job->recipe_count);
    for (size_t i = 0; i < job->recipe_count; i++) {
        const sw_job_recipe *recipe = &job->recipes[i];
        sw_buffer_print(lines, "\nrecipes.%zu: ", i);
        put_text(lines, "{name: ", recipe->name);
        put_settings(lines, &recipe->recipe);
        if (recipe->calibration)
            sw_buffer_print(lines, ", calibration: %016" PRIx64,
                            sw_calibration_fingerprint(recipe->calibration));
        put(lines, "}");
    }
    put_selection(lines, &job->select, "\nselect.");
    put_statistics(lines, job);
    if (job->power_curve.count) {
        put_numbers(lines, "\npower_curve: {speeds: ", job->power_curve.speeds, job->power_curve.count);
        put_numbers(lines, ", powers: ", job->power_curve.powers, job->power_curve.count);
        put(lines, "}");
    }
    put(lines, "\n");
}
