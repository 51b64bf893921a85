#include "base/escape.h"
#include "cli/command.h"
#include "cli/survey.h"
#include "job/job.h"
#include "present/tables/table.h"
#include "study/screen/screening.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

enum { LINE_WIDTH = 108, LABEL_WIDTH = 16, LISTED_HEIGHTS = 4, FILES_SEARCHED = 2000, MOST_NAMES = 400 };
enum { MOST_SCREENED_UNASKED = 30000000 }; /* values */

static const sw_option options[] = {
    {"job", NULL, "print the starter job alone"},
    {"log", NULL, "print a cleaning log of one site's stuck sensors, spikes and mast shadow"}};

/* A label, and a text folded at its spaces. */
static void put_paragraph(sw_buffer *out, const char *label, const char *text) {
    sw_buffer plain = {0};
    sw_put_plain(&plain, text);
    for (const char *rest = sw_buffer_text(&plain); *rest; label = "") {
        size_t length = strlen(rest);
        if (length > LINE_WIDTH - LABEL_WIDTH) {
            const char *space = memrchr(rest, ' ', LINE_WIDTH - LABEL_WIDTH);
            length = space ? (size_t)(space - rest) : strcspn(rest, " ");
        }
        sw_buffer_print(out, "%-*s%.*s\n", LABEL_WIDTH, label, (int)length, rest);
        rest += length + (rest[length] == ' ');
    }
    sw_buffer_free(&plain);
}

static const char *title_of(const sw_surveyed *found, sw_arena *arena) {
    const sw_source *source = &found->source;
    sw_buffer title = {0};
    sw_buffer_print(&title, "%s: %zu file%s", found->spec.name, found->spec.file_count,
                    found->spec.file_count > 1 ? "s" : "");
    if (!found->refusal) {
        if (source->is_grid)
            sw_buffer_print(&title, ", a grid of %zu x %zu", source->rows, source->columns);
        else
            sw_buffer_print(&title, source->columns > 1 ? ", %zu stations" : ", %zu site", source->columns);
        const size_t last = source->rows * source->columns - 1;
        if (!isnan(source->latitude[0]))
            sw_buffer_print(&title, " %s (%g, %g)", last ? "from" : "at", source->latitude[0],
                            source->longitude[0]);
        if (last && !isnan(source->latitude[last]))
            sw_buffer_print(&title, " to (%g, %g)", source->latitude[last], source->longitude[last]);
        sw_buffer_print(&title, "%s", source->synthetic ? ", synthetic" : "");
    }
    if (found->catalogue.calendar != SW_GREGORIAN)
        sw_buffer_print(&title, ", %s calendar", sw_calendar_name(found->catalogue.calendar));
    return sw_buffer_finish(&title, arena);
}

static const char *heights_text(const sw_channel *channels, size_t count, sw_arena *arena) {
    if (isnan(channels->height))
        return sw_quantities[channels->quantity].has_height ? "unknown" : "";
    if (count > LISTED_HEIGHTS)
        return sw_arena_format(arena, "%zu from %g to %g", count, channels->height,
                               channels[count - 1].height);
    sw_buffer list = {0};
    for (size_t i = 0; i < count; i++)
        sw_buffer_print(&list, "%s%g", i ? ", " : "", channels[i].height);
    return sw_buffer_finish(&list, arena);
}

static const char *minute_text(sw_calendar calendar, int64_t instant, sw_arena *arena) {
    char text[SW_INSTANT_TEXT];
    sw_instant_text(calendar, instant, text);
    return sw_arena_format(arena, "%.10s %.5s", text, text + 11);
}

static void put_text(sw_table *table, const char *heading, const char *text) {
    sw_table_text(table, (sw_column){.key = heading, .heading = heading}, text);
}

