#include "run/unit.h"

#include "base/clock.h"

#include <omp.h>
#include <stdatomic.h>
#include <stdlib.h>

enum { PRIVATE_SUMS_BYTES = 32 << 20, TASKS_PER_THREAD = 8 };

typedef struct {
    sw_tally *tally;
    float *taken;       /* [channel][place][record] */
    void *private_sums; /* of one place, or NULL */
} hand;

struct sw_crew {
    const sw_setup *setup;
    sw_arena arena;
    size_t threads;
    hand *hands;
    sw_reader *reader;
    size_t reader_source;
    const sw_tile *sea_tile; /* the last that was seen to hold sea */
    sw_buffer skipped;       /* by earlier readers */
    sw_crew_times spent;
    sw_interruption interruption;
    void *context;
    atomic_bool abandoned;
    /* The unit in hand. */
    const sw_binding *binding;
    sw_window window, loaded;
};

/* Some places, by some of the unit's instants, by some recipes. */
typedef struct {
    size_t place, places, time, end_time;
    sw_recipe_range recipes;
    void *sums; /* of the first place */
} task;

sw_crew *sw_crew_new(const sw_setup *setup, sw_series_scratch series, sw_interruption interruption,
                     void *context) {
    sw_crew *crew = sw_allocate(1, sizeof *crew);
    *crew = (sw_crew){.setup = setup,
                      .threads = (size_t)omp_get_max_threads(),
                      .interruption = interruption,
                      .context = context};
    size_t rows = 0;
    for (size_t s = 0; s < setup->job->source_count; s++)
        rows = SW_MAX(rows, setup->bindings[s].channel_count *
                                SW_MIN(setup->description.sources[s].places, SW_TAKE_PLACES));
    crew->hands = SW_NEW(&crew->arena, hand, crew->threads);
    for (size_t i = 0; i < crew->threads; i++) {
        const bool affordable = i > 0 && setup->layout.bytes * (crew->threads - 1) <= PRIVATE_SUMS_BYTES;
        crew->hands[i] =
            (hand){sw_tally_new(setup, series, &crew->arena), SW_NEW(&crew->arena, float, rows *SW_BLOCK),
                   affordable ? sw_arena_allocate(&crew->arena, 1, setup->layout.bytes) : NULL};
    }
    return crew;
}

static void close_reader(sw_crew *crew) {
    if (crew->reader) {
        sw_buffer_print(&crew->skipped, "%s", sw_reader_skipped(crew->reader));
        sw_reader_free(crew->reader);
    }
    crew->reader = NULL;
}

void sw_crew_free(sw_crew *crew) {
    close_reader(crew);
    sw_buffer_free(&crew->skipped);
    sw_arena_free(&crew->arena);
    free(crew);
}

sw_crew_times sw_crew_time_spent(const sw_crew *crew) {
    return crew->spent;
}

void sw_crew_list_skipped(const sw_crew *crew, sw_buffer *lines) {
    sw_buffer_print(lines, "%s%s", sw_buffer_text(&crew->skipped),
                    crew->reader ? sw_reader_skipped(crew->reader) : "");
}

static size_t block_stride(const sw_binding *binding) {
    return SW_BLOCK - binding->before - binding->after;
}

size_t sw_block_frame(sw_block *block, const sw_window *window, const sw_window *loaded, size_t done) {
    const sw_binding *binding = block->binding;
    const size_t first = window->time + done, own = SW_MIN(block_stride(binding), window->times - done);
    block->begin = SW_MIN(binding->before, first - loaded->time);
    block->end = block->begin + own;
    block->count = block->end + SW_MIN(binding->after, loaded->time + loaded->times - first - own);
    block->times = binding->source->times + first - block->begin;
    return first - block->begin - loaded->time;
}

SW_CLONES static bool any_present(const float *values, size_t begin, size_t end) {
    int32_t present = 0;
    for (size_t i = begin; i < end; i++)
        present |= !__builtin_isnan(values[i]);
    return present;
}

