#include "run/plan.h"

#include "base/machine.h"
#include "run/staging.h"
#include "run/task.h"

#include <stdlib.h>
#include <string.h>

/* Instants. Each span costs a place about as much as fifty records, so short ones are a last resort. */
enum {
    FULL_SPAN = 640, /* fills a few blocks: a month of hours will do */
    GOOD_SPAN = 128,
    SHORT_SPAN = 32, /* anything shorter costs more than inflating twice */
    SHORTEST_SPAN = 16
};

enum {
    FEWEST_RECORDS = 2048,    /* in a unit, so that its overhead stays small */
    MOST_RECORDS = 4 << 20,   /* so that a signal is answered within about a second */
    UTMOST_RECORDS = 1 << 28, /* for each thread, where chunks force large units: about half a minute */
    LEAST_UNITS = 64,         /* to spread even a small job over the ranks */
    UNITS_PER_GROUP = 4,      /* so that a slow group has some to give up */
    LEAST_TILE = 256,         /* places, to share among threads */
    MANY_PLACES = 64,         /* fewer are neither packed between units nor divided among ranks */
    LARGE_MAP = 2048,         /* places in a chunk, from which short chunks are gathered */
    BYTES_PER_PLACE = 48      /* in the store's and the journal's lists */
};

#define LEAST_ROOM (16 * SW_MEBIBYTE)

/* One source, as it is being planned. */
typedef struct {
    const sw_setup *setup;
    const sw_binding *binding;
    const sw_source_cuts *outline;
    sw_workers workers;
    size_t room; /* for input and sums */
    sw_arena *arena;
} planner;

static size_t divide_up(size_t a, size_t b) {
    return (a + b - 1) / b;
}

static size_t round_up(size_t a, size_t b) {
    return divide_up(a, b) * b;
}

static size_t places_in(sw_window window) {
    return window.rows * window.columns;
}

/* Of one record, against one recipe's. */
static size_t record_cost(const sw_setup *setup) {
    return SW_MAX(setup->layout.shape.recipes * setup->layout.row_words / 32, 1);
}

size_t sw_packed_bytes(const sw_setup *setup) {
    enum { FEW_RECORDS = 4096, ALLOCATION = 80 }; /* with few, a count takes a byte */
    const sw_layout *layout = &setup->layout;
    size_t records = 0;
    for (size_t s = 0; s < setup->job->source_count; s++)
        records = SW_MAX(records, setup->description.sources[s].kept.count);
    const size_t more = records > FEW_RECORDS;
    return SW_MIN(layout->words * (5 + more) + layout->counts * (1 + more) + ALLOCATION, layout->bytes);
}

/* Of one place's packed sums, beside its open ones. That matters only for a large sweep, where many bins are
 * empty: a mast's pack to 29 % for a month, and to 46 % for ten years. */
static size_t copy_bytes(const sw_setup *setup) {
    return setup->layout.bytes / 2;
}

static size_t fixed_bytes(const sw_setup *setup) {
    return setup->resident + BYTES_PER_PLACE * setup->description.rows * setup->description.columns;
}

/* The job's text, with its points and files, is an attribute, which netCDF and HDF5 both copy. */
size_t sw_writing_bytes(const sw_setup *setup) {
    enum { TEXT_COPIES = 3, BYTES_PER_SITE = 100 };
    const sw_description *description = &setup->description;
    size_t text = strlen(description->method);
    for (size_t s = 0; s < setup->job->source_count; s++)
        for (size_t file = 0; file < setup->job->sources[s].file_count; file++)
            text += 2 * strlen(setup->job->sources[s].files[file]);
    return fixed_bytes(setup) + TEXT_COPIES * text +
           (description->site_names ? BYTES_PER_SITE * description->columns : 0);
}

/* A `memory` that the program alone exceeds still leaves something to work with. */
static size_t room_beside(const sw_setup *setup, size_t bytes) {
    const size_t memory = setup->job->memory, taken = fixed_bytes(setup) + bytes;
    return SW_MAX(memory - SW_MIN(taken, memory), SW_MIN(memory / 2, SW_MAX(memory / 8, LEAST_ROOM)));
}

