#include "result/coordinates.h"

#include "base/words.h"
#include "physics/recipe.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

sw_place_range sw_slab_at(const sw_description *description, size_t first, size_t most) {
    const size_t columns = description->columns, row = first / columns, column = first % columns;
    const size_t rows = most >= columns ? SW_MIN(most / columns, description->rows - row) : 1;
    const size_t width = SW_MIN(most, columns - column);
    if (!description->shape.is_grid)
        return (sw_place_range){first, width, {column}, {width}};
    return (sw_place_range){first, rows * width, {row, column}, {rows, width}};
}

/* A setting is stored as numbers where its default is one, unless some recipe gives it a word. */
static bool is_numeric(size_t row, const char *const *values, size_t count) {
    const sw_recipe usual = sw_recipe_default();
    char text[SW_SETTING_TEXT];
    double number = 0;
    bool numeric = row < sw_setting_count && sw_settings[row].kind == SW_SETTING_NUMBER &&
                   sw_parse_number(sw_recipe_get(&usual, row, text), &number);
    for (size_t i = 0; numeric && i < count; i++)
        numeric = sw_parse_number(values[i], &number);
    return numeric;
}

static void define_setting(sw_nc *nc, const sw_description *description, size_t setting, int dimension,
                           sw_arena *arena) {
    const size_t recipes = description->shape.recipes,
                 row = sw_setting_named(description->setting_names[setting]);
    const char *const *values = description->settings + setting * recipes;
    const char *name = sw_arena_format(arena, "recipe_%s", description->setting_names[setting]);
    const sw_setting *facts = row < sw_setting_count ? &sw_settings[row] : NULL;
    if (!facts || !is_numeric(row, values, recipes)) {
        sw_nc_labels(nc, name, dimension, values, facts ? facts->help : description->setting_names[setting]);
        return;
    }
    double *numbers = SW_NEW(arena, double, recipes);
    for (size_t r = 0; r < recipes; r++)
        sw_parse_number(values[r], &numbers[r]);
    sw_nc_doubles(nc, name, dimension, numbers, facts->help,
                  facts->units && *facts->units ? facts->units : "1");
}

static int define_recipes(sw_nc *nc, const sw_description *description, sw_arena *arena) {
    const int dimension = sw_nc_dimension(nc, "recipe", description->shape.recipes);
    sw_nc_labels(nc, "recipe_name", dimension, description->recipe_names, "recipe");
    for (size_t setting = 0; setting < description->setting_count; setting++)
        define_setting(nc, description, setting, dimension, arena);
    const int upper = sw_nc_variable(nc, "recipe_uses_upper_wind", NC_BYTE, 1, &dimension,
                                     "1 where the recipe consumes a measured upper wind", "1");
    sw_nc_put(nc, upper, description->uses_upper_wind);
    return dimension;
}

/* A value for each place, with fill for NaN. */
static int define_place_values(sw_nc *nc, const sw_common_dimensions *dimensions, const char *name,
                               const char *long_name, const char *units, const double *values, size_t count) {
    const int variable =
        sw_nc_variable(nc, name, NC_DOUBLE, dimensions->place_rank, dimensions->place, long_name, units);
    double *filled = sw_allocate(count, sizeof *filled);
    bool gaps = false;
    for (size_t i = 0; i < count; i++) {
        gaps |= isnan(values[i]);
        filled[i] = isnan(values[i]) ? NC_FILL_DOUBLE : values[i];
    }
    if (gaps)
        sw_nc_fill(nc, variable);
    sw_nc_put(nc, variable, filled);
    free(filled);
    return variable;
}

static bool is_named(const char *name, const char *expected) {
    return name && strcmp(name, expected) == 0;
}

/* True if the two axes are latitude and longitude themselves. */
static bool define_grid_axes(sw_nc *nc, const sw_description *description, sw_common_dimensions *dimensions) {
    int geographic = 0;
    for (size_t i = 0; i < 2; i++) {
        const sw_described_axis *axis = &description->axes[i];
        dimensions->place[i] = sw_nc_dimension(nc, axis->name, i ? description->columns : description->rows);
        if (!axis->values)
            continue;
        const bool north = is_named(axis->standard_name, "latitude") ||
                           is_named(axis->units, "degrees_north") || is_named(axis->name, "latitude");
        const bool east = is_named(axis->standard_name, "longitude") ||
                          is_named(axis->units, "degrees_east") || is_named(axis->name, "longitude");
        const char *standard_name = north ? "latitude" : east ? "longitude" : axis->standard_name;
        const int variable = sw_nc_doubles(nc, axis->name, dimensions->place[i], axis->values,
                                           standard_name ? standard_name : axis->name,
                                           north  ? "degrees_north"
                                           : east ? "degrees_east"
                                                  : axis->units);
        sw_nc_text(nc, variable, "standard_name", standard_name);
        sw_nc_text(nc, variable, "axis", north ? "Y" : east ? "X" : NULL);
        geographic += north || east;
    }
    return geographic == 2;
}

