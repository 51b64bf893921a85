/* The parts that spread the work: the queue, positions, the store, and what the machine allows. */
#include "base/machine.h"
#include "base/random.h"
#include "job/job.h"
#include "run/launcher.h"
#include "run/queue.h"
#include "run/store.h"
#include "run/team.h"
#include "support/harness.h"

#include <dlfcn.h>
#include <malloc.h>
#include <mpi.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

enum { ROWS = 7, COLUMNS = 9, TIMES = 23 };

static size_t pick(sw_random *random, size_t count) {
    return (size_t)sw_random_uniform(random, 0, (double)count);
}

static sw_cuts cut_further(sw_cuts cuts, sw_random *random) {
    const size_t length = 1 + pick(random, 5);
    return sw_cuts_split((sw_cuts){0}, cuts, length, length, test_arena());
}

static sw_tiling tile_further(const sw_source_cuts *sources, sw_random *random) {
    sw_source_cuts *finer = SW_NEW(test_arena(), sw_source_cuts, 2);
    for (size_t s = 0; s < 2; s++)
        finer[s] =
            (sw_source_cuts){cut_further(sources[s].rows, random), cut_further(sources[s].columns, random),
                             cut_further(sources[s].times, random)};
    return sw_tiling_of(finer, 2, test_arena());
}

/* Two sources, with runs of finished units. */
static sw_position random_position(sw_random *random) {
    static const size_t rows[] = {0, ROWS}, columns[] = {0, COLUMNS}, times[] = {0, TIMES};
    const sw_source_cuts whole = {{rows, 2}, {columns, 2}, {times, 2}}, both[] = {whole, whole};
    const sw_tiling tiling = tile_further(both, random);
    const sw_position position = sw_position_start(&tiling, 0, 1, test_arena());
    bool done = false;
    for (size_t unit = 0; unit < tiling.unit_count; unit++)
        if ((done ^= pick(random, tiling.unit_count) < 3))
            sw_position_mark(&position, unit);
    return position;
}

typedef bool record_marks[2][ROWS][COLUMNS][TIMES];

static void mark_records(const sw_position *position, record_marks marks) {
    for (size_t unit = 0; unit < position->tiling.unit_count; unit++) {
        const sw_tile *tile = sw_tile_of_unit(&position->tiling, unit);
        const sw_window window = sw_tile_window(tile, unit - tile->first_unit);
        for (size_t place = 0; place < window.rows * window.columns; place++)
            memset(&marks[tile->source][window.row + place / window.columns]
                         [window.column + place % window.columns][window.time],
                   sw_position_is_done(position, unit), window.times);
    }
}

static void another_tiling_keeps_the_finished_records(void) {
    sw_random random = {15};
    for (int trial = 0; trial < 200; trial++) {
        const sw_position before = random_position(&random);
        const sw_tiling outline = sw_position_outline(&before, test_arena()),
                        tiling = tile_further(outline.sources, &random);
        const sw_position after = sw_position_in(&before, &tiling, test_arena());
        record_marks first, second;
        mark_records(&before, first);
        mark_records(&after, second);
        CHECK(memcmp(first, second, sizeof first) == 0);
        CHECK(sw_position_records_left(&before) == sw_position_records_left(&after));
        const sw_position fresh = sw_position_start(&tiling, 0, 1, test_arena());
        CHECK(sw_position_outline(&fresh, test_arena()).unit_count == 2);
    }
}

static void each_unit_goes_once_to_whoever_asks(void) {
    sw_random random = {16};
    for (int trial = 0; trial < 200; trial++) {
        const sw_position position = random_position(&random);
        const size_t groups = 1 + pick(&random, 40), asking = 1 + pick(&random, groups);
        const sw_queue queue = sw_queue_of(&position, groups, test_arena());
        for (size_t unit; (unit = sw_queue_take(&queue, pick(&random, asking))) != SW_NO_UNIT;) {
            REQUIRE(!sw_position_is_done(&position, unit));
            sw_position_mark(&position, unit);
        }
        CHECK(sw_position_records_left(&position) == 0);
    }
}