/* One row serves the levels of a variable. */
static void put_channels(sw_buffer *out, const sw_surveyed *found, sw_arena *arena) {
    const sw_catalogue *catalogue = &found->catalogue;
    sw_table table = {.arena = arena, .name = "channels", .title = title_of(found, arena)};
    for (size_t first = 0, end = 0; first < catalogue->channel_count; first = end) {
        const sw_channel *channel = &catalogue->channels[first];
        const sw_series *series = &catalogue->series[first];
        while (end < catalogue->channel_count && catalogue->channels[end].quantity == channel->quantity &&
               strcmp(catalogue->channels[end].variable, channel->variable) == 0 &&
               catalogue->series[end].instant_count == series->instant_count)
            end++;
        char step[SW_DURATION_TEXT];
        const char *units = series->fields->variable->encoding.units;
        sw_table_add_row(&table);
        put_text(&table, "quantity", sw_quantities[channel->quantity].name);
        put_text(&table, "variable", channel->variable);
        put_text(&table, "height (m)", heights_text(channel, end - first, arena));
        put_text(&table, "unit", units ? units : "");
        put_text(&table, "from", minute_text(catalogue->calendar, series->segments->first, arena));
        put_text(&table, "to",
                 minute_text(catalogue->calendar,
                             sw_segment_last(&series->segments[series->segment_count - 1]), arena));
        put_text(&table, "step",
                 series->step ? sw_arena_text(arena, sw_duration_text(series->step, step)) : "");
        sw_table_number(&table, (sw_column){.key = "gaps", .heading = "gaps"},
                        (double)sw_timeline_gaps(series).count);
    }
    if (table.row_count)
        sw_table_write_text(&table, out);
    else
        put_paragraph(out, "Source", table.title);
}

static void add_name(sw_buffer *list, size_t *count, const char *name) {
    if (sw_among(name, sw_buffer_text(list)) || ++*count > MOST_NAMES + 1)
        return;
    sw_buffer_print(list, "%s%s", list->length ? ", " : "", *count > MOST_NAMES ? "and more" : name);
}

static bool is_used(const sw_catalogue *catalogue, const char *name) {
    for (size_t i = 0; i < catalogue->channel_count; i++)
        if (strcmp(catalogue->channels[i].variable, name) == 0)
            return true;
    return false;
}

static void put_leftovers(sw_buffer *out, const sw_surveyed *found, sw_arena *arena) {
    sw_buffer spare = {0}, unknown = {0};
    size_t spare_count = 0, unknown_count = 0;
    const char *previous = NULL, *mask = "";
    for (size_t file = 0; file < SW_MIN(found->spec.file_count, FILES_SEARCHED); file++) {
        const sw_header *header = &found->catalogue.headers[file];
        for (size_t i = 0; i < header->variable_count; i++)
            if (!is_used(&found->catalogue, header->variables[i]->array.name))
                add_name(&spare, &spare_count, header->variables[i]->array.name);
        char *rest = NULL,
             *names =
                 sw_arena_text(arena, header->others && header->others != previous ? header->others : "");
        for (char *name = strtok_r(names, ", ", &rest); name; name = strtok_r(NULL, ", ", &rest))
            add_name(&unknown, &unknown_count, name);
        previous = header->others;
        mask = header->mask && !*mask ? header->mask : mask;
    }
    put_paragraph(out, "Land mask", mask);
    put_paragraph(out, "Passed over", sw_buffer_finish(&spare, arena));
    put_paragraph(out, "Not recognised", sw_buffer_finish(&unknown, arena));
}

/* The best that the source can do for one choice on one axis, with any stability method beside it. */
static sw_readiness readiness_of_choice(const sw_surveyed *found, const sw_setting *axis, const char *word) {
    const sw_setting *stability = &sw_settings[sw_setting_named("stability")];
    sw_readiness best = SW_LACKS_INPUTS;
    for (size_t i = 0; i < (axis == stability ? 1 : SW_STABILITY_COARE35); i++) {
        sw_recipe recipe = sw_recipe_default();
        sw_error error;
        recipe.stability = (sw_stability)i;
        if (sw_recipe_set(&recipe, axis->name, word, &error) != SW_OK ||
            sw_recipe_check(&recipe, 0, &error) != SW_OK)
            continue;
        const sw_readiness readiness = sw_survey_readiness(found, &recipe);
        if (sw_recipe_uses(&recipe, (size_t)(axis - sw_settings)))
            best = SW_MAX(best, readiness);
    }
    return best;
}

