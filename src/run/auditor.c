#include "run/auditor.h"

#include <math.h>
#include <string.h>

static bool are_alike(const sw_requirements *a, const sw_requirements *b) {
    return a->count == b->count && a->coastline == b->coastline &&
           memcmp(a->items, b->items, a->count * sizeof *a->items) == 0;
}

/* Marks the block's own records that some recipe lacks an input for, and returns whether there are any. Land
 * is lost to every recipe, and a tile of it is never solved, so it must not count. */
static bool mark_lost(const sw_block *block, int32_t *lost) {
    const sw_binding *binding = block->binding;
    const int32_t land = binding->source->is_grid ? SW_REASON_NO_SEA_TEMPERATURE : SW_REASON_NONE;
    int32_t any = 0;
    for (size_t i = block->begin; i < block->end; i++)
        any |= (block->reasons[i] != SW_REASON_NONE) & (block->reasons[i] != land);
    if (!any)
        return false;
    sw_block_find_gaps(block, &binding->common, lost);
    for (size_t i = block->begin; i < block->end; i++)
        lost[i] = (lost[i] != SW_REASON_NONE) & (lost[i] != land);
    return true;
}

void sw_audit_withheld(const sw_block *block, size_t first, size_t end, sw_sums sums) {
    const sw_binding *binding = block->binding;
    _Alignas(64) int32_t lost[SW_BLOCK], own[SW_BLOCK];
    if (block->setup->job->recipe_count == 1 || (binding->land && binding->land[block->place]) ||
        !mark_lost(block, lost))
        return;
    const sw_requirements *counted = &binding->common;
    int64_t count = 0;
    for (size_t position = first; position < end; position++) {
        const size_t recipe = binding->order[position];
        const sw_requirements *needs = &binding->recipes[recipe].requirements;
        if (!are_alike(needs, counted)) {
            sw_block_find_gaps(block, needs, own);
            counted = needs;
            count = 0;
            for (size_t i = block->begin; i < block->end; i++)
                count += lost[i] & (own[i] == SW_REASON_NONE);
        }
        sums.words[sw_audit_recipe_at(&block->setup->layout, recipe) + SW_AUDIT_WITHHELD] += count;
    }
}

/* The thermometers that the classifying recipe finds stability from. False if it has none. */
static bool find_thermometers(const sw_block *block, sw_audited_layer *layer, double *far_height) {
    const sw_binding *binding = block->binding;
    const sw_input_table *inputs = &binding->recipes[block->setup->job->classify_by].inputs;
    const int air = inputs->lower[SW_AIR_TEMPERATURE], upper = inputs->upper[SW_AIR_TEMPERATURE],
              difference = inputs->lower[SW_TEMPERATURE_DIFFERENCE], sea = inputs->lower[SW_SEA_TEMPERATURE];
    if (air == SW_ABSENT)
        return false;
    double low = binding->inputs[air].height, high = low;
    if (difference != SW_ABSENT) {
        const sw_channel *channel =
            &binding->source->channels[binding->channels[binding->inputs[difference].first]];
        *layer = (sw_audited_layer){.upper = block->inputs[difference]};
        high = channel->height;
        low = isnan(channel->lower_height) ? low : channel->lower_height;
    } else if (upper != SW_ABSENT) {
        *layer = (sw_audited_layer){.upper = block->inputs[upper], .lower = block->inputs[air]};
        high = binding->inputs[upper].height;
    } else if (sea != SW_ABSENT) {
        *layer = (sw_audited_layer){.upper = block->inputs[air], .lower = block->inputs[sea]};
        low = 0;
    } else {
        return false;
    }
    const double reference = binding->reference_height;
    layer->lower_height = low;
    layer->upper_height = high;
    *far_height = low == 0 ? 3 * reference : high * low > reference * reference ? high : low;
    return high > low;
}

/* The level nearest that height, of those far enough from the reference for a shear; or SW_ABSENT. */
static int find_second_wind(const sw_binding *binding, double height) {
    int found = SW_ABSENT;
    double nearest = INFINITY;
    for (size_t level = 0; level < binding->level_count; level++) {
        const double own = binding->level_heights[level], distance = fabs(log(own / height));
        if (fabs(log(own / binding->reference_height)) > log(1.5) && distance < nearest) {
            nearest = distance;
            found = binding->level_winds[level];
        }
    }
    return found;
}

static void audit_site(const sw_block *block, const sw_audited *audited, sw_sums sums) {
    const sw_binding *binding = block->binding;
    const sw_layout *layout = &block->setup->layout;
    int64_t *site = sums.words + sw_audit_site_at(layout);
    sw_audit_reference(audited, site);
    for (size_t level = 0; level < binding->level_count; level++)
        sw_audit_level(audited, block->inputs[binding->level_winds[level]],
                       sums.words + sw_audit_level_at(layout, level));
    sw_audited_layer layer;
    double far_height = NAN;
    const int second =
        find_thermometers(block, &layer, &far_height) ? find_second_wind(binding, far_height) : SW_ABSENT;
    if (second == SW_ABSENT)
        return;
    layer.wind = block->inputs[second];
    layer.wind_height = binding->inputs[second].height;
    layer.roughness = block->classifier.roughness_length;
    sw_audit_shear(audited, &layer, site);
}

void sw_audit_recipe(sw_auditor *auditor, const sw_block *block, size_t recipe, sw_sums sums) {
    const sw_binding *binding = block->binding;
    const sw_setup *setup = block->setup;
    const size_t heights = setup->layout.shape.heights;
    const sw_audited audited = {block->begin, block->end, block->used, block->inputs[binding->wind],
                                binding->reference_height};
    if (!auditor->known) {
        auditor->known = !setup->job->sample_each;
        auditor->records = sw_audit_records(&audited);
        const float *ice = sw_block_input(block, binding->ice), *sea = sw_block_input(block, binding->sea);
        auditor->ice = ice ? sw_audit_ice(&audited, ice) : 0;
        auditor->freezing = sea ? sw_audit_freezing(&audited, sea, ice) : 0;
        for (size_t h = 0; h < heights; h++)
            auditor->log_law[h] =
                binding->observed[h] == SW_ABSENT
                    ? 0
                    : sw_audit_log_law(&audited, block->inputs[binding->observed[h]], setup->heights[h]);
    }
    int64_t *own = sums.words + sw_audit_recipe_at(&setup->layout, recipe);
    own[SW_AUDIT_RECORDS] += auditor->records;
    own[SW_AUDIT_ICE] += auditor->ice;
    own[SW_AUDIT_FREEZING] += auditor->freezing;
    own[SW_AUDIT_IMPLAUSIBLE] += sw_audit_implausible(&audited, block->winds + (heights - 1) * SW_BLOCK);
    for (size_t h = 0; h < heights; h++)
        own[SW_AUDIT_LOG_LAW + h] += auditor->log_law[h];
    if (recipe == setup->job->classify_by && setup->layout.shape.levels)
        audit_site(block, &audited, sums);
}
