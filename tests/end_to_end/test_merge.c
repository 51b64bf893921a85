#include "support/results.h"

#include <string.h>

#define JOB "sources: [{name: mast, files: [m*.nc]}]\nheights: [100]\nrecipes: [{psi: [dyer, stull]}]\n"
/* Where the values are not the point. Defining a site's hundreds of variables is most of a short run. */
#define FEW " --quiet --set groups=[class] --set diagnostics=false"

static void write_masts(void) {
    RUN("shearwater synth -o m1.nc --start 2019-11-01 --days 61 && shearwater synth -o m2.nc --start "
        "2020-01-01 --days 40 && "
        "shearwater synth -o m3.nc --start 2021-03-01 --days 30");
    test_write("job.yaml", JOB);
}

static void shards_merge_to_one_run_in_any_order(void) {
    write_masts();
    RUN("shearwater run job.yaml --set select.steady=true --quiet -o whole.nc");
    RUN("for i in 0 1; do shearwater run job.yaml --set select.steady=true --shard $i/3 --quiet -o s$i.nc || "
        "exit; "
        "done; "
        "$MPIRUN -n 2 shearwater run job.yaml --set select.steady=true --shard 2/3 --quiet -o s2.nc");
    CHECK(test_total("s0.nc", "record_count") < 0.6 * test_total("whole.nc", "record_count"));
    RUN("touch all.nc.1.partial && shearwater merge s2.nc s0.nc s1.nc -o all.nc && ! ls all.nc.*");
    CHECK_SAME("whole.nc", "all.nc");
    CHECK_CONTAINS(RUN_STATUS(1, "shearwater merge s0.nc s2.nc -o bad.nc").err, "missing: 1/3");
    CHECK_CONTAINS(RUN_STATUS(1, "shearwater merge s?.nc s1.nc -o bad.nc").err, "both are shard 1/3");
    CHECK_CONTAINS(RUN_STATUS(1, "shearwater merge s?.nc whole.nc -o bad.nc").err, "overlaps");
    CHECK_CONTAINS(RUN_STATUS(2, "shearwater merge s?.nc -o s1.nc").err, "also an input");
    RUN("! ls bad.nc*");
}

static void a_grid_merges_from_more_shards_than_units(void) {
    RUN("shearwater synth --kind era5 --rows 20 --columns 30 --days 3 --chunks 72,10,30 -o grid.nc && "
        "shearwater run grid.nc --quiet -o whole.nc");
    RUN("for i in 0 1 2 3; do shearwater run grid.nc --shard $i/4 --quiet -o s$i.nc || exit; done; "
        "shearwater merge "
        "s?.nc -o all.nc");
    CHECK(test_total("s3.nc", "record_count") == 0);
    CHECK_SAME("whole.nc", "all.nc");
}

static void periods_merge_to_one_run(void) {
    write_masts();
    RUN("shearwater run job.yaml --quiet -o whole.nc");
    RUN("for i in 1 2 3; do shearwater run job.yaml --set sources.0.files=[m$i.nc] --quiet -o p$i.nc || "
        "exit; done");
    RUN("shearwater merge p3.nc p1.nc --quiet -o ends.nc && shearwater merge p2.nc ends.nc -o all.nc");
    CHECK_SAME("whole.nc", "all.nc");
    CHECK(test_occurrences(test_attribute("all.nc", "inputs"), "\n") == 3);

    /* The same files, cut by the job in the middle of a week. */
    RUN("shearwater run job.yaml --set 'select.period=[2019-01-01, 2020-01-10T05:00]' --quiet -o early.nc && "
        "shearwater run job.yaml --set 'select.period=[2020-01-10T05:00, 2030-01-01]' --quiet -o late.nc && "
        "shearwater merge late.nc early.nc --no-sums -o all.nc");
    CHECK_SAME("whole.nc", "all.nc");
    CHECK_CONTAINS(RUN_STATUS(1, "shearwater merge all.nc -o again.nc").err, "without the sums");
    CHECK_CONTAINS(RUN_STATUS(1, "shearwater merge early.nc p2.nc -o bad.nc").err, "2020-01-01T00:00:00");
}

static void unlike_jobs_and_damaged_parts_are_refused(void) {
    write_masts();
    RUN("shearwater run m1.nc -o p1.nc" FEW);
    static const char *const changes[][2] = {{"m2.nc --set recipes.0.psi=dyer", "dyer"},
                                             {"m2.nc --heights 100", "heights"},
                                             {"m2.nc --set sectors=16", "sectors"},
                                             {"far.nc", "a place at 55.0000 N"}};
    RUN("shearwater synth -o far.nc --start 2022-01-01 --days 2 --latitude 57");
    for (size_t i = 0; i < SW_LENGTH(changes); i++)
        CHECK_CONTAINS(
            RUN_STATUS(1, "shearwater run %s -o p2.nc" FEW " && shearwater merge p1.nc p2.nc -o bad.nc",
                       changes[i][0])
                .err,
            changes[i][1]);
    CHECK_CONTAINS(RUN_STATUS(1, "shearwater merge p1.nc m2.nc -o bad.nc").err,
                   "m2.nc is not a Shearwater result");
    RUN("shearwater run m2.nc -o p2.nc" FEW " && shearwater merge p1.nc p2.nc --quiet -o good.nc");
    RUN("printf 'damage' | dd of=p2.nc bs=1 seek=$(grep -abo 'target heights' p2.nc | cut -d: -f1) "
        "conv=notrunc");
    CHECK_CONTAINS(RUN_STATUS(1, "shearwater merge p1.nc p2.nc -o bad.nc").err, "damaged");
    RUN("! ls bad.nc*");
}

static void the_seam_under_steady_is_reported(void) {
    write_masts();
    RUN("for i in 1 2; do shearwater run m$i.nc --set select.steady=true -o p$i.nc" FEW " || exit; done");
    CHECK_CONTAINS(RUN("shearwater merge p1.nc p2.nc -o all.nc").err, "seam");
}

TEST_MAIN(TEST(shards_merge_to_one_run_in_any_order), TEST(a_grid_merges_from_more_shards_than_units),
          TEST(periods_merge_to_one_run), TEST(unlike_jobs_and_damaged_parts_are_refused),
          TEST(the_seam_under_steady_is_reported))
