#include "input/read/layer.h"

#include <stdlib.h>

enum { SHORTEST_DIRECT_RUN = 8 };

typedef struct {
    const sw_source *source;
    const sw_window *window;
    const sw_series *series;
    sw_layer_kind kind;
    bool returns;
    sw_layer_plan *plan;
    sw_buffer slabs;
    const sw_slab
        *previous; /* a copy of the last slab with a field, whose decoder and footprint may serve again */
    sw_slab previous_copy;
} planner;

size_t sw_turning_partner(const sw_source *source, size_t channel) {
    const sw_catalogue *catalogue = &source->files->catalogue;
    const sw_channel *own = &source->channels[channel];
    if (!catalogue->series[channel].grid_relative || !source->files->cosine)
        return source->channel_count;
    return sw_catalogue_find(
        catalogue, own->quantity == SW_EASTWARD_WIND ? SW_NORTHWARD_WIND : SW_EASTWARD_WIND, own->height);
}

size_t sw_layers_of(const sw_source *source, size_t channel, size_t layers[2 * SW_LAYER_KINDS]) {
    const size_t channels[] = {channel, sw_turning_partner(source, channel)};
    size_t count = 0;
    for (size_t i = 0; i < 2 && channels[i] < source->channel_count; i++) {
        const sw_series *series = &source->files->catalogue.series[channels[i]];
        layers[count++] = channels[i] * SW_LAYER_KINDS + SW_LAYER_VALUES;
        if (series->has_versions)
            layers[count++] = channels[i] * SW_LAYER_KINDS + SW_LAYER_STAND_INS;
        if (series->has_flags)
            layers[count++] = channels[i] * SW_LAYER_KINDS + SW_LAYER_FLAGS;
    }
    return count;
}

/* What one step along a dimension adds to a piece's number. */
static size_t piece_stride(const sw_array *array, size_t position) {
    size_t stride = position < SW_MAX_RANK;
    for (size_t i = position + 1; i < array->rank; i++)
        stride *= (array->shape[i] + array->chunk[i] - 1) / array->chunk[i];
    return stride;
}

/* Adds the effect of an index along one dimension to a piece's number and to the offset within it. */
static void locate(const sw_array *array, size_t position, size_t index, size_t *piece, size_t *offset) {
    *piece += index / array->chunk[position] * piece_stride(array, position);
    *offset += index % array->chunk[position] * array->stride[position];
}

typedef struct {
    size_t piece;
    sw_place_run run;
} placed_run;

static int by_piece(const void *first, const void *second) {
    const placed_run *a = first, *b = second;
    if (a->piece != b->piece)
        return a->piece < b->piece ? -1 : 1;
    return (a->run.place > b->run.place) - (a->run.place < b->run.place);
}

/* Each run's `part` is its position in the list, for now. */
static size_t list_runs(const planner *plan, const sw_field *field, const sw_array *array, placed_run *runs) {
    const uint32_t *cells = sw_field_cells(plan->source->files, field);
    const size_t columns = field->variable->array.shape[field->variable->array.column];
    const size_t width = array->chunk[array->column];
    size_t count = 0, piece = 0, offset = 0, next_cell = 0;
    size_t following = 0; /* cells left in the piece's row */
    for (size_t place = 0; place < plan->plan->places; place++) {
        const uint32_t cell = cells[sw_window_place(plan->source, plan->window, place)];
        if (cell == SW_NO_CELL)
            continue;
        if (following && cell == next_cell) { /* the usual case, which needs no division */
            offset += array->stride[array->column];
            following--;
        } else {
            piece = offset = 0;
            locate(array, array->row, cell / columns, &piece, &offset);
            locate(array, array->column, cell % columns, &piece, &offset);
            following = SW_MIN(width - cell % columns % width, columns - cell % columns) - 1;
        }
        next_cell = (size_t)cell + 1;
        sw_place_run *last = count ? &runs[count - 1].run : NULL;
        if (last && runs[count - 1].piece == piece && last->place + last->count == place &&
            last->offset + last->count * array->size == offset) {
            last->count++;
        } else {
            runs[count] = (placed_run){piece, {(uint32_t)place, 1, (uint32_t)count, (uint32_t)offset}};
            count++;
        }
    }
    return count;
}