/* Counts the land among the task's places, whose gate channel is taken, and lists the rest. */
static size_t count_land(const sw_crew *crew, const hand *own, const task *job, size_t *sea) {
    sw_block *block = own->tally->block;
    const int gate = crew->binding->gate;
    size_t count = 0;
    for (size_t p = 0; p < job->places; p++) {
        const float *values =
            gate == SW_ABSENT ? NULL : own->taken + ((size_t)gate * job->places + p) * SW_BLOCK;
        if (!values || any_present(values, block->begin, block->end)) {
            sea[count++] = p;
            continue;
        }
        sw_find_gaps(&values, &(sw_requirement){0, SW_REASON_NO_SEA_TEMPERATURE}, 1, block->count,
                     block->reasons);
        sw_tally_rejections(block, job->recipes, sw_sums_in(&crew->setup->layout, job->sums, p));
    }
    return count;
}

static void solve_blocks(const sw_crew *crew, const hand *own, const task *job, size_t time) {
    const sw_binding *binding = crew->binding;
    sw_block *block = own->tally->block;
    const size_t plane = job->places * SW_BLOCK;
    if (binding->gate != SW_ABSENT)
        sw_reader_take(crew->reader, binding->channels[binding->gate], job->place, job->places, time,
                       block->count, own->taken + (size_t)binding->gate * plane);
    size_t sea[SW_TAKE_PLACES];
    const size_t count = count_land(crew, own, job, sea);
    if (!count)
        return;
    for (size_t c = 0; c < binding->channel_count; c++)
        if ((int)c != binding->gate)
            sw_reader_take(crew->reader, binding->channels[c], job->place + sea[0],
                           sea[count - 1] - sea[0] + 1, time, block->count,
                           own->taken + c * plane + sea[0] * SW_BLOCK);
    sw_tally_set_times(own->tally);
    for (size_t i = 0; i < count; i++) {
        const size_t place = job->place + sea[i], columns = crew->window.columns;
        block->place = (crew->window.row + place / columns) * binding->source->columns + crew->window.column +
                       place % columns;
        for (size_t c = 0; c < binding->channel_count; c++)
            block->channels[c] = own->taken + c * plane + sea[i] * SW_BLOCK;
        sw_tally_block(own->tally, job->recipes, sw_sums_in(&crew->setup->layout, job->sums, sea[i]));
    }
}

static void run_task(sw_crew *crew, const task *job) {
    const hand *own = &crew->hands[omp_get_thread_num()];
    own->tally->block->binding = crew->binding;
    for (size_t done = job->time; done < job->end_time && !crew->abandoned;
         done += block_stride(crew->binding)) {
        solve_blocks(crew, own, job, sw_block_frame(own->tally->block, &crew->window, &crew->loaded, done));
        if (own == crew->hands && crew->interruption(crew->context))
            crew->abandoned = true;
    }
}

/* Each thread owns the places it takes, so it adds straight to their sums. */
static void share_places(sw_crew *crew, task whole) {
    const size_t share = crew->threads > 1 ? whole.places / (crew->threads * TASKS_PER_THREAD) : whole.places;
    const size_t group =
        share >= SW_LANES ? SW_MIN(share / SW_LANES * SW_LANES, SW_TAKE_PLACES) : SW_MAX(share, 1);
#pragma omp parallel for schedule(dynamic) num_threads((int)crew->threads)
    for (size_t place = 0; place < whole.places; place += group) {
        task part = whole;
        part.place = place;
        part.places = SW_MIN(group, whole.places - place);
        part.sums = sw_sums_in(&crew->setup->layout, whole.sums, place).words;
        run_task(crew, &part);
    }
}

/* For one place: threads take blocks, and all but the first add to sums of their own. */
static void share_times(sw_crew *crew, task whole) {
    const sw_layout *layout = &crew->setup->layout;
    const size_t stride = block_stride(crew->binding);
#pragma omp parallel num_threads((int)crew->threads)
    {
        void *private_sums = crew->hands[omp_get_thread_num()].private_sums;
        bool worked = false;
#pragma omp for schedule(dynamic)
        for (size_t time = 0; time < whole.end_time; time += stride) {
            run_task(crew, &(task){whole.place, 1, time, time + 1, whole.recipes,
                                   private_sums ? private_sums : whole.sums});
            worked = true;
        }
        if (private_sums && worked) {
#pragma omp critical(sw_shared_sums)
            sw_sums_add(layout, sw_sums_in(layout, whole.sums, 0), sw_sums_in(layout, private_sums, 0));
            sw_sums_clear(layout, sw_sums_in(layout, private_sums, 0));
        }
    }
}

