/* A first job for the sources of a survey. */
#include "cli/survey.h"

#include "base/escape.h"

#include <glob.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum { FEW_FILES = 3 };

/* In full, so that the job runs wherever it is saved. A JSON string is a YAML string too. */
static void put_path(sw_buffer *yaml, const char *path, sw_arena *arena) {
    char *folder = path[0] == '/' ? NULL : getcwd(NULL, 0);
    sw_buffer_print(yaml, "      - ");
    sw_put_json(yaml, folder
                          ? sw_arena_format(arena, "%s/%s", folder, path + (strncmp(path, "./", 2) ? 0 : 2))
                          : path);
    sw_buffer_print(yaml, "\n");
    free(folder);
}

static size_t folder_length(const char *path) {
    const char *slash = strrchr(path, '/');
    return slash ? (size_t)(slash + 1 - path) : 0;
}

/* A pattern that matches exactly these files of one folder, or NULL. */
static const char *pattern_for(const char *const *files, size_t count, sw_arena *arena) {
    const char *dot = strrchr(files[0] + folder_length(files[0]), '.'), *ending = dot ? dot : "";
    size_t shared = strlen(files[0]) - strlen(ending);
    for (size_t i = 1; i < count; i++) {
        const size_t length = strlen(files[i]);
        if (length < strlen(ending) || strcmp(files[i] + length - strlen(ending), ending) != 0)
            return NULL;
        shared = SW_MIN(shared, length - strlen(ending));
        while (strncmp(files[0], files[i], shared) != 0 || ((unsigned char)files[0][shared] & 0xc0) == 0x80)
            shared--;
    }
    char *folder = getcwd(NULL, 0);
    const bool plain =
        !strpbrk(files[0], "*?[]\\") && (files[0][0] == '/' || (folder && !strpbrk(folder, "*?[]\\")));
    free(folder);
    const char *pattern = sw_arena_format(arena, "%.*s*%s", (int)shared, files[0], ending);
    glob_t matches = {0};
    const bool exact = plain && glob(pattern, GLOB_NOSORT, NULL, &matches) == 0 && matches.gl_pathc == count;
    globfree(&matches);
    return exact ? pattern : NULL;
}

static void put_files(sw_buffer *yaml, const sw_source_spec *spec, sw_arena *arena) {
    const char *const *files = spec->files;
    sw_buffer_print(yaml, "    files:\n");
    for (size_t first = 0, end = 0; first < spec->file_count; first = end) {
        const size_t folder = folder_length(files[first]);
        while (end < spec->file_count && folder_length(files[end]) == folder &&
               strncmp(files[first], files[end], folder) == 0)
            end++;
        const char *pattern = end - first > FEW_FILES ? pattern_for(files + first, end - first, arena) : NULL;
        for (size_t i = first; i < (pattern ? first + 1 : end); i++)
            put_path(yaml, pattern ? pattern : files[i], arena);
    }
}

/* Entries that the job needs go to `needed`, and those that would add to it to `optional`. */
static void put_entries(const sw_surveyed *source, sw_buffer *needed, sw_buffer *optional) {
    const sw_catalogue *catalogue = &source->catalogue;
    sw_quantity_set opened = 0;
    for (size_t i = 0; i < catalogue->channel_count; i++) {
        const sw_channel *channel = &catalogue->channels[i];
        const char *unit = source->checks[i].unit, *key = sw_quantities[channel->quantity].name;
        const bool unplaced = isnan(channel->height) && sw_quantities[channel->quantity].has_height;
        const bool blocks = unplaced && source->wind_needs_height && sw_is_wind(channel->quantity);
        if ((!unit && !unplaced) || (i > 0 && unit && strcmp(channel[-1].variable, channel->variable) == 0))
            continue;
        sw_buffer *out = unit || blocks ? needed : optional;
        if (out == optional)
            sw_buffer_print(out, "    #   %s: [{name: ", key);
        else if (opened & SW_BIT(channel->quantity))
            sw_buffer_print(out, "        - {name: ");
        else
            sw_buffer_print(out, "      %s:\n        - {name: ", key);
        opened |= out == needed ? SW_BIT(channel->quantity) : 0;
        sw_put_json(out, channel->variable);
        if (unit)
            sw_buffer_print(out, ", units: \"%s\"", unit);
        sw_buffer_print(out, "%s}%s\n", blocks || !unit ? ", height: METRES" : "",
                        blocks ? "  # the files give no height: fill it in"
                        : unit ? "  # its values suggest this unit, not the file's: check it"
                               : "]");
    }
}