/* A grid's cells share the period of the global attributes. */
static void define_periods(sw_nc *nc, const sw_description *description,
                           const sw_common_dimensions *dimensions, sw_arena *arena) {
    static const char *const names[][3] = {
        {"period_start", "first instant", "seconds since 1970-01-01 00:00:00"},
        {"period_end", "last instant", "seconds since 1970-01-01 00:00:00"},
        {"time_step", "usual interval between records", "s"},
        {"other_station_count", "instants counted as missing_wind that belong to other stations", "1"}};
    if (description->shape.is_grid) {
        sw_nc_number(nc, NC_GLOBAL, "time_step", (double)sw_instants_step(description->sources->kept));
        return;
    }
    const size_t sites = description->columns;
    double *values = SW_NEW(arena, double, SW_LENGTH(names) * sites), *next = values;
    bool has_stations = false;
    for (size_t s = 0; s < description->source_count; s++) {
        const sw_described_source *source = &description->sources[s];
        has_stations |= source->stations != NULL;
        for (size_t place = 0; place < source->places; place++, next++) {
            const sw_record_span span = sw_place_span(source, place);
            next[0] = span.count ? (double)span.first : NAN;
            next[sites] = span.count ? (double)span.last : NAN;
            next[2 * sites] = span.count ? (double)span.step : NAN;
            next[3 * sites] = (double)sw_foreign_instants(source, place);
        }
    }
    for (size_t i = 0; i < SW_LENGTH(names) - !has_stations; i++) {
        const int variable = define_place_values(nc, dimensions, names[i][0], names[i][1], names[i][2],
                                                 values + i * sites, sites);
        sw_nc_text(nc, variable, "calendar", i < 2 ? sw_calendar_name(description->calendar) : NULL);
    }
}

static void define_rays(sw_nc *nc, const sw_description *description, int site, sw_arena *arena) {
    const sw_described_coast *coast = &description->coast;
    const sw_common_dimensions by_bearing = {.place = {site, sw_nc_dimension(nc, "bearing", coast->bearings)},
                                             .place_rank = 2};
    double *bearings = SW_NEW(arena, double, coast->bearings);
    for (size_t i = 0; i < coast->bearings; i++)
        bearings[i] = 360 * (double)i / (double)coast->bearings;
    sw_nc_doubles(nc, "bearing", by_bearing.place[1], bearings,
                  "direction from the site, clockwise from north", "degree");
    define_place_values(nc, &by_bearing, "upwind_distance", "open water along the bearing, up to 500 km", "m",
                        coast->rays, description->columns * coast->bearings);
}

static void define_coast(sw_nc *nc, const sw_description *description, const sw_common_dimensions *dimensions,
                         sw_arena *arena) {
    const sw_described_coast *coast = &description->coast;
    const size_t places = description->rows * description->columns;
    const char *coordinates = *dimensions->place_coordinates ? dimensions->place_coordinates + 1 : NULL;
    const int distance = define_place_values(nc, dimensions, "coast_distance",
                                             "distance to the nearest shore", "m", coast->distance, places);
    sw_nc_text(nc, distance, "source", coast->shoreline);
    sw_nc_text(nc, distance, "coordinates", coordinates);
    if (coast->partly_land)
        sw_nc_text(nc,
                   define_place_values(nc, dimensions, "partly_land",
                                       "1 where the grid's wind is partly land's", "1", coast->partly_land,
                                       places),
                   "coordinates", coordinates);
    if (coast->bearings)
        define_rays(nc, description, dimensions->place[0], arena);
}

static void define_places(sw_nc *nc, const sw_description *description, sw_common_dimensions *dimensions,
                          sw_arena *arena) {
    const size_t places = description->rows * description->columns;
    const bool grid = description->shape.is_grid;
    dimensions->place_rank = grid ? 2 : 1;
    dimensions->place_coordinates = "";
    if (!grid) {
        dimensions->place[0] = sw_nc_dimension(nc, "site", places);
        sw_nc_labels(nc, "site_name", dimensions->place[0], description->site_names, "site");
    }
    if (!grid || !define_grid_axes(nc, description, dimensions)) {
        sw_nc_text(nc,
                   define_place_values(nc, dimensions, "latitude", "latitude", "degrees_north",
                                       description->latitude, places),
                   "standard_name", "latitude");
        sw_nc_text(nc,
                   define_place_values(nc, dimensions, "longitude", "longitude", "degrees_east",
                                       description->longitude, places),
                   "standard_name", "longitude");
        dimensions->place_coordinates = grid ? " latitude longitude" : " site_name latitude longitude";
    }
    if (description->site_distances)
        define_place_values(nc, dimensions, "site_distance", "distance from the point to its grid cell", "m",
                            description->site_distances, places);
    if (description->coast.shoreline)
        define_coast(nc, description, dimensions, arena);
    double *references = SW_NEW(arena, double, places), *next = references;
    for (size_t s = 0; s < description->source_count; s++)
        for (size_t i = 0; i < description->sources[s].places; i++)
            *next++ = description->sources[s].reference_height;
    const int reference =
        define_place_values(nc, dimensions, "reference_height", "height that the wind is extrapolated from",
                            "m", references, places);
    sw_nc_text(nc, reference, "coordinates",
               *dimensions->place_coordinates ? dimensions->place_coordinates + 1 : NULL);
}

