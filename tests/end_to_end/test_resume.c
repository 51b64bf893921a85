/* Signals, kills and full disks lose nothing. SHEARWATER_KILLS sets the number of random kills. */
#include "base/clock.h"
#include "base/random.h"
#include "support/results.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define COMMAND "shearwater run job.yaml -o out.nc --resume"
/* Starts a command, and waits until it has saved a checkpoint. */
#define UNTIL_CHECKPOINT(command)                                                                            \
    command " & while kill -0 $! && [ ! -e out.nc.checkpoint ]; do sleep 0.005; done; "

/* Several units, each followed by a checkpoint. */
static void write_job(void) {
#ifdef __SANITIZE_ADDRESS__
    const int days = 4;
#else
    const int days = 20;
    setenv("SHEARWATER_ISA", "baseline", 1); /* the slowest kernel leaves time to interrupt them */
#endif
    setenv("OMP_NUM_THREADS", "1", 1);
    RUN("for month in 1 2 3 4; do shearwater synth --kind era5 --rows 16 --columns 32 --chunks 672,8,32 "
        "--start 2020-0$month-01 --days %d -o month_$month.nc; done",
        days);
    test_write("job.yaml", "sources: [{name: grid, files: [month_?.nc]}]\nheights: "
                           "[100]\ncheckpoint_interval: 0.001\nmemory: 24MiB\nsectors: 4\n"
                           "recipes: [{roughness: [charnock, smith], psi: [dyer, cheng_brutsaert]}]\n");
}

static void a_signal_stops_with_a_checkpoint_that_any_team_resumes(void) {
    write_job();
    RUN("shearwater run job.yaml -o whole.nc --set checkpoint_interval=0 && cp whole.nc out.nc");
    CHECK_CONTAINS(RUN_STATUS(3, UNTIL_CHECKPOINT(COMMAND) "kill -TERM $!; wait $!").err, "--resume");
    RUN("cmp whole.nc out.nc");

    RUN("cp out.nc.checkpoint saved");
    const char *message = RUN_STATUS(1, COMMAND " --set sectors=8").err;
    CHECK(strstr(message, "another job") && strstr(message, "sectors"));
    CHECK_CONTAINS(RUN_STATUS(1, "cp -p month_3.nc copy; touch -d 2001-01-01 month_3.nc; " COMMAND).err,
                   "files have changed");
    CHECK_CONTAINS(
        RUN_STATUS(1, "touch -r copy month_3.nc; ulimit -f $(($(wc -c < saved) / 512 + 8)); " COMMAND).err,
        "cannot write");
    RUN("cmp -n $(wc -c < saved) saved out.nc.checkpoint");
    RUN("cmp whole.nc out.nc");

    CHECK_CONTAINS(RUN("$MPIRUN -n 3 " COMMAND " --set memory=1GiB").err, "resuming");
    CHECK_SAME("whole.nc", "out.nc");
    CHECK(strcmp(RUN("ls out.nc*").out, "out.nc\n") == 0);
    CHECK_CONTAINS(RUN_STATUS(1, "head -c 100 saved > out.nc.checkpoint; " COMMAND).err, "damaged");
}

static void ranks_stop_together_and_the_series_resumes_too(void) {
    write_job();
    const char *options = "--series series.nc --set 'sources.0.region={latitude: [54.9, 55.6], longitude: "
                          "[0, 5]}' --set recipes.0.psi=dyer";
    RUN("shearwater run job.yaml -o whole.nc %s && mv series.nc whole_series.nc", options);
    /* The ranks stop themselves at once: the signal is waiting when they first look. */
    RUN_STATUS(3,
               "$MPIRUN -n 2 env --block-signal=USR1 bash -c 'kill -USR1 $$; exec \"$@\"' - " COMMAND " %s",
               options);
    RUN("ls out.nc.checkpoint series.nc.*.scratch && ! ls series.nc");
    RUN(COMMAND " %s", options);
    CHECK_SAME("whole.nc", "out.nc");
    CHECK_SAME("whole_series.nc", "series.nc");
    RUN("! ls *.scratch");
}

static void a_full_disk_keeps_the_earlier_result(void) {
    write_job();
    RUN("shearwater run job.yaml -o whole.nc --set checkpoint_interval=0 && cp whole.nc out.nc");
    CHECK_CONTAINS(RUN_STATUS(1, "ulimit -f $(($(wc -c < whole.nc) / 512 * 9 / 10)); " COMMAND
                                 " --set checkpoint_interval=0")
                       .err,
                   "cannot write");
    RUN("cat out.nc* | cmp - whole.nc");
}

/* The journal gets its header once the files are scanned. More recipes make the first unit last. */
static void a_file_that_vanishes_is_named(void) {
    write_job();
    const char *message =
        RUN_STATUS(1, "$MPIRUN -n 2 " COMMAND " --set checkpoint_interval=0 --set memory=1GiB --set "
                      "'recipes.0.charnock=[0.01, 0.02, 0.03, 0.04]' & "
                      "while kill -0 $! && [ ! -s out.nc.checkpoint.partial ]; do sleep 0.005; done; rm "
                      "month_4.nc; wait $!")
            .err;
    CHECK(test_occurrences(message, "shearwater: error") == 1 && strstr(message, "month_4.nc"));
}

static void random_kills_lose_nothing(void) {
    const char *asked = getenv("SHEARWATER_KILLS");
    const long kills = asked ? strtol(asked, NULL, 10) : 4;
    write_job();
    RUN("shearwater run job.yaml -o whole.nc --set checkpoint_interval=0 && cp whole.nc out.nc");
    const double started = sw_seconds();
    RUN(COMMAND);
    const double duration =
        sw_seconds() - started; /* spreads the kills over a run; nothing is asserted of it */
    sw_random random = {2026};
    long killed = 0, resumed = 0;
    for (long tries = 0; killed < kills && tries < 20 * kills; tries++) {
        if (test_shell("timeout -s KILL %.3f " COMMAND, sw_random_uniform(&random, 0.02, 1) * duration)
                .status == 0)
            continue;
        killed++;
        CHECK_SAME("whole.nc", "out.nc");
        resumed += strstr(RUN("rm out.nc; %s " COMMAND, killed % 4 == 0 ? "$MPIRUN -n 2" : "").err,
                          "resuming") != NULL;
        CHECK_SAME("whole.nc", "out.nc");
        CHECK(strcmp(RUN("ls out.nc*").out, "out.nc\n") == 0);
    }
    printf("%ld kills, %ld of them after a checkpoint ... ", killed, resumed);
    CHECK(killed == kills);
}

TEST_MAIN(TEST(a_signal_stops_with_a_checkpoint_that_any_team_resumes),
          TEST(ranks_stop_together_and_the_series_resumes_too), TEST(a_full_disk_keeps_the_earlier_result),
          TEST(a_file_that_vanishes_is_named), TEST(random_kills_lose_nothing))
