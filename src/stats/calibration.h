/* A fitted correction to a base recipe's winds. */
#ifndef SW_STATS_CALIBRATION_H
#define SW_STATS_CALIBRATION_H

#include "base/vector.h"

#include <stddef.h>
#include <stdint.h>

typedef struct sw_calibration sw_calibration;

/* Consecutive records of one place. The arrays hold SW_BLOCK items, but `times` only `count`. */
typedef struct {
    size_t count;
    const int64_t *times;
    int64_t step;          /* the source's usual interval, s */
    const int32_t *solved; /* 1 where the base recipe had its inputs, else 0 and the rest is unspecified */
    const float *reference_wind; /* m/s */
    const float *inverse_length; /* the base recipe's 1/L */
    float reference_height;
} sw_calibration_block;

/* How many records on each side of a record its correction reads, at this step; at most SW_BLOCK / 4. */
size_t sw_calibration_halo(const sw_calibration *calibration, int64_t step);

/* Corrects the base recipe's winds at one height in place. Sets outside[i] to 1, and otherwise leaves it,
 * where the correction was faded because the record lies outside the fitted range. A record's answer depends
 * only on itself and its halo, never on where the block starts. Thread-safe. */
void sw_calibration_apply(const sw_calibration *calibration, const sw_calibration_block *block, float height,
                          float *winds, int32_t *outside);

double sw_calibration_reference_height(const sw_calibration *calibration);
/* Differs between models that would give different winds. */
uint64_t sw_calibration_fingerprint(const sw_calibration *calibration);

#endif