static void define_attributes(sw_nc *nc, const sw_description *description, const sw_provenance *provenance) {
    const char *const texts[][2] = {
        {"job", provenance->job},
        {"inputs", provenance->inputs},
        {"notes", provenance->notes},
        {"skipped_files", provenance->skipped_files},
        {"instruction_set", provenance->instruction_set},
        {"shard", provenance->shard},
        {"shard_set", provenance->shard_set},
        {"calendar", sw_calendar_name(description->calendar)},
        {"classify_by", description->recipe_names[description->classify_by]},
        {"class_scheme", description->classes.name ? description->classes.name : "custom"}};
    for (size_t i = 0; i < SW_LENGTH(texts); i++)
        sw_nc_text(nc, NC_GLOBAL, texts[i][0], texts[i][1] && *texts[i][1] ? texts[i][1] : NULL);
    int64_t first, last;
    char text[SW_INSTANT_TEXT];
    if (sw_description_coverage(description, &first, &last)) {
        sw_nc_text(nc, NC_GLOBAL, "time_coverage_start", sw_instant_text(description->calendar, first, text));
        sw_nc_text(nc, NC_GLOBAL, "time_coverage_end", sw_instant_text(description->calendar, last, text));
    }
    sw_nc_integer(nc, NC_GLOBAL, "weight_months", description->shape.weight_months);
    sw_nc_integer(nc, NC_GLOBAL, "synthetic", description->synthetic);
    sw_nc_integer(nc, NC_GLOBAL, "ranks", provenance->ranks);
    sw_nc_integer(nc, NC_GLOBAL, "threads", provenance->threads);
}

sw_common_dimensions sw_define_common(sw_nc *nc, const sw_description *description,
                                      const sw_provenance *provenance, sw_arena *arena) {
    define_attributes(nc, description, provenance);
    sw_common_dimensions dimensions = {.recipe = define_recipes(nc, description, arena)};
    dimensions.height = sw_nc_dimension(nc, "height", description->shape.heights);
    const int height =
        sw_nc_doubles(nc, "height", dimensions.height, description->heights, "height above the surface", "m");
    sw_nc_text(nc, height, "standard_name", "height");
    sw_nc_text(nc, height, "positive", "up");
    sw_nc_text(nc, height, "axis", "Z");
    sw_arena by_place = {0};
    define_places(nc, description, &dimensions, &by_place);
    define_periods(nc, description, &dimensions, &by_place);
    sw_arena_free(&by_place);
    return dimensions;
}

static int define_labelled(sw_nc *nc, const char *name, const char *long_name, const char *const *labels,
                           size_t count, sw_arena *arena) {
    const int dimension = sw_nc_dimension(nc, name, count);
    sw_nc_labels(nc, sw_arena_format(arena, "%s_name", name), dimension, labels, long_name);
    return dimension;
}

static int define_classes(sw_nc *nc, const sw_classes *classes, sw_arena *arena) {
    const char *labels[SW_MAX_CLASSES];
    for (size_t i = 0; i < classes->count; i++)
        labels[i] = sw_class_label(classes, i, arena);
    sw_nc_doubles(nc, "class_edges", sw_nc_dimension(nc, "class_edge", classes->count - 1), classes->edges,
                  "10/L between the stability classes", "1");
    return define_labelled(nc, "class", sw_groups[SW_BY_CLASS].long_name, labels, classes->count, arena);
}

static int define_steps(sw_nc *nc, const sw_group_facts *facts, size_t count, double first, double step,
                        sw_arena *arena) {
    const int dimension = sw_nc_dimension(nc, facts->name, count);
    double *values = SW_NEW(arena, double, count);
    for (size_t i = 0; i < count; i++)
        values[i] = first + step * (double)i;
    const int variable = sw_nc_variable(nc, facts->name, step == 1 ? NC_INT : NC_DOUBLE, 1, &dimension,
                                        facts->long_name, facts->units);
    if (nc->status == NC_NOERR)
        sw_nc_keep(nc, nc_put_var_double(nc->id, variable, values));
    return dimension;
}

