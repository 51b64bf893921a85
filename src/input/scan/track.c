#include "input/scan/track.h"

#include "input/scan/geometry.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#define SAME_SPOT 50.0 /* m: what a receiver's noise and single precision stay within */
#define METRES_IN_DEGREE 111000.0
#define STRAY_SHARE 0.02
#define SHORTEST_STAY (3 * 3600.0)
#define NONE UINT32_MAX

static bool is_fix(sw_track track, size_t i) {
    return fabs(track.latitude[i]) <= 90 && fabs(track.longitude[i]) <= 720 &&
           (track.latitude[i] != 0 || track.longitude[i] != 0);
}

static double apart(sw_track track, size_t a, size_t b) {
    if (track.latitude[a] == track.latitude[b] && track.longitude[a] == track.longitude[b])
        return 0;
    return sw_distance(track.latitude[a], track.longitude[a], track.latitude[b], track.longitude[b]);
}

size_t sw_track_middle(sw_track track) {
    for (size_t i = 0; i < track.count; i++)
        if (is_fix(track, (track.count / 2 + i) % track.count))
            return (track.count / 2 + i) % track.count;
    return track.count;
}

double sw_track_travel(sw_track track) {
    const size_t middle = sw_track_middle(track);
    double fixes = 0, away = 0, farthest = 0;
    for (size_t i = 0; i < track.count; i++) {
        if (!is_fix(track, i))
            continue;
        const double distance = apart(track, middle, i);
        fixes++;
        away += distance > SW_SAME_SITE;
        farthest = fmax(farthest, distance);
    }
    return away > STRAY_SHARE * fixes ? farthest : 0;
}

/* The fixes within some radius of a first one. */
typedef struct {
    size_t first, count;
    double spread, earliest, latest;
    uint32_t station;
} cluster;

typedef struct {
    sw_track track;
    const double *seconds;
    uint32_t *of_record; /* its cluster, or NONE */
    cluster *clusters;
    size_t count, fixes;
} clustering;

/* False if there are too many. Records come by station or by time, so the search starts at the last one's. */
static bool gather_clusters(clustering *all, double radius) {
    const sw_track track = all->track;
    all->count = all->fixes = 0;
    for (size_t i = 0, last = 0; i < track.count; i++) {
        all->of_record[i] = NONE;
        if (!is_fix(track, i))
            continue;
        double distance = INFINITY;
        for (size_t tried = 0; tried < all->count && distance > radius; tried++) {
            last = (last + (tried > 0)) % all->count;
            const size_t first = all->clusters[last].first;
            if (fabs(track.latitude[i] - track.latitude[first]) * METRES_IN_DEGREE <= radius)
                distance = apart(track, first, i);
        }
        if (distance > radius) {
            if (all->count == SW_MAX_ROW_STATIONS)
                return false;
            last = all->count++;
            all->clusters[last] = (cluster){i, 0, 0, NAN, NAN, NONE};
            distance = 0;
        }
        cluster *own = &all->clusters[last];
        own->count++;
        own->spread = fmax(own->spread, distance);
        own->earliest = fmin(own->earliest, all->seconds[i]);
        own->latest = fmax(own->latest, all->seconds[i]);
        all->of_record[i] = (uint32_t)last;
        all->fixes++;
    }
    return true;
}

static int by_time(const void *first, const void *second, void *context) {
    const clustering *all = context;
    const size_t a = *(const size_t *)first, b = *(const size_t *)second;
    if (all->seconds[a] != all->seconds[b])
        return all->seconds[a] < all->seconds[b] ? -1 : 1;
    return (all->of_record[a] > all->of_record[b]) - (all->of_record[a] < all->of_record[b]);
}

/* Whether more than a few records put one cluster in two spots at once. */
static bool is_in_two_spots(const clustering *all) {
    size_t *order = sw_allocate(all->track.count, sizeof *order), count = 0, clashes = 0;
    for (size_t i = 0; i < all->track.count; i++)
        if (all->of_record[i] != NONE && !isnan(all->seconds[i]))
            order[count++] = i;
    qsort_r(order, count, sizeof *order, by_time, (void *)all);
    for (size_t i = 1; i < count; i++)
        clashes += by_time(&order[i - 1], &order[i], (void *)all) == 0 &&
                   apart(all->track, order[i - 1], order[i]) > SAME_SPOT;
    free(order);
    return (double)clashes > STRAY_SHARE * (double)count;
}

/* Platforms that report at once are told apart as finely as they need to be. */
static size_t number_simultaneous(clustering *all) {
    static const double radii[] = {SW_SAME_SITE, 500, SAME_SPOT / 2};
    for (size_t i = 0; i < SW_LENGTH(radii) && gather_clusters(all, radii[i]); i++) {
        if (is_in_two_spots(all))
            continue;
        size_t drifting = 0, stations = 0;
        for (cluster *own = all->clusters; own < all->clusters + all->count; own++) {
            own->station = (uint32_t)stations++;
            drifting += own->spread > 0.8 * radii[i] || (own->count == 1 && all->count < all->fixes);
        }
        return 2 * drifting > stations || (stations > 2 && stations == all->fixes) ? 0 : stations;
    }
    return 0;
}

/* A platform that stays, and then stays somewhere else, has been at two stations. One that passes from each
 * cluster into the next, or is mostly between them, is moving. */
static size_t number_successive(clustering *all) {
    size_t stations = 0, staying = 0, largest = 0;
    for (cluster *own = all->clusters; own < all->clusters + all->count; own++) {
        if (own->count < 2 ||
            (!(own->latest - own->earliest >= SHORTEST_STAY) && 4 * own->count < all->fixes))
            continue;
        for (const cluster *other = all->clusters; other < own; other++)
            if (other->station != NONE &&
                apart(all->track, own->first, other->first) < 2 * fmax(own->spread, other->spread))
                return 1;
        own->station = (uint32_t)stations++;
        staying += own->count;
        largest = SW_MAX(largest, own->count);
    }
    const double fixes = (double)all->fixes;
    return (double)staying >= (1 - STRAY_SHARE) * fixes && (double)largest < (1 - STRAY_SHARE) * fixes
               ? SW_MAX(stations, 1)
               : 1;
}

size_t sw_track_stations(sw_track track, const double *seconds, uint32_t *stations) {
    clustering all = {track, seconds, stations, sw_allocate(SW_MAX_ROW_STATIONS, sizeof(cluster)), 0, 0};
    gather_clusters(&all, 1e8); /* as one */
    size_t count = 1;
    if (all.count > 0 && all.clusters->spread > SAME_SPOT)
        count = is_in_two_spots(&all)                 ? number_simultaneous(&all)
                : gather_clusters(&all, SW_SAME_SITE) ? number_successive(&all)
                                                      : 1;
    /* A record without a sound fix is where the one before it was. */
    for (size_t i = 0; i < track.count; i++) {
        const uint32_t own = count > 1 && stations[i] != NONE ? all.clusters[stations[i]].station : NONE;
        stations[i] = own != NONE ? own : i > 0 ? stations[i - 1] : 0;
    }
    free(all.clusters);
    return count;
}
