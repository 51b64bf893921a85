#include "output/result_writer.h"

#include "base/clock.h"
#include "output/coordinates.h"

#include <math.h>
#include <omp.h>
#include <string.h>

enum { SLAB_BYTES = 16 << 20, MOST_DIMENSIONS = 6 };

typedef struct {
    sw_climatology_space space;
    sw_sums sums;
    sw_buffer scratch;
} thread_space;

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
    size_t slab_places, bytes_written, source, source_end;
    int threads;
    thread_space *spaces;
    sw_place_facts *facts;         /* for each place of a slab */
    sw_buffer *packed;             /* likewise */
    sw_value *values, *transposed; /* [place][value], and one variable as [value][place] */
    uint64_t used, rejected[SW_REASON_COUNT];
} writer;

/* Lists the dimensions before the places', with their lengths and their label variables. */
static int leading_dimensions(const writer *out, const sw_result_variable *variable, int *ids,
                              size_t *lengths, sw_buffer *labels) {
    const sw_metric *metric = variable->metric;
    const int item_ids[] = {[SW_ITEM_CLASS] = out->bins.group[SW_BY_CLASS],
                            [SW_ITEM_SECTOR] = out->bins.group[SW_BY_SECTOR],
                            [SW_ITEM_SPEED_BIN] = out->bins.speed_bin,
                            [SW_ITEM_REASON] = out->bins.reason,
                            [SW_ITEM_AXIS] = out->bins.axis};
    static const char *const item_labels[] = {
        [SW_ITEM_CLASS] = " class_name", [SW_ITEM_REASON] = " reason_name", [SW_ITEM_AXIS] = " axis_name"};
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
        {!first && metric->item != SW_ITEM_NONE, item_ids[metric->item], variable->items,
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
    const sw_slab slab = sw_slab_at(out->description, 0, out->slab_places);
    if (slab.count == out->description->rows * out->description->columns || out->nc.status != NC_NOERR)
        return;
    size_t values = slab.count;
    for (int i = rank; i-- > 0;) {
        lengths[i] = values * lengths[i] <= SLAB_BYTES / 64 ? lengths[i] : 1;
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

static void prepare(writer *out) {
    const sw_description *description = out->description;
    const char **axis_names = NULL;
    out->layout = sw_layout_of(&description->shape);
    out->climatology = sw_climatology_of(
        &out->layout, sw_description_sweep(description, &out->arena, &axis_names), &out->arena);
    const size_t values = out->climatology.value_count, memory = out->order->memory;
    const size_t place_bytes = values * sizeof(sw_value) + out->layout.bytes / 2;
    out->slab_places = SW_MAX(SW_MIN(memory / 8, 4 * SLAB_BYTES) / place_bytes, 1);
    out->slab_places = sw_slab_at(description, 0, out->slab_places).count;
    const size_t affordable = SW_MAX(memory / 2 / (2 * out->layout.bytes), 1);
    out->threads = (int)SW_MIN(SW_MIN(affordable, out->slab_places), (size_t)out->order->threads);
    out->spaces = SW_NEW(&out->arena, thread_space, (size_t)out->threads);
    for (int i = 0; i < out->threads; i++)
        out->spaces[i] =
            (thread_space){sw_climatology_space_new(&out->layout, &out->arena),
                           sw_sums_in(&out->layout, sw_arena_allocate(&out->arena, 1, out->layout.bytes), 0),
                           {0}};
    out->facts = SW_NEW(&out->arena, sw_place_facts, out->slab_places);
    out->packed = SW_NEW(&out->arena, sw_buffer, out->slab_places);
    out->values = SW_NEW(&out->arena, sw_value, out->slab_places * values);
    out->source_end = description->sources[0].places;

    sw_nc_keep(&out->nc, nc_set_fill(out->nc.id, NC_NOFILL, NULL));
    out->common = sw_define_common(&out->nc, description, out->order->provenance, &out->arena);
    out->bins = sw_define_bins(&out->nc, description, &out->climatology, axis_names, &out->arena);
    out->ids = SW_NEW(&out->arena, int, out->climatology.variable_count);
    size_t longest = 0;
    for (size_t i = 0; i < out->climatology.variable_count; i++) {
        out->ids[i] = define_variable(out, &out->climatology.variables[i]);
        longest = SW_MAX(longest, sw_variable_length(&out->climatology.variables[i]));
    }
    out->transposed = SW_NEW(&out->arena, sw_value, out->slab_places * longest);
    if (out->order->keep_sums)
        define_sums(out);
}

static bool compute_slab(writer *out, const sw_slab *slab) {
    for (size_t i = 0; i < slab->count; i++) {
        while (slab->first + i >= out->source_end)
            out->source_end += out->description->sources[++out->source].places;
        out->facts[i] = sw_description_facts(out->description, &out->description->sources[out->source]);
    }
    bool supplied = true;
#pragma omp parallel for schedule(dynamic) num_threads(out->threads) reduction(&& : supplied)
    for (size_t i = 0; i < slab->count; i++) {
        thread_space *own = &out->spaces[omp_get_thread_num()];
        sw_sums_clear(&out->layout, own->sums);
        supplied = out->order->supply.add(out->order->supply.context, slab->first + i, &out->layout,
                                          own->sums, &own->scratch) &&
                   supplied;
        sw_climatology_compute(&out->climatology, own->sums, &out->facts[i], &own->space,
                               out->values + i * out->climatology.value_count);
        if (out->order->keep_sums) {
            out->packed[i].length = 0;
            if (!own->scratch.length)
                sw_sums_pack(&out->layout, own->sums, &own->scratch);
            sw_buffer_append(&out->packed[i], own->scratch.data, own->scratch.length);
        }
    }
    return supplied;
}

static void write_variable(writer *out, size_t index, const sw_slab *slab) {
    enum { STRIP = 16 }; /* a cache line of one place's values */
    const sw_result_variable *variable = &out->climatology.variables[index];
    const size_t length = sw_variable_length(variable), stride = out->climatology.value_count,
                 places = slab->count;
    const bool real = !(variable->metric->flags & SW_METRIC_COUNT);
#pragma omp parallel for num_threads(out->threads) if (length * places > 16384)
    for (size_t strip = 0; strip < length; strip += STRIP) {
        for (size_t place = 0; place < places; place++) {
            const sw_value *values = out->values + place * stride + variable->offset;
            for (size_t i = strip; i < SW_MIN(strip + STRIP, length); i++)
                out->transposed[i * places + place] =
                    real && !isfinite(values[i].real) ? (sw_value){.real = NC_FILL_FLOAT} : values[i];
        }
    }
    int ids[MOST_DIMENSIONS];
    size_t start[MOST_DIMENSIONS] = {0}, count[MOST_DIMENSIONS];
    const int rank = leading_dimensions(out, variable, ids, count, NULL);
    memcpy(start + rank, slab->start, (size_t)out->common.place_rank * sizeof *start);
    memcpy(count + rank, slab->extent, (size_t)out->common.place_rank * sizeof *count);
    sw_nc_put_part(&out->nc, out->ids[index], start, count, out->transposed);
}

/* Joined a mebibyte at a time, which stays in cache on its way to the file. */
static void write_sums(writer *out, const sw_slab *slab) {
    sw_buffer *joined = &out->spaces[0].scratch;
    sw_arena arena = {0};
    uint64_t *lengths = SW_NEW(&arena, uint64_t, slab->count);
    out->nc.id = out->sums_group;
    joined->length = 0;
    for (size_t i = 0; i < slab->count; i++) {
        lengths[i] = out->packed[i].length;
        sw_buffer_append(joined, out->packed[i].data, out->packed[i].length);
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
static void tally_records(writer *out, const sw_slab *slab) {
    const size_t recipes = out->layout.shape.recipes;
    for (size_t i = 0; i < slab->count; i++) {
        const sw_value *used = out->values + i * out->climatology.value_count,
                       *rejected = used + out->climatology.variables[1].offset;
        uint64_t here = 0;
        for (size_t recipe = 0; recipe < recipes; recipe++)
            here += (uint64_t)used[recipe].count;
        for (size_t reason = 0; reason < SW_REASON_COUNT; reason++)
            out->rejected[reason] += (uint64_t)rejected[reason * recipes].count;
        out->used += here;
        if (!here && out->description->site_names && out->description->columns > 1 &&
            !out->order->provenance->shard)
            sw_warn(out->order->log, "site '%s' has no usable record; rejected_count says why",
                    out->description->site_names[slab->first + i]);
    }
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
                  .nc = sw_nc_create(replacement, "result", title, order->provenance->command)};
    prepare(&out);
    bool supplied = true;
    for (size_t first = 0;
         first < description->rows * description->columns && supplied && out.nc.status == NC_NOERR;) {
        const sw_slab slab = sw_slab_at(description, first, out.slab_places);
        supplied = compute_slab(&out, &slab);
        tally_records(&out, &slab);
        for (size_t i = 0; i < out.climatology.variable_count; i++)
            write_variable(&out, i, &slab);
        sw_replace_hasten(replacement);
        if (order->keep_sums)
            write_sums(&out, &slab);
        first += slab.count;
    }
    sw_nc_text(&out.nc, NC_GLOBAL, "timing",
               sw_arena_format(&out.arena, "%swrite %.3f\n",
                               order->provenance->timing ? order->provenance->timing : "",
                               sw_seconds() - started));
    sw_status status = sw_nc_close(&out.nc, error);
    if (status == SW_OK && !supplied)
        status = SW_FAIL(error, SW_FAILED,
                         "the sums kept beside %s could not be read back. Check the disk, and run again.",
                         replacement->target);
    if (status == SW_OK && !out.used && !order->provenance->shard)
        status = refuse_empty(&out, error);
    for (int i = 0; i < out.threads; i++)
        sw_buffer_free(&out.spaces[i].scratch);
    for (size_t i = 0; i < out.slab_places; i++)
        sw_buffer_free(&out.packed[i]);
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
