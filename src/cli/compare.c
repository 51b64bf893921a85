#include "cli/study.h"
#include "study/compare/mast_pair.h"

static const sw_option options[] = {{"output", "OUT.nc", "where to write the comparison"},
                                    {"set", "KEY=VALUE", "override a key of the job; may be repeated"},
                                    {"quiet", NULL, "print warnings only"}};

static sw_status work(sw_study *study, sw_error *error) {
    sw_arena *arena = study->arguments->arena;
    sw_masts masts;
    SW_TRY(sw_masts_load(&study->job, arena, &study->log, &masts, error));
    const sw_comparison comparison = sw_compare_masts(&masts.pair, arena);
    sw_nc nc = sw_study_create(study, "comparison", "A land mast against a sea mast", masts.synthetic);
    sw_nc_number(&nc, NC_GLOBAL, "land_z0", masts.pair.land_z0);
    sw_comparison_write(&nc, &comparison, &masts.names);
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
    "The tests assume independent records.",
    options,
    SW_LENGTH(options),
    run};
