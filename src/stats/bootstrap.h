/* 95 % intervals for one site and height, by a paired, seeded bootstrap over blocks of time. */
#ifndef SW_STATS_BOOTSTRAP_H
#define SW_STATS_BOOTSTRAP_H

#include <stddef.h>
#include <stdint.h>

/* One recipe's sums over one block. */
typedef struct {
    double records, wind;               /* count, and sum of the predicted wind */
    double pairs, error, squared_error; /* count, and sums of predicted minus observed */
} sw_block_sums;

/* Counted in full blocks: one with few records is worth less. */
enum { SW_BOOTSTRAP_LEAST_BLOCKS = 8 };

/* Both NaN where there are too few blocks to say. */
typedef struct {
    double low, high;
} sw_interval;

typedef struct {
    sw_interval wind_speed_mean, bias, rmse;
    sw_interval rmse_difference; /* this recipe's RMSE minus that of the recipe with the least */
} sw_intervals;

/* sums[block * recipes + recipe] runs over consecutive blocks, empty ones included; empty blocks at either
 * end change nothing. The answer depends on the arguments alone, on every processor. Thread-safe. */
void sw_bootstrap(const sw_block_sums *sums, size_t blocks, size_t recipes, size_t replicates, uint64_t seed,
                  sw_intervals *intervals);

#endif
