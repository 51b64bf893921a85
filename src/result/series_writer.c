#include "result/series_writer.h"

#include "base/machine.h"
#include "physics/kernel.h"
#include "result/coordinates.h"

#include <errno.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { SLAB_BYTES = 16 << 20, SLAB_PLACES = 1024, TIMES_AT_ONCE = 1 << 15 };

typedef struct {
    const sw_description *description;
    const sw_series_record *record;
    sw_arena arena;
    sw_nc nc;
    sw_common_dimensions common;
    sw_instants times; /* of all sources */
    int scratch, ids[SW_SERIES_FIELD_COUNT];
    size_t slab_places, slab_times;
    float *records; /* one place's, as in the scratch file */
    float *planes;  /* [field][time][place] */
    signed char *flags;
} writer;

/* Lays out one entry for each of a field's dimensions, and returns how many there are. */
static int arrange(const writer *out, size_t field, const size_t leading[3], const size_t *place,
                   size_t *entries) {
    int rank = 0;
    for (size_t i = 0; i < 3; i++)
        if (i != 1 || sw_series_fields[field].by_height)
            entries[rank++] = leading[i];
    entries[rank++] = place[0];
    if (out->common.place_rank == 2)
        entries[rank++] = place[1];
    return rank;
}

static int define_time(writer *out) {
    const int dimension = sw_nc_dimension(&out->nc, "time", out->times.count);
    const int variable = sw_nc_variable(&out->nc, "time", NC_DOUBLE, 1, &dimension, "time",
                                        "seconds since 1970-01-01 00:00:00");
    double *seconds = SW_NEW(&out->arena, double, TIMES_AT_ONCE);
    for (size_t first = 0; first < out->times.count; first += TIMES_AT_ONCE) {
        const size_t count = SW_MIN(out->times.count - first, TIMES_AT_ONCE);
        for (size_t i = 0; i < count; i++)
            seconds[i] = (double)out->times.at[first + i];
        sw_nc_put_part(&out->nc, variable, &first, &count, seconds);
    }
    sw_nc_text(&out->nc, variable, "standard_name", "time");
    sw_nc_text(&out->nc, variable, "calendar", sw_calendar_name(out->description->calendar));
    sw_nc_text(&out->nc, variable, "axis", "T");
    return dimension;
}

static void define_fields(writer *out) {
    const size_t leading[] = {(size_t)out->common.recipe, (size_t)out->common.height,
                              (size_t)define_time(out)};
    const size_t place[] = {(size_t)out->common.place[0], (size_t)out->common.place[1]};
    const sw_place_range slab = sw_slab_at(out->description, 0, out->slab_places);
    sw_nc *nc = &out->nc;
    for (size_t field = 0; field < out->record->fields; field++) {
        const sw_series_field_facts *facts = &sw_series_fields[field];
        size_t entries[5];
        int dimensions[5];
        const int rank = arrange(out, field, leading, place, entries);
        for (int i = 0; i < rank; i++)
            dimensions[i] = (int)entries[i];
        const int id = sw_nc_variable(nc, facts->name, field == SW_SERIES_FLAG ? NC_BYTE : NC_FLOAT, rank,
                                      dimensions, facts->long_name, facts->units);
        sw_nc_fill(nc, id);
        sw_nc_text(nc, id, "standard_name", facts->standard_name);
        sw_nc_text(nc, id, "coordinates",
                   sw_arena_format(&out->arena, "recipe_name%s", out->common.place_coordinates));
        arrange(out, field, (const size_t[]){1, 1, out->slab_times}, slab.extent, entries);
        sw_nc_keep(nc, nc_def_var_chunking(nc->id, id, NC_CHUNKED, entries));
        sw_nc_keep(nc, nc_set_var_chunk_cache(nc->id, id, 1, 1, 1.0f));
        out->ids[field] = id;
    }
    const signed char masks[] = {1, 2, SW_FLAG_UNCALIBRATED, SW_FLAG_ICE};
    sw_nc_keep(nc, nc_put_att_schar(nc->id, out->ids[SW_SERIES_FLAG], "flag_masks", NC_BYTE, SW_LENGTH(masks),
                                    masks));
    sw_nc_text(nc, out->ids[SW_SERIES_FLAG], "flag_meanings", "calm limited uncalibrated ice");
}

/* Spreads one place's records over the slab's column `column`. `offset` is that of the place's first record.
 */
