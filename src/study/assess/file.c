#include "study/assess/file.h"

#include "result/study_file.h"
#include "study/assess/yield.h"

#include <stdlib.h>

enum { CHUNK_VALUES = 1 << 16, CHUNK_SITES = 256 };

int sw_define_hubs(sw_nc *nc, const sw_assessment *assessment) {
    return sw_study_heights(nc, "height", "hub height", assessment->heights, assessment->height_count);
}

int sw_define_sites(sw_nc *nc, const sw_assessment *assessment, sw_arena *arena) {
    static const sw_study_variable places[] = {{"latitude", "latitude", "degrees_north", NC_DOUBLE},
                                               {"longitude", "longitude", "degrees_east", NC_DOUBLE}};
    const size_t count = assessment->site_count;
    const sw_study_shape shape = {1, {sw_nc_dimension(nc, "site", count)}, NULL};
    const char **names = SW_NEW(arena, const char *, count);
    double *values = SW_NEW(arena, double, count);
    for (size_t site = 0; site < count; site++)
        names[site] = assessment->sites[site].name;
    sw_nc_labels(nc, "site_name", shape.dimensions[0], names, "site");
    for (size_t i = 0; i < SW_LENGTH(places); i++) {
        for (size_t site = 0; site < count; site++)
            values[site] = i ? assessment->sites[site].longitude : assessment->sites[site].latitude;
        sw_study_put(nc, &places[i], &shape, values, count);
        int id = -1;
        sw_nc_keep(nc, nc_inq_varid(nc->id, places[i].name, &id));
        sw_nc_text(nc, id, "standard_name", places[i].name);
    }
    return shape.dimensions[0];
}

static const char *const seasons[SW_SEASONS] = {"Dec-Feb", "Mar-May", "Jun-Aug", "Sep-Nov"};
static const char *const parts[SW_UNCERTAINTY_PARTS] = {"measurement", "vertical_extrapolation",
                                                        "long_term_correction", "past_variability",
                                                        "future_variability"};

typedef struct {
    const char *name, *long_name, *units; /* without units, it has labels or is a bare index */
    double first, step;
    const char *const *labels;
} axis_facts;

static const axis_facts axes[SW_ASSESSMENT_AXES] = {
    [SW_ON_SECTOR] = {"sector", "centre of the sector that the wind comes from", "degree", 0, NAN, NULL},
    [SW_ON_MONTH] = {"month", "month of the year", "1", 1, 1, NULL},
    [SW_ON_HOUR] = {"hour", "hour of the day, UTC", "1", 0, 1, NULL},
    [SW_ON_SEASON] = {"season", "season", NULL, 0, 0, seasons},
    [SW_ON_YEAR] = {"year", "year", "1", NAN, 1, NULL},
    [SW_ON_SPEED_BIN] = {"speed_bin", "wind speed", "m s-1", 0.5 / SW_HISTOGRAM_BINS_PER_SPEED,
                         1.0 / SW_HISTOGRAM_BINS_PER_SPEED, NULL},
    [SW_ON_SPEED] = {"speed", "wind speed, at the centre of a bin of 1 m/s", "m s-1", 0, 1, NULL},
    [SW_ON_SENSOR] = {"sensor", NULL, NULL, 0, 0, NULL},
    [SW_ON_INTERVAL] = {"interval", NULL, NULL, 0, 0, NULL},
    [SW_ON_LEVEL] = {"level", NULL, NULL, 0, 0, NULL},
    [SW_ON_SHAPE] = {"shape", "shape of the wind profile", NULL, 0, 0, NULL},
    [SW_ON_SHEAR_WEIGHT] = {"shear_weight", "how far a shape is bent towards the measured shear", "1", 0, 0,
                            NULL},
    [SW_ON_LAG] = {"lag", "hours added to the reference's own times", "1", -SW_LONGEST_LAG, 1, NULL},
    [SW_ON_METHOD] = {"method", "method of long-term correction", NULL, 0, 0, sw_correction_names},
    [SW_ON_SAMPLE] = {"sample", NULL, NULL, 0, 0, NULL},
    [SW_ON_PART] = {"part", "part of the uncertainty", NULL, 0, 0, parts}};

