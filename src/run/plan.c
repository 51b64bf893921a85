#include "run/plan.h"

#define MEBIBYTE ((size_t)1 << 20)

enum {
    FULL_SPAN = 640, /* instants that fill a few blocks: a month of hours will do */
    SHORTEST_SPAN = 16,
    FEWEST_RECORDS = 2048,  /* in a unit, so that its overhead stays small */
    MOST_RECORDS = 4 << 20, /* so that a signal is answered within about a second */
    LEAST_UNITS = 64,       /* to spread even a small job over the ranks */
    LEAST_TILE = 256        /* places, to share among threads */
};

/* The program, its libraries, MPI and the threads' own blocks. */
static size_t overhead(size_t memory) {
    return SW_MIN(64 * MEBIBYTE, memory / 2);
}

/* Where the piece that starts at `begin` ends: at the first cut that makes it `want` long, but at most
 * `limit` on. */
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

static size_t first_piece(sw_cuts cuts, size_t begin, size_t end, size_t want, size_t limit) {
    size_t cursor = 0;
    return begin < end ? piece_end(cuts, &cursor, begin, end, want, limit) - begin : 1;
}

static sw_cuts split(sw_cuts cuts, size_t begin, size_t end, size_t want, size_t limit, sw_arena *arena) {
    size_t *at = NULL, count = 0, cursor = 0;
    for (;; begin = piece_end(cuts, &cursor, begin, end, want, limit)) {
        at = sw_arena_grow(arena, at, count, sizeof *at);
        at[count++] = begin;
        if (begin == end)
            return (sw_cuts){at, count};
    }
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

sw_window sw_window_with_halo(sw_window window, const sw_binding *binding) {
    const size_t end = SW_MIN(window.time + window.times + binding->after, binding->source->time_count);
    window.time -= SW_MIN(window.time, binding->before);
    window.times = end - window.time;
    return window;
}

static size_t window_bytes(const sw_binding *binding, sw_window window, sw_reading reading) {
    if (!window.times)
        return 0;
    window = sw_window_with_halo(window, binding);
    return sw_reader_bytes(binding->source, &window, binding->channels, binding->channel_count, reading);
}

static sw_window largest_window(const sw_tiling *tiling) {
    sw_window window = {0};
    window.rows = longest_piece(tiling->rows, &window.row);
    window.columns = longest_piece(tiling->columns, &window.column);
    window.times = longest_piece(tiling->times, &window.time);
    return window;
}

/* Halves whichever side saves memory, time first while it fills whole blocks. False if none does: the chunks
 * are larger. */
static bool shrink(const sw_binding *binding, sw_window *window, sw_reading reading) {
    const size_t bytes = window_bytes(binding, *window, reading);
    size_t *const sides[] = {&window->times, &window->rows, &window->columns, &window->times};
    const size_t least[] = {SW_BLOCK / 2, 1, 1, SHORTEST_SPAN};
    for (size_t i = 0; i < SW_LENGTH(sides); i++) {
        const size_t old = *sides[i];
        *sides[i] = (old + 1) / 2;
        if (old >= 2 * least[i] && window_bytes(binding, *window, reading) < bytes - bytes / 5)
            return true;
        *sides[i] = old;
    }
    return false;
}

/* `most` holds the longest each side may be. */
static sw_tiling cut_source(const sw_binding *binding, size_t target, sw_window most, sw_arena *arena) {
    const sw_source *source = binding->source;
    const size_t span =
        first_piece(source->time_cuts, binding->first_time, binding->end_time, FULL_SPAN, most.times);
    const size_t places = SW_MAX(target / span, LEAST_TILE),
                 band = first_piece(source->row_cuts, 0, source->rows, 1, most.rows);
    sw_tiling tiling = {.columns = split(source->column_cuts, 0, source->columns, (places - 1) / band + 1,
                                         most.columns, arena)};
    const size_t width = tiling.columns.at[1];
    tiling.rows = split(source->row_cuts, 0, source->rows, (places - 1) / width + 1, most.rows, arena);
    const size_t times = SW_MAX(target / (width * tiling.rows.at[1]), FULL_SPAN);
    /* A mast's chunk is cheap to inflate twice, beside solving it on one rank. */
    const bool mast = source->rows * source->columns == 1 && !source->site_distances;
    tiling.times = split(source->time_cuts, binding->first_time, binding->end_time, times,
                         mast ? SW_MIN(2 * times, most.times) : most.times, arena);
    return tiling;
}

/* Keeps a unit's inflated bytes within `budget`, and its places within `places`. */
static sw_tiling tile_source(const sw_binding *binding, size_t target, size_t budget, size_t places,
                             sw_reading reading, sw_arena *arena) {
    const sw_source *source = binding->source;
    sw_window most = {.rows = source->rows,
                      .columns = SW_MIN(source->columns, places),
                      .times = SW_MAX(source->time_count, 1)};
    for (;;) {
        const sw_tiling tiling = cut_source(binding, target, most, arena);
        const sw_window largest = largest_window(&tiling);
        sw_window fitted = largest;
        fitted.rows = SW_MIN(fitted.rows, SW_MAX(places / SW_MAX(fitted.columns, 1), 1));
        while (window_bytes(binding, fitted, reading) > budget && shrink(binding, &fitted, reading)) {
        }
        if (fitted.rows == largest.rows && fitted.columns == largest.columns && fitted.times == largest.times)
            return tiling;
        most.rows = fitted.rows < largest.rows ? fitted.rows : most.rows;
        most.columns = fitted.columns < largest.columns ? fitted.columns : most.columns;
        most.times = fitted.times < largest.times ? fitted.times : most.times;
    }
}

static void add_tile(sw_plan *plan, sw_tile *tile, sw_arena *arena) {
    const size_t places = tile->area.rows * tile->area.columns;
    if (!plan->batch_count || plan->batches[plan->batch_count - 1].places + places > plan->batch_places) {
        plan->batches = sw_arena_grow(arena, plan->batches, plan->batch_count, sizeof(sw_batch));
        plan->batches[plan->batch_count++] = (sw_batch){.tiles = tile, .first_unit = plan->unit_count};
    }
    sw_batch *batch = &plan->batches[plan->batch_count - 1];
    const sw_cuts times = plan->tilings[tile->source].times;
    tile->slot = batch->places;
    batch->places += places;
    batch->tile_count++;
    batch->unit_count += times.count - 1;
    plan->unit_count += times.count - 1;
    plan->records += places * (times.at[times.count - 1] - times.at[0]);
    plan->most_places = SW_MAX(plan->most_places, batch->places);
}

static size_t reader_bytes(const sw_plan *plan, const sw_setup *setup, sw_reading reading) {
    size_t bytes = 0;
    for (size_t s = 0; s < plan->source_count; s++) {
        const size_t own = window_bytes(&setup->bindings[s], largest_window(&plan->tilings[s]), reading);
        bytes = SW_MAX(bytes, own);
    }
    return bytes;
}

static void derive(sw_plan *plan, const sw_setup *setup, sw_arena *arena) {
    *plan = (sw_plan){.tilings = plan->tilings,
                      .source_count = plan->source_count,
                      .batch_places = plan->batch_places,
                      .reading = plan->reading,
                      .resumed = plan->resumed};
    for (size_t s = 0; s < plan->source_count; s++)
        plan->tile_count += (plan->tilings[s].rows.count - 1) * (plan->tilings[s].columns.count - 1);
    sw_tile *tile = SW_NEW(arena, sw_tile, plan->tile_count);
    for (size_t s = 0; s < plan->source_count; s++) {
        const sw_cuts rows = plan->tilings[s].rows, columns = plan->tilings[s].columns;
        for (size_t r = 1; r < rows.count; r++) {
            for (size_t c = 1; c < columns.count; c++, tile++) {
                *tile = (sw_tile){s,
                                  {rows.at[r - 1], rows.at[r] - rows.at[r - 1], columns.at[c - 1],
                                   columns.at[c] - columns.at[c - 1], 0, 0},
                                  0};
                add_tile(plan, tile, arena);
            }
        }
    }
    plan->reader_bytes = reader_bytes(plan, setup, plan->reading);
}

static void tile_sources(sw_plan *plan, const sw_setup *setup, size_t reader_budget, sw_arena *arena) {
    size_t records = 0;
    for (size_t s = 0; s < plan->source_count; s++)
        records += setup->description.sources[s].places * setup->description.sources[s].kept.count;
    const size_t cost = SW_MAX(setup->layout.shape.recipes * setup->layout.row_words / 128, 1);
    const size_t target = SW_MAX(SW_MIN(records / LEAST_UNITS, MOST_RECORDS / cost), FEWEST_RECORDS);
    for (size_t s = 0; s < plan->source_count; s++)
        plan->tilings[s] =
            tile_source(&setup->bindings[s], target, reader_budget, plan->batch_places, plan->reading, arena);
    derive(plan, setup, arena);
}

/* Reading gets up to half, and the sums get whatever it leaves. */
static sw_plan share_memory(const sw_setup *setup, size_t room, sw_reading reading, sw_arena *arena) {
    const size_t sources = setup->job->source_count, place = setup->layout.bytes;
    sw_plan plan = {.tilings = SW_NEW(arena, sw_tiling, sources),
                    .source_count = sources,
                    .batch_places = SW_MAX(room / 2 / place, 1),
                    .reading = reading};
    tile_sources(&plan, setup, room / 2, arena);
    /* Without whole chunks, the reader's share grows with the tile. Find it for the largest in reach. */
    if (!reading.returns) {
        plan.batch_places = SW_MAX((room - SW_MIN(plan.reader_bytes, room / 2)) / place, 1);
        tile_sources(&plan, setup, room / 2, arena);
    }
    const size_t budget = SW_MIN(plan.reader_bytes, room - room / 4);
    plan.batch_places = SW_MAX((room - budget) / place, 1);
    tile_sources(&plan, setup, budget, arena);
    return plan;
}

/* A rank comes back to a time only if it has no other span of the tile to do. */
static bool ranks_return(const sw_plan *plan, size_t ranks) {
    for (size_t s = 0; s < plan->source_count; s++)
        if (plan->tilings[s].times.count - 1 <= ranks)
            return true;
    return false;
}

sw_status sw_plan_make(sw_plan *plan, const sw_setup *setup, sw_workers workers, sw_arena *arena,
                       sw_error *error) {
    const size_t memory = setup->job->memory, room = memory - overhead(memory), place = setup->layout.bytes;
    if (place > room - room / 4)
        return SW_FAIL(error, SW_USAGE,
                       "the sums of one place take %zu MiB, too much for a `memory` of %zu MiB. Set `memory: "
                       "%zuMiB`, or ask for fewer recipes, heights or groups.",
                       place / MEBIBYTE + 1, memory / MEBIBYTE,
                       (place * 3 / 2 + 64 * MEBIBYTE) / MEBIBYTE + 1);
    *plan = share_memory(setup, room, (sw_reading){workers.threads, true}, arena);
    if (plan->batch_count > 1 && setup->layout.shape.is_grid && !ranks_return(plan, workers.ranks)) {
        /* Keeping only the tile's part of each chunk leaves more for sums, which may spare a pass over the
         * files. */
        const sw_plan leaner = share_memory(setup, room, (sw_reading){workers.threads, false}, arena);
        if (leaner.tile_count < plan->tile_count && leaner.unit_count < plan->unit_count)
            *plan = leaner;
    }
    return SW_OK;
}

static size_t memory_with(sw_plan *plan, const sw_setup *setup, size_t threads) {
    if (threads != plan->reading.threads) {
        plan->reading.threads = threads;
        plan->reader_bytes = reader_bytes(plan, setup, plan->reading);
    }
    return sw_plan_memory(plan, setup);
}

/* Other workers may have made a resumed plan, and left no room for whole chunks. */
static void fit_kept_chunks(sw_plan *plan, const sw_setup *setup) {
    const sw_reading lean = {1, false};
    const size_t bytes = reader_bytes(plan, setup, lean);
    if (sw_plan_memory(plan, setup) > setup->job->memory && bytes < plan->reader_bytes) {
        plan->reading = lean;
        plan->reader_bytes = bytes;
    }
}

void sw_plan_fit_reading(sw_plan *plan, const sw_setup *setup, size_t threads, sw_log *log) {
    if (plan->resumed)
        fit_kept_chunks(plan, setup);
    const size_t memory = setup->job->memory, slack = memory / 16;
    if (memory_with(plan, setup, threads) <= memory + slack)
        return;
    const size_t least = memory_with(plan, setup, 1), most = SW_MAX(least, memory) + slack;
    size_t fitting = threads;
    while (memory_with(plan, setup, fitting) > most)
        fitting = (fitting + 1) / 2;
    if (fitting < threads)
        sw_note(log,
                "a `memory` of %zu MiB has room for %zu of the %zu threads to inflate at once. More would "
                "read faster.",
                memory / MEBIBYTE, fitting, threads);
    if (sw_plan_memory(plan, setup) > memory + slack)
        sw_warn(log,
                "the files' chunks inflate to %zu MiB at a time, so a rank needs about %zu MiB, more than "
                "its `memory` of %zu MiB. Smaller chunks (nccopy -c) would fit.",
                plan->reader_bytes / MEBIBYTE, sw_plan_memory(plan, setup) / MEBIBYTE, memory / MEBIBYTE);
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

bool sw_plan_code(sw_codec *codec, sw_plan *plan, const sw_setup *setup) {
    sw_code_size(codec, &plan->batch_places);
    plan->tilings = sw_code_array(codec, plan->tilings, &plan->source_count, sizeof(sw_tiling));
    codec->damaged |= plan->source_count != setup->job->source_count;
    for (size_t s = 0; s < plan->source_count && !codec->damaged; s++) {
        code_cuts(codec, &plan->tilings[s].rows, 0, setup->sources[s].rows);
        code_cuts(codec, &plan->tilings[s].columns, 0, setup->sources[s].columns);
        code_cuts(codec, &plan->tilings[s].times, setup->bindings[s].first_time, setup->bindings[s].end_time);
    }
    if (!codec->output && !codec->damaged) {
        plan->reading = (sw_reading){1, true};
        plan->resumed = true;
        derive(plan, setup, codec->arena);
    }
    return !codec->damaged;
}

sw_window sw_unit_window(const sw_plan *plan, const sw_tile *tile, size_t span) {
    const size_t *times = plan->tilings[tile->source].times.at;
    sw_window window = tile->area;
    window.time = times[span];
    window.times = times[span + 1] - times[span];
    return window;
}

size_t sw_plan_memory(const sw_plan *plan, const sw_setup *setup) {
    return overhead(setup->job->memory) + plan->reader_bytes + plan->most_places * setup->layout.bytes;
}