size_t sw_ample_memory(size_t needed) {
    return round_up(needed + SW_MAX(needed / 8, LEAST_ROOM), 8 * SW_MEBIBYTE);
}

sw_status sw_plan_check(const sw_setup *setup, sw_error *error) {
    const size_t memory = setup->job->memory, room = memory - SW_MIN(64 * SW_MEBIBYTE, memory / 2),
                 place = setup->layout.bytes;
    if (place <= room - room / 4)
        return SW_OK;
    const size_t needed = SW_MAX(fixed_bytes(setup), 64 * SW_MEBIBYTE) + place + copy_bytes(setup);
    return SW_FAIL(error, SW_USAGE,
                   "the sums of one place take %zu MiB, too much for a `memory` of %zu MiB. Set `memory: "
                   "%zuMiB`, or ask for fewer recipes, heights or groups.",
                   place / SW_MEBIBYTE + 1, memory / SW_MEBIBYTE, sw_ample_memory(needed) / SW_MEBIBYTE);
}

/* Cuts at chunks, into pieces no longer than `most`. */
static sw_source_cuts cut_at_chunks(const planner *plan, sw_window most) {
    const sw_source *source = plan->binding->source;
    return (sw_source_cuts){
        sw_cuts_split(source->row_cuts, plan->outline->rows, 1, most.rows, plan->arena),
        sw_cuts_split(source->column_cuts, plan->outline->columns, 1, most.columns, plan->arena),
        sw_cuts_split(source->time_cuts, plan->outline->times, 1, most.times, plan->arena)};
}

static const sw_window unlimited = {.rows = SIZE_MAX, .columns = SIZE_MAX, .times = SIZE_MAX};

static sw_window largest_chunk(const planner *plan) {
    const sw_source_cuts cuts = cut_at_chunks(plan, unlimited);
    return sw_largest_window(&cuts);
}

/* Joins chunks into units of about `target` records. */
static sw_source_cuts join_chunks(const planner *plan, sw_window chunk, size_t target, sw_window most) {
    const sw_binding *binding = plan->binding;
    const sw_source *source = binding->source;
    const size_t tiles = source->rows * source->columns / SW_MAX(places_in(chunk), LEAST_TILE),
                 shared = (binding->end_time - binding->first_time) * SW_MAX(tiles, 1) /
                          (UNITS_PER_GROUP * plan->workers.ranks),
                 wanted = plan->workers.ranks > 1 ? SW_MAX(SW_MIN(shared, FULL_SPAN), GOOD_SPAN) : FULL_SPAN;
    sw_source_cuts cuts = {
        plan->outline->rows, plan->outline->columns,
        sw_cuts_split(source->time_cuts, plan->outline->times, wanted, most.times, plan->arena)};
    const size_t places = SW_MAX(target / SW_MAX(sw_largest_window(&cuts).times, 1), LEAST_TILE);
    cuts.columns = sw_cuts_split(source->column_cuts, plan->outline->columns,
                                 divide_up(places, SW_MIN(chunk.rows, most.rows)), most.columns, plan->arena);
    cuts.rows = sw_cuts_split(source->row_cuts, plan->outline->rows,
                              divide_up(places, sw_largest_window(&cuts).columns), most.rows, plan->arena);
    const size_t times = SW_MAX(target / places_in(sw_largest_window(&cuts)), wanted);
    /* A mast's chunk is cheap to inflate twice, beside solving it on one rank. */
    const bool mast = source->rows * source->columns == 1 && !source->site_distances;
    cuts.times = sw_cuts_split(source->time_cuts, plan->outline->times, times,
                               mast ? SW_MIN(2 * times, most.times) : most.times, plan->arena);
    return cuts;
}

static size_t target_records(const sw_setup *setup) {
    size_t records = 0;
    for (size_t s = 0; s < setup->job->source_count; s++)
        records += setup->description.sources[s].places * setup->description.sources[s].kept.count;
    return SW_MAX(SW_MIN(records / LEAST_UNITS, MOST_RECORDS / divide_up(record_cost(setup), 4)),
                  FEWEST_RECORDS);
}

