#include "job/job.h"

#include "base/machine.h"
#include "base/order.h"
#include "base/words.h"
#include "input/text/decode.h"
#include "input/text/power_curve.h"
#include "job/sections.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

enum { MOST_REPLICATES = 100000, FEWEST_REPLICATES = 20, MOST_SEA_MASTS = 16 };

const char *const sw_job_keys[] = {"sources",
                                   "reference_height",
                                   "heights",
                                   "recipes",
                                   "select",
                                   "classes",
                                   "classify_by",
                                   "groups",
                                   "sectors",
                                   "sample",
                                   "power_curve",
                                   "moving_surface",
                                   "weight_months",
                                   "histogram",
                                   "diagnostics",
                                   "extremes",
                                   "bootstrap",
                                   "compare",
                                   "long_term",
                                   "rotor_diameter",
                                   "losses",
                                   "measurement_uncertainty",
                                   "lifetime",
                                   "memory",
                                   "checkpoint_interval",
                                   "skip_bad_files",
                                   "mergeable",
                                   NULL};
const char sw_command_line_origin[] = "the command line";
const char *const sw_bootstrap_keys[] = {"block", "replicates", "seed", NULL};
const char *const sw_extremes_keys[] = {"return_period", "first_month", "coverage", NULL};
const char *const sw_compare_keys[] = {"land", "sea", "land_z0", NULL};

static sw_status read_heights(sw_job *job, const sw_node *node, sw_error *error) {
    sw_items items;
    SW_TRY(sw_read_items(node, SW_MAX_HEIGHTS, &items, error));
    if (!items.count)
        return SW_OK;
    double *heights = SW_NEW(&job->arena, double, items.count);
    for (size_t i = 0; i < items.count; i++)
        SW_TRY(sw_read_number(&items.at[i], SW_LOWEST_HEIGHT, SW_HIGHEST_HEIGHT, &heights[i], error));
    qsort(heights, items.count, sizeof *heights, sw_rising_doubles);
    for (size_t i = 1; i < items.count; i++)
        if (heights[i] == heights[i - 1])
            return SW_REFUSE(node, error, "heights lists %g twice", heights[i]);
    job->heights = heights;
    job->height_count = items.count;
    return SW_OK;
}

static sw_status read_classes(sw_job *job, const sw_node *node, sw_error *error) {
    double edge = 0;
    if (!node || (node->kind != SW_NODE_LIST && !sw_parse_number(node->text, &edge))) {
        size_t scheme = 0;
        SW_TRY(sw_read_word(node, &sw_class_schemes->name, SW_CLASS_SCHEME_COUNT, sizeof(sw_classes), &scheme,
                            error));
        job->classes = sw_class_schemes[scheme];
        return SW_OK;
    }
    sw_items items;
    SW_TRY(sw_read_items(node, SW_MAX_CLASSES - 1, &items, error));
    job->classes = (sw_classes){.count = items.count + 1};
    double *edges = job->classes.edges;
    for (size_t i = 0; i < items.count; i++) {
        SW_TRY(sw_read_number(&items.at[i], -100, 100, &edges[i], error));
        if (i && edges[i] <= edges[i - 1])
            return SW_REFUSE(&items.at[i], error,
                             "the edges of classes (in 10/L) must rise, but %g follows %g", edges[i],
                             edges[i - 1]);
    }
    return SW_OK;
}

static sw_status read_groups(sw_job *job, const sw_node *node, sw_error *error) {
    const sw_items items = sw_items_of(node);
    job->has_groups = node != NULL;
    for (size_t i = 0; i < items.count; i++) {
        size_t group = 0;
        SW_TRY(
            sw_read_word(&items.at[i], &sw_groups->name, SW_GROUP_COUNT, sizeof *sw_groups, &group, error));
        job->groups |= (sw_group_set)1 << group;
    }
    return SW_OK;
}

static sw_status read_classifier(sw_job *job, const sw_node *node, sw_error *error) {
    if (node)
        return sw_read_reference(node, "recipe", &job->recipes->name, job->recipe_count, sizeof *job->recipes,
                                 &job->classify_by, error);
    for (size_t i = job->recipe_count; i-- > 0;)
        if (job->recipes[i].recipe.stability != SW_STABILITY_NEUTRAL)
            job->classify_by = i;
    return SW_OK;
}

static sw_status read_automatic(const sw_node *node, sw_switch *value, sw_error *error) {
    bool on = false;
    if (!node || strcasecmp(node->text, "auto") == 0)
        return SW_OK;
    SW_TRY(sw_read_switch(node, &on, error));
    *value = on ? SW_ON : SW_OFF;
    return SW_OK;
}

