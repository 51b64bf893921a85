#include "result/result_writer.h"

#include "base/clock.h"
#include "result/cautions.h"
#include "result/slab_maker.h"

#include <string.h>

enum { CHUNK_VALUES = 1 << 18, MOST_DIMENSIONS = 6 };

typedef struct {
    const sw_result_order *order;
    const sw_description *description;
    sw_arena arena;
    sw_nc nc;
    sw_layout layout;
    sw_climatology climatology;
    sw_common_dimensions common;
    sw_bin_dimensions bins;
    int *ids; /* of the climatology's variables */
    int sums_group, lengths_id, bytes_id;
    const sw_replacement *replacement;
    const char **axis_names;
    size_t slab_places, bytes_written;
    const sw_made_slab *made; /* the slab to write next; NULL before the first */
    sw_buffer joined;
    bool stopped;
    uint64_t used, rejected[SW_REASON_COUNT];
} writer;

/* Lists the dimensions before the places', with their lengths and their label variables. */
static int leading_dimensions(const writer *out, const sw_result_variable *variable, int *ids,
                              size_t *lengths, sw_buffer *labels) {
    const sw_metric *metric = variable->metric;
    const int item_ids[] = {[SW_EXTRA_CLASS] = out->bins.group[SW_BY_CLASS],
                            [SW_EXTRA_SECTOR] = out->bins.group[SW_BY_SECTOR],
                            [SW_EXTRA_SPEED_BIN] = out->bins.speed_bin,
                            [SW_EXTRA_LEVEL] = out->bins.level,
                            [SW_EXTRA_YEAR] = out->bins.group[SW_BY_YEAR],
                            [SW_EXTRA_REASON] = out->bins.reason,
                            [SW_EXTRA_AXIS] = out->bins.axis};
    static const char *const item_labels[] = {
        [SW_EXTRA_CLASS] = " class_name", [SW_EXTRA_REASON] = " reason_name", [SW_EXTRA_AXIS] = " axis_name"};
    const bool grouped = variable->group != SW_GROUP_COUNT, first = sw_item_comes_first(metric->item);
    const struct {
        bool present;
        int id;
        size_t length;
        const char *label;
    } candidates[] = {
        {first, item_ids[metric->item], variable->items, item_labels[metric->item]},
        {metric->flags & SW_METRIC_RECIPE, out->common.recipe, variable->recipes, " recipe_name"},
        {metric->flags & SW_METRIC_HEIGHT, out->common.height, variable->heights, NULL},
        {!first && metric->item != SW_EXTRA_NONE, item_ids[metric->item], variable->items,
         item_labels[metric->item]},
        {grouped, grouped ? out->bins.group[variable->group] : -1, variable->bins,
         variable->group == SW_BY_CLASS       ? " class_name"
         : variable->group == SW_BY_DAY_NIGHT ? " day_night_name"
                                              : NULL},
    };
    int rank = 0;
    for (size_t i = 0; i < SW_LENGTH(candidates); i++) {
        if (!candidates[i].present)
            continue;
        ids[rank] = candidates[i].id;
        lengths[rank++] = candidates[i].length;
        if (labels && candidates[i].label)
            sw_buffer_print(labels, "%s", candidates[i].label);
    }
    return rank;
}

/* A slab fills whole chunks, which then go straight to the file. */
static void set_chunks(writer *out, int id, size_t *lengths, int rank) {
    const sw_place_range slab = sw_slab_at(out->description, 0, out->slab_places);
    if (slab.count == out->description->rows * out->description->columns || out->nc.status != NC_NOERR)
        return;
    size_t values = slab.count;
    for (int i = rank; i-- > 0;) {
        lengths[i] = values * lengths[i] <= CHUNK_VALUES ? lengths[i] : 1;
        values *= lengths[i];
    }
    memcpy(lengths + rank, slab.extent, (size_t)out->common.place_rank * sizeof *lengths);
    sw_nc_keep(&out->nc, nc_def_var_chunking(out->nc.id, id, NC_CHUNKED, lengths));
    sw_nc_keep(&out->nc, nc_set_var_chunk_cache(out->nc.id, id, 1, 1, 1.0f));
}

static int define_variable(writer *out, const sw_result_variable *variable) {
    const sw_metric *metric = variable->metric;
    const bool grouped = variable->group != SW_GROUP_COUNT, count = metric->flags & SW_METRIC_COUNT;
    int ids[MOST_DIMENSIONS];
    size_t lengths[MOST_DIMENSIONS];
    sw_buffer labels = {0};
    const int rank = leading_dimensions(out, variable, ids, lengths, &labels);
    memcpy(ids + rank, out->common.place, (size_t)out->common.place_rank * sizeof *ids);
    sw_buffer_print(&labels, "%s", out->common.place_coordinates);
    const char *name =
        grouped ? sw_arena_format(&out->arena, "%s_by_%s", metric->name, sw_groups[variable->group].name)
                : metric->name;
    const char *long_name = grouped ? sw_arena_format(&out->arena, "%s, by %s", metric->long_name,
                                                      sw_groups[variable->group].long_name)
                                    : metric->long_name;
    const int id = sw_nc_variable(&out->nc, name, count ? NC_INT : NC_FLOAT, rank + out->common.place_rank,
                                  ids, long_name, metric->units);
    if (!count)
        sw_nc_fill(&out->nc, id);
    sw_nc_text(&out->nc, id, "coordinates", labels.length ? labels.data + 1 : NULL);
    set_chunks(out, id, lengths, rank);
    sw_buffer_free(&labels);
    return id;
}

