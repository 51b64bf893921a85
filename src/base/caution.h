/* Cautions: reasons not to trust a result. Each is one line: a word, a colon, and sentences that give the
 * figure and the remedy. docs/cautions.md says when each is raised. */
#ifndef SW_BASE_CAUTION_H
#define SW_BASE_CAUTION_H

#include "base/log.h"

/* Users' scripts match these words, so none may change. */
#define SW_CAUTION_SHORT_RECORD "short_record"
#define SW_CAUTION_SEASONAL_GAP "seasonal_gap"
#define SW_CAUTION_MANY_LIMITED "many_limited"
#define SW_CAUTION_POOR_SCORE "poor_score"
#define SW_CAUTION_SENSOR_OFFSET "sensor_offset"
#define SW_CAUTION_IMPLAUSIBLE_VALUE "implausible_value"
#define SW_CAUTION_AVERAGED_COMPONENTS "averaged_components"
#define SW_CAUTION_SAMPLE_REDUCED "sample_reduced"
#define SW_CAUTION_IN_SAMPLE "in_sample"
#define SW_CAUTION_POSSIBLE_ICE "possible_ice"
#define SW_CAUTION_NEARER_MEASUREMENT "nearer_measurement"
#define SW_CAUTION_LOST_DIRECTIONS "lost_directions"
#define SW_CAUTION_FAR_EXTRAPOLATION "far_extrapolation"
#define SW_CAUTION_CLOCK_OFFSET "clock_offset"
#define SW_CAUTION_WEAK_CORRELATION "weak_correlation"
#define SW_CAUTION_SHORT_REFERENCE "short_reference"
#define SW_CAUTION_REFERENCE_TREND "reference_trend"
/* These three stand for attributes of their own, and are shown but not stored. */
#define SW_CAUTION_SYNTHETIC "synthetic"
#define SW_CAUTION_SHARD "shard"
#define SW_CAUTION_SKIPPED_FILES "skipped_files"

/* What starts a caution's line in a log and on the terminal. */
#define SW_CAUTION_PREFIX "caution: "

/* Shown as a warning is. The log's lines carry it into the result, and through `merge`. A caution that
 * follows from a result's values belongs in result/checks/ instead, where it is worked out afresh. */
void sw_caution(sw_log *log, const char *word, const char *format, ...) SW_PRINTF(3);

#endif
