#include "stats/audit.h"

#include "physics/kernel.h"

#include "base/vector.h"

#include <math.h>

/* Terms are rounded to these steps, and held below 2^22 of them so that a block's add up in 32 bits. */
#define SQUARE_STEPS 1024.0f
#define LARGEST_SQUARE 4095.0f
#define WIND_STEPS 16384.0f
#define LARGEST_WIND 255.0f

#define DRY_LAPSE_RATE 0.0098f /* K/m */
/* K. The sea and the air differ by several times what two levels of air do. */
#define BIN_IN_AIR 0.05
#define BIN_OVER_SEA 0.2

SW_INLINE int32_t is_counted(const sw_audited *block, int32_t i) {
    return block->used[i] & (i >= (int32_t)block->begin) & (i < (int32_t)block->end);
}

/* A NaN becomes 0. */
SW_INLINE int32_t in_steps(float value, float largest, float steps) {
    const float raised = value > 0.0f ? value : 0.0f;
    return (int32_t)((raised < largest ? raised : largest) * steps + 0.5f);
}

SW_CLONES static int32_t count_records(const sw_audited *block) {
    int32_t count = 0;
    for (int32_t i = 0; i < SW_BLOCK; i++)
        count += is_counted(block, i);
    return count;
}

int64_t sw_audit_records(const sw_audited *block) {
    return count_records(block);
}

SW_CLONES static int32_t count_implausible(const sw_audited *block, const float *winds) {
    const int32_t count = (int32_t)sw_whole_vectors(block->end);
    int32_t fast = 0, found = 0;
    for (int32_t i = 0; i < count; i++)
        fast |= winds[i] > 40.0f ? -1 : 0;
    for (int32_t i = 0; fast && i < (int32_t)block->end; i++)
        found += is_counted(block, i) & (winds[i] > 40.0f) &
                 ((winds[i] > 70.0f) | (winds[i] > 2.0f * block->reference[i]));
    return found;
}

int64_t sw_audit_implausible(const sw_audited *block, const float *winds) {
    return count_implausible(block, winds);
}

SW_CLONES static int32_t sum_squared_errors(const sw_audited *block, const float *observed, float growth) {
    const int32_t count = (int32_t)sw_whole_vectors(block->end);
    const float *reference = block->reference;
    _Alignas(64) float squares[SW_BLOCK]; /* in one loop with the rounding, the compiler would branch */
    for (int32_t i = 0; i < count; i++) {
        const float error = growth * reference[i] - observed[i];
        squares[i] = error * error < LARGEST_SQUARE ? error * error : LARGEST_SQUARE;
    }
    int32_t sum = 0;
    for (int32_t i = 0; i < count; i++)
        sum += -(is_counted(block, i) & (observed[i] >= 0.0f)) & (int32_t)(squares[i] * SQUARE_STEPS + 0.5f);
    return sum;
}

SW_CLONES static int32_t count_ice(const sw_audited *block, const float *ice) {
    int32_t count = 0;
    for (size_t i = block->begin; i < block->end; i++)
        count += block->used[i] & (ice[i] > SW_ICE_COVER);
    return count;
}

int64_t sw_audit_ice(const sw_audited *block, const float *ice) {
    return count_ice(block, ice);
}

SW_CLONES static int32_t count_freezing(const sw_audited *block, const float *sea, const float *ice) {
    int32_t count = 0;
    for (size_t i = block->begin; i < block->end; i++)
        count += block->used[i] & (sea[i] <= SW_FREEZING_SEA);
    for (size_t i = block->begin, end = ice && count ? block->end : 0; i < end; i++)
        count -= block->used[i] & (sea[i] <= SW_FREEZING_SEA) & !isnan(ice[i]);
    return count;
}

int64_t sw_audit_freezing(const sw_audited *block, const float *sea, const float *ice) {
    return count_freezing(block, sea, ice);
}

int64_t sw_audit_log_law(const sw_audited *block, const float *observed, double height) {
    const double growth =
        log(height / SW_LOG_LAW_ROUGHNESS) / log(block->reference_height / SW_LOG_LAW_ROUGHNESS);
    return sum_squared_errors(block, observed, (float)growth);
}

double sw_audit_log_law_rmse(int64_t squared_errors, double pairs) {
    return pairs > 0 ? sqrt((double)squared_errors / SQUARE_STEPS / pairs) : NAN;
}

/* Of `winds`, where `measured` has a value. */
SW_CLONES static int32_t sum_winds(const sw_audited *block, const float *winds, const float *measured) {
    const int32_t count = (int32_t)sw_whole_vectors(block->end);
    int32_t sum = 0;
    for (int32_t i = 0; i < count; i++)
        sum += -(is_counted(block, i) & (measured[i] >= 0.0f)) & in_steps(winds[i], LARGEST_WIND, WIND_STEPS);
    return sum;
}