static void define_sums(writer *out) {
    sw_description description = *out->description;
    const size_t places = description.rows * description.columns;
    sw_buffer coded = {0};
    sw_codec codec = sw_codec_writer(&coded);
    sw_description_code(&codec, &description);
    sw_nc *nc = &out->nc;
    sw_nc_keep(nc, nc_def_grp(nc->file, SW_SUMS_GROUP, &nc->id));
    sw_nc_text(nc, NC_GLOBAL, "comment",
               "What `shearwater merge` reads. The job key `mergeable: false` leaves this group out.");
    const int dimensions[] = {sw_nc_dimension(nc, "description_byte", coded.length),
                              sw_nc_dimension(nc, "place", places),
                              sw_nc_dimension(nc, "packed_byte", NC_UNLIMITED)};
    const int description_id =
        sw_nc_variable(nc, SW_SUMS_DESCRIPTION, NC_UBYTE, 1, &dimensions[0], "what the sums are of", NULL);
    out->lengths_id =
        sw_nc_variable(nc, SW_SUMS_LENGTHS, NC_UINT64, 1, &dimensions[1], "bytes of each place's sums", NULL);
    out->bytes_id =
        sw_nc_variable(nc, SW_SUMS_BYTES, NC_UBYTE, 1, &dimensions[2], "each place's sums in turn", NULL);
    const size_t chunk = SW_MIN(SW_MAX(places * out->layout.bytes / 64, 4096), 1 << 18);
    sw_nc_keep(nc, nc_def_var_chunking(nc->id, out->bytes_id, NC_CHUNKED, &chunk));
    sw_nc_keep(nc, nc_set_var_chunk_cache(nc->id, out->bytes_id, 4 * chunk, 11, 1.0f));
    const int checked[] = {description_id, out->lengths_id,
                           out->bytes_id}; /* a damaged sum would merge without a sign */
    for (size_t i = 0; i < SW_LENGTH(checked); i++)
        sw_nc_keep(nc, nc_def_var_fletcher32(nc->id, checked[i], NC_FLETCHER32));
    sw_nc_put(nc, description_id, coded.data);
    out->sums_group = nc->id;
    nc->id = nc->file;
    sw_buffer_free(&coded);
}

static void define(writer *out) {
    const sw_description *description = out->description;
    sw_nc_keep(&out->nc, nc_set_fill(out->nc.id, NC_NOFILL, NULL));
    out->common = sw_define_common(&out->nc, description, out->order->provenance, &out->arena);
    out->bins = sw_define_bins(&out->nc, description, &out->climatology, out->axis_names, &out->arena);
    out->ids = SW_NEW(&out->arena, int, out->climatology.variable_count);
    for (size_t i = 0; i < out->climatology.variable_count; i++)
        out->ids[i] = define_variable(out, &out->climatology.variables[i]);
    if (out->order->keep_sums)
        define_sums(out);
}

static void write_variable(writer *out, size_t index) {
    const sw_result_variable *variable = &out->climatology.variables[index];
    const sw_place_range *slab = &out->made->slab;
    int ids[MOST_DIMENSIONS];
    size_t start[MOST_DIMENSIONS] = {0}, count[MOST_DIMENSIONS];
    const int rank = leading_dimensions(out, variable, ids, count, NULL);
    memcpy(start + rank, slab->start, (size_t)out->common.place_rank * sizeof *start);
    memcpy(count + rank, slab->extent, (size_t)out->common.place_rank * sizeof *count);
    sw_nc_put_part(&out->nc, out->ids[index], start, count,
                   out->made->values + variable->offset * slab->count);
}

/* Joined a mebibyte at a time, which stays in cache on its way to the file. */
static void write_sums(writer *out) {
    const sw_place_range *slab = &out->made->slab;
    sw_buffer *joined = &out->joined;
    sw_arena arena = {0};
    uint64_t *lengths = SW_NEW(&arena, uint64_t, slab->count);
    out->nc.id = out->sums_group;
    for (size_t i = 0; i < slab->count; i++) {
        lengths[i] = out->made->packed[i].length;
        sw_buffer_append(joined, out->made->packed[i].data, out->made->packed[i].length);
        if (joined->length < 1 << 20 && i + 1 < slab->count)
            continue;
        sw_nc_put_part(&out->nc, out->bytes_id, &out->bytes_written, &joined->length, joined->data);
        out->bytes_written += joined->length;
        joined->length = 0;
    }
    sw_nc_put_part(&out->nc, out->lengths_id, &slab->first, &slab->count, lengths);
    out->nc.id = out->nc.file;
    sw_arena_free(&arena);
}

