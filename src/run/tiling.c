#include "run/tiling.h"

/* Where the piece that starts at `begin` ends. */
static size_t piece_end(sw_cuts cuts, size_t *cursor, size_t begin, size_t end, size_t want, size_t limit) {
    while (*cursor < cuts.count && cuts.at[*cursor] <= begin)
        ++*cursor;
    size_t best = 0;
    for (size_t i = *cursor;; i++) {
        const size_t cut = i < cuts.count ? SW_MIN(cuts.at[i], end) : end, length = cut - begin;
        if (length > limit) /* with no cut in reach, share the stretch evenly */
            return best ? best : begin + (length - 1) / ((length - 1) / limit + 1) + 1;
        if (length >= want || cut == end)
            return cut;
        best = cut;
    }
}

sw_cuts sw_cuts_split(sw_cuts natural, sw_cuts forced, size_t want, size_t limit, sw_arena *arena) {
    sw_buffer list = {0};
    size_t at = forced.at[0], cursor = 0;
    sw_buffer_append(&list, &at, sizeof at);
    for (size_t i = 1; i < forced.count; i++) {
        while (at < forced.at[i]) {
            at = piece_end(natural, &cursor, at, forced.at[i], want, limit);
            sw_buffer_append(&list, &at, sizeof at);
        }
    }
    const sw_cuts cuts = {sw_arena_copy(arena, list.data, list.length, 1), list.length / sizeof at};
    sw_buffer_free(&list);
    return cuts;
}

static size_t longest_piece(sw_cuts cuts, size_t *start) {
    size_t longest = 0;
    for (size_t i = 1; i < cuts.count; i++) {
        if (cuts.at[i] - cuts.at[i - 1] > longest) {
            longest = cuts.at[i] - cuts.at[i - 1];
            *start = cuts.at[i - 1];
        }
    }
    return longest;
}

sw_window sw_largest_window(const sw_source_cuts *cuts) {
    sw_window window = {0};
    window.rows = longest_piece(cuts->rows, &window.row);
    window.columns = longest_piece(cuts->columns, &window.column);
    window.times = longest_piece(cuts->times, &window.time);
    return window;
}

sw_tiling sw_tiling_of(sw_source_cuts *sources, size_t source_count, sw_arena *arena) {
    sw_tiling tiling = {.sources = sources, .source_count = source_count};
    for (size_t s = 0; s < source_count; s++)
        tiling.tile_count += (sources[s].rows.count - 1) * (sources[s].columns.count - 1);
    sw_tile *tile = tiling.tiles = SW_NEW(arena, sw_tile, tiling.tile_count);
    for (size_t s = 0; s < source_count; s++) {
        const size_t *rows = sources[s].rows.at, *columns = sources[s].columns.at;
        for (size_t r = 0; r + 1 < sources[s].rows.count; r++) {
            for (size_t c = 0; c + 1 < sources[s].columns.count; c++, tile++) {
                const sw_window area = {
                    rows[r], rows[r + 1] - rows[r], columns[c], columns[c + 1] - columns[c], 0, 0};
                *tile = (sw_tile){s, area, sources[s].times, tiling.unit_count};
                tiling.unit_count += sw_tile_spans(tile);
            }
        }
    }
    return tiling;
}

static sw_cuts ends_only(size_t begin, size_t end, sw_arena *arena) {
    const size_t ends[] = {begin, end};
    return (sw_cuts){sw_arena_copy(arena, ends, 2, sizeof *ends), begin < end ? 2 : 1};
}

sw_tiling sw_tiling_whole(const sw_setup *setup, sw_arena *arena) {
    sw_source_cuts *sources = SW_NEW(arena, sw_source_cuts, setup->job->source_count);
    for (size_t s = 0; s < setup->job->source_count; s++)
        sources[s] = (sw_source_cuts){
            ends_only(0, setup->sources[s].rows, arena), ends_only(0, setup->sources[s].columns, arena),
            ends_only(setup->bindings[s].first_time, setup->bindings[s].end_time, arena)};
    return sw_tiling_of(sources, setup->job->source_count, arena);
}

static void code_cuts(sw_codec *codec, sw_cuts *cuts, size_t begin, size_t end) {
    size_t *at = sw_code_array(codec, cuts->at, &cuts->count, sizeof *at);
    for (size_t i = 0; i < cuts->count; i++) {
        sw_code_size(codec, &at[i]);
        codec->damaged |= i > 0 && at[i] <= at[i - 1];
    }
    cuts->at = at;
    codec->damaged |= !cuts->count || at[0] != begin || at[cuts->count - 1] != end;
}

bool sw_tiling_code(sw_codec *codec, sw_tiling *tiling, const sw_setup *setup) {
    tiling->sources = sw_code_array(codec, tiling->sources, &tiling->source_count, sizeof(sw_source_cuts));
    codec->damaged |= tiling->source_count != setup->job->source_count;
    for (size_t s = 0; s < tiling->source_count && !codec->damaged; s++) {
        sw_source_cuts *cuts = &tiling->sources[s];
        code_cuts(codec, &cuts->rows, 0, setup->sources[s].rows);
        code_cuts(codec, &cuts->columns, 0, setup->sources[s].columns);
        code_cuts(codec, &cuts->times, setup->bindings[s].first_time, setup->bindings[s].end_time);
    }
    if (!codec->output && !codec->damaged)
        *tiling = sw_tiling_of(tiling->sources, tiling->source_count, codec->arena);
    return !codec->damaged;
}

const sw_tile *sw_tile_of_unit(const sw_tiling *tiling, size_t unit) {
    size_t low = 0, high = tiling->tile_count;
    while (high - low > 1) {
        const size_t middle = (low + high) / 2;
        *(tiling->tiles[middle].first_unit <= unit ? &low : &high) = middle;
    }
    return &tiling->tiles[low];
}

static size_t piece_at(sw_cuts cuts, size_t index) {
    size_t low = 0, high = cuts.count - 1;
    while (high - low > 1) {
        const size_t middle = (low + high) / 2;
        *(cuts.at[middle] <= index ? &low : &high) = middle;
    }
    return low;
}

size_t sw_unit_at(const sw_tiling *tiling, size_t source, const sw_window *window) {
    size_t first = 0, end = tiling->tile_count; /* to the source's first tile */
    while (first < end) {
        const size_t middle = (first + end) / 2;
        if (tiling->tiles[middle].source < source)
            first = middle + 1;
        else
            end = middle;
    }
    const sw_source_cuts *cuts = &tiling->sources[source];
    const size_t tile = first + piece_at(cuts->rows, window->row) * (cuts->columns.count - 1) +
                        piece_at(cuts->columns, window->column);
    return tiling->tiles[tile].first_unit + piece_at(cuts->times, window->time);
}

sw_window sw_tile_window(const sw_tile *tile, size_t span) {
    sw_window window = tile->area;
    window.time = tile->times.at[span];
    window.times = tile->times.at[span + 1] - window.time;
    return window;
}

sw_window sw_window_with_halo(sw_window window, const sw_binding *binding) {
    const size_t end = SW_MIN(window.time + window.times + binding->after, binding->source->time_count);
    window.time -= SW_MIN(window.time, binding->before);
    window.times = end - window.time;
    return window;
}