sw_tiling sw_shard_tiling(const sw_setup *setup, sw_arena *arena) {
    const sw_tiling whole = sw_tiling_whole(setup, arena);
    sw_source_cuts *cuts = SW_NEW(arena, sw_source_cuts, whole.source_count);
    const size_t target = target_records(setup);
    for (size_t s = 0; s < whole.source_count; s++) {
        const planner plan = {
            setup, &setup->bindings[s], &whole.sources[s], {LEAST_UNITS / UNITS_PER_GROUP, 1}, 0, arena};
        cuts[s] = join_chunks(&plan, largest_chunk(&plan), target, unlimited);
    }
    return sw_tiling_of(cuts, whole.source_count, arena);
}

/* Units that are solved straight from the reader. */

static size_t window_bytes(const sw_binding *binding, sw_window window, sw_reading reading) {
    if (!window.times)
        return 0;
    window = sw_window_with_halo(window, binding);
    return sw_reader_bytes(binding->source, &window, binding->channels, binding->channel_count, reading);
}

/* One source's input may meet another's sums, so with several each gets half. */
static size_t direct_bytes(const planner *plan, sw_window window) {
    const size_t places = places_in(window),
                 sums = places *
                        (places < MANY_PLACES ? plan->setup->layout.bytes : sw_packed_bytes(plan->setup)),
                 input = window_bytes(plan->binding, window, (sw_reading){plan->workers.threads, true});
    return plan->setup->job->source_count > 1 ? 2 * SW_MAX(input, sums) : input + sums;
}

/* Halves whichever side saves memory, time first while it fills whole blocks. False if none does: the chunks
 * are larger. */
static bool shrink(const planner *plan, sw_window *window) {
    const size_t bytes = direct_bytes(plan, *window);
    size_t *const sides[] = {&window->times, &window->rows, &window->columns, &window->times};
    const size_t least[] = {GOOD_SPAN, 1, 1, SHORTEST_SPAN};
    for (size_t i = 0; i < SW_LENGTH(sides); i++) {
        const size_t old = *sides[i];
        *sides[i] = (old + 1) / 2;
        if (old >= 2 * least[i] && direct_bytes(plan, *window) < bytes - bytes / 8)
            return true;
        *sides[i] = old;
    }
    return false;
}

static sw_source_cuts cut_direct(const planner *plan, sw_window chunk, size_t target) {
    sw_window most = unlimited;
    if (places_in(chunk) >= LARGE_MAP)
        most.times = SW_MAX(SW_MAX(chunk.times, SW_BLOCK), 8 * MOST_RECORDS / places_in(chunk));
    for (;;) {
        const sw_source_cuts cuts = join_chunks(plan, chunk, target, most);
        const sw_window largest = sw_largest_window(&cuts);
        sw_window fitted = largest;
        while (direct_bytes(plan, fitted) > plan->room && shrink(plan, &fitted)) {
        }
        if (fitted.rows == largest.rows && fitted.columns == largest.columns && fitted.times == largest.times)
            return cuts;
        most.rows = fitted.rows < largest.rows ? fitted.rows : most.rows;
        most.columns = fitted.columns < largest.columns ? fitted.columns : most.columns;
        most.times = fitted.times < largest.times ? fitted.times : most.times;
    }
}

static bool keeps_chunks_whole(const planner *plan, const sw_source_cuts *cuts, sw_window chunk) {
    const sw_window largest = sw_largest_window(cuts);
    const size_t times = SW_MIN(SW_MAX(chunk.times, GOOD_SPAN / 2), sw_largest_window(plan->outline).times);
    return largest.rows >= chunk.rows && largest.columns >= chunk.columns && largest.times >= times &&
           direct_bytes(plan, largest) <= plan->room;
}

/* Units that are gathered. */

static size_t sea_in(const sw_setup *setup, size_t source, sw_window area) {
    size_t sea = 0;
    for (size_t row = area.row; setup->sea && row < area.row + area.rows; row++)
        for (size_t column = area.column; column < area.column + area.columns; column++)
            sea += setup->sea[row * setup->sources[source].columns + column];
    return setup->sea ? sea : places_in(area);
}