/* For one place whose sums are too large to copy: each thread owns some recipes. */
static void share_recipes(sw_crew *crew, task whole) {
    const size_t recipes = whole.recipes.end,
                 parts = SW_MAX(SW_MIN(recipes / 16, 4 * crew->threads), SW_MIN(recipes, crew->threads));
#pragma omp parallel for schedule(dynamic) num_threads((int)crew->threads)
    for (size_t i = 0; i < parts; i++) {
        task part = whole;
        part.recipes = (sw_recipe_range){recipes * i / parts, recipes * (i + 1) / parts};
        run_task(crew, &part);
    }
}

static void solve(sw_crew *crew, void *sums) {
    const sw_layout *layout = &crew->setup->layout;
    const task whole = {
        0, crew->window.rows * crew->window.columns, 0, crew->window.times, {0, layout->shape.recipes}, sums};
    if (crew->threads == 1 || whole.places >= 2 * crew->threads) {
        share_places(crew, whole);
        return;
    }
    const bool by_time = crew->hands[1].private_sums && layout->shape.recipes < 16 * crew->threads;
    for (size_t place = 0; place < whole.places; place++)
        (by_time ? share_times : share_recipes)(
            crew, (task){place, 1, 0, whole.end_time, whole.recipes, sw_sums_in(layout, sums, place).words});
}

static bool window_has_sea(const sw_crew *crew) {
    const sw_binding *binding = crew->binding;
    const size_t places = crew->loaded.rows * crew->loaded.columns;
    float *values = crew->hands[0].taken;
    for (size_t time = 0; time < crew->loaded.times; time += SW_BLOCK) {
        for (size_t place = 0; place < places; place += SW_TAKE_PLACES) {
            const size_t count = SW_MIN(places - place, SW_TAKE_PLACES),
                         times = SW_MIN(crew->loaded.times - time, SW_BLOCK);
            sw_reader_take(crew->reader, binding->channels[binding->gate], place, count, time, times, values);
            for (size_t p = 0; p < count; p++)
                if (any_present(values + p * SW_BLOCK, 0, times))
                    return true;
        }
    }
    return false;
}

/* A tile that is all land needs its sea temperature alone. */
static sw_status load(sw_crew *crew, const sw_tile *tile, sw_error *error) {
    const sw_binding *binding = crew->binding;
    if (!crew->reader || crew->reader_source != tile->source) {
        close_reader(crew);
        crew->reader = sw_reader_new(binding->source, crew->setup->job->skip_bad_files);
        crew->reader_source = tile->source;
    }
    const bool whole_source =
        tile->area.rows == binding->source->rows && tile->area.columns == binding->source->columns;
    if (binding->gate != SW_ABSENT && tile != crew->sea_tile && !whole_source) {
        SW_TRY(sw_reader_load(crew->reader, &crew->loaded, &binding->channels[binding->gate], 1, error));
        if (!window_has_sea(crew))
            return SW_OK;
        crew->sea_tile = tile;
    }
    return sw_reader_load(crew->reader, &crew->loaded, binding->channels, binding->channel_count, error);
}

sw_status sw_crew_work(sw_crew *crew, const sw_tile *tile, sw_window window, void *sums, sw_error *error) {
    const double started = sw_seconds();
    crew->binding = &crew->setup->bindings[tile->source];
    crew->window = window;
    crew->loaded = sw_window_with_halo(window, crew->binding);
    SW_TRY(load(crew, tile, error));
    const double loaded = sw_seconds();
    solve(crew, sw_sums_in(&crew->setup->layout, sums, tile->slot).words);
    crew->spent.reading += loaded - started;
    crew->spent.solving += sw_seconds() - loaded;
    for (size_t i = 0; i < crew->threads; i++)
        if (crew->hands[i].tally->series_errno)
            return SW_FAIL(error, SW_FAILED, "cannot write the series: %s. Check that its disk has room.",
                           strerror(crew->hands[i].tally->series_errno));
    return SW_OK;
}