static void define_bounds(sw_nc *nc, int dimension, int centres) {
    double bounds[SW_HISTOGRAM_BINS][2];
    for (size_t bin = 0; bin < SW_HISTOGRAM_BINS; bin++)
        for (size_t end = 0; end < 2; end++)
            bounds[bin][end] = (double)(bin + end) / SW_HISTOGRAM_BINS_PER_SPEED;
    const int dimensions[] = {dimension, sw_nc_dimension(nc, "bound", 2)};
    sw_nc_text(nc, centres, "bounds", "speed_bin_bounds");
    sw_nc_put(nc, sw_nc_variable(nc, "speed_bin_bounds", NC_DOUBLE, 2, dimensions, NULL, NULL), bounds);
}

static void define_sensors(sw_nc *nc, const sw_assessment *assessment, const int dimensions[2],
                           size_t sensors, sw_arena *arena) {
    const char **labels = SW_NEW(arena, const char *, sensors * assessment->site_count);
    for (size_t i = 0; i < sensors * assessment->site_count; i++) {
        const size_t sensor = i / assessment->site_count;
        const sw_bound_source *bound = assessment->sites[i % assessment->site_count].bound;
        const sw_channel *channel =
            sensor < bound->channel_count ? &bound->source->channels[bound->channels[sensor]] : NULL;
        labels[i] =
            !channel ? ""
            : channel->height > 0
                ? sw_arena_format(arena, "%s %g m", sw_quantities[channel->quantity].name, channel->height)
                : sw_quantities[channel->quantity].name;
    }
    sw_nc_put(nc,
              sw_nc_variable(nc, "sensor_label", NC_STRING, 2, dimensions,
                             "quantity and height of the sensor", NULL),
              labels);
}

static int define_axis(sw_nc *nc, const sw_assessment *assessment, sw_assessment_axis axis, size_t length,
                       sw_arena *arena) {
    axis_facts facts = axes[axis];
    const int dimension = sw_nc_dimension(nc, facts.name, length);
    const char *shapes[SW_MAX_SHAPES];
    for (size_t i = 0; axis == SW_ON_SHAPE && i < length; i++)
        shapes[i] = assessment->sources->shapes[i].name;
    if (facts.labels || axis == SW_ON_SHAPE)
        sw_nc_labels(nc, sw_arena_format(arena, "%s_name", facts.name), dimension,
                     facts.labels ? facts.labels : shapes, facts.long_name);
    if (!facts.units)
        return dimension;
    facts.first = axis == SW_ON_YEAR ? (double)assessment->first_year : facts.first;
    facts.step = axis == SW_ON_SECTOR ? 360 / (double)length : facts.step;
    double *values = SW_NEW(arena, double, length);
    for (size_t i = 0; i < length; i++)
        values[i] = axis == SW_ON_SHEAR_WEIGHT ? sw_shear_weights[i] : facts.first + facts.step * (double)i;
    const int id = sw_nc_variable(nc, facts.name, facts.step == 1 ? NC_INT : NC_DOUBLE, 1, &dimension,
                                  facts.long_name, facts.units);
    if (nc->status == NC_NOERR)
        nc->status = nc_put_var_double(nc->id, id, values);
    if (axis == SW_ON_SPEED_BIN)
        define_bounds(nc, dimension, id);
    return dimension;
}

/* Fills the lengths of the dimensions before the site's, and returns how many there are. */
static int leading_lengths(const sw_value_layout *layout, const sw_assessment_variable *facts,
                           size_t lengths[3]) {
    int rank = 0;
    if (facts->traits & SW_PER_HEIGHT)
        lengths[rank++] = layout->heights;
    for (size_t i = 0; i < 2 && facts->axes[i] != SW_ON_NOTHING; i++)
        lengths[rank++] = layout->lengths[facts->axes[i]];
    return rank;
}

