#include "run/unit.h"

#include "base/clock.h"

#include <omp.h>
#include <stdatomic.h>
#include <stdlib.h>

enum { PRIVATE_SUMS_BYTES = 32 << 20, TASKS_PER_THREAD = 8 };

struct sw_crew {
    const sw_setup *setup;
    sw_arena arena;
    size_t threads;
    sw_reading reading;
    sw_hand *hands;
    void **private_sums; /* of one place, for each thread; NULL for the first, or if they are too large */
    sw_reader *reader;
    size_t reader_source;
    const sw_tile *sea_tile; /* the last that was seen to hold sea */
    sw_buffer skipped;       /* by earlier readers */
    sw_crew_times spent;
    sw_interruption interruption;
    void *context;
    atomic_bool abandoned;
    sw_unit unit;
};

sw_crew *sw_crew_new(const sw_setup *setup, sw_reading reading, sw_series_scratch series,
                     sw_interruption interruption, void *context) {
    sw_crew *crew = sw_allocate(1, sizeof *crew);
    *crew = (sw_crew){.setup = setup,
                      .threads = (size_t)omp_get_max_threads(),
                      .reading = reading,
                      .interruption = interruption,
                      .context = context};
    const bool affordable = setup->layout.bytes * (crew->threads - 1) <= PRIVATE_SUMS_BYTES;
    crew->hands = SW_NEW(&crew->arena, sw_hand, crew->threads);
    crew->private_sums = SW_NEW(&crew->arena, void *, crew->threads);
    for (size_t i = 0; i < crew->threads; i++) {
        crew->hands[i] = sw_hand_new(setup, series, &crew->arena);
        crew->private_sums[i] =
            i > 0 && affordable ? sw_arena_allocate(&crew->arena, 1, setup->layout.bytes) : NULL;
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

static void run_task(sw_crew *crew, sw_task task) {
    const int thread = omp_get_thread_num();
    while (task.time < task.end_time && !crew->abandoned) {
        sw_task_advance(&task, &crew->unit, &crew->hands[thread]);
        if (thread == 0 && crew->interruption(crew->context))
            crew->abandoned = true;
    }
}

/* Each thread owns the places it takes, so it adds straight to their sums. */
static void share_places(sw_crew *crew, sw_task whole) {
    const size_t share = crew->threads > 1 ? whole.places / (crew->threads * TASKS_PER_THREAD) : whole.places;
    const size_t group =
        share >= SW_LANES ? SW_MIN(share / SW_LANES * SW_LANES, SW_TAKE_PLACES) : SW_MAX(share, 1);
#pragma omp parallel for schedule(dynamic) num_threads((int)crew->threads)
    for (size_t place = 0; place < whole.places; place += group) {
        sw_task part = whole;
        part.place = place;
        part.places = SW_MIN(group, whole.places - place);
        part.sums = sw_sums_in(&crew->setup->layout, whole.sums, place).words;
        run_task(crew, part);
    }
}

/* For one place: threads take blocks, and all but the first add to sums of their own. */
static void share_times(sw_crew *crew, sw_task whole) {
    const sw_layout *layout = &crew->setup->layout;
    const size_t stride = sw_block_stride(crew->unit.binding);
#pragma omp parallel num_threads((int)crew->threads)
    {
        void *private_sums = crew->private_sums[omp_get_thread_num()];
        bool worked = false;
#pragma omp for schedule(dynamic)
        for (size_t time = 0; time < whole.end_time; time += stride) {
            run_task(crew, (sw_task){whole.place, 1, time, time + 1, whole.recipes,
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
static void share_recipes(sw_crew *crew, sw_task whole) {
    const size_t recipes = whole.recipes.end,
                 parts = SW_MAX(SW_MIN(recipes / 16, 4 * crew->threads), SW_MIN(recipes, crew->threads));
#pragma omp parallel for schedule(dynamic) num_threads((int)crew->threads)
    for (size_t i = 0; i < parts; i++) {
        sw_task part = whole;
        part.recipes = (sw_recipe_range){recipes * i / parts, recipes * (i + 1) / parts};
        run_task(crew, part);
    }
}

static void solve(sw_crew *crew, void *sums) {
    const sw_layout *layout = &crew->setup->layout;
    const sw_task whole = {0,
                           crew->unit.window.rows * crew->unit.window.columns,
                           0,
                           crew->unit.window.times,
                           {0, layout->shape.recipes},
                           sums};
    if (crew->threads == 1 || whole.places >= 2 * crew->threads) {
        share_places(crew, whole);
        return;
    }
    const bool by_time = crew->private_sums[1] && layout->shape.recipes < 16 * crew->threads;
    for (size_t place = 0; place < whole.places; place++)
        (by_time ? share_times : share_recipes)(crew, (sw_task){place, 1, 0, whole.end_time, whole.recipes,
                                                                sw_sums_in(layout, sums, place).words});
}

/* A tile that is all land needs its sea temperature alone. */
static sw_status load(sw_crew *crew, const sw_tile *tile, sw_error *error) {
    const sw_binding *binding = crew->unit.binding;
    if (!crew->reader || crew->reader_source != tile->source) {
        close_reader(crew);
        crew->reader = sw_reader_new(binding->source, crew->setup->job->skip_bad_files);
        sw_reader_limit(crew->reader, crew->reading);
        crew->unit.reader = crew->reader;
        crew->reader_source = tile->source;
    }
    const bool whole_source =
        tile->area.rows == binding->source->rows && tile->area.columns == binding->source->columns;
    if (binding->gate != SW_ABSENT && tile != crew->sea_tile && !whole_source) {
        SW_TRY(sw_reader_load(crew->reader, &crew->unit.loaded, &binding->channels[binding->gate], 1, error));
        if (!sw_unit_has_sea(&crew->unit, crew->hands))
            return SW_OK;
        crew->sea_tile = tile;
    }
    return sw_reader_load(crew->reader, &crew->unit.loaded, binding->channels, binding->channel_count, error);
}

sw_status sw_crew_work(sw_crew *crew, const sw_tile *tile, sw_window window, void *sums, sw_error *error) {
    const double started = sw_seconds();
    crew->unit.binding = &crew->setup->bindings[tile->source];
    crew->unit.window = window;
    crew->unit.loaded = sw_window_with_halo(window, crew->unit.binding);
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
