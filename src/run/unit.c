#include "run/unit.h"

#include "base/clock.h"

#include <omp.h>
#include <stdlib.h>

enum { PRIVATE_SUMS_BYTES = 32 << 20, TASKS_PER_THREAD = 8 };

struct sw_thread_pool {
    const sw_setup *setup;
    sw_arena arena;
    size_t threads;
    sw_reading reading;
    sw_thread_state *states;
    sw_reader *reader;
    size_t reader_source;
    sw_staging *staging;     /* or NULL */
    const sw_tile *sea_tile; /* the last that was seen to hold sea */
    sw_buffer skipped;       /* by earlier readers */
    sw_thread_costs costs;
    sw_supervisor supervisor;
    atomic_bool abandoned;
    sw_unit unit;
};

sw_thread_pool *sw_thread_pool_new(const sw_setup *setup, const sw_plan *plan, const sw_team *group,
                                   sw_store *store, sw_series_scratch series, sw_supervisor supervisor) {
    sw_thread_pool *pool = sw_allocate(1, sizeof *pool);
    *pool = (sw_thread_pool){.setup = setup,
                             .threads = (size_t)omp_get_max_threads(),
                             .reading = plan->reading,
                             .supervisor = supervisor,
                             .unit = {.store = store}};
    if (plan->slice_times)
        pool->staging =
            sw_staging_new(setup, group, plan->slice_times, supervisor.is_ending, supervisor.context);
    pool->unit.staging = pool->staging;
    pool->states = SW_NEW(&pool->arena, sw_thread_state, pool->threads);
    for (size_t i = 0; i < pool->threads; i++)
        pool->states[i] = sw_thread_state_new(setup, series, &pool->arena);
    return pool;
}

static void close_reader(sw_thread_pool *pool) {
    if (pool->reader) {
        sw_buffer_print(&pool->skipped, "%s", sw_reader_skipped(pool->reader));
        pool->costs.chunks += sw_reader_chunks_read(pool->reader);
        sw_reader_free(pool->reader);
    }
    pool->reader = NULL;
}

void sw_thread_pool_release(sw_thread_pool *pool) {
    close_reader(pool);
    sw_staging_free(pool->staging);
    pool->staging = NULL;
    for (size_t i = 0; i < pool->threads; i++)
        sw_store_scratch_free(&pool->states[i].scratch);
}

void sw_thread_pool_free(sw_thread_pool *pool) {
    sw_thread_pool_release(pool);
    sw_buffer_free(&pool->skipped);
    sw_arena_free(&pool->arena);
    free(pool);
}

sw_thread_costs sw_thread_pool_costs(const sw_thread_pool *pool) {
    return pool->costs;
}

void sw_thread_pool_list_skipped(const sw_thread_pool *pool, sw_buffer *lines) {
    sw_buffer_print(lines, "%s%s", sw_buffer_text(&pool->skipped),
                    pool->reader ? sw_reader_skipped(pool->reader) : "");
}

static void supervise(void *context) {
    sw_thread_pool *pool = context;
    if (pool->supervisor.has_failed(pool->supervisor.context))
        pool->abandoned = true;
}

static void run_task(sw_thread_pool *pool, sw_task task) {
    const int thread = omp_get_thread_num();
    while (task.time < task.end_time && !pool->abandoned) {
        sw_task_advance(&task, &pool->unit, &pool->states[thread]);
        if (thread == 0)
            supervise(pool);
    }
}

/* Each thread owns the places it takes, so it adds straight to their sums. */
static void share_places(sw_thread_pool *pool, sw_task whole) {
    const size_t most = sw_task_places(pool->setup, &whole, &pool->unit),
                 share = SW_MIN(pool->threads > 1 ? whole.places / (pool->threads * TASKS_PER_THREAD) : most,
                                most);
    const size_t group = share >= SW_LANES ? share / SW_LANES * SW_LANES : SW_MAX(share, 1);
#pragma omp parallel for schedule(dynamic) num_threads((int)pool->threads)
    for (size_t done = 0; done < whole.places; done += group) {
        sw_task part = whole;
        part.place += done;
        part.places = SW_MIN(group, whole.places - done);
        run_task(pool, part);
    }
}