static bool gather_place(writer *out, sw_instants kept, size_t offset, sw_instants times, size_t column,
                         size_t places) {
    const size_t first = sw_count_before(kept.at, kept.count, times.at[0]),
                 count = sw_count_before(kept.at, kept.count, times.at[times.count - 1] + 1) - first;
    const size_t bytes = out->record->floats * sizeof(float);
    if (!sw_read_at(out->scratch, out->records, count * bytes, offset + first * bytes))
        return false;
    for (size_t t = 0, i = 0; t < times.count; t++) {
        const float *record =
            i < count && kept.at[first + i] == times.at[t] ? out->records + out->record->floats * i++ : NULL;
        const bool used = record && record[SW_SERIES_FLAG] > 0;
        for (size_t field = 0; field < out->record->floats; field++)
            out->planes[(field * times.count + t) * places + column] =
                used && isfinite(record[field]) ? record[field] : NC_FILL_FLOAT;
        out->flags[t * places + column] =
            (signed char)(used ? (int)record[SW_SERIES_FLAG] - 1 : NC_FILL_BYTE);
    }
    return true;
}

static bool write_piece(writer *out, size_t recipe, const sw_place_range *slab, size_t time) {
    const sw_description *description = out->description;
    const sw_instants times = {out->times.at + time, SW_MIN(out->slab_times, out->times.count - time)};
    const sw_described_source *source = description->sources;
    for (size_t i = 0, first_place = 0, offset = 0; i < slab->count; i++) {
        for (; slab->first + i >= first_place + source->places; source++) {
            first_place += source->places;
            offset += sw_scratch_bytes(description, source, out->record);
        }
        const size_t row = recipe * source->places + slab->first + i - first_place;
        if (!gather_place(out, source->kept,
                          offset + row * source->kept.count * out->record->floats * sizeof(float), times, i,
                          slab->count))
            return false;
    }
    for (size_t field = 0; field < out->record->fields; field++) {
        for (size_t h = 0; h < (sw_series_fields[field].by_height ? description->shape.heights : 1); h++) {
            size_t start[5], count[5];
            arrange(out, field, (const size_t[]){recipe, h, time}, slab->start, start);
            arrange(out, field, (const size_t[]){1, 1, times.count}, slab->extent, count);
            const float *plane = out->planes + (out->record->at[field] + h) * times.count * slab->count;
            sw_nc_put_part(&out->nc, out->ids[field], start, count,
                           field == SW_SERIES_FLAG ? (const void *)out->flags : plane);
        }
    }
    return true;
}

sw_status sw_series_unreadable(const sw_replacement *replacement, sw_error *error) {
    return SW_FAIL(error, SW_FAILED, "cannot read the scratch file of %s: %s", replacement->target,
                   strerror(errno));
}

static sw_status write_records(writer *out, const sw_series_order *order, const sw_replacement *replacement,
                               sw_error *error) {
    const sw_description *description = out->description;
    for (size_t recipe = 0; recipe < description->shape.recipes; recipe++) {
        for (size_t first = 0; first < description->rows * description->columns;) {
            const sw_place_range slab = sw_slab_at(description, first, out->slab_places);
            for (size_t time = 0; time < out->times.count && out->nc.status == NC_NOERR;
                 time += out->slab_times) {
                if (order->must_stop(order->context))
                    return SW_STOPPED;
                if (!write_piece(out, recipe, &slab, time))
                    return sw_series_unreadable(replacement, error);
            }
            first += slab.count;
        }
    }
    return SW_OK;
}

sw_status sw_series_write(const sw_series_order *order, const sw_replacement *replacement, sw_error *error) {
    const sw_description *description = order->description;
    const size_t floats = order->record->floats;
    const char *title =
        description->synthetic ? "Extrapolated wind series from synthetic data" : "Extrapolated wind series";
    writer out = {.description = description,
                  .scratch = order->scratch,
                  .record = order->record,
                  .nc = sw_nc_create(replacement, "series", title, order->provenance->command),
                  .slab_places = sw_slab_at(description, 0, SLAB_PLACES).count};
    sw_instants joined = {0}; /* a lone source's may be too many to copy */
    for (size_t s = 0; s < description->source_count && description->source_count > 1; s++)
        sw_instants_add(&joined, description->sources[s].kept);
    out.times = description->source_count > 1 ? joined : description->sources->kept;
    const size_t slab_bytes = SW_MAX(SW_MIN(order->memory / 4, SLAB_BYTES), SW_MEBIBYTE),
                 pieces = out.times.count * out.slab_places * floats * sizeof(float) / slab_bytes + 1;
    out.slab_times = SW_MAX((out.times.count + pieces - 1) / pieces, 1);
    out.records = SW_NEW(&out.arena, float, out.slab_times *floats);
    out.planes = SW_NEW(&out.arena, float, out.slab_times *floats *out.slab_places);
    out.flags = SW_NEW(&out.arena, signed char, out.slab_times *out.slab_places);
    out.common = sw_define_common(&out.nc, description, order->provenance, &out.arena);
    define_fields(&out);
    const sw_status status = write_records(&out, order, replacement, error);
    free((void *)joined.at);
    sw_arena_free(&out.arena);
    SW_TRY(sw_nc_close(&out.nc, error));
    return status;
}
