/* The sums that cautions rest on. They are a place's last words, and are exact like the rest, but are not
 * kept by group. Format 1 has none, so each recipe counts the records that its audit has seen: where that is
 * not all of them, the audit's variables are missing. */
#ifndef SW_STATS_AUDIT_H
#define SW_STATS_AUDIT_H

#include "stats/sums.h"

/* A recipe's words. The last stands for one at each height. */
enum {
    SW_AUDIT_RECORDS,
    SW_AUDIT_WITHHELD,
    SW_AUDIT_IMPLAUSIBLE,
    SW_AUDIT_ICE,
    SW_AUDIT_FREEZING,
    SW_AUDIT_LOG_LAW
};
/* A measured level's words: sums of its wind, and of the reference wind at the same times. */
enum { SW_AUDIT_LEVEL_WIND, SW_AUDIT_LEVEL_REFERENCE, SW_AUDIT_LEVEL_WORDS };
/* A site's words before its levels'. The last stands for one for each bin of temperature difference. */
enum {
    SW_AUDIT_WINDS,
    SW_AUDIT_WIND,
    SW_AUDIT_VOTES,
    SW_AUDIT_LOWER, /* the thermometer's height in cm, once for each vote */
    SW_AUDIT_UPPER,
    SW_AUDIT_SHEAR
};
enum { SW_AUDIT_SHEAR_BINS = 64 };

#define SW_LOG_LAW_ROUGHNESS 2e-4 /* m, as the recipe {stability: neutral} has it */

static inline size_t sw_audit_recipe_at(const sw_layout *layout, size_t recipe) {
    return layout->audit_at + recipe * (SW_AUDIT_LOG_LAW + layout->shape.heights);
}

/* A site's own words are there only with shape.levels. */
static inline size_t sw_audit_site_at(const sw_layout *layout) {
    return sw_audit_recipe_at(layout, layout->shape.recipes);
}

static inline size_t sw_audit_level_at(const sw_layout *layout, size_t level) {
    return sw_audit_site_at(layout) + SW_AUDIT_SHEAR + SW_AUDIT_SHEAR_BINS + level * SW_AUDIT_LEVEL_WORDS;
}

/* Records [begin, end) of a block, where `used` is 1. Every array holds SW_BLOCK items. */
typedef struct {
    size_t begin, end;
    const int32_t *used;
    const float *reference; /* the wind there */
    double reference_height;
} sw_audited;

int64_t sw_audit_records(const sw_audited *block);
/* Counts winds over 70 m/s, and those over 40 m/s that are also twice the reference wind. */
int64_t sw_audit_implausible(const sw_audited *block, const float *winds);
/* Counts the records over ice; and those over a sea at freezing that have no ice fraction, which may be NULL.
 */
int64_t sw_audit_ice(const sw_audited *block, const float *ice);
int64_t sw_audit_freezing(const sw_audited *block, const float *sea, const float *ice);
/* The logarithmic law's squared errors against the wind measured at a height. */
int64_t sw_audit_log_law(const sw_audited *block, const float *observed, double height);
double sw_audit_log_law_rmse(int64_t squared_errors, double pairs);

void sw_audit_reference(const sw_audited *block, int64_t *site);
void sw_audit_level(const sw_audited *block, const float *winds, int64_t *level);
/* The mean reference wind of all records, times the level's ratio to it where both were measured. So gaps
 * aloft put no kink in a profile. */
double sw_audit_level_mean(const int64_t *site, const int64_t *level);

/* Two thermometers, and a second wind that tells whether the air between them is stable. */
typedef struct {
    const float *upper, *lower;        /* K. `lower` is NULL where `upper` is a difference already */
    double upper_height, lower_height; /* 0 for the sea */
    const float *wind, *roughness;
    double wind_height;
} sw_audited_layer;

void sw_audit_shear(const sw_audited *block, const sw_audited_layer *layer, int64_t *site);
/* The difference in potential temperature, upper minus lower, at which the shear is neutral. Sound sensors
 * give 0. NaN without enough records on both sides. */
double sw_audit_neutral_difference(const int64_t *site);
/* In metres. `word` is SW_AUDIT_LOWER or SW_AUDIT_UPPER. */
double sw_audit_thermometer_height(const int64_t *site, int word);

#endif
