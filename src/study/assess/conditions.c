#include "study/assess/conditions.h"

#include "base/order.h"

#include <stdlib.h>

enum { ROTOR_STRIPS = 60 };
#define NEAR_HUB 2.0 /* levels within this factor of the hub's height give its shear and veer */

/* One bin for all records, then the sectors and one for no direction, the hours and the seasons. */
enum {
    BY_SECTOR = 1,
    BY_HOUR = BY_SECTOR + SW_MAX_SECTORS + 1,
    BY_SEASON = BY_HOUR + SW_HOURS,
    BINS = BY_SEASON + SW_SEASONS,
    GROUPS = 3
};

static inline void bins_of(const sw_hub *hub, size_t i, size_t bins[GROUPS]) {
    bins[0] = BY_SECTOR + (size_t)hub->sector[i];
    bins[1] = BY_HOUR + (size_t)hub->calendar->hour[i];
    bins[2] = BY_SEASON + (size_t)(hub->calendar->month[i] + 1) % SW_MONTHS / 3;
}

static void keep_by_groups(const sw_hub *hub, const char *name, const double found[BINS]) {
    const struct {
        const char *name;
        size_t first, count;
    } groups[] = {{"", 0, 1},
                  {"_by_sector", BY_SECTOR, hub->sectors},
                  {"_by_hour", BY_HOUR, SW_HOURS},
                  {"_by_season", BY_SEASON, SW_SEASONS}};
    for (size_t g = 0; g < SW_LENGTH(groups); g++) {
        double *kept =
            sw_values_named(hub->values, sw_arena_format(hub->arena, "%s%s", name, groups[g].name));
        for (size_t i = 0; i < groups[g].count; i++)
            kept[i] = found[groups[g].first + i];
    }
}

void sw_find_stability(const sw_hub *hub) {
    const float *inverse_lengths = hub->records->inverse_length;
    double sums[SW_MAX_SECTORS + 1] = {0}, counts[SW_MAX_SECTORS + 1] = {0}, sum = 0, count = 0;
    const bool any = sw_count_known(inverse_lengths, hub->wind.times.count) > 0;
    for (size_t i = 0; any && i < hub->wind.times.count; i++) {
        if (isnan(inverse_lengths[i] + hub->wind.speed[i]))
            continue;
        sums[hub->sector[i]] += inverse_lengths[i];
        counts[hub->sector[i]]++;
        sum += inverse_lengths[i];
        count++;
    }
    double *by_sector = sw_values_named(hub->values, "inverse_obukhov_length_mean_by_sector");
    for (size_t sector = 0; sector < hub->sectors; sector++)
        by_sector[sector] = sums[sector] / counts[sector];
    sw_set_value(hub->values, "inverse_obukhov_length_mean", sum / count);
    sw_set_value(hub->values, "stability_share",
                 count / *sw_values_named(hub->values, "campaign_record_count"));
}

/* The levels near the hub, and at least the two nearest. One with under half the records of the nearest is
 * passed over, since only records that have them all can count. */
static sw_measured_levels levels_near(sw_measured_levels all, double height, sw_arena *arena) {
    bool taken[SW_MAX_HEIGHTS] = {0}, seen[SW_MAX_HEIGHTS] = {0};
    size_t count = 0, present = 0;
    for (size_t round = 0; round < all.count; round++) {
        size_t next = 0;
        double least = INFINITY;
        for (size_t k = 0; k < all.count; k++) {
            const double distance = seen[k] ? INFINITY : fabs(log(all.at[k].height / height));
            next = distance < least ? k : next;
            least = fmin(least, distance);
        }
        seen[next] = true;
        present = round ? present : all.at[next].present;
        taken[next] = 2 * all.at[next].present >= present && (count < 2 || least <= log(NEAR_HUB) + 1e-9);
        count += taken[next];
    }
    sw_measured_level *levels = SW_NEW(arena, sw_measured_level, count);
    for (size_t k = 0, filled = 0; k < all.count; k++)
        if (taken[k])
            levels[filled++] = all.at[k];
    return (sw_measured_levels){levels, count};
}