static const sw_footprint *make_footprint(const planner *plan, const sw_field *field, const sw_array *array) {
    sw_arena *arena = &plan->plan->arena;
    placed_run *runs = sw_reallocate(NULL, plan->plan->places, sizeof *runs);
    sw_footprint *footprint = SW_NEW(arena, sw_footprint, 1);
    footprint->run_count = list_runs(plan, field, array, runs);
    footprint->runs = SW_NEW(arena, sw_place_run, footprint->run_count);
    qsort(runs, footprint->run_count, sizeof *runs, by_piece);
    sw_member *members = SW_NEW(arena, sw_member, plan->plan->places);
    size_t member_count = 0;
    for (size_t i = 0; i < footprint->run_count; i++) {
        if (i == 0 || runs[i].piece != runs[i - 1].piece) {
            footprint->parts = sw_arena_grow(arena, footprint->parts, footprint->part_count, sizeof(sw_part));
            footprint->parts[footprint->part_count++] = (sw_part){runs[i].piece, members + member_count, 0};
        }
        const sw_place_run run = runs[i].run;
        footprint->runs[run.part] =
            (sw_place_run){run.place, run.count, (uint32_t)footprint->part_count - 1, run.offset};
        footprint->parts[footprint->part_count - 1].member_count += run.count;
        for (uint32_t k = 0; k < run.count; k++)
            members[member_count++] = (sw_member){run.place + k, run.offset + k * (uint32_t)array->size};
    }
    footprint->complete = member_count == plan->plan->places;
    free(runs);
    return footprint;
}

static bool lies_alike(const sw_array *a, size_t in_a, const sw_array *b, size_t in_b) {
    return a->chunk[in_a] == b->chunk[in_b] && a->stride[in_a] == b->stride[in_b] &&
           piece_stride(a, in_a) == piece_stride(b, in_b);
}

static bool shares_footprint(const sw_slab *slab, const sw_field *field, const sw_array *array) {
    const sw_array *other = slab->decoder->array;
    return slab->field == field ||
           (sw_field_places(slab->field)->hash == sw_field_places(field)->hash &&
            other->size == array->size && lies_alike(other, other->row, array, array->row) &&
            lies_alike(other, other->column, array, array->column));
}

/* NULL if the field has nothing for this layer. */
static const sw_array *array_of(const planner *plan, const sw_field *field) {
    const sw_variable *variable = field->variable;
    if (plan->kind == SW_LAYER_FLAGS)
        return variable->flags;
    return plan->kind == SW_LAYER_VALUES || variable->array.version < SW_MAX_RANK ? &variable->array : NULL;
}

static sw_slab begin_slab(planner *plan, size_t time, const sw_field *field, size_t index) {
    sw_slab slab = {.time = time, .field = field, .regular = true};
    if (!field)
        return slab;
    const sw_variable *variable = field->variable;
    const sw_array *array = array_of(plan, field);
    const sw_slab *previous = plan->previous;
    slab.footprint = previous && shares_footprint(previous, field, array)
                         ? previous->footprint
                         : make_footprint(plan, field, array);
    if (previous && previous->decoder->array == array) {
        slab.decoder = previous->decoder;
    } else {
        const sw_decoder decoder = sw_decoder_of(
            array, plan->kind == SW_LAYER_FLAGS ? &variable->flag_encoding : &variable->encoding);
        slab.decoder = sw_arena_copy(&plan->plan->arena, &decoder, 1, sizeof decoder);
    }
    slab.piece = index / array->chunk[array->time] * piece_stride(array, array->time);
    locate(array, array->level, field->level->index, &slab.piece, &slab.offset);
    locate(array, array->version, variable->versions[plan->kind == SW_LAYER_STAND_INS], &slab.piece,
           &slab.offset);
    plan->previous_copy = slab;
    plan->previous = &plan->previous_copy;
    return slab;
}