typedef struct {
    const sw_assessment *assessment;
    sw_arena *arena;
    int height, site, axes[SW_ASSESSMENT_AXES];
    bool defined[SW_ASSESSMENT_AXES];
} definitions;

static int define_variable(sw_assessment_file *file, definitions *known, const sw_placed_variable *variable) {
    const sw_assessment_variable *facts = &variable->facts;
    sw_nc *nc = &file->nc;
    int dimensions[4] = {known->height}, rank = facts->traits & SW_PER_HEIGHT ? 1 : 0;
    const char *coordinates = "site_name latitude longitude";
    for (size_t i = 0; i < 2 && facts->axes[i] != SW_ON_NOTHING; i++) {
        const sw_assessment_axis axis = facts->axes[i];
        if (!known->defined[axis])
            known->axes[axis] =
                define_axis(nc, known->assessment, axis, file->layout->lengths[axis], known->arena);
        known->defined[axis] = true;
        dimensions[rank++] = known->axes[axis];
        if (axes[axis].labels || axis == SW_ON_SHAPE)
            coordinates = sw_arena_format(known->arena, "%s %s_name", coordinates, axes[axis].name);
    }
    dimensions[rank] = known->site;
    const bool instant = facts->traits & SW_IS_INSTANT;
    const int id =
        sw_nc_variable(nc, facts->name,
                       instant                           ? NC_DOUBLE
                       : facts->traits & SW_WHOLE_NUMBER ? NC_INT
                                                         : NC_FLOAT,
                       rank + 1, dimensions, facts->long_name, instant ? SW_INSTANT_UNITS : facts->units);
    sw_nc_fill(nc, id);
    sw_nc_text(nc, id, "coordinates", coordinates);
    sw_nc_text(nc, id, "calendar",
               instant ? sw_calendar_name(known->assessment->sources->times.calendar) : NULL);
    size_t chunk[4];
    leading_lengths(file->layout, facts, chunk);
    chunk[rank] = SW_MIN(SW_MIN(known->assessment->site_count, CHUNK_SITES),
                         CHUNK_VALUES / (variable->items * file->layout->heights) + 1);
    sw_nc_keep(nc, nc_def_var_chunking(nc->id, id, NC_CHUNKED, chunk));
    sw_nc_keep(nc, nc_def_var_fletcher32(nc->id, id, NC_FLETCHER32));
    return id;
}

static void put_setting(sw_nc *nc, const char *name, double value) {
    if (!isnan(value))
        sw_nc_number(nc, NC_GLOBAL, name, value);
}

static void put_period(sw_nc *nc, const sw_assessment *assessment) {
    int64_t first = INT64_MAX, last = INT64_MIN;
    for (size_t s = 0; s < assessment->source_count; s++) {
        const sw_record_times *times = &assessment->sources[s].times;
        first = times->count ? SW_MIN(first, times->at[0]) : first;
        last = times->count ? SW_MAX(last, times->at[times->count - 1]) : last;
    }
    const sw_calendar calendar = assessment->sources->times.calendar;
    char text[SW_INSTANT_TEXT];
    sw_nc_text(nc, NC_GLOBAL, "time_coverage_start", sw_instant_text(calendar, first, text));
    sw_nc_text(nc, NC_GLOBAL, "time_coverage_end", sw_instant_text(calendar, last, text));
    sw_nc_text(nc, NC_GLOBAL, "calendar", sw_calendar_name(calendar));
}

