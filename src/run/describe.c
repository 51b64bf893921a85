/* From a bound job to the description of its result. */
#include "run/setup.h"

#include "input/read/walk.h"

#include <inttypes.h>
#include <math.h>
#include <string.h>

#define LAND_GROUPS                                                                                          \
    (SW_GROUP_BIT(BUOYANCY_NUMBER) | SW_GROUP_BIT(INVERSION_HEIGHT) | SW_GROUP_BIT(LAND_SEA_DIFFERENCE))
#define FETCH_GROUPS                                                                                         \
    (SW_GROUP_BIT(FETCH) | SW_GROUP_BIT(STABILITY_SHORT_FETCH) | SW_GROUP_BIT(STABILITY_LONG_FETCH))
#define SITE_GROUPS (SW_GROUP_BIT(BUOYANCY_NUMBER) - 1)

static bool is_on(sw_switch setting, const sw_source *source) {
    return setting == SW_AUTOMATIC ? !source->is_grid : setting == SW_ON;
}

static sw_group_set choose_groups(const sw_setup *setup, const sw_shape *shape, sw_log *log) {
    const sw_job *job = setup->job;
    sw_group_set possible = SITE_GROUPS;
    for (size_t s = 0; s < job->source_count; s++) {
        const bool land = setup->bindings[s].context.lower[SW_LAND_TEMPERATURE] != SW_ABSENT,
                   fetch = setup->bindings[s].fetch || job->sources[s].fetch_from_coastline;
        possible |= (land ? LAND_GROUPS : 0) | (fetch ? FETCH_GROUPS : 0) |
                    (land && fetch ? SW_GROUP_BIT(STRATIFICATION_NUMBER) : 0);
    }
    if (!job->has_groups)
        return shape->is_grid       ? SW_GROUP_BIT(CLASS) | SW_GROUP_BIT(SECTOR)
               : shape->diagnostics ? possible
                                    : SITE_GROUPS;
    for (sw_group group = 0; group < SW_GROUP_COUNT; group++)
        if (sw_has_group(job->groups & ~possible, group))
            sw_warn(log, "the group %s will be empty: it needs %s", sw_groups[group].name,
                    sw_has_group(FETCH_GROUPS, group) ? "the source's fetch"
                    : sw_has_group(LAND_GROUPS, group)
                        ? "land_temperature and sea_temperature"
                        : "land_temperature, sea_temperature and the source's fetch");
    return job->groups;
}

static sw_shape shape_of(const sw_setup *setup, size_t heights, sw_log *log) {
    const sw_job *job = setup->job;
    const sw_source *first = &setup->sources[0];
    sw_shape shape = {.recipes = job->recipe_count,
                      .heights = heights,
                      .classes = job->classes.count,
                      .sectors = job->sectors,
                      .is_grid = first->is_grid,
                      .weight_months = job->weight_months,
                      .histogram = is_on(job->histogram, first),
                      .diagnostics = sw_wants_diagnostics(job, first),
                      .has_power_curve = job->power_curve.count > 0,
                      .span_days = SW_MAX(job->bootstrap.block_days, 1),
                      .replicates = first->is_grid ? 0 : job->bootstrap.replicates,
                      .seed = job->bootstrap.seed,
                      .has_extremes = job->extremes_switch == SW_ON,
                      .extremes = job->extremes};
    for (size_t s = 0; s < job->source_count; s++)
        shape.has_exclusions |= sw_has_exclusions(&job->sources[s]);
    for (size_t r = 0; r < job->recipe_count; r++) {
        shape.has_calibration |= job->recipes[r].calibration != NULL;
        shape.anchored |= job->recipes[r].recipe.anchor != SW_ANCHOR_REFERENCE;
    }
    for (size_t s = 0; s < job->source_count; s++) {
        const sw_binding *binding = &setup->bindings[s];
        shape.has_land_temperature |= binding->context.lower[SW_LAND_TEMPERATURE] != SW_ABSENT;
        shape.has_friction_velocity |= binding->has_friction_velocity;
        shape.levels = SW_MAX(shape.levels, binding->level_winds ? binding->level_count : 0);
        for (size_t h = 0; h < SW_MIN(heights, SW_MAX_HEIGHTS); h++) {
            shape.scored |= (uint64_t)(binding->observed[h] != SW_ABSENT) << h;
            shape.turbulent |= (uint64_t)(binding->deviation[h] != SW_ABSENT) << h;
        }
    }
    shape.groups = choose_groups(setup, &shape, log);
    return shape;
}

