/* Writes a synthetic grid in either layout that the Climate Data Store has delivered ERA5 in. */
#include "base/calendar.h"
#include "base/memory.h"
#include "result/netcdf_writer.h"
#include "synth/grid_model.h"

#include <math.h>
#include <stdlib.h>

enum { BOX_VALUES = 1 << 23, PACKED_FILL = -32767, AXIS_SLAB = 4096 };

static const char title[] = "A synthetic grid in the shape of ERA5";

static const struct {
    const char *name, *long_name, *units;
} field_facts[SW_FIELD_COUNT] = {
    {"u10", "10 metre U wind component", "m s**-1"},
    {"v10", "10 metre V wind component", "m s**-1"},
    {"u100", "100 metre U wind component", "m s**-1"},
    {"v100", "100 metre V wind component", "m s**-1"},
    {"t2m", "2 metre temperature", "K"},
    {"d2m", "2 metre dewpoint temperature", "K"},
    {"sst", "Sea surface temperature", "K"},
    {"sp", "Surface pressure", "Pa"},
};

typedef struct {
    const sw_synth *synth;
    sw_nc nc;
    size_t shape[3], chunks[3], box[3];
    int axes[3], variables[SW_FIELD_COUNT];
    float *fields[SW_FIELD_COUNT];
    float low[SW_FIELD_COUNT], high[SW_FIELD_COUNT];
    short *packed;
} grid_file;

/* The store leaves chunking to netCDF-C, which shrinks all axes alike to 16 MiB and then evens them out. */
static void choose_chunks(grid_file *file) {
    const size_t *shape = file->shape;
    const double scale = cbrt(0x1p22 / ((double)shape[0] * (double)shape[1] * (double)shape[2]));
    for (int axis = 0; axis < 3; axis++) {
        const double length = (double)shape[axis];
        const double pieces = ceil(length / fmax(1, fmin(length, floor(scale * length - 0.5))));
        const size_t asked = file->synth->chunks[axis];
        file->chunks[axis] = asked ? SW_MIN(asked, shape[axis]) : (size_t)ceil(length / pieces);
    }
    while (file->chunks[0] * file->chunks[1] * file->chunks[2] > SW_SYNTH_MAX_CHUNK) {
        const int longest = file->chunks[1] > file->chunks[2] ? 1 : 2;
        file->chunks[file->chunks[0] > file->chunks[longest] ? 0 : longest] /= 2;
    }
}

/* A box is whole chunks, so that none is deflated twice; and long in time, over which the cells' set-up is
 * shared. */
static void choose_box(grid_file *file) {
    const size_t rows[3] = {1, 1, file->shape[2]};
    for (int axis = 0; axis < 3; axis++)
        file->box[axis] = file->synth->old_layout ? rows[axis] : file->chunks[axis];
    for (int axis = 0; axis < 3; axis++) {
        const size_t room = BOX_VALUES / (file->box[0] * file->box[1] * file->box[2]);
        file->box[axis] = SW_MIN(file->shape[axis], file->box[axis] * SW_MAX(1, room));
    }
}

static bool has_field(const sw_synth *synth, unsigned field) {
    return synth->upper_wind || (field != SW_U100 && field != SW_V100);
}

static void each_box(grid_file *file, void (*visit)(grid_file *, const sw_grid_box *, sw_synth_field)) {
    for (size_t time = 0; time < file->shape[0]; time += file->box[0]) {
        for (size_t row = 0; row < file->shape[1]; row += file->box[1]) {
            for (size_t column = 0; column < file->shape[2]; column += file->box[2]) {
                if (file->nc.status != NC_NOERR)
                    return;
                sw_grid_box box = {.start = {time, row, column}};
                for (int axis = 0; axis < 3; axis++)
                    box.count[axis] = SW_MIN(file->box[axis], file->shape[axis] - box.start[axis]);
                sw_grid_fill(file->synth, &box, file->fields);
                for (unsigned field = 0; field < SW_FIELD_COUNT; field++)
                    if (has_field(file->synth, field))
                        visit(file, &box, (sw_synth_field)field);
            }
        }
    }
}