/* For one place: threads take blocks, and all but the first add to sums of their own. */
static void share_times(sw_thread_pool *pool, sw_task whole, sw_sums total) {
    const size_t stride = sw_block_stride(pool->unit.binding);
#pragma omp parallel num_threads((int)pool->threads)
    {
        sw_held_sums own = {0};
#pragma omp for schedule(dynamic)
        for (size_t time = 0; time < whole.end_time; time += stride) {
            sw_task part = whole;
            part.time = time;
            part.end_time = time + 1;
            part.own_sums = omp_get_thread_num() ? &own : NULL;
            run_task(pool, part);
        }
#pragma omp critical(sw_shared_sums)
        sw_store_add_to(pool->unit.store, &own, total);
        sw_store_drop(pool->unit.store, &own);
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

static void share_one_place(sw_thread_pool *pool, sw_task whole) {
    const sw_layout *layout = &pool->setup->layout;
    sw_held_sums *held = sw_unit_sums(&pool->unit, whole.place);
    const sw_sums total = sw_store_open(pool->unit.store, held, &pool->states->scratch);
    const bool pack = whole.packs;
    whole.packs = false;
    if (layout->bytes * (pool->threads - 1) <= PRIVATE_SUMS_BYTES &&
        layout->shape.recipes < 16 * pool->threads)
        share_times(pool, whole, total);
    else
        share_recipes(pool, whole);
    if (pack)
        sw_store_pack(pool->unit.store, held, &pool->states->scratch);
}

sw_status sw_thread_pool_solve(sw_thread_pool *pool, bool pack, sw_error *error) {
    const double started = sw_seconds();
    const sw_window *window = &pool->unit.window;
    sw_task whole = {.places = window->rows * window->columns,
                     .end_time = window->times,
                     .recipes = {0, pool->setup->layout.shape.recipes},
                     .packs = pack};
    if (pool->staging)
        sw_staging_share(pool->staging, &whole.place, &whole.places);
    if (pool->threads == 1 || whole.places >= 2 * pool->threads)
        share_places(pool, whole);
    else
        for (sw_task one = whole; one.place < whole.place + whole.places; one.place++) {
            one.places = 1;
            share_one_place(pool, one);
        }
    pool->costs.solving += sw_seconds() - started;
    for (size_t i = 0; i < pool->threads; i++)
        if (pool->states[i].tally->series_errno)
            return SW_FAIL(error, SW_FAILED, "cannot write the series: %s. Check that its disk has room.",
                           strerror(pool->states[i].tally->series_errno));
    return SW_OK;
}

/* A tile that is all land needs its sea temperature alone. */
static sw_status load_whole(sw_thread_pool *pool, const sw_tile *tile, sw_error *error) {
    const sw_binding *binding = pool->unit.binding;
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

sw_status sw_thread_pool_load(sw_thread_pool *pool, const sw_tile *tile, sw_window window, bool *loaded,
                              sw_error *error) {
    const double started = sw_seconds();
    const sw_binding *binding = pool->unit.binding = &pool->setup->bindings[tile->source];
    pool->unit.window = window;
    pool->unit.loaded = sw_window_with_halo(window, binding);
    pool->unit.first_place = pool->setup->first_places[tile->source];
    if (!pool->reader || pool->reader_source != tile->source) {
        close_reader(pool);
        pool->unit.reader = pool->reader = sw_reader_new(binding->source, pool->setup->job->skip_bad_files);
        sw_reader_limit(pool->reader, pool->reading);
        sw_reader_between_chunks(pool->reader, supervise, pool);
        pool->reader_source = tile->source;
    }
    const sw_status status =
        pool->staging ? sw_staging_load(pool->staging, pool->reader, &pool->unit.loaded, loaded, error)
                      : load_whole(pool, tile, error);
    *loaded = status == SW_OK && (!pool->staging || *loaded);
    pool->costs.reading += sw_seconds() - started;
    return status;
}
