#include "run/unit.h"

#include "base/clock.h"

#include <omp.h>
#include <stdatomic.h>
#include <stdlib.h>

enum { PRIVATE_SUMS_BYTES = 32 << 20, TASKS_PER_THREAD = 8 };

struct sw_thread_pool {
    const sw_setup *setup;
    sw_arena arena;
    size_t threads;
    sw_reading reading;
    sw_thread_state *states;
    void **private_sums; /* of one place, for each thread; NULL for the first, or if they are too large */
    sw_reader *reader;
    size_t reader_source;
    const sw_tile *sea_tile; /* the last that was seen to hold sea */
    sw_buffer skipped;       /* by earlier readers */
    sw_thread_times spent;
    sw_interruption interruption;
    void *context;
    atomic_bool abandoned;
    sw_unit unit;
};

sw_thread_pool *sw_thread_pool_new(const sw_setup *setup, sw_reading reading, sw_series_scratch series,
                                   sw_interruption interruption, void *context) {
    sw_thread_pool *pool = sw_allocate(1, sizeof *pool);
    *pool = (sw_thread_pool){.setup = setup,
                             .threads = (size_t)omp_get_max_threads(),
                             .reading = reading,
                             .interruption = interruption,
                             .context = context};
    const bool affordable = setup->layout.bytes * (pool->threads - 1) <= PRIVATE_SUMS_BYTES;
    pool->states = SW_NEW(&pool->arena, sw_thread_state, pool->threads);
    pool->private_sums = SW_NEW(&pool->arena, void *, pool->threads);
    for (size_t i = 0; i < pool->threads; i++) {
        pool->states[i] = sw_thread_state_new(setup, series, &pool->arena);
        pool->private_sums[i] =
            i > 0 && affordable ? sw_arena_allocate(&pool->arena, 1, setup->layout.bytes) : NULL;
    }
    return pool;
}

static void close_reader(sw_thread_pool *pool) {
    if (pool->reader) {
        sw_buffer_print(&pool->skipped, "%s", sw_reader_skipped(pool->reader));
        sw_reader_free(pool->reader);
    }
    pool->reader = NULL;
}

void sw_thread_pool_free(sw_thread_pool *pool) {
    close_reader(pool);
    sw_buffer_free(&pool->skipped);
    sw_arena_free(&pool->arena);
    free(pool);
}

sw_thread_times sw_thread_pool_time_spent(const sw_thread_pool *pool) {
    return pool->spent;
}

void sw_thread_pool_list_skipped(const sw_thread_pool *pool, sw_buffer *lines) {
    sw_buffer_print(lines, "%s%s", sw_buffer_text(&pool->skipped),
                    pool->reader ? sw_reader_skipped(pool->reader) : "");
}

static void run_task(sw_thread_pool *pool, sw_task task) {
    const int thread = omp_get_thread_num();
    while (task.time < task.end_time && !pool->abandoned) {
        sw_task_advance(&task, &pool->unit, &pool->states[thread]);
        if (thread == 0 && pool->interruption(pool->context))
            pool->abandoned = true;
    }
}

/* Each thread owns the places it takes, so it adds straight to their sums. */
static void share_places(sw_thread_pool *pool, sw_task whole) {
    const size_t share = pool->threads > 1 ? whole.places / (pool->threads * TASKS_PER_THREAD) : whole.places;
    const size_t group =
        share >= SW_LANES ? SW_MIN(share / SW_LANES * SW_LANES, SW_TAKE_PLACES) : SW_MAX(share, 1);
#pragma omp parallel for schedule(dynamic) num_threads((int)pool->threads)
    for (size_t place = 0; place < whole.places; place += group) {
        sw_task part = whole;
        part.place = place;
        part.places = SW_MIN(group, whole.places - place);
        part.sums = sw_sums_in(&pool->setup->layout, whole.sums, place).words;
        run_task(pool, part);
    }
}