static sw_status read_block(const sw_node *node, size_t *days, sw_error *error) {
    double count = 0;
    if (!node)
        return SW_OK;
    if (strcasecmp(node->text, "day") == 0 || strcasecmp(node->text, "week") == 0)
        count = strcasecmp(node->text, "day") == 0 ? 1 : 7;
    else if (!sw_parse_number(node->text, &count))
        count = sw_read_duration(node, &count, error) == SW_OK ? count / SW_DAY : 0;
    if (count < 1 || count > 366 || count != floor(count))
        return SW_REFUSE(
            node, error,
            "block is '%.80s', but must be day, week or from 1 to 366 whole days, such as 3 days",
            node->text);
    *days = (size_t)count;
    return SW_OK;
}

static sw_status read_bootstrap(sw_job *job, const sw_node *node, sw_error *error) {
    sw_bootstrap_settings *bootstrap = &job->bootstrap;
    *bootstrap = (sw_bootstrap_settings){7, 1000, 1};
    if (node && node->kind == SW_NODE_SCALAR) {
        bool on = true;
        SW_TRY(sw_read_switch(node, &on, error));
        bootstrap->replicates *= on;
        return SW_OK;
    }
    size_t seed = 1;
    SW_TRY(sw_check_keys(node, "bootstrap", sw_bootstrap_keys, error));
    SW_TRY(read_block(sw_node_get(node, "block"), &bootstrap->block_days, error));
    SW_TRY(sw_read_count(sw_node_get(node, "replicates"), FEWEST_REPLICATES, MOST_REPLICATES,
                         &bootstrap->replicates, error));
    SW_TRY(sw_read_count(sw_node_get(node, "seed"), 0, UINT32_MAX, &seed, error));
    bootstrap->seed = seed;
    return SW_OK;
}

static sw_status read_extremes(sw_job *job, const sw_node *node, sw_error *error) {
    sw_extremes_settings *extremes = &job->extremes;
    *extremes = SW_DEFAULT_EXTREMES;
    if (!node || node->kind == SW_NODE_SCALAR)
        return read_automatic(node, &job->extremes_switch, error);
    job->extremes_switch = SW_ON;
    SW_TRY(sw_check_keys(node, "extremes", sw_extremes_keys, error));
    SW_TRY(sw_read_number(sw_node_get(node, "return_period"), 2, 10000, &extremes->return_period, error));
    SW_TRY(sw_read_count(sw_node_get(node, "first_month"), 1, 12, &extremes->first_month, error));
    return sw_read_number(sw_node_get(node, "coverage"), 0, 1, &extremes->coverage, error);
}

static sw_status read_mast(const sw_job *job, const sw_node *node, const char **name, sw_error *error) {
    size_t source = 0;
    if (!node)
        return SW_OK;
    SW_TRY(sw_read_reference(node, "source", &job->sources->name, job->source_count, sizeof *job->sources,
                             &source, error));
    *name = job->sources[source].name;
    return SW_OK;
}

static sw_status read_compare(sw_job *job, const sw_node *node, sw_error *error) {
    sw_compare_settings *compare = &job->compare;
    compare->land_z0 = 0.05;
    SW_TRY(sw_check_keys(node, "compare", sw_compare_keys, error));
    SW_TRY(read_mast(job, sw_node_get(node, "land"), &compare->land, error));
    sw_items items;
    SW_TRY(sw_read_items(sw_node_get(node, "sea"), MOST_SEA_MASTS, &items, error));
    const char **seas = SW_NEW(&job->arena, const char *, items.count + 1);
    for (size_t i = 0; i < items.count; i++) {
        SW_TRY(read_mast(job, &items.at[i], &seas[i], error));
        if (seas[i] == compare->land)
            return SW_REFUSE(&items.at[i], error, "compare has '%s' as both land and sea. Name two sources.",
                             compare->land);
        if (sw_repeated_name(seas, i + 1, sizeof *seas) <= i)
            return SW_REFUSE(&items.at[i], error, "sea lists '%s' twice", seas[i]);
    }
    if (items.count > 1 && !compare->land)
        return SW_REFUSE(items.at, error, "with several sea masts, compare needs `land` too");
    compare->sea = seas[0];
    compare->further_seas = seas + 1;
    compare->further_count = items.count ? items.count - 1 : 0;
    return sw_read_number(sw_node_get(node, "land_z0"), 1e-6, 5, &compare->land_z0, error);
}