/* As the sources resolved it, or as the job gave it if they disagree. */
static const char *setting_text(const sw_setup *setup, size_t recipe, size_t setting, sw_arena *arena) {
    char text[SW_SETTING_TEXT], other[SW_SETTING_TEXT];
    sw_recipe_get(&setup->bindings[0].recipes[recipe].recipe, setting, text);
    for (size_t s = 1; s < setup->job->source_count; s++)
        if (strcmp(text, sw_recipe_get(&setup->bindings[s].recipes[recipe].recipe, setting, other)) != 0)
            return sw_arena_text(arena, sw_recipe_get(&setup->job->recipes[recipe].recipe, setting, text));
    return sw_arena_text(arena, text);
}

static void describe_recipes(const sw_setup *setup, sw_description *description, sw_arena *arena) {
    const sw_job *job = setup->job;
    const size_t recipes = job->recipe_count, count = sw_setting_count + 1;
    const char **names = SW_NEW(arena, const char *, recipes), **keys = SW_NEW(arena, const char *, count);
    const char **settings = SW_NEW(arena, const char *, count *recipes);
    const char **asked = SW_NEW(arena, const char *, count *recipes);
    bool *upper = SW_NEW(arena, bool, recipes);
    for (size_t setting = 0; setting < count; setting++)
        keys[setting] = setting < sw_setting_count ? sw_settings[setting].name : "calibration";
    for (size_t r = 0; r < recipes; r++) {
        const char *path = job->recipes[r].calibration_path, *slash = path ? strrchr(path, '/') : NULL;
        names[r] = job->recipes[r].name;
        upper[r] = setup->bindings[0].recipes[r].inputs.upper[SW_WIND_SPEED] != SW_ABSENT ||
                   sw_recipe_reads_levels(&job->recipes[r].recipe);
        for (size_t setting = 0; setting < sw_setting_count; setting++) {
            char text[SW_SETTING_TEXT];
            settings[setting * recipes + r] = setting_text(setup, r, setting, arena);
            asked[setting * recipes + r] =
                sw_arena_text(arena, sw_recipe_get(&job->recipes[r].recipe, setting, text));
        }
        settings[sw_setting_count * recipes + r] = slash ? slash + 1 : path ? path : "";
        asked[sw_setting_count * recipes + r] = settings[sw_setting_count * recipes + r];
    }
    description->recipe_names = names;
    description->setting_count = count;
    description->setting_names = keys;
    description->settings = settings;
    description->asked_settings = asked;
    description->uses_upper_wind = upper;
}

static const sw_record_span *find_stations(const sw_binding *binding, sw_arena *arena) {
    const sw_walk wind = {binding->source, binding->channels[binding->inputs[binding->wind].first],
                          binding->first_time, binding->end_time};
    return binding->source->columns > 1 && sw_can_walk(&wind) ? sw_find_spans(&wind, arena) : NULL;
}

static void describe_sources(sw_setup *setup, sw_description *description, sw_arena *arena) {
    const sw_job *job = setup->job;
    description->source_count = job->source_count;
    description->sources = SW_NEW(arena, sw_described_source, job->source_count);
    for (size_t s = 0, places = 0; s < job->source_count; s++) {
        const sw_binding *binding = &setup->bindings[s];
        const sw_source *source = binding->source;
        uint64_t *dependent = SW_NEW(arena, uint64_t, job->recipe_count);
        for (size_t r = 0; r < job->recipe_count; r++)
            dependent[r] = binding->recipes[r].dependent;
        description->sources[s] = (sw_described_source){
            source->spec->name,
            source->rows * source->columns,
            binding->reference_height,
            dependent,
            {source->times, source->time_count},
            {source->times + binding->first_time, binding->end_time - binding->first_time},
            binding->level_heights,
            binding->level_count,
            find_stations(binding, arena)};
        description->synthetic |= source->synthetic;
        setup->first_places[s] = places;
        places += description->sources[s].places;
        description->columns = places;
    }
}