static int define_binned(sw_nc *nc, const sw_group_facts *facts, sw_arena *arena) {
    int dimensions[] = {sw_nc_dimension(nc, facts->name, facts->bins), -1};
    if (nc_inq_dimid(nc->id, "bound", &dimensions[1]) != NC_NOERR)
        dimensions[1] = sw_nc_dimension(nc, "bound", 2);
    double *centres = SW_NEW(arena, double, facts->bins), *bounds = SW_NEW(arena, double, 2 * facts->bins);
    for (size_t i = 0; i < facts->bins; i++) {
        bounds[2 * i] = facts->edges[i];
        bounds[2 * i + 1] = facts->edges[i + 1];
        centres[i] = 0.5 * (facts->edges[i] + facts->edges[i + 1]);
    }
    const char *bounds_name = sw_arena_format(arena, "%s_bounds", facts->name);
    const int variable =
        sw_nc_doubles(nc, facts->name, dimensions[0], centres, facts->long_name, facts->units);
    sw_nc_text(nc, variable, "bounds", bounds_name);
    sw_nc_text(nc, variable, "comment", "The outer bins also hold all that lies beyond them.");
    sw_nc_put(nc, sw_nc_variable(nc, bounds_name, NC_DOUBLE, 2, dimensions, NULL, NULL), bounds);
    return dimensions[0];
}

static int define_group(sw_nc *nc, const sw_description *description, sw_group group, sw_arena *arena) {
    const sw_group_facts *facts = &sw_groups[group];
    const sw_shape *shape = &description->shape;
    switch (group) {
    case SW_BY_CLASS: return define_classes(nc, &description->classes, arena);
    case SW_BY_SECTOR:
        return define_steps(nc, facts, shape->sectors, 0, 360.0 / (double)shape->sectors, arena);
    case SW_BY_MONTH: return define_steps(nc, facts, facts->bins, 1, 1, arena);
    case SW_BY_HOUR: return define_steps(nc, facts, facts->bins, 0, 1, arena);
    case SW_BY_YEAR: return define_steps(nc, facts, shape->years, (double)shape->first_year, 1, arena);
    case SW_BY_DAY_NIGHT:
        return define_labelled(nc, facts->name, facts->long_name, (const char *const[]){"day", "night"}, 2,
                               arena);
    default: return define_binned(nc, facts, arena);
    }
}

static void describe_extremes(sw_nc *nc, const sw_description *description) {
    const sw_extremes_settings *extremes = &description->shape.extremes;
    int64_t step = 0;
    for (size_t s = 0; s < description->source_count; s++)
        for (size_t i = 0; i < (description->sources[s].stations ? description->sources[s].places : 1); i++)
            step = SW_MAX(step, sw_place_span(&description->sources[s], i).step);
    sw_nc_number(nc, NC_GLOBAL, "return_period", extremes->return_period);
    sw_nc_integer(nc, NC_GLOBAL, "first_month", (int)extremes->first_month);
    sw_nc_number(nc, NC_GLOBAL, "least_annual_coverage", extremes->coverage);
    sw_nc_number(nc, NC_GLOBAL, "longest_time_step", (double)step);
}

sw_bin_dimensions sw_define_bins(sw_nc *nc, const sw_description *description,
                                 const sw_climatology *climatology, const char *const *axis_names,
                                 sw_arena *arena) {
    sw_bin_dimensions dimensions = {.reason = define_labelled(nc, "reason", "why records were not used",
                                                              sw_reason_names,
                                                              sw_reason_count(&description->shape), arena)};
    for (sw_group group = 0; group < SW_GROUP_COUNT; group++)
        if (sw_has_group(climatology->layout->kept, group) ||
            (group == SW_BY_YEAR && description->shape.has_extremes))
            dimensions.group[group] = define_group(nc, description, group, arena);
    if (description->shape.levels)
        dimensions.level = sw_nc_dimension(nc, "level", description->shape.levels);
    if (description->shape.has_extremes)
        describe_extremes(nc, description);
    if (climatology->sweep.count)
        dimensions.axis = define_labelled(nc, "axis", "setting that the job crosses in full", axis_names,
                                          climatology->sweep.count, arena);
    if (description->shape.histogram) {
        double edges[SW_HISTOGRAM_BINS + 1];
        for (size_t i = 0; i < SW_LENGTH(edges); i++)
            edges[i] = (double)i / SW_HISTOGRAM_BINS_PER_SPEED;
        dimensions.speed_bin = define_binned(
            nc, &(sw_group_facts){"speed_bin", "predicted wind speed", "m s-1", edges, SW_HISTOGRAM_BINS},
            arena);
    }
    return dimensions;
}
