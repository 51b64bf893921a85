#include "run/dry_run.h"

#include "result/result_writer.h"
#include "result/series_writer.h"
#include "run/costs.h"

#include <inttypes.h>
#include <math.h>
#include <omp.h>
#include <stdio.h>

enum { LISTED = 12 };

static double mebibytes(size_t bytes) {
    return (double)bytes / (1 << 20);
}

static void print_source(const sw_binding *binding) {
    const sw_source *source = binding->source;
    char from[SW_INSTANT_TEXT], to[SW_INSTANT_TEXT];
    printf("Source %s: %zu file%s, ", source->spec->name, source->spec->file_count,
           source->spec->file_count > 1 ? "s" : "");
    if (source->is_grid)
        printf("%zu x %zu cells", source->rows, source->columns);
    else
        printf("%zu site%s", source->columns, source->columns > 1 ? "s" : "");
    printf(", %zu instants", binding->end_time - binding->first_time);
    if (binding->end_time > binding->first_time)
        printf(" from %s to %s", sw_instant_text(source->calendar, source->times[binding->first_time], from),
               sw_instant_text(source->calendar, source->times[binding->end_time - 1], to));
    printf("\n  reference height %g m; reads", binding->reference_height);
    for (size_t c = 0; c < binding->channel_count; c++) {
        const sw_channel *channel = &source->channels[binding->channels[c]];
        printf("%s %s", c ? "," : "", channel->variable);
        if (channel->height > 0)
            printf(" (%g m)", channel->height);
    }
    printf("\n");
}

static void print_recipes(const sw_setup *setup) {
    const sw_description *description = &setup->description;
    const size_t recipes = description->shape.recipes;
    size_t solves = 0;
    for (size_t r = 0; r < recipes; r++)
        solves += setup->bindings[0].recipes[r].solve == r;
    printf("Recipes: %zu, with %zu solve%s for each record\n", recipes, solves, solves > 1 ? "s" : "");
    for (size_t r = 0; r < SW_MIN(recipes, LISTED); r++)
        printf("  %s\n", description->recipe_names[r]);
    if (recipes > LISTED)
        printf("  and %zu more\n", recipes - LISTED);
    printf("Heights:");
    for (size_t h = 0; h < description->shape.heights; h++)
        printf("%s %g m%s", h ? "," : "", description->heights[h],
               description->shape.scored >> h & 1 ? " (scored)" : "");
    printf("\n");
}

static void print_work(const sw_setup *setup, const sw_plan *plan, const sw_team *team) {
    uint64_t records = 0;
    for (size_t s = 0; s < setup->description.source_count; s++)
        records += setup->description.sources[s].places * setup->description.sources[s].kept.count;
    printf("Plan: %" PRIu64
           " records; tiles %zu, work units %zu, passes over the files %zu. There is work for %zu "
           "ranks at once.\n",
           records, plan->tiling.tile_count, plan->tiling.unit_count, plan->passes,
           plan->tiling.unit_count * plan->group_ranks);
    printf("Workers: ranks %d, in groups of %zu; threads for each %d, instruction set %s\n", team->size,
           plan->group_ranks, omp_get_max_threads(), setup->kernel->name);
    printf("Memory for each rank: about %.0f MiB of the %.0f MiB allowed%s (%.1f MiB of inflated input, %.1f "
           "MiB of sums)\n",
           mebibytes(sw_memory_need_of(plan, setup).total), mebibytes(setup->job->memory),
           setup->job->memory_is_automatic ? " by `memory: auto`" : "", mebibytes(plan->input_bytes),
           mebibytes(sw_plan_sums_bytes(plan, setup)));
}

void sw_print_plan(const sw_setup *setup, const sw_plan *plan, const sw_run_options *options,
                   const sw_team *team) {
    const sw_description *description = &setup->description;
    size_t series = 0;
    for (size_t s = 0; s < description->source_count; s++) {
        series += sw_series_bytes(description, &description->sources[s]);
        if (s < LISTED)
            print_source(&setup->bindings[s]);
    }
    if (description->source_count > LISTED)
        printf("and %zu more sources\n", description->source_count - LISTED);
    print_recipes(setup);
    print_work(setup, plan, team);
    const size_t places = description->rows * description->columns,
                 sums = setup->job->mergeable || options->shards ? places * sw_packed_bytes(setup) : 0;
    printf("Output size: up to about %.1f MiB before compression, of which %.1f MiB are the sums that "
           "`merge` reads\n",
           mebibytes(sw_result_bytes(description) + sums) + 0.3, mebibytes(sums));
    if (options->series)
        printf("Series size: about %.1f MiB, and as much again while it is written\n", mebibytes(series));
}