/* What the reader holds of one slice, and the message that is made of it. */
static size_t slice_bytes(const sw_binding *binding, sw_window slice, sw_reading reading, size_t ranks) {
    size_t *channels = sw_allocate(binding->channel_count, sizeof *channels), most = 0;
    for (size_t c = 0; c < binding->channel_count; c++) {
        const size_t count = sw_channels_read_with(binding, c, channels);
        most =
            count ? SW_MAX(most, sw_reader_bytes(binding->source, &slice, channels, count, reading)) : most;
    }
    free(channels);
    return most + (ranks > 1 ? places_in(slice) * slice.times * sizeof(float) / ranks : 0);
}

static sw_window first_slice(const sw_binding *binding, sw_window area, size_t wanted) {
    const sw_cuts cuts = binding->source->time_cuts;
    size_t end = 0;
    while (end + 1 < cuts.count && cuts.at[end] < binding->first_time + wanted)
        end++;
    area.time = binding->first_time;
    area.times = SW_MIN(cuts.at[end], binding->end_time) - area.time;
    return area;
}

/* The needs of the largest tile. */
typedef struct {
    sw_source_cuts cuts;
    size_t slice_times, sums_bytes, instant_bytes; /* the last two are of a whole group */
    size_t reader_bytes[2];                        /* of each rank: alone, and in a group */
} gathering;

static size_t instant_bytes(const sw_binding *binding, size_t places, size_t sea) {
    const size_t tested = binding->land_test == SW_ABSENT ? sea : places;
    return SW_MAX(tested + sea * (binding->channel_count - 1), 1) * sizeof(float);
}

static gathering weigh_tiles(const planner *plan, sw_window most) {
    gathering needs = {cut_at_chunks(plan, most), round_up(plan->workers.threads, SW_LANES), 0, 0, {0, 0}};
    const sw_tiling tiling = sw_tiling_of(&needs.cuts, 1, plan->arena);
    for (const sw_tile *tile = tiling.tiles; tile < tiling.tiles + tiling.tile_count; tile++) {
        const size_t sea = sea_in(plan->setup, 0, tile->area);
        needs.sums_bytes = SW_MAX(needs.sums_bytes, sea * sw_packed_bytes(plan->setup));
        needs.instant_bytes =
            SW_MAX(needs.instant_bytes, instant_bytes(plan->binding, places_in(tile->area), sea));
    }
    const sw_window area = sw_largest_window(&needs.cuts);
    while (needs.slice_times > 4 && places_in(area) * needs.slice_times * sizeof(float) > plan->room / 6)
        needs.slice_times /= 2;
    const sw_window slice = first_slice(plan->binding, area, needs.slice_times);
    needs.reader_bytes[0] = slice_bytes(plan->binding, slice, (sw_reading){plan->workers.threads, false}, 1);
    needs.reader_bytes[1] = needs.reader_bytes[0] + places_in(slice) * slice.times * sizeof(float) / 2;
    return needs;
}

/* The longest span that a group has the memory for. Chunks that crowd out all else are left to overrun. */
static size_t affordable_span(const planner *plan, const gathering *needs, size_t ranks) {
    const size_t reader = SW_MIN(needs->reader_bytes[ranks > 1], plan->room - plan->room / 4),
                 room = (plan->room - reader) * ranks, halo = plan->binding->before + plan->binding->after;
    const size_t times = (room - SW_MIN(needs->sums_bytes, room)) / needs->instant_bytes;
    return times - SW_MIN(halo, times);
}

