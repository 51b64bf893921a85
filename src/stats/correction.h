/* Measure-correlate-predict: a site's wind speed as a function of a reference's, by the reference's sector.
 */
#ifndef SW_STATS_CORRECTION_H
#define SW_STATS_CORRECTION_H

#include "stats/groups.h"

typedef enum {
    SW_VARIANCE_RATIO,
    SW_LEAST_SQUARES,
    SW_QUANTILE_MAPPING,
    SW_NO_CORRECTION, /* the reference as it is, to score the others against */
    SW_CORRECTION_METHODS
} sw_correction_method;

extern const char *const sw_correction_names[SW_CORRECTION_METHODS];

/* A sector with fewer pairs borrows its neighbours'. */
enum { SW_FULL_SECTOR = 100 };

/* Concurrent speeds, none of them NaN. A fold is a stretch of time that can be left out of a fit. */
typedef struct {
    size_t count, sectors, folds;
    const float *reference, *site;
    const int32_t *sector;     /* `sectors` itself where the reference has no direction */
    const size_t *fold_starts; /* folds + 1 of them, rising from 0 to `count` */
} sw_pairs;

/* The pairs, arranged so that any method can be fitted quickly without any one fold. The sample goes on using
 * the arena. */
typedef struct sw_correction_sample sw_correction_sample;
sw_correction_sample *sw_correction_sample_new(const sw_pairs *pairs, sw_arena *arena);

typedef struct {
    double slope, offset;
    const float *reference, *site; /* for quantile mapping: each sorted by itself */
    size_t count;                  /* of those; 0 for a line */
} sw_sector_fit;

typedef struct {
    sw_sector_fit fits[SW_MAX_SECTORS + 1]; /* the one after the last sector is of all directions */
} sw_sector_fits;

#define SW_NO_FOLD SIZE_MAX
/* A quantile mapping lives in the sample, until the next is fitted. */
void sw_correction_fit(sw_correction_sample *sample, sw_correction_method method, size_t left_out,
                       sw_sector_fits *correction);

float sw_mapped_quantile(const sw_sector_fit *fit, float reference);

static inline float sw_on_line(const sw_sector_fit *fit, float reference) {
    return (float)(fit->slope * reference + fit->offset);
}

/* It may be negative. NaN gives NaN. */
static inline float sw_corrected(const sw_sector_fit *fit, float reference) {
    return fit->count ? sw_mapped_quantile(fit, reference) : sw_on_line(fit, reference);
}

/* Errors out of sample, as shares of the measured value. */
typedef struct {
    double bias; /* of all folds together */
    double rmse; /* among the folds, weighted by their pairs */
} sw_fold_errors;

/* The reference's long record in bins, over which a correction's mean is quick to find. */
typedef struct {
    int32_t sector;
    float speed;
    double share;
} sw_reference_bin;

typedef struct {
    sw_fold_errors speed, power; /* of the mean speed, and of the mean cubed speed */
    double standard_error;       /* of the long-term mean as a share of it, by the jackknife over folds */
} sw_correction_skill;

/* Leaves out each fold in turn. All NaN with fewer than two. */
sw_correction_skill sw_correction_score(sw_correction_sample *sample, sw_correction_method method,
                                        const sw_reference_bin *bins, size_t bin_count);

#endif