static void put_methods(sw_buffer *out, const sw_surveyed *found, sw_arena *arena) {
    static const char *const axes[] = {"stability", "roughness", "humidity", "profile"};
    for (size_t i = 0; i < SW_LENGTH(axes); i++) {
        const sw_setting *axis = &sw_settings[sw_setting_named(axes[i])];
        sw_buffer lists[SW_HAS_INPUTS + 1] = {{0}};
        for (size_t k = 0; k < axis->word_count; k++) {
            const char *word = axis->words[k].name;
            sw_buffer *list = &lists[readiness_of_choice(found, axis, word)];
            if (strcmp(word, "default") != 0)
                sw_buffer_print(list, "%s%s", list->length ? ", " : "", word);
        }
        sw_buffer_free(&lists[SW_LACKS_INPUTS]);
        const char *now = sw_buffer_finish(&lists[SW_HAS_INPUTS], arena);
        const char *later = sw_buffer_finish(&lists[SW_LACKS_HEIGHTS], arena);
        if (*now || *later)
            put_paragraph(out, i ? "" : "Methods",
                          sw_arena_format(arena, "%s: %s%s%s%s", axes[i], now, *now && *later ? "; " : "",
                                          later, *later ? " (once the heights are given)" : ""));
    }
}

static void put_remarks(sw_buffer *out, const sw_surveyed *found, sw_arena *arena) {
    char *rest = NULL, *lines = sw_arena_text(arena, sw_buffer_text(&found->log.lines));
    for (char *line = strtok_r(lines, "\n", &rest); line; line = strtok_r(NULL, "\n", &rest)) {
        const char *text = strstr(line, found->spec.name);
        text = strchr(line, ' ') + 1 == text ? text + strlen(found->spec.name) + 2 : line;
        put_paragraph(out, line[0] == 'w' ? "Warning" : "Note", text);
    }
    const char *previous = found->refusal ? found->refusal : "";
    for (size_t i = 0; found->checks && i < found->catalogue.channel_count; i++)
        if (found->checks[i].problem && strcmp(found->checks[i].problem, previous) != 0)
            put_paragraph(out, "Problem", previous = found->checks[i].problem);
}

static bool is_one_site(const sw_surveyed *found) {
    return !found->refusal && !found->source.is_grid && found->source.columns == 1;
}

static const char booms_advice[] =
    "Only one anemometer at a height is read, so leaving out its shadow would lose those "
    "directions. Check these bearings, and list them under `variables` to use both:";

static void put_cleaning(sw_buffer *out, const sw_surveyed *found, sw_arena *arena) {
    if (found->source.time_count * found->source.channel_count > MOST_SCREENED_UNASKED) {
        put_paragraph(out, "Suspect values", "not looked for in so long a record; `inspect --log` does that");
        return;
    }
    sw_screening screening;
    sw_error error;
    sw_buffer lines = {0}, booms = {0};
    if (sw_screen(found->source.spec, &screening, &error) == SW_OK) {
        sw_screening_summarise(&screening, &lines);
        sw_screening_suggest_booms(&screening, &booms);
    }
    sw_arena_free(&screening.arena);
    const bool any = lines.length > 0;
    char *rest = NULL, *text = sw_buffer_finish(&lines, arena);
    for (char *line = strtok_r(text, "\n", &rest); line; line = strtok_r(NULL, "\n", &rest))
        put_paragraph(out, line == text ? "Suspect values" : "", line);
    put_paragraph(out, "",
                  any ? "None is removed. `inspect --log` lists them, for you to check and give as `exclude`."
                      : "");
    put_paragraph(out, "Booms",
                  booms.length ? sw_arena_format(arena, "%s %s", booms_advice, booms.data) : "");
    sw_buffer_free(&booms);
}

