/* Archives of whole maps, on ranks that share their sums; and runs that must be refused or warned of. */
#include "support/results.h"

#include <netcdf.h>
#include <stdlib.h>
#include <string.h>

enum { ROWS = 33, COLUMNS = 67, HOURS = 48, VARIABLES = 6 };

#define MAPS "shearwater synth --kind era5 --rows 33 --columns 67 --days 2 --land 0.4 --levels 1"
#define MAST "shearwater synth --days 2"
#define BRIEF "diagnostics: false\ngroups: [class]\nbootstrap: false\n"
#define JOB "heights: [100]\n" BRIEF
/* The signal is waiting when the program first looks. */
#define SIGNALLED "env --block-signal=TERM bash -c 'kill -TERM $$; exec \"$@\"' - "

/* Some cells that are land at first are sea later on, as under ice that melts. */
static void melt(const char *path) {
    int file = -1, variable = -1;
    const float sea[] = {275, 275, 275, 275, 275, 275};
    nc_open(path, NC_WRITE, &file);
    nc_inq_varid(file, "sst", &variable);
    CHECK(nc_put_vara_float(file, variable, (size_t[]){37, 20, COLUMNS - 2}, (size_t[]){3, 1, 2}, sea) ==
          NC_NOERR);
    nc_close(file);
}

/* Months weigh alike only to make the sums large. */
static void ranks_that_hold_the_sums_together_read_each_chunk_once(void) {
    setenv("OMP_NUM_THREADS", "1", 1);
    RUN(MAPS " --chunks 1,33,67 -o maps.nc && " MAPS " --chunks 48,11,67 -o blocks.nc");
    melt("maps.nc");
    melt("blocks.nc");
    test_write("job.yaml", "sources: [{name: grid, files: [maps.nc]}]\nweight_months: true\nmemory: 32MiB\n"
                           "select: {steady: true}\n" JOB);
    RUN("shearwater run job.yaml --set sources.0.files=blocks.nc --set memory=auto -o whole.nc --quiet");
    CHECK_CONTAINS(RUN("shearwater run job.yaml -o passes.nc").err, "so each chunk is read");
    CHECK_SAME("whole.nc", "passes.nc");
    const char *log = RUN("$MPIRUN -n 3 shearwater run job.yaml -o shared.nc").err;
    CHECK_CONTAINS(log, sw_arena_format(test_arena(), "chunks read: %d;", HOURS * VARIABLES));
    CHECK_SAME("whole.nc", "shared.nc");
    CHECK(test_total("shared.nc", "record_count") + test_total("shared.nc", "rejected_count") ==
          ROWS * COLUMNS * HOURS);

    RUN_STATUS(3, SIGNALLED "shearwater run job.yaml --set memory=1GiB -o resumed.nc");
    log = RUN_STATUS(3, SIGNALLED "shearwater run job.yaml -o resumed.nc --resume").err;
    CHECK(strstr(log, "resuming") && strstr(log, "so each chunk is read"));

    RUN("dd if=/dev/zero of=maps.nc bs=1k seek=$(($(wc -c < maps.nc) / 2048)) count=4 conv=notrunc");
    log = RUN_STATUS(1, "$MPIRUN -n 3 shearwater run job.yaml -o bad.nc").err;
    CHECK(test_occurrences(log, "shearwater: error") == 1 && strstr(log, "maps.nc"));
    unsetenv("OMP_NUM_THREADS");
}

/* A shard that has no unit goes straight to writing. */
static void a_signal_stops_the_writing_too(void) {
    RUN(MAPS " -o grid.nc");
    CHECK_CONTAINS(RUN_STATUS(3, SIGNALLED "shearwater run grid.nc --shard 1/2 -o out.nc").err, "--resume");
    CHECK(strcmp(RUN("ls out.nc*").out, "out.nc.checkpoint\n") == 0);
}

/* The series' file gets its first bytes once the result is complete. A run may end before the signal comes.
 */
static void a_signal_stops_the_series_and_loses_nothing(void) {
    test_write("job.yaml", "sources: [{name: mast, files: [mast.nc]}]\nheights: [80, 90, 100]\n" BRIEF);
    RUN("shearwater synth --days 90 -o mast.nc && shearwater run job.yaml -o whole.nc --series whole.csv");
    int status = 0;
    for (int tries = 0; status == 0 && tries < 20; tries++)
        status = test_shell("rm -f out.*; shearwater run job.yaml -o out.nc --series out.csv & "
                            "while kill -0 $! && [ ! -s out.csv.$!.partial ]; do sleep 0.005; done; "
                            "kill -TERM $!; wait $!")
                     .status;
    REQUIRE(status == 3);
    CHECK(strcmp(RUN("ls out.* | grep -v scratch").out, "out.nc.checkpoint\n") == 0);
    CHECK_CONTAINS(RUN("shearwater run job.yaml -o out.nc --series out.csv --resume").err, "\n0 records in");
    CHECK_SAME("whole.nc", "out.nc");
    RUN("cmp whole.csv out.csv && ! ls *.scratch");

    /* As netCDF, from a shard that has no unit, and a result of one slab. */
    RUN_STATUS(3, SIGNALLED "shearwater run job.yaml --set 'select.period=[2020-01-01, 2020-01-02]' "
                            "--shard 1/2 -o part.nc --series part_series.nc");
    CHECK(strcmp(RUN("ls part* | grep -v scratch").out, "part.nc.checkpoint\n") == 0);
}