/* Sensors that were left out for want of a height. */
static void put_spare_winds(const sw_surveyed *source, sw_buffer *optional) {
    const sw_catalogue *catalogue = &source->catalogue;
    for (size_t file = 0; file < source->spec.file_count && !source->wind_needs_height; file++)
        for (size_t i = 0; i < catalogue->headers[file].variable_count; i++) {
            const sw_variable *variable = catalogue->headers[file].variables[i];
            if (variable->encoding.quantity != SW_WIND_SPEED || !isnan(variable->levels->height) ||
                variable->problem)
                continue;
            sw_buffer_print(optional, "    #   wind_speed: [{name: ");
            sw_put_json(optional, variable->array.name);
            sw_buffer_print(optional, ", height: METRES}]\n");
            return;
        }
}

static void put_source(sw_buffer *yaml, const sw_surveyed *source, sw_arena *arena) {
    sw_buffer_print(yaml, "  - name: ");
    sw_put_json(yaml, source->spec.name);
    sw_buffer_print(yaml, "\n");
    put_files(yaml, &source->spec, arena);
    if (source->source.is_grid)
        sw_buffer_print(yaml, "    # A grid gives an atlas, which `region` crops. For sites instead:\n"
                              "    # points: [{name: NAME, latitude: DEGREES, longitude: DEGREES}]\n");
    sw_buffer needed = {0}, optional = {0};
    put_spare_winds(source, &optional);
    put_entries(source, &needed, &optional);
    if (needed.length)
        sw_buffer_print(yaml, "    variables:\n%s", needed.data);
    if (optional.length)
        sw_buffer_print(yaml,
                        "    # The files give no height for these. To use one, fill in its height and take "
                        "away the \"# \".\n%s%s",
                        needed.length ? "" : "    # variables:\n", optional.data);
    sw_buffer_free(&needed);
    sw_buffer_free(&optional);
}

static void put_as_comment(sw_buffer *yaml, const char *why, const char *lines) {
    sw_buffer_print(yaml, "  # %s\n", why);
    for (const char *end; (end = strchr(lines, '\n')); lines = end + 1)
        sw_buffer_print(yaml, "  # %.*s\n", (int)(end - lines - 2), lines + 2);
}

/* The default recipe is listed if every source has its inputs, and it is more than neutral for some. */
static void put_recipes(sw_buffer *yaml, sw_readiness readiness, bool beyond_neutral, bool upper_wind) {
    sw_buffer_print(yaml, "recipes:\n  - {name: neutral, stability: neutral}\n");
    if (beyond_neutral && readiness == SW_HAS_INPUTS)
        sw_buffer_print(yaml, "  - {name: default}\n");
    else if (beyond_neutral)
        sw_buffer_print(
            yaml, "  # - {name: default}  # allows for stability, once the heights above are filled in\n");
    if (upper_wind) /* the default stability would be refused until the heights are filled in */
        sw_buffer_print(
            yaml,
            "  - {name: anchored, anchor: nearest%s}  # the best estimate: through the winds aloft too\n",
            beyond_neutral && readiness == SW_HAS_INPUTS ? "" : ", stability: neutral");
    sw_buffer_print(yaml,
                    "# heights: [100, 150]  # to predict at; by default, the other levels of the wind\n");
}

bool sw_starter_job(const sw_survey *survey, sw_arena *arena, sw_buffer *yaml) {
    const sw_surveyed *first = NULL;
    for (const sw_surveyed *source = survey->sources; source < survey->sources + survey->source_count;
         source++)
        if (!source->refusal && (!first || (first->wind_needs_height && !source->wind_needs_height)))
            first = source;
    if (!first)
        return false;
    sw_buffer_print(yaml, "sources:\n");
    sw_readiness readiness = SW_HAS_INPUTS;
    bool beyond_neutral = false, upper_wind = false;
    for (const sw_surveyed *source = survey->sources; source < survey->sources + survey->source_count;
         source++) {
        const char *why = source->refusal   ? "This cannot run; `shearwater inspect` says why."
                          : source == first ? NULL
                          : source->source.is_grid || first->source.is_grid
                              ? "A grid without points must be a job's only source."
                          : source->wind_needs_height > first->wind_needs_height
                              ? "This needs the height of its wind."
                              : NULL;
        sw_buffer lines = {0};
        put_source(why ? &lines : yaml, source, arena);
        if (why) {
            put_as_comment(yaml, why, sw_buffer_finish(&lines, arena));
            continue;
        }
        sw_recipe recipe = sw_recipe_default();
        const sw_readiness own = sw_survey_readiness(source, &recipe);
        readiness = SW_MIN(readiness, own);
        beyond_neutral |= recipe.stability != SW_STABILITY_NEUTRAL;
        upper_wind |= (source->inventory.upper & SW_BIT(SW_WIND_SPEED)) != 0;
    }
    put_recipes(yaml, readiness, beyond_neutral, upper_wind);
    return true;
}