static sw_status print_log(const sw_survey *survey, sw_error *error) {
    if (*survey->unreadable)
        return SW_OK; /* the caller says so */
    const sw_surveyed *found = survey->sources;
    if (survey->source_count == 1 && found->refusal)
        return SW_FAIL(error, SW_FAILED, "%s", found->refusal);
    if (survey->source_count != 1 || !is_one_site(found))
        return SW_FAIL(error, SW_USAGE,
                       "a cleaning log is for one mast or buoy, but these files hold several places. Name "
                       "one site's files.");
    sw_screening screening;
    sw_buffer text = {0}, booms = {0};
    const sw_status status = sw_screen(found->source.spec, &screening, error);
    if (status == SW_OK) {
        sw_screening_write_log(&screening, &text);
        sw_screening_suggest_booms(&screening, &booms);
    }
    fputs(sw_buffer_text(&text), stdout);
    if (booms.length)
        fprintf(stderr, "warning: %s %s\n", booms_advice, booms.data);
    sw_arena_free(&screening.arena);
    sw_buffer_free(&text);
    sw_buffer_free(&booms);
    return status;
}

static void put_source(sw_buffer *out, const sw_surveyed *found, sw_arena *arena) {
    put_channels(out, found, arena);
    if (found->catalogue.headers)
        put_leftovers(out, found, arena);
    put_remarks(out, found, arena);
    if (is_one_site(found))
        put_cleaning(out, found, arena);
    if (found->refusal)
        put_paragraph(out, "Cannot run", found->refusal);
    else
        put_methods(out, found, arena);
    sw_buffer_print(out, "\n");
}

static sw_status print_survey(const sw_survey *survey, bool job_alone, sw_arena *arena, sw_error *error) {
    sw_buffer out = {0}, job = {0};
    for (size_t i = 0; i < survey->source_count && !job_alone; i++)
        put_source(&out, &survey->sources[i], arena);
    const bool has_job = sw_starter_job(survey, arena, &job);
    printf("%s%s%s", sw_buffer_text(&out),
           has_job && !job_alone ? "A job to start from (--job prints it alone):\n\n" : "",
           sw_buffer_text(&job));
    sw_buffer_free(&out);
    sw_buffer_free(&job);
    return job_alone && !has_job && !*survey->unreadable
               ? SW_FAIL(error, SW_FAILED, "%s", survey->sources->refusal)
               : SW_OK;
}

static sw_status run(const sw_arguments *arguments, sw_error *error) {
    if (arguments->operand_count == 0 || arguments->operand_count > SW_MAX_FILES)
        return SW_FAIL(error, SW_USAGE,
                       "name from 1 to %d netCDF or GRIB files, as in `shearwater inspect mast.nc`",
                       SW_MAX_FILES);
    const bool job_alone = sw_option_text(arguments, "job"), log_alone = sw_option_text(arguments, "log");
    if (job_alone && log_alone)
        return SW_FAIL(error, SW_USAGE,
                       "--job and --log each print a file of their own. Give one at a time.");
    sw_survey survey;
    sw_survey_make(arguments->operands, arguments->operand_count, arguments->arena, &survey);
    sw_status status =
        log_alone ? print_log(&survey, error) : print_survey(&survey, job_alone, arguments->arena, error);
    if (*survey.unreadable)
        status = SW_FAIL(error, SW_FAILED, "%.*s", (int)strlen(survey.unreadable) - 1, survey.unreadable);
    sw_survey_free(&survey);
    return status;
}

const sw_command sw_inspect_command = {
    "inspect",
    "FILE... [--job | --log]",
    "Show what data files hold and which methods they have the inputs for",
    "Files are sorted into sources by where they were measured. Each source's quantities, heights, units\n"
    "and times are listed, with what was not recognised, and then a job file to start from:\n"
    "\n"
    "  shearwater inspect --job mast/*.nc > job.yaml\n"
    "\n"
    "A mast's or buoy's values are screened too. Nothing is removed unless a job's `exclude` names the log:\n"
    "\n"
    "  shearwater inspect --log mast/*.nc > cleaning.csv",
    options,
    SW_LENGTH(options),
    run};