static void land_takes_no_memory_and_packing_loses_nothing(void) {
    const sw_layout layout =
        sw_layout_of(&(sw_shape){.recipes = 2, .heights = 2, .classes = 7, .sectors = 12, .is_grid = true});
    sw_store *store = sw_store_new(&layout, 1);
    sw_store_scratch scratch = {0};
    store->places->land = 24;
    sw_store_pack(store, store->places, &scratch);
    CHECK(store->bytes == 0);
    for (int64_t span = 1; span <= 3; span++) {
        sw_store_open(store, store->places, &scratch).words[5] += span << 40;
        CHECK(store->bytes == layout.bytes);
        sw_store_pack(store, store->places, &scratch);
        CHECK(store->bytes < layout.bytes / 10);
    }
    const sw_sums total = sw_sums_in(&layout, sw_arena_allocate(test_arena(), 1, layout.bytes), 0);
    sw_store_add_to(store, store->places, total);
    CHECK(total.words[5] == INT64_C(6) << 40);
    CHECK(total.counts[sw_counters_at(&layout, 1) + SW_REASON_NO_SEA_TEMPERATURE] == 24);
    sw_store_drop(store, store->places);
    CHECK(store->bytes == 0);
    sw_store_scratch_free(&scratch);
    sw_store_free(store);
}

static void automatic_memory_is_a_share_of_the_tightest_limit(void) {
    unsetenv("SLURM_MEM_PER_NODE");
    unsetenv("SLURM_MEM_PER_CPU");
    CHECK(sw_automatic_memory(".", 1) == 480 * SW_MEBIBYTE);
    RUN("mkdir -p proc/self sys/fs/cgroup/job/step sys/fs/cgroup/memory");
    test_write("proc/meminfo", "MemTotal: 16777216 kB\nMemFree: 1 kB\nMemAvailable: 2097152 kB\n");
    CHECK(sw_automatic_memory(".", 4) == 256 * SW_MEBIBYTE);
    test_write("proc/self/cgroup", "0::/job/step\n");
    test_write("sys/fs/cgroup/job/step/memory.max", "max\n");
    test_write("sys/fs/cgroup/job/memory.max", "1073741824\n");
    CHECK(sw_automatic_memory(".", 2) == 384 * SW_MEBIBYTE);
    test_write("proc/self/cgroup", "5:cpu:/\n4:memory:/hidden/by/a/container\n");
    test_write("sys/fs/cgroup/memory/memory.limit_in_bytes", "536870912\n");
    CHECK(sw_automatic_memory(".", 1) == 384 * SW_MEBIBYTE);
    setenv("SLURM_MEM_PER_CPU", "100", 1);
    setenv("SLURM_CPUS_ON_NODE", "4", 1);
    CHECK(sw_automatic_memory(".", 3) == 100 * SW_MEBIBYTE);
    unsetenv("SLURM_MEM_PER_CPU");
    setenv("SLURM_MEM_PER_NODE", "0", 1); /* all of the node's */
    CHECK(sw_automatic_memory(".", 1) == 384 * SW_MEBIBYTE);
    setenv("SLURM_MEM_PER_NODE", "200", 1);
    CHECK(sw_automatic_memory(".", 1) == 150 * SW_MEBIBYTE);
    unsetenv("SLURM_MEM_PER_NODE");
}

static void a_launcher_that_mpi_does_not_know_is_refused(void) {
    sw_error error;
    setenv("PMI_RANK", "0", 1);
    setenv("PMI_SIZE", "4", 1);
    CHECK(sw_launch_check(sw_launch_of_task(), 4, &error) == SW_OK);
    CHECK(sw_launch_check(sw_launch_of_task(), 1, &error) == SW_USAGE);
    CHECK_CONTAINS(RUN_STATUS(2, "shearwater run job.yaml -o out.nc").err, "each would do the whole job");
    setenv("PMI_SIZE", "1", 1);
    CHECK(sw_launch_check(sw_launch_of_task(), 1, &error) == SW_OK);
    unsetenv("PMI_RANK");
    unsetenv("PMI_SIZE");
}