static void put_attributes(sw_nc *nc, const sw_assessment *assessment) {
    const sw_job *job = assessment->job;
    const sw_assessment_settings *settings = &job->assessment;
    sw_buffer text = {0}, inputs = {0};
    sw_job_describe(job, &text);
    for (size_t s = 0; s < job->source_count; s++)
        for (size_t i = 0; i < job->sources[s].file_count; i++)
            sw_buffer_print(&inputs, "%s\n", job->sources[s].files[i]);
    sw_nc_text(nc, NC_GLOBAL, "job", sw_buffer_text(&text));
    sw_nc_text(nc, NC_GLOBAL, "inputs", sw_buffer_text(&inputs));
    sw_buffer_free(&text);
    sw_buffer_free(&inputs);
    sw_nc_integer(nc, NC_GLOBAL, "synthetic", assessment->synthetic);
    sw_nc_integer(nc, NC_GLOBAL, "weight_months", job->weight_months);
    sw_nc_text(nc, NC_GLOBAL, "instruction_set", sw_kernel_for(assessment->isa)->name);
    put_period(nc, assessment);
    sw_nc_text(nc, NC_GLOBAL, "long_term_reference", settings->long_term.reference);
    sw_nc_text(nc, NC_GLOBAL, "long_term_method",
               assessment->reference ? sw_correction_names[settings->long_term.method] : NULL);
    put_setting(nc, "long_term_lag", assessment->reference ? settings->long_term.lag : NAN);
    put_setting(nc, "rotor_diameter", settings->rotor_diameter);
    put_setting(nc, "losses", settings->losses);
    put_setting(nc, "measurement_uncertainty", settings->measurement_uncertainty);
    put_setting(nc, "lifetime", isnan(settings->lifetime) ? SW_USUAL_LIFETIME : settings->lifetime);
    put_setting(nc, "rated_power", job->power_curve.rated > 0 ? job->power_curve.rated : NAN);
    put_setting(nc, "return_period", assessment->has_extremes ? job->extremes.return_period : NAN);
}

sw_assessment_file sw_assessment_file_create(const sw_assessment *assessment, const sw_value_layout *layout,
                                             const sw_replacement *output, const char *command_line,
                                             sw_arena *arena) {
    sw_assessment_file file = {sw_nc_create(output, "assessment",
                                            assessment->synthetic
                                                ? "Wind resource assessment of synthetic data"
                                                : "Wind resource assessment",
                                            command_line),
                               layout, SW_NEW(arena, int, layout->variable_count)};
    put_attributes(&file.nc, assessment);
    definitions known = {.assessment = assessment, .arena = arena};
    known.height = sw_define_hubs(&file.nc, assessment);
    known.site = sw_define_sites(&file.nc, assessment, arena);
    for (size_t v = 0; v < layout->variable_count; v++)
        if (layout->variables[v].kept)
            file.ids[v] = define_variable(&file, &known, &layout->variables[v]);
    define_sensors(&file.nc, assessment, (int[]){known.axes[SW_ON_SENSOR], known.site},
                   layout->lengths[SW_ON_SENSOR], arena);
    return file;
}

void sw_assessment_file_put(sw_assessment_file *file, size_t first_site, size_t sites, const double *values) {
    const sw_value_layout *layout = file->layout;
    for (size_t v = 0; v < layout->variable_count && file->nc.status == NC_NOERR; v++) {
        const sw_placed_variable *variable = &layout->variables[v];
        if (!variable->kept)
            continue;
        size_t start[4] = {0}, count[4];
        const int rank = leading_lengths(layout, &variable->facts, count);
        start[rank] = first_site;
        count[rank] = sites;
        const size_t items = variable->items * (variable->facts.traits & SW_PER_HEIGHT ? layout->heights : 1);
        const double missing = variable->facts.traits & SW_WHOLE_NUMBER ? NC_FILL_INT : NC_FILL_DOUBLE;
        double *turned = sw_allocate(items * sites, sizeof *turned);
        for (size_t site = 0; site < sites; site++) {
            for (size_t item = 0; item < items; item++) {
                const double value = values[site * layout->value_count + variable->offset + item];
                turned[item * sites + site] = fabs(value) < NC_FILL_DOUBLE ? value : missing;
            }
        }
        file->nc.status = nc_put_vara_double(file->nc.id, file->ids[v], start, count, turned);
        free(turned);
    }
}