static long number_after(const char *text, const char *label) {
    const char *at = strstr(text, label);
    return CHECK_CONTAINS(text, label) && at ? strtol(at + strlen(label), NULL, 10) : 0;
}

/* Month weights make 11 MiB of sums but few values. Near 96 MiB the writer is short of memory, though it
 * would have room for two sites' values. */
static void every_site_is_written_when_memory_is_just_short(void) {
    test_write(
        "job.yaml",
        "sources: [{name: a, files: [mast.nc]}, {name: b, files: [mast.nc]}, {name: c, files: [mast.nc]}]\n"
        "heights: [100]\nweight_months: true\nrecipes: [{roughness: [constant, charnock, smith], "
        "psi: [dyer, stull, hogstrom], humidity: [none, measured]}]\n");
    RUN("shearwater synth --days 3 -o mast.nc && shearwater run job.yaml -o ample.nc --set memory=1GiB");
    for (int mebibytes = 88; mebibytes <= 104; mebibytes += 8) {
        RUN("OMP_NUM_THREADS=1 shearwater run job.yaml -o lean.nc --set memory=%dMiB", mebibytes);
        CHECK_SAME("ample.nc", "lean.nc");
    }
}

/* Two sites, each with 17 MiB of sums. */
static void large_sums_are_written_without_copies_when_memory_is_short(void) {
    test_write("job.yaml",
               "sources: [{name: a, files: [mast.nc]}, {name: b, files: [mast.nc], fetch: 900}]\n"
               "bootstrap: false\ndiagnostics: false\ngroups: [sector]\nsectors: 72\nmemory: 48MiB\n"
               "recipes: [{roughness: charnock, psi: [dyer, stull, hogstrom], humidity: [none, measured], "
               "charnock: [0.01, 0.011, 0.012, 0.013, 0.014, 0.015, 0.016]}]\n");
    const char *lean = RUN(MAST " -o mast.nc && shearwater run job.yaml -o lean.nc").err;
    const long advised = number_after(lean, "set `memory: ");
    CHECK(!strstr(RUN("shearwater run job.yaml --dry-run --set memory=%ldMiB", advised).err, "a rank needs"));
    const char *ample = RUN("shearwater run job.yaml -o ample.nc --set memory=1GiB").err;
    CHECK_SAME("ample.nc", "lean.nc");
#ifdef __SANITIZE_ADDRESS__ /* which holds back what is freed */
    (void)ample;
#else
    CHECK(number_after(lean, "peak memory: ") < number_after(ample, "peak memory: ") - 5);
    CHECK(!strstr(lean, "a rank took"));
#endif
}

/* A variable that the program set would outrank the site's file. */
static void the_site_s_own_pml_is_kept(void) {
    test_write("site.conf", "pml = ob1\nmpi_show_mca_params = file,enviro\n");
    const char *log = RUN_STATUS(2, "unset OMPI_MCA_pml; OMPI_MCA_mca_base_param_files=$PWD/site.conf "
                                    "$MPIRUN -n 1 shearwater run absent.yaml -o out.nc")
                          .err;
    if (strstr(RUN("$MPIRUN --version").out, "Open"))
        CHECK_CONTAINS(log, "pml=ob1 (file");
}

static void ranks_that_disagree_are_refused(void) {
    const char *log =
        RUN_STATUS(2, MAST " -o mast.nc && $MPIRUN -n 1 shearwater run mast.nc --shard 0/2 -o a.nc : "
                           "-n 1 shearwater run mast.nc --shard 1/2 -o a.nc")
            .err;
    CHECK(test_occurrences(log, "shearwater: error") == 1 && strstr(log, "differ in --shard"));
    const char *pair = "$MPIRUN -n 1 shearwater assess mast.nc -o a.nc : -n 1 shearwater %s mast.nc -o a.nc";
    CHECK_CONTAINS(RUN_STATUS(2, pair, "assess --series a.csv").err, "differ in --series");
    CHECK_CONTAINS(RUN_STATUS(2, pair, "run").err, "differ in the command");
}