void sw_audit_reference(const sw_audited *block, int64_t *site) {
    site[SW_AUDIT_WINDS] += count_records(block);
    site[SW_AUDIT_WIND] += sum_winds(block, block->reference, block->reference);
}

void sw_audit_level(const sw_audited *block, const float *winds, int64_t *level) {
    level[SW_AUDIT_LEVEL_WIND] += sum_winds(block, winds, winds);
    level[SW_AUDIT_LEVEL_REFERENCE] += sum_winds(block, block->reference, winds);
}

double sw_audit_level_mean(const int64_t *site, const int64_t *level) {
    if (level[SW_AUDIT_LEVEL_REFERENCE] <= 0)
        return NAN;
    return (double)site[SW_AUDIT_WIND] / WIND_STEPS / (double)site[SW_AUDIT_WINDS] *
           (double)level[SW_AUDIT_LEVEL_WIND] / (double)level[SW_AUDIT_LEVEL_REFERENCE];
}

/* The buoyancy of the sea's vapour under air of 80 % humidity, 0.61 T (0.98 - 0.8) q_sat, as a temperature:
 * 0.2 K at 10 degrees C and 0.7 K at 28. A parabola through those and 0 degrees C is close enough here. */
static float vapour_allowance(float sea_temperature) {
    const float celsius = fmaxf(sea_temperature - 273.15f, 0.0f);
    return 0.11f + celsius * (0.006f + 0.00055f * celsius);
}

/* Each record votes in its bin of temperature difference: +1 if the wind grows with height faster than the
 * logarithmic law's, as in stable air, and -1 if slower. In light winds the shear is noise, and in strong
 * ones it tells more of the roughness than of the stability. */
void sw_audit_shear(const sw_audited *block, const sw_audited_layer *layer, int64_t *site) {
    const bool over_sea = layer->lower_height == 0;
    int64_t votes = 0;
    const float width = (float)(over_sea ? BIN_OVER_SEA : BIN_IN_AIR);
    const float lapse = DRY_LAPSE_RATE * (float)(layer->upper_height - layer->lower_height),
                rise = (float)log(layer->wind_height / block->reference_height);
    float roughness = NAN, growth = NAN;
    for (size_t i = block->begin; i < block->end; i++) {
        const float reference = block->reference[i], lower = layer->lower ? layer->lower[i] : 0.0f;
        const float difference =
            layer->upper[i] - lower + lapse - (over_sea ? vapour_allowance(lower) : 0.0f);
        const float position = difference / width + 0.5f * SW_AUDIT_SHEAR_BINS;
        if (!block->used[i] || !(reference > 4.0f && reference < 12.0f && layer->wind[i] >= 0.0f) ||
            isnan(position))
            continue;
        if (layer->roughness[i] != roughness) {
            roughness = layer->roughness[i];
            growth = 1.0f + rise / (float)log(block->reference_height / roughness);
        }
        const size_t bin = (size_t)fminf(fmaxf(position, 0.0f), SW_AUDIT_SHEAR_BINS - 1);
        site[SW_AUDIT_SHEAR + bin] += (layer->wind[i] > growth * reference) == (rise > 0) ? 1 : -1;
        votes++;
    }
    site[SW_AUDIT_VOTES] += votes;
    site[SW_AUDIT_LOWER] += votes * llround(100 * layer->lower_height);
    site[SW_AUDIT_UPPER] += votes * llround(100 * layer->upper_height);
}

/* The edge that best parts the unstable votes from the stable ones is where their running sum is least. */
double sw_audit_neutral_difference(const int64_t *site) {
    enum { LEAST_MAJORITY = 200 };
    double running = 0, least = 0;
    size_t first = 0, last = 0;
    for (size_t bin = 0; bin < SW_AUDIT_SHEAR_BINS; bin++) {
        running += (double)site[SW_AUDIT_SHEAR + bin];
        first = running < least ? bin + 1 : first;
        last = running <= least ? bin + 1 : last;
        least = fmin(least, running);
    }
    const double unstable = -least, stable = running - least;
    if (fmin(unstable, stable) < fmax(LEAST_MAJORITY, 0.05 * (unstable + stable)))
        return NAN;
    return 0.5 * ((double)(first + last) - SW_AUDIT_SHEAR_BINS) *
           (site[SW_AUDIT_LOWER] ? BIN_IN_AIR : BIN_OVER_SEA);
}

double sw_audit_thermometer_height(const int64_t *site, int word) {
    return site[SW_AUDIT_VOTES] > 0 ? (double)site[word] / (double)site[SW_AUDIT_VOTES] / 100 : NAN;
}