/* These make the library one that allows no threads. The sanitizers have their own MPI_Init_thread. */
int PMPI_Init_thread(int *count, char ***words, int required, int *provided) {
    int (*real)(int *, char ***, int, int *) = NULL;
    *(void **)&real = dlsym(RTLD_NEXT, "PMPI_Init_thread");
    const int status = real(count, words, required, provided);
    *provided = MPI_THREAD_SINGLE;
    return status;
}

__attribute__((weak)) int MPI_Init_thread(int *count, char ***words, int required, int *provided) {
    return PMPI_Init_thread(count, words, required, provided);
}

/* In a process of its own, as MPI starts only once in each. */
static int first_agreement(const char *threads) {
    const pid_t child = fork();
    if (child == 0) {
        setenv("PALS_RANKID", "0", 1); /* a launcher's variable that the library ignores */
        setenv("OMPI_MCA_ess_singleton_isolated", "1", 1);
        setenv("OMP_NUM_THREADS", threads, 1);
        sw_error error;
        sw_team team = sw_team_start();
        const sw_status status = sw_team_agree(&team, SW_OK, &error);
        sw_team_finish(&team);
        _exit(status == SW_OK || strstr(error.message, "OMP_NUM_THREADS=1") ? (int)status : -1);
    }
    int status = 0;
    return waitpid(child, &status, 0) == child && WIFEXITED(status) ? WEXITSTATUS(status) : -1;
}

static void a_library_without_threads_is_refused_unless_there_is_one(void) {
    CHECK(first_agreement("2") == SW_USAGE);
    CHECK(first_agreement("1") == SW_OK);
}

/* A point is 24 bytes and its words about 40. Its nodes would be 230 more. */
static void a_job_keeps_its_points_but_not_their_yaml(void) {
    enum { POINTS = 5000 };
    sw_buffer text = {0};
    for (int i = 0; i < POINTS; i++)
        sw_buffer_print(&text, "{name: p%d, latitude: 55, longitude: 5.%d},\n", i, i);
    test_write("grid.nc", " ");
    test_write("job.yaml", "sources: [{files: grid.nc, points: [%s]}]\n", text.data);
    sw_buffer_free(&text);
    sw_job job;
    sw_error error;
    const size_t before = mallinfo2().uordblks;
    REQUIRE(sw_job_read(&job, "job.yaml", NULL, 0, &error) == SW_OK);
    CHECK(mallinfo2().uordblks < before + (size_t)120 * POINTS);
    CHECK(strcmp(job.sources->points[POINTS - 1].name, "p4999") == 0);
    sw_job_free(&job);
}

/* Comparing each line with all before it would take minutes. */
static void many_lines_are_joined_once_each(void) {
    enum { LINES = 300000 };
    sw_buffer all = {0}, some = {0}, joined = {0};
    for (size_t i = 0; i < LINES; i++) {
        sw_buffer_print(&all, "%zu\n", i);
        if (i < LINES / 2)
            sw_buffer_print(&some, "%zu\n", i);
    }
    sw_buffer_add_new_lines(&joined, some.data);
    sw_buffer_add_new_lines(&joined, all.data);
    sw_buffer_add_new_lines(&joined, "7\n7");
    CHECK(strcmp(joined.data, all.data) == 0);
    sw_buffer_free(&all);
    sw_buffer_free(&some);
    sw_buffer_free(&joined);
}

TEST_MAIN(TEST(another_tiling_keeps_the_finished_records), TEST(each_unit_goes_once_to_whoever_asks),
          TEST(land_takes_no_memory_and_packing_loses_nothing),
          TEST(automatic_memory_is_a_share_of_the_tightest_limit),
          TEST(a_launcher_that_mpi_does_not_know_is_refused),
          TEST(a_library_without_threads_is_refused_unless_there_is_one),
          TEST(a_job_keeps_its_points_but_not_their_yaml), TEST(many_lines_are_joined_once_each))