/* For one place: threads take blocks, and all but the first add to sums of their own. */
static void share_times(sw_thread_pool *pool, sw_task whole) {
    const sw_layout *layout = &pool->setup->layout;
    const size_t stride = sw_block_stride(pool->unit.binding);
#pragma omp parallel num_threads((int)pool->threads)
    {
        void *private_sums = pool->private_sums[omp_get_thread_num()];
        bool worked = false;
#pragma omp for schedule(dynamic)
        for (size_t time = 0; time < whole.end_time; time += stride) {
            run_task(pool, (sw_task){whole.place, 1, time, time + 1, whole.recipes,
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
static void share_recipes(sw_thread_pool *pool, sw_task whole) {
    const size_t recipes = whole.recipes.end,
                 parts = SW_MAX(SW_MIN(recipes / 16, 4 * pool->threads), SW_MIN(recipes, pool->threads));
#pragma omp parallel for schedule(dynamic) num_threads((int)pool->threads)
    for (size_t i = 0; i < parts; i++) {
        sw_task part = whole;
        part.recipes = (sw_recipe_range){recipes * i / parts, recipes * (i + 1) / parts};
        run_task(pool, part);
    }
}

static void solve(sw_thread_pool *pool, void *sums) {
    const sw_layout *layout = &pool->setup->layout;
    const sw_task whole = {0,
                           pool->unit.window.rows * pool->unit.window.columns,
                           0,
                           pool->unit.window.times,
                           {0, layout->shape.recipes},
                           sums};
    if (pool->threads == 1 || whole.places >= 2 * pool->threads) {
        share_places(pool, whole);
        return;
    }
    const bool by_time = pool->private_sums[1] && layout->shape.recipes < 16 * pool->threads;
    for (size_t place = 0; place < whole.places; place++)
        (by_time ? share_times : share_recipes)(pool, (sw_task){place, 1, 0, whole.end_time, whole.recipes,
                                                                sw_sums_in(layout, sums, place).words});
}

/* A tile that is all land needs its sea temperature alone. */
static sw_status load(sw_thread_pool *pool, const sw_tile *tile, sw_error *error) {
    const sw_binding *binding = pool->unit.binding;
    if (!pool->reader || pool->reader_source != tile->source) {
        close_reader(pool);
        pool->reader = sw_reader_new(binding->source, pool->setup->job->skip_bad_files);
        sw_reader_limit(pool->reader, pool->reading);
        pool->unit.reader = pool->reader;
        pool->reader_source = tile->source;
    }
    const bool whole_source =
        tile->area.rows == binding->source->rows && tile->area.columns == binding->source->columns;
    if (binding->land_test != SW_ABSENT && tile != pool->sea_tile && !whole_source) {
        SW_TRY(sw_reader_load(pool->reader, &pool->unit.loaded, &binding->channels[binding->land_test], 1,
                              error));
        if (!sw_unit_has_sea(&pool->unit, pool->states))
            return SW_OK;
        pool->sea_tile = tile;
    }
    return sw_reader_load(pool->reader, &pool->unit.loaded, binding->channels, binding->channel_count, error);
}

sw_status sw_thread_pool_work(sw_thread_pool *pool, const sw_tile *tile, sw_window window, void *sums,
                              sw_error *error) {
    const double started = sw_seconds();
    pool->unit.binding = &pool->setup->bindings[tile->source];
    pool->unit.window = window;
    pool->unit.loaded = sw_window_with_halo(window, pool->unit.binding);
    SW_TRY(load(pool, tile, error));
    const double loaded = sw_seconds();
    solve(pool, sw_sums_in(&pool->setup->layout, sums, tile->slot).words);
    pool->spent.reading += loaded - started;
    pool->spent.solving += sw_seconds() - loaded;
    for (size_t i = 0; i < pool->threads; i++)
        if (pool->states[i].tally->series_errno)
            return SW_FAIL(error, SW_FAILED, "cannot write the series: %s. Check that its disk has room.",
                           strerror(pool->states[i].tally->series_errno));
    return SW_OK;
}