static void describe_grid(const sw_source *source, sw_description *description) {
    const sw_grid_axis *axes[] = {&source->row_axis, &source->column_axis};
    description->rows = source->rows;
    description->columns = source->columns;
    description->latitude = source->latitude;
    description->longitude = source->longitude;
    for (size_t i = 0; i < SW_LENGTH(axes); i++)
        description->axes[i] =
            (sw_described_axis){axes[i]->name, axes[i]->units, axes[i]->standard_name, axes[i]->values};
}

static void describe_sites(const sw_setup *setup, sw_description *description, sw_arena *arena) {
    const size_t count = description->columns;
    double *latitude = SW_NEW(arena, double, count), *longitude = SW_NEW(arena, double, count),
           *distances = SW_NEW(arena, double, count);
    const char **names = SW_NEW(arena, const char *, count);
    for (size_t s = 0, site = 0; s < setup->job->source_count; s++) {
        const sw_source *source = &setup->sources[s];
        for (size_t i = 0; i < source->columns; i++, site++) {
            latitude[site] = source->latitude[i];
            longitude[site] = source->longitude[i];
            names[site] = source->site_names[i];
            distances[site] = source->site_distances ? source->site_distances[i] : NAN;
        }
        description->site_distances = source->site_distances ? distances : description->site_distances;
    }
    description->rows = 1;
    description->latitude = latitude;
    description->longitude = longitude;
    description->site_names = names;
}

/* The job's own method, and what the files settled: the same job on other files may solve something else. */
static const char *describe_method(const sw_setup *setup, const sw_description *description,
                                   sw_arena *arena) {
    const sw_job *job = setup->job;
    sw_buffer lines = {0};
    sw_job_describe_method(job, &lines);
    sw_buffer_print(&lines, "target heights:");
    for (size_t h = 0; h < description->shape.heights; h++)
        sw_buffer_print(&lines, " %.9g", description->heights[h]);
    sw_buffer_print(&lines, "\ncalendar: %s\n", sw_calendar_name(description->calendar));
    for (size_t r = 0; r < job->recipe_count; r++)
        if (job->recipes[r].calibration)
            sw_buffer_print(&lines, "calibration of recipe %s: %016" PRIx64 "\n", job->recipes[r].name,
                            sw_calibration_fingerprint(job->recipes[r].calibration));
    for (size_t s = 0; s < job->source_count; s++) {
        sw_buffer_print(&lines, "source %zu: reference at %.9g m", s + 1,
                        setup->bindings[s].reference_height);
        const char *said[2] = {NULL, NULL};
        for (size_t r = 0; r < job->recipe_count; r++) {
            const sw_recipe *asked = &job->recipes[r].recipe,
                            *resolved = &setup->bindings[s].recipes[r].recipe;
            const char *const words[] = {
                asked->stability == SW_STABILITY_DEFAULT
                    ? sw_settings[sw_setting_named("stability")].words[resolved->stability].name
                    : said[0],
                asked->humidity == SW_HUMIDITY_DEFAULT
                    ? sw_settings[sw_setting_named("humidity")].words[resolved->humidity].name
                    : said[1]};
            for (size_t i = 0; i < 2; said[i] = words[i], i++)
                if (words[i] != said[i])
                    sw_buffer_print(&lines, ", default %s %s", i ? "humidity" : "stability", words[i]);
        }
        sw_buffer_print(&lines, "\n");
    }
    return sw_buffer_finish(&lines, arena);
}

void sw_setup_describe(sw_setup *setup, const double *heights, size_t height_count, sw_arena *arena,
                       sw_log *log) {
    sw_description *description = &setup->description;
    *description = (sw_description){.shape = shape_of(setup, height_count, log),
                                    .heights = heights,
                                    .classify_by = setup->job->classify_by,
                                    .classes = setup->job->classes,
                                    .calendar = setup->sources[0].calendar};
    describe_recipes(setup, description, arena);
    describe_sources(setup, description, arena);
    if (description->shape.is_grid)
        describe_grid(&setup->sources[0], description);
    else
        describe_sites(setup, description, arena);
    description->method = describe_method(setup, description, arena);
    sw_description_set_periods(description);
    setup->layout = sw_layout_of(&description->shape);
}