static sw_status read_statistics(sw_job *job, const sw_node *root, sw_error *error) {
    static const char *const samples[] = {"common", "each"};
    size_t sample = 0;
    job->sectors = 12;
    SW_TRY(read_classes(job, sw_node_get(root, "classes"), error));
    SW_TRY(read_classifier(job, sw_node_get(root, "classify_by"), error));
    SW_TRY(read_groups(job, sw_node_get(root, "groups"), error));
    SW_TRY(sw_read_count(sw_node_get(root, "sectors"), 1, SW_MAX_SECTORS, &job->sectors, error));
    SW_TRY(sw_read_word(sw_node_get(root, "sample"), samples, SW_LENGTH(samples), sizeof *samples, &sample,
                        error));
    job->sample_each = sample == 1;
    SW_TRY(sw_read_switch(sw_node_get(root, "weight_months"), &job->weight_months, error));
    SW_TRY(read_automatic(sw_node_get(root, "histogram"), &job->histogram, error));
    SW_TRY(read_automatic(sw_node_get(root, "diagnostics"), &job->diagnostics, error));
    SW_TRY(read_extremes(job, sw_node_get(root, "extremes"), error));
    return read_bootstrap(job, sw_node_get(root, "bootstrap"), error);
}

static sw_status read_running(sw_job *job, const sw_node *root, sw_error *error) {
    const sw_node *memory = sw_node_get(root, "memory");
    job->memory_is_automatic = !memory || (memory->text && strcmp(memory->text, "auto") == 0);
    job->memory = sw_automatic_memory("", 1);
    job->checkpoint_interval = 600;
    job->mergeable = true;
    SW_TRY(sw_read_bytes(job->memory_is_automatic ? NULL : memory, &job->memory, error));
    SW_TRY(sw_read_duration(sw_node_get(root, "checkpoint_interval"), &job->checkpoint_interval, error));
    SW_TRY(sw_read_switch(sw_node_get(root, "skip_bad_files"), &job->skip_bad_files, error));
    return sw_read_switch(sw_node_get(root, "mergeable"), &job->mergeable, error);
}

/* Whether a setting gives a source this name, or finds one by it. */
static bool is_named_in(const char *const *settings, size_t count, const char *name, sw_arena *arena) {
    const char *path = sw_arena_format(arena, "sources.%s.", name);
    for (size_t i = 0; i < count; i++)
        if (strncmp(settings[i], path, strlen(path)) == 0 ||
            (strstr(settings[i], "name") && strstr(strstr(settings[i], "name"), name)))
            return true;
    return false;
}

/* A lone source with no name of its own gets the one that `inspect` gives it. Among several, each keeps its
 * first file's, because results that are to be merged must agree in those names. */
static void name_lone_source(sw_job *job, const char *const *settings, size_t setting_count) {
    const sw_source_spec *source = job->sources;
    if (!job->named_after_file || source->file_count < 2 ||
        strcmp(source->name, sw_file_stem(&job->arena, source->files[0])) != 0 ||
        is_named_in(settings, setting_count, source->name, &job->arena))
        return;
    sw_source_spec *named = sw_arena_copy(&job->arena, source, 1, sizeof *source);
    named->name = sw_name_of_files(&job->arena, source->files, source->file_count);
    job->first_file_name = source->name;
    job->sources = named;
}

static sw_status read_tree(sw_job_reader *reader, sw_node *root, const char *const *settings,
                           size_t setting_count, sw_error *error) {
    sw_job *job = reader->job;
    if (root->kind == SW_NODE_NULL)
        root->kind = SW_NODE_MAP;
    SW_TRY(sw_check_keys(root, "a job", sw_job_keys, error));
    for (size_t i = 0; i < setting_count; i++)
        SW_TRY(sw_node_override(root, settings[i], &job->arena, error));
    SW_TRY(sw_check_keys(root, "a job", sw_job_keys, error));
    SW_TRY(sw_require_key(root, "a job", "sources", error));
    job->reference_height = NAN;
    SW_TRY(sw_read_number(sw_node_get(root, "reference_height"), SW_LOWEST_HEIGHT, SW_HIGHEST_HEIGHT,
                          &job->reference_height, error));
    SW_TRY(read_heights(job, sw_node_get(root, "heights"), error));
    SW_TRY(sw_read_recipes(reader, sw_node_get(root, "recipes"), error));
    SW_TRY(sw_read_selection(job, sw_node_get(root, "select"), error));
    SW_TRY(sw_read_switch(sw_node_get(root, "moving_surface"), &job->moving_surface, error));
    SW_TRY(read_statistics(job, root, error));
    SW_TRY(read_running(job, root, error));
    SW_TRY(sw_read_sources(reader, sw_node_get(root, "sources"), error));
    SW_TRY(read_compare(job, sw_node_get(root, "compare"), error));
    SW_TRY(sw_read_assessment(job, root, error));
    name_lone_source(job, settings, setting_count);
    SW_TRY(sw_read_path(reader, sw_node_get(root, "power_curve"), &job->power_curve_path, error));
    if (!job->power_curve_path || reader->offline)
        return SW_OK;
    if (sw_power_curve_read(job->power_curve_path, &job->arena, &job->power_curve, error) != SW_OK)
        return sw_error_prefix(error, "power_curve");
    const char *doubt = sw_power_curve_doubt(&job->power_curve, &job->arena);
    if (doubt)
        job->warnings =
            sw_arena_format(&job->arena, "%s%s: %s\n", job->warnings, job->power_curve_path, doubt);
    return SW_OK;
}

