#include "cli/study.h"
#include "study/compare/print.h"
#include "study/compare/roses.h"
#include "study/compare/sea_masts.h"
#include "study/compare/wakes.h"

static const sw_option options[] = {{"output", "OUT.nc", "where to write the comparison"},
                                    {"set", "KEY=VALUE", "override a key of the job; may be repeated"},
                                    {"quiet", NULL, "print warnings only"}};

/* The land mast against one sea mast. */
typedef struct {
    sw_masts masts;
    sw_masts with_wakes; /* by the sea mast's vane, where the job excludes directions */
} coast_pair;

static sw_status load_pair(sw_study *study, size_t index, coast_pair *pair, sw_error *error) {
    sw_arena *arena = study->arguments->arena;
    sw_job job = study->job;
    job.compare.sea = index ? job.compare.further_seas[index - 1] : job.compare.sea;
    SW_TRY(sw_masts_load(&job, false, arena, &study->log, &pair->masts, error));
    if (!job.select.exclude_direction_count)
        return SW_OK;
    job.select.exclude_direction_count = 0;
    sw_error why;
    if (sw_masts_load(&job, true, arena, NULL, &pair->with_wakes, &why) != SW_OK)
        sw_note(&study->log, "the wakes are left out, as by the sea mast's vane %s", why.message);
    return SW_OK;
}

static sw_status work(sw_study *study, sw_error *error) {
    sw_arena *arena = study->arguments->arena;
    const size_t count = 1 + study->job.compare.further_count;
    coast_pair *pairs = SW_NEW(arena, coast_pair, count);
    bool synthetic = false;
    for (size_t i = 0; i < count; i++) {
        SW_TRY(load_pair(study, i, &pairs[i], error));
        synthetic |= pairs[i].masts.synthetic;
    }
    sw_nc nc = sw_study_create(study, "comparison", "A land mast against a sea mast", synthetic);
    for (size_t i = 0; i < count; i++) {
        const sw_masts *masts = &pairs[i].masts;
        const sw_comparison comparison = sw_compare_masts(&masts->pair, arena);
        if (i > 0) {
            sw_sea_mast_begin(&nc, i);
            sw_nc_integer(&nc, NC_GLOBAL, "synthetic", masts->synthetic);
        }
        sw_nc_number(&nc, NC_GLOBAL, "land_z0", masts->pair.land_z0);
        sw_comparison_write(&nc, &comparison, &masts->names);
        if (i == 0)
            sw_roses_write(&nc, masts);
        if (pairs[i].with_wakes.pair.match_count)
            sw_wakes_write(&nc, &pairs[i].with_wakes.pair, &study->job.select, arena);
    }
    return sw_nc_close(&nc, error);
}

static sw_status run(const sw_arguments *arguments, sw_error *error) {
    return sw_study_run(&(sw_study_steps){"compare", work, sw_comparison_print, .takes_files = false},
                        arguments, error);
}

const sw_command sw_compare_command = {
    "compare",
    "JOB.yaml -o OUT.nc [OPTION]...",
    "Compare a land mast with a sea mast, by sector, stability, day and night",
    "The job's first source is the land mast and its second the sea mast, unless `compare` names them. At\n"
    "each height that both measured: percentiles, Kolmogorov-Smirnov and Wilcoxon signed-rank tests, and\n"
    "the equilibrium offshore wind; with a fetch, the internal boundary layer (Pryor and Barthelmie 1998).\n"
    "The tests assume independent records. `compare.sea` may list several sea masts.",
    options,
    SW_LENGTH(options),
    run};