/* A position in a series. */
typedef struct {
    const sw_segment *segment;
    size_t position;
} record;

static int64_t instant_of(record at) {
    return at.segment->first + at.segment->step * (int64_t)at.position;
}

/* The record after this one; its segment is `end` if there is none. */
static record next_record(record at) {
    return at.position + 1 < at.segment->count ? (record){at.segment, at.position + 1}
                                               : (record){at.segment + 1, 0};
}

/* The last record that is not after the instant, or else the first of all. */
static record find_record(const sw_series *series, int64_t instant) {
    size_t low = 0, high = series->segment_count;
    while (high - low > 1) {
        const size_t middle = (low + high) / 2;
        if (series->segments[middle].first <= instant)
            low = middle;
        else
            high = middle;
    }
    const sw_segment *segment = &series->segments[low];
    const int64_t steps =
        segment->step > 0 && instant > segment->first ? (instant - segment->first) / segment->step : 0;
    return (record){segment, (size_t)SW_MIN(steps, (int64_t)segment->count - 1)};
}

/* By default a record serves for half its step each way, and an instant halfway goes to the earlier record.
 * So each serves exactly one step, and none reaches into a gap. */
static bool is_near(const planner *plan, record at, int64_t instant) {
    const int64_t after = instant - instant_of(at);
    const double tolerance = plan->source->spec->time_tolerance;
    if (!isnan(tolerance))
        return (double)llabs(after) <= tolerance;
    const int64_t own = sw_field_step(plan->series, &plan->series->fields[at.segment->field]);
    const int64_t step = own ? own : plan->source->step;
    return after >= 0 ? 2 * after <= step : -2 * after < step;
}

/* Moves the cursor up to the instant, and returns the record that serves it; its segment is NULL if none
 * does. */
static record match(const planner *plan, record *cursor, int64_t instant) {
    const sw_segment *end = plan->series->segments + plan->series->segment_count;
    record next = next_record(*cursor);
    if (next.segment < end && instant_of(next) <= instant)
        *cursor = instant_of(next) == instant ? next : find_record(plan->series, instant);
    if (instant_of(*cursor) == instant)
        return *cursor;
    next = next_record(*cursor);
    const bool later = next.segment < end && instant_of(next) - instant < instant - instant_of(*cursor);
    const record nearest = later ? next : *cursor;
    return is_near(plan, nearest, instant) ? nearest : (record){NULL, 0};
}

/* How many instants from the first on are exactly those of the records from `at` on, up to `most`. */
static size_t count_in_step(record at, const int64_t *times, size_t most) {
    const int64_t first = instant_of(at), step = at.segment->step;
    most = at.segment->backwards ? 0 : SW_MIN(most, at.segment->count - at.position);
    size_t count = 0;
    while (count < most && times[count] == first + step * (int64_t)count)
        count++;
    return count;
}

static void list_slabs(planner *plan) {
    const int64_t *times = plan->source->times + plan->window->time;
    uint32_t *indices = plan->plan->indices;
    record cursor = find_record(plan->series, times[0]);
    sw_slab slab = {0};
    size_t start = 0, length = 0; /* of the slab's pieces, along time */
    for (size_t time = 0; time < plan->window->times;) {
        const record found = match(plan, &cursor, times[time]);
        const sw_field *field = found.segment ? &plan->series->fields[found.segment->field] : NULL;
        const sw_array *array = field ? array_of(plan, field) : NULL;
        const size_t index = array ? sw_segment_index(found.segment, found.position) : 0;
        field = array ? field : NULL;
        if (time == 0 || field != slab.field || index - start >= length) {
            if (time > 0)
                sw_buffer_append(&plan->slabs, &slab, sizeof slab);
            slab = begin_slab(plan, time, field, index);
            start = array ? index - index % array->chunk[array->time] : 0;
            length = array ? SW_MIN(array->chunk[array->time], array->shape[array->time] - start) : 1;
        }
        /* Most often the times simply agree for the rest of the piece. */
        const size_t agreeing =
            array ? count_in_step(found, times + time,
                                  SW_MIN(start + length - index, plan->window->times - time))
                  : 0;
        const size_t count = SW_MAX(agreeing, 1);
        for (size_t i = 0; i < count; i++)
            indices[time + i] = (uint32_t)(index - start + i);
        slab.regular &= slab.count == 0 || indices[time] == indices[time - 1] + 1;
        slab.finishes = index - start + count == length && slab.regular;
        slab.count += count;
        time += count;
        if (agreeing)
            cursor = (record){found.segment, found.position + agreeing - 1};
    }
    sw_buffer_append(&plan->slabs, &slab, sizeof slab);
}