static size_t volume(const sw_grid_box *box) {
    return box->count[0] * box->count[1] * box->count[2];
}

static void widen_range(grid_file *file, const sw_grid_box *box, sw_synth_field field) {
    float low = file->low[field], high = file->high[field];
    for (size_t i = 0; i < volume(box); i++) {
        const float value = file->fields[field][i];
        low = value < low ? value : low;
        high = value > high ? value : high;
    }
    file->low[field] = low;
    file->high[field] = high;
}

/* Each file is packed to its own range, as the store did. */
static double pack_scale(const grid_file *file, sw_synth_field field) {
    return file->high[field] > file->low[field] ? (file->high[field] - file->low[field]) / 65530.0 : 1;
}

static double pack_offset(const grid_file *file, sw_synth_field field) {
    return file->high[field] >= file->low[field] ? (file->high[field] + file->low[field]) / 2.0 : 0;
}

static void write_field(grid_file *file, const sw_grid_box *box, sw_synth_field field) {
    const float *values = file->fields[field];
    if (file->packed) {
        const double per_unit = 1 / pack_scale(file, field), offset = pack_offset(file, field);
        for (size_t i = 0; i < volume(box); i++)
            file->packed[i] =
                (short)(isnan(values[i]) ? PACKED_FILL : lrint((values[i] - offset) * per_unit));
    }
    sw_nc_put_part(&file->nc, file->variables[field], box->start, box->count,
                   file->packed ? (const void *)file->packed : values);
}

static void define_field(grid_file *file, sw_synth_field field, const int dimensions[3]) {
    sw_nc *nc = &file->nc;
    const int variable = sw_nc_variable(nc, field_facts[field].name, file->packed ? NC_SHORT : NC_FLOAT, 3,
                                        dimensions, field_facts[field].long_name, field_facts[field].units);
    file->variables[field] = variable;
    if (nc->status != NC_NOERR)
        return;
    if (file->packed) {
        sw_nc_number(nc, variable, "scale_factor", pack_scale(file, field));
        sw_nc_number(nc, variable, "add_offset", pack_offset(file, field));
        sw_nc_fill(nc, variable);
        sw_nc_keep(nc,
                   nc_put_att_short(nc->id, variable, "missing_value", NC_SHORT, 1, &(short){PACKED_FILL}));
    } else {
        sw_nc_keep(nc, nc_def_var_fill(nc->id, variable, NC_FILL, &(float){NAN}));
        sw_nc_keep(nc, nc_def_var_chunking(nc->id, variable, NC_CHUNKED, file->chunks));
        sw_nc_keep(nc, nc_def_var_deflate(nc->id, variable, 1, 1, 1));
        sw_nc_keep(nc, nc_set_var_chunk_cache(nc->id, variable, 1, 1, 1));
    }
}

static void define(grid_file *file) {
    sw_nc *nc = &file->nc;
    const bool old = file->synth->old_layout;
    const char *names[] = {old ? "time" : "valid_time", "latitude", "longitude"};
    const char *units[] = {old ? "hours since 1900-01-01 00:00:00.0" : "seconds since 1970-01-01",
                           "degrees_north", "degrees_east"};
    /* The classic format holds a variable of over 4 GiB only as records. */
    const bool records = old && file->shape[0] * file->shape[1] * file->shape[2] > 2000000000;
    const bool whole_hours = file->synth->step % 3600 == 0;
    const nc_type time_type = old && whole_hours ? NC_INT : NC_DOUBLE; /* the store's int64 is not CF-1.8 */
    int dimensions[3];
    sw_nc_integer(nc, NC_GLOBAL, "synthetic", 1);
    sw_nc_text(nc, NC_GLOBAL, "source", "generated from a seed; nothing here comes from ERA5");
    for (int axis = 0; axis < 3; axis++) {
        const char *meaning = axis ? names[axis] : "time";
        const nc_type type = !axis ? time_type : old ? NC_FLOAT : NC_DOUBLE;
        dimensions[axis] =
            sw_nc_dimension(nc, names[axis], records && !axis ? NC_UNLIMITED : file->shape[axis]);
        file->axes[axis] = sw_nc_variable(nc, names[axis], type, 1, &dimensions[axis], meaning, units[axis]);
        sw_nc_text(nc, file->axes[axis], "standard_name", meaning);
    }
    sw_nc_text(nc, file->axes[0], "calendar", old ? "gregorian" : "proleptic_gregorian");
    for (unsigned field = 0; field < SW_FIELD_COUNT; field++)
        if (has_field(file->synth, field))
            define_field(file, (sw_synth_field)field, dimensions);
    if (old && nc->status == NC_NOERR)
        sw_nc_keep(nc, nc_enddef(nc->id));
}