/* The slope of ln U on ln z. The winds may be sums. */
static double fit_exponent(sw_measured_levels levels, const double *winds) {
    double centre = 0, cross = 0, square = 0;
    for (size_t k = 0; k < levels.count; k++)
        centre += log(levels.at[k].height) / (double)levels.count;
    for (size_t k = 0; k < levels.count; k++) {
        const double x = log(levels.at[k].height) - centre;
        cross += x * log(winds[k]);
        square += x * x;
    }
    return winds[0] > 0 ? cross / square : NAN;
}

void sw_find_shear(const sw_hub *hub) {
    const sw_measured_levels levels = levels_near(hub->records->speeds, hub->height, hub->arena);
    if (levels.count < 2)
        return;
    double *sums = SW_NEW(hub->arena, double, BINS *levels.count), exponents[BINS];
    for (size_t i = 0; i < hub->wind.times.count; i++) {
        size_t windy = 0, bins[GROUPS];
        while (windy < levels.count && levels.at[windy].values[i] > SW_LIGHT_WIND)
            windy++;
        if (windy < levels.count)
            continue;
        bins_of(hub, i, bins);
        for (size_t k = 0; k < levels.count; k++) {
            sums[k] += levels.at[k].values[i];
            for (size_t g = 0; g < GROUPS; g++)
                sums[bins[g] * levels.count + k] += levels.at[k].values[i];
        }
    }
    for (size_t bin = 0; bin < BINS; bin++)
        exponents[bin] = fit_exponent(levels, sums + bin * levels.count);
    keep_by_groups(hub, "shear_exponent", exponents);
    sw_set_value(hub->values, "shear_lower_height", levels.at[0].height);
    sw_set_value(hub->values, "shear_upper_height", levels.at[levels.count - 1].height);
}

void sw_find_veer(const sw_hub *hub) {
    const sw_measured_levels vanes = levels_near(hub->records->vanes, hub->height, hub->arena);
    if (vanes.count < 2)
        return;
    const sw_measured_level *lower = vanes.at, *upper = vanes.at + vanes.count - 1;
    double turns[BINS] = {0}, counts[BINS] = {0};
    for (size_t i = 0; i < hub->wind.times.count; i++) {
        const float turn = sw_turn(lower->values[i], upper->values[i]);
        if (isnan(turn) || !(hub->wind.speed[i] > SW_LIGHT_WIND))
            continue;
        size_t bins[GROUPS + 1] = {0};
        bins_of(hub, i, bins);
        for (size_t g = 0; g <= GROUPS; g++) {
            turns[bins[g]] += turn;
            counts[bins[g]]++;
        }
    }
    for (size_t bin = 0; bin < BINS; bin++)
        turns[bin] /= counts[bin] * (upper->height - lower->height);
    keep_by_groups(hub, "veer", turns);
    sw_set_value(hub->values, "veer_lower_height", lower->height);
    sw_set_value(hub->values, "veer_upper_height", upper->height);
}

static size_t speed_bin(float speed) {
    return (size_t)SW_MIN(speed + 0.5f, SW_SPEEDS - 1);
}

/* The percentile is linear between ranks, and the deviation divides by one less than the count. */
static void describe_bin(const sw_hub *hub, size_t bin, float *intensities, size_t count) {
    sw_values_named(hub->values, "turbulence_count_by_speed")[bin] = (double)count;
    if (!count)
        return;
    qsort(intensities, count, sizeof *intensities, sw_rising_floats);
    double mean = 0, squares = 0;
    for (size_t i = 0; i < count; i++)
        mean += intensities[i] / (double)count;
    for (size_t i = 0; i < count; i++)
        squares += (intensities[i] - mean) * (intensities[i] - mean);
    const double rank = 0.9 * (double)(count - 1), share = rank - floor(rank);
    sw_values_named(hub->values, "turbulence_intensity_mean_by_speed")[bin] = mean;
    sw_values_named(hub->values, "turbulence_intensity_std_by_speed")[bin] =
        sqrt(squares / (double)(count - 1));
    sw_values_named(hub->values, "turbulence_intensity_p90_by_speed")[bin] =
        (1 - share) * intensities[(size_t)floor(rank)] + share * intensities[(size_t)ceil(rank)];
}