static size_t stored_bytes(const sw_slab *slab) {
    return slab->field ? slab->footprint->part_count * slab->decoder->array->chunk_bytes : 0;
}

/* Whether a later load is likely to want the slab's pieces: for the next times, other places or other levels.
 */
static bool is_wanted_again(const planner *plan, const sw_slab *slab) {
    const sw_array *array = slab->decoder->array;
    const bool more_places = plan->returns && plan->plan->places < plan->source->rows * plan->source->columns;
    const bool is_last = slab->time + slab->count == plan->window->times;
    return (is_last && !slab->finishes) || more_places || array->chunk[array->level] > 1;
}

static void choose_methods(const planner *plan) {
    sw_layer_plan *layer = plan->plan;
    size_t wanted = 0;
    for (sw_slab *slab = layer->slabs; slab < layer->slabs + layer->slab_count; slab++) {
        if (!slab->field)
            continue;
        const sw_footprint *footprint = slab->footprint;
        slab->in_runs = slab->decoder->kind != SW_WORD_NONE && footprint->complete &&
                        layer->places >= SHORTEST_DIRECT_RUN * footprint->run_count;
        const bool suits = slab->regular && slab->in_runs;
        const bool dense = 2 * slab->count * layer->places * sizeof(float) >= stored_bytes(slab);
        slab->direct = suits;
        slab->kept = suits && dense;
        /* What has no chunks to inflate is as quickly read again. */
        wanted += !slab->kept && slab->decoder->array->chunked && is_wanted_again(plan, slab)
                      ? stored_bytes(slab)
                      : 0;
    }
    const size_t allowance = plan->source->chunk_allowance;
    for (sw_slab *slab = layer->slabs; slab < layer->slabs + layer->slab_count; slab++) {
        const bool continues = slab + 1 == layer->slabs + layer->slab_count && !slab->finishes;
        if (slab->field && !slab->kept && slab->decoder->array->chunked && is_wanted_again(plan, slab))
            slab->kept = wanted <= allowance || (continues && stored_bytes(slab) <= allowance);
        slab->direct &= slab->kept;
        slab->row = layer->row_count;
        layer->row_count += slab->direct ? 0 : slab->count;
        layer->part_total += slab->field ? slab->footprint->part_count : 0;
    }
}

void sw_layer_plan_make(const sw_source *source, const sw_window *window, size_t channel, sw_layer_kind kind,
                        bool returns, sw_layer_plan *plan) {
    *plan = (sw_layer_plan){.places = window->rows * window->columns};
    planner making = {.source = source,
                      .window = window,
                      .series = &source->files->catalogue.series[channel],
                      .kind = kind,
                      .returns = returns,
                      .plan = plan};
    if (window->times == 0 || plan->places == 0 || making.series->problem)
        return;
    plan->indices = SW_NEW(&plan->arena, uint32_t, window->times);
    list_slabs(&making);
    plan->slab_count = making.slabs.length / sizeof(sw_slab);
    plan->slabs = sw_arena_copy(&plan->arena, making.slabs.data, plan->slab_count, sizeof(sw_slab));
    sw_buffer_free(&making.slabs);
    choose_methods(&making);
}