static double coordinate(const sw_synth *synth, int axis, size_t index) {
    if (axis)
        return axis == 1 ? sw_grid_latitude(synth, index) : sw_grid_longitude(synth, index);
    const int64_t instant = synth->start + (int64_t)index * synth->step;
    const int64_t epoch = sw_instant_of(SW_GREGORIAN, (sw_date){.year = 1900, .month = 1, .day = 1});
    return synth->old_layout ? (double)(instant - epoch) / 3600 : (double)instant;
}

static void write_axes(grid_file *file) {
    double values[AXIS_SLAB];
    for (int axis = 0; axis < 3; axis++) {
        for (size_t first = 0; first < file->shape[axis] && file->nc.status == NC_NOERR; first += AXIS_SLAB) {
            const size_t count = SW_MIN(AXIS_SLAB, file->shape[axis] - first);
            for (size_t i = 0; i < count; i++)
                values[i] = coordinate(file->synth, axis, first + i);
            sw_nc_keep(&file->nc, nc_put_vara_double(file->nc.id, file->axes[axis], &first, &count, values));
        }
    }
}

static sw_nc create_classic(const sw_synth *synth, const sw_replacement *output) {
    sw_nc nc = {.name = output->target};
    nc.status = nc_create(output->temporary, NC_64BIT_OFFSET | NC_CLOBBER, &nc.id);
    nc.file = nc.status == NC_NOERR ? nc.id : -1;
    if (nc.status == NC_NOERR)
        sw_nc_keep(&nc, nc_set_fill(nc.id, NC_NOFILL, &(int){0}));
    sw_nc_text(&nc, NC_GLOBAL, "Conventions", "CF-1.6");
    sw_nc_text(&nc, NC_GLOBAL, "title", title);
    sw_nc_text(&nc, NC_GLOBAL, "history", synth->command_line);
    sw_nc_text(&nc, NC_GLOBAL, "shearwater_kind", "synthetic");
    return nc;
}

sw_status sw_synth_era5(const sw_synth *synth, const sw_replacement *output, sw_error *error) {
    grid_file file = {.synth = synth, .shape = {synth->time_count, synth->rows, synth->columns}};
    choose_chunks(&file);
    choose_box(&file);
    sw_arena arena = {0};
    const size_t values = file.box[0] * file.box[1] * file.box[2];
    for (unsigned field = 0; field < SW_FIELD_COUNT; field++) {
        file.fields[field] = SW_NEW(&arena, float, values);
        file.low[field] = INFINITY;
        file.high[field] = -INFINITY;
    }
    if (synth->old_layout) {
        file.packed = SW_NEW(&arena, short, values);
        file.nc = create_classic(synth, output);
        each_box(&file, widen_range);
    } else {
        file.nc = sw_nc_create(output, "synthetic", title, synth->command_line);
    }
    define(&file);
    write_axes(&file);
    each_box(&file, write_field);
    sw_arena_free(&arena);
    return sw_nc_close(&file.nc, error);
}