static void describe_turbulence(const sw_hub *hub, const float *intensities) {
    const float *speeds = hub->wind.speed;
    size_t starts[SW_SPEEDS + 1] = {0}, filled[SW_SPEEDS] = {0};
    double sums[SW_MAX_SECTORS + 1] = {0}, counts[SW_MAX_SECTORS + 1] = {0}, total = 0;
    for (size_t i = 0; i < hub->wind.times.count; i++) {
        if (isnan(intensities[i]) || speeds[i] < SW_LIGHT_WIND)
            continue;
        starts[speed_bin(speeds[i]) + 1]++;
        sums[hub->sector[i]] += intensities[i];
        counts[hub->sector[i]]++;
        total += intensities[i];
    }
    for (size_t bin = 0; bin < SW_SPEEDS; bin++)
        starts[bin + 1] += starts[bin];
    float *binned = SW_NEW(hub->arena, float, starts[SW_SPEEDS]);
    for (size_t i = 0; i < hub->wind.times.count; i++)
        if (!isnan(intensities[i]) && speeds[i] >= SW_LIGHT_WIND)
            binned[starts[speed_bin(speeds[i])] + filled[speed_bin(speeds[i])]++] = intensities[i];
    for (size_t bin = 0; bin < SW_SPEEDS; bin++)
        describe_bin(hub, bin, binned + starts[bin], filled[bin]);
    for (size_t sector = 0; sector < hub->sectors; sector++)
        sw_values_named(hub->values, "turbulence_intensity_mean_by_sector")[sector] =
            sums[sector] / counts[sector];
    sw_set_value(hub->values, "turbulence_intensity_mean", total / (double)starts[SW_SPEEDS]);
}

/* The deviation is taken not to change between its level and the hub. */
float *sw_find_turbulence(const sw_hub *hub) {
    const sw_measured_levels levels = hub->records->deviations;
    if (!levels.count)
        return NULL;
    const sw_measured_level *level = levels.at;
    for (size_t k = 1; k < levels.count; k++)
        if (fabs(log(levels.at[k].height / hub->height)) < fabs(log(level->height / hub->height)))
            level = &levels.at[k];
    float *intensities = sw_record_array(hub->wind.times.count, hub->arena);
    for (size_t i = 0; i < hub->wind.times.count; i++)
        intensities[i] = hub->wind.speed[i] > 0 ? level->values[i] / hub->wind.speed[i] : NAN;
    sw_set_value(hub->values, "turbulence_height", level->height);
    describe_turbulence(hub, intensities);
    return intensities;
}

/* Sigma is 2.4 times the friction velocity, as in a result's diagnostics, in neutral air over Charnock's
 * roughness. */
static float neutral_intensity(double speed, double height) {
    double friction = 0.03 * speed;
    for (int pass = 0; pass < 12; pass++)
        friction =
            0.4 * speed / fmax(log(height * 9.81 / (sw_recipe_default().charnock * friction * friction)), 2);
    return (float)(2.4 * friction / speed);
}

void sw_fill_turbulence_gaps(const sw_hub *hub, const sw_wind_series *wind, float *intensities) {
    const double *means = sw_values_named(hub->values, "turbulence_intensity_mean_by_speed");
    float nearest[SW_SPEEDS];
    for (int bin = 0; bin < SW_SPEEDS; bin++) {
        nearest[bin] = NAN;
        for (int apart = 0; apart < SW_SPEEDS && isnan(nearest[bin]); apart++)
            nearest[bin] =
                (float)fmax(means[SW_MAX(bin - apart, 0)], means[SW_MIN(bin + apart, SW_SPEEDS - 1)]);
        if (isnan(nearest[bin]))
            nearest[bin] = neutral_intensity(fmax(bin, SW_LIGHT_WIND), hub->height);
    }
    for (size_t i = 0; i < wind->times.count; i++)
        if (isnan(intensities[i]) && !isnan(wind->speed[i]))
            intensities[i] = nearest[speed_bin(wind->speed[i])];
}