sw_status sw_job_parse(sw_job_reader *reader, const char *path, const char *text, const char *const *settings,
                       size_t setting_count, sw_error *error) {
    sw_job *job = reader->job;
    const char *slash = strrchr(path, '/');
    job->path = sw_arena_text(&job->arena, path);
    reader->folder = sw_arena_format(&job->arena, "%.*s", slash ? (int)(slash + 1 - path) : 0, path);
    if (strcmp(reader->folder, "/dev/") == 0 || strcmp(reader->folder, "/dev/fd/") == 0)
        reader->folder = ""; /* a job from a pipe has no folder of its own */
    sw_node root = {0};
    sw_arena tree = {0};
    sw_status status = sw_node_parse(job->path, true, text, &job->arena, &tree, &root, error);
    if (status == SW_OK)
        status = read_tree(reader, &root, settings, setting_count, error);
    sw_arena_free(&tree);
    return status;
}

sw_status sw_job_read(sw_job *job, const char *path, const char *const *settings, size_t setting_count,
                      sw_error *error) {
    *job = (sw_job){0};
    sw_job_reader reader = {.job = job};
    sw_buffer text = {0};
    sw_status status = sw_text_read(path, SW_MAX_JOB_BYTES, &text, error);
    if (status == SW_OK)
        status = sw_job_parse(&reader, path, text.data, settings, setting_count, error);
    else
        status = error->status = SW_USAGE;
    sw_buffer_free(&text);
    return status;
}

sw_status sw_job_from_files(sw_job *job, const char *const *files, size_t file_count,
                            const char *const *settings, size_t setting_count, sw_error *error) {
    *job = (sw_job){0};
    sw_job_reader reader = {.job = job, .folder = ""};
    const char *origin = sw_command_line_origin;
    sw_node *paths = SW_NEW(&job->arena, sw_node, file_count);
    for (size_t i = 0; i < file_count; i++)
        paths[i] = (sw_node){SW_NODE_SCALAR, "files", files[i], NULL, 0, origin, 0};
    sw_node keys[] = {{SW_NODE_LIST, "files", "", paths, file_count, origin, 0},
                      {SW_NODE_NULL, "name", "", NULL, 0, origin, 0}};
    if (file_count && !strpbrk(files[0], "*?[")) { /* a pattern is named after its first match */
        keys[1].kind = SW_NODE_SCALAR;
        const char *stem = sw_file_stem(&job->arena, files[0]),
                   *shared = sw_name_of_files(&job->arena, files, file_count);
        keys[1].text = is_named_in(settings, setting_count, shared, &job->arena) &&
                               !is_named_in(settings, setting_count, stem, &job->arena)
                           ? shared
                           : stem;
    }
    sw_node source = {SW_NODE_MAP, "sources", "", keys, SW_LENGTH(keys), origin, 0};
    sw_node root = {SW_NODE_MAP, "the job", "", &source, 1, origin, 0};
    return read_tree(&reader, &root, settings, setting_count, error);
}

const char *const *sw_job_inputs(sw_job *job, size_t *count) {
    size_t most = 2 + job->recipe_count;
    for (size_t i = 0; i < job->source_count; i++)
        most += job->sources[i].file_count + job->sources[i].cleaning_log_count;
    for (size_t i = 0; i < job->station_count; i++)
        most += job->stations[i].file_count;
    const char **paths = SW_NEW(&job->arena, const char *, most);
    *count = 0;
    if (job->path)
        paths[(*count)++] = job->path;
    if (job->power_curve_path)
        paths[(*count)++] = job->power_curve_path;
    for (size_t i = 0; i < job->recipe_count; i++)
        if (job->recipes[i].calibration_path)
            paths[(*count)++] = job->recipes[i].calibration_path;
    for (size_t i = 0; i < job->source_count; i++)
        for (size_t file = 0; file < job->sources[i].file_count; file++)
            paths[(*count)++] = job->sources[i].files[file];
    for (size_t i = 0; i < job->source_count; i++)
        for (size_t log = 0; log < job->sources[i].cleaning_log_count; log++)
            paths[(*count)++] = job->sources[i].cleaning_logs[log];
    for (size_t i = 0; i < job->station_count; i++)
        for (size_t file = 0; file < job->stations[i].file_count; file++)
            paths[(*count)++] = job->stations[i].files[file];
    return paths;
}

void sw_job_free(sw_job *job) {
    sw_arena_free(&job->arena);
    *job = (sw_job){0};
}
