/* A job's land and sea masts, matched in time and sorted into samples for `compare`. */
#ifndef SW_STUDY_COMPARE_MAST_PAIR_H
#define SW_STUDY_COMPARE_MAST_PAIR_H

#include "study/compare/file.h"
#include "study/site_series.h"

typedef struct {
    sw_mast_pair pair;
    sw_comparison_names names;
    const sw_site_series *vane; /* the mast whose direction sorts the records */
    double longitude;
    bool synthetic;
} sw_masts;

/* The land mast's vane serves, if it has one, unless `by_sea_vane`. Everything lives in `arena`. */
sw_status sw_masts_load(const sw_job *job, bool by_sea_vane, sw_arena *arena, sw_log *log, sw_masts *masts,
                        sw_error *error);

#endif