static sw_cuts cut_gathered_times(const planner *plan, const gathering *needs, sw_window chunk,
                                  size_t ranks) {
    const size_t groups = plan->workers.ranks / ranks, total = sw_largest_window(plan->outline).times,
                 tiles = (needs->cuts.rows.count - 1) * (needs->cuts.columns.count - 1);
    const size_t timely = (size_t)UTMOST_RECORDS * plan->workers.threads * ranks /
                          (places_in(sw_largest_window(&needs->cuts)) * record_cost(plan->setup));
    size_t most = SW_MIN(SW_MIN(affordable_span(plan, needs, ranks), SW_MAX(timely, GOOD_SPAN)),
                         sw_block_stride(plan->binding));
    most = SW_MAX(most / SW_LANES * SW_LANES, SW_MAX(chunk.times, SHORTEST_SPAN));
    size_t spans = divide_up(total, most);
    if (groups > 1 && plan->outline->times.count == 2) {
        spans = SW_MAX(spans, SW_MIN(divide_up(UNITS_PER_GROUP * groups, tiles), total / GOOD_SPAN));
        spans = tiles == 1 ? SW_MAX(SW_MIN(round_up(spans, groups), total / SHORT_SPAN), spans) : spans;
    }
    const size_t wanted = SW_MIN(round_up(divide_up(total, spans), SW_LANES), most);
    return sw_cuts_split(plan->binding->source->time_cuts, plan->outline->times, wanted, most, plan->arena);
}

/* The smallest group that can take a chunk's places in good spans; or all ranks, in short spans; or else all
 * ranks, a band of the chunk at a time. */
static sw_source_cuts cut_gathered(const planner *plan, sw_window chunk, sw_plan *made) {
    const size_t total = sw_largest_window(plan->outline).times, all = plan->workers.ranks,
                 useful = SW_MIN(all, divide_up(places_in(chunk), MANY_PLACES));
    gathering needs = weigh_tiles(plan, unlimited);
    size_t ranks = 1, span = SW_MIN(SW_MAX(chunk.times, GOOD_SPAN), total);
    while (ranks < useful && affordable_span(plan, &needs, ranks) < span)
        ranks++;
    span = SW_MIN(SW_MAX(chunk.times, SHORT_SPAN), total);
    for (size_t bands = 2; affordable_span(plan, &needs, ranks) < span; bands += 1 + bands / 8) {
        const sw_window band = {.rows = divide_up(chunk.rows, bands),
                                .columns = SW_MIN(divide_up(places_in(chunk), bands), chunk.columns),
                                .times = SIZE_MAX};
        needs = weigh_tiles(plan, band);
        made->passes = divide_up(chunk.rows, band.rows) * divide_up(chunk.columns, band.columns);
        span = SW_MIN(SW_MAX(chunk.times, 2 * SHORT_SPAN), total);
        if (places_in(band) == 1)
            break;
    }
    made->group_ranks = all / (all / ranks);
    made->slice_times = needs.slice_times;
    made->reading.returns = false;
    needs.cuts.times = cut_gathered_times(plan, &needs, chunk, made->group_ranks);
    return needs.cuts;
}

static bool can_gather(const sw_setup *setup, sw_window chunk) {
    return setup->job->source_count == 1 && places_in(chunk) >= MANY_PLACES;
}

bool sw_plan_needs_sea(const sw_setup *setup) {
    sw_arena arena = {0};
    const sw_tiling whole = sw_tiling_whole(setup, &arena);
    const sw_window chunk =
        largest_chunk(&(planner){setup, setup->bindings, whole.sources, {1, 1}, 0, &arena});
    sw_arena_free(&arena);
    const size_t series = SW_MAX(chunk.times, SW_BLOCK) * setup->bindings->channel_count * sizeof(float);
    return can_gather(setup, chunk) &&
           places_in(chunk) * (sw_packed_bytes(setup) + series) > room_beside(setup, 0) / 2;
}

/* The whole plan. */

static size_t input_bytes(const sw_plan *plan, const sw_setup *setup) {
    size_t bytes = 0;
    for (size_t s = 0; !plan->slice_times && s < plan->tiling.source_count; s++) {
        const size_t own =
            window_bytes(&setup->bindings[s], sw_largest_window(&plan->tiling.sources[s]), plan->reading);
        bytes = SW_MAX(bytes, own);
    }
    if (!plan->slice_times)
        return bytes;
    const sw_binding *binding = setup->bindings;
    const sw_window largest = sw_largest_window(plan->tiling.sources);
    for (const sw_tile *tile = plan->tiling.tiles; tile < plan->tiling.tiles + plan->tiling.tile_count;
         tile++) {
        const size_t own = instant_bytes(binding, places_in(tile->area), sea_in(setup, 0, tile->area));
        bytes = SW_MAX(bytes, own);
    }
    return bytes * (largest.times + binding->before + binding->after) / plan->group_ranks +
           slice_bytes(binding, first_slice(binding, largest, plan->slice_times), plan->reading,
                       plan->group_ranks);
}