/* The share of a disc's area that lies below `h` radii above its centre. */
static double area_below(double h) {
    return (h * sqrt(1 - h * h) + asin(h)) / M_PI + 0.5;
}

/* The height of that area's centre, times the share. */
static double moment_below(double h) {
    return -2 * pow(1 - h * h, 1.5) / (3 * M_PI);
}

typedef struct {
    double height;
    sw_wind_series wind;
} rotor_node;

/* The hub, the tips and every measured level between them, rising. */
static size_t rotor_nodes(const sw_hub *hub, const double tips[2], rotor_node nodes[SW_MAX_HEIGHTS]) {
    const sw_site_records *records = hub->records;
    size_t count = 0;
    for (size_t row = 0; row < records->height_count; row++) {
        const double height = records->heights[row];
        bool wanted = height == tips[0] || height == tips[1] || height == hub->height;
        for (size_t k = 0; k < records->speeds.count; k++)
            wanted |= records->speeds.at[k].height == height && height > tips[0] && height < tips[1];
        if (!wanted)
            continue;
        rotor_node *node = &nodes[count++];
        *node = (rotor_node){height, hub->wind};
        if (height == hub->height)
            continue;
        node->wind = sw_wind_series_new(records->times, hub->arena);
        sw_speeds_at(records, hub->how, height, &node->wind);
        sw_directions_at(records, height, &node->wind);
    }
    return count;
}

/* Adds a strip's U^3 cos(veer from the hub). U is linear in ln z between the nodes, and the direction in z.
 */
SW_CLONES static void add_strip(const sw_hub *hub, const rotor_node *below, double height, float area,
                                float *restrict cubes) {
    const rotor_node *above = below + 1;
    const float along_log = (float)(log(height / below->height) / log(above->height / below->height)),
                along = (float)((height - below->height) / (above->height - below->height));
    for (size_t i = 0; i < hub->wind.times.count; i++) {
        const float speed = below->wind.speed[i] + along_log * (above->wind.speed[i] - below->wind.speed[i]);
        const float veer = sw_turn(hub->wind.direction[i], below->wind.direction[i]) +
                           along * sw_turn(below->wind.direction[i], above->wind.direction[i]);
        cubes[i] += area * speed * speed * speed * (isnan(veer) ? 1 : sw_cosine(veer));
    }
}

void sw_find_rotor_wind(const sw_hub *hub, const double tips[2]) {
    rotor_node nodes[SW_MAX_HEIGHTS];
    const size_t node_count = rotor_nodes(hub, tips, nodes);
    float *cubes = SW_NEW(hub->arena, float, hub->wind.times.count);
    for (size_t strip = 0, node = 0; strip < ROTOR_STRIPS && node_count > 1; strip++) {
        const double low = 2.0 * (double)strip / ROTOR_STRIPS - 1,
                     high = 2.0 * (double)(strip + 1) / ROTOR_STRIPS - 1;
        const double area = area_below(high) - area_below(low);
        const double centre =
            hub->height + (tips[1] - hub->height) * (moment_below(high) - moment_below(low)) / area;
        while (node + 2 < node_count && nodes[node + 1].height < centre)
            node++;
        add_strip(hub, &nodes[node], centre, (float)area, cubes);
    }
    double sum = 0, count = 0;
    for (size_t i = 0; i < hub->wind.times.count; i++) {
        sum += cubes[i] > 0 ? cbrtf(cubes[i]) : 0;
        count += !isnan(cubes[i]);
    }
    sw_set_value(hub->values, "rotor_equivalent_wind_speed_mean", sum / count);
}