/* The first two variables are record_count and rejected_count. */
static void tally_records(writer *out) {
    const sw_place_range *slab = &out->made->slab;
    const size_t recipes = out->layout.shape.recipes;
    for (size_t i = 0; i < slab->count; i++) {
        const sw_value *used = out->made->values + i,
                       *rejected = used + out->climatology.variables[1].offset * slab->count;
        uint64_t here = 0;
        for (size_t recipe = 0; recipe < recipes; recipe++)
            here += (uint64_t)used[recipe * slab->count].count;
        for (size_t reason = 0; reason < sw_reason_count(&out->layout.shape); reason++)
            out->rejected[reason] += (uint64_t)rejected[reason * recipes * slab->count].count;
        out->used += here;
        if (!here && out->description->site_names && out->description->columns > 1 &&
            !out->order->provenance->shard)
            sw_warn(out->order->log, "site '%s' has no usable record; rejected_count says why",
                    out->description->site_names[slab->first + i]);
    }
}

/* All that netCDF-C must do, on one thread, while the others make the next slab. */
static void catch_up(void *context) {
    writer *out = context;
    if (!out->made) {
        define(out);
        return;
    }
    tally_records(out);
    for (size_t i = 0; i < out->climatology.variable_count; i++)
        write_variable(out, i);
    if (out->order->keep_sums)
        write_sums(out);
    sw_replace_hasten(out->replacement);
}

/* False if the sums could not be read. */
static bool write_slabs(writer *out) {
    const size_t places = out->description->rows * out->description->columns;
    sw_slab_maker *maker = sw_slab_maker_new(out->order, &out->climatology);
    out->slab_places = sw_slab_maker_places(maker);
    do
        out->made = sw_slab_make(maker, catch_up, out);
    while (out->made && out->made->slab.first + out->made->slab.count < places &&
           out->nc.status == NC_NOERR &&
           !(out->stopped = out->order->must_stop && out->order->must_stop(out->order->context)));
    const bool supplied = out->made;
    if (supplied)
        catch_up(out);
    sw_slab_maker_free(maker);
    return supplied;
}

static sw_status refuse_empty(const writer *out, sw_error *error) {
    sw_buffer reasons = {0};
    for (size_t reason = 0; reason < SW_REASON_COUNT; reason++)
        if (out->rejected[reason])
            sw_buffer_print(&reasons, "%s%llu %s", reasons.length ? ", " : "",
                            (unsigned long long)out->rejected[reason], sw_reason_names[reason]);
    sw_error_set(error, SW_FAILED,
                 "no record could be used. Rejected: %s. Check the job's `select` and recipes against "
                 "`shearwater inspect`.",
                 reasons.length ? reasons.data : "none, as the files hold no records");
    sw_buffer_free(&reasons);
    return SW_FAILED;
}

sw_status sw_result_write(const sw_result_order *order, const sw_replacement *replacement, sw_error *error) {
    const double started = sw_seconds();
    const sw_description *description = order->description;
    const char *title = description->synthetic ? "Wind climatology from synthetic data" : "Wind climatology";
    writer out = {.order = order,
                  .description = description,
                  .replacement = replacement,
                  .layout = sw_layout_of(&description->shape),
                  .nc = sw_nc_create(replacement, "result", title, order->provenance->command)};
    out.climatology = sw_climatology_of(
        &out.layout, sw_description_sweep(description, &out.arena, &out.axis_names), &out.arena);
    const bool supplied = write_slabs(&out);
    if (supplied && !out.stopped)
        sw_cautions_store_result(&out.nc, description, order->log);
    sw_nc_text(&out.nc, NC_GLOBAL, "timing",
               sw_arena_format(&out.arena, "%swrite %.3f\n",
                               order->provenance->timing ? order->provenance->timing : "",
                               sw_seconds() - started));
    sw_status status = sw_nc_close(&out.nc, error);
    if (status == SW_OK && out.stopped)
        status = SW_STOPPED;
    if (status == SW_OK && !supplied)
        status = SW_FAIL(error, SW_FAILED,
                         "the sums kept beside %s could not be read back. Check the disk, and run again.",
                         replacement->target);
    if (status == SW_OK && !out.used && !order->provenance->shard)
        status = refuse_empty(&out, error);
    sw_buffer_free(&out.joined);
    sw_arena_free(&out.arena);
    return status;
}

size_t sw_result_bytes(const sw_description *description) {
    sw_arena arena = {0};
    const char **names = NULL;
    const sw_layout layout = sw_layout_of(&description->shape);
    const size_t values =
        sw_climatology_of(&layout, sw_description_sweep(description, &arena, &names), &arena).value_count;
    sw_arena_free(&arena);
    return values * sizeof(sw_value) * description->rows * description->columns;
}

size_t sw_result_memory(const sw_description *description) {
    const size_t values = sw_result_bytes(description) / (description->rows * description->columns);
    return 2 * values + 2 * sw_layout_of(&description->shape).bytes;
}