static void share_room(sw_plan *plan, const sw_setup *setup) {
    const size_t room = room_beside(setup, plan->thread_bytes + plan->copy_bytes);
    plan->input_bytes = input_bytes(plan, setup);
    plan->sums_room = room - SW_MIN(plan->input_bytes, room);
}

sw_plan sw_plan_make(const sw_setup *setup, const sw_tiling *outline, sw_workers workers, sw_arena *arena) {
    sw_plan made = {.group_ranks = 1,
                    .passes = 1,
                    .reading = {workers.threads, true},
                    .thread_bytes = workers.threads * sw_thread_state_bytes(setup),
                    .copy_bytes = SW_MIN(workers.ranks, 2) * copy_bytes(setup)};
    sw_source_cuts *cuts = SW_NEW(arena, sw_source_cuts, outline->source_count);
    const size_t target = target_records(setup);
    size_t most_places = 0;
    for (size_t s = 0; s < outline->source_count; s++) {
        const planner plan = {setup,
                              &setup->bindings[s],
                              &outline->sources[s],
                              workers,
                              room_beside(setup, made.thread_bytes + made.copy_bytes),
                              arena};
        const sw_window chunk = largest_chunk(&plan);
        const bool maps = can_gather(setup, chunk) && chunk.times < SW_LANES && places_in(chunk) >= LARGE_MAP;
        if (!maps)
            cuts[s] = cut_direct(&plan, chunk, target);
        if (maps || (can_gather(setup, chunk) && !keeps_chunks_whole(&plan, &cuts[s], chunk)))
            cuts[s] = cut_gathered(&plan, chunk, &made);
        most_places = SW_MAX(most_places, places_in(sw_largest_window(&cuts[s])));
    }
    made.tiling = sw_tiling_of(cuts, outline->source_count, arena);
    share_room(&made, setup);
    made.packs = made.slice_times ||
                 (most_places >= MANY_PLACES && most_places * setup->layout.bytes > made.sums_room);
    return made;
}

size_t sw_tile_sums_bytes(const sw_plan *plan, const sw_setup *setup, const sw_tile *tile) {
    return sea_in(setup, tile->source, tile->area) / plan->group_ranks *
           (plan->packs ? sw_packed_bytes(setup) : setup->layout.bytes);
}

/* A tile's sums are packed once it is finished, and go to the journal when there is no more room. */
size_t sw_plan_sums_bytes(const sw_plan *plan, const sw_setup *setup) {
    size_t largest = 0, sea = 0;
    for (const sw_tile *tile = plan->tiling.tiles; tile < plan->tiling.tiles + plan->tiling.tile_count;
         tile++) {
        const size_t own = sw_tile_sums_bytes(plan, setup, tile);
        largest = SW_MAX(largest, own);
        sea += sea_in(setup, tile->source, tile->area);
    }
    const size_t all = sea / plan->group_ranks * sw_packed_bytes(setup) + (plan->packs ? 0 : largest);
    return SW_MAX(SW_MIN(plan->tiling.tile_count > 1 ? all : 0, plan->sums_room), largest);
}

size_t sw_plan_memory(const sw_plan *plan, const sw_setup *setup) {
    return fixed_bytes(setup) + plan->thread_bytes + plan->input_bytes + plan->copy_bytes +
           sw_plan_sums_bytes(plan, setup);
}

static size_t memory_with(sw_plan *plan, const sw_setup *setup, size_t threads) {
    if (threads != plan->reading.threads) {
        plan->reading.threads = threads;
        plan->input_bytes = input_bytes(plan, setup);
    }
    return sw_plan_memory(plan, setup);
}

void sw_plan_fit_reading(sw_plan *plan, const sw_setup *setup, size_t threads, sw_log *log) {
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
                memory / SW_MEBIBYTE, fitting, threads);
}
