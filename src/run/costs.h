/* What a run costs in time, memory and traffic, and what it says about that. */
#ifndef SW_RUN_COSTS_H
#define SW_RUN_COSTS_H

#include "run/schedule.h"

/* The stages' seconds come first. */
enum {
    SW_COST_BUSY = SW_STAGE_COUNT, /* seconds of reading and solving */
    SW_COST_UNITS,
    SW_COST_CHUNKS,
    SW_COST_SENT, /* bytes */
    SW_COST_PEAK, /* bytes */
    SW_COST_COUNT
};

/* Over the ranks. */
typedef struct {
    double sums[SW_COST_COUNT], most[SW_COST_COUNT];
} sw_costs;

/* Collective: the costs so far. */
sw_costs sw_costs_gather(const sw_schedule *schedule);
/* Appends a line for each stage, with its mean seconds. */
void sw_costs_describe(const sw_costs *costs, int ranks, sw_buffer *lines);
void sw_costs_print(const sw_costs *costs, const sw_schedule *schedule, double elapsed, double writing);

/* About the most that a rank holds at any stage, in bytes, and some parts of that. */
typedef struct {
    size_t total, input, sums, instants;
} sw_memory_need;

sw_memory_need sw_memory_need_of(const sw_plan *plan, const sw_setup *setup);

/* Warns if the plan needs more than `memory`, and notes any chunks that will be inflated again for want of
 * it. Returns what the user has reason to expect: the need that it warned of, or else `memory`. */
size_t sw_warn_of_planned_memory(const sw_plan *plan, const sw_setup *setup, sw_log *log);
void sw_warn_of_peak_memory(const sw_costs *costs, const sw_setup *setup, size_t expected, sw_log *log);

#endif