static void shards_keep_their_own_series_and_survive_tar(void) {
    test_write("job.yaml", "sources: [{name: mast, files: [mast.nc]}]\n" JOB);
    RUN("shearwater synth --days 29 -o mast.nc && touch -d '2020-01-01 00:00:00.5' mast.nc && "
        "shearwater run job.yaml --shard 0/2 -o a.nc --series series.nc --quiet");
    CHECK_CONTAINS(RUN_STATUS(2, "shearwater run job.yaml --shard 1/2 -o b.nc --series series.nc").err,
                   "is the series of shard 0/2");
    RUN_STATUS(3, SIGNALLED "shearwater run job.yaml --shard 1/2 -o b.nc");
    CHECK_CONTAINS(
        RUN("tar -cf copy.tar mast.nc && tar -xf copy.tar && shearwater run job.yaml --shard 1/2 -o b.nc "
            "--resume && shearwater merge a.nc b.nc -o all.nc --quiet")
            .err,
        "resuming");
    CHECK_CONTAINS(RUN_STATUS(1, "touch mast.nc && shearwater run job.yaml --shard 1/2 -o b.nc --quiet && "
                                 "shearwater merge a.nc b.nc -o all.nc")
                       .err,
                   "times of modification");
}

static void a_shard_replaces_only_its_own_text_series(void) {
    test_write("job.yaml", "sources: [{name: mast, files: [mast.nc]}]\n" JOB);
    const char *shard = "shearwater run job.yaml --quiet --shard %d/2 -o part%d.nc --series series.csv";
    RUN(MAST " -o mast.nc && touch -d 2020-01-01 part1.nc");
    RUN(shard, 0, 0);
    RUN(shard, 0, 0);
    CHECK_CONTAINS(RUN_STATUS(2, shard, 1, 1).err, "may be another shard's");
    RUN("touch -d 2020-01-01 series.csv");
    CHECK_CONTAINS(RUN_STATUS(2, shard, 0, 0).err, "may be another shard's");
}

static void a_link_is_locked_at_its_file(void) {
    RUN(MAST " -o mast.nc && mkdir real && ln -s real/out.nc link.nc");
    CHECK_CONTAINS(
        RUN_STATUS(1, "flock real/out.nc.checkpoint.partial shearwater run mast.nc -o link.nc").err,
        "another run is writing");
}

static void unlike_variables_and_too_little_memory_are_warned_of(void) {
    test_write("job.yaml", "sources: [{name: mast, files: [a.nc]}]\n" JOB);
    RUN(MAST " -o a.nc && " MAST " --start 2021-01-01 -o b.nc");
    CHECK_CONTAINS(RUN("shearwater run job.yaml -o first.nc --set memory=8MiB --quiet").err,
                   "more than its `memory`");
    const char *log = RUN("shearwater run job.yaml -o second.nc --quiet --set sources.0.files=b.nc --set "
                          "'sources.0.variables={sea_temperature: [{name: sea_temperature, offset: 1}]}' && "
                          "shearwater merge first.nc second.nc -o all.nc --quiet")
                          .err;
    CHECK(strstr(log, "different `variables`") && strstr(log, "offset: 1") &&
          !strstr(log, "more than its `memory`"));
}

/* This sbatch only lists its arguments. */
static void a_sweep_s_array_is_not_its_merge_s(void) {
    test_write("sbatch", "#!/bin/sh\necho \"$*\" >> submitted; echo 1\n");
    const char *sweep =
        "chmod +x sbatch; PATH=.:$PATH SHEARWATER=true '" TEST_SOURCE_DIR "/jobs/slurm/sweep.sh'";
    RUN("%s --array=0-3%%2 job.yaml out.nc 4", sweep);
    RUN("grep -q 'array=0-3%%2.*run.sbatch' submitted && grep finish.sbatch submitted | grep -qv -e --array");
    CHECK_CONTAINS(RUN_STATUS(2, "%s job.yaml out.nc 4 --series=series.nc", sweep).err, "--series");
}

TEST_MAIN(TEST(ranks_that_hold_the_sums_together_read_each_chunk_once), TEST(a_signal_stops_the_writing_too),
          TEST(a_signal_stops_the_series_and_loses_nothing),
          TEST(every_site_is_written_when_memory_is_just_short),
          TEST(large_sums_are_written_without_copies_when_memory_is_short), TEST(the_site_s_own_pml_is_kept),
          TEST(ranks_that_disagree_are_refused), TEST(shards_keep_their_own_series_and_survive_tar),
          TEST(a_shard_replaces_only_its_own_text_series), TEST(a_link_is_locked_at_its_file),
          TEST(unlike_variables_and_too_little_memory_are_warned_of),
          TEST(a_sweep_s_array_is_not_its_merge_s))
