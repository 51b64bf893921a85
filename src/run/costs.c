#include "run/costs.h"

#include "base/machine.h"

#include <inttypes.h>
#include <omp.h>
#include <stdio.h>
#include <string.h>

static const char *const stage_names[SW_STAGE_COUNT] = {"scan", "read", "solve", "wait", "reduce"};

sw_costs sw_costs_gather(const sw_schedule *schedule) {
    double own[SW_COST_COUNT] = {[SW_COST_BUSY] =
                                     schedule->seconds[SW_STAGE_READ] + schedule->seconds[SW_STAGE_SOLVE],
                                 [SW_COST_UNITS] = (double)schedule->units,
                                 [SW_COST_CHUNKS] = (double)schedule->chunks,
                                 [SW_COST_SENT] = (double)sw_team_bytes_sent(schedule->team),
                                 [SW_COST_PEAK] = (double)sw_peak_memory()};
    memcpy(own, schedule->seconds, sizeof schedule->seconds);
    sw_costs costs;
    sw_team_sum_and_most(schedule->team, own, SW_COST_COUNT, costs.sums, costs.most);
    return costs;
}

void sw_costs_describe(const sw_costs *costs, int ranks, sw_buffer *lines) {
    for (size_t stage = 0; stage < SW_STAGE_COUNT; stage++)
        sw_buffer_print(lines, "%s %.3f\n", stage_names[stage], costs->sums[stage] / ranks);
}

void sw_costs_print(const sw_costs *costs, const sw_schedule *schedule, double elapsed, double writing) {
    const int ranks = schedule->team->size, threads = omp_get_max_threads();
    const double busy = costs->sums[SW_COST_BUSY] / ranks, mebibyte = (double)SW_MEBIBYTE;
    fprintf(stderr,
            "%" PRIu64 " records in %.2f s (%.3g M/s) on %d rank%s of %d thread%s, %s\ntime by stage:",
            schedule->records, elapsed, (double)schedule->records / elapsed / 1e6, ranks,
            ranks > 1 ? "s" : "", threads, threads > 1 ? "s" : "", schedule->setup->kernel->name);
    for (size_t stage = 0; stage < SW_STAGE_COUNT; stage++)
        fprintf(stderr, " %s %.2f s,", stage_names[stage], costs->sums[stage] / ranks);
    fprintf(stderr, " write %.2f s; imbalance between ranks %.0f %%\n", writing,
            busy > 0 ? 100 * (costs->most[SW_COST_BUSY] / busy - 1) : 0.0);
    fprintf(stderr, "chunks read: %.0f; peak memory: %.0f MiB", costs->sums[SW_COST_CHUNKS],
            costs->most[SW_COST_PEAK] / mebibyte);
    if (ranks > 1)
        fprintf(stderr, " on a rank, %.0f on average; sent: %.1f MiB in all, at most %.1f by a rank",
                costs->sums[SW_COST_PEAK] / ranks / mebibyte, costs->sums[SW_COST_SENT] / mebibyte,
                costs->most[SW_COST_SENT] / mebibyte);
    fprintf(stderr, "\n");
    if (ranks > 1)
        fprintf(stderr, "work units: %.0f on this first rank, %.1f on average, at most %.0f\n",
                (double)schedule->units, costs->sums[SW_COST_UNITS] / ranks, costs->most[SW_COST_UNITS]);
}

static size_t mebibytes(size_t bytes) {
    return (bytes + SW_MEBIBYTE / 2) / SW_MEBIBYTE;
}

static bool exceeds(size_t bytes, size_t memory) {
    return bytes > memory + memory / 16;
}

sw_memory_need sw_memory_need_of(const sw_plan *plan, const sw_setup *setup) {
    const size_t working = sw_plan_memory(plan, setup),
                 result = sw_result_memory(&setup->description, plan->copy_bytes),
                 writing = sw_writing_bytes(setup) + result;
    sw_memory_need need = {.total = working,
                           .input = plan->input_bytes,
                           .sums = sw_plan_sums_bytes(plan, setup) + plan->copy_bytes};
    if (writing > working)
        need = (sw_memory_need){.total = writing, .sums = result};
    need.total = SW_MAX(need.total, setup->peak);
    for (size_t s = 0; s < setup->description.source_count; s++)
        need.instants += setup->description.sources[s].read.count * sizeof(int64_t);
    return need;
}

static const char *largest_part(const sw_memory_need *need, size_t *bytes) {
    const size_t counted = need->input + need->sums + need->instants;
    const struct {
        size_t bytes;
        const char *text;
    } parts[] = {
        {need->input, "what the files' chunks inflate to at a time, so make smaller chunks (nccopy -c)"},
        {need->sums, "for the sums and statistics, so ask for fewer recipes, heights or groups"},
        {need->instants, "the files' instants, at 8 bytes each, so average them to a longer step"},
        {need->total - SW_MIN(counted, need->total),
         "the program, with the job and its files' headers, so run fewer files or places at a time"}};
    size_t largest = 0;
    for (size_t i = 1; i < SW_LENGTH(parts); i++)
        largest = parts[i].bytes > parts[largest].bytes ? i : largest;
    *bytes = parts[largest].bytes;
    return parts[largest].text;
}

size_t sw_warn_of_planned_memory(const sw_plan *plan, const sw_setup *setup, sw_log *log) {
    const size_t memory = setup->job->memory;
    const sw_memory_need need = sw_memory_need_of(plan, setup);
    if (plan->passes > 1)
        sw_note(log,
                "the sums of a chunk's places do not fit in a `memory` of %zu MiB, so each chunk is read %zu "
                "times. More memory or more ranks would spare that.",
                mebibytes(memory), plan->passes);
    if (!exceeds(need.total, memory))
        return memory;
    size_t bytes = 0;
    const char *part = largest_part(&need, &bytes);
    sw_warn(log,
            "a rank needs about %zu MiB, more than its `memory` of %zu MiB. %zu MiB of that is %s, or set "
            "`memory: %zuMiB`.",
            mebibytes(need.total), mebibytes(memory), mebibytes(bytes), part,
            mebibytes(sw_ample_memory(need.total)));
    return need.total;
}

void sw_warn_of_peak_memory(const sw_costs *costs, const sw_setup *setup, size_t expected, sw_log *log) {
    const size_t peak = (size_t)costs->most[SW_COST_PEAK];
    if (exceeds(peak, expected))
        sw_warn(
            log,
            "a rank took %zu MiB, more than its `memory` of %zu MiB. Allow that much for jobs like this one.",
            mebibytes(peak), mebibytes(setup->job->memory));
}
