#include "run/position.h"

#include <stdlib.h>
#include <string.h>

sw_position sw_position_start(const sw_tiling *tiling, size_t shard, size_t shards, sw_arena *arena) {
    sw_position position = {*tiling, NULL, ""};
    position.done = SW_NEW(arena, uint8_t, sw_position_bytes(&position));
    for (size_t unit = 0; unit < tiling->unit_count; unit++)
        if (unit % shards != shard)
            sw_position_mark(&position, unit);
    return position;
}

/* Along this side, neighbouring units are `stride` apart among the source's `count`. */
static sw_cuts parting_cuts(const sw_position *position, size_t first, size_t count, sw_cuts cuts,
                            size_t stride, sw_arena *arena) {
    bool *parts = sw_allocate(cuts.count, sizeof *parts);
    parts[0] = parts[cuts.count - 1] = true;
    for (size_t unit = 0; unit < count; unit++) {
        const size_t piece = unit / stride % (cuts.count - 1);
        parts[piece] |= piece > 0 && sw_position_is_done(position, first + unit) !=
                                         sw_position_is_done(position, first + unit - stride);
    }
    size_t *at = SW_NEW(arena, size_t, cuts.count), kept = 0;
    for (size_t i = 0; i < cuts.count; i++)
        if (parts[i])
            at[kept++] = cuts.at[i];
    free(parts);
    return (sw_cuts){at, kept};
}

sw_tiling sw_position_outline(const sw_position *position, sw_arena *arena) {
    const sw_tiling *tiling = &position->tiling;
    sw_source_cuts *outline = SW_NEW(arena, sw_source_cuts, tiling->source_count);
    for (size_t s = 0, first = 0; s < tiling->source_count; s++) {
        const sw_source_cuts *cuts = &tiling->sources[s];
        const size_t spans = cuts->times.count - 1, in_row = spans * (cuts->columns.count - 1),
                     count = in_row * (cuts->rows.count - 1);
        outline[s] = (sw_source_cuts){parting_cuts(position, first, count, cuts->rows, in_row, arena),
                                      parting_cuts(position, first, count, cuts->columns, spans, arena),
                                      parting_cuts(position, first, count, cuts->times, 1, arena)};
        first += count;
    }
    return sw_tiling_of(outline, tiling->source_count, arena);
}

sw_position sw_position_in(const sw_position *position, const sw_tiling *tiling, sw_arena *arena) {
    sw_position moved = sw_position_start(tiling, 0, 1, arena);
    moved.skipped = position->skipped;
    for (const sw_tile *tile = tiling->tiles; tile < tiling->tiles + tiling->tile_count; tile++) {
        for (size_t span = 0; span < sw_tile_spans(tile); span++) {
            const sw_window window = sw_tile_window(tile, span);
            if (sw_position_is_done(position, sw_unit_at(&position->tiling, tile->source, &window)))
                sw_position_mark(&moved, tile->first_unit + span);
        }
    }
    return moved;
}

uint64_t sw_position_records_left(const sw_position *position) {
    const sw_tiling *tiling = &position->tiling;
    uint64_t records = 0;
    for (const sw_tile *tile = tiling->tiles; tile < tiling->tiles + tiling->tile_count; tile++)
        for (size_t span = 0; span < sw_tile_spans(tile); span++)
            if (!sw_position_is_done(position, tile->first_unit + span))
                records += tile->area.rows * tile->area.columns * sw_tile_window(tile, span).times;
    return records;
}

/* What is read ends with a NUL. */
static void *code_bytes(sw_codec *codec, void *bytes, size_t *length) {
    sw_code_size(codec, length);
    if (codec->output) {
        sw_buffer_append(codec->output, bytes, *length);
        return bytes;
    }
    if (*length > (size_t)(codec->end - codec->next)) {
        codec->damaged = true;
        *length = 0;
    }
    void *copy = memcpy(sw_arena_allocate(codec->arena, *length + 1, 1), codec->next, *length);
    codec->next += *length;
    return copy;
}

bool sw_position_code(sw_codec *codec, sw_position *position, const sw_setup *setup) {
    if (!sw_tiling_code(codec, &position->tiling, setup))
        return false;
    size_t length = sw_position_bytes(position);
    position->done = code_bytes(codec, position->done, &length);
    sw_code_text(codec, &position->skipped);
    return !codec->damaged && length == sw_position_bytes(position) && position->skipped;
}

bool sw_position_read_format_1(sw_codec *codec, sw_position *position, size_t batch_places) {
    size_t current = 0, length = 0, text_length = 0;
    sw_code_size(codec, &current);
    const uint8_t *done = code_bytes(codec, NULL, &length); /* of the current batch; all before it are done */
    position->skipped = code_bytes(codec, NULL, &text_length);
    const sw_tiling *tiling = &position->tiling;
    size_t batch = 0, places = 0, first_unit = 0;
    for (const sw_tile *tile = tiling->tiles; tile < tiling->tiles + tiling->tile_count; tile++) {
        if (places && places + tile->area.rows * tile->area.columns > batch_places) {
            batch++;
            places = 0;
            first_unit = tile->first_unit;
        }
        places += tile->area.rows * tile->area.columns;
        for (size_t unit = tile->first_unit; unit < tile->first_unit + sw_tile_spans(tile); unit++) {
            const size_t bit = unit - first_unit;
            if (batch < current || (batch == current && bit / 8 < length && (done[bit / 8] >> bit % 8 & 1)))
                sw_position_mark(position, unit);
        }
    }
    return !codec->damaged && current <= batch + 1;
}
